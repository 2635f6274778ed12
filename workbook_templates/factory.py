"""An illustrative casegoods plant at full size: three lines, a shop, materials and a forecast."""

import datetime as dt
import math
from collections import defaultdict
from typing import NamedTuple

from furnxl.workbook import schema
from furnxl.workbook.fields import Field
from workbook_templates import order_book
from workbook_templates.bedroom import START
from workbook_templates.catalogue import (
    ASSEMBLIES,
    BEDS,
    CASES,
    FINISHES,
    ITEMS,
    LINES,
    LUMBER,
    SMALL,
    STAGES,
    Item,
    bill,
    bought,
)
from workbook_templates.template import Rows, Template, Value

SEED = 1
GOOD_SELLER = 20
"""Units a week, from which a product has Safety stock."""


class Supply(NamedTuple):
    price: float
    unit: str
    supplier: str
    days: int
    multiple: int


_TIMBER, _HARDWARE, _BOXES = "Sample Hardwoods", "Example Hardware", "Anytown Packaging"
SUPPLIES = {
    **{f"{name} lumber": Supply(p, "bd ft", _TIMBER, 14, 500) for name, p in LUMBER.items()},
    **{f"{name} finish": Supply(p, "gal", "Demo Coatings", 7, 55) for name, p in FINISHES.items()},
    "Birch plywood": Supply(38, "sheet", _TIMBER, 14, 50),
    "Slide pair": Supply(3.8, "pair", _HARDWARE, 21, 500),
    "Wood knob": Supply(0.45, "each", _HARDWARE, 14, 500),
    "Iron pull": Supply(1.6, "each", _HARDWARE, 21, 250),
    "Nickel pull": Supply(1.9, "each", _HARDWARE, 21, 250),
    "Brass pull": Supply(3.4, "each", "Mock Brassworks", 42, 250),
    "Hinge": Supply(1.1, "each", _HARDWARE, 14, 200),
    "Shelf pin": Supply(0.04, "each", _HARDWARE, 14, 5000),
    "Rail bracket": Supply(0.9, "each", _HARDWARE, 14, 500),
    "Mirror glass": Supply(19, "each", "Specimen Glass", 21, 50),
    "Large carton": Supply(7.5, "each", _BOXES, 7, 250),
    "Small carton": Supply(3.2, "each", _BOXES, 7, 250),
    "Flat carton": Supply(4.6, "each", _BOXES, 7, 250),
    "Corner pad": Supply(0.12, "each", _BOXES, 7, 5000),
}
HELD_UP = "Brass pull"
"""Little of it is left, and its next delivery is in the fourth week."""

SETUP_RULES: Rows = [
    ["Attribute", "From", "To", "Cost", "Hours"],
    ["Species", None, None, 45, 0.25],
    ["Finish", None, None, 60, 0.25],
    ["Finish", None, "White", 150, 0.5],
    ["Finish", "Espresso", "Natural", 150, 0.5],
    ["Finish", "Espresso", "White", 260, 1],
]
_ATTRIBUTES = [
    Field(title, "", "text", "A column of the plant's own. Setup Rules price its changes.")
    for title in ("Species", "Finish")
]


def _day(days: int) -> dt.datetime:
    return START + dt.timedelta(days)


def _products() -> Rows:
    records: list[dict[str, Value]] = [
        {
            "Product": item.name,
            "Species": item.suite.species,
            "Finish": item.suite.finish,
            "Holding cost": round(0.005 * item.price, 2),
            "Price": item.price,
            "Shortage cost": round(0.25 * item.price),
            "Backorder cost": round(0.1 * item.price),
            "On hand": round(item.sales * (0.8 + place * 7 % 11 / 6)),
            "Family": item.suite.name,
            "Min lot": 20 if item.piece.sales > 8 else 10,
            "Setup cost": 90,
            "Setup hours": 0.25,
            "Safety stock": 5 * round(item.sales / 10) if item.sales >= GOOD_SELLER else None,
        }
        for place, item in enumerate(ITEMS)
    ]
    header: list[Value] = [*records[0]]
    return [header, *([*record.values()] for record in records)]


def _line_products() -> Rows:
    rows: Rows = [["Line", "Product", "Line hours per unit"]]
    for line in LINES:
        items = [item for item in ITEMS if line in item.piece.minutes]
        rows += [[line, item.name, round(item.piece.minutes[line] / 60, 3)] for item in items]
    return rows


def _stages() -> Rows:
    hours = sum(item.sales * item.piece.labour for item in ITEMS)
    rows: Rows = [["Stage", "Workers", "Max workers", "Hourly wage"]]
    for stage, (share, wage) in STAGES.items():
        workers = round(0.85 * share * hours / 40)
        rows.append([stage, workers, round(1.15 * workers), wage])
    return rows


