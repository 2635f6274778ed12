"""An ERP's export gives the orders that are really owed, and says what it made of each row."""

from dataclasses import replace
from datetime import date, datetime, time

import pytest

import furnxl
from furnxl.model.records import Order, Part
from furnxl.workbook.grid import Book, Percent
from furnxl.workbook.reading.parse import parse
from tests import books

W1, W2, W3 = date(2027, 1, 6), date(2027, 1, 13), date(2027, 1, 20)
HEAD = ["Product", "Due date", "Quantity"]
A, B, C = ["Chest", W1, 40], ["Mirror", W2, 30], ["Chest", W3, 20]
OWED = {"Chest": {1: 40, 3: 20}, "Mirror": {2: 30}}
WIDE = ["Product", "Customer", "P1", "P2", "P3"]
_ = None


def plant(demand=(HEAD, A, B, C), settings=(), start=date(2027, 1, 4), **sheets):
    given = [["Format version", 2], ["Start date", start], ["Runs per period", 2], *settings]
    return {
        "Settings": [["Setting", "Value"], *given],
        "Products": [["Product", "Holding cost"], ["Chest", 10], ["Mirror", 10]],
        "Demand": demand,
        "Setups": [["From", "Chest", "Mirror"], ["Chest", _, 100], ["Mirror", 100]],
    } | sheets


def read(*given, **more):
    return books.problem(plant(*given, **more))


def beside(titles, *rows):
    """The three orders with more columns, and then any further rows in full."""
    return [[*HEAD, *titles], *([*a, *b] for a, b in zip((A, B, C), rows, strict=False)), *rows[3:]]


def said(problem):
    return "\n".join(line for sheet in problem.read for line in sheet.in_words(99))


def errors(sheets):
    with pytest.raises(furnxl.InputError) as caught:
        books.problem(sheets)
    return str(caught.value)


