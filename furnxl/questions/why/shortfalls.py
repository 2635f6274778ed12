"""Why the shop is short or late: the material, or the stage and periods, that hold it back.

A unit can pass every stage in one period, so the cause lies in the period of the shortfall. The
shadow prices tell a limit that holds the shop back from one that is only just reached.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache

from furnxl.evaluation.shop_ledger import Ledger
from furnxl.model.plan import Plan, ShopPlan, Shortfall
from furnxl.model.records import Step
from furnxl.solvers.shop.workload import Workload
from furnxl.words import amount, listed, money, spans

MOST_STAGES = 2
"""Those that a sentence names, the tightest first."""
NEARLY = 1 - 1e-6

Causes = dict[Shortfall, str]


def why_shortfalls(plan: Plan, shop: ShopPlan) -> tuple[Causes, Causes, Counter[str]]:
    """Of the shortages, and of the backorders; and how often each material is among them."""
    causes = _Causes(Workload(plan.problem, plan.sequence.lots if plan.sequence else None), shop)
    return (
        {row: causes.of_shortage(row.product, row.period) for row in shop.shortages},
        {row: causes.of_backorder(row.product, row.period) for row in shop.backorders},
        causes.held_back,
    )


class _Causes:
    def __init__(self, workload: Workload, shop: ShopPlan) -> None:
        self.workload, self.problem, self.shop = workload, workload.problem, shop
        self.ledger = Ledger(self.problem, workload.lots, shop)
        self.noun = "period" if workload.problem is workload.stated else "shop period"
        self.held_back: Counter[str] = Counter()
        self._work = cache(self._work_in_a_unit)
        self._full = cache(self._full_since)
        self._materials = list(workload.scarcity.flattened())
        self._used_up = cache(self._used_up_by)

    def of_shortage(self, name: str, period: int) -> str:
        worth = self.workload.shortage_cost(name, period)
        cost = idle_saved = 0.0
        for step, units in self._work(name).items():
            cost += units * (self.problem.material_cost(step, period) + self.workload.pay(step))
            if not self.problem.stage[step.stage].hourly_wage:
                idle_saved += units * self.workload.idle_pay * self.workload.workers_per_unit(step)
        unpaid = (
            f"Making it does not pay: a unit takes {money(cost)} of material and pay, "
            f"and its Price and Shortage cost come to {money(worth)}."
        )
        if cost - idle_saved > worth:
            return unpaid
        return self._cause(name, period, f"the {money(worth)} that a unit short loses")

    def of_backorder(self, name: str, period: int) -> str:
        return self._cause(name, period, "being late")

    def _cause(self, name: str, period: int, loss: str) -> str:
        if not (lacking := self._lacking(name, period)):
            return self._in_the_stages(name, period, loss)
        full = self._full_stages(name, period)
        return " ".join([*lacking, *[f"{full}."] * bool(full)])

    def _lacking(self, name: str, period: int) -> list[str]:
        """A sentence for each of its materials that has a price or, without prices, is used up."""
        scarcity, prices, stated = self.workload.scarcity, self.shop.prices, self.workload.stated
        if period > scarcity.periods:
            return []
        steps, told = [(step.product, step.stage) for step in self._work(name)], []
        for pool, users, _ in self._materials:
            worth = prices.materials.get((pool.name, period), 0)
            gone = worth or (not prices.due and pool.name in self._used_up(period))
            if gone and any(step in users for step in steps):
                wait = stated.settings.period_length.covering(stated.material[pool.name].lead_time)
                text = f"{pool.name} runs out, and what is bought now comes in period {wait + 1}."
                sooner = f" Each one more by {self.noun} {period} would earn up to {money(worth)}."
                self.held_back[pool.name] += 1
                told.append(text + sooner * bool(worth))
        return told[:MOST_STAGES]

    def _used_up_by(self, period: int) -> set[str]:
        scarcity, made = self.workload.scarcity, self.ledger.made
        so_far = {at: sum(made[(*at, t)] for t in _back(period)) for at in scarcity.draws}
        over = zip(scarcity.pools, scarcity.over(so_far, period), strict=True)
        return {pool.name for pool, units in over if units > NEARLY - 1}

    def _in_the_stages(self, name: str, period: int, loss: str) -> str:
        shut = self._back_from(period, (not self.workload.presence(t) for t in _back(period)))
        opening = f"The shop is shut in {spans(shut, self.noun)}" if shut else ""
        if full := self._full_stages(name, period - len(shut)):
            return f"{opening}, and {full}." if shut else f"{full}."
        if shut:
            earlier = f", and making it earlier would cost more than {loss}"
            return f"{opening}{earlier if shut[0] > 1 else ''}."
        if self.shop.status != "optimal" and not self.shop.prices.due:
            return "No stage is at its limit. With a higher Time limit, the shop may make it."
        busy = [step.stage for step in self._work(name) if self._is_busy(step, period)]
        when = f"{self.noun} {period}"
        if not busy:
            return f"No stage is full, but making it by {when} would cost more than {loss}."
        return (
            f"{listed(dict.fromkeys(busy), 3)} would need more workers or overtime in {when}, "
            f"and making it that way would cost more than {loss}."
        )

    def _full_stages(self, name: str, period: int) -> str:
        """Ranked by what a unit's share of each limit is worth."""
        prices, worth = self.shop.prices, defaultdict[str, float](float)
        for step, units in self._work(name).items() if period else ():
            at, crew = (step.stage, period), self.workload.workers_per_unit(step)
            if crew and self._limits(*at):
                hourly = prices.regular_hours.get(at, 0) + prices.overtime_hours.get(at, 0)
                price = crew * prices.workers.get(at, 0) + step.hours_per_unit * hourly
                worth[step.stage] += units * price
        stages = [stage for stage in worth if worth[stage]] or list(worth)
        stages.sort(key=lambda stage: -worth[stage])
        return "; ".join(self._full(stage, period) for stage in stages[:MOST_STAGES])

    def _full_since(self, stage: str, period: int) -> str:
        limits = self._limits(stage, period)
        periods = self._back_from(period, (self._limits(stage, t) == limits for t in _back(period)))
        return f"{stage} is full in {spans(periods, self.noun)}, at its {listed(limits)}"

    def _limits(self, name: str, period: int) -> list[str]:
        """Those that have a price or, where prices cannot tell, that leave no room."""
        stage, at = self.problem.stage[name], (name, period)
        prices, ledger = self.shop.prices, self.ledger
        unpriced = not prices.due or self.problem.settings.whole_workers
        limits = []
        if (most := self.workload.most_workers(stage, period)) is not None:
            hours = ledger.regular_hours[at] + ledger.overtime_hours[at]
            each = self.problem.worker_hours(period)
            used = (
                max(hours / each, ledger.busy[at] / self.workload.presence(period)) if each else 0
            )
            priced_full = at in prices.workers and ledger.workers[at] >= NEARLY * most
            if priced_full or ((unpriced or not most) and used >= NEARLY * most):
                limits.append(f"Max workers of {amount(most)}")
        for title, most, priced, spent in (
            ("regular", stage.max_regular_hours, prices.regular_hours, ledger.regular_hours),
            ("overtime", stage.max_overtime_hours, prices.overtime_hours, ledger.overtime_hours),
        ):
            reached = most is not None and spent[at] >= NEARLY * most
            if reached and (at in priced or (most and not prices.due)):
                limits.append(f"Max {title} hours")
        return limits

    def _is_busy(self, step: Step, period: int) -> bool:
        at, ledger = (step.stage, period), self.ledger
        regular = ledger.workers[at] * self.problem.regular_hours(period)
        return bool(self.workload.workers_per_unit(step)) and (
            ledger.regular_hours[at] >= NEARLY * regular
            or ledger.busy[at] >= NEARLY * ledger.on_duty(*at)
        )

    def _work_in_a_unit(self, name: str) -> dict[Step, float]:
        """The units that pass each step, its parts' too, for one good unit."""
        work: dict[Step, float] = defaultdict(float)
        units = 1.0
        for step in reversed(self.problem.route[name]):
            units /= 1 - step.scrap
            work[step] += units
            for part in self.workload.parts.get((name, step.stage), ()):
                for inner, each in self._work(part.part).items():
                    work[inner] += units * part.quantity * each
        return dict(reversed(work.items()))

    @staticmethod
    def _back_from(period: int, holds: Iterable[bool]) -> list[int]:
        """The unbroken stretch up to `period` in which something `holds`, told backwards."""
        length = next((count for count, held in enumerate(holds) if not held), period)
        return list(range(period - length + 1, period + 1))


def _back(period: int) -> range:
    return range(period, 0, -1)
