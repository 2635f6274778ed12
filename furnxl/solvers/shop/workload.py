"""What the shop is asked to make, and the figures of its routing that have defaults."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from graphlib import TopologicalSorter
from statistics import fmean

from furnxl.model.demand import ROUNDING_ERROR
from furnxl.model.plan import Lot, Shortfall
from furnxl.model.problem import Problem
from furnxl.model.records import Part, Product, Stage, Step
from furnxl.model.scarcity import Scarcity
from furnxl.model.shop_periods import shop_lots, shop_problem


class Workload:
    """Its periods are shop periods. Only `stated` is in those of the workbook."""

    def __init__(self, stated: Problem, lots: Sequence[Lot] | None) -> None:
        self.stated, self.lots = stated, shop_lots(stated, lots)
        self.problem = problem = shop_problem(stated)
        self.demand = problem.demand
        self.uses: dict[str, list[Part]] = defaultdict(list)
        """The rows of Parts that use each product."""
        self.parts: dict[tuple[str, str], list[Part]] = defaultdict(list)
        """The rows of Parts of each product and stage."""
        for part in problem.bill.components:
            self.uses[part.part].append(part)
            self.parts[part.product, part.stage].append(part)
        users = {name: [use.product for use in self.uses.get(name, ())] for name in problem.route}
        self.users_first = list(TopologicalSorter(users).static_order())
        """The products, each before its parts."""
        self.due = self._due(self.lots)
        """Units to deliver, by product and period."""
        self.ordered = self._ordered()
        """Those of them that an order needs: a product's earliest."""
        self.safety = {product.name: self._safety(product) for product in problem.shop_safety}
        """By period from the first, the finished units that should be in the shop's stock."""
        self.last_period = self._last_periods()
        """After this period, no plan that obeys the rules works on the product."""

    def opening_stock(self, step: Step) -> float:
        finished_part = self._is_last(step) and self.uses.get(step.product)
        return step.on_hand + (self.demand.spare[step.product] if finished_part else 0)

    def holding_cost(self, step: Step) -> float:
        if step.holding_cost is not None:
            return step.holding_cost
        return self.problem.product[step.product].holding_cost if self._is_last(step) else 0

    def pay(self, step: Step) -> float:
        """For one unit, in regular time."""
        wage = self.problem.stage[step.stage].hourly_wage
        return wage * step.hours_per_unit if wage else step.pay_per_unit

    def workers_per_unit(self, step: Step) -> float:
        if step.units_per_worker:
            return 1 / step.units_per_worker
        return step.hours_per_unit / self.problem.usual_worker_hours

    def presence(self, period: int) -> float:
        """A worker's hours in the period, as a share of the usual ones."""
        return self.problem.worker_hours(period) / self.problem.usual_worker_hours

    def most_workers(self, stage: Stage, period: int) -> float | None:
        most = self.problem.max_workers(stage, period)
        return most and math.floor(most) if self.problem.settings.whole_workers else most

    @cached_property
    def idle_pay(self) -> float:
        """By default, what a busy worker on piece rates earns, on average."""
        if self.problem.settings.idle_pay is not None:
            return self.problem.settings.idle_pay
        earnings = [
            step.pay_per_unit / self.workers_per_unit(step)
            for step in self.problem.routing
            if not self.problem.stage[step.stage].hourly_wage and self.workers_per_unit(step)
        ]
        return fmean(earnings) if earnings else 0

    @cached_property
    def scarcity(self) -> Scarcity[tuple[str, str]]:
        """By product and stage, without the materials that last for the most work there can be.

        Empty lots stand in for any that a program may choose.
        """
        problem, most = self.problem, dict[tuple[str, str], float]()
        for name in self.users_first if problem.supply else ():
            units = sum(self.due.get(name, {}).values()) + max(self.safety.get(name, [0]))
            units += sum(u.quantity * most[u.product, u.stage] for u in self.uses.get(name, ()))
            for step in reversed(problem.route[name]):
                most[name, step.stage] = units = units / (1 - step.scrap)
        users = {at: problem.bill.of_work(problem.step[at]) for at in most}
        is_open = any(not lot.quantity for lot in self.lots or ())
        return Scarcity(problem, users, None if is_open else most, staged=False)

    def is_priced(self, name: str, period: int) -> bool:
        """Whether a shortage has a cost. If not, making nothing would be the best plan."""
        product = self.problem.product[name]
        return bool(product.shortage_cost or product.price or self.problem.price(name, period))

    def may_be_short(self, name: str, period: int) -> bool:
        return self.problem.settings.shortages_allowed and self.is_priced(name, period)

    def most_short(self, name: str, period: int) -> float:
        return self.due[name][period] if self.may_be_short(name, period) else 0

    def shortage_cost(self, name: str, period: int) -> float:
        """For one unit, the lost sale included."""
        return self.problem.price(name, period) + self.problem.product[name].shortage_cost

    def surplus(self, name: str, period: int) -> float:
        """The units due that no order needs."""
        return self.due[name][period] - self.ordered[name, period]

    def sales_not_lost(self, shortages: Iterable[Shortfall]) -> float:
        """What a plan's profit is above the program's objective.

        The program charges the Price for every short unit, or it would drop a lot's surplus to
        save the material. But surplus is the first to be short, and loses no sale.
        """
        return sum(
            self.problem.price(row.product, row.period)
            * min(row.quantity, self.surplus(row.product, row.period))
            for row in shortages
        )

    def _safety(self, product: Product) -> list[float]:
        """On hand that no order takes is in the shop's stock already, if it is a part."""
        inside = self.demand.spare[product.name] if self.uses.get(product.name) else 0
        left = self.demand.on_hand_left(product.name, self.problem.periods)
        return [max(product.safety_stock - (units - inside), 0) for units in left]

    def _is_last(self, step: Step) -> bool:
        return step.stage == self.problem.route[step.product][-1].stage

    def _due(self, lots: Sequence[Lot] | None) -> dict[str, dict[int, float]]:
        if lots is None:
            return self.demand.due
        due: dict[str, dict[int, float]] = {}
        for lot in sorted(lots, key=lambda lot: lot.period):
            by_period = due.setdefault(lot.product, {})
            by_period[lot.period] = by_period.get(lot.period, 0) + lot.quantity
        return due

    def _ordered(self) -> dict[tuple[str, int], float]:
        ordered = {}
        for name, by_period in self.due.items():
            left = sum(self.demand.due.get(name, {}).values())
            for period, quantity in by_period.items():
                ordered[name, period] = (
                    quantity if left > quantity - ROUNDING_ERROR else max(left, 0)
                )
                left -= quantity
        return ordered

    def _last_periods(self) -> dict[str, int]:
        """Nothing may be left over, so work stops with the last delivery or use as a part.

        The exceptions are a product that may be late, Safety stock, and opening stock, which may
        be replaced.
        """
        problem = self.problem
        last: dict[str, int] = {}
        for name in self.users_first:
            due = self.due.get(name, {})
            may_be_late = due and problem.product[name].backorder_cost is not None
            if (
                may_be_late
                or name in self.safety
                or any(map(self.opening_stock, problem.route[name]))
            ):
                last[name] = problem.periods
            else:
                last[name] = max([0, *due, *(last[use.product] for use in self.uses.get(name, ()))])
        return last
