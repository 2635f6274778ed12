"""The forecast and Safety stock of a plan, as tables by period and in words."""

from collections import defaultdict
from collections.abc import Iterable

from furnxl.evaluation.shop_ledger import Ledger
from furnxl.model.plan import HALF_CENT, Plan
from furnxl.model.records import Order
from furnxl.model.shop_periods import shop_lots, shop_problem
from furnxl.words import amount, counted, listed, money, spans
from furnxl.workbook.results import tables
from furnxl.workbook.results.periods import steps


def by_product(plan: Plan, forecast: Iterable[Order]) -> tables.Table:
    """Only the products that have some."""
    units: dict[str, list[float]] = defaultdict(lambda: [0] * plan.problem.periods)
    for row in forecast:
        if row.period <= plan.problem.periods:
            units[row.product][row.period - 1] += row.quantity
    return _table(plan, units)


def below_safety(plan: Plan) -> tables.Table:
    """What each period's end lacks, of the products that ever lack any, whoever keeps them."""
    problem, parts = plan.problem, steps(plan.problem)
    missing = dict(tables.evaluated(plan).below_safety) if plan.sequence else {}
    if plan.shop and problem.shop_safety:
        lots = shop_lots(problem, plan.sequence.lots if plan.sequence else None)
        in_the_shop = Ledger(shop_problem(problem), lots, plan.shop).below_safety()
        missing |= {name: own[parts - 1 :: parts] for name, own in in_the_shop.items()}
    return _table(plan, {n: own for n, own in missing.items() if round(max(own), 4)})


def keeps_safety(plan: Plan) -> bool:
    return bool(plan.problem.safety_kept or plan.problem.shop_safety)


def safety_cost(plan: Plan) -> float:
    """Of the lines and the shop together."""
    on_the_line = plan.sequence.safety_cost if plan.sequence else 0
    return on_the_line + (plan.shop.costs.safety if plan.shop else 0)


def dropped(plan: Plan) -> float:
    return sum(row.quantity for row in plan.problem.dropped)


def forecast_in_words(plan: Plan) -> str:
    planned = sum(row.quantity for row in plan.problem.expected)
    if not (planned or dropped(plan)):
        return "none is left beyond the orders"
    words = f"{counted(planned, 'unit')} planned beyond the orders"
    return words + f"; {amount(dropped(plan))} dropped for lack of room" * bool(dropped(plan))


def safety_in_words(plan: Plan) -> str:
    table, cost = below_safety(plan), safety_cost(plan)
    if not table.rows:
        within = f"; dips within a period cost {money(cost)}" * (cost > HALF_CENT)
        return f"in stock at the end of every period{within}"
    names = listed((f'"{name}"' for name in tables.names(table)), most=4)
    periods = (t for row in tables.figures(table) for t, units in enumerate(row, 1) if units)
    verb = "are" if table.rows[1:] else "is"
    return f"{names} {verb} below it in {spans(periods, most=4)}, which costs {money(cost)}"


def _table(plan: Plan, units: dict[str, list[float]]) -> tables.Table:
    in_order = {name: units[name] for name in plan.problem.product if name in units}
    return tables.by_period("Product", range(1, plan.problem.periods + 1), in_order)
