"""What follows from the shop's decisions: stock, hires, revenue and costs.

It shares only the Problem with the linear program, so that each is a check on the other.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import fsum
from operator import sub

from furnxl.model.plan import Crew, Lot, Production, ShopCosts, ShopPlan, Shortfall, Status, Stock
from furnxl.model.problem import Problem
from furnxl.model.records import Step


@dataclass(frozen=True, kw_only=True)
class Decisions:
    production: tuple[Production, ...]
    workforce: tuple[Crew, ...]
    shortages: tuple[Shortfall, ...]
    backorders: tuple[Shortfall, ...]


class Ledger:
    """Each table is keyed by names and then the period, and holds 0 for what it lacks.

    The problem and the lots are in shop periods.
    """

    def __init__(
        self, problem: Problem, lots: Sequence[Lot] | None, decisions: Decisions | ShopPlan
    ) -> None:
        self.problem, self.decisions = problem, decisions
        self.periods = range(1, problem.periods + 1)
        self.made: dict[tuple[str, str, int], float] = defaultdict(float)
        self.regular_hours, self.overtime_hours, self.busy = _table(), _table(), _table()
        for row in decisions.production:
            step, at = problem.step[row.product, row.stage], (row.stage, row.period)
            self.made[row.product, row.stage, row.period] += row.regular + row.overtime
            self.regular_hours[at] += step.hours_per_unit * row.regular
            self.overtime_hours[at] += step.hours_per_unit * row.overtime
            if rate := self._units_per_worker(step):
                self.busy[at] += (row.regular + row.overtime) / rate
        self.workers, self.short, self.owed = _table(), _table(), _table()
        for crew in decisions.workforce:
            self.workers[crew.stage, crew.period] += crew.workers
        for table, rows in (self.short, decisions.shortages), (self.owed, decisions.backorders):
            for shortfall in rows:
                table[shortfall.product, shortfall.period] += shortfall.quantity
        demand = problem.demand
        self.due, self.ordered = self._deliveries(lots, demand.due)
        self.volume: dict[str, float] = defaultdict(float)
        """The units of each product that are handled: the scale of its rounding errors."""
        self.stock = self._stock(demand.spare)
        """By product and stage, the stock at each period's end. Index 0 is the opening stock."""

    def plan(self, *, status: Status, bound: float, seconds: float) -> ShopPlan:
        hires, layoffs, moves = self._turnover()
        sales = (
            self.problem.price(name, period)
            * min(units, self.due[name, period] - self.short[name, period])
            for (name, period), units in self.ordered.items()
        )
        return ShopPlan(
            status=status,
            production=self.decisions.production,
            stock=tuple(
                Stock(period, stage, name, round(levels[period], 6))
                for period in self.periods
                for (name, stage), levels in self.stock.items()
                if levels[period] > 1e-6 and levels[period] > 1e-6 + 1e-11 * self.volume[name]
            ),
            workforce=self.decisions.workforce,
            shortages=self.decisions.shortages,
            backorders=self.decisions.backorders,
            hires=tuple(map(_rounded, hires)),
            layoffs=tuple(map(_rounded, layoffs)),
            moves=tuple(map(_rounded, moves)),
            revenue=_rounded(fsum(sales)),
            costs=self._costs(fsum(hires), fsum(layoffs), fsum(moves)),
            bound=bound,
            seconds=seconds,
        )

    def delivered(self, name: str, period: int) -> float:
        at, owed = (name, period), self.owed.get
        caught_up = owed((name, period - 1), 0) - owed(at, 0)
        return self.due.get(at, 0) - self.short.get(at, 0) + caught_up

    def below_safety(self) -> dict[str, list[float]]:
        """Of the Safety stock that the shop keeps, what each period's end lacks, from the first."""
        problem, missing = self.problem, {}
        parts = {part.part for part in problem.bill.components}
        for product in problem.shop_safety:
            name = product.name
            in_the_shop = self.stock[name, problem.route[name][-1].stage][1:]
            twice = problem.demand.spare[name] if name in parts else 0
            missing[name] = [
                max(product.safety_stock - (made + left - twice), 0)
                for made, left in zip(
                    in_the_shop, problem.demand.on_hand_left(name, problem.periods), strict=True
                )
            ]
        return missing

    def on_duty(self, stage: str, period: int) -> float:
        """The workers, counted in periods of the usual hours."""
        hours, usual = self.problem.worker_hours(period), self.problem.usual_worker_hours
        return self.workers[stage, period] * (hours / usual)

    def _deliveries(
        self, lots: Sequence[Lot] | None, orders: dict[str, dict[int, float]]
    ) -> tuple[dict[tuple[str, int], float], dict[tuple[str, int], float]]:
        """What is due from the shop, and how much of that somebody ordered."""
        if lots is None:
            lots = [Lot(t, name, units) for name in orders for t, units in orders[name].items()]
        wanted = {name: fsum(by_period.values()) for name, by_period in orders.items()}
        due, ordered = _table(), _table()
        for lot in sorted(lots, key=lambda lot: lot.period):
            sold = min(lot.quantity, wanted.get(lot.product, 0))
            wanted[lot.product] = wanted.get(lot.product, 0) - sold
            due[lot.product, lot.period] += lot.quantity
            ordered[lot.product, lot.period] += sold
        return due, ordered

    def _stock(self, spare: dict[str, float]) -> dict[tuple[str, str], list[float]]:
        built_in, made = _table(), self.made.get
        for part in self.problem.bill.components:
            for period in self.periods:
                passed = self.made[part.product, part.stage, period]
                built_in[part.part, period] += part.quantity * passed
        parts = {part.part for part in self.problem.bill.components}
        stock = {}
        for name, route in self.problem.route.items():
            leaving = [self.delivered(name, t) + built_in.get((name, t), 0) for t in self.periods]
            extra = spare[name] if name in parts else 0
            for step in reversed(route):
                arriving = [made((name, step.stage, period), 0.0) for period in self.periods]
                good = [units * (1 - step.scrap) for units in arriving]
                levels = list(accumulate(map(sub, good, leaving), initial=step.on_hand + extra))
                stock[name, step.stage] = levels
                self.volume[name] = max(self.volume[name], levels[0] + sum(arriving))
                leaving, extra = arriving, 0
        return {
            (name, step.stage): stock[name, step.stage]
            for name, route in self.problem.route.items()
            for step in route
        }

    def _turnover(self) -> tuple[list[float], list[float], list[float]]:
        """Each period's hires, lay-offs and moves."""
        settings = self.problem.settings
        replacing = settings.firing_cost + settings.hiring_cost
        moving_pays = settings.workers_can_move and settings.move_cost <= replacing
        hires, layoffs, moves = [], [], []
        before = [stage.workers for stage in self.problem.stages]
        for period in self.periods:
            now = [self.workers[stage.name, period] for stage in self.problem.stages]
            changes = [new - old for new, old in zip(now, before, strict=True)]
            joined = fsum(change for change in changes if change > 0)
            left = fsum(-change for change in changes if change < 0)
            moves.append(min(joined, left) if moving_pays else 0)
            hires.append(joined - moves[-1])
            layoffs.append(left - moves[-1])
            before = now
        return hires, layoffs, moves

    def _costs(self, hires: float, layoffs: float, moves: float) -> ShopCosts:
        problem, settings = self.problem, self.problem.settings
        material = regular = overtime = idle = 0.0
        for row in self.decisions.production:
            step = self.problem.step[row.product, row.stage]
            material += problem.material_cost(step, row.period) * (row.regular + row.overtime)
            if not problem.stage[row.stage].hourly_wage:
                regular += step.pay_per_unit * row.regular
                overtime += step.pay_per_unit * row.overtime
        for stage in problem.stages:
            for period in self.periods:
                at = stage.name, period
                if stage.hourly_wage:
                    regular += stage.hourly_wage * problem.regular_hours(period) * self.workers[at]
                    overtime += stage.hourly_wage * self.overtime_hours[at]
                else:
                    idle += max(0, self.on_duty(*at) - self.busy[at])
        costs = {
            "material": material,
            "regular_pay": regular,
            "overtime_pay": overtime * (1 + settings.overtime_premium),
            "idle_pay": idle * self._idle_pay(),
            "holding": self._holding(),
            "backorders": fsum(
                (problem.product[name].backorder_cost or 0) * units
                for (name, _), units in self.owed.items()
            ),
            "shortages": fsum(
                problem.product[name].shortage_cost * units
                for (name, _), units in self.short.items()
            ),
            "hiring": settings.hiring_cost * hires,
            "firing": settings.firing_cost * layoffs,
            "moving": settings.move_cost * moves,
            "safety": fsum(
                problem.product[name].below_safety * fsum(missing)
                + problem.product[name].production_cost * missing[-1]
                for name, missing in self.below_safety().items()
            ),
        }
        return ShopCosts(**{kind: _rounded(cost) for kind, cost in costs.items()})

    def _holding(self) -> float:
        total = 0.0
        for (name, stage), levels in self.stock.items():
            cost = self.problem.step[name, stage].holding_cost
            if cost is None:
                finished = stage == self.problem.route[name][-1].stage
                cost = self.problem.product[name].holding_cost if finished else 0
            total += cost * fsum(levels[:-1] + levels[1:]) / 2
        return max(0, total)

    def _idle_pay(self) -> float:
        if self.problem.settings.idle_pay is not None:
            return self.problem.settings.idle_pay
        full_pay = [
            step.pay_per_unit * rate
            for step in self.problem.routing
            if not self.problem.stage[step.stage].hourly_wage
            and (rate := self._units_per_worker(step))
        ]
        return fsum(full_pay) / max(1, len(full_pay))

    def _units_per_worker(self, step: Step) -> float | None:
        """`None` for a step that takes nobody's time."""
        if step.units_per_worker or not step.hours_per_unit:
            return step.units_per_worker
        return self.problem.usual_worker_hours / step.hours_per_unit


def _table() -> dict[tuple[str, int], float]:
    return defaultdict(float)


def _rounded(number: float) -> float:
    return round(number, 6) + 0.0
