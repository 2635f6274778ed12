"""A solver that ignores any one rule is caught by the check, and its plan is not shown.

Each case is a plant, the same plant as the solver sees it without the rule, and the check's words.
"""

from dataclasses import replace

import pytest

import furnxl
from furnxl.evaluation.as_demanded import as_demanded
from furnxl.evaluation.check import sequence_faults
from furnxl.model.errors import FurnxlError
from furnxl.model.needs import Needs
from furnxl.model.problem import Problem
from furnxl.model.records import (
    CalendarRow,
    FirmLot,
    Line,
    LineProduct,
    Material,
    Order,
    Part,
    Product,
    Rate,
    Setups,
    Step,
)
from furnxl.model.settings import Settings
from furnxl.solvers import lines, planner, shop
from tests.solvers.shop.plants import chairs

NAMES = "Bed", "Desk"
TWO = Line("A"), Line("B")


def beds(due=None, desks=(), bed=(), sheets=(), **settings):
    """A run costs 100, a bed takes an hour, and holding costs 1. So 18 beds are made at once."""
    orders = [Order("Bed", *order) for order in (due or {1: 9, 2: 9}).items()]
    hundred = dict.fromkeys(NAMES, 100)
    return Problem(
        products=[
            Product("Bed", holding_cost=1, line_hours_per_unit=1, **dict(bed)),
            Product("Desk", holding_cost=1),
        ],
        orders=orders + [Order("Desk", *order) for order in dict(desks).items()],
        setups=Setups(dict.fromkeys(NAMES, hundred), hundred),
        settings=Settings(**{"periods": 2} | settings),
        **dict(sheets),
    )


def on_a(line=TWO[0], calendar=(), due=None, desks=(), **figures):
    """Line A makes everything more cheaply than B."""
    rows = [LineProduct("A", "Bed", **figures), LineProduct("B", "Bed", production_cost=50)]
    rows += [LineProduct("A", "Desk"), LineProduct("B", "Desk", production_cost=50)]
    sheets = {"lines": [line, TWO[1]], "line_products": rows, "calendar": calendar}
    return beds(due, desks, sheets=sheets)


def hours(period, most, line=None):
    return [CalendarRow(period, line_hours=most, line=line)]


def firm(*lots):
    return beds(desks={2: 1}, runs_per_period=3, sheets={"firm_lots": lots})


def only_on(line):
    return beds(sheets={"lines": TWO, "line_products": [LineProduct(line, "Bed")]})


LATE = {"backorder_cost": 0.5}
BED, DESK = FirmLot(1, "Bed", 9), FirmLot(1, "Desk", 1)
SLOW_SETUPS = {"setup_hours": Setups({"Bed": {"Bed": 5}}, {"Bed": 5})}
TIGHT = {"calendar": hours(2, 6.5)}
FREE_LATER = {"rates": [Rate("Bed", period, production_cost=50) for period in (1, 2)]}


def of_oak(name):
    """There is enough for 9, and more takes a week."""
    oak = Material("Oak", on_hand=18, lead_time=7)
    return {"materials": [oak], "parts": [Part(name, "", "Oak", 2)]}


LINE_RULES = {
    "need 36 Oak, but only 18 can be there": (beds(sheets=of_oak("Bed")), beds()),
    "24 Bed in period 1 makes more than": (
        beds(bed={"safety_stock": 5}),
        beds(bed={"safety_stock": 6}),
    ),
    "above its Max lot of 10": (beds(bed={"max_lot": 10}), beds()),
    "below its Min lot of 20": (beds(bed={"min_lot": 20}), beds()),
    "not a multiple of 12": (beds(bed={"lot_multiple": 12}), beds()),
    "but Longest hold is 0": (beds(longest_hold=0), beds()),
    "but Storage limit is 8": (beds(storage_limit=8), beds()),
    "takes 18 hours, and has only 10": (beds(line_hours=10), beds()),
    "takes 23 hours": (beds(line_hours=20, sheets=SLOW_SETUPS), beds(line_hours=20)),
    "the line is shut": (beds({2: 9}, sheets={"calendar": hours(2, 0)}), beds({2: 9})),
    "but Runs per period is 1": (beds({2: 9}, {2: 1}), beds({2: 9}, {2: 1}, runs_per_period=2)),
    "only part of an order": (
        beds({1: 4, 2: 9}, sheets=TIGHT, line_hours=10, split_orders=False),
        beds({1: 4, 2: 9}, sheets=TIGHT, line_hours=10),
    ),
    "not in whole units": (
        beds({1: 4, 2: 9}, sheets=TIGHT, line_hours=10),
        beds({1: 4, 2: 9}, bed={"lot_multiple": 0.5}, sheets=TIGHT, line_hours=10),
    ),
    "more than is ordered": (beds(), beds({1: 9, 2: 10})),
    "due by period 1 are not made by then": (beds(), beds(bed=LATE)),
    "not made by the last period": (beds(bed=LATE), beds(bed=LATE, orders_may_stay_open=True)),
    "outside periods 1 to 2": (
        beds(bed=LATE, sheets=FREE_LATER),
        beds(bed=LATE, sheets=FREE_LATER, periods=3),
    ),
    "is firm, but is left out": (firm(BED), firm()),
    "in the order of Firm Lots": (firm(BED, DESK), firm(DESK, BED)),
    "is no row of Firm Lots": (firm(), firm(FirmLot(1, "Bed", 18))),
    "on no line of the plant": (only_on("A"), beds()),
    "Line Products does not list": (only_on("A"), only_on("B")),
    "on A is above its Max lot": (on_a(max_lot=10), on_a()),
    "on A is below its Min lot": (on_a(min_lot=20), on_a()),
    "on A is not a multiple": (on_a(lot_multiple=12), on_a()),
    "on A takes 18 hours": (on_a(Line("A", line_hours=10)), on_a()),
    "on A takes 36 hours": (on_a(Line("A", line_hours=20), line_hours_per_unit=2), on_a()),
    "on A has 1 run, but the line is shut": (on_a(calendar=hours(1, 0, "A")), on_a()),
    "on A has 2 runs": (on_a(desks={1: 9}), on_a(Line("A", runs_per_period=2), desks={1: 9})),
}

