"""What the shop costs with any lots, and how that changes with each, from one program kept warm."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from furnxl.evaluation.sequence import Evaluation
from furnxl.model.errors import OutOfTimeError
from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import Lot
from furnxl.model.score import net_profit
from furnxl.solvers import work
from furnxl.solvers.arrays import Floats
from furnxl.solvers.clock import Clock
from furnxl.solvers.joint.program import OpenProgram
from furnxl.solvers.lines.plant import Plant
from furnxl.solvers.lp.solver import Solver

PRICED = 1e-6
"""A shadow price below this is rounding."""


@dataclass(frozen=True)
class Appraisal:
    lots: Sequence[Lot]
    fits: bool
    """Whether the shop has a plan at all. If not, its cost includes a penalty."""
    net_profit: float
    """Less any change cost. Workers count as fractions."""
    slopes: Floats  # [product, period]
    intercept: float
    """The shop's cost is convex in the lots, so it never falls below this plane."""


class Appraiser:
    """Raises `OutOfTimeError` when the clock runs out."""

    def __init__(self, plant: Plant, clock: Clock) -> None:
        self.plant, self.clock, problem = plant, clock, plant.problem
        self.program = program = OpenProgram(problem, plant.names, clock)
        self._solver = Solver(program.matrix(relaxed=True))
        keys = [(name, period + 1) for name in plant.names for period in range(plant.periods)]
        self._columns = program.columns(program.lots[key] for key in keys)
        self._missed = program.columns(program.missed)
        self._prices, self._ordered = plant.prices, plant.ordered[:, None]

    def appraise(self, lots: Sequence[Lot]) -> Appraisal:
        load = np.zeros_like(self._prices)
        for lot in lots:
            load[self.plant.place[lot.product], lot.period - 1] += lot.quantity
        self._solver.set_bounds(self._columns, load.ravel(), load.ravel())
        self._last = found = self._solver.solve(self.clock)
        if found.status != "optimal":
            raise OutOfTimeError("No time is left to try another sequence.")
        # The program earns the Price for every unit. Only those that are ordered really do.
        cost = (self._prices * load).sum() - found.objective
        sold = np.diff(np.minimum(load.cumsum(axis=1), self._ordered), prepend=0)
        slopes = self._prices - found.reduced_costs[self._columns].reshape(load.shape)
        line = Evaluation(self.plant.problem, lots).costs
        earned = (self._prices * sold).sum() - cost - self.plant.change_cost(lots)
        self.clock.spend(work.CHECKING(runs=len(lots)))
        return Appraisal(
            lots,
            fits=bool(found.values[self._missed].sum() < TOLERANCE),
            net_profit=net_profit(earned, line),
            slopes=slopes,
            intercept=cost - (slopes * load).sum(),
        )

    def full(self) -> list[tuple[str, int]]:
        """The stages and shop periods that held the last appraisal back, the costliest first."""
        prices = self.program.solution(self._last).duals
        full = [limit for limit in self.program.ceilings if abs(prices[limit.rule]) > PRICED]
        full.sort(key=lambda limit: -abs(prices[limit.rule] * limit.most))
        return [(limit.stage.name, limit.period) for limit in full]