# fmt: off
SURE = {
    "group headings": [["Order", *HEAD], ["Chest (2)", _, _, 60], ["S1", *A], ["S3", *C],
                       ["Mirror (1)", _, _, 30], ["S2", *B]],
    "headings by product": [HEAD, ["Chest", _, 60], A, C, ["Mirror", _, 30], B],
    "headings by date": [HEAD, [_, W1, 40], A, [_, W2, 30], B, [_, W3, 20], C, [_, _, 90]],
    "headings in two levels": [["Customer", *HEAD], ["Ash", _, _, 60], ["Ash", "Chest", _, 60],
                               ["Ash", *A], ["Ash", *C], ["Elm", _, _, 30],
                               ["Elm", "Mirror", _, 30], ["Elm", *B]],
    "sections and notes": [["Order", "Description", *HEAD], ["S1", "Bedroom", _, _, 0],
                           ["S1", "Oak", *A], ["S2", "Wall", *B], ["S2", "Ring first", _, W2],
                           ["S3", "Oak", *C]],
    "spare formulas": [HEAD, A, B, C, [0, 0, 0], [0, time(), 0], ["-", "-", "-"]],
    "spare formulas, wide": [WIDE, ["Chest", _, 40, _, 20], ["Mirror", _, _, 30], [0, 0, 0, 0, 0]],
    "number and date on the first row": [["Order", *HEAD], ["S1", "Chest", W1, 30],
                                         [_, "Chest", _, 10], ["S2", *B], ["S3", *C]],
    "an order's own row": [["Order", *HEAD], ["S1", _, W1], [_, "Chest", _, 40], ["S2", _, W2],
                           [_, "Mirror", _, 30], ["S3", _, W3], [_, "Chest", _, 20]],
    "status": beside(["Status"], ["Open"], ["Partially shipped"], ["Not shipped"],
                     [*B, "CANCELED"], [*A, "Closed"], ["Gone", _, "n/a", "Shipped"]),
    "two statuses": beside(["Order Status", "LINE_STATUS"], ["To Deliver and Bill", "Open"],
                           ["Pending Billing/Partially Fulfilled", _], ["Released", "Open"],
                           [*B, "Released", "Void"]),
    "status on the first row": [["Order Reference", "Status", *HEAD], ["S1", "Sales Order", *A],
                                [_, _, *B], ["S2", "Cancelled", *C], [_, _, *B],
                                ["S3", "Sales Order", *C]],
    "paid is not shipped": beside(["Invoice Status", "State"], ["Fully Invoiced", "NC"],
                                  ["Closed", "VA"], ["Paid", "TX"]),
    "a flag": beside(["Cancelled"], ["No"], [False], [0], [*B, "Y"], [*B, 1], [*B, True]),
    "a reason": beside(["Reason for rejection"], [], [], [], [*B, "Too late"]),
    "delivered": [[*HEAD, "Qty. Shipped"], ["Chest", W1, 50, 10], [*B, 0], [*C, _], [*B, 31]],
    "delivered and cancelled": [["Item", "Ship date", "Ordered", "Delivered", "Cancelled qty"],
                                ["Chest", W1, 50, 7, 3], B, C],
    "open": [[*HEAD, "Outstanding Quantity", "Shipped"], ["Chest", W1, 50, 40, 10], [*B, 30],
             [*C, _, 0], [*B, 0, 30]],
    "only open": [["SKU", "Need by", "Open qty", "Delivered qty"], [*A, 10], [*B, 5], C],
    "ordered and open": [["SKU", "Need by", "Order qty", "Qty to Deliver"], ["Chest", W1, 50, 40],
                         [*B, 30], [*C, 20]],
    "a balance in money": beside(["Balance"], [4000], [2100], [2000]),
    "stock units": [[*HEAD, "UOM", "Stock qty"], [*A, "Each", 40],
                    ["Mirror", W2, 5, "Box of 6", 30], [*C, "Each", 20]],
    "boxes, part delivered": [[*HEAD, "Quantity (Base)", "Quantity Shipped"], A,
                              ["Mirror", W2, 7, 42, 2], C],
    "a factor": [[*HEAD, "Unit of Measure Code", "Qty. per Unit of Measure"], [*A, "PCS", 1],
                 ["Mirror", W2, 15, "BOX", 2], C],
    "stock is no conversion": beside(["Unit", "Stock qty", "Pack size"], ["ea", 7, 2],
                                     ["ea", 0, 4], ["ea", 7, 2]),
    "a date of entry": [["Product", "Date", "Shipment date", "Quantity"],
                        *([p, date(2027, 1, 4), d, q] for p, d, q in (A, B, C))],
    "a week beside a date": [["Product", "Week", "Dispatch date", "Quantity"],
                             *([p, 9, d, q] for p, d, q in (A, B, C))],
    "item is a line number": [["Sales Document", "Item", "Material", "Deliv. date", "Order Qty"],
                              [1, 10, *A], [1, 20, *B], [2, 10, *C]],
    "paths": [["Order Lines/Product", "Commitment Date", "Order Lines/Quantity"], A, B, C],
    "equal rows of two orders": [["Order", "Line", *HEAD], ["S1", 1, "Chest", W1, 20],
                                 ["S2", 1, "Chest", W1, 20], ["S3", 1, *B], ["S3", 2, *C]],
    "equal lines of one order": [["Order", "Line", *HEAD], ["S1", 1, "Chest", W1, 20],
                                 ["S1", 2, "Chest", W1, 20], ["S3", 1, *B], ["S3", 2, *C]],
    "an end of day": [HEAD, *([p, datetime(2027, 1, 10 + 7 * n, 23, 59, 59), q]
                              for n, (p, _, q) in enumerate((A, B, C)))],
    "an order without a customer": [WIDE, ["Chest", _, 20, _, 20], ["Chest", "Ash", 20],
                                    ["Mirror", "Elm", _, 30]],
}
GUESSED = {
    "a blank label": ("A3", [HEAD, A, [_, W3, 20], B]),
    "a blank label, wide": ("A4", [WIDE, ["Chest", "Ash", 40, _, 20], ["Mirror", "Ash", _, 15],
                                   [_, "Elm", _, 15]]),
    "a blank date": ("B3", [["Due date", "Product", "Quantity"], [W1, "Chest", 30],
                            [_, "Chest", 10], [W2, "Mirror", 30], [W3, "Chest", 20]]),
    "a product's own row": ("A3", [HEAD, ["Chest"], [_, W1, 40], [_, W3, 20],
                                   ["Chest Total", _, 60], B]),
    "outline": ("A3", [HEAD, ["Chest", _, 60], [_, W1, 40], [_, W3, 20], ["Mirror", _, 30],
                       [_, W2, 30]]),
    "sums above": ("A2", [WIDE, ["Chest", _, 40, _, 20], ["Chest", "Ash", 40],
                          ["Chest", "Elm", _, _, 20], ["Mirror", _, _, 30],
                          ["Mirror", "Ash", _, 30]]),
    "a line with no product": ("A3", [[*HEAD, "Description"], [*A, "Oak"],
                                      [_, W1, 1, "Carriage"], [*B, "Wall"], [*C, "Oak"]]),
    "a join": ("A3", [["Order", "Line", *HEAD, "Tax"], ["S1", 1, *A, "State"],
                      ["S1", 1, *A, "City"], ["S2", 1, *B], ["S3", 1, *C]]),
    "the same with no line": ("A3", [["Order", *HEAD], *[["S1", "Chest", W1, 20]] * 2, ["S2", *B],
                                     ["S3", *C]]),
    "a return": ("D5", [["Order", *HEAD], ["S1", *A], ["S2", *B], ["S3", *C],
                        ["R1", "Chest", W1, -4]]),
    "a quotation": ("D5", beside(["Status"], ["Open"], ["Open"], ["Open"], [*B, "Quotation"])),
    "a status in code": ("D3", beside(["Status"], ["Open"], ["H"], ["Open"])),
    "a unit's own size": ("D3", [[*HEAD, "UoM"], A, ["Mirror", W2, 5, "6-pack"], C]),
    "a box of no size": ("D3", beside(["UoM"], ["ea"], ["Box"], ["ea"])),
    "a blank open quantity": ("D3", beside(["Open qty"], [40], [], [20])),
    "two dates": ("C1", [["Product", "Requested date", "Promised Date", "Quantity"],
                         ["Chest", W2, W1, 40], ["Mirror", W2, _, 30], ["Chest", W1, W3, 20]]),
    "midnight": ("B2", [HEAD, *([p, datetime(2027, 1, 3 + 7 * n, 23, 59, 12), q]
                                for n, (p, _, q) in enumerate((A, B, C)))]),
    "ISO weeks": ("C2", [["Product", "Year", "Week", "Quantity"],
                         *([p, 2027, n, q] for n, (p, _, q) in enumerate((A, B, C), 1))]),
    "a share delivered": ("D1", beside(["% Delivered"], [0], [50], [0])),
}
# fmt: on


