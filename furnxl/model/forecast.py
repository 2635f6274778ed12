"""What is left of the forecast once orders have used it up, period by period."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from furnxl.model.demand import ROUNDING_ERROR
from furnxl.model.frozen import FrozenList
from furnxl.model.inputs import Inputs
from furnxl.model.limits import MOST_PERIODS
from furnxl.model.records import Expected, Forecast
from furnxl.model.settings import PeriodLength, Settings
from furnxl.model.time.orders import lead_periods

_When = int | dt.datetime
"""A period, or the start of a month."""


def expected(problem: Inputs) -> dict[str, Any]:
    """The field to replace. `problem` is sound."""
    left: dict[tuple[str, int], float] = defaultdict(float)
    first: dict[tuple[str, int], Forecast] = {}
    settings = problem.settings
    for row, period, units in _unordered(problem) if problem.forecast else ():
        due = max(1, period - lead_periods(problem, row.product))
        if period >= settings.forecast_from and due <= (settings.periods or MOST_PERIODS):
            left[row.product, due] += units
            first.setdefault((row.product, due), row)
    for gone in problem.dropped:
        left[gone.product, gone.period] -= gone.quantity
    rows = FrozenList(
        Expected(name, period, units, source=first[name, period].source)
        for (name, period), units in sorted(left.items(), key=lambda item: item[0][1])
        if units > ROUNDING_ERROR
    )
    return {"expected": rows} if rows or problem.expected else {}


def _unordered(problem: Inputs) -> Iterator[tuple[Forecast, int, float]]:
    """An order that its period's forecast does not cover goes on to use up its month's."""
    settings, first = problem.settings, dict[tuple[str, _When], Forecast]()
    left: dict[tuple[str, _When], float] = defaultdict(float)
    for row in problem.forecast:
        when: _When = _month_of(row.month) if row.month else row.period
        first.setdefault((row.product, when), row)
        left[row.product, when] += row.quantity
    whole = {key: float(units).is_integer() for key, units in left.items()}
    for (name, when), units in left.items():
        if isinstance(when, dt.datetime):
            start, end = _days_left(when, settings)
            units *= max((end - start) / (end - when), 0)
            left[name, when] = math.floor(units + 0.5) if whole[name, when] else units
    for order in problem.orders:
        period, units = order.period + order.brought_forward, order.quantity
        day = order.due_date or settings.period_start(min(period, MOST_PERIODS))
        for key in (order.product, period), (order.product, _month_of(day) if day else 0):
            if taken := min(units, left.get(key, 0)):
                left[key] -= taken
                units -= taken
    for (name, when), units in left.items():
        shares = (
            _spread(units, when, settings) if isinstance(when, dt.datetime) else [(when, units)]
        )
        yield from ((first[name, when], *share) for share in shares)


def _spread(units: float, month: dt.datetime, settings: Settings) -> Iterator[tuple[int, float]]:
    """By the time that each period has in the month. Whole units stay whole."""
    (start, end), origin, length = (
        _days_left(month, settings),
        settings.start_date,
        settings.period_length,
    )
    assert origin is not None
    given, period = 0.0, length.period_of(start, origin)
    while given < units and period <= MOST_PERIODS:
        by_then = units * ((min(length.after(origin, period), end) - start) / (end - start))
        by_then = math.floor(by_then + 0.5) if float(units).is_integer() else by_then
        yield period, by_then - given
        given, period = by_then, period + 1


def _month_of(day: dt.datetime) -> dt.datetime:
    return dt.datetime(day.year, day.month, 1)


def _days_left(month: dt.datetime, settings: Settings) -> tuple[dt.datetime, dt.datetime]:
    end = dt.datetime.max if month.year > 9998 else PeriodLength(1, "month").after(month, 1)
    return max(month, settings.start_date or month), end
