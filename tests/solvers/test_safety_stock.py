"""Safety stock in whole plans, worked by hand."""

from dataclasses import replace

import pytest

import furnxl
from furnxl import InputError, MyRun, Order, Problem, Product, Settings, Setups
from tests.solvers.shop.plants import chairs
from tests.solvers.test_materials import runs


def beds(due, setup=0, product=(), **settings):
    """The Safety stock is 10. Holding costs 1, and so being below it 4."""
    figures = {"holding_cost": 1, "safety_stock": 10, **dict(product)}
    return Problem(
        products=[Product("Bed", **figures)],
        orders=[Order("Bed", *order) for order in due.items()],
        setups=Setups({"Bed": {"Bed": setup}}, {"Bed": setup}),
        settings=Settings(**settings),
    )


def test_it_is_kept_though_orders_are_not_split():
    plan = furnxl.solve(beds({1: 30, 2: 20}, product={"on_hand": 10}, split_orders=False))
    assert runs(plan) == [(1, 30), (2, 20)]
    assert (plan.sequence.cost, plan.sequence.safety_cost) == (20, 0)


def test_it_gives_way_to_orders_and_is_rebuilt():
    """The line makes 25 a period. Stock ends at 5, 0 and 10: 15 below, and 15 held."""
    product = {"on_hand": 10, "line_hours_per_unit": 1}
    plan = furnxl.solve(beds({1: 30, 2: 30, 3: 10}, product=product, line_hours=25))
    assert runs(plan) == [(1, 25), (2, 25), (3, 20)]
    assert (plan.sequence.safety_cost, plan.sequence.cost) == (60, 75)
    assert plan.why_runs[2].startswith("Runs 1 period after stock falls below Safety stock")


def test_what_is_missing_at_the_end_pays_for_being_made():
    """A run at 100 would save only 3 a unit in each of two periods."""
    plan = furnxl.solve(beds({}, setup=100, product={"production_cost": 7}, periods=2))
    assert (runs(plan), plan.sequence.safety_cost) == ([], 10 * (4 + 4 + 7))
    plan = furnxl.solve(beds({}, setup=50, product={"production_cost": 7}, periods=2))
    assert (runs(plan), plan.sequence.cost) == ([(1, 10)], 50 + 70 + 20)


def test_none_is_in_stock_while_an_order_is_owed():
    """Owing is cheaper than being below, but the 10 that the line can make go to the order."""
    product = {"backorder_cost": 1, "line_hours_per_unit": 1}
    plan = furnxl.solve(
        beds({1: 15}, product=product, line_hours=10, periods=1, orders_may_stay_open=True)
    )
    assert (plan.sequence.cost, plan.sequence.status) == (5 + 40, "optimal")


def test_my_sequence_pays_for_it():
    plan = furnxl.solve(
        replace(beds({1: 30, 2: 20}), my_sequence=[MyRun(1, "Bed", 30), MyRun(2, "Bed")])
    )
    assert [run.quantity for run in plan.score.runs] == [30, 30]
    assert (plan.score.costs.safety, plan.score.problems) == (40, ())


def test_a_promise_from_stock_pays_for_dipping_into_it():
    """Rebuilding 4 costs 100 and holding, against 16 for being below."""
    problem = beds({}, setup=100, product={"on_hand": 10}, periods=1)
    [option] = furnxl.promise(problem, "Bed", 4).options
    assert (option.period, option.extra_cost) == (1, 16)


def test_being_below_it_must_cost_something():
    with pytest.raises(InputError, match=r"Holding cost is 0\. Enter a Below safety cost above 0"):
        beds({1: 5}, product={"holding_cost": 0})


def test_without_a_line_the_shop_keeps_it():
    """The Saw makes 10 a period, so stock ends at 2 and 5. Holding is on the mean: 1 + 3.5."""
    plan = furnxl.solve(chairs({1: 8, 2: 4}, product={"safety_stock": 5, "holding_cost": 1}))
    assert [row.quantity for row in plan.shop.stock] == [2, 5]
    assert (plan.shop.costs.safety, plan.shop.costs.holding) == (12, 4.5)


def test_the_shop_does_not_keep_an_order_waiting_for_it():
    product = {"safety_stock": 5, "holding_cost": 1, "backorder_cost": 0.5}
    plan = furnxl.solve(chairs({1: 10, 2: 1}, product=product))
    assert (plan.shop.backorders, plan.shop.costs.safety) == ((), 20)


def test_with_a_line_the_shop_makes_it_and_sells_none_of_it():
    shop = chairs(
        {1: 4},
        product={"safety_stock": 5, "holding_cost": 1, "production_cost": 30},
        step={"material_cost": 30},
    )
    plan = furnxl.solve(replace(shop, setups=Setups({}, {"Chair": 10})))
    assert (runs(plan), plan.net_profit) == ([(1, 9)], 400 - 270 - 10 - 5)


@pytest.mark.parametrize("replan", [True, False])
def test_it_never_leaves_the_shop_without_a_plan(replan):
    product = {"safety_stock": 5, "holding_cost": 1}
    shop = chairs({1: 8}, product=product, shortages_allowed=False, replan=replan)
    assert runs(furnxl.solve(replace(shop, setups=Setups({}, {"Chair": 10})))) == [(1, 10)]
