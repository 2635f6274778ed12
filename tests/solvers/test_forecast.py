"""A forecast in whole plans, worked by hand."""

import datetime as dt
import math
from dataclasses import replace

import pytest

import furnxl
from furnxl import Forecast, Order, Problem, Product, Settings, Setups
from furnxl.evaluation.delivery import deliveries
from furnxl.model.plan import Shortfall
from furnxl.solvers.lines import forecast as search
from tests.solvers.shop.plants import chairs
from tests.solvers.test_materials import runs

NAMES = "Bed", "Desk"
MONDAY = dt.datetime(2027, 1, 4)


def plant(forecast, orders=(), setup=0, late=(None, None), on_hand=0, **settings):
    """A unit takes an hour, and holding costs 1. The forecast is for Beds."""
    figures = {"holding_cost": 1, "line_hours_per_unit": 1}
    row = dict.fromkeys(NAMES, setup)
    return Problem(
        products=[
            Product("Bed", backorder_cost=late[0], on_hand=on_hand, **figures),
            Product("Desk", backorder_cost=late[1], **figures),
        ],
        orders=[Order(*order) for order in orders],
        forecast=[Forecast("Bed", *cell) for cell in enumerate(forecast, 1)],
        setups=Setups(dict.fromkeys(NAMES, row), row),
        settings=Settings(**settings),
    )


def by_period(rows):
    return {row.period: row.quantity for row in rows}


def wagner_whitin(demand, setup):
    """Their forward recursion (Management Science 5, 1958), at a holding cost of 1."""
    least = [0]
    for end in range(1, len(demand) + 1):
        held = [sum(age * units for age, units in enumerate(demand[at:end])) for at in range(end)]
        least.append(min(least[at] + setup + held[at] for at in range(end)))
    return least[-1]


@pytest.mark.parametrize(("units", "setup", "cycle"), [(20, 100, 3), (10, 200, 6), (50, 40, 1)])
def test_an_even_forecast_gets_wagner_and_whitins_lots(units, setup, cycle):
    """The cycle is the whole number near the economic one, the root of 2 setups over the units."""
    assert cycle == round(math.sqrt(2 * setup / units))
    sequence = (plan := furnxl.solve(plant([units] * 24, setup=setup))).sequence
    assert runs(plan) == [(period, cycle * units) for period in range(1, 25, cycle)]
    assert (sequence.cost, sequence.status) == (wagner_whitin([units] * 24, setup), "optimal")


def test_orders_use_up_their_own_periods_forecast():
    problem = plant([10, 10, 10, 10], [("Bed", 2, 4), ("Bed", 3, 25)], forecast_from=2)
    assert by_period(problem.expected) == {2: 6, 4: 10}
    assert [each.order for each in deliveries(furnxl.solve(problem))] == list(problem.orders)


def test_a_months_forecast_is_used_up_by_its_orders_and_spread():
    """28 of January's 31 days are left: 280, less 80. March has four weeks and three days."""
    months = [Forecast("Bed", 1, 310, month=MONDAY.replace(month=month)) for month in (1, 3)]
    order = Order("Bed", 4, 80, due_date=dt.datetime(2027, 1, 29))
    problem = replace(plant([], start_date=MONDAY), forecast=months, orders=[order])
    march = {9: 70, 10: 70, 11: 70, 12: 70, 13: 30}
    assert by_period(problem.expected) == {1: 50, 2: 50, 3: 50, 4: 50} | march


@pytest.fixture(params=["MIP", "annealing"])
def either_search(request, monkeypatch):
    if request.param == "annealing":
        monkeypatch.setattr(search, "SMALL_MIP", 0)


@pytest.mark.parametrize("late", [(None, None), (9, 1)])
def test_what_does_not_fit_is_dropped_and_real_orders_come_first(late, either_search):
    orders = [("Desk", 1, 80), ("Bed", 2, 30), ("Desk", 2, 50)]
    plan = furnxl.solve(plant([50, 100], orders, late=late, line_hours=100))
    assert sum(row.quantity for row in plan.problem.dropped) == 120 - 40
    assert (plan.problem.periods, plan.sequence.backorder_cost) == (2, 0)
    assert "80 units of it in periods 1 and 2 had to be dropped: 80 Bed" in plan.warnings[0].text


def test_hours_do_not_go_to_forecast_that_is_already_lost(either_search):
    problem = plant([200], line_hours=100)
    plan = furnxl.solve(replace(problem, forecast=[*problem.forecast, Forecast("Desk", 2, 100)]))
    assert [(row.product, row.quantity) for row in plan.problem.dropped] == [("Bed", 100)]


def test_it_may_be_late_like_an_order_where_no_real_one_suffers():
    plan = furnxl.solve(plant([150], late=(2, None), line_hours=100, periods=2))
    assert (runs(plan), plan.sequence.cost, plan.warnings) == ([(1, 100), (2, 50)], 100, ())


def test_stock_goes_to_a_later_order_before_an_earlier_forecast():
    problem = plant([30], [("Bed", 2, 40)], on_hand=30, line_hours=10)
    plan = furnxl.solve(problem)
    assert by_period(plan.problem.dropped) == {1: 20}
    assert not deliveries(plan)[0].late


@pytest.mark.parametrize("line", [None, Setups({}, {"Chair": 0})])
def test_the_shop_drops_what_it_has_no_room_for(line):
    """The Saw makes 10 a period, and period 2's order takes 14."""
    shop = chairs({2: 14}, product={"holding_cost": 1}, shortages_allowed=False)
    plan = furnxl.solve(replace(shop, forecast=[Forecast("Chair", 1, 9)], setups=line))
    assert by_period(plan.problem.dropped) == {1: 3}
    assert (plan.shop.shortages, plan.shop.revenue) == ((), 2000)


@pytest.mark.parametrize(("forecast", "taken"), [([100, 100], 60), ([40, 160], 60), ([0, 200], 60)])
def test_a_promise_takes_units_that_were_planned_for_the_forecast(forecast, taken):
    """The forecast fills the line."""
    option = furnxl.promise(plant(forecast, line_hours=100, periods=2), "Bed", 60).options[0]
    assert (option.period, option.from_forecast) == (1, taken)
    assert option.extra_cost <= 0


def test_a_promise_does_not_count_on_forecast_that_the_shop_leaves_short():
    """Making a Chair loses money, so the forecast is short. An order must still be made."""
    shop = chairs({}, step={"material_cost": 120}, periods=1)
    [option] = furnxl.promise(replace(shop, forecast=[Forecast("Chair", 1, 5)]), "Chair", 5).options
    assert option.extra_cost == 5 * 20


def test_what_the_shop_owes_falls_on_an_earlier_forecast_before_an_order():
    """The Saw's 10 of period 1 were for the forecast, but go to the order that would wait."""
    shop = chairs({2: 10}, product={"backorder_cost": 1, "holding_cost": 9}, periods=3)
    plan = furnxl.solve(replace(shop, forecast=[Forecast("Chair", 1, 10)], setups=Setups({})))
    behind = replace(plan.shop, backorders=(Shortfall(2, "Chair", 10),))
    assert runs(plan) == [(1, 10), (2, 10)]
    assert not deliveries(replace(plan, shop=behind))[0].late
