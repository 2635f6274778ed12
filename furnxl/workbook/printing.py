"""How a sheet goes on paper, for both doors. Lengths are in pixels, and heights in points."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from furnxl.workbook.report import Area, Sheet

COLUMN_WIDTH, ROW_HEIGHT = 8.43, 15
_LONG, _SHORT = 960, 690
"""Between the margins, on both Letter and A4."""
_SMALLEST, _SMALLEST_UPRIGHT, _SMALLEST_ACROSS = 0.65, 0.75, 0.5
"""The scales down to which a sheet is kept on one page, upright, and one page wide."""
_MOST_BREAKS = 60
_SAFE = 0.94
"""The share of a page to fill where nothing will shrink it to fit, since printers differ."""


@dataclass(frozen=True)
class PageSetup:
    upright: bool
    area: Area | None
    """`None`: the whole sheet."""
    scale: int | None = None
    """In per cent. `None`: whatever fits the pages `across` and `down`."""
    across: int = 1
    down: int = 0
    """0: as many as it takes."""
    breaks: Sequence[int] = ()
    """Rows that start a page."""


def page_setup(sheet: Sheet) -> PageSetup:
    """One page across, or as many as it takes to stay legible. A long, narrow sheet is upright."""
    bottom = max([len(sheet.rows) - 1, *(chart.place.bottom for chart in sheet.charts)])
    printed = Area(0, 0, bottom, (sheet.printed_columns or len(sheet.widths)) - 1)
    area = printed if sheet.printed_columns else None
    width, height = size(sheet, printed)
    if sheet.pages:  # Excel ignores page breaks on a sheet that it fits to pages.
        upright = sheet.pages.upright
        return PageSetup(upright, area, _scale(width, upright), breaks=sheet.pages.tops)
    upright = width * (_SMALLEST if sheet.sections else _SMALLEST_UPRIGHT) <= _SHORT < height
    is_short = height * _SMALLEST <= (_LONG if upright else _SHORT)
    across, down = max(1, math.ceil(width * _SMALLEST_ACROSS / _LONG)), sheet.one_page and is_short
    if sheet.sections and across == 1 and not down:
        breaks = _breaks(sheet, bottom, page_height(sheet.widths, upright))
        if len(breaks) <= _MOST_BREAKS:
            return PageSetup(upright, printed, _scale(width, upright), breaks=breaks)
    return PageSetup(upright, area, across=across, down=int(down))


def page_height(widths: Sequence[float], upright: bool) -> float:
    """The rows that a page holds, on a sheet with such columns that has `pages`."""
    scale = _scale(sum(map(pixels, widths)), upright) / 100
    return 0.75 * _SAFE * (_LONG if upright else _SHORT) / scale


def size(sheet: Sheet, area: Area) -> tuple[int, int]:
    widths = dict(enumerate(sheet.widths))
    across = (widths.get(column, COLUMN_WIDTH) for column in range(area.left, area.right + 1))
    down = (sheet.heights.get(row, ROW_HEIGHT) for row in range(area.top, area.bottom + 1))
    return sum(map(pixels, across)), sum(int(height * 4 / 3) for height in down)


def pixels(width: float) -> int:
    """Of a column. One that is narrower than a character has no padding."""
    return int(12 * width + 0.5) if width < 1 else int(7 * width + 0.5) + 5


def characters(length: int) -> float:
    """The width of a column of so many pixels."""
    return length / 12 if length < 12 else (length - 5) / 7


def _breaks(sheet: Sheet, bottom: int, room: float) -> list[int]:
    heights = [sheet.heights.get(row, ROW_HEIGHT) for row in range(bottom + 1)]
    titles = sheet.frozen[0]
    room -= sum(heights[:titles])
    breaks, used = [], 0.0
    for top, end in pairwise([titles, *sheet.sections, bottom + 1]):
        for row in range(top, end):
            needed = sum(heights[top:end]) if row == top else heights[row]
            is_gap = row == end - 1 and not any(sheet.rows[row : row + 1])
            if used and used + needed > room and not is_gap:
                breaks.append(row)
                used = 0
            used += heights[row]
    return breaks


def _scale(width: int, upright: bool) -> int:
    return max(10, min(100, int(100 * _SAFE * (_SHORT if upright else _LONG) / width)))
