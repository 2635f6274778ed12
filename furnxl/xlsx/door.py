"""A workbook file as a door. It is changed in memory, and all is saved as one."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path

from furnxl.actions import formulas
from furnxl.actions.door import Calculation
from furnxl.model.errors import Message
from furnxl.model.plan import Plan
from furnxl.workbook.firm import Firming
from furnxl.workbook.grid import Book, Content
from furnxl.workbook.ownership import fit, result_name
from furnxl.workbook.report import Report
from furnxl.xlsx import protection
from furnxl.xlsx.files import blamed_on, open_workbook, version_of
from furnxl.xlsx.firm import fill
from furnxl.xlsx.formulas.refresh import Refresh
from furnxl.xlsx.parts.workbook import Workbook
from furnxl.xlsx.reading.read import read_book
from furnxl.xlsx.reading.results import results_in
from furnxl.xlsx.writing.write import write_results


class WorkbookFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.calculated = 0
        """How many FURN_ formulas were given their values."""
        self._version: object = None
        self._cells = Book(())
        self._results = results_in(path)
        self._report: Report = ()

    @cached_property
    def workbook(self) -> Workbook:
        """It is opened only after the search, to keep whatever was saved in it meanwhile."""
        return open_workbook(self.path)

    @property
    def first_sheet(self) -> str:
        return result_name("Summary", self.workbook.owned)

    @property
    def warnings(self) -> list[Message]:
        """About the protection that saving will pass."""
        workbook = self.workbook
        sheets = fit(self._report, workbook.owned)
        new = [*workbook.added, *(sheet.name for sheet in sheets if not workbook.tab(sheet.name))]
        with blamed_on(self.path):
            refilled = protection.on_refilling(workbook, (tab for tab in workbook.tabs if tab.own))
        return [*protection.on_adding(workbook, new), *refilled]

    def read(self) -> Book:
        self._version, self._cells = version_of(self.path), read_book(self.path)
        return self._cells

    def result(self, name: str) -> Mapping[int, Sequence[Content]]:
        return self._results(name)

    def has_changed(self) -> bool:
        saved = version_of(self.path) != self._version
        return saved and read_book(self.path).grids != self._cells.grids

    def calculate(
        self, plan: Callable[[], Plan], ranges: formulas.Plans, *, freeze: bool = False
    ) -> Calculation:
        workbook = self.workbook
        with blamed_on(self.path):
            refresh = Refresh(workbook, freeze=freeze)
        warnings = refresh.run(formulas.Workbook(plan, workbook.date1904, ranges))
        self.calculated = refresh.done
        return Calculation(len(refresh.sites), warnings, refresh.failures)

    def add_firm_lots(self, firming: Firming) -> None:
        with blamed_on(self.path):
            fill(self.workbook, firming)

    def show(self, report: Report) -> None:
        self._report = report

    def save(self, target: Path) -> None:
        with blamed_on(self.path):
            write_results(self._report, self.workbook, target)
