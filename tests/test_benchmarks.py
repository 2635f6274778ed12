"""The benchmarks' own judges: the figures are only as good as these."""

import datetime as dt
import runpy
import time
from concurrent.futures.process import BrokenProcessPool

import pytest

import furnxl
from benchmarks import books, peers, recost
from benchmarks.authors import authors_cost
from benchmarks.books.sheets import DEMAND, ROUTING, settings
from benchmarks.measure import Result, checked, each, fresh, solve
from benchmarks.recost import Run, WrongError, shop_profit

LINE = {
    "Settings": [["Setting", "Value"], ["Periods", 3], ["Runs per period", 2], ["Line hours", 10]],
    "Products": [
        ["Product", "Holding cost", "Backorder cost", "Line hours per unit", "Min lot", "Max lot"],
        ["A", 1, None, 0.1, 20, 80],
        ["B", 2, 5, 0.1, 10, 80],
    ],
    "Demand": [DEMAND, ["A", 1, 20], ["A", 3, 30], ["B", 1, 10]],
    "Setups": [["From / To", "A", "B"], ["Start", 100, 200], ["A", 0, 30], ["B", 40, 0]],
    "Setup Hours": [["From / To", "A", "B"], ["Start", 3, 3], ["A", 0, 2], ["B", 2, 0]],
    "Calendar": [["Period", "Line hours"], [2, 0]],
}


def sequence_cost(sheets, runs):
    return recost.sequence_cost(sheets, [Run(*run) for run in runs])


def test_a_sequence_is_costed_as_by_hand():
    """Setups 100 + 30; 30 of A held twice, 60; 10 of B owed twice at 5, 100."""
    assert sequence_cost(LINE, [(1, "A", 50), (3, "B", 10)]) == 290


@pytest.mark.parametrize(
    ("runs", "fault"),
    [
        ([(3, "B", 10), (1, "A", 50)], "out of order"),
        ([(1, "A", 50), (3, "B", 9)], "cannot make 9"),
        ([(1, "A", 81), (3, "B", 10)], "cannot make 81"),
        ([(1, "A", 50), (1, "B", 10)], "Period 1 takes 11"),
        ([(1, "A", 50), (2, "B", 10)], "Period 2 takes 3"),
        ([(1, "A", 20), (3, "A", 30), (3, "B", 10), (3, "B", 10)], "has 3 runs"),
        ([(1, "B", 10), (3, "A", 50)], "A is late"),
        ([(1, "A", 50)], "B is late"),
    ],
)
def test_a_broken_rule_is_caught(runs, fault):
    with pytest.raises(WrongError, match=fault):
        sequence_cost(LINE, runs)


def test_orders_stay_whole_without_line_hours():
    with pytest.raises(WrongError, match="splits an order"):
        sequence_cost(LINE | {"Settings": LINE["Settings"][:3]}, [(1, "A", 25)])


def test_dates_families_and_on_hand_are_costed_as_by_hand():
    """On hand leaves 5 of A due on day 6 and 10 on day 7, which is in period 2."""
    start = dt.date(2027, 1, 4)
    orders = [("A", 7, 10), ("A", 6, 20), ("B", 0, 1), ("C", 13, 1)]
    sheets = {
        "Settings": settings({"Start date": start, "Periods": 2, "Line hours": 4}),
        "Products": [
            ["Product", "Family", "Holding cost", "On hand"],
            *[["A", "Oak", 2, 15], ["B", "Oak", 1, 0], ["C", "Elm", 1, 0]],
        ],
        "Demand": [
            ["Product", "Due date", "Quantity"],
            *([name, start + dt.timedelta(days), units] for name, days, units in orders),
        ],
        "Setups": [
            ["From / To", "Oak", "Elm"],
            ["Start", 700, 1],
            ["Oak", 120, 500],
            ["Elm", 9, 9],
        ],
        "Setup Hours": [["From / To", "Oak", "Elm"], ["Start", 1, 1], ["Oak", 2, 4], ["Elm", 2, 2]],
    }
    runs = [(1, "B", 1), (1, "A", 8), (2, "A", 7), (2, "C", 1)]
    assert sequence_cost(sheets, runs) == 700 + 120 + 0 + 500 + 3 * 2
    with pytest.raises(WrongError, match="A is late"):
        sequence_cost(sheets, [(1, "B", 1), (1, "A", 4), (2, "A", 11), (2, "C", 1)])
    with pytest.raises(WrongError, match="Period 1 takes 7 hours"):
        sequence_cost(sheets, [(1, "B", 1), (1, "A", 15), (1, "C", 1)])


