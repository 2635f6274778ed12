"""What a number measures: its unit, its limits, and how it scales with a period.

Each numeric field of a record or of Settings is annotated with one of the types below. Validation,
the workbook's reader and the shop's finer periods all go by that annotation.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from functools import cache
from numbers import Integral, Real
from typing import Annotated, Literal, get_args

LARGEST = 1e12
"""Much beyond this, floating point can no longer tell one cent from the next."""

Unit = Literal[
    "", "money", "pieces", "hours", "minutes", "seconds", "workers", "runs", "periods", "period",
    "share", "days",
]  # fmt: skip
"""`periods` says how many, and `period` which one."""


@dataclass(frozen=True)
class Measure:
    unit: Unit = ""
    per: Literal["", "piece", "hour", "period"] = ""
    """What is per period is shared out among shorter periods. The rest stay as they are."""
    accrues: bool = False
    """It runs day and night, so that the calendar alone converts it to another period."""
    adds_up: bool = False
    """It counts things, where a limit or a rate could hold for several rows at once."""
    whole: bool = False
    least: int = 0
    """For a whole number."""
    above_zero: bool = False
    below_one: bool = False

    def holds(self, value: object) -> bool:
        return self.fault("", value) is None

    def fault(self, title: str, value: object) -> str | None:
        """What is wrong with `value` in the column or setting `title`, if anything."""
        if type(value) is int and 1 <= value <= LARGEST and not self.below_one:
            return None
        if isinstance(value, bool) or not isinstance(value, Real):
            return f"{title} is {value!r}, which is not a number."
        if value < -LARGEST or not value <= LARGEST:
            return f"{title} is {value}. Enter a number from 0 to {LARGEST:,.0f}."
        number = float(value)
        if self.whole:
            if isinstance(value, Integral) and number >= self.least:
                return None
            return f"{title} is {value}. Enter a whole number, {self.least} or more."
        if self.above_zero and number <= 0:
            return f"{title} is {number:.15g}. Enter a number above 0."
        if self.below_one and number >= 1:
            return (
                f"{title} is {number:.0%}, which leaves nothing. "
                "Enter a percentage below 100%, with its sign, such as 2%."
            )
        if number < 0:
            return f"{title} is {number:.15g}, but it cannot be negative. Enter 0 or more."
        return None


NUMBER = Measure()
COUNT = Measure(whole=True, least=1)
PERIOD = Measure("period", whole=True, least=1)
PIECES = Measure("pieces", adds_up=True)
MONEY = Measure("money")
HOURS = Measure("hours")
LOSS = Measure("share", below_one=True)

Period = Annotated[int, PERIOD]
Periods = Annotated[int, Measure("periods", whole=True, least=1)]
PeriodsOrZero = Annotated[int, Measure("periods", whole=True)]
Runs = Annotated[int, Measure("runs", whole=True, least=1)]

Pieces = Annotated[float, PIECES]
PieceLimit = Annotated[float, Measure("pieces")]
LargestLot = Annotated[float, Measure("pieces", above_zero=True)]
PiecesPerPeriod = Annotated[float, Measure("pieces", per="period", above_zero=True)]
Workers = Annotated[float, Measure("workers", adds_up=True)]
WorkerLimit = Annotated[float, Measure("workers")]

Money = Annotated[float, MONEY]
MoneyPerHour = Annotated[float, Measure("money", per="hour")]
MoneyPerPeriod = Annotated[float, Measure("money", per="period")]
AccruingCost = Annotated[float, Measure("money", per="period", accrues=True)]

Hours = Annotated[float, HOURS]
HoursPerPiece = Annotated[float, Measure("hours", per="piece")]
HoursPerPeriod = Annotated[float, Measure("hours", per="period")]
WorkingHours = Annotated[float, Measure("hours", per="period", above_zero=True)]
Days = Annotated[float, Measure("days")]
Minutes = Annotated[float, Measure("minutes")]
Seconds = Annotated[float, Measure("seconds")]

Share = Annotated[float, Measure("share")]
Loss = Annotated[float, LOSS]


def _measures(kind: type) -> Mapping[str, Measure]:
    found = {field.name: _measure_in(field.type) for field in fields(kind)}
    return {name: measure for name, measure in found.items() if measure}


def _measure_in(annotation: object) -> Measure | None:
    if isinstance(annotation, Measure):
        return annotation
    return next(filter(None, map(_measure_in, get_args(annotation))), None)


measures: Callable[[type], Mapping[str, Measure]] = cache(_measures)
"""Those of a dataclass's numeric fields, by name."""
