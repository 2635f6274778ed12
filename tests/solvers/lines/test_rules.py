"""Each rule of the line worked out by hand, then all of them together against brute force."""

import math
import random
from dataclasses import replace

import pytest

from furnxl.model.errors import InputError, NoPlanError
from furnxl.model.problem import Problem
from furnxl.model.records import CalendarRow, FirmLot, Order, Product, Setups, Stage, Step
from furnxl.model.settings import Settings
from furnxl.solvers.clock import Clock
from furnxl.solvers.lines.dp.relaxation import Relaxation
from furnxl.solvers.lines.dp.solving import solve_priced
from furnxl.solvers.lines.plant import Plant
from furnxl.solvers.planner import check, solve
from tests.solvers.lines import brute, rules


def flat(cost, names="ABC", again=0):
    """Every changeover costs the same, the first too."""
    between = {a: {b: cost if a != b else again for b in names} for a in names}
    return Setups(between, dict.fromkeys(names, cost))


def book(products, orders, *, again=0, setup_hours=0, calendar=(), firm=(), **settings):
    names = [product.name for product in products]
    return Problem(
        products=products,
        orders=[Order(*order) for order in orders],
        setups=flat(100, names, again),
        setup_hours=flat(setup_hours, names) if setup_hours else None,
        calendar=calendar,
        firm_lots=[FirmLot(*lot) for lot in firm],
        settings=Settings(**settings),
    )


@pytest.fixture(params=["Auto", "MIP"])
def planned(request):
    def lots_and_cost(problem):
        settings = replace(problem.settings, method=request.param)
        sequence = solve(replace(problem, settings=settings)).sequence
        assert sequence.status == "optimal"
        lots = [(lot.period, lot.product, lot.quantity) for lot in sequence.lots]
        return lots, round(sequence.cost, 6)

    return lots_and_cost


def test_a_large_order_is_split_over_the_hours_of_several_periods(planned):
    """40 hours make 80. So 200 due in period 3 are 40, 80 and 80, and hold 40 * 2 + 80."""
    problem = book(
        [Product("A", holding_cost=1, line_hours_per_unit=0.5)], [("A", 3, 200)], line_hours=40
    )
    assert planned(problem) == ([(1, "A", 40), (2, "A", 80), (3, "A", 80)], 100 + 160)


def test_a_setup_takes_hours_in_the_period_of_its_run(planned):
    """8 units and a setup of 4 hours do not fit in 10, so the setup and 1 unit come earlier."""
    a = Product("A", holding_cost=1, line_hours_per_unit=1)
    problem = book([a], [("A", 2, 8)], line_hours=10, setup_hours=4)
    assert planned(problem) == ([(1, "A", 1), (2, "A", 7)], 101)


def test_the_order_that_is_cheapest_to_delay_is_late(planned):
    """One run a period: A late costs 10 * 2, and B late 10 * 7."""
    products = [Product("A", backorder_cost=2), Product("B", backorder_cost=7)]
    problem = book(products, [("A", 1, 10), ("B", 1, 10)], periods=2)
    assert planned(problem) == ([(1, "B", 10), (2, "A", 10)], 220)


def test_blank_periods_grow_only_as_far_as_late_orders_need():
    products = [
        Product(name, backorder_cost=cost) for name, cost in zip("ABC", (1, 3, 2), strict=True)
    ]
    problem = book(products, [(name, 1, 10) for name in "ABC"])
    plan = solve(problem)
    assert [lot.product for lot in plan.sequence.lots] == ["B", "C", "A"]
    assert (plan.problem.periods, plan.sequence.backorder_cost) == (3, 20 + 2 * 10)
    assert "runs on to period 3" in plan.warnings[0].text
    assert check(problem) == plan.warnings
    with pytest.raises(NoPlanError, match="Raise Runs per period or Periods"):
        solve(replace(problem, settings=Settings(periods=2)))


