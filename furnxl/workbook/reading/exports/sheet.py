"""A list on its way from the cells to the records, with an account of what each step does."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from furnxl.model.errors import column_letters
from furnxl.words import spans
from furnxl.workbook.fields import Field
from furnxl.workbook.grid import Content
from furnxl.workbook.reading.findings import Findings
from furnxl.workbook.reading.options import Options
from furnxl.workbook.reading.tables.place import Layout, content_at, contents_of
from furnxl.workbook.reading.tables.totals import with_percent_signs
from furnxl.workbook.reading.values.column import Unreadable, is_blank, read_column, text_of
from furnxl.workbook.reading.values.units import is_percent
from furnxl.workbook.schema.abbreviations import fits
from furnxl.workbook.schema.exports import AIDS


class Export:
    def __init__(self, layout: Layout, options: Options, findings: Findings) -> None:
        self._layout, self.options, self.findings = layout, options, findings
        self.table, self.columns, self.across = layout.table, dict(layout.columns), layout.across
        self.spares, self.rows = layout.spares, list(layout.rows)
        self._aids, self.width = dict(layout.aids), len(layout.header[1])

    @property
    def layout(self) -> Layout:
        return replace(self._layout, columns=self.columns, rows=self.rows, aids=self._aids)

    def title(self, column: int) -> str:
        return self._layout.title(column)

    def cell(self, row: int | None, column: int) -> str:
        """`None` is the header's row."""
        return self._layout.cell(row or self._layout.header[0], column)

    def contents(self, column: int) -> list[Content]:
        return contents_of(self.rows, column)

    def candidates(self, aid: str) -> list[int]:
        """The columns whose titles say that they are this aid, and that have something in them."""
        form, taken = (
            AIDS.get(self.table.title, {}).get(aid),
            {*self.columns.values(), *self.across},
        )
        return [
            column
            for column in range(1, self.width + 1)
            if form
            and column not in taken
            and column not in self._aids
            and fits(form, self.title(column))
            and not all(map(is_blank, self.contents(column)))
        ]

    def is_titled_as(self, column: int, aid: str) -> bool:
        return fits(AIDS[self.table.title][aid], self.title(column))

    def use(self, column: int, aid: str) -> None:
        self._aids[column] = aid

    def values(self, column: int, field: Field, *, tell: bool = True) -> list[Any]:
        """A cell that cannot be read is an `Unreadable`, and with `tell` an error as well."""
        field = replace(field, title=self.title(column) or field.title)
        contents = self.contents(column)
        if field.kind == "percent" and is_percent(self._layout.units.get(field.name, "")):
            contents = with_percent_signs(contents)
        reading = read_column(contents, field, self.options.habits)
        if not tell:
            return reading.values
        faults = {
            v: n for n, v in reversed(list(enumerate(reading.values))) if type(v) is Unreadable
        }
        for fault, place in faults.items():
            self.findings.unreadable(str(fault), self.cell(self.rows[place][0], column))
        for place, doubt in reading.doubts.items():
            self.findings.warn(doubt, self.cell(self.rows[place][0], column))
        return reading.values

    def leave_out(self, reasons: Mapping[int, str]) -> None:
        """By row."""
        for row, why in reasons.items():
            self.findings.left_out(self._layout.sheet, row, why)
        if reasons:
            self.rows = [row for row in self.rows if row[0] not in reasons]

    def put(self, place: int, column: int, content: Content, why: str = "") -> None:
        """Change a cell of `rows[place]`. With a reason, the account shows it."""
        row, cells = self.rows[place]
        if why:
            before, after = (
                text_of(one) or "blank" for one in (content_at(cells, column), content)
            )
            self.findings.changed(self._layout.sheet, row, why, f"{before} to {after}")
        padded = [*cells, *[None] * (column - len(cells))]
        padded[column - 1] = content
        self.rows[place] = row, padded

    def warn(self, rows: Sequence[int], column: int, text: str) -> None:
        """One warning for all the `rows`, if there are any. They take the place of `{rows}`."""
        if rows:
            said = text.replace("{rows}", spans(rows, "row"))
            self.findings.warn(said, self.cell(rows[0], column))

    def named(self, column: int) -> str:
        return f'"{self.title(column)}" in column {column_letters(column)}'
