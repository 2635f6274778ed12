"""The last plan is read back from the result sheets, through either door."""

import datetime as dt
import json
import shutil
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

import furnxl
from furnxl import LastRun
from furnxl.actions.promise import promise
from furnxl.actions.request import Request
from furnxl.cli.commands import cli
from furnxl.excel import buttons
from furnxl.workbook.last_plan import with_last_plan
from furnxl.workbook.results import report
from furnxl.xlsx.door import WorkbookFile
from furnxl.xlsx.reading.results import results_in
from tests import books
from tests.excel.model.systems import call_formula
from tests.excel.pressing import excel  # noqa: F401

MONDAY = dt.datetime(2027, 1, 4)
WEEK = dt.timedelta(weeks=1)

pytestmark = pytest.mark.usefixtures("scratch_folder")


def plant(change_cost=45, **more):
    """Holding 10 Beds for a week costs 60, so each of the three orders gets a run, at 50."""
    rules = {"Format version": 2, "Start date": MONDAY, "Change cost": change_cost, "Periods": 4}
    return {
        "Settings": [["Setting", "Value"], *map(list, rules.items())],
        "Products": [["Product", "Holding cost"], ["Bed", 6]],
        "Demand": [["Product", "Due date", "Quantity"]]
        + [["Bed", MONDAY + week * WEEK, 10] for week in range(3)],
        "Setups": [["From", "Bed"], ["Start", 50], ["Bed", 50]],
    } | more


def plan(*options, book="book.xlsx"):
    done = CliRunner().invoke(cli, ["plan", book, *options])
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout) if "--json" in options else done.stdout


def edit(sheet, **cells):
    workbook = openpyxl.load_workbook("book.xlsx")
    for cell, value in cells.items():
        workbook[sheet][cell] = value
    workbook.save("book.xlsx")


def runs(told):
    return [(lot["period"], lot["quantity"]) for lot in told["sequence"]["lots"]]


@pytest.fixture
def planned():
    """Holding then falls to 1, where one run would cost 80 in place of 150, and drop two."""
    scenarios = [["Scenario", "Sheet", "Row", "Set"], ["Free", "Settings", "Change cost", 0]]
    scenarios.append(["Same", "Settings", "Steady periods", 3])
    books.save(plant(Scenarios=scenarios), "book.xlsx")
    assert "No earlier plan" in plan()
    edit("Products", B2=1)


def test_the_plan_on_sequence_is_kept_and_so_is_a_scenario_s(planned):
    assert (
        results_in(Path("book.xlsx"))("Changes")[2][0]
        == "There was no earlier plan on Sequence to compare with."
    )
    told = plan("--json", "-o", "other.xlsx")
    assert runs(told) == [(1, 10), (2, 10), (3, 10)]
    figures = [told["sequence"][key] for key in ("status", "cost", "change_cost")]
    assert figures == ["feasible", 150, 0]
    assert told["sequence"]["bound"] == pytest.approx(80, abs=0.005)
    assert [one["sequence_cost"] for one in told["scenarios"]] == [80, 150]
    assert told["warnings"] == []
    assert results_in(Path("other.xlsx"))("Changes")[2][0].startswith("No run has changed")


def test_a_change_that_pays_is_shown_apart(planned):
    printed = plan("--set", "Change cost=20")
    assert "1 run for 80.00" in printed
    assert "1 to 4, this plan keeps 1 of the last one's 3 runs and adds none, for 40" in printed
    summary = openpyxl.load_workbook("book.xlsx")["Summary"]
    assert [summary[at].value for at in ("B12", "A16", "B16")] == [80, "Change cost, apart", 40]


def test_next_monday_s_periods_are_matched_by_date(planned):
    edit("Settings", B3=MONDAY + WEEK)
    edit("Demand", C2=0)
    told = plan("--json")
    assert (runs(told), told["sequence"]["change_cost"]) == ([(1, 10), (2, 10)], 0)


def test_a_promise_starts_from_the_plan_on_show(planned):
    plan()
    found = promise(WorkbookFile(Path("book.xlsx")), Request(), lambda: "Bed", lambda _: "5")
    assert found.today.sequence.cost == 150
    assert (found.options[0].period, found.options[0].extra_cost) == (1, 0)


def test_the_first_release_s_sheets_are_read(tmp_path):
    path = Path(shutil.copy(Path(__file__).parents[1] / "release/v1/casegoods.xlsx", tmp_path))
    problem = furnxl.read(path)
    assert problem.last_plan is None
    problem = replace(problem, settings=replace(problem.settings, change_cost=1))
    last = with_last_plan(problem, results_in(path)).last_plan
    assert (len(last.runs), len(last.orders), last.periods, last.starts[1]) == (24, 27, 13, MONDAY)
    assert last.runs[0] == LastRun(1, "Shaker Nightstand", 190)