def _materials_of(item: Item) -> list[tuple[str, str, float]]:
    return [
        (stage, material, used)
        for stage, part, quantity, scrap in bill(item)
        for material, used in bought(part, quantity / (1 - scrap)).items()
    ]


def _routing() -> Rows:
    rows: Rows = [["Product", "Stage", "Hours per unit", "Material cost", "Holding cost"]]
    for item in ITEMS:
        value = 0.0
        for stage, (share, wage) in STAGES.items():
            used = [(name, n) for at, name, n in _materials_of(item) if at == stage]
            material = round(sum(SUPPLIES[name].price * n for name, n in used), 2)
            hours = round(share * item.piece.labour, 2)
            value += material + wage * hours
            holding = None if stage == "Packing" else round(0.005 * value, 2)
            rows.append([item.name, stage, hours, material or None, holding])
    return rows


def _parts() -> Rows:
    rows: Rows = [["Product", "Stage", "Part", "Quantity", "Scrap"]]
    for item in ITEMS:
        rows += [[item.name, at, part, n, scrap or None] for at, part, n, scrap in bill(item)]
    for name, parts in ASSEMBLIES.items():
        rows += [[name, None, part, n, None] for part, n in parts.items()]
    return rows


def _supply() -> dict[str, Rows]:
    """Over a week's use is on hand, and a delivery is due each further week of the lead time."""
    weekly: dict[str, float] = defaultdict(float)
    for item in ITEMS:
        for _, material, used in _materials_of(item):
            weekly[material] += item.sales * used
    materials: Rows = [
        ["Material", "On hand", "Lead time", "Price", "Order multiple", "Unit", "Supplier"]
    ]
    receipts: Rows = [["Material", "Due date", "Quantity", "Order"]]
    for name, (price, unit, supplier, days, multiple) in SUPPLIES.items():
        on_hand, arrivals = 1.4 * weekly[name], dict.fromkeys(range(7, days, 7), weekly[name])
        if name == HELD_UP:
            on_hand, arrivals = 0.2 * weekly[name], {21: 6 * weekly[name]}
        materials.append([name, round(on_hand), days, price, multiple, unit, supplier])
        for day, needed in arrivals.items():
            quantity = multiple * math.ceil(needed / multiple)
            receipts.append([name, _day(day), quantity, f"PO-{7300 + len(receipts)}"])
    return {"Materials": materials, "Receipts": receipts}


FACTORY = Template(
    title="A casegoods factory",
    about=(
        "An illustrative example at full size: the plant, its customers, its suppliers and its "
        f"costs are all made up. {len(ITEMS)} products in twelve suites share three lines and six "
        "stages, for thirteen weeks. Demand is pasted from an ERP as it comes. The brass pulls for "
        "the Loft suite are late. It takes about half a minute to plan."
    ),
    settings={
        "Start date": START,
        "Period length": "1 week",
        "Periods": order_book.WEEKS,
        "Runs per period": None,
        "Regular hours": 40,
        "Overtime hours": 8,
        "Overtime premium": 0.5,
        "Hiring cost": 1500,
        "Firing cost": 2000,
        "Whole workers": "Yes",
        "Move cost": 200,
        "Forecast from": 4,
    },
    columns={
        "Products": (schema.PRODUCTS.columns[0], *_ATTRIBUTES, *schema.PRODUCTS.columns[1:]),
        "Demand": order_book.EXPORT,
    },
    left_out=(schema.SETUPS, schema.SETUP_HOURS, schema.SETUP_LOG, schema.RATES, schema.CALENDAR),
    tables={
        "Products": _products(),
        "Demand": order_book.orders(SEED),
        "Forecast": order_book.forecast(),
        "Setup Rules": SETUP_RULES,
        "Lines": [
            ["Line", "Current setup"],
            [CASES, "Shaker Dresser"],
            [SMALL, "Mission Nightstand"],
            [BEDS, "Harbor Queen Bed"],
        ],
        "Line Products": _line_products(),
        "Shifts": [
            ["Days", "Start", "End"],
            ["Mon-Fri", 7 / 24, 12 / 24],
            ["Mon-Fri", 12.5 / 24, 15.5 / 24],
        ],
        "Holidays": [
            ["Date", "End date", "Line"],
            [_day(14), None, None],
            [_day(45), _day(46), BEDS],
            [_day(81), None, None],
        ],
        "Stages": _stages(),
        "Routing": _routing(),
        "Parts": _parts(),
        **_supply(),
    },
)
