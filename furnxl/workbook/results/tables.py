"""The plan's tables as plain values. Every sheet takes its numbers from here.

A table that does not apply to a plan has its header and no rows.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import cast

from furnxl.evaluation.delivery import deliveries
from furnxl.evaluation.sequence import Evaluation
from furnxl.evaluation.steadiness import Place, Steadiness
from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import Plan, ShopPlan, Shortfall
from furnxl.model.problem import Problem
from furnxl.model.shop_periods import plan_period
from furnxl.words import counted, money, spans
from furnxl.workbook.results.periods import all_shop_periods, is_finer, steps
from furnxl.workbook.results.unordered import FORECAST, SAFETY, Unordered

Value = str | float

KEPT_STEADY = "Kept steady where that pays"


@dataclass(frozen=True)
class Table:
    header: list[Value]
    rows: list[list[Value]]


def headline(plan: Plan) -> str:
    """How good the plan is known to be. A gap is rounded up, so that it never flatters."""
    gap = plan.shop and shop_gap(plan.shop)
    if plan.sequence is None:
        return f"The profit is {gap}" if gap else "Proved most profitable"
    where = f" on {the_lines(plan.problem)}"
    if plan.replan:  # The bound is that of the line alone, which this plan no longer aims at.
        words, where = "Adjusted to suit the shop", ""
    elif plan.sequence.status == "optimal":
        words = "Proved cheapest"
    elif plan.sequence.proved:
        words = "Proved best with Change cost"
    elif percent := _percent(plan.sequence.gap):
        words = f"Within {percent} of the best possible"
    else:  # No bound was found, and "within 100%" would pass for one.
        words = "Best found, not proved"
    if plan.sequence.steady and plan.sequence.status != "optimal" and not plan.replan:
        words = f"{KEPT_STEADY}; {words[0].lower()}{words[1:]}"
    return f"{words}{where}; the shop's profit is {gap}" if gap else words


def shop_gap(shop: ShopPlan) -> str:
    """How much more the shop might earn, to follow "the profit is". It is "" once proved."""
    if shop.status == "optimal":
        return ""
    if math.isinf(shop.gap):
        return "not proved the best"
    percent = shop.profit > 0 and _percent(shop.gap / shop.profit)
    share = f" ({percent})" if percent else ""
    return f"within {max(1, math.ceil(round(shop.gap, 6))):,}{share} of the best, not proved"


def _percent(share: float) -> str:
    """Rounded up to a tenth. It is "" from 100% on."""
    tenths = max(1, math.ceil(round(share * 1000, 9)))
    return f"{tenths / 10:g}%" if tenths < 1000 else ""


def steadiness(plan: Plan) -> str:
    """How much of the last plan is kept, where there is a Change cost."""
    steady = Steadiness(plan.problem)
    if not (plan.sequence and steady):
        return "No earlier plan reaches the Steady periods, so no Change cost is paid."
    now = {Place.of(lot) for lot in plan.sequence.lots if lot.period in steady.periods}
    kept, had = len(now & steady.places), counted(len(steady.places), "run")
    return (
        f"In {spans(steady.periods)}, this plan keeps {kept:,} of the last one's {had} and adds "
        f"{len(now) - kept or 'none'}, for {money(plan.sequence.change_cost)} of Change cost."
    )


def the_lines(problem: Problem) -> str:
    return "the lines" if len(problem.lines) > 1 else "the line"


def evaluated(plan: Plan) -> Evaluation:
    return Evaluation(plan.problem, plan.sequence.lots if plan.sequence else ())


def replan_story(plan: Plan) -> tuple[list[str], list[str]]:
    """The gist, and the rest. Replan opens with its reason, and closes with what came of it."""
    told = list(plan.replan)
    return (told, []) if len(told) <= 4 else ([told[0], *told[-2:]], told[1:-2])


def sequence(plan: Plan) -> Table:
    """It has Line only where there is a sheet Lines, and Start and End only with Shifts.

    Times are text, since a formula cannot give its cells a format.
    """
    lots, problem = evaluated(plan).lots, plan.problem
    columns: dict[Value, list[Value]] = {
        "Period": [lot.period for lot in lots],
        "Product": [lot.product for lot in lots],
        "Quantity": [tidy(lot.quantity) for lot in lots],
    }
    if problem.lines:
        columns["Line"] = [lot.line or "" for lot in lots]
    if problem.shifts:
        columns["Start"] = [f"{lot.start:%Y-%m-%d %H:%M}" if lot.start else "" for lot in lots]
        columns["End"] = [f"{lot.end:%Y-%m-%d %H:%M}" if lot.end else "" for lot in lots]
    return Table(list(columns), [list(row) for row in zip(*columns.values(), strict=True)])


def by_line(plan: Plan) -> Table:
    """The units that each of Lines runs, by period."""
    periods = plan.problem.periods
    made = {line.name: [0.0] * periods for line in plan.problem.lines if plan.sequence}
    for lot in evaluated(plan).lots:
        if lot.line is not None:
            made[lot.line][lot.period - 1] += lot.quantity
    return by_period("Line", range(1, periods + 1), made)


def lot_sizes(plan: Plan) -> Table:
    """What the line runs or, without a sequence, what the shop finishes, by product and period."""
    made = _zeros(plan)
    if plan.sequence:
        for lot in plan.sequence.lots:
            made[lot.product][lot.period - 1] += lot.quantity
    elif plan.shop:
        for work in plan.shop.production:
            if work.stage == (last := plan.problem.route[work.product][-1]).stage:
                good = (work.regular + work.overtime) * (1 - last.scrap)
                made[work.product][plan_period(plan.problem, work.period) - 1] += good
    return _by_product(plan, made)


def demand(plan: Plan) -> Table:
    due = _zeros(plan)
    for order in plan.problem.orders:
        if order.period <= plan.problem.periods:
            due[order.product][order.period - 1] += order.quantity
    return _by_product(plan, due)


def closing_stock(plan: Plan) -> Table:
    """Finished units at each period's end, On hand included. What is owed counts as negative."""
    problem, net, change = plan.problem, plan.problem.demand, _zeros(plan)
    for product in problem.products:
        change[product.name][0] += product.on_hand
    for each in net.orders:
        taken = each.order.quantity if plan.sequence else each.from_stock
        change[each.order.product][each.order.period - 1] -= taken
    for lot in plan.sequence.lots if plan.sequence else ():
        change[lot.product][lot.period - 1] += lot.quantity
    stock = {name: list(accumulate(row)) for name, row in change.items()}
    for part in {row.part for row in problem.bill.components}:  # These pass into the shop's stock.
        stock[part] = [units - net.spare[part] for units in stock[part]]
    if plan.shop and not plan.sequence:
        finished = [
            (held.period, held.product, held.quantity)
            for held in plan.shop.stock
            if held.stage == problem.route[held.product][-1].stage
        ]
        finished += [(owed.period, owed.product, -owed.quantity) for owed in plan.shop.backorders]
        for shop_period, name, units in finished:
            if shop_period % steps(problem) == 0:
                stock[name][plan_period(problem, shop_period) - 1] += units
    return _by_product(plan, stock)


