"""A matrix of changeovers: the product left down the side, the next one across the top."""

from collections.abc import Iterable, Iterator

from furnxl.model.records import MatrixSource, Setups
from furnxl.model.validation.known import Known
from furnxl.workbook import schema
from furnxl.workbook.grid import Content
from furnxl.workbook.reading.sheets.rows import Reader
from furnxl.workbook.reading.tables.place import Layout, content_at
from furnxl.workbook.reading.tables.totals import amount_in, total_of
from furnxl.workbook.reading.values.column import (
    Unreadable,
    is_blank,
    read_column,
    text_of,
    unreadable,
)
from furnxl.workbook.reading.values.number_forms import is_dash
from furnxl.workbook.reading.values.units import Units, in_titles_time

_MOST_ERRORS = 200
"""A matrix has up to four million cells, and all may be wrong in the same way."""


def read_matrix(layout: Layout, labels: Known, reader: Reader, units: Units) -> Setups:
    table, findings = layout.table, reader.findings
    assert table.matrix is not None
    (side,), (top, titles) = layout.columns.values(), layout.header
    across = (
        (column, title, layout.cell(top, column))
        for column, title in enumerate(titles, 1)
        if column > side and not _is_remarks(layout, column, reader)
    )
    down = ((row, content_at(cells, side), layout.cell(row, side)) for row, cells in layout.rows)
    columns = {name: c for name, c in _labels(across, "column", layout, labels, reader) if name}
    rows = dict(_labels(down, "row", layout, labels, reader))

    body, told = dict(layout.rows), 0
    costs: dict[str | None, dict[str, float]] = {}
    texts: list[tuple[dict[str, float], str, Content, int]] = []
    for before, row in rows.items():
        cells = [None, *body[row], *[None] * (len(titles) - len(body[row]))]
        costs[before] = line = {}
        for after, column in columns.items():
            content = cells[column]
            if type(content) is float or type(content) is int:
                line[after] = content
            elif not is_blank(content) and not (before == after and is_dash(content)):
                line[after] = 0
                texts.append((line, after, content, row))
    contents = [content for _, _, content, _ in texts]
    reading = read_column(contents, table.matrix, reader.options.habits)
    faults: set[Unreadable] = set()
    unit = layout.units.get(table.matrix.name, "")
    for place, (line, after, content, row) in enumerate(texts):
        value = reading.values[place]
        if value == 0 and not any(map(str.isdecimal, text_of(content))):  # A dash, as in `$ -`.
            if costs.get(after) is line:
                del line[after]
                continue
            value = unreadable(content, table.matrix)
        elif unit and not isinstance(value, Unreadable):
            value = in_titles_time(value, content, table.matrix, unit)
            value = unreadable(content, table.matrix) if value is None else value
        if not isinstance(value, Unreadable):
            line[after] = value
        elif value not in faults and (told := told + 1) <= _MOST_ERRORS:
            faults.add(value)
            findings.error(str(value), layout.cell(row, columns[after]))
    if told > _MOST_ERRORS:
        what = "costs" if table is schema.SETUPS else "hours"
        findings.error(
            f"{layout.sheet} has {told - _MOST_ERRORS:,} more cells that are not {what}."
        )
    if (convert := units.converter(table.matrix, unit, layout.cell(top, side))).factor != 1:
        costs = {b: {a: convert(cost) for a, cost in line.items()} for b, line in costs.items()}
    return Setups(
        {before: line for before, line in costs.items() if before is not None},
        costs.get(None),
        source=MatrixSource(layout.sheet, rows, columns),
    )


def _is_remarks(layout: Layout, column: int, reader: Reader) -> bool:
    """A column that names no product is the user's own if it is a total, or holds no number."""
    title = content_at(layout.header[1], column)
    if text_of(title) in reader.names["Products"]:
        return False
    costs = (amount_in(content_at(cells, column)) for _, cells in layout.rows)
    return total_of(title) is not None or all(cost is None for cost in costs)


def _labels(
    labels: Iterable[tuple[int, Content, str]],
    line: str,
    layout: Layout,
    known: Known,
    reader: Reader,
) -> Iterator[tuple[str | None, int]]:
    """Each row's or column's product or family, with its number. The row Start is `None`."""
    findings, title = reader.findings, layout.table.title
    seen: dict[str | None, str] = {}
    for number, content, cell in labels:
        try:
            if is_blank(content):
                raise Unreadable(f"this {line} has no product. Name it, or clear the {line}.")
            name = reader.value(content, layout.table.columns[0], cell)
            if line == "row" and schema.is_start(name):
                if name in known:
                    raise Unreadable(
                        f'this row could be the first run or the {known.noun} "{name}". '
                        f"Give the {known.noun} another name."
                    )
                name = None
        except Unreadable as fault:
            findings.error(str(fault), cell)
            findings.partial.add(title)
            continue
        if name is not None and name not in known:
            if known.names:
                findings.broken_rules([known.unknown(name, cell, title)])
            findings.partial.add(title)
        elif (first := seen.setdefault(name, cell)) != cell:
            text = f'"{name or schema.START}" has two {line}s, this one and {first}. Keep only one.'
            findings.error(text, cell)
            findings.partial.add(title)
        else:
            yield name, number
