"""Gantt: a band for each week, with the lines down the side and the days across."""

import datetime as dt
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, groupby
from typing import NamedTuple, TypeVar

from furnxl.model.time.working_time import Span
from furnxl.words import counted
from furnxl.workbook import look, printing
from furnxl.workbook.report import Area, Cell, Pages, Sheet, Style
from furnxl.workbook.results import styles
from furnxl.workbook.results.floor import bars
from furnxl.workbook.results.floor.schedule import LineWeek, Schedule, TimedRun, day_name, week_name
from furnxl.workbook.results.floor.slots import hour_marks, slots
from furnxl.workbook.results.page import Page, text_width

NAME = "Gantt"

_NAMES = 76
"""The width of column A, in pixels."""
_WEEK, _DAYS, _HOURS, _STRIP, _SPACE, _KEY = 24, 17, 13, 11, 5, 15
_LOWEST_BAR, _HIGHEST_BAR = 58, 96
"""Heights of rows, in points."""

_BOX = Style(size=9, align="center", wrap=True, rule_beside=look.WHITE)
_OFF = replace(_BOX, fill="#DDE1E4", colour=look.MUTED, italic=True, rule_beside=None)
_FREE = replace(_BOX, rule_below=look.RULE, rule_above=look.RULE, rule_beside=None)
_SETUP = replace(_BOX, fill=look.INK, colour=look.WHITE, rule_beside=None)
_LATE = replace(_BOX, fill="#D0281C", colour=look.WHITE, bold=True, size=8, wrap=False)
_DAY = replace(_BOX, fill=look.INK, colour=look.WHITE, bold=True, size=10, wrap=False)
_HOUR = Style(size=8, align="left", colour=look.MUTED, rule_beside=look.RULE)
_LINE = Style(bold=True, size=10, colour=look.INK, fill=look.PALE, align="center", wrap=True)

_Value = TypeVar("_Value", bound=Hashable)


class _Stretch(NamedTuple):
    """Slots that stand together, both ends included."""

    first: int
    last: int
    pixels: int


def sheet(schedule: Schedule, stamp: str) -> Sheet:
    return _Gantt(schedule).sheet(stamp)


