"""Read back furnxl's own sheets."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from furnxl.workbook.grid import Content
from furnxl.workbook.ownership import result_name
from furnxl.workbook.shown import Results
from furnxl.xlsx.files import blamed_on, open_workbook
from furnxl.xlsx.reading.read import Reader


def results_in(path: Path) -> Results:
    """The file is opened once, when the first sheet is asked for."""
    workbook = cache(lambda: open_workbook(path))
    reader = cache(lambda: Reader(workbook()))

    def rows_of(sheet: str) -> dict[int, Sequence[Content]]:
        name = result_name(sheet, workbook().owned)
        with blamed_on(path):
            grids = [reader().grid(tab) for tab in workbook().tabs if tab.name == name]
        return dict(grids[0].rows) if grids else {}

    return rows_of
