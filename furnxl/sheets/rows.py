"""The rows of a table as values, with its names spelt as their own sheets spell them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from dataclasses import field as attribute
from typing import Any

from furnxl.model.errors import Source
from furnxl.model.words import listed
from furnxl.sheets.fields import Field
from furnxl.sheets.findings import Findings
from furnxl.sheets.grid import Content
from furnxl.sheets.layout import Layout, content_at
from furnxl.sheets.names import Names
from furnxl.sheets.values import Unreadable, is_blank, read_value, stand_in

Values = dict[str, Any]
"""A row's filled cells by field, and its `source`: the arguments of its record."""

_NOWHERE = 16_385
"""One past a sheet's last column: the stand-ins for a missing column hide no real cell there."""


@dataclass(frozen=True)
class Reader:
    """What the sheets of one workbook share. Products and Stages must be read first."""

    findings: Findings
    date1904: bool
    names: defaultdict[str, Names] = attribute(default_factory=lambda: defaultdict(Names))

    def value(self, content: Content, field: Field) -> Any:
        value = read_value(content, field, self.date1904)
        return self.names[field.names_from].match(value) if field.names_from else value

    def rows(self, layout: Layout) -> Iterator[Values]:
        table = layout.table
        present = [(f, layout.columns[f.name]) for f in table.columns if f.name in layout.columns]
        absent = [f for f in table.columns if f.required and f.name not in layout.columns]
        choices = [name for name in table.one_of if name in layout.columns]
        if table.one_of and not choices:
            absent.append(table.column(table.one_of[0]))
        columns = layout.columns | {field.name: _NOWHERE for field in absent}
        if choices:
            columns = dict.fromkeys(table.one_of, columns[choices[0]]) | columns
        for row, cells in layout.rows:
            source = Source(layout.sheet, row, columns)
            values: Values = {"source": source}
            for field, column in present:
                content = content_at(cells, column)
                try:
                    if not is_blank(content):
                        values[field.name] = self.value(content, field)
                    elif field.required:
                        raise Unreadable(f"{field.title} is blank. Fill it in, or clear the row.")
                except Unreadable as fault:
                    self.findings.unreadable(str(fault), source.cell(field.name))
                    values[field.name] = stand_in(field)
                    if field.kind == "name":
                        self.findings.partial.add(table.title)
            for field in absent:
                self.findings.stand_ins.add(source.cell(field.name))
                values[field.name] = stand_in(field)
            if choices and values.keys().isdisjoint(choices):
                either = listed((table.column(name).title for name in choices), last="or")
                text = f"this row has no {either}. Fill it in, or clear the row."
                self.findings.unreadable(text, source.cell(choices[0]))
                values[choices[0]] = stand_in(table.column(choices[0]))
            if "name" in values:
                values["name"] = self.names[table.title].add(values["name"])
            yield values
