"""How many chains a book gets, how long and how hot, and when more have ceased to pay."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from furnxl.model.plan import Lot
from furnxl.solvers.clock import Clock
from furnxl.solvers.lines.annealing.chain import (
    COLD,
    Candidate,
    Chain,
    Scale,
    prepare,
    work_a_second,
)
from furnxl.solvers.lines.annealing.shop_model import ShopModel
from furnxl.solvers.lines.annealing.state import State
from furnxl.solvers.lines.annealing.tables import empty_state
from furnxl.solvers.lines.plant import Batch, Plant

if TYPE_CHECKING:
    from furnxl.solvers.lines.annealing.crossover import Population

HOT, WARM, TEPID = 0.4, 0.15, 0.02
"""In usual setups: first temperatures for a new plan, to shake a good one, and to touch it up."""
QUICK, THOROUGH = 20_000, 2_000_000
"""The work for each order that gives a fair plan, and that past which a second chain pays more."""
FOUNDERS, THEIR_SHARE = 10, 0.35
"""The chains that found a population, and their share of the work."""
AGREED = 3
"""So many of them that end at the least cost end the search."""
IN_VAIN = 400
"""So do so many children in a row that gain nothing."""
GAIN = 1e-4
"""The least share of the cost that counts as a gain."""
ADAPTATIONS = 4
"""The tries at fitting a plan of other input, each by another seed and temperature."""
GLANCE = 0.5
"""Real seconds between two reports on chains that are still running."""


class Annealer:
    """It keeps the best plan of all its chains. What they find depends on their work alone."""

    def __init__(self, plant: Plant, clock: Clock, start: Sequence[Lot] | None = None) -> None:
        """`start` may break rules."""
        with clock.paused():
            prepare(clock.report)
        self.plant, self._empty = plant, empty_state(plant)
        self.scale = Scale.of(plant, self._empty)
        self._model, self._speed = self._empty, work_a_second(self._empty)
        self._best = Candidate(math.inf, plant.batches(start) if start else _lot_for_lot(plant))
        self._seeds = count()
        self.tell: Callable[[float], None] = lambda _: None
        """Is told the least cost so far, now and then."""
        orders = max(int(plant.count.sum()), 10)
        self.quick, self._thorough = QUICK * orders, THOROUGH * orders

    @property
    def cost(self) -> float:
        return self._best.cost

    @property
    def lots(self) -> list[Lot] | None:
        return self.plant.lots(self._best.batches) if math.isfinite(self.cost) else None

    def restart(self, start: Sequence[Lot], shop: ShopModel) -> None:
        """Go on from other runs, by another model of the shop."""
        self._model = shop.add_to(State(*map(np.copy, self._empty)), self.plant)
        self._best = Candidate(math.inf, self.plant.batches(start))

    def run(
        self, work: float, temperatures: Sequence[float], clock: Clock, afresh: bool = False
    ) -> list[Candidate]:
        """A chain for each first temperature, side by side, from the best plan or `afresh`."""
        if not len(self._model.open_cells):
            return []
        work = int(min(work, 0.96 * clock.left * self._speed / len(temperatures)))
        start = _lot_for_lot(self.plant) if afresh else self._best.batches
        cold = COLD * self.scale.cheap_setup
        chains = [Chain(self._model, self.scale, start, next(self._seeds)) for _ in temperatures]

        def cool(chain: Chain, temperature: float) -> Candidate:
            hot = temperature * self.scale.usual_setup
            chain.cool(work, hot, min(cold, hot), lambda: not clock.interrupted)
            return chain.best

        with ThreadPoolExecutor(len(chains)) as threads:
            tasks = [threads.submit(cool, *one) for one in zip(chains, temperatures, strict=True)]
            while wait(tasks, GLANCE).not_done:
                self.tell(min(self.cost, *(chain.cost for chain in chains)))
        found = [task.result() for task in tasks]
        clock.spend(sum(chain.seconds for chain in chains))
        self._keep(found)
        return found

    def adapt(self, starts: Sequence[Sequence[Lot]], clock: Clock) -> None:
        """Fit good plans of other input to this one, by resizing them and settling them briefly.

        Where hours bind, a whole chain would break such a plan up before its penalties had grown.
        """
        if len(self._model.open_cells):
            population = self._population([])
            for lots in list(starts) * ADAPTATIONS:
                if clock.left:
                    self._keep([population.grown(self.plant.batches(lots), self.cost, clock)])

    def search(self, clock: Clock, bound: float = -math.inf) -> None:
        """Until the work is spent, it stops gaining, or it reaches `bound`."""
        if self.cost > bound and len(self._model.open_cells):
            for _ in self._steps(clock):
                self.tell(self.cost)
                if self.cost <= bound or not clock.left:
                    return

    def _steps(self, clock: Clock) -> Iterator[None]:
        """One long chain, or two. Where the work would pay for more, many short ones are bred.

        A long chain starts cooler from the last plan, since a hot one would forget it.
        """
        work, first = clock.left * self._speed, WARM if self.plant.steadiness else HOT
        if work < 3 * self._thorough:
            self.run(work, [first, 2 * first] if work >= 2 * self._thorough else [first], clock)
            yield
            return
        founders = [self._best]
        each = min(THEIR_SHARE * work / FOUNDERS, self._thorough)
        while len(founders) <= FOUNDERS:
            founders += self.run(each, [HOT, 3 * HOT], clock, afresh=True)
            yield
            if sum(map(self._best.is_like, founders)) >= AGREED:
                return
        if math.isfinite(self.cost):
            yield from self._breed(founders, clock)

    def _population(self, members: Sequence[Candidate]) -> "Population":
        from furnxl.solvers.lines.annealing.crossover import Population  # HiGHS is slow to import.

        return Population(self.plant, self._model, self.scale, members, self.quick / 5)

    def _breed(self, founders: Sequence[Candidate], clock: Clock) -> Iterator[None]:
        population, in_vain = self._population(founders), 0
        while in_vain < IN_VAIN:
            before = self.cost
            population.breed(clock)
            self._keep(population.members)
            in_vain = 0 if self.cost < before - GAIN * abs(self.cost) else in_vain + 1
            yield

    def _keep(self, found: Sequence[Candidate]) -> None:
        self._best = min(self._best, *found, key=lambda candidate: candidate.cost)


def improve(plant: Plant, lots: Sequence[Lot], clock: Clock) -> list[Lot] | None:
    """Mend `lots` where they break a rule, and make them cheaper by small changes."""
    annealer = Annealer(plant, clock, lots)
    annealer.run(annealer.quick, [TEPID], clock)
    if annealer.lots is None:
        annealer.run(4 * annealer.quick, [WARM], clock)
    return annealer.lots


def _lot_for_lot(plant: Plant) -> list[Batch]:
    """Each order in its due period, or the last open one before it, on its quickest line."""
    pace = np.array([np.where(line.can_run, line.pace, np.inf) for line in plant.lines])
    quickest = pace.argmin(axis=0).tolist()
    wanted = plant.required | (plant.safety.any(axis=1, keepdims=True) & (plant.due >= 0))
    last_open = np.maximum.accumulate(np.where(plant.slots, np.arange(plant.periods), 0), axis=1)
    return [
        Batch(
            quickest[p],
            int(last_open[quickest[p], plant.due[p, o]]),
            p,
            float(plant.quantity[p, o]),
        )
        for p, o in np.argwhere(wanted).tolist()
    ]
