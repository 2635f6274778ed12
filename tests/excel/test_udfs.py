"""The formulas through xlwings' own CallUDF, on Windows."""

import datetime as dt
import io
from types import SimpleNamespace

import openpyxl
import pytest
import xlwings as xw

import furnxl
from furnxl import templates
from furnxl.actions.formulas import FORMULAS, SECONDS, Plans, Workbook, evaluate
from furnxl.excel import udfs as module
from furnxl.excel.recalculation import Recalculations
from furnxl.solvers import planner
from tests.actions.test_formulas import RUNS, small
from tests.books import QUICK_TEMPLATES, solve_once, thesis
from tests.excel.model.parts import LAST_ROW, Error
from tests.excel.model.systems import call_formula, open_book

NAME_ERROR = -2146826259
pytestmark = pytest.mark.usefixtures("one_recalculation")


@pytest.fixture
def one_search(monkeypatch, template):
    """It serves both doors, once they are seen to ask the same question."""
    known = [solve_once(template)] if template in ("casegoods", "formulas") else []
    plans, solve = [(plan.problem, plan) for plan in known], planner.solve

    def once(problem, **options):
        for asked, plan in plans:
            if asked == problem:
                return plan
        plans.append((problem, solve(problem, **options)))
        return plans[-1][1]

    monkeypatch.setattr(planner, "solve", once)


def opened(source, **options):
    book = open_book(source, **options)
    book.append("Mine")
    return book


def cells(book, sheet, address):
    return book.sheets(sheet).Range(address)


def call(book, name, *arguments, on="Mine"):
    """One cell comes back bare."""
    return call_formula(cells(book, on, "Z1"), name, *arguments)


def as_com(rows):
    return tuple(tuple(float(c) if type(c) is int else c for c in row) for row in rows)


def one_sheet(sheets, **options):
    """Products at A1, Demand at F3 and Setups at K1 of the sheet Data."""
    book = opened({"Data": sheets["Products"]}, **options)
    for name, top, left in ("Demand", 3, 6), ("Setups", 1, 11):
        for row, values in enumerate(sheets[name], top):
            for column, value in enumerate(values, left):
                book.sheets("Data").put((row, column), value)
    return book, [cells(book, "Data", address) for address in ("F:H", "K1:N5", "A:B")]


def test_each_formula_is_volatile_and_has_its_arguments_and_help():
    vba = io.StringIO()
    xw.udfs.generate_vba_wrapper(module.__name__, module, vba, SimpleNamespace(Name="furnxl"))
    assert vba.getvalue().count("Application.Volatile") == len(FORMULAS)
    for name, formula in FORMULAS.items():
        names = ", ".join(f"Optional {argument.name}" for argument in formula.arguments)
        assert f"Function {name}({names})" in vba.getvalue()
        assert getattr(module, name).__xlfunc__["ret"]["doc"] == formula.help


def test_the_example():
    book = opened(thesis("example"))
    assert call(book, "FURN_SEQUENCE") == RUNS
    assert call(book, "FURN_COST") == 5285
    assert call(book, "FURN_STATUS") == "Proved cheapest"


@pytest.mark.parametrize("template", [*QUICK_TEMPLATES, "blank"])
@pytest.mark.usefixtures("one_search")
def test_excel_and_the_file_agree(template):
    path, plans = templates.template_path(template), []

    def plan():
        plans[:] = plans or [furnxl.solve(furnxl.read(path))]
        return plans[0]

    book = opened(path)
    for name in FORMULAS:
        rows = evaluate(name, [], Workbook(plan))
        assert call(book, name) == (rows if len(rows) > 1 else rows[0][0])


@pytest.mark.parametrize("template", QUICK_TEMPLATES)
@pytest.mark.usefixtures("one_search")
def test_formulas_show_what_the_command_line_writes(template, tmp_path):
    """Each row of a formula is a row of its sheet, in order, with some columns left out."""
    from click.testing import CliRunner

    from furnxl.cli.commands import plan

    path, out = templates.template_path(template), tmp_path / "out.xlsx"
    assert CliRunner().invoke(plan, [str(path), "-o", str(out)]).exit_code == 0
    book, written, compared = opened(path), openpyxl.load_workbook(out, data_only=True), 0
    for sheet in ("Sequence", "Lot Sizes", "Shortages", "Workforce", "Production"):
        rows = call(book, f"FURN_{sheet.replace(' ', '').upper()}")
        if not isinstance(rows, str):
            lines = written[sheet].iter_rows(values_only=True)
            for row in rows[1:]:
                assert any(_within(row, line) for line in lines), (sheet, row)
            compared += len(rows) > 1
    assert compared >= 2


