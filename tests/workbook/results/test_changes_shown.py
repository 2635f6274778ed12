"""The sheet Changes. 4 January 2027 is a Monday, and the 11th a holiday."""

from dataclasses import replace

import pytest

from furnxl.model.records import FirmLot, Order
from furnxl.workbook.last_plan import as_last_plan, with_last_plan
from tests.workbook.results.plans import column, sheets, values
from tests.workbook.results.test_floor import DAYS, jan, timed

STEADY = {"change_cost": 7, "periods": 4, "steady_periods": 2}
BEDS = Order("Bed", 1, 4, reference="A", customer="Ames", due_date=jan(8))
DESKS = Order("=Desk", 1, 4, reference="B", due_date=jan(8))


def changes(first, second, *titles):
    second = replace(second, problem=replace(second.problem, last_plan=as_last_plan(first)))
    sheet = sheets(second)["Changes"]
    return values(sheet)[1][0], list(zip(*(column(sheet, t) for t in titles), strict=True))


@pytest.mark.parametrize(
    ("shifts", "two", "three"),
    [(DAYS, "12 Jan 2027", "18 Jan 2027"), ([], "in period 2", "in period 3")],
)
def test_late_orders_that_are_later_earlier_or_new(shifts, two, three):
    more = {"settings": STEADY, "shifts": shifts}
    first = timed([(2, "Bed", 4), (3, "=Desk", 4)], [BEDS, DESKS], **more)
    new = replace(BEDS, reference="C", customer="Cole", quantity=1)
    second = timed([(2, "=Desk", 4), (3, "Bed", 5)], [BEDS, DESKS, new], **more)
    two, three = f"Late, ready {two}", f"Late, ready {three}"
    assert changes(first, second, "Change", "Was", "Now", "Customer")[1][:3] == [
        ("New and late", None, three, "Cole"),
        ("Later", two, three, "Ames"),
        ("Earlier", three, two, None),
    ]


def test_when_an_order_was_ready_is_read_back_from_order_status():
    plan = timed([(2, "Bed", 4)], [BEDS], settings=STEADY)
    made = sheets(plan)

    def results(name):
        rows = enumerate(values(made[name]), 1)
        return {at: [float(v) if isinstance(v, int) else v for v in row] for at, row in rows}

    (order,) = with_last_plan(plan.problem, results).last_plan.orders
    assert (order.ready, order.ready_date) == (2, jan(12).date())


def test_a_firm_lot_is_carried_over_and_distant_sizes_are_only_counted():
    first = timed([(1, "Bed", 20), (2, "=Desk", 4), (4, "Bed", 6)], [], settings=STEADY)
    second = timed(
        [(1, "Bed", 5, None, True), (1, "=Desk", 3), (3, "Bed", 8)],
        [],
        settings=STEADY | {"start_date": jan(11)},
        firm_lots=[FirmLot(1, "Bed", 20, date=jan(4), made=15)],
    )
    note, rows = changes(first, second, "Change", "Now", "Change cost")
    assert rows == [("Carried over", "5 in period 1", 7), ("Resized", "3 in period 1", 0)]
    assert note.endswith("2 resized and 1 carried over. Not listed: 1 resized after period 2.")
