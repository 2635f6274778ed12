"""Each button, pressed through the real `Book.caller()`, on Windows and on a Mac."""

import shutil
import webbrowser
from pathlib import Path

import openpyxl
import pytest

import furnxl
from furnxl import templates
from furnxl.excel import buttons
from furnxl.excel.sheets.read import Reader
from furnxl.excel.sheets.tabs import Tabs
from furnxl.model.errors import Message
from furnxl.solvers import planner
from furnxl.xlsx.reading.read import read_book as read_file
from tests import books
from tests.books import QUICK_TEMPLATES, solve_once
from tests.excel.model.application import MANUAL
from tests.excel.model.parts import Error
from tests.excel.model.sheets import Table
from tests.excel.model.systems import open_book
from tests.excel.pressing import SMALL, assert_left_tidy, values


@pytest.mark.parametrize("name", QUICK_TEMPLATES)
def test_plan_writes_what_the_command_line_does(name, excel, tmp_path, monkeypatch):
    """One search serves both, once the button is seen to ask the same question."""
    path = Path(shutil.copy(templates.template_path(name), tmp_path))
    plan = solve_once(name)
    if name == "formulas":  # The model of Excel calculates nothing, so store this plan's values.
        furnxl.write(plan, path)
    unplanned = shutil.copy(path, tmp_path / "unplanned.xlsx")

    def study(problem, progress, stopped):
        assert problem == plan.problem
        return plan

    monkeypatch.setattr("furnxl.actions.request.study", study)
    furnxl.write(plan, path)
    expected = open_book(path)
    book = excel(unplanned)
    for _ in ("new sheets", "refilled sheets"):
        buttons.plan()
        assert book.app.alerts == []
        assert values(book) == values(expected)
        for ours, theirs in zip(book.sheets, expected.sheets, strict=True):
            assert (ours.name, ours.widths, ours.filter) == (
                theirs.name,
                theirs.widths,
                theirs.filter,
            )
            assert len(ours.charts) == len(theirs.charts)
        assert book.active.name == "Summary"
        assert_left_tidy(book)


def test_a_second_plan_has_unsaved_edits_and_the_same_sheets(excel):
    """Chest, then Mirror: the only cost is that one changeover."""
    book = excel(SMALL)
    buttons.plan()
    sheets, sequence = list(book.sheets), book.sheets("Sequence")
    assert 70 in sequence.values().values()
    sequence.put("Z99", "a stray note")
    sequence.filter, sequence.hidden_rows = "A4:C6", {5}
    book.sheets("Setups").put("C2", 81)
    buttons.plan()
    assert list(book.sheets) == sheets
    found = set(sequence.values().values())
    assert 81 in found
    assert found.isdisjoint({70, "a stray note"})
    assert "furnxl: Writing the results" in book.app.statuses


def test_a_workbook_goes_back_and_forth_between_the_doors(excel, tmp_path):
    path = tmp_path / "plan.xlsx"
    book = excel(SMALL | {"Summary": [["mine"]]})
    buttons.plan()
    names = [sheet.name for sheet in book.sheets]
    assert book.active.name == "Summary (furnxl)"
    assert not any(n.Visible for n in book.active.defined if "furnxl" in n.label)
    book.SaveCopyAs(path)
    furnxl.write(furnxl.solve(furnxl.read(path)), path)
    book = excel(path)
    buttons.plan()
    assert [sheet.name for sheet in book.sheets] == names
    assert book.sheets("Summary").values() == {(1, 1): "mine"}


@pytest.mark.parametrize("change", [{"name": "Last week"}, {"tables": [Table(None)]}])
def test_a_result_sheet_that_the_user_took_over_is_kept(change, excel):
    book = excel(SMALL)
    buttons.plan()
    kept, count = book.sheets("Sequence"), len(book.sheets)
    vars(kept).update(change)
    kept.put("A1", "mine")
    buttons.plan()
    assert (kept.values()[1, 1], len(book.sheets)) == ("mine", count + 1)


def test_a_chart_sheet_keeps_its_name(excel):
    book = excel(SMALL)
    book.chart_sheets = ["Summary"]
    buttons.plan()
    assert book.active.name == "Summary (furnxl)"


