"""The best quantities for given runs, as a linear program.

Where hours bind, a saving may take many runs changing together, which annealing seldom finds.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from furnxl.solvers import work
from furnxl.solvers.arrays import Floats
from furnxl.solvers.clock import Clock
from furnxl.solvers.lines.plant import Batch, Plant
from furnxl.solvers.lp.matrix import Matrix, Rows
from furnxl.solvers.lp.solver import Solver


class Resized(NamedTuple):
    batches: list[Batch]
    """Rounded down to their steps, so they may break a rule."""
    hour_prices: Floats  # [line times periods + period]
    storage_prices: Floats  # [period]


class Resizer:
    """Its columns are each product and period's stock, units owed and Safety stock, then runs.

    Its rows are the balance of each product and period, then the storage, hours and materials.
    """

    def __init__(self, plant: Plant) -> None:
        self.plant, periods = plant, plant.periods
        products = range(len(plant.names))
        wanted, must = (np.array([*map(level, products)]) for level in (plant.wanted, plant.must))
        most = np.array(
            [
                [needs.ceiling(needs.most_by(t + 1)) if needs.marks else 0 for t in range(periods)]
                for needs in plant.needs
            ]
        )
        self._costs = np.repeat([plant.holding, plant.backorder], periods)
        self._least = np.append((must - wanted).clip(0), (wanted - most).clip(0))
        self._most = np.append((most - wanted).clip(0), (wanted - must).clip(0))
        self._demand = np.diff(wanted, axis=1, prepend=0).ravel()
        stock = np.arange(wanted.size)
        owed, held = stock + wanted.size, stock[stock % periods < periods - 1]
        self._entries: list[tuple[ArrayLike, ArrayLike, ArrayLike]] = [
            (stock, stock, -1),
            (stock, owed, 1),
            (held + 1, held, 1),
            (held + 1, held + wanted.size, -1),
            (wanted.size + stock % periods, stock, 1),
        ]
        safe = np.flatnonzero(plant.safety)
        columns, carried = len(self._costs) + np.arange(len(safe)), safe % periods < periods - 1
        self._entries += [
            (safe, columns, -1),
            (safe[carried] + 1, columns[carried], 1),
            (wanted.size + safe % periods, columns, 1),
        ]
        self._costs = np.append(self._costs, (plant.holding[:, None] - plant.below_cost).flat[safe])
        self._least = np.pad(self._least, (0, len(safe)))
        self._most = np.append(self._most, plant.safety.flat[safe])

    def resize(self, batches: Sequence[Batch], clock: Clock) -> Resized | None:
        """The same runs in the same order, or None if no quantities fit them."""
        clock.spend(work.RESIZING(runs=len(batches)))
        best = Solver(self._matrix(batches)).solve(clock, "network")
        if best.status != "optimal":
            return None
        sized = [
            batch._replace(quantity=self.plant.lines[batch.line].needs[batch.product].round_down(q))
            for batch, q in zip(batches, best.values[len(self._costs) :].tolist(), strict=True)
        ]
        ends = self.plant.periods * np.array([1, 1 + len(self.plant.lines)])
        storage, hours, _ = np.split(-best.duals[len(self._demand) :], ends)
        return Resized(sized, hours, storage)

    def _matrix(self, batches: Sequence[Batch]) -> Matrix:
        plant, periods = self.plant, self.plant.periods
        line, period, product = np.array([b[:3] for b in batches], dtype=int).reshape(-1, 3).T
        pace, smallest, largest = (
            np.array([getattr(own, name) for own in plant.lines])[line, product]
            for name in ("pace", "smallest", "largest")
        )
        costs = [plant.lines[b.line].unit_cost[b.period, b.product] for b in batches]
        runs = len(self._costs) + np.arange(len(batches))
        entries = [
            *self._entries,
            (product * periods + period, runs, 1),
            (len(self._demand) + (1 + line) * periods + period, runs, pace),
        ]
        limits = np.append(plant.storage, self._free_hours(batches))
        for each, room in plant.materials:
            run, until = np.nonzero(each[product, None] * (period[:, None] <= range(len(room))))
            entries.append((len(self._demand) + len(limits) + until, runs[run], each[product[run]]))
            limits = np.append(limits, room)
        rows, columns, factors = map(
            np.concatenate, zip(*(np.broadcast_arrays(*each) for each in entries), strict=True)
        )
        lower = np.append(self._demand, np.full(len(limits), -math.inf))
        return Matrix(
            np.append(self._costs, costs),
            np.append(self._least, smallest),
            np.append(self._most, largest),
            Rows.from_triplets(rows, columns, factors, lower, np.append(self._demand, limits)),
        )

    def _free_hours(self, batches: Sequence[Batch]) -> Floats:
        """[line, period] What setups and firm lots leave."""
        lines = self.plant.lines
        running = [[[product for product, _ in lots] for lots in line.firm] for line in lines]
        for batch in batches:
            running[batch.line][batch.period].append(batch.product)
        hours = np.array([line.hours - line.firm_hours for line in lines])
        for line, own, free in zip(lines, running, hours, strict=True):
            before = -1
            for period, products in enumerate(own):
                for product in products:
                    free[period] -= line.setup_hours[before, product]
                    before = product
        return hours
