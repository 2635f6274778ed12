"""Material Stock: each material's stock by period, over what changes it."""

from collections.abc import Sequence
from dataclasses import replace

from furnxl.evaluation.purchases import Account, accounts
from furnxl.model.plan import Plan
from furnxl.model.problem import Problem
from furnxl.words import spans
from furnxl.workbook import look
from furnxl.workbook.report import Sheet
from furnxl.workbook.results import styles, tables
from furnxl.workbook.results.page import HEADER_ROW, ROWS_A_SCREEN, Page

NAME = "Material Stock"

PERIODS_ACROSS = 13
"""More would be too small on paper, so later periods get a table of their own."""
MOST_CELLS = 30_000

_FIRST_PERIOD = 3
"""Its column."""
_STOCK_LABEL, _STOCK = (styles.filled(style, look.PALE) for style in (styles.TEXT, styles.NUMBER))
_FLOW_LABEL, _FLOW = (
    replace(style, colour=look.MUTED, rule_below=None) for style in (styles.TEXT, styles.NUMBER)
)


def sheet(plan: Plan) -> Sheet:
    page = Page(NAME, "A purchase counts in the period that needs it.")
    tops = _stock(page, plan.problem, accounts(plan), HEADER_ROW - 1)
    drawn = page.in_sections()
    return replace(drawn, sections=sorted([*drawn.sections[1:], *tops]))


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
