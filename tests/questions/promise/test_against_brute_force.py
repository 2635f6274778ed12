"""Promises on small seeded books equal those found by trying everything."""

import math
import random
from dataclasses import replace

import pytest

from furnxl.model.errors import InputError, NoPlanError, OutOfTimeError
from furnxl.model.problem import Problem
from furnxl.model.records import Order, Product, Setups, Stage, Step
from furnxl.model.settings import Settings
from furnxl.questions.promise import promise_beside
from furnxl.solvers import planner
from furnxl.solvers.clock import Clock
from tests.questions.promise import brute
from tests.solvers.lines import brute as whole_orders
from tests.solvers.lines import several
from tests.solvers.shop import literal, plants


def planned(make, seed, beyond_stock=False):
    """The seed's first book that has a plan, with that plan and a new order for it."""
    rng = random.Random(seed)
    for _ in range(100):
        try:
            today = planner.solve(problem := make(rng))
        except (InputError, NoPlanError):
            continue
        name, units = rng.choice(problem.products).name, rng.randint(1, 3)
        if not beyond_stock or units > today.problem.demand.spare[name]:
            return today, name, units
    pytest.fail("No book had a plan.")


def assert_promised(today, name, units, extra_cost):
    """`extra_cost` takes the book with the new order, and gives `inf` where that does not fit."""
    costs = {}
    for period in range(1, today.problem.periods + 1):
        try:
            costs[period] = extra_cost(brute.with_order(today.problem, name, period, units))
        except InputError:
            costs[period] = math.inf
    expected = brute.cheaper_and_cheaper(costs)
    if not expected:
        with pytest.raises(NoPlanError) as raised:
            promise_beside(today, name, units, Clock(300))
        assert not isinstance(raised.value, OutOfTimeError)
        return
    found = promise_beside(today, name, units, Clock(300))
    assert [one.period for one in found.options] == [period for period, _ in expected]
    assert [one.extra_cost for one in found.options] == pytest.approx(
        [cost for _, cost in expected], abs=0.011
    )
    assert found.proved


def tiny(rng, line=True, shop=False, late=True):
    periods, names = rng.randint(3, 4), "AB"
    runs = rng.choice([1, 1, 2]) if periods == 3 else 1
    products = [
        Product(
            name,
            holding_cost=rng.choice([0.37, 2.11, 9.03]) + rng.random(),
            backorder_cost=rng.choice([None, 0.53, 3.17, 20]) if late else None,
            price=rng.choice([30, 70]) if shop and late else 0,
            on_hand=rng.choice([0, 0, 1, 2]),
            min_lot=rng.choice([None, None, None, 2]),
            max_lot=rng.choice([None, None, None, 3]),
        )
        for name in names
    ]

    def setups(before):
        return {name: rng.uniform(1, 40) if name != before else rng.random() for name in names}

    return Problem(
        products=products,
        orders=[
            Order(rng.choice(names), rng.randint(1, periods), rng.randint(1, 2 if line else 5))
            for _ in range(rng.randint(2, 4))
        ],
        setups=Setups({name: setups(name) for name in names}, setups(None)) if line else None,
        stages=[Stage("Saw", 1, max_workers=1)] * shop,
        routing=[Step(name, "Saw", 1, material_cost=4) for name in names] * shop,
        settings=Settings(
            periods=periods,
            runs_per_period=runs,
            split_orders=rng.choice([None, False, True]),
            longest_hold=rng.choice([None, None, None, 1]),
            regular_hours=rng.randint(2, 4),
        ),
    )


@pytest.mark.parametrize("seed", range(25))
def test_a_line_of_whole_orders_over_a_longer_horizon(seed):
    today, name, units = planned(lambda rng: whole_orders.random_book(rng, 3, 12, 7), seed)
    before = whole_orders.cheapest(today.problem)
    assert_promised(today, name, 5 * units, lambda book: whole_orders.cheapest(book) - before)


def open_ended(rng):
    problem = tiny(rng)
    return replace(problem, settings=replace(problem.settings, orders_may_stay_open=True))


@pytest.mark.parametrize(
    ("make", "seed"), [*((tiny, n) for n in range(40)), *((open_ended, n) for n in range(12))]
)
def test_a_line_with_late_or_open_orders_stock_and_lot_rules(make, seed):
    today, name, units = planned(make, seed)

    def extra_cost(book):
        costs = (brute.line_cost(book, lots) for lots in brute.harmless(book, today))
        return min(costs, default=math.inf) - today.sequence.cost

    assert_promised(today, name, units, extra_cost)


