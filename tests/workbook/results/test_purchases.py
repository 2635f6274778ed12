"""Purchases, on its sheet, in its formula and in the JSON."""

import datetime as dt
import json
from dataclasses import replace

import openpyxl
import pytest
from click.testing import CliRunner

import furnxl
from furnxl.actions.formulas import Workbook, calculate
from furnxl.cli.commands import cli
from furnxl.model.plan import Outcome
from furnxl.workbook.kept import HEAD, kept_plan, names_for
from furnxl.workbook.printing import page_setup
from tests.books import problem, save
from tests.workbook.results.plans import beside, sheets, texts, values


def beds():
    """Runs of 10 in week 1 and 20 in week 3 use 40 and 80 bolts, 20 and 40 m of oak, and glue.

    50 bolts and a receipt of 20 leave 50 to buy, which Min order makes 100, two weeks ahead.
    """
    return {
        "Settings": [["Setting", "Value"], ["Start date", dt.datetime(2027, 1, 4)]],
        "Products": [["Product", "Holding cost", "Setup cost"], ["Bed", 1, 5]],
        "Demand": [["Product", "Period", "Quantity"], ["Bed", 1, 10], ["Bed", 3, 20]],
        "Parts": [
            ["Product", "Part", "Quantity"],
            *(["Bed", "Oak", 2], ["Bed", "Bolt", 4], ["Bed", "Glue", 0.5]),
        ],
        "Materials": [
            ["Material", "On hand", "Lead time", "Price", "Min order", "Unit", "Supplier"],
            ["Oak", 0, 0, 3, None, "m", "Wood & Co"],
            ["Bolt", 50, 10, 0.25, 100, "each", "+Fix"],
        ],
        "Receipts": [["Material", "Period", "Quantity"], ["Bolt", 2, 20]],
    }


@pytest.fixture(scope="module")
def plan():
    return furnxl.solve(problem(beds()))


def test_this_periods_orders_come_first_and_each_suppliers_together(plan):
    sheet, first, third = sheets(plan)["Purchases"], *(dt.datetime(2027, 1, n) for n in (4, 18))
    assert values(sheet)[4:9] == [
        ["Glue", None, 5, None, 0, 1, 1, first, first, "Order now"],
        ["Bolt", "+Fix", 100, "each", 25, 1, 3, first, third, "Order now"],
        ["Oak", "Wood & Co", 20, "m", 60, 1, 1, first, first, "Order now"],
        ["Glue", None, 10, None, 0, 3, 3, third, third, "Later"],
        ["Oak", "Wood & Co", 40, "m", 120, 3, 3, third, third, "Later"],
    ]
    assert [bool(row[0].style.fill) for row in sheet.rows[4:9]] == [True] * 3 + [False] * 2
    assert beside(sheet, "Wood & Co")[-1] == [60, 120, 180]
    assert beside(sheet, "Total")[-1] == [85, 120, 205]


def test_each_materials_stock_stands_over_what_changes_it(plan):
    rows = values(sheets(plan)["Material Stock"])
    at = rows.index(["Bolt", "Closing stock", 50, 10, 30, 50])
    assert [row[1:] for row in rows[at + 1 : at + 4]] == [
        ["Used", None, 40, None, 80],
        ["Receipts", None, None, 20, None],
        ["Purchases", None, None, None, 100],
    ]


def test_later_periods_get_a_table_of_their_own_so_that_the_sheet_prints_one_page_wide():
    book = beds()
    book["Demand"].append(["Bed", 26, 5])
    sheet = sheets(furnxl.solve(problem(book)))["Material Stock"]
    assert "Stock by period: periods 14 to 26 of 26" in texts(sheet)
    assert beside(sheet, "Bolt")[-1] == ["Closing stock", *[50] * 13, 30]
    assert page_setup(sheet).across == 1


def test_summary_and_comparison_give_their_value(plan):
    made = sheets(replace(plan, scenarios=(Outcome("Same", (), plan),)))
    said = "Purchases: 3 items to order now, for 85; 2 items later, for 120. See Purchases."
    assert said in texts(made["Summary"])
    header, base = values(made["Comparison"])[3:5]
    assert base[header.index("Purchases")] == 205


def test_the_formula_shows_the_same_of_a_plan_that_was_kept(plan):
    names = names_for(plan)
    kept = kept_plan(plan.problem, names[HEAD], names.get)
    header, *rows = calculate("FURN_PURCHASES", [], Workbook(lambda: kept))
    assert header == values(sheets(plan)["Purchases"])[3][:-1]
    assert len(rows) == 5
    assert rows[1] == ["Bolt", "+Fix", 100, "each", 25, 1, 3, "2027-01-04", "2027-01-18"]


def test_only_a_plan_with_materials_has_the_sheet():
    book = beds()
    del book["Parts"]
    stocked = furnxl.solve(problem(book))
    assert "Nothing needs to be ordered." in texts(sheets(stocked)["Purchases"])
    assert beside(sheets(stocked)["Material Stock"], "Bolt") == [["Closing stock", 50, 50, 70, 70]]
    del book["Materials"], book["Receipts"]
    plain = furnxl.solve(problem(book))
    assert "Purchases" not in sheets(plain)
    [[text]] = calculate("FURN_PURCHASES", [], Workbook(lambda: plain))
    assert "Fill in Materials" in text


def test_a_users_own_sheet_of_that_name_is_left_alone(tmp_path):
    path = save(beds() | {"Purchases": [["Mine", "=FURN_PURCHASES()"]]}, tmp_path / "a.xlsx")
    assert "3 items to order now" in CliRunner().invoke(cli, ["plan", str(path)]).stdout
    printed = json.loads(CliRunner().invoke(cli, ["plan", str(path), "--json"]).stdout)
    assert printed["purchases"][1] == {
        "material": "Bolt",
        "quantity": 100,
        "order_period": 1,
        "period": 3,
    }
    saved = openpyxl.load_workbook(path, data_only=True)
    assert [name for name in saved.sheetnames if "Purchases" in name] == [
        "Purchases",
        "Purchases (furnxl)",
    ]
    assert [saved["Purchases"][cell].value for cell in ("A1", "B3", "C3")] == [
        "Mine",
        "Bolt",
        "+Fix",
    ]
    assert saved["Purchases (furnxl)"]["B6"].data_type == "s"
