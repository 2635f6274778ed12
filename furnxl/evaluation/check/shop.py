"""The test of every rule that a shop plan must pass before anyone sees it."""

import math
from collections.abc import Iterator, Sequence

from furnxl.evaluation.materials import shortfalls, used_by_shop
from furnxl.evaluation.shop_ledger import Ledger
from furnxl.model.plan import HALF_CENT, Crew, Lot, Production, ShopPlan, Shortfall, Stock
from furnxl.model.problem import Problem
from furnxl.model.shop_periods import shop_lots, shop_problem
from furnxl.words import amount

TOLERANCE = 1e-6
"""Ten times what the solver allows itself. It is taken of a figure's size, or of 1 if larger."""


def shop_faults(problem: Problem, lots: Sequence[Lot] | None, plan: ShopPlan) -> list[str]:
    """Each rule that `plan` breaks, and each of its figures that its decisions do not give."""
    stated, problem, lots = problem, shop_problem(problem), shop_lots(problem, lots)
    if strays := list(_stray_rows(problem, plan)):
        return strays
    ledger = Ledger(problem, lots, plan)
    rules = _stock, _shortages, _backorders, _hours, _crews
    faults = [fault for rule in rules for fault in rule(ledger)]
    return [*faults, *_materials(stated, plan), *_figures(ledger, plan)]


def _stray_rows(problem: Problem, plan: ShopPlan) -> Iterator[str]:
    steps = {(step.product, step.stage) for step in problem.routing}
    rows: list[tuple[Production | Stock | Crew | Shortfall, bool, tuple[float, ...]]] = [
        *((r, (r.product, r.stage) in steps, (r.regular, r.overtime)) for r in plan.production),
        *((r, (r.product, r.stage) in steps, (r.quantity,)) for r in plan.stock),
        *((r, r.stage in problem.stage, (r.workers,)) for r in plan.workforce),
        *((r, r.product in problem.route, (r.quantity,)) for r in plan.shortages + plan.backorders),
    ]
    for row, is_known, numbers in rows:
        if not is_known or not 1 <= row.period <= problem.periods:
            yield f"{row} is outside the routing or the planned periods"
        elif not all(0 <= number < math.inf for number in numbers):
            yield f"{row} holds a figure that is no quantity"


def _materials(problem: Problem, plan: ShopPlan) -> Iterator[str]:
    steps = problem.settings.shop_periods_per_period
    used = (
        used_by_shop(problem, plan.production, problem.periods * steps) if problem.materials else {}
    )
    for name, period, units, there in shortfalls(problem, used, steps):
        yield f"{amount(units)} {name} are used by period {period}, of only {amount(there)}"


def _stock(ledger: Ledger) -> Iterator[str]:
    route = ledger.problem.route
    kept = {(p.name, route[p.name][-1].stage): p.safety_stock for p in ledger.problem.shop_safety}
    for (name, stage), levels in ledger.stock.items():
        size = ledger.volume[name]
        for period, level in enumerate(levels):
            if not level >= 0 and _exceeds(0, level, size):
                yield f"{amount(-level)} of {name} leave {stage} unmade by period {period}"
                break
        if _exceeds(levels[-1], max(levels[0], kept.get((name, stage), 0)), size):
            yield f"{amount(levels[-1] - levels[0])} spare units of {name} are left at {stage}"


def _shortages(ledger: Ledger) -> Iterator[str]:
    problem = ledger.problem
    for (name, period), units in list(ledger.short.items()):
        if not units:
            continue
        product = problem.product[name]
        if _exceeds(units, ledger.due[name, period]):
            yield f"more of {name} is short in period {period} than was due"
        if not problem.settings.shortages_allowed:
            yield f"{name} is short in period {period}, but Shortages allowed is No"
        elif not (product.shortage_cost or product.price or problem.price(name, period)):
            yield f"{name} is short in period {period}, but has no Price or Shortage cost"


def _backorders(ledger: Ledger) -> Iterator[str]:
    for (name, period), units in list(ledger.owed.items()):
        if not units:
            continue
        if ledger.problem.product[name].backorder_cost is None:
            yield f"{name} is late in period {period}, but has no Backorder cost"
        if period == ledger.problem.periods:
            yield f"{name} is still owed after the last period"
        if _exceeds(0, ledger.delivered(name, period), units):
            yield f"more of {name} is owed in period {period} than was due"


def _hours(ledger: Ledger) -> Iterator[str]:
    problem = ledger.problem
    for stage in problem.stages:
        shifts = (
            ("regular", ledger.regular_hours, problem.regular_hours, stage.max_regular_hours),
            ("overtime", ledger.overtime_hours, problem.overtime_hours, stage.max_overtime_hours),
        )
        for period in ledger.periods:
            at = stage.name, period
            load = ledger.regular_hours[at] + ledger.overtime_hours[at]
            for kind, hours, of_a_worker, most in shifts:
                each = of_a_worker(period)
                works = f"{stage.name} works more {kind} hours in period {period}"
                if _exceeds(hours[at], each * ledger.workers[at], load + each):
                    yield f"{works} than its workers have"
                if most is not None and _exceeds(hours[at], most, load):
                    yield f"{works} than Max {kind} hours"


def _crews(ledger: Ledger) -> Iterator[str]:
    for stage in ledger.problem.stages:
        for period in ledger.periods:
            workers = ledger.workers[stage.name, period]
            most = ledger.problem.max_workers(stage, period)
            if _exceeds(ledger.busy[stage.name, period], ledger.on_duty(stage.name, period)):
                yield f"{stage.name} has too few workers for its units in period {period}"
            if most is not None and _exceeds(workers, most):
                yield f"{stage.name} has more than Max workers in period {period}"
            if ledger.problem.settings.whole_workers and workers != round(workers):
                yield f"{stage.name} has a fraction of a worker in period {period}"


def _figures(ledger: Ledger, plan: ShopPlan) -> Iterator[str]:
    true = ledger.plan(status=plan.status, bound=plan.bound, seconds=plan.seconds)
    shown = {(row.product, row.stage, row.period): row.quantity for row in plan.stock}
    for (name, stage), levels in ledger.stock.items():
        for period in ledger.periods:
            error = abs(shown.get((name, stage, period), 0) - max(0, levels[period]))
            if error and _exceeds(error, 0, 1 + ledger.volume[name]):
                yield f"the stock of {name} at {stage} in period {period} is not what the work left"
    for kind, said, worked in (
        ("hires", plan.hires, true.hires),
        ("lay-offs", plan.layoffs, true.layoffs),
        ("moves", plan.moves, true.moves),
    ):
        pairs = zip(said, worked, strict=False)
        if len(said) != len(worked) or any(_exceeds(abs(a - b), 0, b) for a, b in pairs):
            yield f"the {kind} are not those of the workforce"
    money = vars(plan.costs) | {"revenue": plan.revenue}
    for kind, total in (vars(true.costs) | {"revenue": true.revenue}).items():
        if not math.isclose(money[kind], total, rel_tol=1e-12, abs_tol=HALF_CENT):
            yield f"{kind.replace('_', ' ')} comes to {amount(total)}, not {amount(money[kind])}"
    slack = HALF_CENT + 1e-8 * (true.revenue + true.cost)
    if true.profit > plan.bound + slack:
        yield "the profit is above its own bound"
    if plan.status == "optimal" and true.profit < plan.bound - HALF_CENT - slack:
        yield "the plan is called optimal, but its profit is below the bound"


def _exceeds(value: float, limit: float, size: float = 0) -> bool:
    return not value <= limit + TOLERANCE * max(1, abs(limit), size)
