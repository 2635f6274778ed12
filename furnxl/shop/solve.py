"""Solves the shop's program, for whole workers too."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from furnxl import highs
from furnxl.highs import Solution, Values
from furnxl.model.clock import Clock
from furnxl.model.errors import FurnxlError, NoPlanError
from furnxl.model.plan import HALF_CENT, Lot, ShopPlan
from furnxl.model.problem import Problem
from furnxl.model.shop_ledger import Ledger
from furnxl.shop.decisions import decisions
from furnxl.shop.diagnosis import why_no_plan
from furnxl.shop.program import ShopProgram
from furnxl.shop.workload import Workload


def plan_shop(problem: Problem, lots: Sequence[Lot] | None, clock: Clock) -> ShopPlan:
    """The most profitable way to make `lots` or, without them, the orders.

    The clock limits only the search for whole workers: a linear program cut short has no answer.
    """
    started = clock.elapsed
    clock.report("Planning the shop")
    workload = Workload(problem, lots)
    program = ShopProgram(workload)
    best = highs.solve(program.model, relaxed=True, tie_break=program.dislikes)
    if best.status == "infeasible":
        raise NoPlanError(why_no_plan(workload))
    if problem.settings.whole_workers:
        best = _whole_workers(program, _solved(best), clock)
    plan = Ledger(problem, lots, decisions(program, _solved(best).values)).plan(
        status="optimal" if best.bound - best.objective <= HALF_CENT else "feasible",
        bound=best.bound,
        seconds=clock.elapsed - started,
    )
    if abs(plan.profit - best.objective) > HALF_CENT + 1e-8 * (plan.revenue + plan.cost):
        raise FurnxlError(
            f"The shop's plan re-costs to {plan.profit:,.2f}, not to the solver's "
            f"{best.objective:,.2f}, so it is not shown. This is a fault in furnxl."
        )
    return plan


def _whole_workers(program: ShopProgram, relaxed: Solution, clock: Clock) -> Solution:
    """Round the crews, then search for better while there is time."""
    started = clock.elapsed
    best = rounded = _with_crews(program, relaxed.values)
    bound = relaxed.bound
    seconds = 0.9 * clock.left - (clock.elapsed - started)  # The rest is for settling the plan.
    if bound - best.objective > HALF_CENT and seconds > 0:
        clock.report("Planning the shop in whole workers")
        found = highs.solve(program.model, seconds=seconds, start=best.values)
        if found.found:
            bound = min(bound, found.bound)
            best = max(best, found, key=lambda solution: solution.objective)
    values = _steadiest(program, best, clock.share(0.5))
    if any(abs(values[crew] - rounded.values[crew]) > 0.5 for crew in program.workers.values()):
        best = _with_crews(program, values)
    else:
        best = rounded
    return replace(best, bound=max(bound, best.objective))


def _steadiest(program: ShopProgram, found: Solution, clock: Clock) -> Values:
    """The same work with the fewest moves between stages: a small search, as the work is fixed."""
    work = {shift: found.values[shift] for shifts in program.work.values() for shift in shifts}
    steady = highs.solve(
        program.model,
        seconds=clock.left,
        start=found.values,
        fixed=work,
        tie_break=program.dislikes,
    )
    as_good = steady.found and steady.objective >= found.objective - HALF_CENT / 10
    return steady.values if as_good else found.values


def _with_crews(program: ShopProgram, values: Values) -> Solution:
    """The best plan for whole crews near those of `values`.

    The nearest may be too few for what must be made. Rounding up never is.
    """
    crews = _nearest_crews(program, values)
    best = highs.solve(program.model, fixed=crews, tie_break=program.dislikes)
    if not best.found:
        crews = {workers: math.ceil(values[workers] - 1e-9) for workers in crews}
        best = highs.solve(program.model, fixed=crews, tie_break=program.dislikes)
    return _solved(best)


def _nearest_crews(program: ShopProgram, values: Values) -> Values:
    """Round each period's total, so that a steady workforce stays steady.

    The workers left over by rounding down go to the stages that are owed most so far.
    """
    stages = list(program.problem.stage)
    pools = [stages] if program.settings.workers_can_move else [[stage] for stage in stages]
    crews, owed = {}, dict.fromkeys(stages, 0.0)
    for period, pool in product(program.periods, pools):
        wanted = {stage: round(values[program.workers[stage, period]], 5) for stage in pool}
        split = [stage for stage in pool if wanted[stage] % 1]
        split.sort(key=lambda stage: -owed[stage] - wanted[stage] % 1)
        favoured = split[: round(sum(wanted[stage] % 1 for stage in split))]
        for stage in pool:
            crew = math.floor(wanted[stage]) + (stage in favoured)
            crews[program.workers[stage, period]] = crew
            owed[stage] += wanted[stage] - crew
    return crews


def _solved(solution: Solution) -> Solution:
    if solution.status != "optimal":
        raise FurnxlError(
            "The solver could not plan the shop. Look in Products, Stages and Routing for a "
            "figure that is millions of times larger or smaller than the rest."
        )
    return solution
