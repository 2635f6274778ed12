"""Today's book with the new order in one period, and what any plan of it has to deliver."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate

from furnxl.evaluation.check import sequence_faults
from furnxl.evaluation.delivery import deliveries
from furnxl.evaluation.forecast import without
from furnxl.model.demand import Demand, net_demand
from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import Lot, Plan
from furnxl.model.problem import Problem
from furnxl.model.records import Order
from furnxl.questions.settled import is_settled
from furnxl.workbook.last_plan import as_last_plan

Units = Mapping[tuple[str, int], float]
"""By product and period, without zeros."""

ROUNDING = 2 * TOLERANCE
"""Today's shortfalls are rounded, so a limit of exactly those could rule out today's own plan."""


class _Behind:
    """How far a plan lets its orders down."""

    def __init__(self, plan: Plan, with_forecast: bool) -> None:
        self.short: dict[tuple[str, int], float] = defaultdict(lambda: ROUNDING)
        """In the order's own period."""
        self.owed: dict[tuple[str, int], float] = defaultdict(lambda: ROUNDING)
        """At each period's end."""
        self.late: set[str] = set()
        """The products of which an order is run or finished late, or is left open."""
        for delivery in deliveries(plan, with_forecast):
            name, due = delivery.order.product, delivery.order.period
            for share in delivery.shares:
                ready = plan.problem.periods + 1 if share.open else share.ready
                if ready is None:
                    self.short[name, due] += share.quantity
                for period in range(due, ready or due):
                    self.owed[name, period] += share.quantity
                if max(share.asked, ready or 0) > due:
                    self.late.add(name)


class Today:
    """The plan that a promise starts from. No other plan may let an order down further."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.is_settled = plan, is_settled(plan)
        self.problem = plan.problem
        """Its last plan is today's, so that making room changes that only where it pays."""
        if plan.sequence and plan.problem.settings.change_cost:
            self.problem = replace(plan.problem, last_plan=as_last_plan(plan))
        self.lots = plan.sequence.lots if plan.sequence else ()
        self.open = plan.sequence.open if plan.sequence else {}
        self.behind = _Behind(plan, with_forecast=True)
        self.orders_behind = _Behind(plan, False) if plan.problem.expected else self.behind
        """The real ones alone."""
        self.late = self.behind.late

    def carries(self, order: Order) -> bool:
        """Whether every plan that fits the order would also fit it due one period later."""
        problem, name = self.plan.problem, order.product
        if name in self.late or problem.product[name].safety_stock or self.has_forecast(name):
            return False
        if not problem.line:
            return True
        if problem.settings.longest_hold is not None or problem.settings.storage_limit is not None:
            return False
        needs = problem.needs[name]
        return problem.may_split or not (
            needs.product.on_hand or needs.levels.keys() & {order.period, order.period + 1}
        )

    def has_forecast(self, name: str) -> bool:
        return any(row.product == name for row in self.problem.forecast)

    @cached_property
    def plain(self) -> "Trial":
        """Without any new order."""
        return Trial(self, self.problem, None)

    def trial(self, periods: int, order: Order | None = None) -> "Trial":
        """Raises `InputError` if the lot rules cannot make the order in its period."""
        problem = self.problem
        settings = replace(problem.settings, periods=periods)
        orders = [*problem.orders, order] if order else problem.orders
        return Trial(self, replace(problem, settings=settings, orders=orders), order)


@dataclass(frozen=True)
class Trial:
    today: Today
    problem: Problem
    order: Order | None

    def taking_forecast(self) -> "Trial":
        """With as much of the product's forecast dropped as the order adds, the nearest first."""
        order, problem, taken = self.order, self.problem, []
        assert order is not None
        left = order.quantity - self.from_forecast
        rows = (row for row in problem.expected if row.product == order.product)
        for row in sorted(
            rows, key=lambda r: (r.period > order.period, abs(r.period - order.period))
        ):
            if left > TOLERANCE:
                taken.append(replace(row, quantity=min(row.quantity, left)))
                left -= row.quantity
        return replace(self, problem=without(problem, taken)) if taken else self

    @property
    def from_forecast(self) -> float:
        """The units of the order that today's plan makes for the forecast."""
        before, now = (
            sum(r.quantity for r in one.expected) for one in (self.today.problem, self.problem)
        )
        return max(before - now, 0)

    @cached_property
    def owed(self) -> Units:
        return self._owed(self.today.behind)

    def _owed(self, behind: _Behind) -> Units:
        """The most that may be. The new order is on time only if those due before it are done."""
        own, last = (
            self.order and (self.order.product, self.order.period),
            self.today.problem.periods,
        )
        still = {
            (name, t): behind.owed.get((name, last), 0)
            for name in self.today.open
            for t in range(last + 1, self.problem.periods + 1)
        }
        return {at: units for at, units in (behind.owed | still).items() if at != own}

    @cached_property
    def floors(self) -> dict[str, list[float]]:
        """By product, the units to be finished by the end of each period. Index 0 is the start."""
        problem, today = self.problem, self.today
        floors = self._floors(problem.demand, today.behind)
        if today.orders_behind is not today.behind:
            real = net_demand(problem.products, problem.orders, problem.periods)
            for name, own in self._floors(real, today.orders_behind).items():
                floors[name] = list(map(max, own, floors[name]))
        return floors

    def _floors(self, demand: Demand, behind: _Behind) -> dict[str, list[float]]:
        floors, periods, owed = {}, range(self.problem.periods + 1), self._owed(behind)
        for name, due in demand.due.items():
            kept = accumulate(due.get(t, 0) - behind.short.get((name, t), 0) for t in periods)
            floors[name] = [units - owed.get((name, t), 0) for t, units in enumerate(kept)]
        return floors

    def made(self, lots: Sequence[Lot]) -> dict[str, list[float]]:
        """What `lots` have made by then, laid out as `floors`."""
        made = {name: [0.0] * len(floor) for name, floor in self.floors.items()}
        for lot in lots:
            if lot.product in made and lot.period <= self.problem.periods:
                made[lot.product][lot.period] += lot.quantity
        return {name: list(accumulate(units)) for name, units in made.items()}

    def is_in_time(self, lots: Sequence[Lot]) -> bool:
        """Whether the runs reach every floor."""
        return all(
            units >= floor - TOLERANCE
            for name, made in self.made(lots).items()
            for units, floor in zip(made, self.floors[name], strict=True)
        )

    def allows(self, lots: Sequence[Lot]) -> bool:
        return self.is_in_time(lots) and not any(sequence_faults(self.problem, lots))
