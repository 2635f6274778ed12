"""Bottlenecks and rules of thumb: their blocks on Summary, and their details on other sheets."""

from dataclasses import replace

from furnxl.model.advice import Bottleneck, RuleOfThumb, in_weeks
from furnxl.model.plan import Plan
from furnxl.workbook import look
from furnxl.workbook.report import Area, Cell, Style
from furnxl.workbook.results import styles, tables
from furnxl.workbook.results.page import ROWS_A_SCREEN, Page, text_width

ON_SUMMARY = 3
"""Bottlenecks. Workforce lists them all."""
WIDTHS = (28, 12, 11)

_ONE_MORE = {
    "max_workers": "Worker",
    "max_regular_hours": "Regular hour",
    "max_overtime_hours": "Overtime hour",
}
_SMALL = Style(size=9, colour=look.MUTED, align="left", indent=1, rule_below=look.RULE)


def cost_title(plan: Plan) -> str:
    return "Lines' cost" if len(plan.problem.lines) > 1 else "Line's cost"


def rules_block(page: Page, plan: Plan, top: int, left: int) -> list[str]:
    """A rule with no cost has an empty cell, and so no bar. Returns the labels."""
    if not (plan.sequence and plan.rules_of_thumb):
        return []
    own = plan.sequence.cost
    rules = [RuleOfThumb("This plan", "", own), *plan.rules_of_thumb.rules]
    labels = [f"{rule.name} ({rule.caveat})" if rule.caveat else rule.name for rule in rules]
    _header(page, top, left, "Rules of thumb", cost_title(plan), "Over plan")
    digits = styles.number_format([rule.cost for rule in rules], zero="–")
    number = replace(styles.NUMBER, number_format=digits)
    for row, (rule, label) in enumerate(zip(rules, labels, strict=True), top + 1):
        page.put(row, left, label, styles.TEXT)
        page.put(row, left + 1, None if rule.cost is None else tables.tidy(rule.cost), number)
        over = None if rule.cost is None or rule.caveat else tables.tidy(rule.cost - own)
        page.put(row, left + 2, over, number)
    return labels


def bottlenecks_block(page: Page, plan: Plan, top: int, left: int) -> list[Area]:
    """Two rows for each: what it is worth, and what was changed. Returns the cells to merge."""
    if plan.shop is None:
        return []
    _header(page, top, left, "Bottlenecks: one more earns", "Solved again", "Estimate")
    if not plan.bottlenecks:
        page.say(top + 1, _none(plan), replace(look.NOTE, align="left", indent=1), left)
    merged = []
    for number, each in enumerate((plan.bottlenecks or ())[:ON_SUMMARY]):
        row = top + 1 + 2 * number
        text = replace(styles.TEXT, rule_below=None)
        money = replace(styles.NUMBER, number_format=styles.DECIMAL, rule_below=None)
        page.place(row, left, [Cell(_name(each), text)])  # A long name must not widen the screen.
        confirmed = "–" if each.confirmed is None else each.confirmed
        page.put(row, left + 1, confirmed, replace(money, bold=True))
        page.put(row, left + 2, tables.tidy(each.estimate), replace(money, colour=look.MUTED))
        words = f"{each.change}. Full in {each.full}."
        if text_width(words) > 1.3 * sum(WIDTHS):
            words = f"{each.change}."
        page.place(row + 1, left, [Cell(words, _SMALL), Cell(None, _SMALL), Cell(None, _SMALL)])
        merged.append(Area(row + 1, left, row + 1, left + 2))
    return merged


def bottlenecks_in_full(page: Page, plan: Plan, top: int) -> int:
    """As sentences, which leave the columns of periods as they are. Returns the next free row."""
    if plan.bottlenecks is None:
        return top
    page.say(top, "Bottlenecks", look.HEADING)
    lines = []
    for each in plan.bottlenecks:
        gain = f"an estimated {each.estimate:,.2f}"
        if each.confirmed is not None:
            gain = f"{each.confirmed:,.2f} (estimate: {each.estimate:,.2f})"
        lines.append(f"{each.stage}: {each.change} earns {gain}. Full in {each.full}.")
    for row, line in enumerate(lines or [_none(plan)], top + 1):
        page.say(row, line, Style())
    if lines:
        note = "Profit over the whole plan, for the same runs. An estimate ignores the next limit."
        if plan.in_fractions:
            note += " Both count workers in fractions."
        page.say(top + len(lines) + 1, note, look.NOTE)
    return top + len(lines) + 3


def break_even(page: Page, plan: Plan, top: int) -> None:
    """Each product's gap, then what each rule of thumb means in this plant."""
    if plan.rules_of_thumb is None:
        return
    problem, gaps = plan.problem, plan.rules_of_thumb.break_even
    length = problem.settings.period_length
    names = ["Setup", "Order", "Holding", "Periods"]
    rows: list[list[float | None]] = [
        [gap.setup_cost, gap.order, problem.product[name].holding_cost, gap.periods]
        for name, gap in gaps.items()
    ]
    if length.unit != "hour":  # Periods of hours are working time, which has no fixed week.
        names.append("Weeks")
        rows = [[*row, row[-1] and row[-1] * in_weeks(length)] for row in rows]
    page.say(top, "Break-even gap", look.HEADING)
    formula = "Periods = mean setup ÷ (mean order × Holding cost)."
    page.say(top + 1, f"{formula} Batching orders that are closer than this pays.", look.NOTE)
    places = [top + 3 + n + n // ROWS_A_SCREEN for n in range(len(rows))]
    for row in places[::ROWS_A_SCREEN] or [top + 3]:  # The frozen header is that of periods.
        _header(page, row - 1, 0, "Product", *names)
    colours = styles.product_colours(problem)
    for row, name in zip(places, gaps, strict=True):
        page.labels(row, 0, [name], colours)
    for column, values in enumerate(zip(*rows, strict=True), 1):
        style = replace(
            styles.NUMBER, number_format=styles.DECIMAL if column == 3 else styles.WHOLE
        )
        if column > 3:
            style = replace(style, number_format="#,##0.0", bold=True)
        for row, value in zip(places, values, strict=True):
            page.put(row, column, "Any" if value is None else tables.tidy(value), style)
    below = max(places, default=top + 2) + 2
    page.say(below, "Rules of thumb on Summary", look.HEADING)
    for row, rule in enumerate(plan.rules_of_thumb.rules, below + 1):
        caveat = rule.caveat and f"{rule.caveat.capitalize()}."
        words = filter(None, [f"{rule.name}:", rule.meaning, caveat, rule.reason])
        page.say(row, " ".join(words), Style())


def _header(page: Page, row: int, left: int, title: str, *names: str) -> None:
    page.put(row, left, title, styles.TEXT_HEADER)
    for column, name in enumerate(names, left + 1):
        page.put(row, column, name, styles.NUMBER_HEADER)


def _name(bottleneck: Bottleneck) -> str:
    return f"{_ONE_MORE[bottleneck.limit]} at {bottleneck.stage}"


def _none(plan: Plan) -> str:
    if plan.bottlenecks is None and plan.shop and plan.shop.status != "optimal":
        return "Not known: time ran out on the shop's plan."
    if plan.bottlenecks is None:
        return "Not worked out."
    return "No stage's limit on workers or hours holds the plan back."
