"""A plant of one line as a `SingleLine`: whole orders, and no limit on hours, storage or material.

For most books that loses nothing. For the rest it is a relaxation: whatever runs a plan has, each
order is cheapest made whole in one of them, and a run that this leaves empty can be dropped once no
changeover costs more than a detour through that run's product.

A firm lot becomes a product of its own, with one order, in a period of its own with one slot.
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import Lot
from furnxl.solvers.arrays import Floats, Ints
from furnxl.solvers.lines.dp.capacity import tighten
from furnxl.solvers.lines.dp.incumbent import Incumbent
from furnxl.solvers.lines.dp.single_line import Run, SingleLine
from furnxl.solvers.lines.plant import Batch, Plant


class Relaxation:
    @classmethod
    def of(cls, plant: Plant) -> "Relaxation | None":
        """`None` with several lines, or where every order may stay open."""
        applies = len(plant.lines) == 1 and (plant.required.any() or plant.firm.any())
        return cls(plant) if applies else None

    def __init__(self, plant: Plant) -> None:
        self.plant, (self.arrays,) = plant, plant.lines
        limited = self.arrays.hours_count or np.isfinite(plant.storage).any() or plant.floors.any()
        self.is_exact = not (limited or plant.scarcity or plant.in_pieces.any())
        ordered = np.flatnonzero(plant.required.any(axis=1))
        firm = [lot for lots in self.arrays.firm for lot in lots]
        self.ordered = len(ordered)
        self.product = np.append(ordered, [product for product, _ in firm]).astype(np.intp)
        """[line's product] The plant's."""
        shares = np.array([len(lots) + 1 for lots in self.arrays.firm])
        self.period = np.arange(plant.periods).repeat(shares)
        """[line's period] The plant's."""
        own = shares.cumsum() - 1
        runs = np.ones_like(self.period)
        runs[own] = plant.slots[0]
        fixed = np.setdiff1d(np.arange(len(runs)), own)

        def beside_firm(orders: Ints | Floats, lots: Ints | list[float], padding: int) -> Ints:
            table = np.where(plant.required, orders, padding)[ordered]
            rows = np.full((len(firm), table.shape[1]), padding, dtype=table.dtype)
            rows[:, 1] = lots
            return np.vstack([table, rows])

        release, deadline = plant.window
        deadline = beside_firm(own[deadline], fixed, -1)
        quantity = beside_firm(plant.quantity, [quantity for _, quantity in firm], 0).astype(float)
        setup = self._on_the_line(self.arrays.setup)
        self.line = SingleLine(
            count=(deadline >= 0).sum(axis=1),
            quantity=quantity,
            due=beside_firm(own[plant.due], fixed, -1),
            release=beside_firm(own[release], fixed, 0),
            deadline=deadline,
            reach=self._reach(quantity),
            costs=self._costs,
            setup=setup[:-1],
            start=setup[-1],
            finish=np.zeros(len(self.product)),
            runs=runs[: deadline.max() + 1],
        ).within_reach()

    @cached_property
    def tightened(self) -> SingleLine:
        """`line` with the windows that counting its slots leaves."""
        return tighten(self.line)

    def hours(self, line: SingleLine) -> SingleLine:
        """The same line, with the hours that things take in place of their costs."""
        setup = self._on_the_line(self.arrays.setup_hours)
        np.fill_diagonal(setup, 0)  # Such an arc is also a run, in another period perhaps.
        work = line.quantity * self.arrays.pace[self.product, None]
        return replace(line, costs=lambda _, p, o: work[p, o], setup=setup[:-1], start=setup[-1])

    def bound(self, best: Incumbent, offset: float = 0) -> float:
        """What a search of `line` proves of the plant's cost: infinite if there can be no plan."""
        if best.proved and not best.runs and best.cost > best.line.worst_cost + offset:
            return math.inf
        return best.bound - offset + self.plant.fixed_cost

    def lots(self, runs: list[Run]) -> list[Lot]:
        quantity, periods, products = (
            self.line.quantity,
            self.period.tolist(),
            self.product.tolist(),
        )
        return self.plant.lots(
            Batch(0, periods[t], products[p], sum(quantity[p, first : last + 1].tolist()))
            for t, p, first, last in runs
            if p < self.ordered
        )

    def _costs(self, period: Ints | int, product: Ints, order: Ints) -> Floats:
        costs = self.plant.order_costs(
            self.arrays, self.period[period], self.product[product], order
        )
        return costs * (product < self.ordered)

    def _reach(self, quantity: Floats) -> Ints:
        reach = np.ones(quantity.shape, dtype=np.intp)
        for row, product in enumerate(self.product[: self.ordered]):
            largest = self.arrays.largest[product]
            if np.isfinite(largest) and not self.plant.in_pieces[product]:
                level = quantity[row].cumsum()
                reach[row] = 1 + level.searchsorted(level - largest - TOLERANCE)
        return reach

    def _on_the_line(self, setup: Floats) -> Floats:
        """[line's product or the start, line's product]"""
        rows = self.plant.without_detours(self.arrays, setup).take(
            np.append(self.product, -1), axis=0
        )
        return rows.take(self.product, axis=1)
