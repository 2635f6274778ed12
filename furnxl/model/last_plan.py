"""The plan before this one, in its own periods. It need not fit today's input."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field

from furnxl.model.measures import Period, Periods, Pieces
from furnxl.model.records import Record
from furnxl.model.settings import Settings


@dataclass(frozen=True, slots=True)
class LastRun(Record):
    """A row of Sequence."""

    period: Period
    product: str
    quantity: Pieces
    line: str | None = None


@dataclass(frozen=True, slots=True)
class LastOrder(Record):
    """A row of Order Status."""

    product: str
    period: Period
    quantity: Pieces
    status: str
    _: KW_ONLY
    reference: str = ""
    due_date: dt.datetime | None = None
    ready: Period | None = None
    """`None` where nothing is made for it."""
    ready_date: dt.date | None = None


@dataclass(frozen=True)
class LastPlan:
    runs: Sequence[LastRun]
    """Each line's in running order."""
    _: KW_ONLY
    periods: Periods | None = None
    """How many it planned. `None`: up to its last run."""
    starts: Mapping[int, dt.datetime] = field(default_factory=dict)
    """When some of its periods began. Without any, they are matched to today's by number."""
    orders: Sequence[LastOrder] = ()

    def span(self, settings: Settings) -> range:
        """The periods that it planned, by today's numbers."""
        last = self.periods or max((run.period for run in self.runs), default=0)
        return range(self.today(1, settings), self.today(last, settings) + 1)

    def today(self, period: int, settings: Settings) -> int:
        """Today's period that holds the middle of one of its own: 0 or less if that is past."""
        if not (self.starts and settings.start_date):
            return period
        (first, begins), (last, ends) = min(self.starts.items()), max(self.starts.items())
        if first == last:
            last, ends = first + 1, settings.period_length.after(begins, 1)
        known = min(self.starts, key=lambda other: abs(other - period))
        middle = self.starts[known] + (ends - begins) / (last - first) * (period - known + 0.5)
        return settings.period_length.period_of(middle, settings.start_date)