def test_manual_calculation_is_caught_up_and_kept(excel):
    book = excel(SMALL)
    book.app.Calculation = MANUAL
    book.app.on_calculate = lambda: book.sheets("Setups").put("C2", 81)
    buttons.plan()
    assert 81 in book.sheets("Sequence").values().values()
    assert (book.app.Calculation, book.app.calls["Calculate"]) == (MANUAL, 2)


@pytest.mark.parametrize("broken", ["Value", "Clear", "Range.Copy Value=", "UsedRange"])
def test_a_failure_is_a_sentence_and_leaves_excel_as_it_was(broken, excel):
    book = excel(SMALL)
    buttons.plan()
    book.app.broken = set(broken.split())
    buttons.plan()
    [alert] = book.app.alerts
    assert "again." in alert
    assert "Traceback" not in alert
    assert_left_tidy(book)


def test_without_a_message_box_the_message_goes_to_standard_error(excel):
    excel({"Sheet1": []}).app.broken = {"alert"}
    with pytest.raises(SystemExit, match="Press Add planning sheets"):
        buttons.plan()


def test_protection_is_named_and_nothing_changes(excel):
    book = excel(SMALL)
    book.protected = book.sheets("Demand").protected = True
    buttons.plan()
    assert "Protect Workbook" in book.app.alerts.pop()
    assert len(book.sheets) == 3
    book.protected = False
    buttons.plan()
    book.protected = True
    buttons.plan()
    assert book.app.alerts == []
    before = values(book)
    book.sheets("Sequence").protected = True
    buttons.plan()
    assert "cannot refill Sequence" in book.app.alerts.pop()
    assert values(book) == before


@pytest.mark.parametrize("press", [buttons.check, buttons.plan])
def test_problems_are_listed_and_the_first_is_selected(press, excel):
    book = excel(SMALL)
    book.sheets("Demand").put("C2", Error("#N/A"))
    book.sheets("Demand").put("A3", "Miror")
    press()
    [alert] = book.app.alerts
    assert all(part in alert for part in ("2 problems", "Demand!C2", "#N/A", "Demand!A3"))
    assert (book.active.name, book.app.Selection.Address) == ("Demand", "$C$2")
    assert len(book.sheets) == 3


def test_a_long_list_is_cut_to_fit_the_screen(excel, monkeypatch):
    book = excel(SMALL | {"Bob's list": []})
    warnings = [Message("Look here.", f"'Bob''s list'!B{row}") for row in range(1, 31)]
    monkeypatch.setattr(planner, "check", lambda problem: warnings)
    buttons.check()
    assert "30 warnings" in book.app.alerts[0]
    assert "And 18 more" in book.app.alerts[0]
    assert (book.active.name, book.app.Selection.Address) == ("Bob's list", "$B$1")


def test_check_warns_of_a_scenario_that_is_not_sound(excel):
    header = ["Scenario", "Sheet", "Row", "Column", "Set"]
    book = excel(SMALL | {"Scenarios": [header, ["Odd", "Products", "Chest", "Holding cost", -1]]})
    buttons.check()
    assert 'the scenario "Odd" has no plan' in book.app.alerts[0]


def test_check_tells_what_it_read_though_no_plan_fits(excel):
    demand = [SMALL["Demand"][0], *([row[0], 1, 5] for row in SMALL["Products"][1:])]
    book = excel(SMALL | {"Demand": demand, "Settings": [["Setting", "Value"], ["Time limt", 5]]})
    buttons.check()
    [alert] = book.app.alerts
    assert all(part in alert for part in ("No plan fits", "Warning: Settings!A2", "What was read"))


def test_check_says_so_when_all_is_well(excel):
    book = excel(SMALL)
    buttons.check()
    assert book.app.alerts[0].splitlines() == [
        "No problems found. The workbook has 2 products, 2 orders and 2 periods.",
        "",
        "What was read:",
        "Products: 2 rows used. Columns: Product A and Holding cost B.",
        "Demand: 2 rows used. Columns: Product A, Period B and Quantity C.",
        "Setups: 2 rows used.",
    ]


