"""Purchases: what to order, from whom and by when."""

from collections import defaultdict
from typing import cast

from furnxl.model.plan import Plan
from furnxl.words import listed
from furnxl.workbook import look
from furnxl.workbook.report import Area, Cell, Sheet, Style
from furnxl.workbook.results import buying, styles, tables
from furnxl.workbook.results.page import HEADER_ROW, Column, Page, columns_of, text_width
from furnxl.workbook.results.periods import period_start

NAME = "Purchases"

_SOONER = "Worth getting sooner"


def sheet(plan: Plan) -> Sheet:
    page = Page(NAME, "Each is ordered as late as it can be. See also Material Stock.")
    verdict = f"{buying.in_words(plan).capitalize()}."
    verdict += f" {_SOONER}: {listed(plan.held_back)}." * bool(plan.held_back)
    page.say(2, verdict, Style(bold=True))
    page.heights[2] = 22
    if not plan.purchases:
        return page.in_sections()
    table = _list(page, plan)
    if buying.total_value(plan):
        _by_supplier(page, plan, table.bottom + 2)
    page.reach(0, table.right, 1.05 * text_width(verdict))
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
    columns["When"] = Column("When", ["Order now" if buying.is_now(r) else "Later" for r in rows])
    if any(notes := [_SOONER if buying.is_urgent(plan, row) else None for row in rows]):
        columns["Note"] = Column("Note", notes)
    table = page.listing(list(columns.values()), filtered=True)
    for row in range(table.top + 1, table.top + 1 + sum(map(buying.is_now, rows))):
        fill = look.BAD_FILL if notes[row - table.top - 1] else look.CAUTION_FILL
        page.place(row, 0, [Cell(c.value, styles.filled(c.style, fill)) for c in page.rows[row]])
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
