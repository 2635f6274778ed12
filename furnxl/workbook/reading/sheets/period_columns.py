"""When each column of a wide Demand or Forecast is due."""

import calendar
import datetime as dt
import math
from collections.abc import Sequence
from itertools import pairwise

from furnxl.model.settings import PeriodLength, Settings
from furnxl.workbook.reading.sheets.orders import CALENDAR
from furnxl.workbook.reading.sheets.rows import Reader, Values
from furnxl.workbook.reading.tables.period_labels import Label, label_of
from furnxl.workbook.reading.tables.place import Layout
from furnxl.workbook.reading.values.cells import Habits
from furnxl.workbook.reading.values.column import Unreadable, text_of
from furnxl.workbook.reading.values.dates import read_dates
from furnxl.workbook.reading.values.weeks import doubt_about_week, monday_of

When = int | dt.datetime
"""A period, or a due date."""

_CLOSE = 4
"""A week's number this close to that of the Start date is the calendar's."""
_WEEK = PeriodLength(1, "week")


class _Unclear(Exception):
    """Its text says why, and what to do."""


def place_columns(
    layout: Layout, settings: Settings, length: PeriodLength | None, reader: Reader
) -> dict[int, Values]:
    """The period, due date or month of each column that counts. `length` may be unstated."""
    findings, (top, titles) = reader.findings, layout.header
    labels = {c: label for c in layout.across if (label := label_of(titles[c - 1]))}
    when: dict[int, Values] = {column: {"period": 1} for column in labels}
    labels = {column: label for column, label in labels.items() if label.kind != "overdue"}
    if spreads := "month" in layout.table.one_of:  # No forecast is overdue.
        when = {column: when[column] for column in labels}
    if not labels or {CALENDAR, "Settings"} & findings.partial:
        return when
    column = first = min(labels)
    planner = _Calendar(settings.start_date, length, reader.options.habits, spreads)
    try:
        for column in labels:
            label = labels[column]
            if (label.kind, not label.year) != (labels[first].kind, not labels[first].year):
                raise _Unclear(
                    f'is not written like "{text_of(titles[first - 1])}". Title every period the '
                    "same way, or rename a column that is not one."
                )
        column, seen = first, dict[When, int]()
        for column, moment in zip(labels, planner.place(list(labels.values())), strict=True):
            if isinstance(moment, Unreadable):
                raise _Unclear(f"cannot be read. {moment}")
            if moment == 0:
                raise _Unclear(
                    "is not a period, since they count from 1. For period 1, use Overdue."
                )
            if (other := seen.setdefault(moment, column)) != column:
                raise _Unclear(f"is the same period as {layout.cell(top, other)}. Keep only one.")
            when[column] = {"period" if isinstance(moment, int) else planner.dates_are: moment}
    except _Unclear as why:
        findings.error(f'"{text_of(titles[column - 1])}" {why}', layout.cell(top, column))
        return {column: {"period": 1} for column in layout.across}
    for note in planner.notes:
        findings.warn(note, layout.cell(top, first))
    return when


