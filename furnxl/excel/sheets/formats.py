"""Give numbers the meaning that their formats have: a time, some hours, or a code like 0042."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress

import xlwings as xw
from openpyxl.styles.numbers import is_date_format

from furnxl.excel.sheets.block import Block
from furnxl.excel.sheets.values import Values
from furnxl.xlsx.parts.formats import meaning
from furnxl.xlsx.parts.worksheet import Place

_CALLS = 64
"""For each column: enough for any 32 numbers, or for a few changes of format in a long one."""


def interpret(
    sheet: xw.Sheet, values: Values, date1904: bool, is_plain: Callable[[int, int], bool]
) -> None:
    """Excel is not asked about a row and column that `is_plain`."""
    numbers = values.serials | {
        (row, column): content
        for row, cells in values.rows.items()
        for column, content in enumerate(cells, 1)
        if isinstance(content, float) and not is_plain(row, column)
    }
    for code, places in _alike(sheet, sorted(numbers, key=lambda place: place[::-1])):
        if convert := meaning(code, date1904):
            # A format may come in the user's language, and "Standard" looks like a date's.
            is_sure = ":" in code or not is_date_format(code)
            for row, column in places if is_sure else values.serials.keys() & places:
                values.rows[row][column - 1] = convert(numbers[row, column])


def _alike(sheet: xw.Sheet, places: list[Place]) -> Iterator[tuple[str, list[Place]]]:
    """Groups of `places`, which come by column, with one format. Excel names none for a mix."""
    waiting = deque([places] if places else [])
    with suppress(Exception):
        for _ in range(_CALLS * len({column for _, column in places})):
            if not waiting:
                return
            block = Block.around(group := waiting.popleft())
            code = sheet.range(block.address).number_format
            if isinstance(code, str) and code:
                yield code, group
            elif block.width > 1:
                left = block.halves(side_by_side=True)[0].right
                waiting += [p for p in group if p[1] <= left], [p for p in group if p[1] > left]
            elif half := len(group) // 2:
                waiting += group[:half], group[half:]