class _Gantt:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._slots = schedule, slots(schedule.weeks)
        self._page = Page(NAME, "")
        self._page.widths = [*map(printing.characters, [_NAMES, *(s.pixels for s in self._slots)])]
        self._edges = list(accumulate((slot.pixels for slot in self._slots), initial=0))
        self._hours = hour_marks(self._slots, least=20)
        products = schedule.problem.products
        self._group = {each.name: each.family or each.name for each in products}
        self._colours = styles.family_colours(schedule.problem)
        self._merged: list[Area] = []
        self._drawn: set[TimedRun] = set()

    def sheet(self, stamp: str) -> Sheet:
        page, weeks = self._page, self._schedule.weeks
        row = frozen = self._key(top=2)
        room = printing.page_height(page.widths, upright=False)
        room -= sum(page.heights.get(n, printing.ROW_HEIGHT) for n in range(frozen))
        lines, bands, bar = _page_layout(room, len(weeks[0]))
        tops = []
        for parts in (week[n : n + lines] for week in weeks for n in range(0, len(week), lines)):
            tops.append(row)
            row = self._band(row, parts, bar)
        page.say(1, f"{stamp} {self._note()}", look.NOTE)
        return page.sheet(
            merged=self._merged,
            frozen=(frozen, 0),
            pages=Pages(tops[bands::bands], upright=False),
            printed_columns=len(page.widths),
        )

    def _note(self) -> str:
        schedule = self._schedule
        note = "A bar gives its product and good units, or else its run's number."
        shown = {run for week in schedule.weeks for part in week for run in part.runs}
        if unseen := len(shown - self._drawn):
            note += f" Too short to draw: {counted(unseen, 'run')}. See Run Sheet."
        return note

    def _key(self, top: int) -> int:
        """Returns the first row under it. Bars have names, so too many colours are left out."""
        entries = [("Setup", _SETUP), ("Late", _LATE), ("Time off", _OFF)]
        entries.append(("Free", replace(_FREE, rule_beside=look.RULE)))
        used = {self._group[run.lot.product] for run in self._schedule.runs}
        if len(used) <= len(styles.PRODUCT_COLOURS):
            entries += [(n, replace(_BOX, fill=c)) for n, c in self._colours.items() if n in used]
        row, first = top, 0
        for text, style in entries:
            width = min(max(48, 6 * text_width(text) + 10), 240)
            if self._edges[first] + width > self._edges[-1]:
                row, first = row + 1, 0
            last = next(n for n, end in enumerate(self._edges) if end >= self._edges[first] + width)
            self._box(row, _Stretch(first, last - 1, 0), text, replace(style, wrap=False))
            self._page.heights[row], first = _KEY, last
        return row + 1

    def _band(self, row: int, parts: Sequence[LineWeek], bar: float) -> int:
        """Returns the first row under it."""
        page, week = self._page, parts[0].week
        since = week.start - self._slots[0].span.start
        spans = [Span(slot.span.start + since, slot.span.end + since) for slot in self._slots]
        page.say(row, week_name(week), look.HEADING)
        page.heights |= {row: _WEEK, row + 1: _DAYS, row + 2: _HOURS}
        page.place(row + 1, 0, [Cell(None, _DAY)])
        for day, stretch in self._stretches([span.start.date() for span in spans]):
            self._box(row + 1, stretch, _day_label(day, stretch.pixels), _DAY)
        for hour, stretch in self._stretches(self._hours):
            if hour is not None:
                self._box(row + 2, stretch, f"{hour:02}" if stretch.pixels >= 18 else None, _HOUR)
        row += 3
        for part in parts:
            page.place(row, 0, [Cell(part.line.name or "The line", _LINE)])
            page.heights |= {row: bar, row + 1: _STRIP, row + 2: _SPACE}
            page.place(row + 2, 0, [Cell()])
            self._bars(row, part, bars.uses(part, spans), bar * 4 / 3)
            row += 3
        return row

    def _bars(self, row: int, part: LineWeek, uses: Sequence[bars.Use], height: float) -> None:
        """A run's units are given once, on its widest piece of the week in which it starts."""
        pieces = list(self._stretches(uses))
        widest = dict(sorted(pieces, key=lambda piece: piece[1].pixels))
        for use, stretch in pieces:
            if use.run and use.kind == "Run":
                once = stretch == widest[use] and use.run.times.running.start >= part.week.start
                self._run(row, stretch, use.run, height, with_units=once)
            elif use.kind in ("Setup", "Free"):
                self._box(row, stretch, None, _SETUP if use.run else _FREE)
            else:
                turned = not bars.fits(use.kind, 9, stretch.pixels, height)
                named = use.kind != "Time off" and stretch.pixels >= 16
                self._box(row, stretch, use.kind if named else None, replace(_OFF, turned=turned))

    def _run(
        self, row: int, stretch: _Stretch, run: TimedRun, height: float, with_units: bool
    ) -> None:
        self._drawn.add(run)
        style = styles.filled(_BOX, self._colours[self._group[run.lot.product]])
        if label := bars.label(run, stretch.pixels, height, with_units):
            style = replace(style, size=label.size, turned=label.turned)
        self._box(row, stretch, label.text if label else None, style)
        if run.is_late:
            self._box(row + 1, stretch, "Late" if stretch.pixels >= 26 else None, _LATE)

    def _box(self, row: int, stretch: _Stretch, text: str | None, style: Style) -> None:
        self._page.place(row, stretch.first + 1, [Cell(text, style)])
        if stretch.last > stretch.first:
            self._merged.append(Area(row, stretch.first + 1, row, stretch.last + 1))

    def _stretches(self, values: Sequence[_Value]) -> Iterator[tuple[_Value, _Stretch]]:
        first = 0
        for value, alike in groupby(values):
            end = first + len(list(alike))
            yield value, _Stretch(first, end - 1, self._edges[end] - self._edges[first])
            first = end


def _page_layout(room: float, lines: int) -> tuple[int, int, float]:
    """The lines in a band, the bands on a page, and the height at which bars fill that page."""
    head, least = _WEEK + _DAYS + _HOURS, _LOWEST_BAR + _STRIP + _SPACE
    parts = -(-lines // max(1, int((room - head) // least)))
    lines = -(-lines // parts)
    bands = max(1, int(room // (head + lines * least))) if parts == 1 else 1
    return lines, bands, min(_HIGHEST_BAR, int((room / bands - head) / lines) - _STRIP - _SPACE)


def _day_label(day: dt.date, pixels: int) -> str | None:
    names = day_name(day), f"{day:%a} {day.day}", f"{day:%a}"
    return next((name for name in names if 7 * text_width(name) + 4 <= pixels), None)
