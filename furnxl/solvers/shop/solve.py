"""Solves the shop's program, for whole workers too."""

import math
from collections.abc import Sequence
from dataclasses import replace

from furnxl.evaluation.shop_ledger import Decisions, Ledger
from furnxl.memory import uncollected
from furnxl.model.errors import FurnxlError, NoPlanError, OutOfTimeError
from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import HALF_CENT, Lot, ShopPlan, Status
from furnxl.model.problem import Problem
from furnxl.solvers import work
from furnxl.solvers.clock import Clock
from furnxl.solvers.lp.program import Solution, keep_to
from furnxl.solvers.shop.bound import most_profit
from furnxl.solvers.shop.construct import construct
from furnxl.solvers.shop.crews import whole_crews
from furnxl.solvers.shop.decisions import decisions
from furnxl.solvers.shop.diagnosis import why_no_plan
from furnxl.solvers.shop.linear import solve_linear
from furnxl.solvers.shop.prices import shadow_prices
from furnxl.solvers.shop.program import ShopProgram
from furnxl.solvers.shop.workload import Workload

SMALL = 3000
"""Up to this many Routing rows times periods, a linear program takes a moment, and is finished."""

READ_OUT = 2
"""Reading out, costing and checking the solver's plan takes this many times the constructed one."""

SETTLING, LEAST_SEARCH = 2, 3
"""In first solves: the work kept back to plan for whole crews, and the least worth a search."""


@uncollected()
def plan_shop(
    problem: Problem, lots: Sequence[Lot] | None, clock: Clock, *, in_fractions: bool = False
) -> ShopPlan:
    """The most profitable way to make `lots` or, without them, the orders, found in the time.

    `in_fractions` leaves out the search for whole workers, for a plan that is only a guide.
    """
    clock = clock.share(1)
    clock.report("Planning the shop")
    workload = Workload(problem, lots)
    problem, lots = workload.problem, workload.lots
    plans: list[ShopPlan] = []
    search, limit = clock, clock.unlimited()
    if (cells := len(problem.routing) * problem.periods) > SMALL:
        simple = construct(workload)
        deliveries = sum(map(len, workload.due.values()))
        clock.spend(work.SHOP_CONSTRUCT(deliveries=deliveries, cells=cells))
        if simple:
            plans.append(_costed(workload, simple, "feasible", math.inf, clock))
        kept_back = max(READ_OUT * clock.elapsed, 0 if plans else clock.left / 10)
        search = limit = replace(clock, limit=clock.limit - kept_back)
    try:
        plans.insert(0, _optimised(workload, search, limit, in_fractions))
    except OutOfTimeError:
        if not plans:
            raise OutOfTimeError(
                "No plan of the shop was found in the time, though there may be one. "
                "Raise Time limit, or plan fewer Periods."
            ) from None
    return replace(_best(workload, plans), seconds=clock.seconds)


def _costed(
    workload: Workload, decided: Decisions, status: Status, bound: float, clock: Clock
) -> ShopPlan:
    problem = workload.problem
    plan = Ledger(problem, workload.lots, decided).plan(status=status, bound=bound, seconds=0)
    cells = len(problem.routing) * problem.periods
    clock.spend(work.SHOP_LEDGER(cells=cells, jobs=len(decided.production)))
    return plan


def _best(workload: Workload, plans: list[ShopPlan]) -> ShopPlan:
    """The most profitable, with the first one's bound turned from an objective into a profit."""
    plan, bound = plans[0], plans[0].bound
    if plan.status == "optimal":
        return replace(plan, bound=bound + workload.sales_not_lost(plan.shortages))
    plan = max(plans, key=lambda plan: _objective(workload, plan))
    bound = min(bound, most_profit(workload)) + workload.sales_not_lost(plan.shortages)
    status: Status = "optimal" if bound - plan.profit <= HALF_CENT else "feasible"
    return replace(plan, status=status, bound=max(bound, plan.profit))


def _objective(workload: Workload, plan: ShopPlan) -> float:
    return plan.profit - workload.sales_not_lost(plan.shortages)


def _optimised(workload: Workload, clock: Clock, limit: Clock, in_fractions: bool) -> ShopPlan:
    """`clock` is for the search for whole workers, and `limit` for the linear programs."""
    program = ShopProgram(workload, limit)
    started = clock.elapsed
    best = relaxed = solve_linear(program, limit, {})
    if best.status == "infeasible":
        raise NoPlanError(why_no_plan(workload, limit))
    _require_plan(best, limit)
    if _withholds(program, best):
        best = relaxed = _with_orders_first(program, limit)
    if program.settings.whole_workers and not in_fractions:
        solve = clock.elapsed - started
        spare = 0.9 * clock.left - SETTLING * solve
        search = clock.lasting(spare if spare > LEAST_SEARCH * solve else 0)
        best = whole_crews(program, relaxed, search, limit)
    values, objective, bound = best.values, best.objective, best.bound
    status: Status = "optimal" if bound - objective <= HALF_CENT else "feasible"
    plan = _costed(workload, decisions(program, values), status, bound, clock)
    recosted = _objective(workload, plan)
    if abs(recosted - objective) > HALF_CENT + 1e-8 * (plan.revenue + plan.cost):
        raise FurnxlError(
            f"The shop's plan re-costs to {recosted:,.2f}, not to the solver's "
            f"{objective:,.2f}, so it is not shown. This is a fault in furnxl."
        )
    # Crews that are not proved best say little of what one more worker is worth.
    return replace(plan, prices=shadow_prices(program, best if status == "optimal" else relaxed))


def _withholds(program: ShopProgram, solution: Solution) -> bool:
    """Whether a product is short or late while it has Safety stock, as costs alone can make it."""
    return any(
        min(solution.values[stock], solution.values[behind[at]]) > TOLERANCE
        for at, stock in program.finished.items()
        for behind in (program.shortages, program.backorders)
        if at in behind
    )


def _with_orders_first(program: ShopProgram, limit: Clock) -> Solution:
    """No product with Safety stock is then shorter or later than it would be without."""
    costs = {below: program.costs[below] for below in program.below_safety}
    program.costs |= dict.fromkeys(costs, 0.0)
    _require_plan(plain := solve_linear(program, limit, {}), limit)
    program.costs |= costs
    for (name, _), units in (*program.shortages.items(), *program.backorders.items()):
        if name in program.workload.safety:
            program.bound(units, most=max(plain.values[units], 0))
    _require_plan(best := solve_linear(program, limit, {}), limit)
    return best


def _require_plan(solution: Solution, limit: Clock) -> None:
    if not solution.found:
        keep_to(limit)
        raise FurnxlError(
            "The solver could not plan the shop. Look in Products, Stages and Routing for a "
            "figure that is millions of times larger or smaller than the rest."
        )
