"""Materials in whole plans, worked by hand. Periods are weeks."""

import datetime as dt
from dataclasses import astuple, replace

import pytest

import furnxl
from furnxl import (
    FirmLot,
    InputError,
    Material,
    NoPlanError,
    Order,
    Part,
    Problem,
    Product,
    Receipt,
    Settings,
    Setups,
    Shift,
    Stage,
    Step,
)
from furnxl.evaluation.purchases import accounts
from tests.solvers.shop.plants import chairs


def dressers(due, hinges=(), receipts=(), product=(), **settings):
    """Runs are free, and holding costs 1. A Dresser takes 4 Hinges, which come in two weeks."""
    return Problem(
        products=[Product("Dresser", **{"holding_cost": 1, **dict(product)})],
        orders=[Order("Dresser", *order) for order in due.items()],
        setups=Setups({}, {"Dresser": 0}),
        parts=[Part("Dresser", "", "Hinge", 4)],
        materials=[Material("Hinge", **{"lead_time": 14, **dict(hinges)})],
        receipts=[Receipt("Hinge", *receipt) for receipt in receipts],
        settings=Settings(**settings),
    )


def runs(plan):
    return [(lot.period, lot.quantity) for lot in plan.sequence.lots]


def bought(plan):
    return [astuple(row) for row in plan.purchases]


def warned(problem):
    return [warning.text for warning in furnxl.solve(problem).warnings]


TABLES = Problem(
    products=[
        Product("Table", holding_cost=10, on_hand=50),
        Product("Base", holding_cost=5, on_hand=100),
        Product("Leg", holding_cost=1, on_hand=150),
    ],
    orders=[Order("Table", 4, 200), Order("Table", 6, 150), Order("Table", 8, 100)],
    parts=[
        Part("Table", "", "Top", 1),
        Part("Table", "", "Base", 1),
        Part("Base", "", "Leg", 4),
        Part("Base", "", "Rail", 4),
        Part("Leg", "", "Blank", 1, scrap=0.2),
    ],
    materials=[
        Material("Top", on_hand=50, lead_time=14, min_order=120),
        Material("Rail", on_hand=50, lead_time=7),
        Material("Blank", on_hand=100, lead_time=10, order_multiple=250),
    ],
    receipts=[Receipt("Top", 2, 50), Receipt("Rail", 7, 100)],
    setups=Setups({}, {"Table": 0}),
)
IN_A_SHOP = {
    "stages": [Stage("Shop", 100)],
    "routing": [Step(name, "Shop", 0.1) for name in ("Table", "Base", "Leg")],
    "settings": Settings(regular_hours=40),
}


@pytest.mark.parametrize("plant", [{}, IN_A_SHOP, IN_A_SHOP | {"setups": None}])
def test_an_explosion_of_three_levels(plant):
    """Period                  4     6     8

    Table, ordered           200   150   100
           made              150   150   100    50 on hand
    Top,   lacking            50    80    60    50 on hand, 50 received, and each order's surplus
           bought            120   120   120    Min order
    Base,  made               50   150   100    100 on hand
    Rail,  used              200   600   400
           bought            150   600   300    50 on hand, and 100 received in period 7
    Leg,   made               50   600   400    4 to a Base, 150 on hand
    Blank, used             62.5   750   500    a fifth is lost
           lacking             0 712.5 462.5    100 on hand
           bought              0   750   500    in 250s
    """
    plan = furnxl.solve(replace(TABLES, **plant))
    assert bought(plan) == [
        ("Top", 120, 2, 4),
        ("Rail", 150, 3, 4),
        ("Top", 120, 4, 6),
        ("Blank", 750, 4, 6),
        ("Rail", 600, 5, 6),
        ("Top", 120, 6, 8),
        ("Blank", 500, 6, 8),
        ("Rail", 300, 7, 8),
    ]
    assert accounts(plan)[0].stock == [50, 100, 100, 70, 70, 40, 40, 60]
    assert not plan.warnings


def test_a_run_waits_for_its_material_and_why_says_what_it_is_worth():
    """40 Hinges make 10, and 20 more 5. Of 30, 20 are a week late and 15 of those two, at 3."""
    problem = dressers(
        {1: 30}, {"on_hand": 40}, [(2, 20)], {"backorder_cost": 3}, split_orders=True
    )
    plan = furnxl.solve(problem)
    assert runs(plan) == [(1, 10), (2, 5), (3, 15)]
    assert (plan.sequence.cost, plan.sequence.status) == (105, "optimal")
    assert bought(plan) == [("Hinge", 60, 1, 3)]
    assert "there is too little Hinge for it in periods 1 and 2" in plan.why_runs[2]
    assert plan.held_back == {"Hinge": 2}