LEGS = {
    "products": [Product("Chair", price=100), Product("Leg")],
    "routing": [Step("Chair", "Saw", 1), Step("Leg", "Saw", 0, material_cost=1)],
}
HIRING = {"max_workers": None, "hourly_wage": 1}
SHOP_RULES = {
    "more regular hours in period 1 than its workers": (
        chairs({1: 15}),
        chairs({1: 15}, regular_hours=20),
    ),
    "more overtime hours in period 1 than its workers": (
        chairs({1: 15}, overtime_hours=1),
        chairs({1: 15}, overtime_hours=5),
    ),
    "than Max regular hours": (chairs({1: 9}, stage={"max_regular_hours": 5}), chairs({1: 9})),
    "than Max overtime hours": (
        chairs({1: 15}, stage={"max_overtime_hours": 1}, overtime_hours=5),
        chairs({1: 15}, overtime_hours=5),
    ),
    "more than Max workers": (chairs({1: 15}), chairs({1: 15}, stage={"max_workers": 2})),
    "more than Max workers in period 2": (
        chairs({2: 9}, calendar=[CalendarRow(2, stage="Saw", max_workers=0.5)]),
        chairs({2: 9}),
    ),
    "too few workers": (chairs({1: 9}, step={"units_per_worker": 5}), chairs({1: 9})),
    "a fraction of a worker": (
        chairs({1: 15}, stage=HIRING, whole_workers=True),
        chairs({1: 15}, stage=HIRING),
    ),
    "Shortages allowed is No": (chairs({1: 15}, shortages_allowed=False), chairs({1: 15})),
    "no Price or Shortage cost": (chairs({1: 15}, product={"price": 0}), chairs({1: 15})),
    "no Backorder cost": (chairs({1: 15, 2: 1}), chairs({1: 15, 2: 1}, product=LATE)),
    "outside the routing or the planned periods": (
        chairs({1: 15}, product=LATE),
        chairs({1: 15}, product=LATE, periods=2),
    ),
    "1 of Chair leave Saw unmade": (chairs({1: 9}), chairs({1: 8})),
    "2 of Chair leave Saw unmade": (chairs({1: 8}, step={"scrap": 0.25}), chairs({1: 8})),
    "20 Oak are used by period 1": (replace(chairs({1: 10}), **of_oak("Chair")), chairs({1: 10})),
    "spare units of Chair": (chairs({1: 8}), chairs({1: 9})),
    "of Leg leave Saw unmade": (
        replace(chairs({1: 2}), **LEGS, parts=[Part("Chair", "Saw", "Leg", 4)]),
        replace(chairs({1: 2}), **LEGS),
    ),
}


def assert_refused(problem, words):
    with pytest.raises(FurnxlError, match=f"failed furnxl's own check.*{words}"):
        furnxl.solve(problem)


def break_the_lines(monkeypatch, seen=None, spoil=list):
    solve = lines.sequence_lines

    def broken(problem, *given, **named):
        return problem, (spoil(solve(seen or problem, *given, **named)[1].lots), 0, False)

    monkeypatch.setattr(lines, "sequence_lines", broken)
    monkeypatch.setattr(planner, "as_demanded", lambda _: [])  # Or it might stand in.


@pytest.mark.parametrize("words", LINE_RULES)
def test_a_sequence_that_ignores_a_rule(words, monkeypatch):
    problem, seen = LINE_RULES[words]
    break_the_lines(monkeypatch, seen)
    assert_refused(problem, words)


@pytest.mark.parametrize(
    ("words", "spoil"),
    [
        ("follows a run in period 2", lambda lots: lots[::-1]),
        ("is listed after a run on B", lambda lots: [lots[1], lots[0], lots[2]]),
        ("is empty", lambda lots: [*lots, replace(lots[0], period=2, quantity=0, line="B")]),
        ("is not marked so", lambda lots: [replace(lot, firm=False) for lot in lots]),
    ],
)
def test_a_sequence_that_is_handed_over_wrongly(words, spoil, monkeypatch):
    """The plan is three firm lots."""
    lots = [replace(BED, line="A"), replace(DESK, line="B"), FirmLot(2, "Desk", 1, line="A")]
    break_the_lines(monkeypatch, spoil=spoil)
    assert_refused(beds({1: 9}, {2: 2}, sheets={"lines": TWO, "firm_lots": lots}), words)


def test_lot_multiple_ignored_in_needs(monkeypatch):
    """The solvers and producing as demanded all round through `Needs`, and the check does not."""
    problem = beds({1: 9}, bed={"lot_multiple": 12})
    monkeypatch.setattr(Needs, "fit", lambda _, quantity: quantity)
    [fault] = sequence_faults(problem, as_demanded(problem))
    assert fault.text == "The run of 9 Bed in period 1 is not a multiple of 12."
    break_the_lines(monkeypatch, spoil=lambda _: as_demanded(problem))
    assert_refused(problem, "not a multiple of 12")


@pytest.mark.parametrize("words", SHOP_RULES)
def test_a_shop_plan_that_ignores_a_rule(words, monkeypatch):
    (problem, seen), solve = SHOP_RULES[words], shop.plan_shop
    monkeypatch.setattr(shop, "plan_shop", lambda _, lots, clock: solve(seen, lots, clock))
    assert_refused(problem, words)