@pytest.mark.parametrize("demand", SURE.values(), ids=SURE)
def test_what_is_sure_gets_no_warning(demand):
    found = read(demand)
    assert (found.demand.due, found.warnings) == (OWED, ())


@pytest.mark.parametrize(("cell", "demand"), GUESSED.values(), ids=GUESSED)
def test_a_guess_gets_one(cell, demand):
    found = read(demand)
    assert found.demand.due == OWED
    assert [warning.cell for warning in found.warnings] == [f"Demand!{cell}"]


@pytest.mark.parametrize(
    ("demand", "words"),
    [
        ([HEAD, A, ["Mirror", _, 30]], "B3: this row has no Due date"),
        ([["Order", *HEAD], ["S1", *A], ["S2", "Mirror", _, 30]], "C3: this row has no Due date"),
        ([["Order", *HEAD], ["S1", *A], ["S2", _, W2, 30]], "B3: Product is blank"),
        ([HEAD, [_, W1, 40], B], "A2: Product is blank"),
        ([HEAD, A, ["Chest", W1, 5], [_, W1, 45]], "A4: Product is blank"),
        (beside(["Delivered"], [1], ["some"], [0]), 'D3: Delivered is the text "some"'),
        ([HEAD, A, ["Freight", W1, 1]], "list it under Not made"),
        ([["Product", "When", "Quantity"], A], "Column titles in Settings"),
        ([HEAD, ["Chest", "05/01/2027", 40]], "Date order"),
        ([HEAD, ["Chest", W1, "1,250"]], "Decimal mark"),
    ],
)
def test_what_cannot_be_guessed_names_its_cell_or_its_cure(demand, words):
    assert words in errors(plant(demand))


