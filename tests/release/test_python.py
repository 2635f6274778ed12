"""A program written against the first release's manual. It may only ever be added to."""

import datetime as dt
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from operator import attrgetter

import pytest

import furnxl
from furnxl import (
    CalendarRow,
    FirmLot,
    FurnxlError,
    InputError,
    MyRun,
    NoPlanError,
    Order,
    Part,
    PeriodLength,
    Plan,
    Problem,
    Product,
    Rate,
    Settings,
    Setups,
    Stage,
    Step,
)
from tests.books import save
from tests.cli.test_cli import small
from tests.release.test_workbooks import PLANS, RELEASED


def chairs(**more):
    """One run of 15 chairs and one of tables: 100 + 200 of setups, and 10 x 2 x 0.10 of holding."""
    return Problem(
        products=[Product("Chair", holding_cost=0.10), Product("Table", holding_cost=5)],
        orders=[Order("Chair", 1, 5), Order("Table", 2, 4), Order("Chair", 3, 10)],
        setups=Setups(
            between={"Chair": {"Table": 200}, "Table": {"Chair": 300}},
            first={"Chair": 100, "Table": 100},
        ),
        **more,
    )


def test_read_solve_and_write(tmp_path):
    plan = furnxl.solve(furnxl.read(RELEASED / "thesis.xlsx"))
    assert isinstance(plan, Plan)
    assert plan.sequence.cost == 12266
    assert furnxl.write(plan, tmp_path / "results.xlsx") == ()
    assert (tmp_path / "results.xlsx").exists()


def test_a_problem_without_a_workbook_and_a_what_if():
    problem = chairs()
    plan = furnxl.solve(problem)
    runs = [(lot.period, lot.product, lot.quantity) for lot in plan.sequence.lots]
    assert runs == [(1, "Chair", 15), (2, "Table", 4)]
    assert (plan.sequence.cost, plan.sequence.as_demanded_cost) == (302, 600)
    assert (plan.shop, plan.net_profit, plan.score, plan.problem) == (None, None, None, problem)
    lean = replace(problem, settings=replace(problem.settings, longest_hold=1))
    assert furnxl.solve(lean).sequence.cost == 600


def test_a_scenario(tmp_path):
    sheets = small() | {"Scenarios": [["Scenario", "Sheet", "Row", "Set"]]}
    sheets["Scenarios"].append(["Lean", "Settings", "Longest hold", 1])
    (lean,) = furnxl.solve(furnxl.read(save(sheets, tmp_path / "book.xlsx"))).scenarios
    assert (lean.name, lean.sequence_cost, lean.plan.sequence.cost) == ("Lean", 600, 600)
    assert (lean.shop_profit, lean.net_profit, lean.errors) == (None, None, ())
    assert len(lean.changes) == 1


def test_every_attribute_of_a_plan():
    plan = furnxl.solve(furnxl.read(RELEASED / "casegoods.xlsx"))
    assert plan.sequence.cost == pytest.approx(PLANS["casegoods.xlsx"]["sequence"]["cost"])
    promised = [
        (plan, "sequence shop net_profit scenarios score why_runs bottlenecks rules_of_thumb"),
        (plan, "replan warnings problem"),
        (plan.sequence, "lots cost setup_cost holding_cost production_cost backorder_cost"),
        (plan.sequence, "bound status gap as_demanded_cost seconds"),
        (plan.shop, "production stock workforce shortages backorders hires layoffs revenue"),
        (plan.shop, "costs cost profit status seconds"),
        (plan.shop.prices, "due workers regular_hours overtime_hours"),
        (plan.shop.production[0], "period stage product regular overtime"),
        (plan.shop.workforce[0], "period stage workers"),
        (plan.bottlenecks[0], "stage limit estimate confirmed"),
        (plan.rules_of_thumb, "rules break_even"),
        (plan.rules_of_thumb.rules[0], "name cost"),
    ]
    for holder, names in promised:
        assert len(attrgetter(*names.split())(holder)) == len(names.split())
    assert len(plan.why_runs) == len(plan.sequence.lots)


def test_every_record_with_every_argument():
    costs = {"holding_cost": 1, "production_cost": 0, "price": 50, "shortage_cost": 9}
    lots = {"min_lot": 2, "max_lot": 40, "lot_multiple": 2, "line_hours_per_unit": 0.1}
    pay = {"units_per_worker": 400, "material_cost": 3, "pay_per_unit": 0, "holding_cost": 1}
    hours = {"line_hours": 30, "regular_hours": 40, "overtime_hours": 4}
    problem = Problem(
        products=[
            Product("Chair", **costs, **lots, backorder_cost=9, on_hand=0, family="Seats", scrap=0),
            Product("Leg"),
        ],
        orders=[
            Order("Chair", 1, 4, reference="SO-1", customer="A", due_date=dt.datetime(2027, 1, 5)),
            Order("Chair", 2, 6),
        ],
        setups=Setups({}, {"Seats": 100}),
        setup_hours=Setups({}, {"Seats": 1}),
        stages=[
            Stage(
                "Saw", 1, max_workers=2, hourly_wage=1, max_regular_hours=80, max_overtime_hours=8
            )
        ],
        routing=[Step("Chair", "Saw", 0.1, **pay, on_hand=0, scrap=0), Step("Leg", "Saw", 0.01)],
        parts=[Part("Chair", "Saw", "Leg", 4)],
        rates=[Rate("Chair", 2, production_cost=0, price=60, stage="Saw", material_cost=4)],
        calendar=[CalendarRow(2, **hours), CalendarRow(2, stage="Saw", max_workers=1)],
        firm_lots=[FirmLot(1, "Chair", 4)],
        my_sequence=[MyRun(1, "Chair", 4), MyRun(2, "Chair")],
        settings=Settings(
            periods=2,
            start_date=dt.datetime(2027, 1, 4),
            period_length=PeriodLength(4, "week"),
            runs_per_period=2,
            current_setup=None,
            longest_hold=1,
            split_orders=True,
            method="Auto",
            time_limit=30,
            **hours,
            overtime_premium=0.5,
            hiring_cost=10,
            firing_cost=10,
            idle_pay=0,
            shortages_allowed=True,
            workers_can_move=True,
            whole_workers=False,
            periods_per_day=None,
            shop_periods_per_period=1,
            replan=True,
        ),
    )
    plan = furnxl.solve(problem)
    assert plan.sequence.cost == 100  # One setup, and each order made in its own period.
    assert (plan.score.cost, plan.score.problems) == (100, ())
    assert plan.score.net_profit == pytest.approx(plan.net_profit)


def test_errors_and_many_at_once():
    with pytest.raises(InputError) as refused:
        Problem(products=[Product("Chair")], orders=[Order("Stool", 1, 5)], setups=Setups({}))
    (message,) = refused.value.messages
    assert "Stool" in message.text
    assert (message.cell, str(refused.value)) == (None, message.text)

    crowded = replace(chairs(), orders=[Order("Chair", 1, 5), Order("Table", 1, 4)])
    with ThreadPoolExecutor(2) as executor:
        plan, error = furnxl.solve([chairs(), crowded], executor=executor)
    assert isinstance(error, NoPlanError)
    assert isinstance(error, FurnxlError)
    plan, problem, again = pickle.loads(pickle.dumps((plan, crowded, error)))
    assert (plan.sequence.cost, problem, again.messages) == (302, crowded, error.messages)
