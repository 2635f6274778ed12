"""Materials, Receipts, bills with bought parts, Safety stock and Forecast, from their cells."""

from datetime import date, datetime

import pytest

from furnxl.model.records import Material, Part, Receipt
from furnxl.workbook.grid import Percent
from tests import books
from tests.workbook.plant import errors

_ = None
JAN, FEB, MAR = (date(2027, month, 1) for month in (1, 2, 3))
W2, W3 = date(2027, 1, 13), date(2027, 1, 20)
BILL = ["Product", "Part", "Quantity"]
DUE = ["Material", "Due date", "Quantity"]


def plant(*settings, version=2, **sheets):
    given = [["Format version", version], ["Start date", date(2027, 1, 4)], *settings]
    usual = {
        "Settings": [["Setting", "Value"], *given],
        "Products": [["Product", "Holding cost"], ["Chest", 1], ["Mirror", 1]],
        "Demand": [["Product", "Period", "Quantity"], ["Chest", 9, 10]],
        "Setups": [["From", "Chest", "Mirror"], ["Chest", _, 100], ["Mirror", 100]],
        "Materials": [["Material", "On hand", "Unit"], ["Hinge", 50, "pcs"], ["Oak", 9, "kg"]],
        "Parts": [BILL, ["Chest", "Hinge", 2]],
    }
    return {name: rows for name, rows in (usual | sheets).items() if rows}


def read(*settings, **sheets):
    return books.problem(plant(*settings, **sheets))


def warned(problem):
    return [warning.cell for warning in problem.warnings]


def test_a_list_of_materials_in_an_erps_words():
    header = ["Item no", "Item name", "Qty on hand", "Lead time (days)", "Unit cost", "MOQ"]
    header += ["Order multiple", "UoM", "Vendor", "Bin"]
    row = ["Hinge", "Brass hinge", 30, "14 days", 0.4, 500, 0, "pcs", "Acme", "A1"]
    found = read(Materials=[header, row, ["hinge", _, 20, *[_] * 6, "B2"]])
    figures = {"on_hand": 50, "lead_time": 14, "price": 0.4, "min_order": 500}
    assert found.materials == [Material("Hinge", **figures, unit="pcs", supplier="Acme")]
    assert found.warnings == ()


@pytest.mark.parametrize(("unit", "days"), [("weeks", 21), ("periods", 42)])
def test_lead_time_is_converted_to_days(unit, days):
    materials = [["Material", f"Lead time ({unit})"], ["Hinge", 3]]
    found = read(["Period length", "2 weeks"], Materials=materials)
    assert (found.materials[0].lead_time, warned(found)) == (days, ["Materials!B1"])


def test_what_bears_on_materials_and_is_not_read_gets_a_warning():
    materials = [["Material", "Lead days", "On order", "Safety stock"], ["Hinge", 7, 100, 5]]
    stock = [["Item", "On hand"], ["Hinge", 5]]
    found = read(Materials=materials, Stock=stock, **{"Purchase orders": [DUE]})
    assert warned(found) == [None, None, "Materials!B1", "Materials!C1", "Materials!D1"]


def test_names_match_across_the_sheets_at_every_level():
    found = read(
        Materials=[["Material"], ["Brass Hinge"], [1001], ["Glass (CH-1)"]],
        Products=[["Product"], ["Chest"], ["Mirror"], ["CH-1"]],
        Receipts=[DUE, [" brass  hinge", W2, 5], ["[1001] Screw", W2, 6]],
        Parts=[
            ["Product", "Material", "Qty"],
            ["chest", "DOOR", 2],
            ["Door", "BRASS HINGE", 3],
            ["door", "1001", 4],
            ["door", "Glue", 1],
            ["Mirror", "glue", 1],
            ["Mirror", "Glass (CH-1)", 1],
        ],
    )
    assert [receipt.material for receipt in found.receipts] == ["Brass Hinge", "1001"]
    assert [(row.product, row.part) for row in found.parts] == [
        *[("Chest", "Door"), ("Door", "Brass Hinge"), ("Door", "1001"), ("Door", "Glue")],
        *[("Mirror", "Glue"), ("Mirror", "Glass (CH-1)")],
    ]


@pytest.mark.parametrize(
    ("title", "one", "other", "gross"),
    [("Scrap %", 20, _, 7), ("Scrap %", 20, 50, 9), ("Waste", Percent(0.2), 0.2, 7.5)],
)
def test_rows_of_a_bill_that_are_added_up_keep_their_own_scrap(title, one, other, gross):
    rows = [["Chest", "Hinge", 4, one], ["Chest", "Hinge", 2, other]]
    (part,) = read(Parts=[[*BILL, title], *rows]).parts
    assert (part.quantity, part.gross) == (6, pytest.approx(gross))


