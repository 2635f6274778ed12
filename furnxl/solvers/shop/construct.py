"""A construction heuristic, for a shop whose program may not be solved in the time.

Each unit passes all its stages in one period, its parts too: the period in which it is due or,
where that would take a stage over its mean load, a near one that has room.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from furnxl.evaluation.shop_ledger import Decisions
from furnxl.model.demand import ROUNDING_ERROR
from furnxl.model.plan import Shortfall
from furnxl.model.records import Step
from furnxl.solvers.shop.decisions import Jobs, from_jobs
from furnxl.solvers.shop.staffing import Staffing
from furnxl.solvers.shop.workload import Workload

HEADROOM = 1.04
"""A level load is this much above the mean, since the stages never all fill at once."""

LATENESS_FACTOR = 4
"""A late unit holds up later ones, so lateness counts this many times its cost."""


def construct(workload: Workload, punctual: bool = False) -> Decisions | None:
    """`None` where a unit that may not be short finds no room, though a plan may exist.

    If `punctual`, nothing is late, and the load is not kept level.
    """
    shop = _Shop(workload, punctual)
    deliveries = [(period, name) for name, due in workload.due.items() for period in due]
    deliveries.sort(key=lambda each: (shop.may_be_late(each[1]), each[0]))
    for period, name in deliveries:
        firm = workload.due[name][period] - workload.most_short(name, period)
        if shop.make(name, period, firm):
            return None
    shortages = [
        Shortfall(period, name, short)
        for period, name in sorted(deliveries)
        if (short := shop.make(name, period, workload.most_short(name, period)))
    ]
    return from_jobs(workload.problem, shop.jobs(), shop.crews(), shortages, shop.backorders())


@dataclass
class _UnitLoad:
    """What one more unit takes, while the opening stock that it draws on lasts."""

    work: list[tuple[Step, float]]
    draws: dict[tuple[str, str], float]
    load: np.ndarray
    """[hours of each stage, then workers of each]"""
    materials: np.ndarray
    overtime_premium: float
    made: dict[int, float]
    """Units made this way, by period."""

    @cached_property
    def needed(self) -> np.ndarray:
        return np.flatnonzero(self.load)


def _periods_within(money: float, each: float, most: int) -> int:
    """How many periods at `each` the money pays for."""
    return 0 if each == math.inf else int(min(most, money / each)) if each else most


class _Shop:
    def __init__(self, workload: Workload, punctual: bool) -> None:
        self.workload, self.problem, self.punctual = workload, workload.problem, punctual
        self.settings, stages = self.problem.settings, self.problem.stages
        self.place = {stage.name: number for number, stage in enumerate(stages)}
        self.rank = {name: number for number, name in enumerate(workload.users_first)}
        self.stock = {(s.product, s.stage): workload.opening_stock(s) for s in self.problem.routing}
        self.staffing = Staffing(workload)
        self.room = self.staffing.room()
        """[period, as `_UnitLoad.load`], like `used` and `level`."""
        self.used = np.zeros_like(self.room)
        self.level = self.room if punctual else np.minimum(self.room, self._mean_load())
        scarce = list(workload.scarcity.flattened())
        self.draws = [users for _, users, _ in scarce]
        self.supply = np.full((self.problem.periods + 1, len(scarce)), math.inf)
        """[period, material] What is left by then. Parts with no routing count as not on hand."""
        for column, (pool, _, _) in zip(self.supply.T, scarce, strict=True):
            column[1 : len(pool.supply) + 1] = pool.supply
        self.unit_loads: dict[str, list[_UnitLoad]] = defaultdict(list)
        self.owed: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(self.problem.periods + 1))
        """[period] Units made late less units made early, which serve the late orders first."""

    def may_be_late(self, name: str) -> bool:
        return self.problem.product[name].backorder_cost is not None and not self.punctual

    def make(self, name: str, due: int, units: float) -> float:
        """Returns the units that found no room."""
        while units > ROUNDING_ERROR:
            unit = self._unit_load(name)
            lasts = min((self.stock[at] / n for at, n in unit.draws.items()), default=math.inf)
            period, made = self._best_period(name, due, unit, min(units, lasts))
            if not made:
                return units
            self.used[period] += made * unit.load
            self.supply[period:] -= made * unit.materials
            unit.made[period] += made
            for at, each in unit.draws.items():
                self.stock[at] = (
                    0 if self.stock[at] / each <= made else self.stock[at] - made * each
                )
            self.owed[name][due:period] += made
            self.owed[name][period:due] -= made
            units -= made
        return 0

    def jobs(self) -> Jobs:
        jobs: Jobs = defaultdict(dict)
        for unit in (unit for unit_loads in self.unit_loads.values() for unit in unit_loads):
            for step, each in unit.work:
                for period, made in unit.made.items():
                    job = jobs[step.stage, period]
                    job[step.product] = job.get(step.product, 0) + each * made
        return jobs

    def backorders(self) -> list[Shortfall]:
        return [
            Shortfall(period, name, units)
            for name, owed in self.owed.items()
            for period, units in enumerate(owed.tolist())
            if units > ROUNDING_ERROR
        ]

    def crews(self) -> dict[tuple[str, int], float]:
        return {
            (stage.name, period): workers
            for stage, hours, busy in zip(
                self.problem.stages, *np.split(self.used.T, 2), strict=True
            )
            for period, workers in enumerate(self.staffing.crew(stage, hours, busy), 1)
        }

    def _best_period(self, name: str, due: int, unit: _UnitLoad, units: float) -> tuple[int, float]:
        """A period, and how many of the units fit in it.

        The load is kept level for as long as holding or lateness costs less than overtime.
        """
        supplied = self._supplied(unit)
        if supplied[due] >= units and (self.used[due] + units * unit.load <= self.level[due]).all():
            return due, units
        product, last = self.problem.product[name], self.problem.periods
        holding = self.workload.holding_cost(self.problem.route[name][-1])
        late = (
            LATENESS_FACTOR * (product.backorder_cost or 0) if self.may_be_late(name) else math.inf
        )
        for room, worth in (self.level, unit.overtime_premium), (self.room, math.inf):
            first = max(1, due - _periods_within(worth, holding, last))
            end = min(last, due + _periods_within(worth, late, last)) + 1
            free = room[first:end, unit.needed] - self.used[first:end, unit.needed]
            fits = (free / unit.load[unit.needed]).min(axis=1, initial=units)
            fits = np.minimum(fits, supplied[first:end])
            open_ = np.flatnonzero(fits >= min(units, 1e-4))
            if len(open_):
                index = int(open_[max(0, int(open_.searchsorted(due - first, "right")) - 1)])
                return first + index, float(fits[index])
        return due, 0

    def _supplied(self, unit: _UnitLoad) -> np.ndarray:
        """[period] The units that there is material for."""
        used = np.flatnonzero(unit.materials)
        lasts = (self.supply[:, used] / unit.materials[used]).min(axis=1, initial=math.inf)
        return np.minimum.accumulate(lasts[::-1])[::-1]

    def _mean_load(self) -> np.ndarray:
        """Over the periods up to the last delivery, and at least what today's crews can do."""
        stages, due = self.problem.stages, self.workload.due
        units = defaultdict(float, {name: sum(each.values()) for name, each in due.items()})
        hours = np.zeros(len(stages))
        for name in self.workload.users_first:
            for step in self.problem.route[name]:
                units[name] /= 1 - step.scrap
                hours[self.place[step.stage]] += units[name] * step.hours_per_unit
                for part in self.workload.parts.get((name, step.stage), ()):
                    units[part.part] += units[name] * part.quantity
        last = max((period for each in due.values() for period in each), default=1)
        presence = self.staffing.presence
        mean = np.outer(presence, hours / (presence[: last + 1].sum() or 1))
        crews = np.outer(self.staffing.regular, [stage.workers for stage in stages])
        return np.hstack([np.maximum(HEADROOM * mean, crews), np.full_like(mean, math.inf)])

    def _unit_load(self, name: str) -> _UnitLoad:
        known = self.unit_loads[name]
        if known and all(self.stock[at] > 0 for at in known[-1].draws):
            return known[-1]
        load, materials = np.zeros(2 * len(self.place)), np.zeros(len(self.draws))
        unit = _UnitLoad([], {}, load, materials, 0, defaultdict(float))
        wanted = {name: 1.0}
        while wanted:
            each = wanted.pop(product := min(wanted, key=self.rank.__getitem__))
            for step in reversed(self.problem.route[product]):
                if self.stock[product, step.stage] > 0:
                    unit.draws[product, step.stage] = each
                    break
                each /= 1 - step.scrap
                unit.work.append((step, each))
                materials += [each * own.get((product, step.stage), 0) for own in self.draws]
                place = self.place[step.stage]
                pay = each * self.workload.pay(step)
                unit.overtime_premium += pay * self.settings.overtime_premium
                unit.load[place] += each * step.hours_per_unit
                unit.load[len(self.place) + place] += each * self.workload.workers_per_unit(step)
                for part in self.workload.parts.get((product, step.stage), ()):
                    wanted[part.part] = wanted.get(part.part, 0) + each * part.quantity
        known.append(unit)
        return unit