def never_late(rng):
    """Then an order lets no other down in any plan, and the optimum needs no further rule."""
    problem = several.random_plant(rng)
    products = [replace(product, backorder_cost=None) for product in problem.products]
    return replace(problem, products=products)


@pytest.mark.parametrize("seed", range(20))
def test_several_lines_with_storage_and_lot_rules(seed):
    today, name, units = planned(never_late, seed, beyond_stock=True)
    before = several.cheapest(today.problem)
    assert_promised(today, name, units, lambda book: several.cheapest(book) - before)


@pytest.mark.parametrize("seed", range(25))
def test_a_shop_that_is_late_and_short(seed):
    today, name, units = planned(
        lambda rng: tiny(rng, line=False, shop=True), seed, beyond_stock=True
    )
    short, owed = (
        {(row.product, row.period): row.quantity for row in rows}
        for rows in (today.shop.shortages, today.shop.backorders)
    )
    before = brute.shop_cost(today.problem, brute.to_make(today.problem), short, owed)

    def extra_cost(book):
        may_owe = owed | {(name, book.orders[-1].period): 0}
        return brute.shop_cost(book, brute.to_make(book), short, may_owe) - before

    assert_promised(today, name, units, extra_cost)


@pytest.mark.parametrize("seed", range(8))
def test_a_shop_with_every_rule(seed):
    """Without prices nothing may be short, so the written-out model needs no further rule."""

    def strict(rng):
        problem, _ = plants.random_plant(rng.randrange(10**6))
        on_time = {"price": 0, "shortage_cost": 0, "backorder_cost": None}
        products = [replace(product, **on_time) for product in problem.products]
        return replace(problem, products=products, rates=())

    today, name, units = planned(strict, seed)
    before = literal.best_profit(today.problem)

    def extra_cost(book):
        profit = literal.best_profit(book)
        return math.inf if profit is None else before - profit

    assert_promised(today, name, 8 * units, extra_cost)


@pytest.mark.parametrize("seed", range(16))
def test_a_line_and_a_shop(seed):
    """The cheapest sequence stands if the shop can make it. Otherwise the best for both does."""
    today, name, units = planned(lambda rng: tiny(rng, shop=True, late=False), seed)

    def cost(book):
        def both(lots):
            shop = 4 * sum(lot.quantity for lot in lots) + brute.holding_in_the_shop(book, lots)
            return brute.line_cost(book, lots) + shop

        every = sorted(brute.sequences(book), key=lambda lots: brute.line_cost(book, lots))
        costs = [*map(both, every), math.inf]
        return costs[0] if costs[0] < math.inf else min(costs)

    before = cost(today.problem)
    assert_promised(today, name, units, lambda book: cost(book) - before)


@pytest.mark.parametrize("seed", range(16))
def test_the_earliest_period_of_a_line_and_a_shop_with_late_orders(seed):
    """It fits if some sequence and the saw can both keep ahead of the units that are to ship."""

    def never_short(rng):
        problem = tiny(rng, shop=True)
        products = [replace(product, price=0, min_lot=None) for product in problem.products]
        return replace(problem, products=products)

    today, name, units = planned(never_short, seed)
    periods, hours = range(1, today.problem.periods + 1), today.problem.settings.regular_hours
    owed = {(row.product, row.period): row.quantity for row in today.shop.backorders}

    def run_by(lots, product, period):
        return sum(lot.quantity for lot in lots if lot.product == product and lot.period <= period)

    def due_by(book, product, period):
        due = brute.to_make(book).items()
        return sum(units for (other, t), units in due if other == product and t <= period)

    def may_owe(product, t):
        done = run_by(today.sequence.lots, product, t) - owed.get((product, t), 0)
        return max(0, due_by(today.problem, product, t) - done)

    def fits(period):
        try:
            book = brute.with_order(today.problem, name, period, units)
        except InputError:
            return False
        ship = {
            (p, t): due_by(book, p, t) - may_owe(p, t) * ((p, t) != (name, period))
            for p in "AB"
            for t in periods
        }

        def made_by(lots, p, t):
            """The least that the saw must have made."""
            if book.product[p].backorder_cost is None:
                return run_by(lots, p, t)
            return max(ship[p, earlier] for earlier in range(1, t + 1))

        return any(
            all(run_by(lots, *at) >= need - 1e-6 for at, need in ship.items())
            and all(sum(made_by(lots, p, t) for p in "AB") <= hours * t + 1e-6 for t in periods)
            for lots in brute.sequences(book)
        )

    if earliest := next(filter(fits, periods), None):
        assert promise_beside(today, name, units, Clock(300)).options[0].period == earliest
    else:
        with pytest.raises(NoPlanError, match="No period up to"):
            promise_beside(today, name, units, Clock(300))
