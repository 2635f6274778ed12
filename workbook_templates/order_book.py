"""The illustrative factory's open orders, as an ERP exports them, and its forecast."""

import datetime as dt
from itertools import count
from random import Random

from furnxl.workbook.fields import Field
from workbook_templates.bedroom import START
from workbook_templates.catalogue import ITEMS, SUITES
from workbook_templates.template import Rows

WEEKS = 13
_BOOKED = (0.9, 1, 1, 1, 0.95, 0.85, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2)
"""The share of each week's usual sales that is ordered so far."""
_MONTHS = {1: 0.95, 2: 1.0, 3: 1.05, 4: 1.05}
"""Each month's sales, against the usual."""
_CUSTOMERS = [
    f"{place} {trade}"
    for place in ("Anytown", "Sampleton", "Mockford", "Demoville", "Exampleburg")
    for trade in ("Furniture Mart", "Home Store", "Bedroom Gallery", "Interiors")
]

EXPORT = (
    Field("SO Number", "", "text", "The ERP's own title. furnxl reads it as Order."),
    Field("Line No", "", "text", "With the order's number, it shows a row that is here twice."),
    Field("Customer Name", "", "text", "furnxl reads it as Customer."),
    Field("Item", "", "name", "furnxl reads it as Product."),
    Field("Ship Date", "", "date", "furnxl reads it as Due date."),
    Field("Qty Ordered", "", "number", "furnxl reads it as Quantity."),
    Field("Qty Shipped", "", "number", "furnxl takes it off Quantity."),
    Field("Status", "", "text", "furnxl leaves out the rows that are Closed or Cancelled."),
)


def orders(seed: int) -> Rows:
    """A dealer orders a few pieces of one suite, for one day. Week 0's have all been shipped."""
    random, numbers = Random(seed), count(48101)
    rows: Rows = [[field.title for field in EXPORT]]
    for week, booked in enumerate((0.4, *_BOOKED)):
        for suite in SUITES:
            items = [item for item in ITEMS if item.suite is suite]
            dealers = int(2.1 * booked * suite.sales**0.5 + random.random())
            for _ in range(dealers):
                order, customer = f"SO-{next(numbers)}", random.choice(_CUSTOMERS)
                day = START + dt.timedelta(weeks=week - 1, days=4)
                taken = [item for item in items if random.random() < 0.55]
                for line, item in enumerate(taken, 1):
                    usual = item.sales / (0.55 * 2.1 * suite.sales**0.5)
                    quantity = max(1, round(usual * random.uniform(0.4, 1.6)))
                    state = _state(week, quantity, random.random())
                    rows.append([order, line, customer, item.name, day, quantity, *state])
    return rows


def _state(week: int, quantity: int, chance: float) -> tuple[int, str]:
    if week == 0:
        return quantity, "Closed"
    if week == 1 and chance < 0.3 and quantity > 1:
        return quantity // 2, "Partially shipped"
    return 0, "Cancelled" if chance > 0.985 else "Open"


def forecast() -> Rows:
    """The slowest suites have none: they are made to order."""
    rows: Rows = [["Product", "Month", "Quantity"]]
    for item in ITEMS:
        if item.suite.sales >= 0.7:
            for month, season in _MONTHS.items():
                units = 5 * round(item.sales * season * 4.3 / 5)
                rows.append([item.name, START.replace(month=month, day=1), units])
    return rows