RULES = {"Periods": 3, "Runs per period": 2, "Storage limit": 20, "Orders may stay open": "Yes"}
LINES = {
    "Settings": settings(RULES),
    "Lines": [["Line", "Line hours"], ["L1", 30], ["L2", 20]],
    "Products": [
        ["Product", "Holding cost", "Backorder cost", "On hand"],
        *[["A", 1, 10, 0], ["B", 2, 30, 8]],
    ],
    "Line Products": [
        ["Line", "Product", "Line hours per unit", "Production cost", "Min lot"],
        *[["L1", "A", 1, 3, 5], ["L2", "A", 0.5, 4, 10], ["L2", "B", 1, 1, 4]],
    ],
    "Demand": [DEMAND, ["A", 1, 10], ["A", 3, 20], ["B", 2, 14]],
    "Setups": [
        ["Line", "From", "To", "Cost", "Hours"],
        *[["L2", "A", "B", 50, 2], ["L2", "B", "A", 70, 3]],
    ],
    "Calendar": [["Line", "Period", "Line hours"], ["L2", 3, 9]],
}


def test_several_lines_are_costed_as_by_hand():
    """Units 12 * 3 + 6 + 12 * 4; one changeover; 2 of A held twice, and 6 left open."""
    runs = [(1, "A", 12, "L1"), (2, "B", 6, "L2"), (3, "A", 12, "L2")]
    assert sequence_cost(LINES, runs) == 90 + 70 + 4 + 60
    with pytest.raises(WrongError, match="A is late"):
        sequence_cost(LINES | {"Settings": LINES["Settings"][:-1]}, runs)


@pytest.mark.parametrize(
    ("runs", "fault"),
    [
        ([(1, "B", 6, "L1")], "wrong line"),
        ([(1, "A", 10)], "wrong line"),
        ([(1, "A", 9, "L1"), (1, "A", 9, "L2")], "on L2 cannot make 9"),
        ([(2, "B", 6, "L2"), (3, "A", 13, "L2")], "Period 3 on L2 takes 9.5"),
        ([(3, "A", 31, "L1")], "Period 3 on L1 takes 31"),
        ([(3, "A", 5, "L1")] * 3, "on L1 has 3 runs"),
        ([(1, "A", 23, "L1")], "Period 1 ends with 21"),
    ],
)
def test_a_broken_rule_of_several_lines_is_caught(runs, fault):
    with pytest.raises(WrongError, match=fault):
        sequence_cost(LINES, runs)


def test_on_hand_alone_may_pass_the_storage_limit():
    """With no runs, A owes 10, 10 and 30, and B 6 twice."""
    sheets = LINES | {"Settings": settings(RULES | {"Storage limit": 7})}
    assert sequence_cost(sheets, []) == 500 + 360
    with pytest.raises(WrongError, match="Period 1 ends with 9"):
        sequence_cost(sheets, [(1, "A", 11, "L1")])


@pytest.mark.parametrize(
    ("on_l2", "cost"),
    [
        ([(1, "B", 6)], 6 + 6 * 2),
        ([(2, "B", 6)], 6 + 4 * 2),  # 4 move up, and the 2 that are left follow no changeover.
        ([], 4 + 4 * 2 + 2 * 30 * 2),  # 4 are added, and 2 stay owed.
    ],
)
def test_the_authors_open_each_line_and_hold_all_stock(on_l2, cost):
    """A's 30 cost 90, and B's On hand is held for a period, for 16."""
    runs = [Run(1, "A", 10, "L1"), Run(3, "A", 20, "L1"), *(Run(*run, "L2") for run in on_l2)]
    assert authors_cost(LINES, runs) == 90 + 16 + cost


def test_an_opening_lot_that_breaks_a_rule_is_not_counted():
    sheets = LINES | {"Settings": settings(RULES | {"Storage limit": 8})}
    with pytest.raises(WrongError, match="No least lot can open L2"):
        authors_cost(sheets, [Run(1, "A", 10, "L1")])


@pytest.mark.parametrize(("seconds", "megabytes"), [(1, 1e9), (60, 1)])
def test_a_peer_is_ended_at_its_limits(seconds, megabytes):
    with pytest.raises(BrokenProcessPool):
        fresh(peers._guarded, seconds, megabytes, time.sleep, 30)


