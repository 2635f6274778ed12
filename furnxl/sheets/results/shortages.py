"""Shortages: what is short or late, what that costs, and whose orders it touches."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from furnxl.model.delivery import Delivery
from furnxl.model.plan import Plan
from furnxl.model.records import Order
from furnxl.sheets.report import Sheet
from furnxl.sheets.results import orders, styles, tables
from furnxl.sheets.results.page import Column, Page, columns_of, one_line, start_dates

NAME = "Shortages"


def sheet(plan: Plan, deliveries: Sequence[Delivery]) -> Sheet:
    table = tables.shortages(plan)
    if not table.rows:
        return one_line(NAME, "Nothing is short or late.")
    columns = columns_of(table)
    columns["Product"] = replace(columns["Product"], fills=styles.product_colours(plan.problem))
    columns["Status"] = replace(columns["Status"], fills=orders.STATUS_FILLS)
    hit = _orders_hit(deliveries)
    affected = [hit.get((period, product, kind)) for period, product, _, kind, *_ in table.rows]
    page = Page(NAME, "Short: never delivered. Late: still owed at the end of that period.")
    return page.filtered_listing(
        [
            *columns.values(),
            *start_dates(plan.problem, columns["Period"].values),
            Column(
                "Orders affected", [orders.named(each) if each else "None" for each in affected]
            ),
        ]
    )


def _orders_hit(deliveries: Sequence[Delivery]) -> dict[tuple[tables.Value, ...], list[Order]]:
    """By period, product and status. A lot that is late but in time for its order hits none."""
    hit: dict[tuple[tables.Value, ...], list[Order]] = defaultdict(list)
    for delivery in deliveries:
        order = delivery.order
        for share in delivery.shares:
            if share.ready is None:
                hit[share.asked, order.product, "Short"].append(order)
            for period in range(order.period, share.ready or share.asked):
                kind = "Run late" if period < share.asked else "Late"
                hit[period, order.product, kind].append(order)
    return hit
