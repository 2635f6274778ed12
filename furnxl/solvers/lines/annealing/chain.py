"""One run of simulated annealing: a plan that is heated, cooled, and brought within the rules."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from furnxl.solvers.arrays import Floats
from furnxl.solvers.clock import Progress
from furnxl.solvers.lines.annealing.state import State
from furnxl.solvers.lines.annealing.tables import best_batches, current_batches, start_from
from furnxl.solvers.lines.plant import Batch, Plant
from furnxl.solvers.work import CHAIN_START

WORK_A_SECOND = 0.58e8
"""Kernels count their work in steps of their inner loops. A move takes about 130."""
CACHED = 200e6
"""The bytes of tables at which waiting for memory doubles the time of a step."""
SLICE = int(0.1 * WORK_A_SECOND)
"""The work between two looks at the clock."""
COLD = 0.05
"""The last temperature, in cheap setups."""
ADAPTATIONS, LIVELINESS = 20_000, 100
"""How often a long chain adapts its penalties, and by what power of e one could grow in all."""
BROKEN = 0.5, 0.1
"""The share of the time for which a binding rule is left broken, at the start and at the end."""
LEAST_WEIGHT = 0.3, 0.7
"""The same for the weight that no penalty fades below, in cheap setups for each usual order."""
LINGER = 1.3
"""Above 1, a chain spends more of its work while hot, when the families' turns are settled."""
QUENCH = 0.04
"""The last share of the work, in which penalties only grow, so that it ends within the rules."""
MENDING = 40
"""A chain that ends outside the rules gets so many more rounds, a little warmer, to mend them."""
OVERTIME = 2 * WORK_A_SECOND
"""The most mending once it has been told to stop, if it has no plan at all."""


def prepare(progress: Progress | None = None) -> None:
    """Load the kernels, compiling them if that has not been done on this computer."""
    from furnxl.solvers.lines.annealing.kernels import entry
    from furnxl.solvers.lines.compiling import announced

    with announced(progress):
        entry.load()


def work_a_second(state: State) -> float:
    return WORK_A_SECOND / (1 + math.sqrt(sum(table.nbytes for table in state) / CACHED))


@dataclass(frozen=True)
class Scale:
    """The sizes of a book's choices, from which temperatures and penalties follow."""

    usual_setup: float
    cheap_setup: float
    units: float
    hours: float
    """Both are those of a usual order."""

    @classmethod
    def of(cls, plant: Plant, state: State) -> "Scale":
        options = state.options[: len(state.lots)]
        units = float(plant.quantity.sum() / max(plant.count.sum(), 1)) or 1
        setups = state.cells["usual_setup"].mean(), options["repeat_cost"].mean()
        usual = float(max(*setups, units * plant.holding.mean() / 2)) or 1
        hours = float(units * options["pace"].mean() + options["entry_hours"].mean()) or 1
        cheap = float(np.clip(options["entry_cost"].mean(), usual / 30, usual))
        return cls(usual, cheap, units, hours)


class Candidate(NamedTuple):
    cost: float
    """Infinite if the runs break a rule."""
    batches: Sequence[Batch]

    def is_like(self, other: "Candidate") -> bool:
        return math.isfinite(self.cost) and math.isclose(self.cost, other.cost, rel_tol=1e-6)


