"""Promises worked by hand, through the command, the formula and a file."""

import datetime as dt
import json
from dataclasses import replace

import openpyxl
import pytest
from click.testing import CliRunner

import furnxl
from furnxl.actions.formulas import Cells, Plans, Workbook, evaluate
from furnxl.cli import cli
from furnxl.model.errors import OutOfTimeError
from furnxl.questions.promise import NOT_PROVED, Option, costing, promise, promise_beside
from furnxl.solvers import planner
from furnxl.solvers.clock import Clock
from furnxl.workbook.grid import ErrorCell
from furnxl.workbook.reading.parse import parse
from tests.books import book, save
from tests.solvers.shop.plants import chairs


def plant(*settings, **sheets):
    """One run a period. Today: 5 Chairs in period 1, and 4 Tables in period 3, for 100 + 200.

    10 more Tables cannot be run in period 1. In period 2 they bring the other 4 forward, to be
    held at 5 each, or take a run of their own for 15. In period 3 they join today's run for free.
    """
    return {
        "Products": [
            ["Product", "Holding cost", "On hand"],
            *(["Chair", 1, 0], ["Oak-Table 7", 5, 0], ["Stool", 1, 3]),
        ],
        "Demand": [["Product", "Period", "Quantity"], ["Chair", 1, 5], ["Oak-Table 7", 3, 4]],
        "Setups": [
            ["From", "Chair", "Oak-Table 7"],
            *(["Start", 100, 100], ["Chair", 0, 200], ["Oak-Table 7", 300, 15]),
        ],
        "Settings": [["Setting", "Value"], *settings],
    } | sheets


DATED = ["Start date", dt.datetime(2027, 1, 4)]
TABLE = [["Period", "Extra cost"], [2, 15], [3, 0]]


@pytest.fixture
def run(tmp_path):
    def command(sheets, *arguments):
        save(sheets, path := tmp_path / "book.xlsx")
        before = path.read_bytes()
        result = CliRunner().invoke(cli, ["promise", str(path), *arguments], catch_exceptions=False)
        assert path.read_bytes() == before
        return result

    return command


def formula(sheets, *arguments, plans=None):
    plans = plans or Plans()
    workbook = Workbook(lambda: plans.of(book(sheets)), plans=plans)
    return evaluate("FURN_PROMISE", arguments, workbook)


def test_the_command_gives_periods_dates_and_costs(run):
    assert run(plant(DATED), "oak table 7", "10").stdout.splitlines() == [
        "10 Oak-Table 7 can be ready in period 2 (11 Jan 2027 to 17 Jan 2027), "
        "at an extra cost of 15.00.",
        "Cheaper in period 3 (18 Jan 2027 to 24 Jan 2027), at no extra cost.",
    ]
    assert json.loads(run(plant(), "Oak-Table 7", "10", "--json").stdout) == {
        "options": [{"period": 2, "extra_cost": 15.0}, {"period": 3, "extra_cost": 0.0}]
    }


@pytest.mark.parametrize(
    ("product", "quantity", "says"),
    [
        ("Chiar", "1", 'There is no product "Chiar". Did you mean "Chair"?'),
        ("", "1", "Product is blank."),
        ("Chair", "ten", 'Quantity is the text "ten".'),
        ("Chair", "nan", "Quantity is the text"),
        ("Chair", "0", "Quantity must be above 0."),
        ("Chair", "-5", "Quantity must be above 0."),
        ("Stool", "4", 'Products!A4: "Stool" has orders, but Setups has no row for it.'),
    ],
)
def test_bad_input(run, product, quantity, says):
    result = run(plant(), product, quantity)
    assert (result.exit_code, result.stdout) == (2, "")
    assert says in result.stderr


def test_a_product_without_a_routing_is_named_by_its_cell(run):
    sheets = plant(
        ["Regular hours", 40],
        Stages=[["Stage", "Workers"], ["Saw", 1]],
        Routing=[
            ["Product", "Stage", "Hours per unit"],
            *(["Chair", "Saw", 1], ["Oak-Table 7", "Saw", 1]),
        ],
    )
    assert 'Products!A4: "Stool" has orders, but no rows in' in run(sheets, "Stool", "4").stderr


def test_spare_stock_is_free_and_needs_no_changeover():
    assert formula(plant(), "Stool", 3) == [["Period", "Extra cost"], [1, 0]]


def test_stock_is_not_taken_from_an_order_that_would_then_be_late():
    """The 4 Tables on hand serve period 2, and Chairs fill periods 1 and 2. So 3 is the first."""
    sheets = plant(["Longest hold", 0])
    sheets["Products"] = [
        ["Product", "On hand", "Backorder cost"],
        *(["Chair", 0, 1], ["Oak-Table 7", 4, 1]),
    ]
    sheets["Demand"][1:] = [["Chair", 1, 5], ["Chair", 2, 5], ["Oak-Table 7", 2, 4]]
    sheets["Setups"][1][2] = 1000
    assert formula(sheets, "Oak-Table 7", 4)[1:] == [[3, 200]]


def test_nothing_fits(run):
    sheets = plant(["Periods", 1])
    result = run(sheets, "Oak-Table 7", "10", "--json")
    assert result.exit_code == 3
    assert "No period up to 1 has room for 10 Oak-Table 7" in result.stderr
    assert "With it due in period 1: " in result.stderr
    assert json.loads(result.stdout)["errors"]


