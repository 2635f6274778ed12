"""What Excel passes to a formula, as the Argument that furnxl evaluates."""

import datetime as dt
from decimal import Decimal
from typing import Any

import xlwings as xw
from xlwings.conversion import Accessor

from furnxl.formulas import Argument, Cells
from furnxl.sheets.grid import Content, ErrorCell


class Untouched(Accessor):
    """Hands over a range itself, or a constant. xlwings' own converters each lose one of the two.

    They would also read all million rows of `A:C`, and forget where the cells came from.
    """

    @classmethod
    def reader(cls, options: Any) -> Any:
        def keep_range(context: Any) -> None:
            if context.range is not None:
                context.value = context.range

        return keep_range


def read_argument(given: Any) -> Argument:
    if isinstance(given, xw.Range):
        return _cells(given)
    return Cells(_rows(given)) if isinstance(given, list | tuple) else _content(given)


def _cells(area: xw.Range) -> Cells:
    """The range, as far as its sheet is in use."""
    sheet, top, left = area.sheet, area.row, area.column
    used = sheet.used_range
    bottom = max(top, min(top + area.shape[0], used.row + used.shape[0]) - 1)
    right = max(left, min(left + area.shape[1], used.column + used.shape[1]) - 1)
    return Cells(_rows(sheet.range((top, left), (bottom, right)).raw_value), sheet.name, top, left)


def _rows(values: Any) -> list[list[Content]]:
    """One cell comes bare, and one row of constants comes flat."""
    if not isinstance(values, list | tuple):
        values = [values]
    if not (values and isinstance(values[0], list | tuple)):
        values = [values]
    return [[_content(value) for value in row] for row in values]


def _content(value: Any) -> Content:
    if type(value) is int and value < -2_146_000_000:
        return ErrorCell("#N/A")
    if isinstance(value, Decimal):
        return float(value)
    if isinstance(value, dt.datetime):
        return dt.datetime.combine(value.date(), value.time())
    return None if value == "" else value  # type: ignore[no-any-return]
