"""What runs pay for differing from the last plan."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from furnxl.model.last_plan import LastRun
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem


class Place(NamedTuple):
    """What has a run or has none, however many runs and units those are."""

    period: int
    product: str
    line: str | None

    @classmethod
    def of(cls, lot: Lot) -> "Place":
        return cls(lot.period, lot.product, lot.line)


class Steadiness:
    """The last plan in today's periods. It is false where no change would be paid for."""

    def __init__(self, problem: Problem) -> None:
        last, settings = problem.last_plan, problem.settings
        self.price = settings.change_cost
        self.lots: list[Lot] = []
        """Those that are not past. They may name a product or a line that is gone."""
        self.periods = range(0)
        """The steady periods that both plans reach."""
        if last and self.price:
            today, span = cache(lambda period: last.today(period, settings)), last.span(settings)
            self.lots = [
                Lot(today(run.period), run.product, run.quantity, _line(problem, run))
                for run in last.runs
                if today(run.period) > 0 and run.quantity
            ]
            end = min(span.stop, settings.steady_periods + 1, problem.periods + 1)
            self.periods = range(max(span.start, 1), end)
        self.places = self._steady(self.lots)
        """Those of the steady periods that had a run."""

    def __bool__(self) -> bool:
        return bool(self.periods)

    def cost(self, lots: Iterable[Lot]) -> float:
        """A firm lot counts as any other run."""
        return self.price * len(self.changed(lots)) if self else 0

    def changed(self, lots: Iterable[Lot]) -> set[Place]:
        """Those of the steady periods that gain or lose their run."""
        return self.places ^ self._steady(lots)

    def cost_of_running(self, place: Place) -> float:
        """Against having no run there."""
        if place.period not in self.periods:
            return 0
        return -self.price if place in self.places else self.price

    def _steady(self, lots: Iterable[Lot]) -> set[Place]:
        return {Place.of(lot) for lot in lots if lot.period in self.periods}


def _line(problem: Problem, run: LastRun) -> str | None:
    """Where only one of the plans names its lines, it is the first that can run the product."""
    if run.line is not None and problem.lines:
        return run.line
    return next((line.name for line in problem.lines_of.get(run.product, ())), None)
