"""Workforce: workers by stage and period, their load, a chart of them, and the same by day."""

from collections.abc import Callable, Sequence
from itertools import cycle
from statistics import fmean

from furnxl.model.plan import Plan
from furnxl.workbook import look
from furnxl.workbook.report import Area, Chart, Series, Sheet
from furnxl.workbook.results import styles, tables
from furnxl.workbook.results.blocks import advice, heat_map
from furnxl.workbook.results.page import HEADER_ROW, NEEDS_SHOP, Page, one_line
from furnxl.workbook.results.periods import all_shop_periods, is_finer, steps

NAME = "Workforce"

CHART_ROWS = 15
CHART_WIDTHS = (80, 150)
"""The least and the most, in characters."""
MOST_SERIES = 16
"""More stages than this cannot be told apart in a stack, so the chart shows their total."""

_Rows = dict[str, Sequence[float]]


def sheet(plan: Plan) -> Sheet:
    if plan.shop is None:
        return one_line(NAME, NEEDS_SHOP.format("the workers that each stage needs"))
    problem = plan.problem
    periods = all_shop_periods(problem)
    workers = tables.figures(tables.workforce(plan))
    overtime = tables.figures(tables.overtime_hours(plan))
    moves: _Rows = {
        "Hired": plan.shop.hires,
        "Laid off": plan.shop.layoffs,
        "Overtime hours": _totals(overtime),
    }
    if problem.settings.move_cost:
        moves["Moved"] = plan.shop.moves
    each = f"shop period, {steps(problem)} to a period" if is_finer(problem) else "period"
    note = f"Workers at each stage in each {each}."
    if not problem.settings.whole_workers:
        note += " A fraction is part of a worker's time."
    if gap := tables.shop_gap(plan.shop):
        note += f" The shop's profit is {gap}."
    page = Page(NAME, note)
    page.period_header(problem, HEADER_ROW, 1, periods, shop=True)
    row = heat_map.draw(page, plan, _block(page, plan, HEADER_ROW, workers, moves) + 1)
    chart_top = advice.bottlenecks_in_full(page, plan, row)
    row = chart_top + CHART_ROWS + 1
    if size := (problem.settings.periods_per_day or 0) * steps(problem):
        page.say(row, "Workers by day", look.HEADING)
        for day in range(1, len(periods[::size]) + 1):
            page.put(row + 1, day, f"Day {day}", styles.NUMBER_HEADER)
        daily: _Rows = {"Most at once": _by_day(_totals(workers), size, max)}
        daily |= {name: _by_day(values, size, sum) for name, values in moves.items()}
        row = _block(page, plan, row + 1, [_by_day(crew, size, fmean) for crew in workers], daily)
        page.say(row, "A stage's figure is the mean of that day's periods.", look.NOTE)
        row += 2
    if any(moves["Overtime hours"]):
        page.say(row, "Overtime hours", look.HEADING)
        page.period_header(problem, row + 1, 1, periods, shop=True)
        _block(page, plan, row + 1, overtime, {})
    chart = _chart(page, plan, chart_top)
    return page.in_sections(frozen=(HEADER_ROW + 1, 1), charts=[chart])


def _totals(rows: Sequence[Sequence[float]]) -> list[float]:
    return [tables.tidy(sum(column)) for column in zip(*rows, strict=True)]


def _by_day(
    values: Sequence[float], size: int, combine: Callable[[Sequence[float]], float]
) -> list[float]:
    return [tables.tidy(combine(values[n : n + size])) for n in range(0, len(values), size)]


def _block(page: Page, plan: Plan, top: int, stages: Sequence[Sequence[float]], more: _Rows) -> int:
    """A row for each stage, their total, and `more`. Returns the first row under it."""
    total = top + 1 + len(stages)
    page.put(top, 0, "Stage", styles.TEXT_HEADER)
    page.labels(top + 1, 0, [*plan.problem.stage, "Total", *more], {})
    page.numbers(top + 1, 1, [*stages, _totals(stages)], styles.NUMBER)
    page.stress(total)
    for row, values in enumerate(more.values(), total + 1):  # Hours have decimals; workers may not.
        page.numbers(row, 1, [[*map(tables.tidy, values)]], styles.NUMBER)
    return total + 1 + len(more)


def _chart(page: Page, plan: Plan, top: int) -> Chart:
    periods, stages = len(all_shop_periods(plan.problem)), list(plan.problem.stage)
    period = "shop period" if is_finer(plan.problem) else "period"
    rows = dict(enumerate(stages, HEADER_ROW + 1))
    title = f"Workers by stage and {period}"
    if len(stages) > MOST_SERIES:
        rows = {HEADER_ROW + 1 + len(stages): "Total"}
        title = f"Workers by {period}, all {len(stages)} stages together"
    right = page.chart_edge(len(page.widths) - 1, *CHART_WIDTHS)
    series = [
        Series(name, Area(row, 1, row, periods), colour)
        for (row, name), colour in zip(rows.items(), cycle(styles.STAGE_COLOURS), strict=False)
    ]
    return Chart(
        "stacked column",
        title,
        categories=Area(HEADER_ROW, 1, HEADER_ROW, periods),
        series=series,
        place=Area(top, 0, top + CHART_ROWS - 1, right),
        number_format="General",
    )
