"""Finding the input sheets in a workbook, and the table on each."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from furnxl.model.errors import cell_name
from furnxl.model.records import MyRun
from furnxl.words import counted, listed, nearest
from furnxl.workbook import schema
from furnxl.workbook.fields import Table
from furnxl.workbook.grid import Book, Content, Grid
from furnxl.workbook.reading.exports.retitle import with_titles
from furnxl.workbook.reading.exports.sheet import Export
from furnxl.workbook.reading.exports.steps import records_of
from furnxl.workbook.reading.exports.stock import stock_of
from furnxl.workbook.reading.findings import Findings
from furnxl.workbook.reading.options import Options
from furnxl.workbook.reading.tables.body import IsName, filled_rows
from furnxl.workbook.reading.tables.choice import choose_sheet, filled, has_rows
from furnxl.workbook.reading.tables.columns import IsListed, choose_columns, report_columns
from furnxl.workbook.reading.tables.headers import Header, find_header
from furnxl.workbook.reading.tables.listed import listed_on, name_test
from furnxl.workbook.reading.tables.matrix_layout import find_matrix, is_square
from furnxl.workbook.reading.tables.place import HEADER_WITHIN, Layout, Row, content_at
from furnxl.workbook.reading.tables.titles import NEAR, SETTING_TITLES, without_brackets
from furnxl.workbook.reading.values.column import is_blank, text_of
from furnxl.workbook.reading.values.units import is_multiple
from furnxl.workbook.schema.abbreviations import words_of
from furnxl.workbook.schema.columns import END_DATE
from furnxl.workbook.schema.exports import HOLIDAY_NAME

_IDLE = {"", "0", "-", "–", "—", "idle", "(idle)", "none", "shut"}


Key = tuple[str, str | None]
"""A table's title, and the name of one of its columns or settings, or `None` for all of it."""
Unread = frozenset[Key]
"""What is to be left alone, as if the schema did not have it."""


def find_tables(
    book: Book, findings: Findings, options: Options, unread: Unread = frozenset()
) -> dict[str, Layout]:
    """The tables that have rows, by title."""
    grids: dict[str, Grid] = {}
    lists: dict[str, Layout] = {}

    def is_listed(sheet: str, content: Content) -> bool:
        return tests(sheet)(content)

    tests = cache(lambda sheet: listed_on(lists.get(sheet), families=False))
    for table in schema.TABLES:
        if (table.title, None) not in unread and (grid := _sheet_of(table, book, findings, unread)):
            grids[table.title] = grid
            if layout := _list_on(grid, table, findings, unread, options, is_listed):
                lists[table.title] = layout
    layouts: dict[str, Layout] = {}
    for table in (table for table in schema.TABLES if table.title in grids):
        grid, products = grids[table.title], layouts.get(schema.PRODUCTS.title)
        if layout := lists.get(table.title):
            is_name = name_test(layout.table, layouts, list(lists.values()))
            if table is schema.MY_SEQUENCE:
                layout = _without_idle_rows(layout, is_name)
            changes = _changes(layout) if table is schema.SCENARIOS else []
            export = Export(layout, options, findings)
            layout = records_of(export, grid, layouts, is_name)
            layout = replace(layout, rows=sorted((dict(layout.rows) | dict(changes)).items()))
        elif table.matrix:
            is_product = listed_on(products, families=True)
            layout = find_matrix(table, grid, filled(grid), is_product, findings)
        if layout and layout.rows:
            layouts[table.title] = layout
            _report_hidden(layout, grid, findings)
            _report_scale(layout, grid, findings)
    if (products := layouts.get(schema.PRODUCTS.title)) and (
        stock := _stock(book, products, findings, options, is_listed)
    ):
        layouts[schema.STOCK.title] = stock
    return layouts


def find_list(table: Table, book: Book, findings: Findings) -> Layout | None:
    """One table, unless it is a matrix, with any totals and notes still among its rows."""
    grid = _sheet_of(table, book, findings, frozenset())
    return _list_on(grid, table, findings, frozenset(), Options()) if grid else None