@pytest.mark.parametrize(
    ("sheets", "cell", "words"),
    [
        ({"Receipts": [DUE, ["Hinge", W2, 5], ["Oak", _, 5]]}, "Receipts!B3", "no Due date"),
        ({"Receipts": [DUE, ["Hnge", W2, 5]]}, "Receipts!A2", 'Did you mean "Hinge"'),
        ({"Materials": [["Material"], ["Hinge"], ["MIRROR"]]}, "Materials!A3", "both"),
        ({"Materials": [["Material", "LT (months)"], ["Hinge", 1]]}, "Materials!B1", "Convert"),
        ({"Products": [["Product", "Holding cost", "Safety stock (weeks)"], ["Chest", 1, 2],
                       ["Mirror"]]}, "Products!C1", "number of units"),
        ({"Settings": [["Setting", "Value"], ["Start date", "soon"]],
          "Forecast": [["Product", "Month", "Qty"], ["Chest", FEB, 5]]}, "Settings!B2", "a date"),
        ({"Forecast": [["Product", "Month", "Qty"], ["Chest", "May", 5]]}, "Forecast!B2", "year"),
        ({"Forecast": [["Product", "Month", "Period", "Qty"], ["Chest", FEB, 2, 5]]},
         "Forecast!B2", "period 2 is not in it"),
    ],
)  # fmt: skip
def test_bad_input_names_its_cell(sheets, cell, words):
    (error,) = errors(plant(**sheets))
    assert (error.cell, words in error.text) == (cell, True), error


def test_an_overdue_receipt_counts_from_period_1():
    found = read(Receipts=[DUE, ["Hinge", W3, 5], ["Oak", JAN, 6]])
    assert found.receipts == [
        Receipt("Hinge", 3, 5, due_date=datetime(2027, 1, 20)),
        Receipt("Oak", 1, 6, due_date=datetime(2027, 1, 1)),
    ]
    assert warned(found) == ["Receipts!B3"]


@pytest.mark.parametrize("setting", [["Not made", "Hinge"], ["Closed statuses", "Shipped, X"]])
def test_an_export_of_purchase_orders_gives_what_is_still_to_come(setting):
    header = ["PO number", "Item", "Order date", "Promised date", "Qty ordered", "Qty received"]
    rows = [
        [*header, "PO status", "UoM"],
        ["P1", "Hinge", JAN, W2, 100, 40, "Partially received", "EA"],
        ["P2", "Hinge", JAN, W2, 100, 100, "Open", "EA"],
        ["P3", "Hinge", JAN, W2, 100, _, "Received", "EA"],
        ["P4", "Hinge", JAN, W2, 100, _, "Cancelled", "EA"],
        ["P5", "Hinge", JAN, W3, 70, _, "Shipped", "EA"],
        ["P6", "Oak", JAN, W3, 2, _, "To Receive and Bill", "tonne"],
    ]
    found = read(setting, Receipts=rows)
    still = [(row.reference, row.period, row.quantity) for row in found.receipts]
    assert still == [("P1", 2, 60), ("P5", 3, 70), ("P6", 3, 2)]
    assert warned(found) == ["Receipts!H7"]


def long(title, first, second):
    return [["Product", title, "Forecast"], ["Chest", first, 31], ["Chest", second, 56]]


def wide(*titles):
    return [["Product", *titles], ["Chest", *[9] * (len(titles) - 2), 31, 56]]


@pytest.mark.parametrize(
    ("rows", "is_guess"),
    [
        (long("Month", date(2027, 1, 31), "Feb-27"), False),
        (long("Month", 202701, "2027-02"), False),
        (long("Period", "Jan 2027", "Feb 2027"), False),
        (long("Date", "2027-01", "2027-02"), False),
        (long("Date", JAN, FEB), True),
        ([["Item", "Year", "Month", "Qty"], ["Chest", 2027, 1, 31], [_, 2027, "Feb", 56]], True),
        (wide("Dec 2026", "Jan 2027", "Feb 2027"), False),
        (wide("Overdue", "2027-01", "2027-02"), False),
        (wide(JAN, FEB), True),
        (wide("Jan", "Feb"), True),
        (wide("Month 1", "Month 2"), True),
    ],
)
def test_a_forecast_by_month_is_spread(rows, is_guess):
    """28 of January's 31 days are left, and they are four weeks, as February is."""
    found = read(Forecast=rows)
    assert [(row.period, row.quantity) for row in found.expected] == [
        *((week, 7) for week in (1, 2, 3, 4)),
        *((week, 14) for week in (5, 6, 7, 8)),
    ]
    assert bool(found.warnings) == is_guess, found.warnings


