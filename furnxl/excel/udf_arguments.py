"""What Excel passes to a formula, as the Argument that furnxl evaluates."""

from collections import defaultdict
from typing import Any

import xlwings as xw

from furnxl.excel import native
from furnxl.excel.read import _blocks, _content, _formats, _read
from furnxl.formulas import Argument, Cells
from furnxl.sheets.grid import Content
from furnxl.xlsx.formats import meaning


class Untouched:
    """A converter that hands over a range itself, or a constant.

    xlwings' usual one would read all million rows of `A:C`, and forget where they came from.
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
    if isinstance(given, list | tuple):
        return Cells([[_constant(value) for value in row] for row in native.as_rows(given)])
    return _constant(given)


def _constant(value: Any) -> Content:
    """Errors come as negative whole codes. Any other whole number is one that VBA passed."""
    if type(value) is int and value >= 0:
        return float(value)
    return _content(value, None)[0]


def _cells(area: xw.Range) -> Cells:
    """The range as far as its sheet is in use, read just as an input sheet would be."""
    sheet, top, left = area.sheet, area.row, area.column
    used, date1904 = sheet.used_range, native.is_1904(sheet.book)
    bottom = max(top, min(top + area.shape[0], used.row + used.shape[0]) - 1)
    right = max(left, min(left + area.shape[1], used.column + used.shape[1]) - 1)
    rows: list[list[Content]] = []
    numbers: dict[int, dict[int, float]] = defaultdict(dict)  # By column, then row.
    blank: list[Content] = [None] * (right - left + 1)
    for first, last in _blocks(sheet, top, bottom, right):
        rows += [blank] * (first - top - len(rows))
        for row, cells in enumerate(_read(sheet.range((first, left), (last, right))), first):
            rows.append([content for content, _ in cells])
            for column, (_, number) in enumerate(cells, left):
                if number is not None:
                    numbers[column][row] = number
    for column, found in numbers.items():
        for code, stretch in _formats(sheet, column, list(found)):
            if convert := meaning(code, date1904):
                for row in stretch:
                    rows[row - top][column - left] = convert(found[row])
    return Cells(rows or [blank], sheet.name, top, left)