# fmt: off
CURED = [
    ("Not made", "freight; SVC*", [HEAD, A, B, C, ["FREIGHT", _, "n/a"], ["svc-12", W1, 1]]),
    ("Closed statuses", "X, 90", beside(["Status"], ["Invoiced"], [20], [_], [*B, "x"], [*B, 90])),
    ("Column titles", "When = Due date, Art = product, Qty = ignore, Rest = Quantity",
     [["Art", "When", "Rest", "Qty", "Due date"], *([*row, 1, W3] for row in (A, B, C))]),
    ("Column titles", "Gone = Delivered", [[*HEAD, "Gone"], ["Chest", W1, 50, 10], B, C]),
    ("Column titles", "Requested = Due date",
     [["Product", "Requested", "Quantity", "Promised"], *([*row, W3] for row in (A, B, C))]),
    ("Week numbers", "US", [["Product", "Year", "Week", "Quantity"],
                            *([p, 2027, n, q] for n, (p, _, q) in enumerate((A, B, C), 2))]),
    ("Week numbers", "us", [["Product", "Wk 2 2027", "Wk 3 2027", "Wk 4 2027"],
                            ["Chest", 40, _, 20], ["Mirror", _, 30]]),
    ("Date order", "Day first", [HEAD, ["Chest", "05/01/2027", 40], ["Mirror", "12/01/2027", 30],
                                 ["Chest", "2027-01-20", 20]]),
    ("Decimal mark", "Comma", [HEAD, ["Chest", W1, "40,000"], B, C]),
]
# fmt: on


@pytest.mark.parametrize(("setting", "value", "demand"), CURED)
def test_a_setting_is_a_cure_that_lasts(setting, value, demand):
    found = read(demand, [[setting, value]])
    assert (found.demand.due, found.warnings) == (OWED, ())


@pytest.mark.parametrize("title", ["Week", "Period", "Due date"])
@pytest.mark.parametrize(
    ("numbers", "week", "period"),
    [
        ("US", "Wk 5 2027", 4),  # 1 January 2027 is a Friday, so this begins on 25 January.
        ("US", "2027 Wk 5", 4),
        ("US", "W05/27", 4),
        ("US", "2027-W05", 5),  # Only an ISO week is written so. It begins on 1 February.
        ("US", "2027-W05-3", 5),
        ("ISO", "Wk 5 2027", 5),
    ],
)
def test_week_numbers_holds_in_any_column(title, numbers, week, period):
    found = read([["Product", title, "Quantity"], ["Chest", week, 40]], [["Week numbers", numbers]])
    assert [order.period for order in found.orders] == [period]


@pytest.mark.parametrize("title", ["Week", "Period", "Due date"])
@pytest.mark.parametrize(
    ("week", "warned"),
    [("Wk 5 2027", 1), ("2027 Wk 5", 1), ("W05/27", 1), ("2027-W05", 0), ("Wk 5 2029", 0)],
)
def test_a_week_that_the_us_counts_otherwise_gets_one_warning(title, week, warned):
    """2027 begins on a Friday, and 2029 on a Monday."""
    found = read([["Product", title, "Quantity"], ["Chest", week, 40], ["Mirror", week, 30]])
    told = [w.cell for w in found.warnings if "week 5 of 2027 begins on 1 February" in w.text]
    assert (told, len(found.warnings)) == (["Demand!B2"] * warned, warned)


