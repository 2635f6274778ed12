"""The linear program that every plan satisfies, at no more than its cost.

Each order is shared among its options, as in facility location, and a share needs a run.
"""

from collections.abc import Mapping

import numpy as np

from furnxl.model.needs import TOLERANCE
from furnxl.solvers.arrays import Ints
from furnxl.solvers.lines.bound.families import Families
from furnxl.solvers.lines.bound.flow import Flow
from furnxl.solvers.lines.bound.options import Options
from furnxl.solvers.lines.bound.program import NONE, Builder
from furnxl.solvers.lines.plant import Plant


class Relaxation:
    def __init__(
        self, plant: Plant, options: Options, families: Mapping[int, Families], arcs: int
    ) -> None:
        """`families` is by line, and `arcs` is about the most on one."""
        self.plant, self.options = plant, options
        self._builder = builder = Builder()
        builder.offset = plant.fixed_cost + options.least
        self.share = builder.variables(1, options.cost)
        """[option]"""
        unlisted = builder.variables(np.isfinite(options.unlisted), options.unlisted)
        left_open = builder.variables(np.isfinite(options.left_open), options.left_open)
        made = builder.rows(np.ones(len(unlisted)), 1, equal=True)
        builder.add(made, (1, unlisted), (1, left_open))
        builder.add(made[options.order], (1, self.share))
        self._total = plant.level.max(axis=1).clip(TOLERANCE)
        self._unlisted = builder.rows(
            np.bincount(options.product, unlisted != NONE, len(self._total))
        )
        """[product] Rows that limit what its runs make of orders outside their options."""
        weight = options.quantity / self._total[options.product]
        builder.add(self._unlisted[options.product], (weight, unlisted))
        self._stock = self._limit_storage()
        self._limit_materials()
        self.flows = {
            n: Flow(builder, plant.lines[n], own, own.arcs(arcs)) for n, own in families.items()
        }
        for number, flow in self.flows.items():
            self._make_orders(flow, np.flatnonzero(options.line == number))
        self.program = builder.program()
        del self._builder

    def _make_orders(self, flow: Flow, own: Ints) -> None:
        builder, options, line = self._builder, self.options, flow.line
        order, period, share = options.order[own], options.period[own], self.share[own]
        product, quantity = flow.place[options.product[order]], options.quantity[order]
        builder.add(builder.rows(share != NONE), (1, flow.run[period, product]), (-1, share))
        products, works = flow.families.products, flow.run != NONE
        flow.take_hours(period, product, quantity * line.pace[products][product], share)

        smallest = line.smallest[products]
        rows = self._make_up_min_lots(flow)
        builder.add(rows[period, product], (quantity / smallest.clip(1)[product], share))

        largest = line.largest[products].clip(TOLERANCE)
        rows = builder.rows(works & (largest < self._total[products]))
        more = flow.more_runs((rows != NONE) * self._total[products] / largest)
        builder.add(rows, (1, flow.run), (1, more))
        builder.add(rows[period, product], (-quantity / largest[product], share))

    def _make_up_min_lots(self, flow: Flow) -> Ints:
        """[period, product] Rows, counted in smallest lots, that a run's shares must fill.

        What they lack is surplus, held to the end, or part of an order that is not listed there.
        """
        builder, plant, products = self._builder, self.plant, flow.families.products
        smallest = flow.line.smallest[products]
        rows = builder.rows((flow.run != NONE) & (smallest > 1))
        period, product = np.indices(rows.shape)
        cost = plant.holding[products] * (plant.periods - period) + flow.line.unit_cost[:, products]
        surplus = builder.variables(rows != NONE, smallest * cost)
        unlisted = builder.variables((rows != NONE) & (self._unlisted[products] != NONE))
        builder.add(rows, (1, surplus), (1, unlisted), (-1, flow.run))
        builder.add(self._unlisted[products], (-smallest / self._total[products], unlisted))
        flow.take_hours(period, product, smallest * flow.line.pace[products], surplus)
        builder.add(self._stock[period], (-smallest / self._room, surplus))
        return rows

    def _limit_materials(self) -> None:
        """On each product's level, as a part of its total, in the periods of scarcity."""
        builder, plant, options = self._builder, self.plant, self.options
        if not (scarcity := plant.scarcity):
            return
        users = np.array([name in scarcity.draws for name in plant.names])
        level = builder.variables(users[:, None] & (np.arange(plant.periods) < scarcity.periods))
        rows, product = builder.rows(level != NONE, equal=True), options.product[options.order]
        builder.add(rows, (1, level))
        builder.add(rows[:, 1:], (-1, level[:, :-1]))
        weight = options.quantity[options.order] / self._total[product]
        builder.add(rows[product, options.period], (-weight, self.share))
        for each, room in plant.materials:
            most = each * self._total
            rows = builder.rows(room < most.sum(), -(room + TOLERANCE) / most.max())
            builder.add(rows, (-most[:, None] / most.max(), level[:, : len(room)]))

    def _limit_storage(self) -> Ints:
        """[period] Rows that carry the stock on, as a part of the most room that there is."""
        builder, plant, options = self._builder, self.plant, self.options
        limited = np.isfinite(plant.storage)
        early = [plant.wanted(p).clip(max=0) for p, needs in enumerate(plant.needs) if needs.firm]
        room = np.where(limited, (plant.storage + np.sum(early, axis=0)).clip(0) + TOLERANCE, 0)
        self._room = max(room.max(), 1)
        stock, rows = builder.variables(room / self._room), builder.rows(limited, equal=True)
        builder.add(rows, (1, stock))
        builder.add(rows[1:], (-1, stock[:-1]))
        due = options.due[options.order]
        held = options.quantity[options.order] * (options.period < due) / self._room
        builder.add(rows[options.period], (-held, self.share))
        builder.add(rows[due], (held, self.share))
        return rows
