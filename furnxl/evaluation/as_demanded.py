"""The plain sequence that a plan is measured against: each order in its due period."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

from furnxl.evaluation.sequence import firm_lots, in_order
from furnxl.model.line import PlantLine
from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem


def as_demanded(problem: Problem) -> list[Lot]:
    """In the order of the Demand rows, after any firm lots. It may break rules."""
    return [lot for lots in Dispatcher(problem).periods() for lot in lots]


class Dispatcher:
    """Gives each period's orders to the lines in turn, without looking ahead.

    A run is what is still missing, up to the lot rules. It goes to the line where its setup and
    production cost least, among those that still have room for it.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.made: dict[str, float] = defaultdict(float)
        """Without firm lots. A caller that enlarges a run adds to this."""
        self.free_hours: dict[str | None, float] = {}
        """Each line's, in the latest period."""
        self._runs: Counter[str | None] = Counter()
        self._setup: dict[str | None, str] = {}

    def periods(self) -> Iterator[list[Lot]]:
        """The runs of each period that has an order, a firm lot or Safety stock to make."""
        problem = self.problem
        firm: dict[int, list[Lot]] = defaultdict(list)
        due: dict[int, list[str]] = defaultdict(list)
        for lot in firm_lots(problem):
            firm[lot.period].append(lot)
        for row in problem.demand.orders:
            if row.to_make:
                due[row.order.period].append(row.order.product)
        for name in problem.safety_gaps:
            for period in range(1, problem.periods + 1):
                due[period].append(name)
        for period in sorted({*firm, *due}):
            self._runs.clear()
            self.free_hours = {
                name: line.hours(period) or math.inf for name, line in problem.line.items()
            }
            lots = [self._started(lot) for lot in firm[period]]
            for name in due[period]:
                missing = problem.needs[name].aims[period] - self.made[name]
                if missing > TOLERANCE:
                    lots.append(self._started(self._best_run(period, name, missing)))
                    self.made[name] += lots[-1].quantity
            yield in_order(problem, lots) if problem.lines else lots

    def _best_run(self, period: int, name: str, missing: float) -> Lot:
        lines = self.problem.lines_of[name]
        if len(lines) == 1:
            return Lot(period, name, lines[0].needs[name].fit(missing), lines[0].name)
        runs = (Lot(period, name, line.needs[name].fit(missing), line.name) for line in lines)
        return min(runs, key=self._rank)

    def _rank(self, lot: Lot) -> tuple[bool, float]:
        line = self.problem.line[lot.line]
        full = (
            line.hours(lot.period) == 0
            or self._runs[lot.line] >= (line.runs_per_period or math.inf)
            or self._hours(line, lot) > self.free_hours[lot.line] + TOLERANCE
            or lot.quantity > line.needs[lot.product].largest + TOLERANCE
        )
        setup = line.setup_cost(self._setup.get(lot.line), lot.product)
        return full, setup + lot.quantity * line.production_cost(lot.product, lot.period)

    def _started(self, lot: Lot) -> Lot:
        if (line := self.problem.line[lot.line]).hours_count:
            self.free_hours[lot.line] -= self._hours(line, lot)
        self._runs[lot.line] += 1
        self._setup[lot.line] = lot.product
        return lot

    def _hours(self, line: PlantLine, lot: Lot) -> float:
        setup = line.setup_hours(self._setup.get(lot.line), lot.product)
        return setup + lot.quantity * line.product[lot.product].line_hours_per_unit
