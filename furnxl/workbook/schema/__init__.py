"""Every input sheet, column and setting, with the Format version that brought it.

The parser, its messages, the templates and the reference in docs/workbook.md all follow this.
Each is also a field in `furnxl.model`, whose type gives its unit and limits.
"""

from furnxl.model.records import START
from furnxl.workbook import synonyms
from furnxl.workbook.fields import Table, title_key
from furnxl.workbook.schema.changeovers import SETUP_LOG, SETUP_RULES
from furnxl.workbook.schema.demand import DEMAND, FORECAST
from furnxl.workbook.schema.exports import STOCK
from furnxl.workbook.schema.lines import (
    CALENDAR,
    FIRM_LOTS,
    LINE_PRODUCTS,
    LINES,
    MY_SEQUENCE,
    SETUP_HOURS,
    SETUPS,
)
from furnxl.workbook.schema.materials import MATERIALS, RECEIPTS
from furnxl.workbook.schema.products import OWN_SETUP, PRODUCTS, RATES
from furnxl.workbook.schema.scenarios import SCENARIOS
from furnxl.workbook.schema.settings import FORMAT_VERSION, SETTING_FIELDS, SETTINGS
from furnxl.workbook.schema.shop import PARTS, ROUTING, STAGES
from furnxl.workbook.schema.times import HOLIDAYS, SHIFTS

__all__ = [
    "CALENDAR",
    "COMPANIONS",
    "DEMAND",
    "FIRM_LOTS",
    "FORECAST",
    "FORMAT_VERSION",
    "HOLIDAYS",
    "LINES",
    "LINE_PRODUCTS",
    "MATERIALS",
    "MY_SEQUENCE",
    "OWN_SETUP",
    "PARTS",
    "PRODUCTS",
    "RATES",
    "RECEIPTS",
    "ROUTING",
    "SCENARIOS",
    "SETTINGS",
    "SETTING_FIELDS",
    "SETUPS",
    "SETUP_HOURS",
    "SETUP_LOG",
    "SETUP_RULES",
    "SHIFTS",
    "STAGES",
    "START",
    "STOCK",
    "TABLES",
    "is_input_sheet",
    "is_start",
    "table_for",
    "table_like",
]

TABLES = (
    SETTINGS,
    PRODUCTS,
    DEMAND,
    FORECAST,
    SETUPS,
    SETUP_HOURS,
    SETUP_RULES,
    SETUP_LOG,
    LINES,
    LINE_PRODUCTS,
    SHIFTS,
    HOLIDAYS,
    STAGES,
    ROUTING,
    MATERIALS,
    RECEIPTS,
    PARTS,
    RATES,
    CALENDAR,
    FIRM_LOTS,
    MY_SEQUENCE,
    SCENARIOS,
)

COMPANIONS = {
    STAGES.title: (ROUTING,),
    ROUTING.title: (STAGES,),
    LINE_PRODUCTS.title: (LINES,),
    MATERIALS.title: (PARTS,),
    RECEIPTS.title: (MATERIALS, PARTS),
}
"""The sheets without which another is of no use."""

_BY_TITLE = {title_key(table.title): table for table in TABLES}
_BY_SYNONYM = {
    title_key(word): table for table in (*TABLES, STOCK) for word in synonyms.of_sheet(table.title)
}


def table_for(sheet_name: str) -> Table | None:
    return _BY_TITLE.get(title_key(sheet_name))


def table_like(sheet_name: str) -> Table | None:
    """The table that a sheet may be, if its headers agree: Orders, or Demand (units)."""
    key = title_key(sheet_name.partition("(")[0])
    copy = sheet_name.rstrip(") ").rpartition("(")[2].isdecimal()
    if copy or table_for(sheet_name):
        return None
    return _BY_SYNONYM.get(key) or _BY_TITLE.get(key)


def is_input_sheet(name: str) -> bool:
    """Whether a door must hand the sheet over."""
    return (table_for(name) or table_like(name)) is not None


def is_start(label: str) -> bool:
    return title_key(label) == title_key(START)
