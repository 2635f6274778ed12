"""A memetic search: the plans of several chains exchange their best parts.

Chains end far apart where hours bind, each having done well on other lines and periods.
"""

import math
import random
from collections.abc import Iterable, Sequence

from furnxl.solvers.clock import Clock
from furnxl.solvers.lines.annealing.chain import COLD, Candidate, Chain, Scale
from furnxl.solvers.lines.annealing.resize import Resizer
from furnxl.solvers.lines.annealing.state import State
from furnxl.solvers.lines.dp.incumbent import MIN_IMPROVEMENT
from furnxl.solvers.lines.plant import Batch, Plant

TEMPERATURES = 0.03, 0.1, 0.3
"""In usual setups: the first temperatures at which a child is settled."""
STEPS = 5
"""How often a child is resized and settled, at most."""
HOPE = 0.03
"""The share by which a new child may cost more than its parent, and still be worked on."""


class Population:
    def __init__(
        self, plant: Plant, model: State, scale: Scale, members: Iterable[Candidate], work: float
    ) -> None:
        """`work` is that of settling a child once."""
        self.plant, self._model, self._scale, self._work = plant, model, scale, work
        linear = plant.problem.may_split and not (len(model.heights) or plant.drop_cost)
        self._resizer = Resizer(plant) if linear else None
        self._random = random.Random(0)
        self.members = list(members)

    def breed(self, clock: Clock) -> None:
        """A child takes its first parent's place if it is cheaper, and unlike all the others."""
        first, second = self._random.sample(range(len(self.members)), 2)
        parent = self.members[first]
        crossed = self._cross(parent.batches, self.members[second].batches)
        child = self.grown(crossed, parent.cost, clock)
        if child.cost < parent.cost and not any(map(child.is_like, self.members)):
            self.members[first] = child

    def _cross(self, first: Sequence[Batch], second: Sequence[Batch]) -> list[Batch]:
        """The first, with the second's runs in some periods, on some lines, or both."""
        draw, lines, periods = self._random, len(self.plant.lines), self.plant.periods
        by_period, by_line = draw.choice([(1, 0), (0, 1), (1, 1)]) if lines > 1 else (1, 0)
        when = range(*sorted(draw.sample(range(periods + 1), 2))) if by_period else range(periods)
        where = draw.sample(range(lines), draw.randint(1, lines // 2) if by_line else lines)
        return [
            batch
            for batches, inside in ((first, False), (second, True))
            for batch in batches
            if (batch.period in when and batch.line in where) == inside
        ]

    def grown(self, batches: Sequence[Batch], rival: float, clock: Clock) -> Candidate:
        """Resized and settled in turns, while that gains and it may yet beat `rival`."""
        best = Candidate(math.inf, batches)
        for step in range(STEPS):
            sized = self._resizer.resize(batches, clock) if self._resizer else None
            seed = self._random.getrandbits(30)
            chain = Chain(self._model, self._scale, sized.batches if sized else batches, seed)
            if sized:
                chain.charge(sized.hour_prices, sized.storage_prices)
            hot = self._random.choice(TEMPERATURES) * self._scale.usual_setup
            chain.settle(self._work, hot, min(hot, COLD * self._scale.cheap_setup))
            clock.spend(chain.seconds)
            if chain.cost < best.cost - MIN_IMPROVEMENT:
                best = chain.best
            elif step > 1:
                break
            if math.inf > best.cost > rival + HOPE * abs(rival) / (step + 1) or not clock.left:
                break
            batches = chain.last_batches
        return best