def test_sorted_and_spoilt_rows_and_a_product_that_is_gone(planned):
    edit("Sequence", A5=3, D5=MONDAY + 2 * WEEK, E5=3, A6="x", A7=1, B7="Cot", D7=MONDAY, E7=1)
    last = furnxl.read("book.xlsx").last_plan
    assert (last.runs, last.periods) == ([LastRun(1, "Cot", 10), LastRun(3, "Bed", 10)], 4)
    assert plan("--json")["sequence"]["change_cost"] == 90  # The Cot goes, and Beds open period 1.


def test_columns_are_found_by_title(planned):
    def shuffled(name):
        rows = results_in(Path("book.xlsx"))(name)
        if name == "Summary":
            return rows
        width = [*rows[4], None].index(None)
        padded = {at: [*cells, *[None] * width][:width] for at, cells in rows.items()}
        return {at: ["Start" if at == 4 else MONDAY, *cells[::-1]] for at, cells in padded.items()}

    last = with_last_plan(replace(furnxl.read("book.xlsx"), last_plan=None), shuffled).last_plan
    assert last.runs == [LastRun(period, "Bed", 10) for period in (1, 2, 3)]
    assert last.starts == {1: MONDAY, 2: MONDAY + WEEK, 3: MONDAY + 2 * WEEK}
    assert [(one.period, one.status) for one in last.orders] == [(t, "On time") for t in (1, 2, 3)]


@pytest.mark.parametrize(("version", "cost", "said"), [(1, 80, "not read"), (None, 150, "read")])
def test_a_workbook_that_does_not_state_version_2(version, cost, said):
    books.save(plant(), "book.xlsx")
    plan()
    edit("Products", B2=1)
    edit("Settings", B2=version)
    told = plan("--json")
    (warning,) = told["warnings"]
    assert f"setting Change cost is {said}" in warning
    assert told["sequence"]["cost"] == cost


def test_the_buttons_and_the_formulas_keep_the_plan_too(excel):  # noqa: F811
    book = excel(plant())
    buttons.plan()
    book.sheets("Products").put("B2", 1)
    cell = book.append("Mine").Range("A1")
    assert call_formula(cell, "FURN_COST") == 150
    buttons.plan()
    assert book.sheets("Summary").values()[12, 2] == 150
    assert call_formula(cell, "FURN_COST", "change") == 0
    assert book.app.alerts == []


def test_changes_lists_runs_and_orders():
    """One run a period, and a Bed that is late costs least."""

    def problem(*orders):
        products = [["Product", "Holding cost", "Backorder cost"]]
        products += [[name, 100, late] for name, late in (("Bed", 1), ("Cot", 99), ("Desk", 99))]
        names = ["Bed", "Cot", "Desk"]
        demand = [["Order", "Product", "Due date", "Quantity"]]
        demand += [[ref, name, MONDAY + week * WEEK, units] for ref, name, week, units in orders]
        setups = [["From", *names], *([name, 0, 0, 0] for name in names)]
        return books.problem(plant(1, Products=products, Demand=demand, Setups=setups))

    first = furnxl.solve(
        problem(("A", "Bed", 0, 5), ("B", "Cot", 0, 5), ("C", "Bed", 2, 7), ("D", "Desk", 3, 1))
    )
    today = problem(("E", "Cot", 2, 9), ("D", "Desk", 1, 2), ("C", "Bed", 2, 7), ("A", "Bed", 0, 4))
    second = furnxl.solve(replace(today, last_plan=furnxl.as_last_plan(first)))
    sheet = next(sheet for sheet in report(second, MONDAY) if sheet.name == "Changes")
    rows = [
        [cell.value for cell in row if not isinstance(cell.value, dt.date)] for row in sheet.rows
    ]
    assert rows[1] == ["Orders: 1 now late and 1 now on time. Runs: 4 moved."]
    on_time = "On time, ready in period {}".format
    assert rows[4:] == [
        [3, "Bed", "Now late", on_time(3), "Late, ready in period 4", "C: 7 units", None],
        [1, "Bed", "Now on time", "Late, ready in period 2", on_time(1), "A: 4 units", None],
        [1, "Cot", "Moved", "5 in period 1", "9 in period 3", None, 2],
        [1, "Bed", "Moved", "5 in period 2", "4 in period 1", None, 2],
        [2, "Desk", "Moved", "1 in period 4", "2 in period 2", None, 2],
        [3, "Bed", "Moved", "7 in period 3", "7 in period 4", None, 2],
    ]
