"""Run Sheet: a page for each line and week, to hang at the line and to write on."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import replace

from furnxl.model.problem import Problem
from furnxl.model.time.working_time import Span
from furnxl.words import counted
from furnxl.workbook import look, printing
from furnxl.workbook.report import Cell, Pages, Sheet, Style
from furnxl.workbook.results import styles
from furnxl.workbook.results.blocks import orders
from furnxl.workbook.results.floor.schedule import LineWeek, Schedule, TimedRun, day_name, week_name
from furnxl.workbook.results.page import HEADER_ROW, MOST_CHARACTERS, Page, text_width
from furnxl.workbook.results.tables import tidy

NAME = "Run Sheet"

_WIDTHS = {
    **{"Run": 4.5, "Start": 11.5, "Setup minutes": 7.5, "End": 11.5, "Product": 22},
    **{"Quantity to start": 8.5, "Good units": 7, "Orders": 27, "Made": 9, "Notes": 13},
}
_HEAD = (26, 15, 15, 30)
"""The heights of a page's title, its two notes, and its header."""
_HIGHEST, _LOWEST = 42, 17
_MOST_ORDERS = 12
_ROOM_TO_WAIT = 6
"""The width that Notes takes from Orders, to name a receipt."""
_SPARE_ROWS = 3
"""For runs that were not planned, where the page has room."""

_BOX = Style(align="center", rule_below="#8A959C", rule_beside="#8A959C")
_HEADER = replace(look.HEADER, align="center", size=10, rule_beside=look.INK)
_PRODUCT = replace(_BOX, align="left", indent=1, bold=True, wrap=True)
_SMALL = replace(_BOX, align="left", indent=1, size=9, wrap=True)
_ALERT = replace(_SMALL, colour=look.BAD, bold=True)

_Row = dict[str, Cell]


def sheet(schedule: Schedule, stamp: str) -> Sheet:
    problem = schedule.problem
    widths = dict(_WIDTHS)
    if all(_to_start(problem, run) == tidy(run.lot.quantity) for run in schedule.runs):
        widths["Orders"] += widths.pop("Good units")
    if any(run.awaits for run in schedule.runs):
        widths["Orders"] -= _ROOM_TO_WAIT
        widths["Notes"] += _ROOM_TO_WAIT
    most = max(_to_start(problem, run) for run in schedule.runs)
    for name in widths.keys() & {"Quantity to start", "Good units"}:
        widths[name] = max(widths[name], len(f"{most:,.0f}") + (4.5 if most >= 1000 else 0))
    page = Page(NAME, "")
    page.widths, page.rows = list(widths.values()), []
    room = printing.page_height(page.widths, upright=True) - sum(_HEAD)
    tops = []
    for part in (part for week in schedule.weeks for part in week):
        rows = [_row(problem, run, part.week) for run in part.runs]
        leaves = _leaves([_height(row, widths) for row in rows], room)
        for number, heights in enumerate(leaves, 1):
            tops.append(len(page.rows))
            leaf = f" Page {number} of {len(leaves)}." if leaves[1:] else ""
            _head(page, part, list(widths), f"{leaf} {stamp}")
            spare = min(_SPARE_ROWS, int((room - sum(heights)) // _HIGHEST))
            own = [*rows[: len(heights)], *[dict.fromkeys(widths, Cell(None, _BOX))] * spare]
            del rows[: len(heights)]
            for row, height in zip(own, [*heights, *[_HIGHEST] * spare], strict=True):
                at = len(page.rows)
                page.place(at, 0, [row[name] for name in widths])
                page.heights[at] = height
    return page.sheet(pages=Pages(tops[1:], upright=True), printed_columns=len(widths))


def _head(page: Page, part: LineWeek, titles: Sequence[str], more: str) -> None:
    top, time = len(page.rows), part.line.time
    page.say(top, f"{part.line.name or NAME}: {week_name(part.week)}", look.TITLE)
    hours = round(sum(span.hours for span in part.working), 1)
    note = f"{counted(len(part.runs), 'run') if part.runs else 'No runs'}"
    note += f", in {counted(hours, 'hour')} of shifts." if hours else ". The line does not work."
    days = [part.week.start.date() + dt.timedelta(n) for n in range(7)]
    if off := [day_name(day) for day in days if time.holiday_on(day)]:
        note += f" Holiday: {', '.join(off)}."
    page.say(top + 1, note + more, look.NOTE)
    how = "Start is that of the setup. Runs pause between shifts. Under Made, write the good units."
    page.say(top + 2, how, look.NOTE)
    page.place(top + HEADER_ROW, 0, [Cell(title, _HEADER) for title in titles])
    page.heights |= dict(enumerate(_HEAD, top))


def _row(problem: Problem, run: TimedRun, week: Span) -> _Row:
    lot, start, end = run.lot, run.times.setup.start, run.times.running.end
    waits = (f"Waits for {each.receipt.material}, due {day_name(each.day)}" for each in run.awaits)
    notes = {
        **dict.fromkeys(waits, True),
        "Late": run.is_late,
        "Firm": lot.firm,
        "Begun earlier": start < week.start,
        "Runs on": end > week.end,
    }
    return {
        "Run": Cell(run.number, replace(_BOX, size=9, colour=look.MUTED)),
        "Start": _time(start, week),
        "Setup minutes": Cell(round(60 * run.setup_hours) or None, _BOX),
        "End": _time(end, week),
        "Product": Cell(lot.product[:MOST_CHARACTERS], _PRODUCT),
        "Quantity to start": _units(_to_start(problem, run), bold=True),
        "Good units": _units(tidy(lot.quantity), bold=False),
        "Orders": Cell(orders.served(run.service, _MOST_ORDERS)[:MOST_CHARACTERS], _SMALL),
        "Made": Cell(None, _BOX),
        "Notes": Cell(
            ". ".join(note for note, holds in notes.items() if holds) or None,
            _ALERT if run.is_late or run.awaits else _SMALL,
        ),
    }


def _to_start(problem: Problem, run: TimedRun) -> float:
    return tidy(problem.start_quantity(run.lot.product, run.lot.quantity))


def _units(units: float, bold: bool) -> Cell:
    return Cell(units, replace(_BOX, number_format=styles.number_format([units]), bold=bold))


def _time(moment: dt.datetime, week: Span) -> Cell:
    """A weekday is enough within the page's own week."""
    if week.start <= moment < week.end:
        return Cell(moment, replace(_BOX, number_format="ddd hh:mm"))
    return Cell(moment, replace(_BOX, number_format="d mmm hh:mm", size=9))


def _height(row: _Row, widths: dict[str, float]) -> float:
    """The least that shows its texts."""

    def needed(name: str) -> float:
        size = row[name].style.size
        lines = math.ceil(1.1 * text_width(str(row[name].value)) * size / 11 / (widths[name] - 1.3))
        return min(lines, 8) * 1.3 * size + 2

    return math.ceil(max(_LOWEST, *map(needed, ("Product", "Orders", "Notes"))))


def _leaves(least: Sequence[float], room: float) -> list[list[float]]:
    """The rows' heights, page by page: as much room to write as leaves them all on one."""
    for height in range(_HIGHEST, _LOWEST - 1, -1):
        if sum(heights := [max(height, each) for each in least]) <= room:
            return [heights]
    leaves: list[list[float]] = [[]]
    for each in (max(24, each) for each in least):
        if sum(leaves[-1]) + each > room:
            leaves.append([])
        leaves[-1].append(each)
    return leaves
