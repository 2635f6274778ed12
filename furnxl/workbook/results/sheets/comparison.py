"""Comparison: each scenario beside the base plan, what it changed, and a chart."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from furnxl.evaluation.delivery import deliveries
from furnxl.evaluation.differences import cost_change, net_profit_change
from furnxl.model.plan import Outcome, Plan
from furnxl.words import gist
from furnxl.workbook import look
from furnxl.workbook.report import Area, Cell, Chart, Series, Sheet
from furnxl.workbook.results import buying, ranges, reserves, styles, tables
from furnxl.workbook.results.loads import fullest
from furnxl.workbook.results.page import HEADER_ROW, MOST_CHARACTERS, Column, Page, text_width

NAME = "Comparison"
BASE = "Base plan"

CHART_ROWS = 14
_WIDTH = 110
"""The least width of the chart and the text under it, in characters."""
_MOST_LINES = 12
_CHANGES = {"Net profit": net_profit_change, "Sequence cost": cost_change}

_Figure = Callable[[Plan], float]


def sheet(plan: Plan) -> Sheet:
    outcomes = [Outcome(BASE, (), plan), *plan.scenarios]
    note = "Each scenario is planned afresh. A change is from the base plan."
    if plan.problem.last_plan:
        note = "Any Change cost is against the last plan. A change is from the base plan."
    if not all(one.plan.proved for one in outcomes if one.plan):
        note += " It is a range where either plan is not proved."
    page = Page(NAME, note)
    headline, details = _figures(plan)
    columns = [Column("Scenario", [outcome.name for outcome in outcomes])]
    for name, figure in headline.items():
        others = [one.plan for one in plan.scenarios]
        changes = [_change(name, figure, plan, one) if one else None for one in others]
        columns.append(Column(name, _values(outcomes, figure)))
        columns.append(Column(f"{name} change", [None, *changes]))
    columns += [Column(name, _values(outcomes, figure)) for name, figure in details.items()]
    results = [tables.headline(one.plan) if one.plan else "No plan" for one in outcomes]
    area = page.listing([*columns, Column("Result", results, {"No plan": look.BAD_FILL})])
    for column in range(2, 2 * len(headline) + 1, 2):
        _sign(page, area, column)
    page.stress(HEADER_ROW + 1)
    right, top = page.reach(0, area.right, _WIDTH), area.bottom + 2
    title = next(iter(headline))
    chart = Chart(
        "column",
        title,
        categories=Area(HEADER_ROW + 1, 0, area.bottom, 0),
        series=[Series(title, Area(HEADER_ROW + 1, 1, area.bottom, 1), styles.STAGE_COLOURS[2])],
        place=Area(top, 0, top + CHART_ROWS - 1, right),
    )
    merged = _stories(page, plan, top + CHART_ROWS + 1, right)
    return page.sheet(charts=[chart], merged=merged)


def _figures(plan: Plan) -> tuple[dict[str, _Figure], dict[str, _Figure]]:
    """Those that get a column for their change, and the rest."""
    headline: dict[str, _Figure] = {}
    details: dict[str, _Figure] = {}
    if plan.shop:
        headline["Net profit"] = lambda one: one.net_profit or 0
    if plan.sequence:
        headline["Sequence cost"] = lambda one: one.sequence.cost if one.sequence else 0
        details["Runs"] = lambda one: len(one.sequence.lots) if one.sequence else 0
    if plan.sequence and plan.shop:
        details["Shop profit"] = lambda one: one.shop.profit if one.shop else 0
    details["Orders late"] = lambda one: sum(bool(d.late or d.open) for d in deliveries(one))
    plans = [plan, *(outcome.plan for outcome in plan.scenarios if outcome.plan)]
    if any(one.sequence and one.sequence.steady for one in plans):
        details["Change cost"] = lambda one: one.sequence.change_cost if one.sequence else 0
    if plan.sequence and any(one.problem.settings.orders_may_stay_open for one in plans):
        details["Units open"] = lambda one: sum(each.open for each in deliveries(one))
    if plan.sequence and any(one.problem.settings.storage_limit is not None for one in plans):
        details["Most in storage"] = lambda one: fullest(tables.evaluated(one))[1]
    if plan.shop:
        details["Units short"] = lambda one: sum(each.short for each in deliveries(one))
        details["Hired"] = lambda one: sum(one.shop.hires) if one.shop else 0
        details["Laid off"] = lambda one: sum(one.shop.layoffs) if one.shop else 0
    if plan.shop and any(one.problem.settings.move_cost for one in plans):
        details["Moved"] = lambda one: sum(one.shop.moves) if one.shop else 0
    if any(map(reserves.keeps_safety, plans)):
        details["Below safety cost"] = reserves.safety_cost
    if any(one.problem.forecast for one in plans):
        details["Forecast dropped"] = reserves.dropped
    if any(map(buying.total_value, plans)):
        details["Purchases"] = buying.total_value
    return headline, details


def _change(name: str, figure: _Figure, base: Plan, other: Plan) -> float | str:
    """An exact one is that of the figures as shown, so that the row adds up to the cent."""
    if not (difference := _CHANGES[name](base, other)).exact:
        return ranges.cell(difference)
    return round(round(figure(other), 2) - round(figure(base), 2), 2) + 0.0


def _values(outcomes: Sequence[Outcome], figure: _Figure) -> list[float | None]:
    return [round(figure(one.plan), 2) + 0.0 if one.plan else None for one in outcomes]


def _sign(page: Page, area: Area, column: int) -> None:
    for cells in page.rows[area.top + 1 : area.bottom + 1]:
        style = cells[column].style
        signed = replace(style, number_format=f"+{style.number_format}")
        if isinstance(value := cells[column].value, float) and value:
            cells[column] = replace(cells[column], style=signed)
    page.widen(column, page.widths[column] + 1)


def _stories(page: Page, plan: Plan, top: int, right: int) -> list[Area]:
    """What each scenario changed, why it has no plan, or the warnings that are its own."""
    page.place(top, 0, [Cell("Scenario", styles.TEXT_HEADER)])
    page.place(top, 1, [Cell("What it changes", styles.TEXT_HEADER)])
    lines: list[tuple[str | None, str, str | None]] = []
    for one in plan.scenarios:
        lines += [(None if n else one.name, text, None) for n, text in enumerate(one.changes)]
        if one.plan is None:
            lines.append((None, f"No plan. {gist(one.errors)}", look.BAD))
        elif own := tuple(w for w in one.plan.warnings if w not in plan.warnings):
            lines.append((None, f"Warning: {gist(own)}", look.CAUTION))
    width = 0.9 * sum(page.widths[1 : right + 1])
    for row, (name, text, colour) in enumerate(lines, top + 1):
        style = replace(styles.TEXT, wrap=True, rule_below=None, rule_above=name and look.RULE)
        said = Cell(text[:MOST_CHARACTERS], replace(style, colour=colour))
        page.place(row, 0, [Cell(name, style), said])
        needed = max(text_width(text) / width, text_width(name or "") / page.widths[0])
        page.heights[row] = 15 * min(_MOST_LINES, math.ceil(needed)) + 2
    return [Area(row, 1, row, right) for row in range(top, top + len(lines) + 1)]
