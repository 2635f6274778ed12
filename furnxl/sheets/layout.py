"""Finding the input sheets in a workbook, and the table on each."""

from collections.abc import Sequence
from dataclasses import dataclass

from furnxl.model.errors import cell_name, column_letters
from furnxl.model.words import counted, listed, nearest
from furnxl.sheets import schema
from furnxl.sheets.fields import Table
from furnxl.sheets.findings import Findings
from furnxl.sheets.grid import Book, Content, ErrorCell, Grid, Uncalculated
from furnxl.sheets.names import title_key
from furnxl.sheets.values import is_blank, text_of

Row = tuple[int, Sequence[Content]]

_NEAR = 0.85
"""How alike two titles must be for one to pass as a slip for the other."""
_HEADER_WITHIN = 30


@dataclass(frozen=True)
class Layout:
    """Where a table stands on its sheet. Columns count from 1."""

    table: Table
    sheet: str
    header: Row
    columns: dict[str, int]
    """The column of each field that has one. A matrix has only that of its row labels."""
    rows: Sequence[Row]
    """The rows below the header that have something in the table."""

    def cell(self, row: int, column: int) -> str:
        return cell_name(self.sheet, row, column)


def content_at(cells: Sequence[Content], column: int) -> Content:
    return cells[column - 1] if column <= len(cells) else None


def find_tables(book: Book, findings: Findings) -> dict[str, Layout]:
    """The tables that have rows, by title."""
    grids: dict[str, Grid] = {}
    for grid in book.grids:
        table = schema.table_for(grid.name)
        if table and (first := grids.setdefault(table.title, grid)) is not grid:
            findings.error(
                f'The sheets "{first.name}" and "{grid.name}" could both be {table.title}. '
                "Rename the one that is not."
            )
    layouts = {}
    for table in schema.TABLES:
        if table.title not in grids:
            _report_absent(table, book, findings)
        elif layout := _find_table(table, grids[table.title], findings):
            layouts[table.title] = layout
            _report_hidden(layout, grids[table.title], findings)
    return layouts


def _report_absent(table: Table, book: Book, findings: Findings) -> None:
    near = nearest(table.title, book.other_sheets, _NEAR)
    rename = f'If "{near}" is meant, rename it to {table.title}.'
    if table.required:
        add = f"Add one with the columns {_needs(table)}; `furnxl new` can add it for you."
        findings.error(f"There is no sheet {table.title}. {rename if near else add}")
        findings.partial.add(table.title)
    elif near:
        findings.warn(f'The sheet "{near}" is not read. {rename}')


def _report_hidden(layout: Layout, grid: Grid, findings: Findings) -> None:
    if hidden := [row for row, _ in layout.rows if row in grid.hidden_rows]:
        findings.warn(
            f"{counted(len(hidden), 'hidden or filtered row')} of {layout.sheet} "
            f"({listed(hidden)}) will count like any other. Delete what should not be planned.",
            layout.cell(hidden[0], min(layout.columns.values())),
        )


def _find_table(table: Table, grid: Grid, findings: Findings) -> Layout | None:
    rows = [row for row in grid.rows if not all(map(is_blank, row[1]))]
    if not rows:
        return None
    layout = (_find_matrix if table.matrix else _find_list)(table, grid.name, rows, findings)
    return layout if layout and layout.rows else None


def _find_matrix(table: Table, sheet: str, rows: list[Row], findings: Findings) -> Layout | None:
    """The header is the first row that reaches past the labels of the rows below it."""
    starts = [_first_filled(cells) for _, cells in rows]
    for place, header in enumerate(rows[:-1][:_HEADER_WITHIN]):
        side = min(starts[place + 1 :])
        if not all(map(is_blank, header[1][side:])):
            return Layout(table, sheet, header, {table.columns[0].name: side}, rows[place + 1 :])
    if any(not all(map(is_blank, cells[min(starts) :])) for _, cells in rows[1:]):
        findings.error(
            f"{sheet} has no header row. Put the products across the top of its costs.",
            cell_name(sheet, rows[0][0], starts[0]),
        )
        findings.partial.add(table.title)
    return None


def _first_filled(cells: Sequence[Content]) -> int:
    return next(column for column, content in enumerate(cells, 1) if not is_blank(content))


def _find_list(table: Table, sheet: str, rows: list[Row], findings: Findings) -> Layout | None:
    """The header is the row, near the top, that names the most columns."""
    fields = {title_key(field.title): field for field in table.columns}
    scores = [
        len(fields.keys() & {title_key(text_of(content)) for content in cells})
        for _, cells in rows[:_HEADER_WITHIN]
    ]
    place = scores.index(max(scores))
    number, titles = rows[place]
    if not max(scores):
        findings.error(
            f"{sheet} has no header row. Put {_needs(table)} above its columns, "
            "or rename the sheet if it is not for planning.",
            cell_name(sheet, number, _first_filled(titles)),
        )
        findings.partial.add(table.title)
        return None
    columns: dict[str, int] = {}
    for column, content in enumerate(titles, 1):
        field = fields.get(title_key(text_of(content)))
        if field and (first := columns.setdefault(field.name, column)) != column:
            findings.error(
                f"there are two columns {field.title}, this one and {column_letters(first)}. "
                "Rename the one that should not be read.",
                cell_name(sheet, number, column),
            )
    body = [
        (row, cells)
        for row, cells in rows[place + 1 :]
        if not all(is_blank(content_at(cells, column)) for column in columns.values())
    ]
    layout = Layout(table, sheet, rows[place], columns, body)
    if place + 1 < len(rows):
        _report_columns(layout, findings)
    return layout


def _report_columns(layout: Layout, findings: Findings) -> None:
    """Columns that are missing, and headers that look like a slip for one."""
    table, (row, titles) = layout.table, layout.header
    others: dict[str, str] = {}
    for column, content in enumerate(titles, 1):
        cell = layout.cell(row, column)
        if isinstance(content, ErrorCell | Uncalculated):
            findings.warn("this header has no value, so its column is not read. Type it in.", cell)
        elif not is_blank(content) and not _is_title(table, text_of(content)):
            others[text_of(content)] = cell
    needs_one = not layout.columns.keys() & table.one_of
    for field in table.columns:
        if field.name in layout.columns:
            continue
        wanted = [field.title] if field.required else []
        if needs_one and field.name in table.one_of[:1]:
            wanted = [table.column(name).title for name in table.one_of]
        near = nearest(field.title, others, 0.6 if wanted else _NEAR)
        if wanted:
            fix = f'If "{near}" is meant, rename it.' if near else "Add it to this row of headers."
            findings.error(
                f"{layout.sheet} has no column {listed(wanted, last='or')}. {fix}",
                others[near] if near else layout.cell(row, min(layout.columns.values())),
            )
            if field.kind == "name":
                findings.partial.add(table.title)
        elif near:
            text = f'the column "{near}" is not read. Did you mean "{field.title}"?'
            findings.warn(text, others[near])


def _is_title(table: Table, text: str) -> bool:
    return any(title_key(text) == title_key(field.title) for field in table.columns)


def _needs(table: Table) -> str:
    return listed(c.title for c in table.columns if c.required or c.name in table.one_of[:1])
