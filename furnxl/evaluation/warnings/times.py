"""Shifts and dates that can be planned with, but are probably not what was meant."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from furnxl.model.errors import Message
from furnxl.model.needs import TOLERANCE
from furnxl.model.problem import Problem
from furnxl.model.records import Shift
from furnxl.model.time.working_time import DAY, MIDNIGHT, Span, days_in, in_a_week, on_day
from furnxl.words import amount, listed

_LONGEST_SHIFT = 14


def time_warnings(problem: Problem) -> Iterator[Message]:
    if problem.line and problem.shifts:
        yield from _overlaps(problem)
        yield from _long_shifts(problem)
        yield from _lines_without_shifts(problem)
        yield from _shifts_cut_short(problem)
    else:
        yield from _weekends_worked(problem)
    yield from _lead_times_of_sets(problem)
    settings = problem.settings
    if settings.on_time_means == "By its date" and not any(o.due_date for o in problem.orders):
        text = "On time means is not used: no order has a Due date."
        yield Message(text, settings.cells.get("on_time_means"))


def _lead_times_of_sets(problem: Problem) -> Iterator[Message]:
    for name in dict.fromkeys(row.product for row in problem.sets):
        if (product := problem.product[name]).lead_time:
            yield Message(
                f'Lead time is not used for "{name}", which is a set and has no run of its own. '
                "Give its parts the Lead time.",
                product.cell("lead_time"),
            )


def _overlaps(problem: Problem) -> Iterator[Message]:
    told: set[int] = set()
    for first, second in combinations(problem.shifts, 2):
        if first.line == second.line and id(second) not in told and _overlap(first, second):
            told.add(id(second))
            yield Message(
                f"{_named(second)} overlaps {_named(first)}. A line works the shared hours once. "
                "For a break, end one row before it and start another after it.",
                second.cell("start"),
            )


def _overlap(first: Shift, second: Shift) -> bool:
    """Sunday's night shift runs on into the next week."""
    weeks = [weeks * 7 * DAY for weeks in (-1, 0, 1)]
    others = [Span(start + by, end + by) for start, end in in_a_week(second) for by in weeks]
    return any(span.overlaps(other) for span in in_a_week(first) for other in others)


def _named(shift: Shift) -> str:
    return f"{shift.days} {shift.start:%H:%M} to {shift.end:%H:%M}"


def _long_shifts(problem: Problem) -> Iterator[Message]:
    """From 7 to 3:30 is more likely a day shift."""
    for shift in problem.shifts:
        hours, end = on_day(shift).hours, shift.end
        if MIDNIGHT < end < min(shift.start, dt.time(12)) and hours > _LONGEST_SHIFT:
            yield Message(
                f"{_named(shift)} ends on the next day, after {amount(hours)} hours. "
                f"If the afternoon is meant, enter {end.hour + 12}:{end:%M}.",
                shift.cell("end"),
            )


def _lines_without_shifts(problem: Problem) -> Iterator[Message]:
    if bare := [name for name, line in problem.line.items() if not line.time.shifts]:
        yield Message(
            f"Shifts has no row for {listed(bare)}, so the runs there get no times. Add one, or "
            "leave a row's Line blank for every line.",
            problem.shifts[0].cell("line"),
        )


def _shifts_cut_short(problem: Problem) -> Iterator[Message]:
    """Line hours of 0 shuts a line on purpose."""
    cut: dict[tuple[str | None, float], list[str]] = defaultdict(list)
    for name, line in problem.line.items():
        hours = line.usual_hours
        if hours and line.time.shifts and hours < line.time.most_hours - TOLERANCE:
            cell = problem.settings.cells.get("line_hours")
            if line.record and line.record.line_hours:
                cell = line.record.cell("line_hours")
            cut[cell, hours].append(f"{name or 'the line'} {amount(line.time.most_hours)}")
    for (cell, hours), lines in cut.items():
        yield Message(
            f"Shifts gives {listed(lines)} hours in a period, but Line hours allows only "
            f"{amount(hours)}. To plan with all the hours of the shifts, clear Line hours.",
            cell,
        )


def _weekends_worked(problem: Problem) -> Iterator[Message]:
    """A Calendar that speaks of one weekend shows that its owner has thought of them."""
    settings, start = problem.settings, problem.settings.start_date
    if not (problem.line and start) or settings.period_length.days > 1:
        return
    weekend = [
        period
        for period in range(1, problem.periods + 1)
        if all(day.weekday() > 4 for day in days_in(problem.time.period(period)))
    ]
    is_open = any(line.hours(t) != 0 for line in problem.line.values() for t in weekend)
    if is_open and {row.period for row in problem.calendar}.isdisjoint(weekend):
        yield Message(
            "runs may be planned on Saturdays and Sundays, like any other day. To say on which "
            "days the plant works, add the sheet Shifts, with Format version 2.",
            settings.cells.get("period_length"),
        )