@pytest.mark.parametrize(
    "rows",
    [
        long("Period", 2, 5),
        [*long("Week starting", W2, FEB), ["Chest", date(2026, 12, 28), 9]],
        long("Week", "2027-W02", "2027-W05"),
        wide("P2", "P5"),
        wide("2026-W53", "2027-W02", "2027-W05"),
        wide(JAN, W2, FEB),
    ],
)
def test_a_forecast_by_period_or_date_leaves_out_what_is_over(rows):
    found = read(["Week numbers", "ISO"], Forecast=rows)
    assert [(row.period, row.quantity) for row in found.expected] == [(2, 31), (5, 56)]
    assert found.warnings == ()


@pytest.mark.parametrize(("day", "periods"), [(MAR, [9]), (date(2026, 1, 27), [])])
def test_a_lone_first_of_a_month_or_a_forecast_that_is_all_over_gets_a_warning(day, periods):
    found = read(Forecast=[["Product", "Date", "Quantity"], ["Mirror", day, 5]])
    assert ([row.period for row in found.expected], warned(found)) == (periods, ["Forecast!B2"])


@pytest.mark.parametrize("demand", [_, [["Product", "Period", "Quantity"]]])
@pytest.mark.parametrize("version", [2, _])
def test_a_forecast_needs_no_orders(demand, version):
    found = read(version=version, Demand=demand, Forecast=wide(1, 2))
    assert (found.orders, found.demand.due) == ([], {"Chest": {1: 31, 2: 56}})


NEWER = {
    "Products": [["Product", "Safety stock"], ["Chest", 5], ["Mirror"]],
    "Sales forecast": wide(1, 2),
    "Parts": [[*BILL, "Scrap %"], ["Chest", "Hinge", 2, 20]],
    "Receipts": [DUE, ["Cheque", W2, 5]],
}


def test_version_1_leaves_all_of_it_alone_with_one_warning():
    found = read(version=1, **NEWER)
    assert found == read(Materials=_, Parts=_, Products=[["Product"], ["Chest"], ["Mirror"]])
    named, unused = found.warnings
    assert ("Format version is 1" in named.text, "Parts is not used" in unused.text) == (True, True)


def test_with_no_version_only_what_cannot_be_used_is_set_aside():
    found = read(version=_, **NEWER)
    assert (len(found.forecast), found.parts) == (2, [Part("Chest", "", "Hinge", 2, scrap=0.2)])
    aside = [warning.cell for warning in found.warnings if "set aside" in warning.text]
    assert aside == ["Receipts!A1", "Products!B1"]


@pytest.mark.parametrize(("product", "rows"), [("Chest", 1), ("Gone", 0)])
def test_with_no_version_and_no_shop_a_bill_is_read_unless_it_is_faulty(product, rows):
    found = read(version=_, Materials=_, Parts=[BILL, [product, "Glue", 1]])
    assert (len(found.parts), warned(found)[0]) == (rows, "Parts!B2")


def test_scenarios_change_all_of_it():
    changes = [
        ["Materials", "hinge", "Lead time", _, 7],
        ["Materials", "Acme", "Lead time", _, _, 2],
        ["Receipts", "P1", "Due date", _, 7],
        ["Receipts", "Oak", _, 30, _, _, 4],
        ["Parts", "Hinge", "Scrap", "50%"],
        ["Parts", "door", _, _, 1],
        ["Products", "Mirror", "Safety stock", 4],
        ["Forecast", _, _, _, _, 2],
        ["Forecast", "Chest", _, _, 8, _, 6],
        ["Settings", "Forecast from", _, _, 1],
    ]
    header = ["Scenario", "Sheet", "Row", "Column", "Set", "Add", "Multiply", "Period"]
    sheets = plant(
        Materials=[["Material", "Lead time", "Supplier"], ["Hinge", 3, "Acme"], ["Oak", 5]],
        Receipts=[[*DUE, "PO"], ["Hinge", W2, 5, "P1"], ["Hinge", W2, 6, "P2"]],
        Parts=[BILL, ["Chest", "Door", 2], ["Door", "Hinge", 2], ["Chest", "Oak", 1]],
        Forecast=wide("Jan 2027", "Feb 2027"),
        Scenarios=[header, *(["All", *change] for change in changes)],
    )
    (scenario,) = books.problem(sheets, ["Forecast from=3"]).scenarios
    found = scenario.changed
    assert [material.lead_time for material in found.materials] == [20, 5]
    assert [(row.period, row.quantity) for row in found.receipts] == [(3, 5), (2, 6), (4, 30)]
    assert [row.gross for row in found.parts] == [2, 6, 1]
    assert [row.quantity for row in found.forecast] == [62, 120]
    assert (found.product["Mirror"].safety_stock, found.settings.forecast_from) == (4, 4)