@pytest.mark.parametrize(("mark", "cost"), [("Point", 1250), ("Comma", 1.25)])
def test_decimal_mark_holds_in_a_matrix(mark, cost):
    matrix = [["From", "Chest", "Mirror"], ["Chest", _, "1,250"], ["Mirror", 100]]
    found = read(settings=[["Decimal mark", mark]], Setups=matrix)
    assert found.setups.between["Chest"]["Mirror"] == cost


def test_a_slip_in_column_titles_is_named():
    sheets = plant(settings=[["Column titles", "When = Due dat"]])
    assert 'Settings!B5: furnxl has no column "Due dat". Did you mean "Due date"?' in errors(sheets)


def test_the_account_has_every_row_and_column():
    head = ["SO", "Item", "Ship date", "Qty", "Shipped", "Status", "Colour"]
    rows = [["S1", *A, 10, "Open"], ["S2", *B, 0, "Closed"], ["S3", *C, 20], ["Total", _, _, 90]]
    assert said(read([head, *rows])).splitlines()[2:7] == [
        'Demand: 1 row used, 3 left out. Columns: Order A ("SO"), Product B ("Item"), '
        'Due date C ("Ship date"), Quantity D ("Qty"), Delivered E ("Shipped") and Status F.',
        "Left out row 5: a total.",
        'Left out row 3: Status is "Closed".',
        'Quantity is less "Shipped": row 2, 40 to 30.',
        "Left out row 4: nothing is left to deliver.",
    ]


def test_an_order_keeps_its_number_on_its_further_rows():
    rows = [["Order", "Customer", *HEAD], ["S1", "Ash", *A], [_, _, *B], ["S2", "Elm", *C]]
    assert [(o.reference, o.customer) for o in read(rows).orders][1] == ("S1", "Ash")
    rows = [[*HEAD, "Order", "Customer"], [*A, "S1", "Ash"], B, [*C, "S2", "Elm"]]
    assert [order.reference for order in read(rows).orders] == ["S1", "", "S2"]


@pytest.mark.parametrize(("struck", "left"), [([1, 2, 3], [40, 20]), ([2], [40, 30, 20])])
def test_what_is_struck_through(struck, left):
    cells = frozenset((3, column) for column in struck)
    grids = books.book(plant()).grids
    found = parse(Book([replace(g, struck=cells) if g.name == "Demand" else g for g in grids]))
    assert [order.quantity for order in found.orders] == left
    assert [warning.cell for warning in found.warnings] == ["Demand!A3"]


@pytest.mark.parametrize(
    ("listed", "written", "guess"),
    [
        ("CH-1", "[CH-1] Oak chest", False),
        ("Oak chest", "[CH-1] Oak chest", False),
        ("[CH-1] Oak chest", "CH-1", False),
        ("CH-1", "CH-1 - Oak chest", True),
        ("CH-1", "Oak chest (CH-1)", True),
        ("CH-1", "Bedroom:CH-1", True),
    ],
)
def test_a_code_with_its_name(listed, written, guess):
    sheets = {"Products": [["Product"], [listed]], "Setups": [["From", listed], ["Start", 1]]}
    found = read([["Product", "P1"], [written, 4], [f"{written} Total", 4]], **sheets)
    assert (found.demand.due, bool(found.warnings)) == ({listed: {1: 4}}, guess)


def test_a_variant_is_not_its_product():
    assert 'no product "Chest (Walnut)"' in errors(plant([HEAD, ["Chest (Walnut)", W1, 4]]))


@pytest.mark.parametrize(
    ("start", "weeks", "periods"),
    [
        (date(2026, 12, 21), [52, 53, 1], [1, 2, 3]),  # 2026 has 53 ISO weeks.
        (date(2027, 12, 20), ["Wk 51", "Wk 1", "Wk 50"], [1, 3, 1]),
        (date(2027, 6, 7), [23, 24, 30], [1, 2, 8]),
        (date(2026, 12, 21), [1, 2, 3], [1, 2, 3]),
    ],
)
def test_weeks_near_that_of_the_start_are_the_calendars(start, weeks, periods):
    found = read([["Product", "Week", "Qty"], *(["Chest", n, 5] for n in weeks)], start=start)
    assert [order.period for order in found.orders] == periods
    assert found.warnings


