"""One row of Scenarios, read a cell at a time."""

from dataclasses import replace
from typing import Any

from furnxl.model.errors import Source
from furnxl.workbook import schema
from furnxl.workbook.fields import Field
from furnxl.workbook.grid import Content
from furnxl.workbook.reading.sheets.rows import Reader
from furnxl.workbook.reading.values.column import Unreadable, is_blank
from furnxl.workbook.reading.values.number_forms import is_dash


class Row:
    def __init__(self, source: Source, contents: dict[str, Content], reader: Reader) -> None:
        self.source, self._reader = source, reader
        self.cells = {name: c for name, c in contents.items() if not (is_blank(c) or is_dash(c))}
        self.at = "scenario"
        """The column being read, which an error is about."""

    def text(self, column: str) -> str:
        self.at = column
        field = replace(schema.SCENARIOS.column(column), kind="text")
        return self.value(column, field) if column in self.cells else ""

    def value(self, column: str, field: Field) -> Any:
        self.at = column
        return self._reader.value(self.cells[column], field, self.source.cell(column))

    def needed(self, column: str, fix: str) -> str:
        if text := self.text(column):
            return text
        raise Unreadable(f"{column.capitalize()} is blank. {fix}")
