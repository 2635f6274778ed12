"""A program that uses what came with Format version 2. It may only ever be added to."""

import datetime as dt
from dataclasses import replace

import furnxl
from furnxl import (
    Forecast,
    Holiday,
    LastPlan,
    LastRun,
    Line,
    LineProduct,
    LoggedSetup,
    Lot,
    Material,
    Message,
    Order,
    Part,
    Problem,
    Product,
    Receipt,
    Settings,
    SetupRule,
    Shift,
)

MONDAY = dt.datetime(2027, 1, 4)
PLANT = Problem(
    products=[
        Product(
            "Bed",
            holding_cost=5,
            line_hours_per_unit=1,
            setup_cost=100,
            setup_hours=1,
            safety_stock=2,
            below_safety_cost=50,
            attributes={"Finish": "Dark"},
        )
    ],
    orders=[Order("Bed", 1, 5)],
    forecast=[Forecast("Bed", 1, 7)],
    lines=[Line("North"), Line("South")],
    line_products=[LineProduct("South", "Bed", line_hours_per_unit=0.5)],
    setup_rules=[SetupRule("Finish", "Dark", cost=10)],
    shifts=[Shift("Mon-Fri", dt.time(7), dt.time(15))],
    holidays=[Holiday(MONDAY)],
    parts=[Part("Bed", "", "Oak", 3, scrap=0.25)],
    materials=[Material("Oak", on_hand=10, order_multiple=25, price=2, supplier="Mill")],
    receipts=[Receipt("Oak", 1, 5)],
    settings=Settings(start_date=MONDAY, forecast_from=1, change_cost=1),
)


def test_a_plant_with_every_new_record():
    """5 ordered, 2 more forecast and 2 kept take 36 Oak, and 1 + 4.5 hours from Tuesday on."""
    plan = furnxl.solve(PLANT)
    [lot], [purchase] = plan.sequence.lots, plan.purchases
    assert lot == Lot(1, "Bed", 9, "South")
    assert (lot.start, lot.end) == (dt.datetime(2027, 1, 5, 7), dt.datetime(2027, 1, 5, 12, 30))
    assert (plan.sequence.cost, plan.sequence.safety_cost, plan.sequence.open) == (110, 0, {})
    assert (purchase.material, purchase.quantity) == ("Oak", 25)
    assert (purchase.order_period, purchase.period) == (1, 1)
    assert str(Message("Look here.", "Demand!A2")) == "Demand!A2: Look here."


def test_a_log_gives_the_hours():
    """Half an hour, at 100 an hour."""
    problem = Problem(
        products=[Product("Bed"), Product("Desk")],
        orders=[Order("Desk", 1, 1)],
        setup_log=[LoggedSetup("Desk", minutes=30, before="Bed")],
        settings=Settings(current_setup="Bed", setup_cost_per_hour=100),
    )
    assert furnxl.solve(problem).sequence.cost == 50


def test_the_last_plan():
    again = replace(PLANT, last_plan=furnxl.as_last_plan(furnxl.solve(PLANT)))
    assert furnxl.solve(again).sequence.change_cost == 0
    moved = replace(PLANT, last_plan=LastPlan([LastRun(1, "Bed", 9, "North")], periods=1))
    assert furnxl.solve(moved).sequence.change_cost == 2