# fmt: off
STOCKS = [
    {"Inventory": [["Product", "On hand"], ["Chest", 25]]},
    {"Stock": [["Item code", "Bin", "Qty"], ["Chest", "A", 15], ["Screws", "B", "lots"],
               ["chest", "C", 12], [_, "D", -2], ["Total", _, 25]]},
    {"Products": [["Product", "Warehouse", "On hand"], ["Chest", "N", 15], ["Mirror", "N", 0],
                  ["Chest", "S", 10]]},
    {"Products": [["Product", "Vendor", "On hand"], ["Chest", "Ash", 25], ["Chest", "Elm", 25],
                  ["Mirror"]]},
    {"Products": [["Product", "On hand"], ["Chest", 25], ["Mirror", -3]]},
    {"Products": [["Product", "On hand"], ["Chest", 25], ["Mirror"]],
     "Inventory": [["Product", "On hand"], ["Chest", 99]]},
]
# fmt: on


@pytest.mark.parametrize("sheets", STOCKS)
def test_stock(sheets):
    assert {one.name: one.on_hand for one in read(**sheets).products} == {"Chest": 25, "Mirror": 0}


def test_a_stock_of_timber_is_the_users_own():
    found = read(Inventory=[["Item", "Qty"], ["Oak", "3 m3"]], Stock=[["Species"], ["Ash"]])
    assert (found.demand.due, found.warnings) == (OWED, ())


def test_a_limit_of_0_is_none():
    found = read(
        Products=[["Product", "Max lot", "Lot multiple"], ["Chest", 0, 0], ["Mirror", 0, 5]]
    )
    assert [(one.max_lot, one.lot_multiple) for one in found.products] == [(None, None), (None, 5)]


@pytest.mark.parametrize(
    ("cells", "shares", "warned"),
    [
        ((0.2, 0.1), [0.002, 0.001], True),
        ((Percent(0.2), Percent(0.1)), [0.2, 0.1], False),
        ((Percent(0.2), 3), [0.2, 0.03], False),
        ((0.5, 2), [0.005, 0.02], False),
    ],
)
def test_under_a_percent_sign_only_a_format_makes_a_share(cells, shares, warned):
    found = read(Products=[["Product", "Scrap %"], ["Chest", cells[0]], ["Mirror", cells[1]]])
    assert ([one.scrap for one in found.products], bool(found.warnings)) == (shares, warned)


def shop(**sheets):
    given = {
        "Products": [["Product"], ["Chest"], ["Leg"]],
        "Setups": [],
        "Stages": [["Stage", "Workers"], ["Saw", 1], ["Glue", 1]],
        "Routing": [
            ["Product", "Stage", "Hours per unit"],
            ["Leg", "Saw", 0.1],
            ["Chest", "Glue", 1],
        ],
        "Parts": [["Product", "Stage", "Part", "Quantity"], ["Chest", "Glue", "Leg", 4]],
    }
    return read([HEAD, A], [["Regular hours", 40]], **given | sheets)


# fmt: off
SHOPS = [
    {"Parts": [["Product", "Stage", "Part", "Qty"], *[["Chest", "Glue", "Leg", 2]] * 2]},
    {"Parts": [["Product", "Component", "Qty"], ["Chest", "Leg", 3], [_, "Leg", 1]]},
    {"Parts": [["Product", "Component", "Qty", "Base quantity"], ["Chest", "Leg", 40, 10]]},
    {"Routing": [["Product", "Stage", "Std hours", "Batch size"], ["Leg", "Saw", 10, 100],
                 ["Chest", "Glue", 1, 1]]},
    {"Routing": [["Product", "Stage", "Hours per unit", "Batch size"], ["Leg", "Saw", 0.1, 100],
                 ["Chest", "Glue", 1]]},
    {"Routing": [["Item", "Operation", "Work center", "Std hours"], ["Leg", 10, "Saw", 0.1],
                 ["Chest", 10, "Glue", 0.25], [_, 20, "Glue", 0.75]]},
]
# fmt: on


