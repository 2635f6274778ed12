import datetime as dt
from dataclasses import replace

from hypothesis import given, settings
from hypothesis import strategies as st

from furnxl.evaluation.delivery import deliveries
from furnxl.model.records import Product
from tests.workbook.results.plans import line, plan, shop

TWO_ORDERS = [("Bed", 2, 50), ("Bed", 4, 50)]


def outcomes(plan):
    """For each order: its runs, the period it is ready in, units late and units short."""
    return [(each.runs, each.ready, each.late, each.short) for each in deliveries(plan)]


def test_stock_then_runs_serve_the_first_due_whatever_the_order_of_rows():
    """30 on hand cover the 20 due in period 1 and 10 of the 25 due in 2."""
    orders = [("Bed", 4, 5), ("Bed", 2, 25), ("Desk", 3, 7), ("Bed", 1, 20)]
    runs = line([(2, "Bed", 20), (3, "Desk", 7)])
    made = plan(orders, runs, products=[Product("Bed", on_hand=30), Product("Desk")])
    assert [each.from_stock for each in deliveries(made)] == [0, 10, 0, 20]
    assert outcomes(made) == [([0], 2, 0, 0), ([0], 2, 0, 0), ([1], 3, 0, 0), ([], None, 0, 0)]


def test_within_a_period_the_earlier_date_is_served_first():
    made = plan([("Bed", 1, 30), ("Bed", 1, 12)], line([(1, "Bed", 32), (2, "Bed", 10)]), periods=2)
    days = dt.datetime(2027, 1, 6), dt.datetime(2026, 12, 18)
    dated = [replace(one, due_date=day) for one, day in zip(made.problem.orders, days, strict=True)]
    made = replace(made, problem=replace(made.problem, orders=dated))
    assert [each.late for each in deliveries(made)] == [10, 0]


def test_an_order_split_over_a_timely_run_and_a_late_one():
    """30 of the 50 due in period 2 come in 1, and 20 in 4: two periods late."""
    made = plan(TWO_ORDERS, line([(1, "Bed", 30), (4, "Bed", 70)]))
    assert outcomes(made) == [([0, 1], 4, 20, 0), ([1], 4, 0, 0)]
    assert [each.periods_late for each in deliveries(made)] == [2, 0]


def test_what_no_run_makes_is_open_and_what_the_shop_fails_of_is_short():
    made = plan(TWO_ORDERS, line([(1, "Bed", 60)]), shop(shortages=[(1, "Bed", 3)]))
    assert [(each.short, each.open) for each in deliveries(made)] == [(0, 0), (3, 40)]


def test_a_shortage_takes_the_surplus_first_and_then_the_order_due_last():
    """A lot of 120 for 100 ordered is 30 short: 20 of surplus, and 10 of the second order."""
    made = plan(TWO_ORDERS, line([(2, "Bed", 120)]), shop(shortages=[(2, "Bed", 30)]))
    assert outcomes(made) == [([0], 2, 0, 0), ([0], 2, 0, 10)]


def test_a_shortage_does_not_pass_on_to_the_next_run():
    runs = line([(1, "Bed", 50), (2, "Bed", 50)])
    made = plan(TWO_ORDERS, runs, shop(shortages=[(1, "Bed", 50)]))
    assert outcomes(made) == [([0], None, 0, 50), ([1], 2, 0, 0)]


def test_a_late_lot_can_be_in_time_for_its_orders():
    """Of the 100 asked in period 1, 20 come then, 30 in 2 and 50 in 3."""
    late = shop(backorders=[(1, "Bed", 80), (2, "Bed", 50)])
    made = plan(TWO_ORDERS, line([(1, "Bed", 100)]), late)
    assert outcomes(made) == [([0], 2, 0, 0), ([0], 3, 0, 0)]


def test_without_a_line_the_shop_serves_the_orders():
    """Of the 50 due in period 2, 5 are lost, 25 come in time, 12 in 3 and 8 in 4."""
    behind = shop(shortages=[(2, "Bed", 5)], backorders=[(2, "Bed", 20), (3, "Bed", 8)])
    assert outcomes(plan(TWO_ORDERS, shop=behind)) == [([], 4, 20, 5), ([], 4, 0, 0)]


def test_a_solvers_rounding_makes_nothing_late_or_short():
    dust = shop(shortages=[(2, "Bed", 1e-8)], backorders=[(2, "Bed", 1e-8)])
    assert outcomes(plan(TWO_ORDERS, shop=dust)) == [([], 2, 0, 0), ([], 4, 0, 0)]


def test_an_order_after_the_last_period_is_not_planned_and_takes_no_stock():
    orders = [("Bed", 9, 5), ("Bed", 1, 5)]
    made = plan(orders, line([]), products=[Product("Bed", on_hand=8)])
    assert [(each.planned, each.from_stock) for each in deliveries(made)] == [(False, 0), (True, 5)]


batches = st.lists(st.tuples(st.integers(1, 4), st.integers(1, 5)), max_size=5)


@settings(max_examples=150)
@given(batches, batches, st.integers(0, 6))
def test_it_equals_handing_out_one_unit_at_a_time(orders, runs, on_hand):
    runs = sorted(runs)
    units = [0] * on_hand + [period for period, quantity in runs for _ in range(quantity)]
    expected = {}
    for row, (due, quantity) in sorted(enumerate(orders), key=lambda pair: pair[1][0]):
        taken, units = units[:quantity], units[quantity:]
        late = sum(period > due for period in taken)
        expected[row] = (taken.count(0), late, quantity - len(taken))
    made = plan(
        [("Bed", *order) for order in orders],
        line([(period, "Bed", quantity) for period, quantity in runs]),
        products=[Product("Bed", on_hand=on_hand)],
    )
    assert dict(enumerate((d.from_stock, d.late, d.open) for d in deliveries(made))) == expected
