"""Sequence: the runs in order."""

from collections.abc import Sequence
from dataclasses import replace

from furnxl.evaluation.delivery import Delivery
from furnxl.evaluation.sequence import Evaluation, Run
from furnxl.evaluation.waiting import Service, services
from furnxl.model.changeovers.sources import HOW_TO_GIVE
from furnxl.model.plan import Plan
from furnxl.model.problem import Problem
from furnxl.model.records import Product
from furnxl.words import counted, money
from furnxl.workbook import look
from furnxl.workbook.report import Sheet
from furnxl.workbook.results import styles, tables
from furnxl.workbook.results.blocks import orders, why
from furnxl.workbook.results.page import HEADER_ROW, Column, Page, columns_of, one_line, start_dates

NAME = "Sequence"

_DAY = "ddd d mmm"
_ORDERS_WIDTHS, _WHY_WIDTHS = (34, 46), (100, 250)
"""The least and the most at which they wrap, in characters."""

_Figures = dict[str, list[float]]


def sheet(plan: Plan, deliveries: Sequence[Delivery]) -> Sheet:
    if plan.sequence is None:
        text = f"The line is not sequenced. To see its runs, fill in {HOW_TO_GIVE}."
        return one_line(NAME, text)
    problem, evaluation = plan.problem, tables.evaluated(plan)
    if not evaluation.lots:
        why_not = "no order needs more than is on hand."
        if any(each.open for each in deliveries):
            why_not = "every order that needs a run stays open. See Order Status."
        if problem.dropped or (problem.expected and evaluation.open):
            why_not += " For the forecast, see Lot Sizes."
        return one_line(NAME, f"There is nothing to run: {why_not}{_below_safety(evaluation)}")
    page = Page(NAME, _note(plan, evaluation, deliveries))
    served = services(problem, evaluation.lots, deliveries)
    table = page.listing(_columns(plan, evaluation, served), filtered=bool(problem.lines))
    for title, texts, widths in (
        ("Orders served", [orders.served(each) or "None" for each in served], _ORDERS_WIDTHS),
        ("Why", plan.why_runs, _WHY_WIDTHS),
    ):
        added = why.column(page, table.right + 1, texts, why.two_lines_wide(texts, *widths), title)
        table = replace(table, right=table.right + added)
    rows = range(HEADER_ROW + 1, table.bottom + 1)
    if any(row in page.heights for row in rows):
        page.heights |= {row: max(page.heights.get(row, 0), why.TWO_LINES) for row in rows}
    if problem.lines:
        page.rule_off(table, [lot.period for lot in evaluation.lots])
    return page.sheet(
        frozen=(HEADER_ROW + 1, 0),
        filter=table if problem.lines else None,
        printed_columns=table.right if any(plan.why_runs) else None,  # Why would shrink the runs.
    )


def _note(plan: Plan, evaluation: Evaluation, deliveries: Sequence[Delivery]) -> str:
    problem = plan.problem
    order = "top to bottom"
    if len(problem.lines) > 1:
        order = "by period and line; each line's top to bottom. Filter on Line for one line's list"
    note = f"{counted(len(evaluation.lots), 'run')}, {order}. {tables.headline(plan)}."
    if not problem.lines and (setup := problem.line[None].current_setup):
        note += f" The line starts set up for {setup}."
    if units := sum(each.open for each in deliveries):
        note += f" Open at the end: {counted(units, 'unit')}."
    return note + _below_safety(evaluation)


def _below_safety(evaluation: Evaluation) -> str:
    """The one cost that is no run's and no order's."""
    cost = evaluation.costs.safety
    return f" Being below Safety stock costs {money(cost)}." if cost else ""


def _columns(plan: Plan, evaluation: Evaluation, served: Sequence[Service]) -> list[Column]:
    problem, lots = plan.problem, evaluation.lots
    first = columns_of(tables.sequence(plan))
    first["Product"] = replace(first["Product"], fills=styles.product_colours(problem))
    if problem.shifts:
        first["Start"] = Column("Start", [lot.start for lot in lots], day=_DAY)
        first["End"] = Column("End", [lot.end for lot in lots], day=_DAY)
    firm = ["Firm" if lot.firm else None for lot in lots]
    figures = _work(problem, evaluation.runs) | _costs(problem, evaluation.runs, served)
    return [
        *first.values(),
        *start_dates(problem, first["Period"].values),
        Column("Run", range(1, len(lots) + 1), counts=True),
        *([Column("Firm", firm, {"Firm": look.PALE})] if any(firm) else []),
        *(Column(name, [*map(tables.tidy, each)]) for name, each in figures.items()),
    ]


def _as_run(problem: Problem) -> list[Product]:
    """The products, with the figures that they have on each line."""
    return [product for line in problem.line.values() for product in line.product.values()]


def _work(problem: Problem, runs: Sequence[Run]) -> _Figures:
    """Only what the workbook has rules for."""
    figures: _Figures = {}
    if any(each.scrap for each in problem.products) or any(each.scrap for each in problem.routing):
        figures["Start quantity"] = [
            problem.start_quantity(run.lot.product, run.lot.quantity) for run in runs
        ]
    if any(line.setup_hours.given for line in problem.line.values()):
        figures["Setup hours"] = [run.setup_hours for run in runs]
    if any(each.line_hours_per_unit for each in _as_run(problem)):
        figures["Run hours"] = [run.running_hours for run in runs]
    return figures


def _costs(problem: Problem, runs: Sequence[Run], served: Sequence[Service]) -> _Figures:
    costs = {
        "Setup cost": [run.setup_cost for run in runs],
        "Holding cost": [each.holding_cost for each in served],
    }
    priced = any(each.production_cost for each in _as_run(problem))
    if priced or any(rate.production_cost for rate in problem.rates):
        costs["Production cost"] = [run.production_cost for run in runs]
    if any(each.backorder_cost is not None for each in problem.products):
        costs["Backorder cost"] = [each.backorder_cost for each in served]
    return costs
