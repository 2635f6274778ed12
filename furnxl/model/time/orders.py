"""The period in which an order must be made, given its Lead time and On time means."""

import datetime as dt
from dataclasses import replace
from functools import cache
from typing import Any

from furnxl.model.frozen import FrozenList
from furnxl.model.inputs import Inputs
from furnxl.model.records import Order
from furnxl.model.time.working_time import DAY, MIDNIGHT


def dated_orders(problem: Inputs) -> dict[str, Any]:
    """The fields to replace. `problem` is sound, and may have been through this before."""
    settings, start = problem.settings, problem.settings.start_date
    by_date = settings.on_time_means == "By its date"
    moved = any(order.brought_forward for order in problem.orders)
    if not (by_date or moved or any(product.lead_time for product in problem.products)):
        return {}

    @cache
    def period_for(product: str, stated: int, date: dt.datetime | None) -> int:
        lead = problem.product[product].lead_time
        if not (start and date and (lead or by_date)):
            return stated - lead_periods(problem, product)
        if (date - start) / DAY < lead - 1:
            return 1
        if by_date:
            return _over_by(problem, product, dt.datetime.combine(date, MIDNIGHT) - lead * DAY)
        return min(stated, settings.period_length.period_of(date - lead * DAY, start))

    def dated(order: Order) -> Order:
        stated = order.period + order.brought_forward
        period = max(1, period_for(order.product, stated, order.due_date))
        if period == order.period:
            return order
        return replace(order, period=period, brought_forward=stated - period)

    orders = FrozenList(map(dated, problem.orders))
    return {"orders": orders} if orders != problem.orders else {}


def lead_periods(problem: Inputs, product: str) -> int:
    """From the period of a run to that in which its units can surely ship."""
    return problem.settings.period_length.covering(problem.product[product].lead_time)


def _over_by(problem: Inputs, product: str, day: dt.datetime) -> int:
    """The last period whose work is over, on every line that can run `product`, as `day` ends."""
    start, length = problem.settings.start_date, problem.settings.period_length
    assert start is not None
    times = [line.time for line in problem.lines_of[product]] or [problem.time]
    period = length.period_of(day + (DAY - dt.timedelta(seconds=1)), start)
    is_over = all(time.end(period) - day <= DAY for time in times)
    return period if is_over else period - 1