def test_a_false_cost_or_bound_is_caught():
    lots = [{"period": t, "product": p, "quantity": q} for t, p, q in [(1, "A", 50), (3, "B", 10)]]
    with pytest.raises(WrongError, match="not 289"):
        checked(LINE, {"sequence": {"lots": lots, "cost": 289, "bound": 0}}, 0, 0)
    assert checked(LINE, {"sequence": {"lots": lots, "cost": 290, "bound": 291}}, 0, 0).fault
    assert not Result(290, 290).beside(280).proved
    assert Result(290, 280).beside(280).gap == pytest.approx(10 / 290)
    assert Result().gap == 1


def test_a_shop_is_costed_as_by_hand():
    """Sales 45 x 100, less 5 short x 200, material 45 x 3, pay (40 + 1.5 x 5) x 10, a lay-off."""
    rules = {"Periods": 1, "Regular hours": 40, "Overtime hours": 8}
    rules |= {"Hiring cost": 9, "Firing cost": 7}
    sheets = {
        "Settings": [["Setting", "Value"], *map(list, rules.items())],
        "Products": [["Product", "Price", "Shortage cost", "Backorder cost"], ["A", 100, 200, 1]],
        "Demand": [DEMAND, ["A", 1, 50]],
        "Stages": [["Stage", "Workers", "Max workers", "Hourly wage"], ["Saw", 2, 2, 10]],
        "Routing": [ROUTING, ["A", "Saw", 1, 3, 1]],
    }
    made = {"period": 1, "stage": "Saw", "product": "A", "regular": 40, "overtime": 5}
    plan = {
        "production": [made],
        "workforce": [{"period": 1, "stage": "Saw", "workers": 1}],
        "shortages": [{"period": 1, "product": "A", "quantity": 5}],
    }
    assert shop_profit(sheets, plan) == 4500 - 1000 - 135 - 475 - 7
    with pytest.raises(WrongError, match="lacks regular hours"):
        shop_profit(sheets, plan | {"production": [made | {"regular": 45, "overtime": 0}]})
    with pytest.raises(WrongError, match="ends with -5"):
        shop_profit(sheets, plan | {"shortages": []})

    # A lot of 52 for 40 ordered is 7 short. The 45 made sell only 40.
    sheets["Demand"] = [DEMAND, ["A", 1, 40]]
    plan["shortages"][0]["quantity"] = 7
    assert shop_profit(sheets, plan, [Run(1, "A", 52)]) == 4000 - 1400 - 135 - 475 - 7


@pytest.mark.parametrize("name", ["sparse 4 8 1", "dense 4 4 1", "shop 3 5 1"])
def test_furnxl_and_the_benchmarks_agree(name):
    assert solve(books.named(name), 30).proved


@pytest.mark.parametrize("name", ["shop 2 8 2", "shop 2 8 7", "shop 2 12 26", "shop 3 40 1"])
def test_a_plan_built_without_a_solver_holds_no_stock_while_it_owes(name, monkeypatch):
    """The judge nets the two. In these books one order is made early and another late."""
    monkeypatch.setattr("furnxl.solvers.shop.solve.SMALL", 0)
    result = solve(books.named(name), 1e-9)
    assert not result.fault
    assert not result.proved


def test_furnxl_and_the_benchmarks_agree_on_a_line_with_a_shop():
    result = solve(books.named("factory 4 6 2 shop=1"), 1)
    assert result.runs
    assert not result.fault


@pytest.mark.parametrize("name", ["dense 4 4 1", "factory 9 4 1 lines=2 shop=1 late=0"])
def test_a_saved_book_reads_as_its_sheets_do(name, tmp_path):
    sheets = books.named(name)
    books.save(sheets, tmp_path / "book.xlsx")
    assert furnxl.read(tmp_path / "book.xlsx") == books.problem(sheets)


def test_the_books_equal_those_that_come_with_the_data(data):
    tool = data.parent / "tools" / "cases.py"
    if not tool.is_file():
        pytest.skip("No generator lies beside FURNXL_DATA")
    theirs = runpy.run_path(str(tool))
    for kind, make in books.KINDS.items():
        for size in (4, 6, 3), (15, 13, 1), (50, 52, 2):
            assert make(*size) == theirs[kind](*size)
    text = (data / "psp" / "csplib" / "PSP_100_1").read_text()
    assert books.public(text) == theirs["psp"](text)
    assert books.named("factory 20 9 2 lines=3 shop=1 late=0") == theirs["factory"](
        20, 9, 2, 3, 1, 0
    )
    assert books.named("glsppl P7") == theirs["glsppl"]((data / "glsppl" / "P7.txt").read_text())


def test_with_one_job_no_row_is_measured_while_a_peer_is():
    begun = []
    rows = each(begun.append, "ab", jobs=1)
    next(rows)
    time.sleep(0.05)
    assert begun == ["a"]
