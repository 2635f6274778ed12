"""Sequence: the runs in order, with a timeline beside them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from furnxl.model.delivery import DUST, Delivery
from furnxl.model.plan import Lot, Plan
from furnxl.model.problem import Problem
from furnxl.model.records import Order
from furnxl.model.words import amount, counted
from furnxl.sheets.report import Sheet
from furnxl.sheets.results import orders, styles, tables, timeline
from furnxl.sheets.results.page import HEADER_ROW, Column, Page, columns_of, one_line, start_dates

NAME = "Sequence"

_Served = list[tuple[Order, float]]


def sheet(plan: Plan, deliveries: Sequence[Delivery]) -> Sheet:
    if plan.sequence is None:
        text = "The line is not sequenced. Fill in the sheet Setups to see the runs in order."
        return one_line(NAME, text)
    problem, lots = plan.problem, plan.sequence.lots
    if not lots:
        return one_line(NAME, "There is nothing to run: no order needs more than is on hand.")
    note = f"{counted(len(lots), 'run')}, top to bottom. {tables.headline(plan)}."
    if problem.settings.current_setup:
        note += f" The line starts set up for {problem.settings.current_setup}."
    page = Page(NAME, note)
    table = page.listing(_columns(plan, lots, deliveries))
    page.widen(table.right + 1, 5)
    breaks = timeline.draw(page, problem, lots, left=table.right + 2)
    return page.sheet(frozen=(HEADER_ROW + 1, 0), page_breaks=breaks)


def _columns(plan: Plan, lots: Sequence[Lot], deliveries: Sequence[Delivery]) -> list[Column]:
    problem = plan.problem
    served: dict[int | None, _Served] = defaultdict(list)
    for delivery in sorted(deliveries, key=lambda delivery: delivery.order.period):
        for share in delivery.shares:
            served[share.run].append((delivery.order, share.quantity))
    before = [None, *(lot.product for lot in lots[:-1])]
    costs = {
        "Setup cost": [
            problem.setup_cost(last, lot.product) for last, lot in zip(before, lots, strict=True)
        ],
        "Holding cost": [_holding(problem, lot, served[run]) for run, lot in enumerate(lots)],
    }
    if any(each.production_cost for each in problem.products) or any(
        rate.production_cost for rate in problem.rates
    ):
        costs["Production cost"] = [
            lot.quantity * problem.production_cost(lot.product, lot.period) for lot in lots
        ]
    period, product, quantity = columns_of(tables.sequence(plan)).values()
    return [
        period,
        replace(product, fills=styles.product_colours(problem)),
        quantity,
        *start_dates(problem, period.values),
        Column("Run", range(1, len(lots) + 1), counts=True),
        *(Column(name, [tables.tidy(cost) for cost in each]) for name, each in costs.items()),
        Column("Orders served", [_serves(lot, served[run]) for run, lot in enumerate(lots)]),
    ]


def _surplus(lot: Lot, served: _Served) -> float:
    left = lot.quantity - sum(units for _, units in served)
    return left if left > DUST else 0


def _holding(problem: Problem, lot: Lot, served: _Served) -> float:
    """Each unit waits until it is due, and a surplus to the end of the plan."""
    waiting = sum(units * max(0, order.period - lot.period) for order, units in served)
    waiting += _surplus(lot, served) * (problem.periods + 1 - lot.period)
    return waiting * problem.product[lot.product].holding_cost


def _serves(lot: Lot, served: _Served) -> str:
    words = [orders.named([order for order, _ in served])] if served else []
    if surplus := _surplus(lot, served):
        words.append(f"{amount(surplus)} for stock")
    return "; ".join(words)