def test_periods_grow_within_the_limit_that_finer_shop_periods_leave():
    """3 routing rows in 100 shop periods each allow 666 periods, not 1,000. Three are needed."""
    products = [Product(name, backorder_cost=1) for name in "ABC"]
    orders = [(name, 1, 10) for name in "ABC"]
    problem = replace(
        book(products, orders, regular_hours=40, shop_periods_per_period=100),
        stages=[Stage("Mill", 1)],
        routing=[Step(name, "Mill", 1) for name in "ABC"],
    )
    assert "runs on to period 3" in check(problem)[0].text


def test_periods_grow_where_only_a_search_shows_the_need():
    """Three whole orders of 6 hours need three periods of 10, though 18 hours fit in two."""
    products = [Product(name, backorder_cost=1, line_hours_per_unit=1) for name in "ABC"]
    plan = solve(
        book(products, [(name, 2, 6) for name in "ABC"], line_hours=10, split_orders=False)
    )
    assert (plan.problem.periods, plan.sequence.cost) == (3, 306)


def test_what_min_lot_adds_serves_a_later_order(planned):
    """50 for the first 10 leave 40, then 10 after the next 30: 40 * 2 + 10 of holding."""
    problem = book([Product("A", holding_cost=1, min_lot=50)], [("A", 1, 10), ("A", 3, 30)])
    assert planned(problem) == ([(1, "A", 50)], 190)


def test_min_lot_may_be_held_past_longest_hold(planned):
    a = Product("A", holding_cost=1, min_lot=50)
    assert planned(book([a], [("A", 1, 10), ("A", 3, 40)], longest_hold=0)) == ([(1, "A", 50)], 180)


def test_lots_are_rounded_up_to_the_multiple(planned):
    """30 become 36, which leaves 6; the 20 then need 14, so 24, which leaves 10."""
    problem = book([Product("A", holding_cost=1, lot_multiple=12)], [("A", 1, 30), ("A", 2, 20)])
    assert planned(problem) == ([(1, "A", 36), (2, "A", 24)], 116)


def test_max_lot_parts_orders_that_would_be_batched(planned):
    """One run of 90 would cost 100 + 150 * 0.2. Of two, 30 and 60 hold least: 30 for one period."""
    orders = [("A", 1, 30), ("A", 3, 30), ("A", 4, 30)]
    problem = book([Product("A", holding_cost=0.2, max_lot=60)], orders, again=100)
    assert planned(problem) == ([(1, "A", 30), (3, "A", 60)], 206)


def test_an_order_above_max_lot_is_split(planned):
    problem = book([Product("A", holding_cost=1, max_lot=60)], [("A", 2, 100)])
    assert planned(problem) == ([(1, "A", 40), (2, "A", 60)], 140)


def test_nothing_runs_in_a_shutdown(planned):
    shut = [CalendarRow(3, line_hours=0)]
    problem = book([Product("A", holding_cost=1)], [("A", 3, 10)], calendar=shut)
    assert planned(problem) == ([(2, "A", 10)], 110)


def test_a_firm_lot_opens_its_period_and_serves_no_earlier_order(planned):
    """The 10 due first need a run. The firm 35 wait a period, and 5 of them for good."""
    products = [Product("A", holding_cost=1), Product("B", holding_cost=50)]
    orders = [("A", 1, 10), ("B", 2, 5), ("A", 3, 30)]
    problem = book(products, orders, firm=[(2, "A", 35)], runs_per_period=2)
    assert planned(problem) == ([(1, "A", 10), (2, "A", 35), (2, "B", 5)], 200 + 35 + 5)


def test_a_late_firm_lot_needs_no_second_run(planned):
    problem = book(
        [Product("A", holding_cost=9, backorder_cost=1)], [("A", 1, 10)], firm=[(2, "A", 10)]
    )
    assert planned(problem) == ([(2, "A", 10)], 110)


def test_more_work_than_hours_is_counted_out():
    problem = book(
        [Product("A", line_hours_per_unit=0.5)], [("A", 2, 200)], line_hours=40, setup_hours=2
    )
    with pytest.raises(NoPlanError, match=r"A needs at least 102 hours by period 2.*only 80"):
        check(problem)


