"""Production: each stage's work list."""

from dataclasses import replace

from furnxl.model.plan import Plan
from furnxl.sheets.report import Sheet
from furnxl.sheets.results import styles, tables
from furnxl.sheets.results.page import NEEDS_SHOP, Page, columns_of, one_line, start_dates

NAME = "Production"


def sheet(plan: Plan) -> Sheet:
    if plan.shop is None:
        return one_line(NAME, NEEDS_SHOP.format("what each stage makes"))
    table = tables.production(plan)
    if not table.rows:
        return one_line(NAME, "The shop makes nothing in this plan.")
    columns = columns_of(table)
    columns["Product"] = replace(columns["Product"], fills=styles.product_colours(plan.problem))
    note = "Units that each stage works on, and that wait after it at the end of the period."
    dates = start_dates(plan.problem, columns["Period"].values)
    return Page(NAME, note).filtered_listing([*columns.values(), *dates])