def shortages(plan: Plan) -> Table:
    """Units never delivered, and units still owed at the end of a period or a shop period."""
    problem, finer = plan.problem, bool(plan.shop) and is_finer(plan.problem)
    parts = steps(problem)
    found = [
        (replace(owed, period=owed.period * parts), "Run late")
        for owed in _behind_on_the_line(plan)
    ]
    if plan.shop:
        found += [(short, "Short") for short in plan.shop.shortages]
        found += [(owed, "Late") for owed in plan.shop.backorders]
    rows: list[list[Value]] = []
    ordered = _ordered_but_short(plan)
    purposes = [FORECAST] * bool(problem.expected) + [SAFETY] * bool(problem.safety_gaps)
    unordered = Unordered(plan, deliveries(plan)) if found and purposes else None
    place = {name: number for number, name in enumerate(problem.product)}
    for each, kind in sorted(found, key=lambda pair: (pair[0].period, place[pair[0].product])):
        product, period = problem.product[each.product], plan_period(problem, each.period)
        penalty = product.shortage_cost if kind == "Short" else product.backorder_cost or 0
        penalty /= parts if kind == "Late" else 1
        unsold = min(each.quantity, ordered[each.product, period]) if kind == "Short" else 0
        money = tidy(penalty * each.quantity), tidy(problem.price(each.product, period) * unsold)
        if each.quantity > TOLERANCE:
            rows.append([period, each.product, tidy(each.quantity), kind, *money])
            rows[-1] += [each.period] * finer
            units = unordered.of(each, kind) if unordered else {}
            rows[-1] += [tidy(units.get(purpose, 0)) for purpose in purposes]
    header: list[Value] = ["Period", "Product", "Quantity", "Status", "Cost", "Lost sales"]
    return Table([*header, *["Shop period"] * finer, *purposes], rows)


