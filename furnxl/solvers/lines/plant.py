"""The lines with all of their rules, as arrays: what each algorithm makes its own form from.

The axes are `product` (those with orders to make or firm lots), `period` (from 0) and `order`. An
order here is the step from one of a product's `Needs.marks` to the next, so On hand and firm lots
are already netted off, and a layer of Safety stock is one too. Orders count from 1; place 0 and
those past the last are padding. A level is a product's cumulative production, without firm lots.
"""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from furnxl.evaluation.steadiness import Place, Steadiness
from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem
from furnxl.model.scarcity import Scarcity, of_runs
from furnxl.solvers.arrays import Floats, Ints
from furnxl.solvers.lines.line import LineArrays, least_entry

MOST_DETOUR_STEPS = 2e8
"""About half a second. Past it, the cheapest changeover to each product stands in for them all."""


class Batch(NamedTuple):
    """A run that is not firm, by the plant's indexes."""

    line: int
    period: int
    product: int
    quantity: float


class Plant:
    def __init__(
        self,
        problem: Problem,
        floors: Mapping[str, Sequence[float]] | None = None,
        production_costs: bool = True,
        steady: bool = False,
    ) -> None:
        """`floors` are units that must have been made by each period's end, firm lots included.

        Their index 0 is the start. `production_costs` is False where a shop pays those. Change
        cost counts only if `steady`.
        """
        self.steadiness = (Steadiness(problem) or None) if steady else None
        self.problem, self.periods = problem, problem.periods
        self.drop_cost = 0.0
        """For each unit of a product's largest backlog: without those, the rest are on time.

        Only the MIP and annealing know of it.
        """
        self.needs = [needs for needs in problem.needs.values() if needs.aims]
        self.products = [needs.product for needs in self.needs]
        self.names = [product.name for product in self.products]
        self.place = {name: product for product, name in enumerate(self.names)}
        self.lines = [
            LineArrays(problem, line, self.names, production_costs)
            for line in problem.line.values()
        ]
        # [product]
        self.holding, self.backorder = self._each("holding_cost"), self._each("backorder_cost")
        self.may_be_late = np.array([one.backorder_cost is not None for one in self.products])
        self.shared = np.sum([line.can_run for line in self.lines], axis=0) > 1
        """Whether several lines can run it."""
        # [product, order]
        self.count = np.array([len(needs.marks) for needs in self.needs])
        self.level = np.zeros((len(self.names), max(self.count.max(), 1) + 2))
        self.due = np.full(self.level.shape, -1)
        """When it is first wanted, if only as Safety stock."""
        for product, needs in enumerate(self.needs):
            own = product, slice(1, len(needs.marks) + 1)
            self.level[own] = needs.marks
            self.due[own] = np.array(needs.mark_periods) - 1
        self.quantity = np.diff(self.level, axis=1, prepend=0).clip(0)
        least = np.array([needs.least for needs in self.needs])
        self.required = (self.due >= 0) & (self.level <= least[:, None] + TOLERANCE)
        """False also for an order that is free to wait, late, for a firm lot, or to stay open."""
        self.owed = self.due.copy()
        """When a required order is first needed for Demand."""
        # [product, period]
        self.safety = np.zeros((len(self.names), self.periods))
        """The units above `wanted` that should be in stock."""
        self.below_cost = np.zeros_like(self.safety)
        """For each of them that is not."""
        for product, needs in enumerate(self.needs):
            if needs.safety:
                self.safety[product] = needs.safety
                self.below_cost[product] = needs.product.below_safety
                self.below_cost[product, -1] += needs.product.production_cost
                for order in np.flatnonzero(self.required[product]):
                    self.owed[product, order] = needs.first_owed(self.level[product, order]) - 1
        self.firm = np.zeros((len(self.names), self.periods))
        """The units of its firm lots."""
        for line in self.lines:
            for period, lots in enumerate(line.firm):
                for product, quantity in lots:
                    self.firm[product, period] += quantity
        self.floors = np.zeros_like(self.firm)
        """The levels that the caller asks for."""
        for name in (floors or {}).keys() & self.place.keys():
            asked = (floors or {})[name][1 : self.periods + 1]
            self.floors[self.place[name]] = asked - self.firm[self.place[name]].cumsum()
        # [period]
        limit = problem.settings.storage_limit
        held = np.array(problem.stock_on_hand[1:])
        self.storage = ((math.inf if limit is None else limit) - held).clip(0)
        """The room that On hand leaves for the stock of runs, firm ones too."""

    def wanted(self, product: int) -> Floats:
        """[period] The level that leaves none of the product in stock or owed."""
        levels = self.needs[product].levels
        known = np.searchsorted(list(levels), np.arange(1, self.periods + 1), side="right")
        return np.array([0.0, *levels.values()])[known]

    def must(self, product: int) -> Floats:
        """[period] The level that it must have reached by the period's end."""
        must = np.maximum.accumulate(self.wanted(product)).clip(0) * ~self.may_be_late[product]
        must[-1] = self.needs[product].least
        reached: Floats = np.maximum(must, self.floors[product])
        return reached

    def lots(self, batches: Iterable[Batch]) -> list[Lot]:
        """With the firm lots, in a plan's order. A line's batches must be in running order."""
        runs = [
            (period, number, Lot(period + 1, self.names[product], quantity, line.name, firm=True))
            for number, line in enumerate(self.lines)
            for period, lots in enumerate(line.firm)
            for product, quantity in lots
        ]
        runs += [
            (period, line, Lot(period + 1, self.names[product], quantity, self.lines[line].name))
            for line, period, product, quantity in batches
        ]
        return [lot for *_, lot in sorted(runs, key=lambda run: run[:2])]

    def batches(self, lots: Iterable[Lot]) -> list[Batch]:
        number = {line.name: number for number, line in enumerate(self.lines)}
        return [
            Batch(number[lot.line], lot.period - 1, self.place[lot.product], lot.quantity)
            for lot in lots
            if not lot.firm and lot.product in self.place
        ]

    def without_detours(self, line: LineArrays, setup: Floats) -> Floats:
        """No changeover above a detour through products that may be made in pieces."""
        bridges = np.flatnonzero(self.in_pieces & line.can_run)
        if len(bridges) * setup.size > MOST_DETOUR_STEPS:
            return setup.clip(max=least_entry(setup))
        for bridge in bridges:
            setup = np.minimum(setup, setup[:, bridge, None] + setup[bridge])
        return setup

    def order_costs(
        self, line: LineArrays, period: Ints | int, product: Ints, order: Ints
    ) -> Floats:
        """What making each order in each period costs, setups aside. The arguments broadcast."""
        wait = self._wait(period, product, order)
        costs: Floats = self.quantity[product, order] * (wait + line.unit_cost[period, product])
        return costs

    @cached_property
    def unmade_costs(self) -> Floats:
        """[product, order] What never making it costs. It is infinite if it is required."""
        wait = self._wait(self.periods, *np.indices(self.due.shape))
        return np.where((self.due >= 0) & ~self.required, self.quantity * wait, np.inf)

    @cached_property
    def scarcity(self) -> Scarcity[str]:
        """Without the materials that last for all that any plan may make."""
        rounding = np.max([line.smallest + line.step for line in self.lines], axis=0)
        most = self.firm.sum(axis=1) + self.level.max(axis=1) + rounding
        return of_runs(self.problem, dict(zip(self.names, most.tolist(), strict=True)))

    @cached_property
    def materials(self) -> list[tuple[Floats, Floats]]:
        """Their linear relaxation: [product] what a unit takes, and [period] what levels may."""
        limits = []
        for pool, draws, in_parts in self.scarcity.flattened():
            each = np.array([draws.get(name, 0) for name in self.names], dtype=float)
            firm = np.einsum("p,pt", each, self.firm[:, : len(pool.supply)].cumsum(axis=1))
            limits.append((each, np.add(pool.supply, in_parts) - firm))
        return limits

    @cached_property
    def ordered(self) -> Floats:
        """[product] The units that all its orders need."""
        return np.array([sum(needs.due.values()) for needs in self.needs], dtype=float)

    @cached_property
    def prices(self) -> Floats:
        """[product, period]"""
        price, periods = self.problem.price, range(1, self.periods + 1)
        return np.array([[price(name, t) for t in periods] for name in self.names], dtype=float)

    @cached_property
    def fixed_cost(self) -> float:
        """Making the firm lots, and holding what they make too early."""
        made = (
            quantity * line.unit_cost[period, product]
            for line in self.lines
            for period, lots in enumerate(line.firm)
            for product, quantity in lots
        )
        held = (self.holding[p] * -self.wanted(p).clip(max=0).sum() for p in self._with_firm_lots)
        return float(sum(made) + sum(held))

    def change_cost(self, lots: Iterable[Lot]) -> float:
        return self.steadiness.cost(lots) if self.steadiness else 0

    @cached_property
    def change_costs(self) -> Floats:
        """[line, product, steady period] What running it adds to the firm lots' change cost."""
        if not (steady := self.steadiness):
            return np.zeros((len(self.lines), len(self.names), 0))
        costs = np.zeros((len(self.lines), len(self.names), steady.periods[-1]))
        for line, own in zip(self.lines, costs, strict=True):
            for product, period in itertools.product(line.needs, range(costs.shape[2])):
                if all(product != firm for firm, _ in line.firm[period]):
                    place = Place(period + 1, self.names[product], line.name)
                    own[product, period] = steady.cost_of_running(place)
        return costs

    @cached_property
    def firm_change_cost(self) -> float:
        """That of the plan with only the firm lots."""
        return self.change_cost(self.lots(()))

    @cached_property
    def least_change_cost(self) -> float:
        """What no plan can avoid, such as that of a product which needs no run any more."""
        return self.firm_change_cost + float(self.change_costs.clip(max=0).sum())

    @cached_property
    def rounds_up(self) -> NDArray[np.bool_]:
        """[product] Whether some line's lot rules can make a run larger than its orders."""
        rounds, splits = np.zeros(len(self.names), dtype=bool), self.problem.may_split
        for line in self.lines:
            for product, needs in line.needs.items():
                # Another line's lots leave a level that is no multiple of this line's step.
                uneven = self.shared[product] and needs.product.lot_multiple
                rounds[product] |= bool(
                    needs.rounds_an_order or (splits and (needs.fit(0) > needs.step or uneven))
                )
        return rounds

    @cached_property
    def in_pieces(self) -> NDArray[np.bool_]:
        """[product] Whether a run can make anything but the next whole, required orders."""
        step = np.min([np.where(line.can_run, line.step, np.inf) for line in self.lines], axis=0)
        divisible = self.problem.may_split & (self.quantity.max(axis=1) > step + TOLERANCE)
        optional = self.required.sum(axis=1) < self.count
        pieces: NDArray[np.bool_] = divisible | optional | self.rounds_up | self.shared
        return pieces

    @cached_property
    def window(self) -> tuple[Ints, Ints]:
        """[product, order] The first and the last period in which it may be made."""
        hold = self.problem.settings.longest_hold
        release = (self.due - (self.periods if hold is None else hold)).clip(0)
        late = (self.may_be_late[:, None] | ~self.required) & (self.due >= 0)
        for line in self.lines:
            release[[product for product, own in line.needs.items() if own.rounds_an_order]] = 0
        return release, np.where(late, self.periods - 1, self.owed)

    @cached_property
    def slots(self) -> Ints:
        """[line, period] The most runs that it can hold beside its firm lots."""
        return np.array([self._slots(line) for line in self.lines], dtype=np.intp)

    @property
    def mip_size(self) -> int:
        """About how many changeover variables its MIP has."""
        return int(self.slots.sum(axis=1) @ [len(line.needs) ** 2 for line in self.lines])

    def _slots(self, line: LineArrays) -> Floats:
        if not line.needs:
            return np.zeros(self.periods)
        runs = line.runs_per_period - np.array([len(lots) for lots in line.firm], dtype=float)
        quickest = (line.setup_hours.min(axis=0) + line.pace * line.smallest).min()
        if quickest > 0:
            runs = np.minimum(runs, (line.hours + TOLERANCE) / quickest)
        return np.where(line.hours > 0, runs.clip(0, self._useful_runs(line)), 0)

    def _useful_runs(self, line: LineArrays) -> int:
        """More in one period never pay: two runs of a product join, unless one is a detour."""
        own = line.can_run
        runs = 0 if self.problem.may_split else int(self.count[own].sum())
        if not (self.problem.may_split or self.safety[own].any()):
            return runs
        runs += int((self.level.max(axis=1)[own] // line.largest[own] + 1).sum())
        if line.runs_per_period <= runs:
            return runs
        direct = self.in_pieces[own].all() and all(
            (self.without_detours(line, setup) >= setup - 1e-9).all()
            for setup in (line.setup, line.setup_hours)
        )
        return runs if direct else runs * len(line.needs)

    @property
    def _with_firm_lots(self) -> list[int]:
        return [product for product, needs in enumerate(self.needs) if needs.firm]

    def _wait(self, period: Ints | int, product: Ints, order: Ints) -> Floats:
        """What a unit pays until it is made, and from then on. Past the last period is never."""
        early = self.due[product, order] - period
        wait: Floats = np.maximum(self.holding[product] * early, self.backorder[product] * -early)
        table, waits = self._tabled_waits
        if len(waits) > 1:
            wait = np.where(table[product], waits[table[product], period, order], wait)
        return wait

    @cached_property
    def _tabled_waits(self) -> tuple[Ints, Floats]:
        """Each product's table, and [table, period, order] the waits that are not just two slopes.

        A firm lot lowers the level wanted, so an order can fall due, be covered and fall due again.
        With Safety stock, a unit is first missed as that, and then as part of an order.
        """
        table = np.zeros(len(self.names), dtype=np.intp)
        waits = [np.zeros((self.periods + 1, self.level.shape[1]))]
        for product in (p for p, needs in enumerate(self.needs) if needs.firm or needs.safety):
            above = self.level[product] - self.wanted(product)[:, None]
            held, spare = (
                (units / self.quantity[product].clip(TOLERANCE)).clip(0, 1)
                for units in (above, above - self.safety[product, :, None])
            )
            missed = self.backorder[product] * (1 - held)
            missed += self.below_cost[product, :, None] * (held - spare)
            table[product] = len(waits)
            waits.append(np.zeros_like(waits[0]))
            waits[-1][:-1] += self.holding[product] * held[::-1].cumsum(axis=0)[::-1]
            waits[-1][1:] += missed.cumsum(axis=0)
        return table, np.array(waits)

    def _each(self, field: str) -> Floats:
        return np.array([getattr(product, field) or 0 for product in self.products], dtype=float)
