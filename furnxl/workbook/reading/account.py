"""What was read, and warnings for what was not, though it bears on the plan."""

import re
from collections.abc import Iterator, Mapping

from furnxl.model.account import SheetRead
from furnxl.model.errors import column_letters
from furnxl.workbook import schema
from furnxl.workbook.fields import title_key
from furnxl.workbook.grid import Book
from furnxl.workbook.reading.findings import Findings
from furnxl.workbook.reading.tables.listed import listed_on
from furnxl.workbook.reading.tables.place import Layout, content_at
from furnxl.workbook.reading.tables.titles import Titles
from furnxl.workbook.reading.values.column import is_blank, text_of
from furnxl.workbook.schema.exports import BEARING, BEARING_SHEETS, SIGNS_OF_DELIVERY, words_of

_NOTHING = (0, False, "0", "-", "No", "N", "no", "FALSE", "False")


def account(layouts: Mapping[str, Layout], findings: Findings) -> tuple[SheetRead, ...]:
    return tuple(
        SheetRead(at.sheet, title, tuple(_columns(at)), len(at.rows), findings.steps(at.sheet))
        for title, at in layouts.items()
    )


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


def report_unread(book: Book, layouts: Mapping[str, Layout], findings: Findings) -> None:
    for layout in layouts.values():
        _unread_columns(layout, findings)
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


def _unread_columns(layout: Layout, findings: Findings) -> None:
    """One that the Format version leaves alone has been told already."""
    (row, titles), table = layout.header, schema.table_for(layout.table.title) or layout.table
    newer = Titles(field for field in table.columns if field not in layout.table.columns)
    taken = {*layout.columns.values(), *layout.aids, *layout.across}
    knows_open = {"Open quantity", "Delivered", "Status"} & {*layout.aids.values()}
    for column, title in enumerate(map(text_of, titles), 1):
        for form, advice in BEARING.get(layout.table.title, {}).items():
            if column in taken or not re.fullmatch(form, words_of(title)) or newer.match(title):
                continue
            contents = (content_at(cells, column) for _, cells in layout.rows)
            if any(not is_blank(c) and c not in _NOTHING for c in contents) and not (
                knows_open and form in SIGNS_OF_DELIVERY
            ):
                findings.warn(
                    f'the column "{title}" is not read. {advice}', layout.cell(row, column)
                )
