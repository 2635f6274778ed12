"""What was read, and warnings for what was not, though it bears on the plan."""

import re
from collections.abc import Container, Iterator, Mapping
from itertools import chain

from furnxl.model.account import SheetRead
from furnxl.model.errors import column_letters
from furnxl.workbook import schema
from furnxl.workbook.fields import title_key
from furnxl.workbook.grid import Book
from furnxl.workbook.reading.exports.retitle import IGNORED
from furnxl.workbook.reading.exports.telltale import advice_on
from furnxl.workbook.reading.findings import Findings
from furnxl.workbook.reading.options import Options
from furnxl.workbook.reading.tables.listed import listed_on
from furnxl.workbook.reading.tables.place import Layout, contents_of
from furnxl.workbook.reading.tables.titles import Titles
from furnxl.workbook.reading.values.column import is_blank
from furnxl.workbook.schema.abbreviations import fits, words_of
from furnxl.workbook.schema.exports import BEARING, BEARING_SHEETS, SIGNS_OF_DELIVERY

_NOTHING = (0, False, "0", "-", "No", "N", "no", "FALSE", "False")


def account(
    layouts: Mapping[str, Layout], attributes: Container[str], findings: Findings
) -> Iterator[SheetRead]:
    """`attributes` are the titles of the user's own columns of Products that were read."""
    for title, at in layouts.items():
        unread = (
            f'"{at.retitled.get(column) or at.title(column)}" {column_letters(column)}'
            for column in _unread(at)
            if title != schema.PRODUCTS.title or at.title(column) not in attributes
        )
        steps = findings.steps(at.sheet)
        yield SheetRead(at.sheet, title, tuple(_columns(at)), len(at.rows), steps, tuple(unread))


def _unread(layout: Layout) -> list[int]:
    """The columns that have a title and something under it. The notes of Settings are not told."""
    if layout.table.matrix or layout.table.title == schema.SETTINGS.title:
        return []
    taken = {
        *layout.columns.values(),
        *layout.aids,
        *layout.across,
        *chain(*layout.spares.values()),
    }
    return [
        column
        for column, title in enumerate(layout.header[1], 1)
        if column not in taken
        and not is_blank(title)
        and not all(map(is_blank, contents_of(layout.rows, column)))
    ]


def _columns(layout: Layout) -> Iterator[str]:
    if layout.table.matrix:
        return
    roles = {column: layout.table.column(name).title for name, column in layout.columns.items()}
    for column, role in sorted((roles | dict(layout.aids)).items()):
        title = layout.retitled.get(column) or layout.title(column)
        theirs = f' ("{title}")' if title_key(title) != title_key(role) else ""
        yield f"{role} {column_letters(column)}{theirs}"
    if layout.across:
        ends = dict.fromkeys(map(column_letters, (layout.across[0], layout.across[-1])))
        yield f"periods {' to '.join(ends)}"


def report_unread(
    book: Book, layouts: Mapping[str, Layout], options: Options, findings: Findings
) -> None:
    for layout in layouts.values():
        _unread_columns(layout, options, findings)
    if materials := layouts.get(schema.MATERIALS.title):
        _unread_stock(book, materials, findings)
    read = {layout.sheet for layout in layouts.values()}
    unread = [grid.name for grid in book.grids if not schema.table_for(grid.name) and grid.rows]
    forms = [pair for title in layouts for pair in BEARING_SHEETS.get(title, {}).items()]
    for name in (name for name in (*unread, *book.other_sheets) if name not in read):
        for form, advice in forms:
            if re.fullmatch(form, words_of(name)):
                findings.warn(f'The sheet "{name}" is not read. {advice} Or else rename it.')
                break


def _unread_stock(book: Book, materials: Layout, findings: Findings) -> None:
    is_material = listed_on(materials, families=False)
    for grid in book.grids if not any(materials.texts("on_hand")) else ():
        cells = (cell for _, row in grid.rows for cell in row)
        if schema.table_like(grid.name) is schema.STOCK and any(map(is_material, cells)):
            text = f'The sheet "{grid.name}" is not read for materials.'
            findings.warn(f"{text} Give their On hand on {materials.sheet}.")


def _unread_columns(layout: Layout, options: Options, findings: Findings) -> None:
    """One that the Format version leaves alone has been told already."""
    table = schema.table_for(layout.table.title) or layout.table
    newer = Titles(field for field in table.columns if field not in layout.table.columns)
    for column in _unread(layout):
        title = layout.title(column)
        if (
            title != IGNORED
            and not newer.match(title)
            and (advice := _advice(layout, column, options))
        ):
            cell = layout.cell(layout.header[0], column)
            findings.warn(f'the column "{title}" is not read. {advice}', cell)


def _advice(layout: Layout, column: int, options: Options) -> str | None:
    """By its title, or else by what it holds."""
    knows_open = {"Open quantity", "Delivered", "Status"} & {*layout.aids.values()}
    for form, advice in BEARING.get(layout.table.title, {}).items():
        if fits(form, layout.title(column)):
            is_idle = all(is_blank(c) or c in _NOTHING for c in contents_of(layout.rows, column))
            return None if is_idle or (knows_open and form in SIGNS_OF_DELIVERY) else advice
    return advice_on(layout, column, options)