def _within(row, line):
    rest = iter(line)
    return all(value in rest for value in row if value)


def test_one_solve_serves_all_and_two_workbooks_stay_apart(monkeypatch):
    monkeypatch.setattr(module, "_RECALCULATIONS", Recalculations(Plans(SECONDS)))
    limits, solve = [], planner.solve
    monkeypatch.setattr(
        planner, "solve", lambda p: limits.append(p.settings.time_limit) or solve(p)
    )
    first, second = opened(small()), opened(thesis("example"))
    second.name = "Book2"
    for name in FORMULAS:
        call(first, name)
        call(second, name)
    assert (call(first, "FURN_COST"), call(second, "FURN_COST")) == (100, 5285)
    assert limits == [5, 5]


def test_formulas_follow_edits():
    book = opened(small())
    assert call(book, "FURN_COST", "Setup") == 50
    book.sheets("Setups").put("B2", 55)
    assert call(book, "FURN_COST", "Setup") == 55
    book.sheets("Demand").put("C2", Error("#SPILL!"))
    assert call(book, "FURN_COST").startswith("Demand!C2: Quantity shows the error #SPILL!")


def test_an_argument_may_be_a_cell_a_blank_or_an_error():
    book = opened(small())
    book.sheets("Mine").put("B2", "rough mill")
    assert call(book, "FURN_PRODUCTION", cells(book, "Mine", "B2"))[1][:3] == [
        "Rough mill",
        1,
        "Bed",
    ]
    assert call(book, "FURN_COST", cells(book, "Mine", "D9")) == 100
    assert call(book, "FURN_COST", cells(book, "Mine", "B2")).startswith("Mine!B2: there is no")
    assert call(book, "FURN_COST", NAME_ERROR).startswith("The figure is the error #NAME?")


@pytest.mark.parametrize("product", ["007", "=1+1", "#N/A"])
def test_a_name_stays_text(product):
    assert call(opened(small(product)), "FURN_SEQUENCE")[1] == [1, product, 20]
    book, ranges = one_sheet(small(product))
    assert call(book, "FURN_SEQUENCE", *ranges)[1] == [1, product, 20]


def test_ranges_may_be_whole_columns_and_name_their_own_cells():
    book, ranges = one_sheet(thesis("example"))
    assert call(book, "FURN_SEQUENCE", *ranges, on="Data") == RUNS
    book.sheets("Data").put("H5", Error("#N/A"))
    assert call(book, "FURN_LOTSIZES", *ranges).startswith("Data!H5: Quantity shows the error #N/A")


def test_whole_columns_of_a_sheet_formatted_to_its_last_row():
    book, ranges = one_sheet(thesis("example"))
    book.sheets("Data").formatted_to = (LAST_ROW, 20)
    assert call(book, "FURN_SEQUENCE", *ranges) == RUNS


def test_ranges_may_be_arrays():
    sheets = thesis("example")
    arrays = [as_com(sheets[name]) for name in ("Demand", "Setups", "Products")]
    assert call(opened({}), "FURN_SEQUENCE", *arrays) == RUNS
    assert call(opened({}), "FURN_SEQUENCE", *arrays, ("Periods", 3.0)) == RUNS[:4]


def test_a_range_has_its_dates_and_leading_zeros():
    sheets = small("0042")
    sheets["Demand"] = [["Product", "Due date", "Quantity"], ["0042", dt.date(2027, 1, 12), 10]]
    book, ranges = one_sheet(sheets, date1904=True)
    book.sheets("Data").put("F4", 42, "0000")
    start = ("Start date", float((dt.date(2027, 1, 4) - dt.date(1904, 1, 1)).days))
    assert call(book, "FURN_SEQUENCE", *ranges, start)[1] == [2, "0042", 10]


@pytest.mark.parametrize("sheet", ["Demand", "Orders"])
def test_a_formula_may_stand_beside_input(sheet):
    book = opened(small() | {"Orders": [["Supplier"], ["Acme"]]})
    book.sheets(sheet).put("Z1", 0, formula="=FURN_COST()")
    assert call(book, "FURN_COST", on=sheet) == 100


def test_a_formula_in_a_cell_that_it_reads_is_refused():
    book = opened(small())
    book.sheets("Demand").put("C2", 0, formula="=FURN_COST()")
    assert "Demand!C2: this cell is input" in call(book, "FURN_COST", on="Demand")


def test_a_busy_excel_gives_one_line_and_is_asked_again():
    book = opened(small())
    book.app.broken.add("Value")
    assert call(book, "FURN_COST").startswith("furnxl could not work this out. Press F9")
    book.app.broken.clear()
    assert call(book, "FURN_COST") == 100
