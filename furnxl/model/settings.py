"""The rules that hold for the whole plan, and its calendar of periods."""

import calendar
import datetime as dt
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from furnxl.model.measures import (
    NUMBER,
    HoursPerPeriod,
    Money,
    MoneyPerHour,
    MoneyPerPeriod,
    Period,
    Periods,
    PeriodsOrZero,
    PieceLimit,
    Runs,
    Seconds,
    Share,
    WorkingHours,
)


@dataclass(frozen=True)
class PeriodLength:
    count: float = 1
    unit: Literal["hour", "day", "week", "month"] = "week"

    def fault(self) -> str | None:
        if not NUMBER.holds(self.count) or not 0.01 <= self.count <= 10_000:
            return f"Period length must be between 0.01 and 10,000 {self.unit}s."
        if self.unit == "month" and self.count % 1:
            return "Period length cannot be part of a month. Give it in days or weeks."
        return None

    @property
    def days(self) -> float:
        """A month counts as an average one."""
        return self.count * {"hour": 1 / 24, "day": 1, "week": 7, "month": 365.25 / 12}[self.unit]

    def covering(self, days: float) -> int:
        """The fewest whole periods that last so many days."""
        return math.ceil(days / self.days - 1e-9)

    def after(self, start: dt.datetime, periods: int) -> dt.datetime:
        """The moment that lies `periods` whole periods after `start`."""
        if self.unit != "month":
            return start + dt.timedelta(**{f"{self.unit}s": self.count * periods})
        year, month = divmod(start.year * 12 + start.month - 1 + int(self.count) * periods, 12)
        day = min(start.day, calendar.monthrange(year, month + 1)[1])
        return start.replace(year=year, month=month + 1, day=day)

    def period_of(self, moment: dt.datetime, start: dt.datetime) -> int:
        """The period that contains `moment`: 1 from `start` on, 0 or less before it."""
        if self.unit != "month":
            return (moment - start) // (self.after(start, 1) - start) + 1
        months = (moment.year - start.year) * 12 + moment.month - start.month
        passed = months // int(self.count)
        return passed + (self.after(start, passed) <= moment)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The Settings sheet. `None` is a setting left blank."""

    periods: Periods | None = None
    start_date: dt.datetime | None = None
    period_length: PeriodLength = field(default_factory=PeriodLength)
    runs_per_period: Runs | None = None
    current_setup: str | None = None
    longest_hold: PeriodsOrZero | None = None
    line_hours: HoursPerPeriod | None = None
    split_orders: bool | None = None
    method: Literal["Auto", "DP", "MIP"] = "Auto"
    time_limit: Seconds = 30
    regular_hours: WorkingHours | None = None
    overtime_hours: HoursPerPeriod = 0
    overtime_premium: Share = 0.5
    hiring_cost: Money = 0
    firing_cost: Money = 0
    idle_pay: MoneyPerPeriod | None = None
    shortages_allowed: bool = True
    workers_can_move: bool = True
    whole_workers: bool = False
    periods_per_day: Periods | None = None
    shop_periods_per_period: Periods = 1
    replan: bool = True
    storage_limit: PieceLimit | None = None
    orders_may_stay_open: bool = False
    change_cost: Money = 0
    steady_periods: Periods = 4
    move_cost: Money = 0
    setup_cost_per_hour: MoneyPerHour | None = None
    on_time_means: Literal["In its period", "By its date"] = "In its period"
    forecast_from: Period = 1
    not_made: Sequence[str] = ()
    """The codes whose orders are passed over. One that ends in `*` stands for all that begin so."""
    cells: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    """The cell of each setting that was read from one, by its name here."""

    def period_start(self, period: int) -> dt.datetime | None:
        return self.start_date and self.period_length.after(self.start_date, period - 1)

    def is_not_made(self, code: str) -> bool:
        code, codes = code.casefold(), (one.casefold() for one in self.not_made)
        return any(code.startswith(one[:-1]) if one.endswith("*") else code == one for one in codes)
