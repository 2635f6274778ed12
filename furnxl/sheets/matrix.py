"""A matrix of changeovers: the product left down the side, the next one across the top."""

from collections.abc import Iterable, Iterator

from furnxl.model.known import Known
from furnxl.model.records import MatrixSource, Setups
from furnxl.sheets import schema
from furnxl.sheets.grid import Content
from furnxl.sheets.layout import Layout, content_at
from furnxl.sheets.names import title_key
from furnxl.sheets.rows import Reader
from furnxl.sheets.values import Unreadable, is_blank, read_value, text_of

_MOST_ERRORS = 200
"""A matrix has up to four million cells, and all may be wrong in the same way."""


def read_matrix(layout: Layout, products: Known, reader: Reader) -> Setups:
    table, findings = layout.table, reader.findings
    assert table.matrix is not None
    (side,), (top, titles) = layout.columns.values(), layout.header
    across = (
        (column, title, layout.cell(top, column))
        for column, title in enumerate(titles, 1)
        if column > side and not _is_remarks(layout, column, reader)
    )
    down = ((row, content_at(cells, side), layout.cell(row, side)) for row, cells in layout.rows)
    columns = {name: c for name, c in _labels(across, "column", layout, products, reader) if name}
    rows = dict(_labels(down, "row", layout, products, reader))

    body, told = dict(layout.rows), 0
    costs: dict[str | None, dict[str, float]] = {}
    for before, row in rows.items():
        cells = [None, *body[row], *[None] * (len(titles) - len(body[row]))]
        costs[before] = line = {}
        for after, column in columns.items():
            content = cells[column]
            if type(content) is float or type(content) is int:
                line[after] = content
            elif not is_blank(content) and not (before == after and _is_dash(content)):
                try:
                    line[after] = read_value(content, table.matrix)
                except Unreadable as fault:
                    line[after], told = 0, told + 1
                    if told <= _MOST_ERRORS:
                        findings.error(str(fault), layout.cell(row, column))
    if told > _MOST_ERRORS:
        findings.error(f"{layout.sheet} has {told - _MOST_ERRORS:,} more cells that are not costs.")
    return Setups(
        {before: line for before, line in costs.items() if before is not None},
        costs.get(None),
        source=MatrixSource(layout.sheet, rows, columns),
    )


def _is_remarks(layout: Layout, column: int, reader: Reader) -> bool:
    """A column that names no product and holds no number is the user's own."""
    return text_of(content_at(layout.header[1], column)) not in reader.names[
        "Products"
    ] and not any(isinstance(content_at(cells, column), int | float) for _, cells in layout.rows)


def _is_dash(content: Content) -> bool:
    return isinstance(content, str) and content.strip() in ("-", "–", "—")


def _labels(
    labels: Iterable[tuple[int, Content, str]],
    line: str,
    layout: Layout,
    products: Known,
    reader: Reader,
) -> Iterator[tuple[str | None, int]]:
    """Each product that labels a row or a column, with its number. The row Start is `None`."""
    findings, title = reader.findings, layout.table.title
    seen: dict[str | None, str] = {}
    for number, content, cell in labels:
        try:
            if is_blank(content):
                raise Unreadable(f"this {line} has no product. Name it, or clear the {line}.")
            name = reader.value(content, layout.table.columns[0])
            if line == "row" and title_key(name) == title_key(schema.START):
                if name in products:
                    raise Unreadable(
                        f'this row could be the first run or the product "{name}". '
                        "Give the product another name."
                    )
                name = None
        except Unreadable as fault:
            findings.error(str(fault), cell)
            findings.partial.add(title)
            continue
        if name is not None and name not in products:
            if products.names:
                findings.broken_rules([products.unknown(name, cell, title)])
            findings.partial.add(title)
        elif (first := seen.setdefault(name, cell)) != cell:
            text = f'"{name or schema.START}" has two {line}s, this one and {first}. Keep only one.'
            findings.error(text, cell)
            findings.partial.add(title)
        else:
            yield name, number