def test_the_pay_of_added_periods_is_not_the_orders_fault():
    """The saw makes 10 a period, so 25 more are ready in period 4: 5 are held for two periods.

    Another 10 are held for one, and the material is 2 each: 10 + 10 + 50. The worker costs too
    much to lay off, and is paid in periods 2 to 4 with or without the order.
    """
    problem = chairs(
        {1: 10},
        product={"holding_cost": 1},
        stage={"hourly_wage": 20},
        step={"material_cost": 2},
        firing_cost=5000,
    )
    found = promise(problem, "Chair", 25)
    assert (found.options, found.proved) == ((Option(4, 70),), True)


def test_a_plan_that_already_runs_on_may_run_further():
    """Two products are due in period 1, so today's plan ends in 2. A third needs period 3."""
    sheets = plant()
    names = ["A", "B", "C"]
    sheets["Products"] = [["Product", "Backorder cost"], *([name, 1] for name in names)]
    sheets["Demand"][1:] = [["A", 1, 1], ["B", 1, 1]]
    sheets["Setups"] = [["From", *names], *([name, 7, 7, 7] for name in names)]
    assert formula(sheets, "C", 1)[1:] == [[3, 7]]


def test_the_formula_takes_cells_and_shows_dates():
    assert formula(plant(), Cells([["OAK-TABLE 7"]]), Cells([["10"]])) == TABLE
    assert formula(plant(DATED), "Oak-Table 7", 10)[:2] == [
        ["Period", "Extra cost", "Dates"],
        [2, 15, "11 Jan 2027 to 17 Jan 2027"],
    ]


@pytest.mark.parametrize(
    ("product", "quantity", "says"),
    [
        (Cells([["Sofa"]], "Mine", 2, 2), 1, 'Mine!B2: there is no product "Sofa".'),
        ("Chair", Cells([[ErrorCell("#N/A")]], "Mine", 3, 2), "Mine!B3: Quantity shows the error"),
        ("Chair", Cells([[1, 2]]), "Give one quantity, not a range of 2."),
        ("Chair", True, "Quantity is TRUE."),
        ("Chair", None, "Quantity must be above 0."),
    ],
)
def test_the_formula_says_what_is_wrong(product, quantity, says):
    [[line]] = formula(plant(), product, quantity)
    assert line.startswith(says)


@pytest.fixture
def tried(monkeypatch):
    periods, cost = [], costing.Costing.of
    monkeypatch.setattr(
        costing.Costing, "of", lambda it, t, *c: periods.append(t.order.period) or cost(it, t, *c)
    )
    return periods


def test_a_recalculation_does_not_search_again(tried):
    plans = Plans()
    for _ in range(2):
        assert formula(plant(), "Oak-Table 7", 10, plans=plans) == TABLE
    assert sorted(tried) == [1, 2, 3]


def test_a_long_horizon_is_not_tried_period_by_period(tried):
    """At 10 a period, 10 and 1,495 more take 151 periods."""
    found = promise(chairs({1: 10}, periods=151), "Chair", 1495)
    assert (found.options, found.proved) == ((Option(151, 0),), True)
    assert len(tried) < 20


def test_beside_an_unproved_plan_the_order_is_slotted_in(monkeypatch):
    today = planner.solve(parse(book(plant())))
    today = replace(today, sequence=replace(today.sequence, bound=0))
    monkeypatch.setattr(planner, "solve", lambda _: today)
    assert formula(plant(), "Oak-Table 7", 10) == [
        ["Period", "Extra cost", "Note"],
        *([2, 15, NOT_PROVED], [3, 0, NOT_PROVED]),
    ]


def test_no_time_is_not_taken_for_no_room():
    with pytest.raises(OutOfTimeError, match="though there may be one"):
        promise_beside(planner.solve(parse(book(plant()))), "Chair", 1, Clock(0))


@pytest.mark.parametrize("command", ["plan", "convert"])
def test_a_file_gets_the_formulas_values(command, tmp_path):
    save(plant(), path := tmp_path / "book.xlsx")
    source = openpyxl.load_workbook(path)
    source.create_sheet("Quote").append(["Oak-Table 7", 10, "=FURN_PROMISE(A1,B1)"])
    source.save(path)
    result = CliRunner().invoke(cli, [command, str(path), "-o", str(out := tmp_path / "out.xlsx")])
    assert result.exit_code == 0
    sheet = openpyxl.load_workbook(out, data_only=True)["Quote"]
    assert [[cell.value for cell in row] for row in sheet["C1:D3"]] == TABLE


def test_a_set_that_is_in_stock_can_ship_at_once():
    problem = furnxl.Problem(
        products=[furnxl.Product("Bed"), furnxl.Product("Suite", on_hand=3)],
        orders=[furnxl.Order("Bed", 1, 5)],
        parts=[furnxl.Part("Suite", "", "Bed", 1)],
        setups=furnxl.Setups({}, {"Bed": 10}),
    )
    assert furnxl.promise(problem, "Suite", 3).options[0].period == 1
    with pytest.raises(furnxl.InputError, match="is a set"):
        furnxl.promise(problem, "Suite", 4)
