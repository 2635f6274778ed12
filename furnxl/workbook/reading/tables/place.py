"""Where a table stands on its sheet."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from furnxl.model.errors import cell_name
from furnxl.workbook.fields import Table
from furnxl.workbook.grid import Content
from furnxl.workbook.reading.values.cells import text_of

Row = tuple[int, Sequence[Content]]

HEADER_WITHIN = 30
"""How many filled rows may come before a table's first."""


@dataclass(frozen=True)
class Layout:
    """Columns count from 1."""

    table: Table
    sheet: str
    header: Row
    columns: dict[str, int]
    """The column of each field that has one. A matrix has only that of its row labels."""
    rows: Sequence[Row]
    """The rows below the header that belong to the table."""
    units: Mapping[str, str] = field(default_factory=dict)
    """The unit that a field's title states."""
    across: Sequence[int] = ()
    """The columns of a wide table's periods."""
    spares: Mapping[str, Sequence[int]] = field(default_factory=dict)
    """The other columns that could be a field's, the best first."""
    aids: Mapping[int, str] = field(default_factory=dict)
    """The columns that said how a field is to be read, such as Status."""
    retitled: Mapping[int, str] = field(default_factory=dict)
    """The user's own titles, where the setting Column titles gave others."""

    def cell(self, row: int, column: int) -> str:
        return cell_name(self.sheet, row, column)

    def first_cell(self, row: Row) -> str:
        return self.cell(row[0], min(self.columns.values(), default=1))

    def texts(self, name: str) -> list[str]:
        """Down a field's column, if it has one."""
        column = self.columns.get(name)
        return list(map(text_of, contents_of(self.rows, column))) if column else []

    def title(self, column: int) -> str:
        return text_of(content_at(self.header[1], column))


def content_at(cells: Sequence[Content], column: int) -> Content:
    return cells[column - 1] if column <= len(cells) else None


def contents_of(rows: Sequence[Row], column: int) -> list[Content]:
    return [cells[column - 1] if column <= len(cells) else None for _, cells in rows]
