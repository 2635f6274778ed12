"""A template as plain data, before the schema gives it notes, formats and validation."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from furnxl.workbook import schema
from furnxl.workbook.fields import Field, Table
from furnxl.workbook.report import Sheet

Value = str | float | dt.datetime | None
Rows = list[list[Value]]
"""A header row, then the rows under it."""

SUPPLY = (schema.FORECAST, schema.MATERIALS, schema.RECEIPTS)
"""The examples plan their orders alone, with all material to hand."""


@dataclass(frozen=True, kw_only=True)
class Template:
    title: str
    about: str
    settings: Mapping[str, Value] = field(default_factory=dict)
    tables: Mapping[str, Rows] = field(default_factory=dict)
    """By sheet name. A sheet or column of the schema that is not here is drawn empty."""
    columns: Mapping[str, Sequence[Field]] = field(default_factory=dict)
    """For a sheet that has other columns than the schema's, such as a pasted export."""
    extras: Sequence[Sheet] = ()
    """Sheets that are not input."""
    left_out: Sequence[Table] = SUPPLY
    """Optional sheets that are not drawn at all."""

    @property
    def inputs(self) -> list[Table]:
        return [table for table in schema.TABLES if table not in self.left_out]
