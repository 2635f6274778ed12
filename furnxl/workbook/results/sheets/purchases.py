"""Purchases: what to order, from whom and by when."""

from collections import defaultdict
from typing import cast

from furnxl.model.plan import Plan
from furnxl.workbook import look
from furnxl.workbook.report import Area, Cell, Sheet, Style
from furnxl.workbook.results import buying, styles, tables
from furnxl.workbook.results.page import HEADER_ROW, Column, Page, columns_of
from furnxl.workbook.results.periods import period_start

NAME = "Purchases"


def sheet(plan: Plan) -> Sheet:
    page = Page(NAME, "Each is ordered as late as it can be. See also Material Stock.")
    page.say(2, f"{buying.in_words(plan).capitalize()}.", Style(bold=True))
    page.heights[2] = 22
    if not plan.purchases:
        return page.in_sections()
    table = _list(page, plan)
    if buying.total_value(plan):
        _by_supplier(page, plan, table.bottom + 2)
    return page.sheet(filter=table, frozen=(HEADER_ROW + 1, 0))


def _list(page: Page, plan: Plan) -> Area:
    rows, columns = buying.in_order(plan), columns_of(buying.table(plan))
    for name in "Supplier", "Unit":
        columns[name] = Column(name, [text or None for text in columns[name].values])
    for dates, name in buying.DATES.items():
        periods = cast("list[int]", columns[name].values)
        columns[name] = Column(name, periods, counts=True)
        if dates in columns:
            columns[dates] = Column(dates, [period_start(plan.problem, t) for t in periods])
    when = Column("When", ["Order now" if buying.is_now(row) else "Later" for row in rows])
    table = page.listing([*columns.values(), when], filtered=True)
    for row in range(table.top + 1, table.top + 1 + sum(map(buying.is_now, rows))):
        cells = page.rows[row]
        page.place(
            row, 0, [Cell(c.value, styles.filled(c.style, look.CAUTION_FILL)) for c in cells]
        )
    page.rule_off(table, [row.order_period for row in rows])
    return table


def _by_supplier(page: Page, plan: Plan, top: int) -> None:
    values: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for row in plan.purchases:
        if value := buying.value(plan, row):
            values[buying.material_of(plan, row).supplier][not buying.is_now(row)] += value
    suppliers = sorted(values, key=str.lower)
    rows = [
        *(values[name] for name in suppliers),
        [sum(column) for column in zip(*values.values(), strict=True)],
    ]
    page.say(top, "Value by supplier", look.HEADING)
    page.put(top + 1, 0, "Supplier", styles.TEXT_HEADER)
    for column, title in enumerate(("Now", "Later", "Total"), 1):
        page.put(top + 1, column, title, styles.NUMBER_HEADER)
    page.labels(top + 2, 0, [*(name or "None given" for name in suppliers), "Total"], {})
    page.numbers(top + 2, 1, [[*map(tables.tidy, [*r, sum(r)])] for r in rows], styles.NUMBER)
    page.stress(top + 1 + len(rows))
