"""The tables of a workbook as the arguments of its Problem."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from furnxl.model.measures import PERIOD
from furnxl.model.records import CalendarRow, Order, Product
from furnxl.model.settings import Settings
from furnxl.workbook import schema
from furnxl.workbook.fields import Table
from furnxl.workbook.reading.findings import Findings
from furnxl.workbook.reading.scenarios.edits import Edits
from furnxl.workbook.reading.sheets.amounts import converted
from furnxl.workbook.reading.sheets.calendar import read_calendar
from furnxl.workbook.reading.sheets.changeovers import read_changeovers
from furnxl.workbook.reading.sheets.days_off import DaysOff
from furnxl.workbook.reading.sheets.firm_lots import placed
from furnxl.workbook.reading.sheets.forecast import find_months, read_forecast
from furnxl.workbook.reading.sheets.orders import check_periods, with_overdue
from furnxl.workbook.reading.sheets.rows import Reader, Values
from furnxl.workbook.reading.sheets.settings import read_settings
from furnxl.workbook.reading.sheets.wide import read_wide
from furnxl.workbook.reading.tables.place import Layout
from furnxl.workbook.schema.columns import END_DATE


def read_parts(
    layouts: dict[str, Layout], overrides: Sequence[str], reader: Reader, edits: Edits
) -> dict[str, Any]:
    parts: dict[str, Any] = {"products": (), "orders": ()}
    lists = [table for table in schema.TABLES if table.record and not table.wide]
    late = [table for table in lists if any(column.or_family for column in table.columns)]

    def rows_of(table: Table) -> list[Values]:
        return list(reader.rows(at)) if (at := layouts.get(table.title)) else []

    def finished(table: Table, rows: list[Values]) -> list[Values]:
        edited = edits.rows(table, rows, settings, parts)
        amounts = converted(edited, layouts.get(table.title), units)
        return list(check_periods(amounts, settings, reader.findings))

    def add(table: Table, rows: list[Values]) -> None:
        assert table.record is not None
        rows = finished(table, rows)
        if table is schema.FIRM_LOTS:
            rows = list(placed(rows, settings, reader.findings))
        if table is schema.RECEIPTS:
            rows = with_overdue(rows, table, settings, reader.findings)
        parts[table.name] = tuple(table.record(**row) for row in rows)

    def long_or_wide(table: Table) -> list[Values]:
        at = layouts.get(table.title)
        rows = list(read_wide(at, settings, reader, units)) if at and at.across else rows_of(table)
        if at and table is schema.FORECAST:
            find_months(rows, at, settings, reader.findings)
        return finished(table, rows)

    # Settings name a product, and the lists' units need the settings.
    early = [(table, rows_of(table)) for table in lists if table not in late]
    settings, changed, units = read_settings(*edits.settings(overrides), reader)
    calendar: list[Values] = []
    stock = {
        row["product"]: row["on_hand"] for row in finished(schema.STOCK, rows_of(schema.STOCK))
    }
    for table, rows in early:
        if table is schema.PRODUCTS:
            for row in (row for row in rows if row["name"] in stock):
                row["on_hand"] = stock[row["name"]]
        if table is schema.PARTS:
            rows = [{"stage": ""} | row for row in rows]
        if table is schema.CALENDAR:
            calendar = finished(table, rows)
        else:
            add(table, rows)
    orders = with_overdue(long_or_wide(schema.DEMAND), schema.DEMAND, settings, reader.findings)
    parts["orders"] = tuple(Order(**row) for row in orders)
    forecast = read_forecast(long_or_wide(schema.FORECAST), settings, reader.findings)
    parts["forecast"] = tuple(forecast)
    if (at := layouts.get(schema.CALENDAR.title)) and END_DATE in at.table.columns:
        days_off = DaysOff(settings, bool(parts["stages"]), reader.findings)
        calendar = list(days_off.taken_from(calendar))
        parts["holidays"] += tuple(days_off.holidays.values())
    parts["calendar"] = _calendar(calendar, parts, settings, reader.findings)
    parts["products"] = _with_families(parts["products"], reader)
    for table in late:
        add(table, rows_of(table))
    parts |= {"settings": settings, "overrides": tuple(changed)}
    parts |= read_changeovers(layouts, parts, reader, units)
    for table in (schema.SETUPS, schema.SETUP_HOURS):
        parts[table.name] = edits.changeovers(table, parts)
    return parts


def _calendar(
    rows: list[Values], parts: dict[str, Any], settings: Settings, findings: Findings
) -> tuple[CalendarRow, ...]:
    if not rows:
        return ()
    work = (*parts["orders"], *parts["forecast"], *parts.get("firm_lots", ()))
    due = [settings.periods] if settings.periods else [row.period for row in work if row.quantity]
    last = max((period for period in due if PERIOD.holds(period)), default=1)
    may_be_late = any(product.backorder_cost is not None for product in parts["products"])
    open_ended = (
        may_be_late or any(row.month for row in parts["forecast"])
    ) and not settings.periods
    return tuple(read_calendar(rows, settings, parts["lines"], last, open_ended, findings))


def _with_families(products: Sequence[Product], reader: Reader) -> tuple[Product, ...]:
    """Each family in one spelling. From here on, a family may stand where a product does."""
    names = reader.names[schema.PRODUCTS.title]
    products = [replace(p, family=names.add(p.family)) if p.family else p for p in products]
    for family, count in Counter(product.family for product in products).items():
        if family and count > 1:
            reader.families.add(family)
    return tuple(products)