def _stock(
    book: Book, products: Layout, findings: Findings, options: Options, is_listed: IsListed
) -> Layout | None:
    """The first such sheet that holds products. Any other that does gets a warning."""
    found, is_product = None, listed_on(products, families=False)
    for grid in (grid for grid in book.grids if schema.table_like(grid.name) is schema.STOCK):
        faults, rows = Findings(()), filled(grid)
        layout = rows and _find_list(schema.STOCK, grid, rows, faults, options, is_listed)
        if layout and len(layout.columns) == 2 and not faults.errors and not found:
            export = Export(layout, options, findings)
            stock = stock_of(export, products, is_product)
            found = stock if stock.rows else None
        elif any(is_product(cell) for _, cells in rows[:HEADER_WITHIN] for cell in cells):
            why = f"since {found.sheet} is" if found else "for want of a Product and one On hand"
            findings.warn(f'The sheet "{grid.name}" is not read as stock, {why}.')
    return found


def _sheet_of(table: Table, book: Book, findings: Findings, unread: Unread) -> Grid | None:
    if not (grid := choose_sheet(table, book, findings)):
        _report_absent(table, book, findings, unread)
    if not grid or all(is_blank(content) for _, cells in grid.rows for content in cells):
        return None
    lists_days_off = (table.title, END_DATE.name) not in unread and _lists_days_off(table, grid)
    return grid if lists_days_off or not _is_users_own(table, grid, findings) else None


def _list_on(
    grid: Grid,
    table: Table,
    findings: Findings,
    unread: Unread,
    options: Options,
    is_listed: IsListed = lambda sheet, content: True,
) -> Layout | None:
    names = {name for title, name in unread if title == table.title}
    form = _form(table.without(names), rows := filled(grid))
    layout = None if form.matrix else _find_list(form, grid, rows, findings, options, is_listed)
    if layout and table is schema.SETTINGS and "setting" in layout.columns:
        titles = zip(layout.rows, map(SETTING_TITLES.match, layout.texts("setting")), strict=True)
        return replace(layout, rows=[r for r, t in titles if not (t and t.field.name in names)])
    return layout


def _changes(layout: Layout) -> list[Row]:
    """A row that names a sheet is a change, even if its scenario is called Total."""
    if not (column := layout.columns.get("sheet")):
        return []
    return [r for r in layout.rows if schema.is_input_sheet(text_of(content_at(r[1], column)))]


def _without_idle_rows(layout: Layout, is_product: IsName) -> Layout:
    """A period in which nothing runs, unless a product has that very name."""

    def is_idle(cells: Sequence[Content]) -> bool:
        product, quantity = (
            content_at(cells, layout.columns[name]) if name in layout.columns else None
            for name in ("product", "quantity")
        )
        nothing = all(text_of(content).casefold() in _IDLE for content in (product, quantity))
        return nothing and not is_product(product)

    return replace(layout, rows=[row for row in layout.rows if not is_idle(row[1])])


def _report_absent(table: Table, book: Book, findings: Findings, unread: Unread) -> None:
    others = (name for name in book.other_sheets if name != "Sequence")  # That one is a result.
    near = nearest(table.title, others, NEAR)
    rename = f'If "{near}" is meant, rename it to {table.title}.'
    for grid in book.grids:
        if schema.table_like(grid.name) is table and grid.rows:
            needs = "products down its side and across its top" if table.matrix else _needs(table)
            near = grid.name
            rename = f'If "{near}" is meant as {table.title}, it needs a header with {needs}.'
    may_forecast = table is schema.DEMAND and (schema.FORECAST.title, None) not in unread
    forecast = may_forecast and choose_sheet(schema.FORECAST, book, Findings(()))
    if table.required and not (forecast and has_rows(schema.FORECAST, forecast)):
        add = f"Add one with the columns {_needs(table)}; `furnxl new` can add it for you."
        findings.error(f"There is no sheet {table.title}. {rename if near else add}")
        findings.partial.add(table.title)
    elif near:
        findings.warn(f'The sheet "{near}" is not read. {rename}')


