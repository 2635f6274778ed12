"""A FURN_ formula may stand on an input sheet, but not where the plan would read it."""

from collections.abc import Iterable, Iterator

from furnxl.model.errors import InputError, Message
from furnxl.workbook.grid import Book
from furnxl.workbook.reading.findings import Findings
from furnxl.workbook.reading.tables.place import Layout, content_at
from furnxl.workbook.schema.exports import aid_titled

_CURE = "Type a value, and move the formula beside the table or to another sheet."
_WHY = "this cell is input to the plan, so it cannot hold a FURN_ formula or depend on one."


def check_calls(book: Book, layouts: Iterable[Layout], findings: Findings) -> None:
    """Under Delivered, Status and the like it is no error, since version 1 did not read those."""
    circular = []
    for layout, row, column in _calls_in_tables(book, layouts):
        if _is_field(layout, column):
            circular.append(Message(f"{_WHY} {_CURE}", layout.cell(row, column)))
        elif _is_aid(layout, column):
            title = layout.retitled.get(column) or layout.title(column)
            text = f'"{title}" is read as blank here, since a FURN_ formula fills it. {_CURE}'
            findings.warn(text, layout.cell(row, column))
    if circular:
        raise InputError(circular)


def _calls_in_tables(book: Book, layouts: Iterable[Layout]) -> Iterator[tuple[Layout, int, int]]:
    calls = {grid.name: grid.calls for grid in book.grids if grid.calls}
    for layout in (layout for layout in layouts if layout.sheet in calls):
        rows = dict(layout.rows)
        yield from ((layout, row, column) for row, column in calls[layout.sheet] if row in rows)


def _is_field(layout: Layout, column: int) -> bool:
    if layout.table.matrix:
        return content_at(layout.header[1], column) is not None
    return column in (*layout.columns.values(), *layout.across)


def _is_aid(layout: Layout, column: int) -> bool:
    """By its title, since a column with nothing but these formulas is blank, and is passed over."""
    return aid_titled(layout.table, layout.title(column)) not in (None, "Description")
