"""The rows of a table as values, with its names spelt as their own sheets spell them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from dataclasses import field as attribute
from typing import Any

from furnxl.model.errors import Source
from furnxl.words import listed
from furnxl.workbook import schema
from furnxl.workbook.fields import Field
from furnxl.workbook.grid import Content, Padded
from furnxl.workbook.reading.findings import Findings
from furnxl.workbook.reading.options import Options
from furnxl.workbook.reading.tables.place import Layout, content_at, contents_of
from furnxl.workbook.reading.tables.totals import amount_in, is_bare, with_percent_signs
from furnxl.workbook.reading.values.cells import Reading, Unreadable, is_blank, text_of
from furnxl.workbook.reading.values.column import read_column, stand_in, unreadable
from furnxl.workbook.reading.values.dates import read_dates
from furnxl.workbook.reading.values.names import Names
from furnxl.workbook.reading.values.number_forms import is_dash, period_unit
from furnxl.workbook.reading.values.units import in_titles_time, is_percent

Values = dict[str, Any]
"""A row's filled cells by field, and its `source`: the arguments of its record."""

PERIOD_UNIT = "period_unit"
"""The unit that a row's Period names, as `Wk 3` does. `check_periods` takes it out again."""

_NOWHERE = 16_385
"""One past a sheet's last column: the stand-ins for a missing column hide no real cell there."""


@dataclass(frozen=True)
class Reader:
    """What the sheets of one workbook share. A sheet that lists names is read before their uses."""

    findings: Findings
    options: Options
    names: defaultdict[str, Names] = attribute(default_factory=lambda: defaultdict(Names))

    families: Names = attribute(default_factory=Names)
    """Those of more than one product."""
    items: Names = attribute(default_factory=Names)
    """Whatever a bill may name: the products, the materials, and its own parts."""
    _doubted: set[str] = attribute(default_factory=set)

    def value(
        self,
        content: Content,
        field: Field,
        cell: str | None = None,
        nearby: Iterable[Content] = (),
    ) -> Any:
        """The value of a cell that is in no column of its like, and is not blank."""
        reading = self._read([content], field, nearby)
        for doubt in reading.doubts.values():
            self.findings.warn(doubt, cell)
        (value,) = reading.values
        if value is None or isinstance(value, Unreadable):
            raise value or unreadable(content, field)
        return value

    def _read(
        self, contents: Sequence[Content], field: Field, nearby: Iterable[Content]
    ) -> Reading:
        reading = read_column(contents, field, self.options.habits, nearby)
        if field.or_part:
            self._match(reading, contents, self.items, "Products, Materials or Parts")
            reading.values[:] = [self.items.add(v) if type(v) is str else v for v in reading.values]
        elif field.names_from:
            self._match(reading, contents, self.names[field.names_from], field.names_from)
        return reading

    def _match(
        self, reading: Reading, contents: Sequence[Content], names: Names, sheet: str
    ) -> None:
        """Spell each name as `sheet` does."""
        matches: dict[object, str | Unreadable] = {}
        for place, (name, content) in enumerate(zip(reading.values, contents, strict=True)):
            if not isinstance(name, str):
                continue
            key = content if type(content) is Padded else name
            if key not in matches:
                try:
                    matches[key], doubtful = names.match(name, _number_in(content))
                except Unreadable as fault:
                    matches[key], doubtful = fault, False
                if doubtful and name not in self._doubted:
                    self._doubted.add(name)
                    reading.doubts[place] = (
                        f'"{name}" is read as "{matches[key]}", the only name like it in {sheet}. '
                        "If it is another, add it there."
                    )
            reading.values[place] = matches[key]

    def _column(self, layout: Layout, field: Field) -> list[Any]:
        column, table = layout.columns[field.name], layout.table
        contents = contents_of(layout.rows, column)
        if field.name in table.one_of:
            contents = [None if type(c) is str and is_dash(c) else c for c in contents]
        reading = self._read(contents, field, _nearby(layout, field))
        if field.name in ("cost", "hours") and field.required:
            _refuse_dashes(reading, contents, layout, field, self.families)
        if field.kind == "percent" and is_percent(layout.units.get(field.name, "")):
            reading = self._read(with_percent_signs(contents), field, _nearby(layout, field))
            _doubt_small_percents(reading, contents, field)
        if field.kind == "number" and (unit := layout.units.get(field.name)):
            _allow_own_units(reading, contents, field, unit)
        for place, doubt in reading.doubts.items():
            self.findings.warn(doubt, layout.cell(layout.rows[place][0], column))
        return reading.values

    def _dated(self, layout: Layout) -> Layout:
        """A column Period that holds only dates, such as 2027-W03, is read as Due date."""
        columns = dict(layout.columns)
        if (
            "due_date" not in layout.table.one_of
            or "due_date" in columns
            or "period" not in columns
        ):
            return layout
        filled = {c for c in contents_of(layout.rows, columns["period"]) if not is_blank(c)}
        if not filled or not all(read_dates([c], self.options.habits).values[0] for c in filled):
            return layout
        columns["due_date"] = columns.pop("period")
        return replace(layout, columns=columns)

    def rows(self, layout: Layout) -> Iterator[Values]:
        layout = self._dated(layout)
        table = layout.table
        present = [(f, layout.columns[f.name]) for f in table.columns if f.name in layout.columns]
        absent = [f for f in table.columns if f.required and f.name not in layout.columns]
        choices = [name for name in table.one_of if name in layout.columns]
        if table.one_of and not choices:
            absent.append(table.column(table.one_of[0]))
        columns = layout.columns | {field.name: _NOWHERE for field in absent}
        if choices:
            columns = dict.fromkeys(table.one_of, columns[choices[0]]) | columns
        read = [(field, self._column(layout, field)) for field, _ in present]
        told: set[Unreadable] = set()
        titled = "week" if _counts_weeks(layout) else None
        for place, (row, cells) in enumerate(layout.rows):
            source = Source(layout.sheet, row, columns)
            values: Values = {"source": source}
            for field, column in read:
                if (value := column[place]) is None:
                    if not field.required:
                        continue
                    value = Unreadable(f"{field.title} is blank. Fill it in, or clear the row.")
                if type(value) is Unreadable:
                    if value not in told:
                        told.add(value)
                        self.findings.error(str(value), source.cell(field.name))
                    self.findings.stand_ins.add(source.cell(field.name))
                    value = stand_in(field)
                    if field.kind == "name":
                        self.findings.partial.add(table.title)
                values[field.name] = value
            if "period" in values:
                values[PERIOD_UNIT] = period_unit(content_at(cells, columns["period"])) or titled
            for field in absent:
                self.findings.stand_ins.add(source.cell(field.name))
                values[field.name] = stand_in(field)
            if choices and values.keys().isdisjoint(choices):
                if values.get("quantity") == 0:
                    continue
                either = listed((table.column(name).title for name in choices), last="or")
                text = f"this row has no {either}. Fill it in, or clear the row."
                self.findings.unreadable(text, source.cell(choices[0]))
                values[choices[0]] = stand_in(table.column(choices[0]))
            if "name" in values:
                number = _number_in(content_at(cells, columns["name"]))
                if table.title in schema.PARTS.column("part").listed_on:
                    values["name"] = self.items.add(values["name"], number)
                values["name"] = self.names[table.title].add(values["name"], number)
            yield values


