"""What each formula shows. One that does not apply to the plan says so in a line."""

from furnxl.actions.formulas.arguments import Argument, choice, single
from furnxl.actions.formulas.ranges import plan_of
from furnxl.actions.formulas.workbook import Workbook
from furnxl.model.changeovers.sources import HOW_TO_GIVE
from furnxl.questions.promise import NOT_PROVED, dates, product_named, quantity_of
from furnxl.workbook.results import buying, tables

Answer = tables.Table | tables.Value

_NO_LINE = f"There is no sequence. Fill in {HOW_TO_GIVE}."
_NO_SHOP = "The shop is not planned. Fill in Stages and Routing to plan it."
_COSTS = ("total", "setup", "holding", "production", "backorder", "safety", "change")
_FIGURES = (*_COSTS, "saving", "profit", "shop profit")
_ALSO = {f"{figure} cost": figure for figure in _COSTS} | {
    "cost": "total",
    "sequence cost": "total",
    "setups": "setup",
    "backorders": "backorder",
    "below safety cost": "safety",
    "below safety stock": "safety",
    "savings": "saving",
    "net profit": "profit",
}
"""Summary's own labels, and what else people call each figure."""


def sequence(workbook: Workbook, *ranges: Argument) -> Answer:
    plan = plan_of(workbook, *ranges)
    return tables.sequence(plan) if plan.sequence else _NO_LINE


def lot_sizes(workbook: Workbook, *ranges: Argument) -> Answer:
    return tables.lot_sizes(plan_of(workbook, *ranges))


def cost(workbook: Workbook, what: Argument) -> Answer:
    figure = choice(what, "figure", _FIGURES, _ALSO) or "total"
    plan = workbook.plan()
    if figure in ("profit", "shop profit"):
        if plan.shop is None or plan.net_profit is None:
            return _NO_SHOP
        return tables.tidy(plan.net_profit if figure == "profit" else plan.shop.profit)
    if (line := plan.sequence) is None:
        return _NO_LINE
    if figure == "saving":
        if line.as_demanded_cost is None:
            return "There is no saving to show: producing as demanded would break a rule."
        return tables.tidy(line.as_demanded_cost - line.cost)
    costs = vars(line.costs) | {"total": line.cost, "change": line.change_cost}
    return tables.tidy(costs[figure])


def shortages(workbook: Workbook) -> Answer:
    table = tables.shortages(workbook.plan())
    return table if table.rows else "Nothing is short or late."


def workforce(workbook: Workbook) -> Answer:
    plan = workbook.plan()
    return tables.workforce(plan) if plan.shop else _NO_SHOP


def production(workbook: Workbook, stage: Argument) -> Answer:
    plan = workbook.plan()
    if plan.shop is None:
        return _NO_SHOP
    return tables.production(plan, choice(stage, "stage", plan.problem.stage))


def purchases(workbook: Workbook) -> Answer:
    plan = workbook.plan()
    if not buying.applies(plan):
        return "Nothing is bought. Fill in Materials and Parts to see what to order."
    return buying.table(plan) if plan.purchases else "Nothing needs to be ordered."


def promise(workbook: Workbook, product: Argument, quantity: Argument) -> Answer:
    plan = workbook.plan()
    name = product_named(plan.problem, *single(product, "product"))
    found = workbook.plans.promise(plan, name, quantity_of(*single(quantity, "quantity")))
    table = tables.Table(["Period", "Extra cost"], [])
    table.header.extend(["Dates"] * bool(plan.problem.settings.start_date))
    table.header.extend(["Note"] * (not found.proved))
    for option in found.options:
        texts = dates(plan.problem, name, option.period), not found.proved and NOT_PROVED
        table.rows.append([option.period, option.extra_cost, *(text for text in texts if text)])
    return table


def status(workbook: Workbook) -> Answer:
    """With the warnings, which somebody who uses only formulas would otherwise never see."""
    plan = workbook.plan()
    if not plan.warnings:
        return tables.headline(plan)
    first, *others = plan.warnings
    label = f"Warning 1 of {len(plan.warnings):,}" if others else "Warning"
    return f"{tables.headline(plan)}. {label}: {first}"