@pytest.mark.parametrize(
    "sheets",
    [{"Orders": [["mine"]]}, {"products": SMALL["Products"]}, {"Orders": SMALL["Demand"]}],
)
def test_add_sheets_does_what_furnxl_new_does(sheets, excel, tmp_path):
    path = books.save(sheets, tmp_path / "mine.xlsx")
    before = shutil.copy(path, tmp_path / "before.xlsx")
    templates.add_to(path)
    expected = open_book(path)
    book = excel(before)
    buttons.add_sheets()
    assert values(book) == values(expected)
    for sheet in expected.sheets:  # Put back by xlwings, these lists would refuse other names.
        if sheet.name in ("Setups", "Setup Hours", "Line Products", "Parts"):
            sheet.lists = {at: rule for at, rule in sheet.lists.items() if "Products" not in rule}
    assert [sheet.lists for sheet in book.sheets] == [sheet.lists for sheet in expected.sheets]
    assert_left_tidy(book)
    for _ in "those that the example leaves out", "none":
        buttons.add_sheets()
    assert "already has every" in book.app.alerts[2]


def test_added_dates_are_right_in_a_1904_workbook(excel):
    book = excel({"Notes": []}, date1904=True)
    buttons.add_sheets()
    assert (
        Reader(Tabs(book.xw)).book().grids == read_file(templates.template_path("casegoods")).grids
    )


def test_open_example_never_takes_an_earlier_ones_place(excel, tmp_path):
    (tmp_path / "Documents").mkdir()
    earlier = tmp_path / "Documents" / "furnxl example.xlsx"
    earlier.write_text("mine")
    book = excel({"Sheet1": []})
    buttons.open_example()
    assert book.app.active.FullName == str(earlier.with_stem("furnxl example 2"))
    assert book.app.active.sheets("Demand").values()
    assert earlier.read_text() == "mine"


def numbers_on_sequence(path):
    return {cell for row in openpyxl.load_workbook(path)["Sequence"].values for cell in row}


def test_save_values_has_unsaved_edits_and_changes_nothing_else(excel, tmp_path):
    path = books.save(SMALL, tmp_path / "week 9.xlsx")
    earlier = tmp_path / "week 9 (values).xlsx"
    earlier.write_text("mine")
    book = excel(path)
    book.sheets("Setups").put("C2", 81)
    before = values(book), path.read_bytes()
    buttons.save_values()
    copy = tmp_path / "week 9 (values) 2.xlsx"
    assert str(copy) in book.app.alerts[0]
    assert 81 in numbers_on_sequence(copy)
    assert (values(book), path.read_bytes()) == before
    assert (book.name, earlier.read_text()) == ("week 9.xlsx", "mine")


def test_save_values_of_a_workbook_that_has_no_file(excel, tmp_path):
    excel(SMALL)
    buttons.save_values()
    assert 70 in numbers_on_sequence(tmp_path / "Book1 (values).xlsx")


def test_save_values_falls_back_on_the_file_only_if_it_is_up_to_date(excel, tmp_path):
    book = excel(books.save(SMALL, tmp_path / "plan.xlsx"))
    book.app.broken, book.Saved = {"SaveCopyAs"}, False
    buttons.save_values()
    assert "Save it" in book.app.alerts[0]
    book.Saved = True
    buttons.save_values()
    assert [path.name for path in tmp_path.glob("*values*")] == ["plan (values).xlsx"]


def test_help_is_a_local_page_or_else_a_message(excel, monkeypatch, tmp_path):
    book, opened = excel({"Sheet1": []}), []
    monkeypatch.setattr(
        webbrowser, "open", lambda address: opened.append(address) or len(opened) < 2
    )
    buttons.show_help()
    page = tmp_path / ".furnxl" / "help.html"
    assert (opened, book.app.alerts) == ([page.as_uri()], [])
    text = page.read_text("utf-8")
    assert all(word in text for word in ("Check", "FURN_COST", "Holding cost", "Time limit"))
    assert "http" not in text
    buttons.show_help()
    assert "Add planning sheets" in book.app.alerts[0]


def test_save_values_passes_on_the_warnings(excel):
    book = excel(SMALL | {"Settings": [["Setting", "Value"], ["Periods", 1]]})
    buttons.save_values()
    assert "Demand!" in book.app.alerts[0]
