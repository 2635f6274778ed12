"""Shadow prices, against hand calculations and against solving again with a little more."""

from dataclasses import replace

import pytest

from furnxl.model.plan import ShopPrices
from furnxl.model.records import Order
from furnxl.solvers.shop import solve
from tests.solvers.shop.literal import best_profit
from tests.solvers.shop.plants import chairs, planned, random_plant


def test_a_unit_due_costs_its_making_and_its_wait():
    """Period 2 is full, so one more is made in period 1 for 30, and held for 2."""
    plant = chairs({2: 15}, product={"holding_cost": 2}, step={"material_cost": 30})
    prices = planned(plant).prices
    assert prices.due == {("Chair", 1): 30, ("Chair", 2): 32}
    assert prices.workers == {("Saw", 2): 20}


@pytest.mark.parametrize("whole_workers", [False, True])
def test_in_a_full_shop_a_unit_costs_its_sale_and_a_worker_earns_ten(whole_workers):
    """A short chair loses 100 + 5. A worker saves 10 of those, less their material: 750."""
    plant = chairs(
        {1: 25},
        product={"shortage_cost": 5},
        step={"material_cost": 30},
        whole_workers=whole_workers,
    )
    assert planned(plant).prices == ShopPrices(due={("Chair", 1): 105}, workers={("Saw", 1): 750})


def test_an_hour_is_worth_a_chair_less_its_pay():
    stage = {"max_regular_hours": 5, "max_overtime_hours": 1}
    plant = chairs({1: 9}, stage=stage, step={"pay_per_unit": 4}, overtime_hours=2, idle_pay=0)
    prices = planned(plant).prices
    assert (prices.regular_hours, prices.overtime_hours) == ({("Saw", 1): 96}, {("Saw", 1): 94})


def test_a_constructed_plan_has_none(monkeypatch):
    monkeypatch.setattr(solve, "SMALL", 0)
    assert planned(chairs({2: 25}), seconds=0).prices == ShopPrices()


def linear_plant(seed):
    """The seed's first plant that has a plan, and its best profit."""
    problem, _ = random_plant(seed)
    settings = replace(problem.settings, whole_workers=False, shop_periods_per_period=1)
    products = [replace(product, on_hand=0) for product in problem.products]
    problem = replace(problem, settings=settings, products=products)
    problem = replace(problem, calendar=[row for row in problem.calendar if not row.stage])
    best = best_profit(problem)
    return linear_plant(seed + 1000) if best is None else (problem, best)


@pytest.mark.parametrize("seed", range(400, 420))
def test_a_price_lies_between_the_effects_of_a_little_less_and_a_little_more(seed):
    problem, best = linear_plant(seed)
    prices, little = planned(problem).prices, 0.01

    def holds(price, changed):
        """One of the two changes may leave no plan."""
        profits = {change: best_profit(changed(change)) for change in (little, -little)}
        beyond = [p - best - price * change for change, p in profits.items() if p is not None]
        assert max(beyond) <= 1e-5

    first, *others = problem.orders
    name, period = at = first.product, first.period
    holds(
        problem.price(*at) - prices.due[at],
        lambda more: replace(problem, orders=[Order(name, period, first.quantity + more), *others]),
    )
    stage, *rest = problem.stages
    for kind in "workers", "regular_hours", "overtime_hours":
        if most := getattr(stage, field := f"max_{kind}"):
            holds(
                sum(gain for (at, _), gain in getattr(prices, kind).items() if at == stage.name),
                lambda more, field=field, most=most: replace(
                    problem, stages=[replace(stage, **{field: most + more}), *rest]
                ),
            )
