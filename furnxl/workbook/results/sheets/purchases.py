"""Purchases: what to order, from whom and by when, over each material's stock by period."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from furnxl.evaluation.purchases import Account, accounts
from furnxl.model.plan import Plan
from furnxl.model.problem import Problem
from furnxl.words import spans
from furnxl.workbook import look
from furnxl.workbook.report import Area, Cell, Sheet, Style
from furnxl.workbook.results import buying, styles, tables
from furnxl.workbook.results.page import HEADER_ROW, Column, Page, columns_of
from furnxl.workbook.results.periods import period_start

NAME = "Purchases"

PERIODS_ACROSS = 13
"""More would shrink the list on paper, so later periods get a table of their own."""
ROWS_A_SCREEN = 22
MOST_CELLS = 30_000

_FIRST_PERIOD = 3
"""Its column."""
_STOCK_LABEL, _STOCK = (styles.filled(style, look.PALE) for style in (styles.TEXT, styles.NUMBER))
_FLOW_LABEL, _FLOW = (
    replace(style, colour=look.MUTED, rule_below=None) for style in (styles.TEXT, styles.NUMBER)
)


def sheet(plan: Plan) -> Sheet:
    note = "Each is ordered as late as it can be. Each material's stock by period is below."
    page = Page(NAME, note)
    page.say(2, f"{buying.in_words(plan).capitalize()}.", Style(bold=True))
    page.heights[2] = 22
    table = _list(page, plan) if plan.purchases else None
    row = table.bottom + 2 if table else HEADER_ROW + 1
    if buying.total_value(plan):
        row = _by_supplier(page, plan, row) + 1
    tops = _stock(page, plan.problem, accounts(plan), row)
    sheet = page.in_sections(filter=table)
    is_long = len(plan.purchases) > ROWS_A_SCREEN
    return replace(
        sheet, sections=sorted([*sheet.sections, *tops]), frozen=((HEADER_ROW + 1) * is_long, 0)
    )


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


def _by_supplier(page: Page, plan: Plan, top: int) -> int:
    """Returns the first row under it."""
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
    return top + 2 + len(rows)


def _stock(page: Page, problem: Problem, materials: Sequence[Account], row: int) -> list[int]:
    """The header is repeated for each screen. Returns the rows of those repeats."""
    most = max(PERIODS_ACROSS, MOST_CELLS // sum(1 + len(_flows(each)) for each in materials))
    shown, repeats = range(1, min(problem.periods, most) + 1), []
    for first in shown[::PERIODS_ACROSS]:
        periods = shown[first - 1 :][:PERIODS_ACROSS]
        which = f": {spans(periods)} of {problem.periods:,}" * (len(periods) < problem.periods)
        page.say(row, f"Stock by period{which}", look.HEADING)
        row = header = _header(page, problem, row + 1, periods)
        for account in materials:
            if row - header + 1 + len(_flows(account)) > ROWS_A_SCREEN:
                repeats.append(row)
                row = header = _header(page, problem, row + 1, periods)
            row = _account(page, account, row, periods)
        row += 1
    return repeats


def _header(page: Page, problem: Problem, row: int, periods: range) -> int:
    """Any dates go in the row above. Returns the row under it."""
    page.put(row, 0, "Material", styles.TEXT_HEADER)
    page.put(row, 1, None, styles.TEXT_HEADER)
    page.put(row, 2, "Before" if periods[0] > 1 else "On hand", styles.NUMBER_HEADER)
    page.period_header(problem, row, _FIRST_PERIOD, periods)
    return row + 1


def _flows(account: Account) -> dict[str, list[float]]:
    flows = {"Used": account.used, "Receipts": account.received, "Purchases": account.bought}
    return {name: units for name, units in flows.items() if any(units)}


def _account(page: Page, account: Account, top: int, periods: range) -> int:
    """Its stock, over what changes it. Returns the first row under them."""
    material, flows = account.material, _flows(account)
    stock = [material.on_hand, *account.stock][periods.start - 1 : periods.stop]
    page.labels(top, 0, [material.name], {material.name: look.PALE})
    page.put(top, 1, "Closing stock", _STOCK_LABEL)
    page.numbers(top, _FIRST_PERIOD - 1, [stock], _STOCK)
    for row, name in enumerate(flows, top + 1):
        page.put(row, 1, name, _FLOW_LABEL)
    figures = [[tables.tidy(units[t - 1]) for t in periods] for units in flows.values()]
    page.numbers(top + 1, _FIRST_PERIOD, figures, _FLOW, zeros=False)
    return top + 1 + len(flows)
