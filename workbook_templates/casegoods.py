"""The bedroom-furniture plant with a real plant's rules: hours, suites, lots, scrap, a calendar.

The figures are chosen so that the plan is proved at once, and nothing is short or late.
"""

import datetime as dt
from dataclasses import replace

from furnxl.workbook import schema
from workbook_templates.bedroom import BEDROOM, ORDERS, PIECE, PRODUCTS, START, SUITE, demand
from workbook_templates.template import SUPPLY, Rows, Value

SHUT_WEEK = 3

# Line hours per unit, Min lot, Max lot and Lot multiple. Small pieces ship ten to a pallet.
ON_THE_LINE: dict[str, list[Value]] = {
    "Dresser": [0.1, 50, 400, None],
    "Chest": [0.09, 50, 400, None],
    "Nightstand": [0.04, 80, None, 10],
    "Bed": [0.07, 50, None, 10],
}
BACKORDER_COST = {"Cottage Dresser": 48, "Cottage Nightstand": 17, "Cottage Bed": 35}
SCRAP = {"Rough mill": 0.02, "Finishing": 0.01}

# Within a suite the line resets its clamps. Between suites it also purges the finish, and going
# from a dark stain to white paint takes the longest. The Shaker dresser and chest share clamps,
# but have their drawer jig set again for every run.
SETUPS: Rows = [
    ["From / To", "Shaker", "Mission", "Cottage", "Shaker Dresser", "Shaker Chest"],
    ["Start", 740, 740, 740, None, None],
    ["Shaker", 430, 880, 1530, None, None],
    ["Mission", 1030, 430, 1680, None, None],
    ["Cottage", 1130, 1080, 430, None, None],
    ["Shaker Dresser", None, None, None, 380, 380],
    ["Shaker Chest", None, None, None, 380, 380],
]
SETUP_HOURS: Rows = [
    SETUPS[0],
    ["Start", 1.5, 1.5, 1.5, None, None],
    ["Shaker", 1, 2, 3.5, None, None],
    ["Mission", 2.5, 1, 4, None, None],
    ["Cottage", 2.5, 2.5, 1, None, None],
    ["Shaker Dresser", None, None, None, 0.5, 0.5],
    ["Shaker Chest", None, None, None, 0.5, 0.5],
]


def _monday(week: int) -> dt.datetime:
    return START + dt.timedelta(weeks=week - 1)


CALENDAR: Rows = [
    ["Date", "Line hours", "Regular hours"],
    [_monday(SHUT_WEEK), 0, None],  # The line's yearly overhaul. The shop works on.
    [_monday(7), 32, 32],  # A public holiday.
    [_monday(10), 72, None],  # A second shift on the line, for the hotel.
]


def _products() -> Rows:
    lots = ["Line hours per unit", "Min lot", "Max lot", "Lot multiple"]
    rows: Rows = [[*PRODUCTS[0], "Family", "Backorder cost", *lots]]
    for row in PRODUCTS[1:]:
        name = str(row[0])
        rules = ON_THE_LINE[PIECE[name]] if name in PIECE else [None] * len(lots)
        rows.append([*row, SUITE.get(name), BACKORDER_COST.get(name), *rules])
    return rows


def _routing() -> Rows:
    header, *rows = BEDROOM.tables["Routing"]
    return [[*header, "Scrap"], *([*row, SCRAP.get(str(row[1]))] for row in rows)]


CASEGOODS = replace(
    BEDROOM,
    about=(
        "An illustrative example: the plant, its orders and its costs are made up. Ten pieces in "
        "three suites share one assembly line and six stages, for thirteen weeks. The line shuts "
        "for a week in January, and works a second shift for a hotel's order in March. Plan it as "
        "it is, then type your own figures over it."
    ),
    settings={**BEDROOM.settings, "Runs per period": 4, "Line hours": 40},
    left_out=(schema.SETUP_RULES, schema.SETUP_LOG, schema.SHIFTS, schema.HOLIDAYS, *SUPPLY),
    tables={
        **BEDROOM.tables,
        "Products": _products(),
        # No order is promised for the week in which the line is shut.
        "Demand": demand([(each[0] + (each[0] == SHUT_WEEK), *each[1:]) for each in ORDERS]),
        "Setups": SETUPS,
        "Setup Hours": SETUP_HOURS,
        "Routing": _routing(),
        "Calendar": CALENDAR,
        "Firm Lots": [["Period", "Product", "Quantity"], [1, "Shaker Nightstand", 190]],
    },
)