def test_a_line_with_no_hour_to_spare_gets_a_plan_at_once():
    """Twelve orders of 25 hours, each after a setup of 1, fill all but 8 of 16 periods of 20."""
    products = [Product(name, backorder_cost=1, line_hours_per_unit=0.5) for name in "ABCDEFGHIJKL"]
    orders = [(product.name, 1, 50) for product in products]
    problem = book(
        products, orders, line_hours=20, setup_hours=1, runs_per_period=3, time_limit=0.3
    )
    assert solve(problem).problem.periods == 16


def assert_solves(problem, optimum, **settings):
    problem = replace(problem, settings=replace(problem.settings, **settings))
    if math.isinf(optimum):
        with pytest.raises(NoPlanError, match="No plan fits"):
            solve(problem)
    else:
        sequence = solve(problem).sequence
        assert sequence.status == "optimal"
        assert sequence.cost == pytest.approx(optimum, abs=0.005)
        assert sequence.bound <= optimum + 1e-6


def sound(plant, seed):
    rng = random.Random(seed)
    while True:
        try:
            return plant(rng)
        except InputError:
            continue


def with_a_plan(plant, seed, cheapest=rules.cheapest):
    """The seed's first plant for which brute force finds a plan, and its optimum."""
    rng = random.Random(seed)
    while True:
        problem = sound(plant, rng.random())
        if math.isfinite(optimum := cheapest(problem)):
            return problem, optimum


@pytest.mark.parametrize("method", ["Auto", "MIP"])
@pytest.mark.parametrize("seed", range(120))
def test_all_rules_together_equal_brute_force(seed, method):
    problem = sound(rules.random_plant, seed)
    assert_solves(problem, rules.cheapest(problem), method=method)


@pytest.mark.parametrize("seed", range(120, 150))
def test_without_the_mip_the_bound_is_still_true(seed):
    problem, optimum = with_a_plan(rules.random_plant, seed)
    problem = replace(problem, settings=replace(problem.settings, method="DP", time_limit=0.2))
    sequence = solve(problem).sequence
    assert sequence.bound - 0.005 <= optimum <= sequence.cost + 1e-6


def tight_plant(rng):
    """Setups take a good part of hours that are scarce, so it matters which period pays."""
    names = "ABC"
    products = [
        Product(name, holding_cost=rng.randint(1, 30), backorder_cost=late, line_hours_per_unit=1)
        for name, late in zip(names, (20, 40, rng.choice([None, 30])), strict=True)
    ]
    orders = [(rng.choice(names), rng.choice([1, 2, 2, 5]), rng.randint(1, 4)) for _ in range(4)]
    may_split = rng.random() < 0.7
    return book(
        products,
        orders,
        again=rng.choice([0, 0, 30]),
        setup_hours=rng.randint(1, 3),
        periods=5,
        runs_per_period=rng.randint(1, 3),
        line_hours=rng.randint(5, 7) if may_split else 11,
        split_orders=may_split,
    )


@pytest.mark.parametrize("seed", range(60))
def test_priced_hours_give_a_true_bound(seed):
    """It is sought with no plan in hand, so that no plan's cost can hide a bound above it."""
    problem, optimum = with_a_plan(tight_plant, seed)
    assert 0 < solve_priced(Relaxation(Plant(problem)), math.inf, Clock(60)) <= optimum + 1e-6


@pytest.mark.parametrize("seed", range(80))
def test_the_mip_equals_the_dp_and_brute_force(seed):
    problem = brute.random_book(random.Random(seed), most_periods=6, most_orders=8)
    optimum = brute.cheapest(problem)
    assert_solves(problem, optimum, method="DP")
    assert_solves(problem, optimum, method="MIP")


@pytest.mark.parametrize("seed", range(60))
def test_making_the_start_of_a_plan_firm_changes_no_cost(seed):
    problem, _ = with_a_plan(brute.random_book, seed, brute.cheapest)
    late = [replace(product, backorder_cost=seed % 3) for product in problem.products]
    problem = replace(problem, products=late)
    first = solve(problem).sequence
    firm = [FirmLot(lot.period, lot.product, lot.quantity) for lot in first.lots if lot.period < 3]
    assert_solves(replace(problem, firm_lots=firm), first.cost)