@pytest.mark.parametrize("sheets", SHOPS)
def test_bills_and_routings(sheets):
    assert shop(**sheets) == shop()


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"Routing": [["Product", "Stage", "Std hours", "Setup hours"], ["Leg", "Saw", 1],
                      ["Chest", "Glue", 1, 8]]}, 'D1: the column "Setup hours" is not read'),
        ({"Open orders": [HEAD, A]}, '"Open orders" is not read'),
        ({"Demand (2)": [HEAD, A]}, '"Demand (2)" is not read'),
        ({"Work Orders": [["No"]]}, "Firm Lots"),
        ({"Inventory": [["Product", "Available"], ["Chest", 3]]}, "not read as stock"),
    ],
)  # fmt: skip
def test_what_bears_on_the_plan_and_is_not_read_gets_a_warning(sheets, words):
    [warning] = shop(**sheets).warnings
    assert words in str(warning)


def test_the_users_other_columns_and_sheets_stay_quiet():
    demand = beside(["Order date", "Rep", "Net amount", "Hold"], *[[W1, "Jo", 9.5, "No"]] * 3)
    assert read(demand, Notes=[["x"]], **{"Purchase orders": [HEAD, A]}).warnings == ()


SETS = {
    "Products": [["Product", "On hand"], ["Chest"], ["Mirror"], ["Suite", 3], ["Flat"]],
    "Parts": [
        ["Product", "Part", "Quantity"],
        ["Flat", "Suite", 2],
        ["Suite", "Chest", 2],
        ["Suite", "Mirror", 1],
    ],
}


def test_an_order_for_a_set_is_one_for_its_parts_once_the_sets_in_stock_are_gone():
    found = read([HEAD, ["Flat", W2, 5], ["Suite", W1, 4]], **SETS)
    assert found.demand.due == {"Chest": {1: 2, 2: 20}, "Mirror": {1: 1, 2: 10}}
    assert found.warnings == ()
    assert "An order for a set" in said(found)
    assert replace(found, overrides=()) == found
    again = replace(found, orders=[Order("Suite", 1, 5)])
    assert again.demand.due == {"Chest": {1: 4}, "Mirror": {1: 2}}
    with pytest.raises(furnxl.InputError, match="Ask for each of its parts"):
        furnxl.promise(found, "Suite", 1)


def test_a_set_of_itself_is_refused():
    with pytest.raises(furnxl.InputError, match="cycle"):
        replace(read(**SETS), sets=(), parts=[Part("Suite", None, "Suite", 1)])


ASKED = ["freight_line", "routing_fixed_time", "us_weeknum", "weekend_work"]


def test_each_file_gives_its_twins_plan_or_asks(data):
    def made(path):
        plan = furnxl.solve(furnxl.read(path))
        return plan.sequence and plan.sequence.lots, plan.shop and plan.shop.production

    files = [path for path in (data / "exports").glob("*.xlsx") if "." not in path.stem]
    assert len(files) == 34
    for path in files:
        if path.stem == "freight_line":
            with pytest.raises(furnxl.InputError, match=r"Demand!A5.*Not made"):
                furnxl.read(path)
        elif path.stem in ASKED:
            assert furnxl.solve(furnxl.read(path)).warnings[0].cell, path.stem
        else:
            assert made(path) == made(path.with_suffix(".clean.xlsx")), path.stem


@pytest.mark.parametrize("unit", ["-", "pcs", "(units)", "ea", "Qty"])
def test_a_row_of_units_under_the_header_does_not_hide_what_is_delivered(unit):
    header = ["Product", "Due date", "Ordered", "Delivered"]
    found = read([header, [_, _, unit, unit], ["Chest", W1, 50, 10]])
    assert [order.quantity for order in found.orders] == [40]
