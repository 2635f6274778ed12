"""The planner's own programs, with the rule that no order is later or shorter than today."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from furnxl.model.errors import NoPlanError, OutOfTimeError
from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import Lot, Shortfall
from furnxl.model.problem import Problem
from furnxl.model.shop_periods import plan_period, shop_periods
from furnxl.questions.promise.trial import Trial
from furnxl.solvers.clock import Clock
from furnxl.solvers.joint.mip import JointMip
from furnxl.solvers.joint.program import OpenProgram
from furnxl.solvers.lines.mip import Mip
from furnxl.solvers.lines.plant import Plant
from furnxl.solvers.lp.program import AT_LEAST, Program, Terms, Variable
from furnxl.solvers.shop.program import ShopProgram
from furnxl.solvers.shop.workload import Workload

CHANGEOVERS_A_SECOND = 3_000
"""A MIP with more such variables would find nothing in its time."""

_NO_TIME = "No plan was found in the time."
_LINE_IS_FULL = "The line cannot make it by then unless another order waits."
_SHOP_IS_FULL = "The shop cannot make it by then unless another order waits or goes short."


class ShopCost(NamedTuple):
    money: float
    """Its costs and lost sales."""
    gap: float
    """How much less they might be. It is 0 once they are proved least."""
    keeps_up: bool


def line_mip(
    trial: Trial, problem: Problem, start: Sequence[Lot] | None, clock: Clock
) -> tuple[Sequence[Lot], bool]:
    return _solved(
        trial, Mip(_small(Plant(problem, trial.floors), clock)), start, clock, _LINE_IS_FULL
    )


def joint_mip(trial: Trial, clock: Clock) -> tuple[Sequence[Lot], bool]:
    """The lots that are best for the line and the shop together, and whether that is proved."""
    plant = _small(Plant(trial.problem, trial.floors, production_costs=False), clock)
    shop = OpenProgram(trial.problem, plant.names, clock)
    mip = JointMip(plant, shop)
    _keep_floors(trial, mip, shop, [], shop.lots)
    return _solved(trial, mip, None, clock, _SHOP_IS_FULL)


def shop_cost(trial: Trial, lots: Sequence[Lot] | None, clock: Clock) -> ShopCost:
    workload = Workload(trial.problem, lots)
    shop = ShopProgram(workload, clock)
    if lots is None:
        _as_today(trial, shop)
        if trial.problem.forecast:  # What of that is short today may not be once it is ordered.
            _keep_floors(trial, shop, shop, _as_lots(trial), {})
    else:
        _keep_floors(trial, shop, shop, lots, {})
    found = shop.optimise(clock, relaxed=trial.today.plan.in_fractions)
    if found.status == "infeasible":
        raise NoPlanError(_SHOP_IS_FULL)
    if not (found.found and math.isfinite(found.bound)):  # Its cost could be anything.
        raise out_of_time()
    short = [Shortfall(t, name, found.values[units]) for (name, t), units in shop.shortages.items()]
    behind = [*shop.shortages.values(), *shop.backorders.values()]
    return ShopCost(
        sales(workload) - found.objective - workload.sales_not_lost(short),
        0 if found.status == "optimal" else found.bound - found.objective,
        all(found.values[units] < TOLERANCE for units in behind),
    )


def require_shop_room(trial: Trial, clock: Clock) -> None:
    """Raise `NoPlanError` where the shop is too small whatever the line does."""
    shop = ShopProgram(Workload(trial.problem, None), clock)
    _keep_floors(trial, shop, shop, _as_lots(trial), {})
    if shop.optimise(clock, relaxed=True).status == "infeasible":
        raise NoPlanError(_SHOP_IS_FULL)


def sales(workload: Workload) -> float:
    """The revenue if nothing is short."""
    return sum(workload.problem.price(*at) * units for at, units in workload.ordered.items())


def _as_lots(trial: Trial) -> list[Lot]:
    due = trial.problem.demand.due
    return [Lot(period, name, units) for name in due for period, units in due[name].items()]


def _as_today(trial: Trial, shop: ShopProgram) -> None:
    """Without a line, the shop's shortages and backorders are those of the orders themselves."""
    short = trial.today.behind.short
    for variables, limits in (shop.shortages, short), (shop.backorders, trial.owed):
        for (name, step), units in variables.items():
            period = plan_period(trial.problem, step)
            if step == shop_periods(trial.problem, period)[-1]:
                shop.bound(units, most=limits.get((name, period), 0))


def _keep_floors(
    trial: Trial,
    program: Program,
    shop: ShopProgram,
    lots: Sequence[Lot],
    open_lots: Mapping[tuple[str, int], Variable],
) -> None:
    """What is run by a period's end, less what the shop loses or owes, reaches the floor.

    `lots` are sure to be run, and the program chooses the `open_lots` of each product and period.
    """
    made = trial.made(lots)
    for name, floor in trial.floors.items():
        so_far: Terms = []
        for period in range(1, len(floor)):
            at = name, shop_periods(trial.problem, period)[-1]
            if (name, period) in open_lots:
                so_far.append((open_lots[name, period], 1))
            if at in shop.shortages:
                so_far.append((shop.shortages[at], -1))
            owed: Terms = [(shop.backorders[at], -1)] if at in shop.backorders else []
            if (so_far or owed) and floor[period] > max(floor[:period]):
                program.rule(so_far + owed, AT_LEAST, floor[period] - made[name][period])


def _solved(
    trial: Trial, mip: Mip, start: Sequence[Lot] | None, clock: Clock, refusal: str
) -> tuple[Sequence[Lot], bool]:
    lots, bound = mip.solve(clock, start)
    if lots is not None and trial.allows(lots):
        return lots, clock.left > 0
    raise NoPlanError(refusal) if math.isinf(bound) else out_of_time()


def _small(plant: Plant, clock: Clock) -> Plant:
    if plant.mip_size > CHANGEOVERS_A_SECOND * clock.left:
        raise out_of_time()
    return plant


def out_of_time() -> OutOfTimeError:
    return OutOfTimeError(_NO_TIME)
