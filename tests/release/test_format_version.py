"""A workbook's own sheet, column or setting may bear a name that Format version 2 brought."""

import json
import shutil

import openpyxl
import pytest

from furnxl.xlsx.reading import read as xlsx_read
from tests.books import problem, save
from tests.cli.test_cli import run
from tests.release.test_workbooks import PLANS, RELEASED
from tests.workbook.plant import errors, plant, settings, two_lines

OWN = {
    "Lines": [["Order", "Line", "Text"], ["SO-1", 1, "Oak"], ["SO-2", 1, "Ash"]],
    "Materials": [["Material", "On hand"], ["Oak", "plenty"]],
    "Forecast": [["Month", "Revenue"], ["May", 5]],
    "Firm Lots": [["Period", "Product", "Quantity", "Line"], [1, "Chest", 10, "10"]],
}
STORAGE = ("Storage limit", "ask Bob")
WITHOUT = problem(plant(Firm_Lots=[row[:3] for row in OWN["Firm Lots"]]))

pytestmark = pytest.mark.usefixtures("scratch_folder")


def test_a_released_workbook_with_such_sheets_plans_as_it_did():
    book = openpyxl.load_workbook(RELEASED / "thesis.xlsx")
    for name in "Lines", "Materials", "Forecast":
        sheet = book.create_sheet(name)
        for row in OWN[name]:
            sheet.append(row)
    book.save("own.xlsx")
    plan = json.loads(run("plan", "own.xlsx", "--json").stdout)
    assert plan["sequence"]["cost"] == pytest.approx(PLANS["thesis.xlsx"]["sequence"]["cost"])
    assert "Lines and the sheet Materials are not read" in plan["warnings"][0]


def test_version_1_leaves_them_alone_with_one_warning():
    read = problem(plant(**OWN, Settings=settings(("Format version", 1), STORAGE)))
    assert read == WITHOUT
    assert read.warnings[0].text.startswith(
        "the sheet Forecast, the sheet Lines, the sheet Materials, the setting Storage limit and "
        "the column Line on Firm Lots are not read, since Format version is 1. Version 2 reads"
    )


@pytest.mark.parametrize("version", [1, None])
def test_what_is_empty_or_not_input_draws_no_word(version):
    own = {
        "Settings": settings(("Format version", version), ("Storage limit", None)),
        "Lines": [["Line", "Line hours"]],
        "Firm Lots": [[*OWN["Firm Lots"][0], "Line"], [1, "Chest", 10]],
        "Demand_D1": "Line",
        "Demand_D2": 10,
    }
    read = problem(plant(**own))
    assert (read, read.warnings) == (WITHOUT, ())


def test_in_version_2_a_fault_in_them_is_an_error():
    sheets = plant(**OWN, Settings=settings(("Format version", 1), STORAGE))
    found = errors(sheets, ["Format version=2"])
    assert {error.cell for error in found} == {
        *("Settings!B4", "Lines!B3", "'Firm Lots'!D2"),
        *("Materials!B2", "Forecast!A1", "Forecast!A2"),
    }


def test_with_no_version_what_cannot_be_used_is_set_aside():
    read = problem(plant(**OWN, Settings=settings(STORAGE)))
    assert read == WITHOUT
    assert [warning.text.split(" is set aside")[0] for warning in read.warnings[:5]] == [
        "the sheet Forecast",
        "the sheet Lines",
        "the sheet Materials",
        "the setting Storage limit",
        "the column Line on Firm Lots",
    ]
    assert 'Lines!B3: the line "1" is listed twice' in read.warnings[1].text


def test_with_no_version_the_rest_is_read_and_named():
    read = problem(plant(Lines=[["Line"], ["A"], ["B"]], Settings=settings(STORAGE)))
    assert (list(read.line), read.settings.storage_limit) == (["A", "B"], None)
    named, aside = read.warnings
    assert named.text.startswith("the sheet Lines is read, which Format version 1 would leave")
    assert aside.cell == "Settings!B3"


def test_only_the_cause_is_set_aside_where_the_error_is_on_an_older_cell():
    firm = [["Period", "Product", "Quantity"], [1, "Mirror", 20]]
    limited = settings(("Storage limit", 5))
    read = problem(plant(Lines=[["Line"], ["A"]], Firm_Lots=firm, Settings=limited))
    assert (list(read.line), read.settings.storage_limit) == (["A"], None)


def test_with_no_version_a_workbook_that_needs_them_is_one_of_version_2():
    """Version 1 would find two costs for one changeover."""
    own = [*two_lines()["Setups"], ["Chest", "Bed", 150, 1, "North"]]
    read = problem(two_lines(Setups=own, Settings_B2=None))
    assert (read, read.warnings) == (problem(two_lines(Setups=own)), ())
    (error,) = errors(two_lines(Setups=own, Settings_B2=None, Lines_B2=-1))
    assert error.cell == "Lines!B2"


def test_a_setting_for_one_run_or_one_scenario_is_never_the_workbooks_own():
    what_if = [["Scenario", "Sheet", "Row", "Set"], ["Tight", "Settings", "Storage limit", 7]]
    sheets = plant(Settings=settings(("Format version", 1), STORAGE), Scenarios=what_if)
    assert problem(sheets, ["Storage limit=9"]).settings.storage_limit == 9
    assert problem(sheets).scenarios[0].changed.settings.storage_limit == 7


def test_the_size_of_an_unrelated_sheet_called_lines_stops_nothing(monkeypatch):
    monkeypatch.setattr(xlsx_read, "MOST_ROWS", 150)
    save(plant(Lines=[["Order", "Text"], *([n, "Oak"] for n in range(200))]), "long.xlsx")
    assert run("check", "long.xlsx").exit_code == 0


def test_new_adds_no_sheet_that_the_version_would_not_read():
    shutil.copyfile(RELEASED / "thesis.xlsx", "old.xlsx")
    newer = "Forecast, Setup Rules, Setup Log, Lines, Line Products"
    assert f"To get {newer} and 4 more, enter Format version 2" in run("new", "old.xlsx").stdout
    book = openpyxl.load_workbook("old.xlsx")
    assert "Lines" not in book
    next(row for row in book["Settings"] if row[0].value == "Format version")[1].value = 2
    book.save("old.xlsx")
    assert f"Added {newer}" in run("new", "old.xlsx").stdout
