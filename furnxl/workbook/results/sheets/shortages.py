"""Shortages: what is short or late, what that costs, and whose orders it touches."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from furnxl.evaluation.delivery import Delivery
from furnxl.model.plan import Plan
from furnxl.workbook.report import Sheet
from furnxl.workbook.results import styles, tables
from furnxl.workbook.results.blocks import orders, why
from furnxl.workbook.results.page import (
    Column,
    Content,
    Page,
    columns_of,
    one_line,
    start_dates,
)
from furnxl.workbook.results.periods import steps

NAME = "Shortages"


def sheet(plan: Plan, deliveries: Sequence[Delivery]) -> Sheet:
    table = tables.shortages(plan)
    if not table.rows:
        return one_line(NAME, "Nothing is short or late.")
    columns = columns_of(table)
    columns["Product"] = replace(columns["Product"], fills=styles.product_colours(plan.problem))
    columns["Status"] = replace(columns["Status"], fills=orders.STATUS_FILLS)
    problem, hit = plan.problem, _orders_hit(deliveries, plan.problem.periods)
    shop = "Shop period" in columns
    when = columns["Shop period" if shop else "Period"].values
    # Within a period, what the shop owes is what it owed when the last one ended, or less.
    ended = [cast("int", each) // (steps(problem) if shop else 1) for each in when]
    affected = [
        hit.get((end, row[1], row[3]), []) for end, row in zip(ended, table.rows, strict=True)
    ]
    names = [orders.named([d.order for d in each]) if each else "None" for each in affected]
    more = [*start_dates(problem, when, shop), Column("Orders affected", names)]
    if any(late := [_longest_wait(each) for each in affected]):
        more.append(Column("Periods late", late))
    note = "Short: never delivered. Late: still owed at the end of that period."
    if "Run late" in columns["Status"].values:
        note += " Run late: due, but the line has yet to run it."
    if plan.problem.expected:
        note += " Lost sales counts real orders only."
    causes = _causes(plan, table.rows, when)
    return why.filtered_listing(Page(NAME, note), [*columns.values(), *more], causes)


def _longest_wait(affected: Sequence[Delivery]) -> Content:
    """Nobody knows how long an open order will wait."""
    if any(each.open for each in affected):
        return "Open"
    return max((each.periods_late for each in affected), default=0)


def _causes(plan: Plan, rows: list[list[tables.Value]], when: Sequence[Content]) -> list[str]:
    """`when` has each row's shop period. What the line runs late is explained by that run."""
    shop: dict[tuple[Content, ...], str] = {
        (status, row.product, row.period): cause
        for status, causes in (("Short", plan.why_short), ("Late", plan.why_late))
        for row, cause in causes.items()
    }
    runs: dict[tables.Value, list[tuple[float, str]]] = defaultdict(list)
    for lot, reason in zip(
        plan.sequence.lots if plan.sequence else (), plan.why_runs, strict=False
    ):
        runs[lot.product].append((lot.period, f"Its next run is in period {lot.period}. {reason}"))

    def on_the_line(product: tables.Value, period: tables.Value) -> str:
        later = (text.strip() for at, text in runs[product] if at > float(period))
        return next(later, plan.why_open.get(str(product), ""))

    return [
        on_the_line(product, period)
        if status == "Run late"
        else shop.get((status, product, at), "")
        for (period, product, _, status, *_), at in zip(rows, when, strict=True)
    ]


def _orders_hit(
    deliveries: Sequence[Delivery], periods: int
) -> dict[tuple[tables.Value, ...], list[Delivery]]:
    """By period, product and status. A lot that is late but in time for its order hits none."""
    hit: dict[tuple[tables.Value, ...], list[Delivery]] = defaultdict(list)
    for delivery in deliveries:
        order = delivery.order
        for share in delivery.shares:
            if share.open:
                for period in range(order.period, periods + 1):
                    hit[period, order.product, "Run late"].append(delivery)
            elif share.ready is None:
                hit[share.asked, order.product, "Short"].append(delivery)
            for period in range(order.period, share.ready or share.asked):
                kind = "Run late" if period < share.asked else "Late"
                hit[period, order.product, kind].append(delivery)
    return hit