class _Calendar:
    def __init__(
        self,
        start: dt.datetime | None,
        length: PeriodLength | None,
        habits: Habits,
        spreads: bool,
    ):
        """With `spreads`, a month is left whole, to be spread over its periods."""
        self._start, self._length, self._habits = start, length, habits
        self._spreads, self.dates_are = spreads, "due_date"
        self.notes: list[str] = []
        """What was assumed."""

    def place(self, labels: list[Label]) -> Sequence[When | Unreadable]:
        kind, numbers = labels[0].kind, [label.number for label in labels]
        if kind == "date":
            return self._dates(labels)
        if kind == "month":
            return self._months(labels)
        if kind == "week" and labels[0].year:
            return self._calendar_weeks(
                [self._monday(one.year or 0, one.number, one.iso) for one in labels]
            )
        if kind == "week" or (kind == "period" and _turns(numbers, 48, 53)):
            return self._weeks(numbers)
        if kind != "nth day" and len(numbers) > 2 and _turns(numbers, 12, 13):
            raise _Unclear(
                "starts a row of periods that runs past a year's end. "
                "Number them from 1, or use dates."
            )
        if kind == "period":
            return numbers
        return self._counted(numbers, PeriodLength(1, "day" if kind == "nth day" else "month"))

    def _counted(self, numbers: list[int], step: PeriodLength) -> Sequence[When]:
        """Columns that are the plan's first week, its second, and so on."""
        if self._length == step or (self._length is None and (step == _WEEK or not self._start)):
            return numbers
        if not self._start or 0 in numbers:
            raise _Unclear(
                f"is a {step.unit}, but Period length is not 1 {step.unit}. Change that, or give "
                "the setting Start date."
            )
        return self._in_periods([step.after(self._start, n - 1) for n in numbers], step)

    def _in_periods(
        self, dates: list[dt.datetime], step: PeriodLength, dated: bool = False
    ) -> list[dt.datetime]:
        """A column that spans several periods is due in the first of them, so never late."""
        start, length = self._start, self._length or _WEEK
        assert start
        if self._spreads and step.unit == "month":
            self.dates_are = "month"
            if not dated:
                self.notes.append(f"these are taken as whole months, from {min(dates):%B %Y}.")
            return dates
        if length.after(start, 1) < step.after(start, 1):
            self.notes.append(
                f"each column is a {step.unit}, which is longer than a period, so all of it is due "
                f"on its first day. Or set Period length to 1 {step.unit}."
            )
        return [start if date < start < step.after(date, 1) else date for date in dates]

    def _from_first(self, numbers: list[int], step: PeriodLength) -> Sequence[When]:
        periods = self._counted([number - min(numbers) + 1 for number in numbers], step)
        self.notes.append(
            f"there is no Start date, so the earliest {step.unit} is period 1, and each "
            f"{step.unit} is one period."
        )
        return periods

    def _weeks(self, numbers: list[int]) -> Sequence[When]:
        """Without a year, Wk 14 is the year's 14th week or the plan's."""
        turns = _turns(numbers, 48, 53)
        if not self._start:
            if turns:
                last = max(52, *numbers)
                return self._from_first(
                    [n + last * t for n, t in zip(numbers, turns, strict=True)], _WEEK
                )
            if min(numbers) > 1:
                self.notes.append(
                    f"week {min(numbers)} is taken as the plan's week {min(numbers)}. If these are "
                    "weeks of the year, give the setting Start date."
                )
            return self._counted(numbers, _WEEK)
        year, now, _ = self._first_monday().isocalendar()
        first = numbers[0] if turns else min(numbers)
        ahead = (first - now + 26) % 52 - 26
        if not turns and (first == 1 or now == 1):
            if first == 1 and 0 < abs(ahead) <= _CLOSE:
                self.notes.append(
                    f"week 1 is taken as the plan's first, though the Start date is in week {now} "
                    "of its year. For weeks of the year, add the year, as in 2027-W01."
                )
            return self._counted(numbers, _WEEK)
        if not turns and (abs(ahead) > _CLOSE or max(numbers) > 53):
            raise _Unclear(
                f"could count from the Start date, which is in week {now}, or from New Year. Add "
                "the year, as in 2027-W14, or write P1, P2 and so on."
            )
        year += round((now + ahead - first) / 52)
        self.notes.append(f"these are taken as weeks of the year, from week {first} of {year}.")
        years = [year + turn for turn in turns or [0] * len(numbers)]
        return self._calendar_weeks(list(map(self._monday, years, numbers)))

    def _monday(self, year: int, week: int, iso: bool = False) -> dt.datetime:
        habits = Habits(us_weeks=False) if iso else self._habits
        try:
            monday = monday_of(year, week, habits)
        except ValueError:
            raise _Unclear(f"starts weeks that include week {week}, and {year} has none.") from None
        doubt = self._start and doubt_about_week(year, week, habits)
        if doubt and not any("WEEKNUM" in note for note in self.notes):
            self.notes.append(doubt)
        return monday

    def _first_monday(self) -> dt.datetime:
        """That of the Start date's week. A plan that starts on a Sunday means the week ahead."""
        assert self._start
        day = dt.datetime.combine(self._start.date(), dt.time())
        return day - dt.timedelta(days=(day.weekday() + 1) % 7 - 1)

    def _calendar_weeks(self, mondays: list[dt.datetime]) -> Sequence[When]:
        if not self._start:
            return self._from_first([monday.toordinal() // 7 for monday in mondays], _WEEK)
        if (self._length or _WEEK).unit == "week":
            mondays = [monday + (self._start - self._first_monday()) for monday in mondays]
        return self._in_periods(mondays, _WEEK)

    def _months(self, labels: list[Label]) -> Sequence[When]:
        numbers, start = [label.number for label in labels], self._start
        if labels[0].year:
            counts = [12 * (label.year or 0) + label.number - 1 for label in labels]
            if any(later - count > 11 for count, later in pairwise(sorted(counts))):
                raise _Unclear("could be a day or a month. Write it as Jan 2027, or 2027-01-25.")
        else:
            counts = [numbers[0] - 1]
            for before, number in pairwise(numbers):
                counts.append(counts[-1] + (number - before) % 12)
            if counts[-1] - counts[0] > 2 * len(counts) + 3:
                raise _Unclear("starts months that are not in order. Add the year, as in Jan 2027.")
            if start:
                year = math.floor(start.year + (start.month - numbers[0] + 5) / 12)
                counts = [12 * year + count for count in counts]
        month = PeriodLength(1, "month")
        if not start:
            return self._from_first(counts, month)
        monthly = self._length is not None and self._length.unit == "month"
        dates = []
        for year, passed in (divmod(count, 12) for count in counts):
            day = min(start.day, calendar.monthrange(year, passed + 1)[1])
            first = dt.datetime(year, passed + 1, 1)
            dates.append(start.replace(year, passed + 1, day) if monthly else first)
        return self._in_periods(dates, month, dated=bool(labels[0].year))

    def _dates(self, labels: list[Label]) -> Sequence[When | Unreadable]:
        reading = read_dates([label.date for label in labels], self._habits)
        self.notes += reading.doubts.values()
        dates = reading.values
        if all(isinstance(date, dt.datetime) for date in dates):
            firsts = len(dates) > 1 and all(date.day == 1 for date in dates) and _spread(dates)
            if firsts and not (self._spreads and self._start):  # `find_months` judges those.
                return self._months([Label("month", date.month, date.year) for date in dates])
            if not self._start:
                raise _Unclear(
                    "is a date, and dates need the setting Start date. In Settings, give the day "
                    "on which period 1 begins."
                )
        return [
            date or Unreadable("Enter a date with its year, such as 2027-01-25.") for date in dates
        ]


def _spread(dates: list[dt.datetime]) -> bool:
    """Whether first days of months stand for those months, as a cell shown as Jan 2027 does."""
    months = sorted(12 * date.year + date.month for date in dates)
    return months[-1] < 12 * 2200 and all(0 < b - a < 12 for a, b in pairwise(months))


def _turns(numbers: list[int], least: int, most: int) -> list[int]:
    """The New Years passed by each number, if they only rise but for falling back at those."""
    turns = [0]
    for before, number in pairwise(numbers):
        if number <= before and not (least <= before <= most and number <= 1 + most // 12):
            return []
        turns.append(turns[-1] + (number < before))
    return turns if turns[-1] else []