class Chain:
    def __init__(self, empty: State, scale: Scale, start: Iterable[Batch], seed: int) -> None:
        self.state = state = State(*map(np.copy, empty))
        start_from(state, start)
        state.chain["seed"] = 2 * seed + 1
        self._scale = scale
        self._set_least_weights(LEAST_WEIGHT[0])
        weights = self._weights(1)
        state.cells["hour_weight"], state.cells["run_weight"] = weights[:2]
        state.products["weight"], state.periods["weight"] = weights[2:]
        state.supply["weight"] = weights[2]

    @property
    def cost(self) -> float:
        """Of the best plan so far that keeps every rule. It is infinite without one."""
        return float(self.state.chain["best_cost"][0])

    @property
    def best(self) -> Candidate:
        return Candidate(self.cost, list(best_batches(self.state)))

    @property
    def last_batches(self) -> list[Batch]:
        """The plan as it stands, which may break rules."""
        return list(current_batches(self.state))

    @property
    def seconds(self) -> float:
        """Its work so far, for the clock."""
        steps = int(self.state.chain["work"][0])
        runs = int(self.state.cells["count"].sum())
        return steps / work_a_second(self.state) + CHAIN_START(runs=runs)

    def charge(self, hour_prices: Floats, storage_prices: Floats) -> None:
        """Start with penalties above what an hour and a place in store are known to be worth."""
        self.state.cells["run_weight"] *= 100
        for weights, prices in (
            (self.state.cells["hour_weight"], hour_prices),
            (self.state.periods["weight"], storage_prices),
        ):
            weights[:] = 3 * weights + 1.5 * prices

    def settle(self, work: float, hot: float, cold: float) -> None:
        """A short cooling, in which no penalty fades."""
        self._anneal(1, self._sweep, hot, hot, 1, 1)
        self._anneal(work, self._sweep, hot, cold, 1.01, 1)

    def cool(self, work: int, hot: float, cold: float, goes_on: Callable[[], bool]) -> None:
        """Once `goes_on` is false, it skips to the end, so that its work so far is not lost."""
        stride = max(work // ADAPTATIONS, self._sweep)
        rate = min(LIVELINESS * stride / max(work, 1), 0.1)
        self._anneal(1, stride, hot, hot, 1, 1)
        quench, slices = int(QUENCH * work), work // SLICE + 5
        for begin, end in pairwise(np.linspace(0, 1, slices + 1).tolist()):
            if not goes_on():
                quench = min(quench, SLICE)
                stride = min(stride, 2 * self._sweep)
                break
            broken, least = (float(np.interp(end, (0, 1), ends)) for ends in (BROKEN, LEAST_WEIGHT))
            self._set_least_weights(least)
            first, last = (hot * (cold / hot) ** done**LINGER for done in (begin, end))
            rise, fall = 1 + rate * (1 - broken), 1 - rate * broken
            self._anneal((1 - QUENCH) * work / slices, stride, first, last, rise, fall)
        self.state.chain["mending"] = True
        self._anneal(quench, stride, cold, cold / 5, 1 + min(4 * stride / (quench + 1), 0.1), 1)
        self._mend(cold, goes_on)

    def _mend(self, cold: float, goes_on: Callable[[], bool]) -> None:
        work, overtime = 500 * self._sweep, 0
        for _ in range(MENDING):
            overtime += 0 if goes_on() else work
            patience = SLICE if math.isfinite(self.cost) else OVERTIME
            if not self.state.chain["broken"] or overtime > patience:
                return
            self._anneal(work, 2 * self._sweep, 5 * cold, cold, 1.02, 0.998)

    @property
    def _sweep(self) -> int:
        """The least work between two adaptations: the plan needs time to answer each."""
        return 40 * (len(self.state.cells) + len(self.state.products) + len(self.state.pools))

    def _anneal(
        self, work: float, stride: int, hot: float, cold: float, rise: float, fall: float
    ) -> None:
        from furnxl.solvers.lines.annealing.kernels.entry import load

        load()(self.state, int(work), stride, hot, cold, rise, fall)

    def _weights(self, factor: float) -> tuple[float, ...]:
        """For an hour, a run, a late unit and a stored unit."""
        scale, setup = self._scale, factor * self._scale.cheap_setup
        return setup / scale.hours, setup, 3 * setup / scale.units, setup / scale.units / 3

    def _set_least_weights(self, factor: float) -> None:
        fields = ["hour_weight", "run_weight", "late_weight", "stock_weight"]
        self.state.chain[fields] = self._weights(factor)
