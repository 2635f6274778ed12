"""Order Status: what becomes of each row of Demand."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence

from furnxl.evaluation.delivery import Delivery
from furnxl.evaluation.times import days_late, ready_on
from furnxl.evaluation.waiting import late_cost, units_by_run
from furnxl.model.plan import Lot, Plan
from furnxl.words import amount, counted, listed
from furnxl.workbook.report import Sheet
from furnxl.workbook.results import styles
from furnxl.workbook.results.blocks import orders, why
from furnxl.workbook.results.page import Column, Page, one_line
from furnxl.workbook.results.tables import tidy

NAME = "Order Status"


def sheet(plan: Plan, deliveries: Sequence[Delivery]) -> Sheet:
    if not deliveries:
        where = (
            "The forecast is on Lot Sizes" if plan.problem.forecast else "Fill in the sheet Demand"
        )
        return one_line(NAME, f"There are no orders. {where}.")
    problem, rows = plan.problem, plan.problem.orders
    statuses = [orders.status(delivery, plan) for delivery in deliveries]
    columns = [
        Column("Demand row", [o.source.row if o.source else None for o in rows], counts=True),
        Column("Order", [order.reference or None for order in rows]),
        Column("Customer", [order.customer or None for order in rows]),
        Column("Product", [order.product for order in rows], styles.product_colours(problem)),
        Column("Quantity", [order.quantity for order in rows]),
        Column("Due date", [order.due_date for order in rows]),
        Column("Due period", [*map(orders.due_period, rows)], counts=True),
    ]
    if is_early := any(order.brought_forward for order in rows):
        columns.append(Column("Make by period", [order.period for order in rows], counts=True))
    columns = [each for each in columns if any(value is not None for value in each.values)]
    columns += [
        Column("Status", statuses, orders.STATUS_FILLS),
        Column("Served by", [_served_by(delivery) for delivery in deliveries]),
    ]
    if plan.sequence and problem.lines:
        lots = plan.sequence.lots
        columns.append(Column("Line", [_made_on(delivery, lots) for delivery in deliveries]))
    waits = [d if s != "On time" else None for d, s in zip(deliveries, statuses, strict=True)]
    columns += [
        *_dates(plan, deliveries),
        Column("Ready period", [None if d.open else d.ready for d in deliveries], counts=True),
        Column("Periods late", [(None if d.open else d.periods_late) if d else 0 for d in waits]),
        Column("Units late", [tidy(delivery.late) if delivery else 0 for delivery in waits]),
        Column("Units short", [tidy(delivery.short) for delivery in deliveries]),
    ]
    if plan.sequence and problem.settings.orders_may_stay_open:
        columns.append(Column("Units open", [tidy(delivery.open) for delivery in deliveries]))
    costs = {
        "Backorder cost": [late_cost(each, problem) for each in deliveries],
        "Shortage cost": [
            each.short * problem.product[each.order.product].shortage_cost for each in deliveries
        ],
    }
    columns += [Column(name, [*map(tidy, each)]) for name, each in costs.items() if any(each)]
    counts = [orders.tally(status, count) for status, count in Counter(statuses).most_common()]
    note = f"{counted(len(rows), 'order')}: {listed(counts)}."
    if split := sum(map(orders.is_split, deliveries)):
        note += f" {split:,} {'is' if split == 1 else 'are'} split over several runs."
    note += " The first due is served first."
    if any(delivery.late or delivery.short for delivery in deliveries):
        note += " Shortages has the reasons."
    if problem.expected:
        note += " The forecast is not listed."
    if is_early:
        note += " Make by period allows for Lead time and On time means."
    if any(delivery.open for delivery in deliveries):
        note += f" Open units are not made by period {problem.periods}, and are still owed."
    causes = [plan.why_open.get(each.order.product, "") if each.open else "" for each in deliveries]
    return why.filtered_listing(Page(NAME, note), columns, causes)


def _dates(plan: Plan, deliveries: Sequence[Delivery]) -> list[Column]:
    """Ready date and Days late, where Shifts give them."""
    ready = [ready_on(plan, delivery) for delivery in deliveries]
    late = [
        days_late(plan, delivery) if day and delivery.order.due_date else None
        for delivery, day in zip(deliveries, ready, strict=True)
    ]
    columns = [
        Column("Ready date", [dt.datetime.combine(d, dt.time()) if d else None for d in ready]),
        Column("Days late", late),
    ]
    return [each for each in columns if any(value is not None for value in each.values)]


def _made_on(delivery: Delivery, lots: Sequence[Lot]) -> str | None:
    return listed(dict.fromkeys(lots[run].line for run in delivery.runs)) or None


def _served_by(delivery: Delivery) -> str | None:
    sources = []
    if delivery.from_stock:
        part = f" ({amount(delivery.from_stock)})" if delivery.shares else ""
        sources.append(f"stock{part}")
    if delivery.runs and orders.is_in_parts(delivery):
        parts = [f"{run + 1} ({amount(units)})" for run, units in units_by_run(delivery).items()]
        sources.append(f"run{'s' * (len(parts) > 1)} {listed(parts)}")
    elif delivery.runs:
        sources.append(f"run {delivery.runs[0] + 1}")
    elif delivery.ready:
        sources.append("shop")
    return ", ".join(sources).capitalize() or None
