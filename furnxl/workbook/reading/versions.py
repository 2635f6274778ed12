"""Format version: a workbook's own sheet, column or setting may bear a name that came later.

Whatever the schema declares with a `since` above the stated version is left alone. Where none is
stated it is read, but it never stops a workbook that version 1 could plan.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from string import digits
from typing import TypeVar

from furnxl.model.errors import InputError, Message, cell_name, sheet_prefix
from furnxl.words import listed
from furnxl.workbook import schema
from furnxl.workbook.fields import Field, Table
from furnxl.workbook.grid import Book, Grid
from furnxl.workbook.reading.findings import Findings
from furnxl.workbook.reading.sheets.settings import sheet_entries, stated_version
from furnxl.workbook.reading.tables.choice import choose_sheet, has_rows
from furnxl.workbook.reading.tables.layout import Key, Unread, find_list
from furnxl.workbook.reading.tables.listed import listed_on
from furnxl.workbook.reading.tables.place import Layout, content_at
from furnxl.workbook.reading.values.column import is_blank
from furnxl.workbook.schema.columns import END_DATE

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class _Use:
    """Something in a workbook that bears a name which version 1 does not have."""

    key: Key
    since: int
    words: str
    cell: str
    """Its first."""
    holds: Callable[[str], bool]
    """Whether a cell is one of its own."""
    is_filled: bool


def version_of(book: Book, overrides: Sequence[str] = ()) -> int | None:
    """`None` if none is stated. Raises `InputError` for one that is too new."""
    return stated_version(find_list(schema.SETTINGS, book, Findings(())), overrides)


def tables_left_alone(book: Book) -> list[Table]:
    """Those that came after the version that the workbook states."""
    version = version_of(book) or schema.FORMAT_VERSION
    return [table for table in schema.TABLES if table.since > version]


def read_as_stated(
    book: Book, overrides: Sequence[str], read: Callable[[Unread], _Result]
) -> tuple[_Result, list[Message]]:
    """What `read` makes of the workbook, told what to leave alone, and the warnings about that."""
    version = version_of(book, overrides)
    if version == schema.FORMAT_VERSION:
        return read(frozenset()), []
    uses = [use for use in _uses(book) if use.since > (version or 1)]
    filled = [use for use in uses if use.is_filled]
    if version:
        return read(_newer_than(version)), list(_left_alone(filled, version))
    empty = frozenset(use.key for use in uses) - {use.key for use in filled}
    if not filled:
        return read(empty), []
    try:
        oldest = read(_newer_than(1))
    except InputError:
        return read(empty), []

    def without(aside: Sequence[_Use]) -> _Result | InputError:
        try:
            return oldest if len(aside) == len(filled) else read(empty | {u.key for u in aside})
        except InputError as error:
            return error

    return _all_that_is_sound(filled, without)


def _all_that_is_sound(
    uses: Sequence[_Use], without: Callable[[Sequence[_Use]], _Result | InputError]
) -> tuple[_Result, list[Message]]:
    """Sets aside what the errors are about, until none is left. Without any of it, none is."""
    aside: dict[_Use, Message] = {}
    while isinstance(result := without(list(aside)), InputError):
        rest, errors = [use for use in uses if use not in aside], result.messages
        blamed = {use: e for e in reversed(errors) for use in rest if e.cell and use.holds(e.cell)}
        if not blamed:
            cures = (use for use in rest if not isinstance(without([*aside, use]), InputError))
            blamed = {next(cures, rest[0]): errors[0]}
        aside |= blamed
    warnings = [
        Message(f"{use.words} is set aside, since it cannot be used. {aside[use]}", use.cell)
        for use in uses
        if use in aside
    ]
    if kept := [use for use in uses if use not in aside]:
        are, them = ("are", "them") if kept[1:] else ("is", "it")
        text = (
            f"{_listed(kept)} {are} read, which Format version 1 would leave alone. In Settings, "
            f"enter Format version {_newest(kept)} to plan with {them}, or 1 to plan without."
        )
        warnings.insert(0, Message(text, kept[0].cell))
    return result, warnings


def _left_alone(uses: Sequence[_Use], version: int) -> Iterator[Message]:
    if uses:
        are, them = ("are", "them") if uses[1:] else ("is", "it")
        yield Message(
            f"{_listed(uses)} {are} not read, since Format version is {version}. "
            f"Version {_newest(uses)} reads {them}: to plan with {them}, enter that in Settings.",
            uses[0].cell,
        )


def _listed(uses: Sequence[_Use]) -> str:
    return listed((use.words for use in uses), most=len(uses))


def _newest(uses: Sequence[_Use]) -> int:
    return max(use.since for use in uses)


def _fields(table: Table) -> Sequence[Field]:
    return schema.SETTING_FIELDS if table is schema.SETTINGS else (table.long or table).columns


def _newer_than(version: int) -> Unread:
    sheets: list[Key] = [(table.title, None) for table in schema.TABLES if table.since > version]
    fields = ((t.title, f.name) for t in schema.TABLES for f in _fields(t) if f.since > version)
    return frozenset([*sheets, *fields])


def _uses(book: Book) -> Iterator[_Use]:
    """Sheets first, since the columns and settings depend on them."""
    for table in schema.TABLES:
        if table.since > 1 and (grid := choose_sheet(table, book, Findings(()))):
            yield _sheet(table, grid)
    yield from _bought_parts(book)
    for table in schema.TABLES:
        if newer := [field for field in _fields(table) if field.since > table.since]:
            yield from _on_the_sheet(table, newer, book)


def _sheet(table: Table, grid: Grid) -> _Use:
    first = cell_name(grid.name, 1, 1)
    return _Use(
        (table.title, None),
        table.since,
        f"the sheet {grid.name}",
        first,
        lambda cell: cell.startswith(sheet_prefix(grid.name)),
        has_rows(table, grid),
    )


def _bought_parts(book: Book) -> Iterator[_Use]:
    """Without a shop, version 1 passes over the bills. Their bought parts came with Materials."""
    for table in (schema.MATERIALS, schema.STAGES, schema.ROUTING):
        if (grid := choose_sheet(table, book, Findings(()))) and has_rows(table, grid):
            return
    if (parts := find_list(schema.PARTS, book, Findings(()))) and "part" in parts.columns:
        is_product = listed_on(find_list(schema.PRODUCTS, book, Findings(())), families=False)
        rows = zip(parts.rows, parts.texts("part"), strict=True)
        for row in [row for (row, _), part in rows if part and not is_product(part)][:1]:
            yield _Use(
                (schema.MATERIALS.title, None),
                schema.MATERIALS.since,
                f"what is bought on {parts.sheet}",
                parts.cell(row, parts.columns["part"]),
                lambda cell: cell.startswith(sheet_prefix(parts.sheet)),
                True,
            )


def _on_the_sheet(table: Table, fields: Sequence[Field], book: Book) -> Iterator[_Use]:
    if not (layout := find_list(table, book, Findings(()))):
        return
    if table is schema.SETTINGS:
        for title, content, cell in sheet_entries(layout, Findings(())):
            if (field := title.field) in fields:
                key, words = (table.title, field.name), f"the setting {field.title}"
                yield _Use(key, field.since, words, cell, cell.__eq__, not is_blank(content))
        return
    for field in fields:
        if field == END_DATE and (days_off := _days_off(layout)):
            yield days_off
        elif column := layout.columns.get(field.name):
            yield _column(layout, field, column)


def _column(layout: Layout, field: Field, column: int) -> _Use:
    header = layout.cell(layout.header[0], column)
    return _Use(
        (layout.table.title, field.name),
        field.since,
        f"the column {field.title} on {layout.sheet}",
        header,
        lambda cell: cell.rstrip(digits) == header.rstrip(digits),
        not all(is_blank(content_at(cells, column)) for _, cells in layout.rows),
    )


def _days_off(layout: Layout) -> _Use | None:
    """The rows of Calendar with a date and no figure, which came with its End date."""
    figures = [layout.columns[name] for name in layout.table.known_by if name in layout.columns]
    dates = layout.columns.get("due_date", 0)
    rows = [
        row
        for row, cells in (layout.rows if dates else ())
        if not is_blank(content_at(cells, dates))
        and all(is_blank(content_at(cells, column)) for column in figures)
    ]
    if not rows:
        return None
    cells = [layout.cell(row, column) for row in rows for column in layout.columns.values()]
    words = f"the list of holidays on {layout.sheet}"
    key = layout.table.title, END_DATE.name
    return _Use(key, END_DATE.since, words, layout.cell(rows[0], dates), cells.__contains__, True)