def _is_users_own(table: Table, grid: Grid, findings: Findings) -> bool:
    """Many workbooks have a Calendar of visits or Scenarios of budgets, which stop no plan."""
    if not table.known_by:
        return False
    found = find_header(table, filled(grid))
    if found and found[2].names.intersection(table.known_by):
        return False
    wanted = listed((table.column(name).title for name in table.known_by), last="or")
    findings.warn(f"{grid.name} is not read, since it has no column {wanted}.")
    return True


def _lists_days_off(table: Table, grid: Grid) -> bool:
    """A Calendar of dates, with no more than their names beside them."""
    found = table is schema.CALENDAR and find_header(table, filled(grid))
    if not found or "due_date" not in (header := found[2]).names:
        return False
    others = (text_of(c) for at, c in enumerate(header.cells, 1) if at not in header.titles)
    return all(re.fullmatch(HOLIDAY_NAME, words_of(title)) for title in others if title)


def _report_hidden(layout: Layout, grid: Grid, findings: Findings) -> None:
    if hidden := [row for row, _ in layout.rows if row in grid.hidden_rows]:
        findings.warn(
            f"{counted(len(hidden), 'hidden or filtered row')} of {layout.sheet} "
            f"({listed(hidden)}) will count like any other. Delete what should not be planned.",
            layout.cell(hidden[0], min(layout.columns.values())),
        )


def _report_scale(layout: Layout, grid: Grid, findings: Findings) -> None:
    """`All figures in thousands` above a table does not say which columns it means."""
    for row, cells in grid.rows:
        if row >= layout.header[0] or layout.units:
            return
        for column, content in enumerate(cells, 1):
            if isinstance(content, str) and (
                is_multiple(without_brackets(content)[1]) or "thousands" in content.casefold()
            ):
                findings.warn(
                    "a unit above the table is not applied, so its numbers are read as they are. "
                    "Put the unit in each column's title, as in Quantity (000s).",
                    layout.cell(row, column),
                )


def _form(table: Table, rows: list[Row]) -> Table:
    """The long form of a matrix, if the sheet has its header."""
    if table.long and (long := find_header(table.long, rows)):
        header = long[2]
        many = sum(not is_blank(content) for content in header.cells) > max(3, len(header.names))
        if header.complete or (len(header.names) > 1 and not (many or is_square(rows))):
            return table.long
    return table


def _find_list(
    table: Table,
    grid: Grid,
    rows: list[Row],
    findings: Findings,
    options: Options,
    is_listed: IsListed,
) -> Layout | None:
    rows, retitled = with_titles(table, rows, options.titles)
    if not (found := find_header(table, rows)):
        row, cells = rows[0]
        findings.error(
            f"{grid.name} has no header row. Put {_needs(table)} above its columns, "
            "or rename the sheet if it is not for planning.",
            cell_name(grid.name, row, next(n for n, c in enumerate(cells, 1) if not is_blank(c))),
        )
        findings.partial.add(table.title)
        return None
    number, body, header = found
    if table.record is MyRun:
        header = _without_timeline(header)
    layout = Layout(table, grid.name, (number, header.cells), {}, rows[body:], across=header.across)
    layout = replace(layout, retitled=retitled)
    chosen, spares = choose_columns(header, layout, findings, is_listed)
    layout = replace(
        layout,
        spares=spares,
        columns={title.field.name: column for column, title in chosen.items()},
        units={title.field.name: title.unit for title in chosen.values() if title.unit},
    )
    if layout.rows:
        report_columns(layout, header, findings, is_listed)
    return replace(layout, rows=filled_rows(layout, grid))


def _without_timeline(header: Header) -> Header:
    """A whole copy of the sheet Sequence has more columns Product, each after an empty column."""
    products = [at for at, title in header.titles.items() if title.field.name == "product"]
    again = [at for at in products[1:] if is_blank(header.cells[at - 2])]
    return replace(header, titles={at: t for at, t in header.titles.items() if at not in again})


def _needs(table: Table) -> str:
    return listed(c.title for c in table.columns if c.required or c.name in table.one_of[:1])