def test_getting_it_sooner_is_worth_what_planning_again_saves():
    problem = dressers({1: 30}, {"on_hand": 40}, product={"backorder_cost": 3}, periods=3)
    plan = furnxl.solve(problem)
    sooner = furnxl.solve(replace(problem, receipts=[Receipt("Hinge", 1, 80)]))
    assert plan.sequence.cost - sooner.sequence.cost == 180
    assert plan.why_runs[0].endswith("Getting 80 more Hinge by period 1 would save 180.")


def test_material_is_not_blamed_where_the_late_units_have_it():
    """One Dresser could be made now, but a run for it would cost 100 to save 2."""
    problem = dressers({1: 1, 3: 50}, {"on_hand": 40}, product={"backorder_cost": 1})
    plan = furnxl.solve(
        replace(problem, setups=Setups({"Dresser": {"Dresser": 100}}, {"Dresser": 100}))
    )
    assert plan.why_runs == (
        "Runs 2 periods late, for 1 of its units: saves 100 of setups, adds 2 of backorder cost, "
        "against a separate run in period 1.",
    )
    assert not plan.held_back


def test_an_order_that_may_not_be_late_names_the_material():
    with pytest.raises(
        NoPlanError, match=r'Dresser need 120 "Hinge" by period 2, .* to 40, .* period 3'
    ):
        furnxl.solve(dressers({2: 30}, {"on_hand": 40}))


def test_a_firm_lot_needs_its_material():
    with pytest.raises(InputError, match='the firm lots need 44 of "Hinge" by period 1'):
        replace(dressers({3: 30}, {"on_hand": 40}), firm_lots=[FirmLot(1, "Dresser", 11)])


def test_wood_in_a_drawer_cannot_make_a_table():
    """The 10 Drawers spare the Dresser's Oak, but the 5 Oak still make only 5 Tables."""
    names = "Dresser", "Table"
    problem = Problem(
        products=[
            *(Product(name, backorder_cost=1) for name in names),
            Product("Drawer", on_hand=10),
        ],
        orders=[Order("Dresser", 1, 2), Order("Table", 1, 8)],
        setups=Setups({name: dict.fromkeys(names, 0) for name in names}),
        parts=[
            Part("Dresser", "", "Drawer", 1),
            Part("Drawer", "", "Oak", 1),
            Part("Table", "", "Oak", 1),
        ],
        materials=[Material("Oak", on_hand=5, lead_time=7)],
        settings=Settings(runs_per_period=2, split_orders=True),
    )
    assert furnxl.solve(problem).sequence.cost == 3


def oak_chairs(due, **given):
    """A Chair takes 2 Oak. There are 12, and more take a week."""
    oak = Material("Oak", on_hand=12, lead_time=7)
    return replace(chairs(due, **given), parts=[Part("Chair", "", "Oak", 2)], materials=[oak])


def test_the_shop_is_short_of_what_it_has_no_material_for():
    plan = furnxl.solve(oak_chairs({1: 10}, step={"material_cost": 30}))
    [short] = plan.shop.shortages
    assert (short.quantity, plan.shop.profit) == (4, 6 * 70)
    assert plan.why_short[short] == (
        "Oak runs out, and what is bought now comes in period 2. "
        "Each one more by period 1 would earn up to 35."
    )


def test_a_shop_that_may_not_be_short_names_the_material():
    with pytest.raises(NoPlanError, match='"Oak" runs out'):
        furnxl.solve(oak_chairs({1: 10}, shortages_allowed=False))


@pytest.mark.parametrize("plant", [{}, {"setups": Setups({}, {"Chair": 5})}])
def test_a_promise_waits_for_the_material(plant):
    problem = replace(oak_chairs({1: 4}, periods=3), **plant)
    assert furnxl.promise(problem, "Chair", 2).options[0].period == 1
    assert furnxl.promise(problem, "Chair", 3).options[0].period == 2


def test_a_part_that_is_listed_nowhere_is_bought_with_a_warning():
    problem = replace(dressers({1: 3}), parts=[Part("Dresser", "", "Hinges", 4)])
    assert bought(furnxl.solve(problem)) == [("Hinges", 12, 1, 1)]
    assert warned(problem) == [
        '"Hinges" has no rows in Routing or Materials, so it counts as bought, and never scarce. '
        'Did you mean "Hinge"?'
    ]


@pytest.mark.parametrize(("on_hand", "day", "warnings"), [(0, 6, 1), (0, 4, 0), (12, 6, 0)])
def test_a_run_that_starts_before_its_receipt(on_hand, day, warnings):
    """The run starts on Monday the 4th."""
    problem = replace(
        dressers(
            {1: 3},
            {"on_hand": on_hand},
            product={"line_hours_per_unit": 1},
            start_date=dt.date(2027, 1, 4),
        ),
        receipts=[Receipt("Hinge", 1, 12, due_date=dt.datetime(2027, 1, day))],
        shifts=[Shift("Mon-Fri", dt.time(7), dt.time(15))],
    )
    early = 'run 1 (3 Dresser) starts too soon for this receipt of "Hinge", due on 2027-01-06'
    assert [early in text for text in warned(problem)] == [True] * warnings