def _counts_weeks(layout: Layout) -> bool:
    column = layout.columns.get("period")
    title = layout.title(column) if column else ""
    return re.search("week|wk", title, re.IGNORECASE) is not None


def _number_in(content: Content) -> str | None:
    return text_of(content.number) if isinstance(content, Padded) else None


def _nearby(layout: Layout, field: Field) -> Iterator[Content]:
    """Any cell may show how dates are written, but a code such as 1.5 says nothing of numbers."""
    numeric = (f.name for f in layout.table.columns if f.is_numeric)
    columns = [layout.columns[name] for name in numeric if name in layout.columns]
    for _, cells in layout.rows:
        yield from cells if field.kind == "date" else (content_at(cells, c) for c in columns)


def _refuse_dashes(
    reading: Reading, contents: list[Content], layout: Layout, field: Field, families: Names
) -> None:
    """Between two products, a dash may as well mean that the changeover is never made."""
    ends = [layout.columns[name] for name in ("before", "after") if name in layout.columns]
    for place, (content, (_, cells)) in enumerate(zip(contents, layout.rows, strict=True)):
        if is_dash(content):
            labels = {text_of(content_at(cells, column)).casefold() for column in ends}
            if len(labels) > 1 or any(label in families for label in labels):
                reading.values[place] = unreadable(content, field)


def _doubt_small_percents(reading: Reading, contents: list[Content], field: Field) -> None:
    bare = {place: amount_in(one) or 0 for place, one in enumerate(contents) if is_bare(one)}
    if bare and max(bare.values()) < 1:
        place, number = next(iter(bare.items()))
        reading.doubts[place] = (
            f"{field.title} is read as {number:g}%, going by its title. If {number:.0%} is meant, "
            "format the column as a percentage."
        )


def _allow_own_units(reading: Reading, contents: list[Content], field: Field, unit: str) -> None:
    """Under a header in minutes, `30 min` must not be turned into hours twice."""
    for place, (value, content) in enumerate(zip(reading.values, contents, strict=True)):
        if isinstance(value, int | float) and not isinstance(content, int | float):
            value = in_titles_time(value, content, field, unit)
            reading.values[place] = unreadable(content, field) if value is None else value
