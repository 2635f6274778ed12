"""The last plan, read back from the result sheets. Unlike `shown`, it asks nothing of the input."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import replace

from furnxl.evaluation.delivery import deliveries
from furnxl.evaluation.times import ready_on
from furnxl.model.last_plan import LastOrder, LastPlan, LastRun
from furnxl.model.limits import MOST_PERIODS
from furnxl.model.measures import PIECES
from furnxl.model.plan import Plan
from furnxl.model.problem import Problem
from furnxl.workbook.grid import Content
from furnxl.workbook.results.blocks.orders import status
from furnxl.workbook.results.sheets import order_status
from furnxl.workbook.shown import SEQUENCE, Results, Rows, records, runs_on


def with_last_plan(problem: Problem, results: Results) -> Problem:
    """No sheet is read unless the problem or a scenario has a Change cost."""
    problems = [problem, *(scenario.changed for scenario in problem.scenarios)]
    if not any(one and one.line and one.settings.change_cost for one in problems):
        return problem
    runs, starts = [], {}
    for row in runs_on(results(SEQUENCE)).values():
        if (period := _period(row["Period"])) and PIECES.holds(row["Quantity"]):
            runs.append(LastRun(period, row["Product"], row["Quantity"], _text(row.get("Line"))))
            if start := _date(row.get("Period starts")):
                starts[period] = start
    if not runs:
        return problem
    orders = list(_orders(results(order_status.NAME)))
    last = LastPlan(runs, periods=_periods(results("Summary")), starts=starts, orders=orders)
    return replace(problem, last_plan=last)


def as_last_plan(plan: Plan) -> LastPlan:
    """What the result sheets of `plan` would be read back as."""
    problem, lots = plan.problem, plan.sequence.lots if plan.sequence else ()
    starts = {period: problem.settings.period_start(period) for period in (1, problem.periods + 1)}
    orders = [
        LastOrder(
            order.product,
            order.period,
            order.quantity,
            status(delivery, plan),
            reference=order.reference,
            due_date=order.due_date,
            ready=None if delivery.open else delivery.ready,
            ready_date=ready_on(plan, delivery),
        )
        for order, delivery in zip(problem.orders, deliveries(plan), strict=True)
    ]
    return LastPlan(
        [LastRun(lot.period, lot.product, lot.quantity, lot.line) for lot in lots],
        periods=problem.periods,
        starts={period: start for period, start in starts.items() if start},
        orders=orders,
    )


def _orders(rows: Rows) -> Iterator[LastOrder]:
    for row in records(rows).values():
        product, state = _text(row.get("Product")), _text(row.get("Status"))
        period, units = _period(row.get("Due period")), row.get("Quantity", 0)
        if product and state and period and PIECES.holds(units):
            ready = _date(row.get("Ready date"))
            yield LastOrder(
                product,
                period,
                units,
                state,
                reference=_text(row.get("Order")) or "",
                due_date=_date(row.get("Due date")),
                ready=_period(row.get("Ready period")),
                ready_date=ready.date() if ready else None,
            )


def _periods(summary: Rows) -> int | None:
    """From the line under its title. Sequence does not show the idle periods at a plan's end."""
    found = re.search(r"\. (\d[\d,]{0,9}) period", str(summary.get(2)))
    return _period(float(found[1].replace(",", ""))) if found else None


def _period(content: Content) -> int | None:
    return int(content) if isinstance(content, float) and 1 <= content <= MOST_PERIODS else None


def _text(content: Content) -> str | None:
    return content if isinstance(content, str) and content else None


def _date(content: Content) -> dt.datetime | None:
    return content if isinstance(content, dt.datetime) else None
