"""The shop's linear program, one method a rule. docs/models.md states it.

Two things keep it small without changing the optimum. A stage with a wage has one overtime variable
a period, not one for each product. And a product has no variables after its `last_period`.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from furnxl.model.records import Stage, Step
from furnxl.solvers.clock import Clock
from furnxl.solvers.lp.program import (
    AT_MOST,
    EQUALS,
    Program,
    Rule,
    Terms,
    Variable,
    scaled,
)
from furnxl.solvers.lp.supply import keep_within
from furnxl.solvers.shop.workload import Workload

# The tie-break: what to avoid among equally profitable plans, each for a worker's period of work.
SHORT_WEIGHT, LATE_WEIGHT, MOVE_WEIGHT, OVERTIME_WEIGHT, EARLY_WEIGHT = 1000, 10, 1, 0.5, 0.1


@dataclass(frozen=True)
class Ceiling:
    """A limit on a stage in a period. `field` is the limit's name in `Stage`."""

    stage: Stage
    field: str
    period: int
    most: float
    rule: Rule


class ShopProgram(Program):
    """With `elastic`, any unit may be short, and the aim is the fewest that must not be.

    `add_revenue`, `add_shortages` and `undelivered` are the rules that depend on what is due.
    """

    def __init__(self, workload: Workload, clock: Clock | None, *, elastic: bool = False) -> None:
        super().__init__(profit=True)
        self.workload, self.problem = workload, workload.problem
        self.settings = self.problem.settings
        self.periods = range(1, self.problem.periods + 1)
        self.tie_breaks: dict[Variable, float] = {}
        """A secondary objective, which chooses among equally profitable plans."""

        # By (product, stage, period). Work is one variable, or a regular and an overtime one.
        self.work: dict[tuple[str, str, int], list[Variable]] = {}
        # By (stage, period).
        self.workers: dict[tuple[str, int], Variable] = {}
        self._jobs: dict[tuple[str, int], list[tuple[Step, list[Variable]]]] = defaultdict(list)
        # By (product, period).
        self.shortages: dict[tuple[str, int], Variable] = {}
        self.backorders: dict[tuple[str, int], Variable] = {}
        self.deliveries: dict[tuple[str, int], Rule] = {}
        self.owing: dict[tuple[str, int], Rule] = {}
        self.finished: dict[tuple[str, int], Variable] = {}
        """The stock of those that have a Safety stock."""
        self.below_safety: list[Variable] = []
        self.ceilings: list[Ceiling] = []
        self.short_weeks: list[tuple[Stage, int, Rule]] = []
        """The rules on hours and crews of the periods that the Calendar shortens."""
        self.turnover: list[Variable] = []
        """The workers who join or leave a stage or the plant."""
        self.waiting: list[Variable] = []
        """Stock between stages, of the products that start with none."""

        for route in self.problem.route.values():
            for step in route:
                self.keep_to(clock)
                self._work(step)
        for name, route in self.problem.route.items():
            self.add_revenue(name)
            self.add_shortages(name, elastic)
            self._backorders(name)
            for step, following in pairwise(route):
                self.keep_to(clock)
                self._flow(step, following)
            self.keep_to(clock)
            self._delivery(route[-1])
            self._safety_stock(name)
        self.product_blocks = self.size
        """So far each product is a network of its own, but for Parts. The stages link them."""
        for stage in self.problem.stages:
            for period in self.periods:
                self.keep_to(clock)
                self._workers(stage, period)
                self._hours(stage, period)
                self._crew(stage, period)
        self._hiring(clock)
        self.materials = keep_within(self, workload.scarcity, lambda at, t: self._units(*at, t, 1))
        """The balance of each scarce one, by name and period."""
        if elastic:
            self.set_costs(self._missed())

    def _work(self, step: Step) -> None:
        """Only on piece rates does it matter which product is made in overtime."""
        pay = idle_saved = 0.0
        if not self.problem.stage[step.stage].hourly_wage:
            pay = step.pay_per_unit
            idle_saved = self.workload.idle_pay * self.workload.workers_per_unit(step)
        for period in self._working_periods(step.product):
            cost = self.problem.material_cost(step, period) + pay - idle_saved
            shifts = [self.variable(cost)]
            if pay and step.hours_per_unit and self.problem.overtime_hours(period):
                weight = OVERTIME_WEIGHT * self.workload.workers_per_unit(step)
                shifts.append(self._avoided(cost + pay * self.settings.overtime_premium, weight))
            self.work[step.product, step.stage, period] = shifts
            self._jobs[step.stage, period].append((step, shifts))

    def add_revenue(self, name: str) -> None:
        for period in self.workload.due.get(name, ()):
            ordered = self.workload.ordered[name, period]
            self.fixed_cost -= self.problem.price(name, period) * ordered

    def add_shortages(self, name: str, elastic: bool) -> None:
        effort = self._effort(name)
        for period, due in self.workload.due.get(name, {}).items():
            weight = SHORT_WEIGHT * effort / (2 if self.workload.surplus(name, period) else 1)
            cost = self.workload.shortage_cost(name, period)
            most = due if elastic else self.workload.most_short(name, period)
            if most:
                self.shortages[name, period] = self._avoided(cost, weight, most)

    def _backorders(self, name: str) -> None:
        cost, due = self.problem.product[name].backorder_cost, self.workload.due.get(name)
        if cost is None or not due:
            return
        weight = LATE_WEIGHT * self._effort(name)
        for period in range(min(due), self.problem.periods):
            self.backorders[name, period] = self._avoided(cost, weight)
            # Owing more than was ordered would give unmade units to use as parts, or to keep.
            if self.workload.uses.get(name) or name in self.workload.safety:
                undelivered = self.undelivered(name, period)
                self.owing[name, period] = self.rule(undelivered, AT_MOST, due.get(period, 0))

    def _flow(self, step: Step, following: Step) -> None:
        for period, (gained, opening) in self._stock(step).items():
            taken = self._units(step.product, following.stage, period, -1)
            self.rule(gained + taken, EQUALS, -opening)

    def _delivery(self, step: Step) -> None:
        name, due = step.product, self.workload.due.get(step.product, {})
        for period, (gained, opening) in self._stock(step).items():
            terms = gained + self.undelivered(name, period)
            for use in self.workload.uses.get(name, ()):
                terms += self._units(use.product, use.stage, period, -use.quantity)
            self.deliveries[name, period] = self.rule(terms, EQUALS, due.get(period, 0) - opening)

    def _safety_stock(self, name: str) -> None:
        product = self.problem.product[name]
        for period, units in enumerate(self.workload.safety.get(name, ()), 1):
            if units:
                unmade = product.production_cost if period == self.periods[-1] else 0
                self.below_safety.append(below := self.variable(product.below_safety + unmade))
                self.rule([(below, -1), (self.finished[name, period], -1)], AT_MOST, -units)

    def _stock(self, step: Step) -> dict[int, tuple[Terms, float]]:
        """What leaves the stage's stock in each period, as terms and a constant.

        Holding is paid on a period's mean stock. Nothing is spare: the last stock is at most the
        opening stock, or the Safety stock.
        """
        opening, holding = self.workload.opening_stock(step), self.workload.holding_cost(step)
        self.fixed_cost += holding * opening / 2
        route = self.problem.route[step.product]
        weight = EARLY_WEIGHT * self._effort(step.product) * (route.index(step) + 1) / len(route)
        periods = self._working_periods(step.product)
        leaving: dict[int, tuple[Terms, float]] = {}
        before: Terms = []
        waits = step is not route[-1] and not any(earlier.on_hand for earlier in route)
        safety = self.workload.safety.get(step.product) if step is route[-1] else None
        for period in periods:
            after: Terms = []
            if period < periods[-1]:
                after = [(self._avoided(holding, weight), 1)]
                if waits:
                    self.waiting.append(after[0][0])
            elif most := max(opening, safety[-1] if safety else 0):
                after = [(self._avoided(holding / 2, weight, most), 1)]
            if safety and after:
                self.finished[step.product, period] = after[0][0]
            made = self._units(step.product, step.stage, period, 1 - step.scrap)
            leaving[period] = before + made + scaled(after, -1), opening if period == 1 else 0
            before = after
        return leaving

    def _workers(self, stage: Stage, period: int) -> None:
        if stage.hourly_wage:
            pay = stage.hourly_wage * self.problem.regular_hours(period)
        else:
            pay = self.workload.idle_pay * self.workload.presence(period)
        workers = self.workers[stage.name, period] = self.variable(
            pay, whole=self.settings.whole_workers
        )
        most = self.workload.most_workers(stage, period)
        self._ceiling(stage, "max_workers", period, [(workers, 1)], most)

    def _hours(self, stage: Stage, period: int) -> None:
        """Work that has no overtime variable of its own shares one, in hours."""
        usual, extra = self.problem.regular_hours(period), self.problem.overtime_hours(period)
        jobs = [job for job in self._jobs[stage.name, period] if job[0].hours_per_unit]
        if not jobs:
            return
        regular = [(shifts[0], step.hours_per_unit) for step, shifts in jobs]
        overtime = [(shifts[1], step.hours_per_unit) for step, shifts in jobs if shifts[1:]]
        sharing = [(shifts[0], step.hours_per_unit) for step, shifts in jobs if not shifts[1:]]
        if sharing and extra:
            wage = (stage.hourly_wage or 0) * (1 + self.settings.overtime_premium)
            shared = self._avoided(wage, OVERTIME_WEIGHT / (usual + extra))
            if overtime:
                self.rule([(shared, 1), *scaled(sharing, -1)], AT_MOST, 0)
            regular.append((shared, -1))
            overtime.append((shared, 1))
        self._staffed(stage, period, regular, usual)
        self._ceiling(stage, "max_regular_hours", period, regular, stage.max_regular_hours)
        if overtime:
            self._staffed(stage, period, overtime, extra)
            self._ceiling(stage, "max_overtime_hours", period, overtime, stage.max_overtime_hours)

    def _crew(self, stage: Stage, period: int) -> None:
        """The hours already say this, unless a job has its own Units per worker."""
        jobs = self._jobs[stage.name, period]
        if any(step.units_per_worker for step, _ in jobs):
            share = self.workload.workers_per_unit
            busy = [(shift, share(step)) for step, shifts in jobs for shift in shifts]
            self._staffed(stage, period, busy, self.workload.presence(period))

    def _staffed(self, stage: Stage, period: int, work: Terms, each: float) -> None:
        """The work is at most `each` for every worker."""
        rule = self.rule([*work, (self.workers[stage.name, period], -each)], AT_MOST, 0)
        if self.workload.presence(period) < 1:
            self.short_weeks.append((stage, period, rule))

    def _hiring(self, clock: Clock | None) -> None:
        """Workers join and leave each stage. Where they can move, the balance is hired or laid off.

        A move pays half on leaving and half on joining. A hire or a lay-off is no move, so it has
        its half taken off again. Nobody moves where it is cheaper to lay one off and hire another.
        """
        hiring, firing = self.settings.hiring_cost, self.settings.firing_cost
        half = self.settings.move_cost / 2
        can_move = self.settings.workers_can_move and 2 * half <= hiring + firing
        for period in self.periods:
            self.keep_to(clock)
            for stage in self.problem.stages:
                self._change([stage], period, (half, half) if can_move else (hiring, firing))
            if can_move:
                self._change(list(self.problem.stages), period, (hiring - half, firing - half))

    def _change(self, stages: list[Stage], period: int, prices: tuple[float, float]) -> None:
        joined, left = (self._avoided(price, MOVE_WEIGHT) for price in prices)
        self.turnover += joined, left
        terms: Terms = [(self.workers[stage.name, period], 1) for stage in stages]
        if period > 1:
            terms += [(self.workers[stage.name, period - 1], -1) for stage in stages]
        opening = sum(stage.workers for stage in stages) if period == 1 else 0
        self.rule([*terms, (joined, -1), (left, 1)], EQUALS, opening)

    def _missed(self) -> Terms:
        """The units that are short and may not be."""
        missed: Terms = []
        for (name, period), short in self.shortages.items():
            beyond = self.variable()
            self.rule([(short, 1), (beyond, -1)], AT_MOST, self.workload.most_short(name, period))
            missed.append((beyond, 1))
        return missed

    def _working_periods(self, name: str) -> range:
        return range(1, self.workload.last_period[name] + 1)

    def _effort(self, name: str) -> float:
        """The workers that one unit keeps busy for a period, over its whole route."""
        return sum(map(self.workload.workers_per_unit, self.problem.route[name])) or 1

    def _units(self, name: str, stage: str, period: int, factor: float) -> Terms:
        return [(shift, factor) for shift in self.work.get((name, stage, period), ())]

    def undelivered(self, name: str, period: int) -> Terms:
        """What is due in the period, less what is delivered in it."""
        terms = [
            (self.shortages.get((name, period)), 1),
            (self.backorders.get((name, period)), 1),
            (self.backorders.get((name, period - 1)), -1),
        ]
        return [(variable, factor) for variable, factor in terms if variable is not None]

    def _ceiling(
        self, stage: Stage, field: str, period: int, terms: Terms, most: float | None
    ) -> None:
        if most is not None:
            rule = self.rule(terms, AT_MOST, most)
            self.ceilings.append(Ceiling(stage, field, period, most, rule))

    def _avoided(self, cost: float, weight: float, most: float | None = None) -> Variable:
        variable = self.variable(cost, most=most)
        self.tie_breaks[variable] = weight
        return variable
