"""The runs and the working time of each line with Shifts, cut into weeks of the calendar."""

import datetime as dt
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from furnxl.evaluation.delivery import Delivery
from furnxl.evaluation.receipts import Awaited, awaited
from furnxl.evaluation.times import Times, late_runs, run_times
from furnxl.evaluation.waiting import Service, services
from furnxl.model.line import PlantLine
from furnxl.model.plan import Lot, Plan
from furnxl.model.time.working_time import DAY, MIDNIGHT, Span, joined
from furnxl.workbook.results.tables import evaluated

WEEK = 7 * DAY
MOST_WEEKS, MOST_LINE_WEEKS = 53, 320

_SECOND = dt.timedelta(seconds=1)


@dataclass(frozen=True, eq=False)
class TimedRun:
    number: int
    """As on Sequence."""
    lot: Lot
    times: Times
    setup_hours: float
    service: Service
    is_late: bool
    awaits: Sequence[Awaited]

    @property
    def span(self) -> Span:
        """One that takes no time is given a second, so that it falls in one week."""
        start = self.times.setup.start
        return Span(start, max(self.times.running.end, start + _SECOND))


@dataclass(frozen=True)
class LineWeek:
    line: PlantLine
    week: Span
    working: Sequence[Span]
    runs: Sequence[TimedRun]
    """Those that it works on, whenever they start and end."""


class Schedule:
    def __init__(self, plan: Plan, deliveries: Sequence[Delivery]) -> None:
        self.problem = plan.problem
        self.lines = [line for line in plan.problem.line.values() if line.time.shifts]
        self.runs = list(_timed(plan, deliveries))
        self.weeks: list[list[LineWeek]] = []
        """Up to that of the last run, each with all of `lines`."""
        self.caveat = ""
        if not self.runs:
            return
        start = self._first_week()
        count = -((start - max(run.span.end for run in self.runs)) // WEEK)
        shown = min(count, MOST_WEEKS, max(1, MOST_LINE_WEEKS // len(self.lines)))
        if shown < count:
            self.caveat = f" The first {shown:,} of {count:,} weeks: Sequence has them all."
        weeks = [Span(start + n * WEEK, start + (n + 1) * WEEK) for n in range(shown)]
        by_line = [self._cut(line, weeks) for line in self.lines]
        self.weeks = [list(lines) for lines in zip(*by_line, strict=True)]

    def _first_week(self) -> dt.datetime:
        """Periods of weeks bring their own. Otherwise a week begins on Monday."""
        start = self.problem.time.period(1).start
        if self.problem.settings.period_length.unit == "week":
            return start
        return dt.datetime.combine(start, MIDNIGHT) - start.weekday() * DAY

    def _cut(self, line: PlantLine, weeks: Sequence[Span]) -> Iterator[LineWeek]:
        runs = [run for run in self.runs if run.lot.line == line.name]
        spans = joined(self._working(line, until=weeks[-1].end))
        for week in weeks:
            first = bisect_right(spans, week.start, key=lambda span: span.end)
            last = bisect_left(spans, week.end, key=lambda span: span.start)
            working = [span.within(week) for span in spans[first:last]]
            own = [run for run in runs if _is_worked_on(run.span, week, working)]
            yield LineWeek(line, week, working, own)

    def _working(self, line: PlantLine, until: dt.datetime) -> Iterator[Span]:
        for period in range(1, self.problem.periods + 1):
            if line.time.period(period).start >= until:
                return
            if line.hours(period) != 0:
                yield from line.time.spans(period)


def day_name(day: dt.date) -> str:
    return f"{day:%a} {day.day} {day:%b}"


def week_name(week: Span) -> str:
    return f"Week of {day_name(week.start)} {week.start.year}"


def _is_worked_on(run: Span, week: Span, working: Sequence[Span]) -> bool:
    """A long run may pause for a whole week."""
    return run.overlaps(week) and (run.start >= week.start or any(map(run.overlaps, working)))


def _timed(plan: Plan, deliveries: Sequence[Delivery]) -> Iterator[TimedRun]:
    evaluation, late = evaluated(plan), late_runs(plan, deliveries)
    served = services(plan.problem, evaluation.lots, deliveries)
    awaits: dict[int, list[Awaited]] = defaultdict(list)
    for each in awaited(plan):
        for at in each.runs:
            awaits[at].append(each)
    for at, times in enumerate(run_times(plan.problem, evaluation.lots)):
        if times:
            run = evaluation.runs[at]
            yield TimedRun(
                at + 1, run.lot, times, run.setup_hours, served[at], at in late, awaits[at]
            )
