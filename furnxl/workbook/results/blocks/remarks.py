"""Sentences under a heading, each across the rest of its sheet."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from furnxl.workbook import look
from furnxl.workbook.report import Area, Cell, Style
from furnxl.workbook.results.page import Page, text_width

CALM = Style(size=10, fill=look.PALE, align="left", wrap=True)
ALERT = replace(CALM, colour=look.CAUTION, fill=look.CAUTION_FILL)


class Remarks(NamedTuple):
    title: str
    lines: Sequence[str]
    style: Style = CALM


def write(page: Page, blocks: Iterable[Remarks], top: int, left: int) -> list[Area]:
    """Returns what to merge."""
    right, row, merged = len(page.widths) - 1, top, []
    room = 1.1 * sum(page.widths[left : right + 1])  # Its letters are smaller than the usual.
    for title, lines, style in blocks:
        if lines and title:
            page.say(row, title, look.HEADING, left)
            row += 1
        for line in lines:
            page.place(row, left, [Cell(None, style)] * (right + 1 - left))
            page.say(row, line, style, left)
            page.heights[row] = min(400, 2 + 13.5 * math.ceil(text_width(line) / room))
            merged += [Area(row, left, row, right)] * (right > left)
            row += 1
    return merged