def _ordered_but_short(plan: Plan) -> dict[tuple[str, int], float]:
    """By product and period. The rest of a shortage loses no order."""
    units: dict[tuple[str, int], float] = defaultdict(float)
    for delivery in deliveries(plan) if plan.shop and plan.shop.shortages else ():
        for share in delivery.shares:
            if share.ready is None and not share.open:
                units[delivery.order.product, share.asked] += share.quantity
    return units


def workforce(plan: Plan) -> Table:
    """Workers by stage and shop period."""
    periods = all_shop_periods(plan.problem)
    workers = {name: [0.0] * len(periods) for name in plan.problem.stage if plan.shop}
    for crew in plan.shop.workforce if plan.shop else ():
        workers[crew.stage][crew.period - 1] = crew.workers
    return by_period("Stage", periods, workers)


def overtime_hours(plan: Plan) -> Table:
    problem, periods = plan.problem, all_shop_periods(plan.problem)
    hours = {name: [0.0] * len(periods) for name in problem.stage if plan.shop}
    for work in plan.shop.production if plan.shop else ():
        step = problem.step[work.product, work.stage]
        hours[work.stage][work.period - 1] += work.overtime * step.hours_per_unit
    return by_period("Stage", periods, hours)


def production(plan: Plan, stage: str | None = None) -> Table:
    """What each stage, or that one alone, works on and holds, stage by stage in flow order."""
    units: dict[tuple[str, int, str], list[float]] = defaultdict(lambda: [0, 0, 0, 0])
    if plan.shop:
        for work in plan.shop.production:
            total = work.regular + work.overtime
            units[work.stage, work.period, work.product][:3] = work.regular, work.overtime, total
        for held in plan.shop.stock:
            units[held.stage, held.period, held.product][3] = held.quantity
    flow = {name: number for number, name in enumerate(plan.problem.stage)}
    place = {name: number for number, name in enumerate(plan.problem.product)}
    keys = sorted(units, key=lambda key: (flow[key[0]], key[1], place[key[2]]))
    period = "Shop period" if is_finer(plan.problem) else "Period"
    return Table(
        ["Stage", period, "Product", "Regular", "Overtime", "Total", "Closing stock"],
        [[*key, *map(tidy, units[key])] for key in keys if stage in (None, key[0])],
    )


def names(table: Table) -> list[str]:
    """The products or stages of a table by period."""
    return [str(row[0]) for row in table.rows]


def figures(table: Table) -> list[list[float]]:
    """The numbers of a table by period, without its names."""
    return [cast("list[float]", row[1:]) for row in table.rows]


def tidy(number: float) -> float:
    """Without the last digits of a solver's arithmetic, which would show 100 as 99.9999999."""
    return round(number, 6) + 0.0 if number else 0


def _behind_on_the_line(plan: Plan) -> list[Shortfall]:
    """Units that are due, and whose run is still to come."""
    if not (plan.sequence and any(p.backorder_cost is not None for p in plan.problem.products)):
        return []
    return [
        Shortfall(period, spell.product, -spell.stock)
        for spell in evaluated(plan).spells
        if spell.stock < 0
        for period in range(spell.first, spell.last + 1)
    ]


def _zeros(plan: Plan) -> dict[str, list[float]]:
    return {name: [0] * plan.problem.periods for name in plan.problem.product}


def _by_product(plan: Plan, values: dict[str, list[float]]) -> Table:
    """The line never runs a part that nobody orders: that one is on Production alone."""
    parts = plan.problem.unordered_parts if plan.sequence else set()
    periods = range(1, plan.problem.periods + 1)
    return by_period("Product", periods, {n: row for n, row in values.items() if n not in parts})


def by_period(corner: str, periods: range, values: dict[str, list[float]]) -> Table:
    return Table(
        [corner, *periods],
        [[name, *[value and tidy(value) for value in row]] for name, row in values.items()],
    )
