"""What more room in the shop would earn, and how rules of thumb compare with the plan."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from furnxl.model.settings import PeriodLength

Limit = Literal["max_workers", "max_regular_hours", "max_overtime_hours"]

_WEEKS = {"hour": 1 / 168, "day": 1 / 7, "week": 1, "month": 365.25 / 12 / 7}


def in_weeks(length: PeriodLength) -> float:
    return length.count * _WEEKS[length.unit]


@dataclass(frozen=True, kw_only=True)
class Bottleneck:
    """One limit of a stage, raised by one in each of `periods`. Money is for the whole plan."""

    stage: str
    limit: Limit
    periods: tuple[int, ...]
    change: str
    """The same in words, such as `Max workers 8 to 9 in every period`."""
    full: str
    """When the limit holds the plan back, such as `periods 3 to 5`."""
    estimate: float
    """The sum of its shadow prices, which can overstate a whole worker or hour."""
    confirmed: float | None = None
    """The profit gained when the same lots are planned again. `None`: not solved again."""

    @property
    def worth(self) -> float:
        return self.estimate if self.confirmed is None else self.confirmed


@dataclass(frozen=True)
class RuleOfThumb:
    name: str
    meaning: str
    cost: float | None
    """The line's cost. `None` where the rule gives no plan."""
    caveat: Literal["", "breaks a rule", "not proved", "not worked out"] = ""
    reason: str = ""
    """A sentence on the caveat."""


@dataclass(frozen=True)
class BreakEven:
    """The gap between two orders at which holding the second costs as much as its setup."""

    setup_cost: float
    order: float
    """The units of a usual order."""
    periods: float | None
    """`None` where holding is free, so that batching pays at any gap."""


@dataclass(frozen=True)
class RulesOfThumb:
    rules: tuple[RuleOfThumb, ...]
    break_even: Mapping[str, BreakEven]
    """For each product that has something to make."""
