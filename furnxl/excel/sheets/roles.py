"""What the header of an input sheet says of its cells, so that Excel need be asked less."""

from collections.abc import Collection
from dataclasses import dataclass

from furnxl.workbook import schema
from furnxl.workbook.grid import Grid
from furnxl.workbook.reading.tables.choice import filled
from furnxl.workbook.reading.tables.headers import find_header
from furnxl.workbook.reading.tables.place import HEADER_WITHIN, content_at
from furnxl.workbook.reading.tables.titles import SETTING_TITLES, Title
from furnxl.workbook.reading.values.column import text_of
from furnxl.workbook.reading.values.units import is_percent


@dataclass(frozen=True)
class Roles:
    header: int = 0
    """Its row. The columns' roles hold below it."""
    plain_columns: Collection[int] = ()
    plain_rows: Collection[int] = ()
    own_columns: Collection[int] = ()
    """The user's, which are not read."""

    @classmethod
    def on(cls, grid: Grid) -> "Roles":
        table = schema.table_for(grid.name) or schema.table_like(grid.name)
        found = table and find_header(table.long or table, filled(grid, HEADER_WITHIN + 1))
        if not found or not found[2].complete:
            return cls()
        row, _, header = found
        plain = {at for at, title in header.titles.items() if _is_plain(title)}
        titled = {at for at, cell in enumerate(header.cells, 1) if isinstance(cell, str)}
        labels = [at for at, title in header.titles.items() if title.field.name == "setting"]
        rows = {
            number
            for column in labels[:1]
            for number, cells in grid.rows
            if _is_plain(SETTING_TITLES.match(text_of(content_at(cells, column))))
        }
        return cls(row, {*plain, *header.across}, rows, titled - {*header.titles, *header.across})

    def is_plain(self, row: int, column: int) -> bool:
        """Money, pieces and the like. No format changes what such a number means."""
        return row > self.header and (column in self.plain_columns or row in self.plain_rows)

    def may_be_input(self, row: int, column: int) -> bool:
        return row <= self.header or column not in self.own_columns


def _is_plain(title: Title | None) -> bool:
    numeric = title and title.field.is_numeric and not is_percent(title.unit)
    return bool(title and numeric and title.field.measure.unit not in ("", "hours", "seconds"))
