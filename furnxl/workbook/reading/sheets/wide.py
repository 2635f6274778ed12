"""A wide Demand or Forecast, with a column for each period, as the rows of a long one."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from furnxl.model.errors import Source
from furnxl.model.settings import Settings
from furnxl.workbook.reading.sheets.period_columns import place_columns
from furnxl.workbook.reading.sheets.rows import Reader, Values
from furnxl.workbook.reading.tables.period_labels import label_of
from furnxl.workbook.reading.tables.place import Layout, content_at
from furnxl.workbook.reading.tables.totals import amount_in, total_of
from furnxl.workbook.reading.values.column import (
    Unreadable,
    is_blank,
    read_column,
    stand_in,
    text_of,
)
from furnxl.workbook.reading.values.units import Units


def read_wide(layout: Layout, settings: Settings, reader: Reader, units: Units) -> Iterator[Values]:
    """One order for each cell that holds more than nothing, knowing that cell."""
    table, findings, (top, titles) = layout.table, reader.findings, layout.header
    assert table.wide is not None
    amount = table.column(table.wide)
    _report_strays(layout, reader)
    when = place_columns(layout, settings, units.length, reader)
    fields = [field for field in table.columns if field.name in layout.columns]
    heads = list(reader.rows(replace(layout, table=replace(table, columns=fields, one_of=()))))
    filled = [
        (head, column, content)
        for head, (_, cells) in zip(heads, layout.rows, strict=True)
        for column in when
        if not is_blank(content := content_at(cells, column)) and content != 0
    ]
    reading = read_column([content for _, _, content in filled], amount, reader.options.habits)
    places, converters = {}, {}
    for column in layout.across:
        places[column] = layout.columns | dict.fromkeys((amount.name, *table.one_of), column)
        label = label_of(titles[column - 1])
        unit = label.unit if label and not label_of(label.unit) else ""
        converters[column] = units.converter(amount, unit, layout.cell(top, column))
    told: set[Unreadable] = set()
    for place, (head, column, _) in enumerate(filled):
        source = Source(layout.sheet, head["source"].row, places[column])
        value: Any = reading.values[place]
        if place in reading.doubts:
            findings.warn(reading.doubts[place], source.cell(amount.name))
        if isinstance(value, Unreadable):
            if value not in told:
                findings.error(str(value), source.cell(amount.name))
            told.add(value)
            findings.stand_ins.add(source.cell(amount.name))
            value = stand_in(amount)
        if value:
            yield head | when[column] | {amount.name: converters[column](value), "source": source}


def _report_strays(layout: Layout, reader: Reader) -> None:
    """Numbers among the periods, or right after them, may be demand that would go unplanned."""
    top, titles = layout.header
    first, last = layout.across[0], layout.across[-1]
    for column in sorted({*range(first, last + 2)} - {*layout.across, *layout.columns.values()}):
        title = layout.title(column)
        amounts = [amount_in(content_at(cells, column)) or 0 for _, cells in layout.rows]
        if total_of(title) is not None or not any(amounts):
            continue
        sums = (
            sum(amount_in(content_at(cells, c)) or 0 for c in layout.across)
            for _, cells in layout.rows
        )
        if any(abs(one - other) > 1e-6 for one, other in zip(amounts, sums, strict=True)):
            what = f'"{title}" is not a period' if title else "this column has no period"
            reader.findings.warn(
                f"{what}, so its numbers are not read. If they are orders, give it a title like "
                f'"{text_of(titles[first - 1])}".',
                layout.cell(top, column),
            )
