"""Lot Sizes: what is made by product and period, over what is due and what is left."""

from collections.abc import Sequence

from furnxl.model.plan import Plan
from furnxl.words import listed
from furnxl.workbook import look
from furnxl.workbook.report import Cell, Chart, Sheet
from furnxl.workbook.results import reserves, styles, tables
from furnxl.workbook.results.blocks import advice, timeline
from furnxl.workbook.results.loads import LineLoad, line_loads
from furnxl.workbook.results.page import HEADER_ROW, Page

NAME, DROPPED = "Lot Sizes", "Forecast dropped"
MOST_CELLS = 100_000
"""Past this many products times periods, zeros stay empty and closing stock is left out."""


def sheet(plan: Plan) -> Sheet:
    problem = plan.problem
    small = len(problem.products) * problem.periods <= MOST_CELLS
    lines = "the lines run" if len(problem.lines) > 1 else "the line runs"
    made = lines if plan.sequence else "the shop finishes"
    later = ["demand", *["the forecast"] * bool(problem.forecast), *["stock"] * small]
    later += ["each line's load"] * bool(plan.sequence and problem.lines)
    later += ["break-even gaps"] * bool(plan.rules_of_thumb)
    note = f"First the units that {made}; then {listed(later)}."
    page = Page(NAME, note + " Closing stock is left out of a plan this large." * (not small))
    lots = tables.lot_sizes(plan)
    row = _block(page, plan, HEADER_ROW, lots, summed=True, zeros=small)
    loads = line_loads(tables.evaluated(plan)) if plan.sequence else []
    if loads and small:
        _mark_runs(page, plan, tables.names(lots), loads)
    early = any(order.brought_forward for order in problem.orders)
    page.say(
        row + 1, "Demand, by the period it must be made in" if early else "Demand", look.HEADING
    )
    row = _block(page, plan, row + 2, tables.demand(plan), summed=True, zeros=small)
    for title, forecast in (
        ("Forecast planned", problem.expected),
        (DROPPED, problem.dropped),
    ):
        if (table := reserves.by_product(plan, forecast)).rows:
            page.say(row + 1, title, look.HEADING)
            row = _block(page, plan, row + 2, table, summed=True, zeros=small)
    dips = reserves.below_safety(plan)
    if small:
        page.say(row + 1, "Closing stock", look.HEADING)
        stock, top = tables.closing_stock(plan), row + 2
        row = _block(page, plan, top, stock, summed=False, zeros=True)
        _mark_dips(page, top, stock, dips)
        if plan.sequence and plan.shop and (plan.shop.shortages or plan.shop.backorders):
            page.say(row, "If every run is finished in full and in time: see Shortages.", look.NOTE)
            row += 1
    if dips.rows:
        page.say(row + 1, "Below Safety stock", look.HEADING)
        top, row = row + 2, _block(page, plan, row + 2, dips, summed=False, zeros=small)
        _mark_dips(page, top, dips, dips)
    if plan.sequence and problem.settings.storage_limit is not None:
        page.say(row + 1, "Storage", look.HEADING)
        row = _storage(page, plan, row + 2, problem.settings.storage_limit)
    if plan.sequence and problem.lines:
        page.say(row + 1, "By line", look.HEADING)
        row = _block(page, plan, row + 2, tables.by_line(plan), summed=True, zeros=True)
    page.widen(0, 20 if dips.rows or problem.forecast else 15)  # For the headings.
    charts: list[Chart] = []
    if loads:
        row, charts = timeline.draw(page, problem, loads, row + 1)
    advice.break_even(page, plan, row + 1)
    page.name_again(problem.periods + 2)
    return page.in_sections(frozen=(HEADER_ROW + 1, 1), charts=charts)


def _mark_runs(page: Page, plan: Plan, products: Sequence[str], loads: Sequence[LineLoad]) -> None:
    """Colour the first table as a timeline. Where every line is shut, a 0 reads Shut."""
    colours = styles.product_colours(plan.problem)
    shut = [all(each.limits[t] == 0 for each in loads) for t in range(plan.problem.periods)]
    for row, name in zip(page.rows[HEADER_ROW + 1 :], products, strict=False):
        for period, is_shut in enumerate(shut, 1):
            if (cell := row[period]).value:
                row[period] = Cell(cell.value, styles.filled(cell.style, colours[name]))
            elif is_shut:
                row[period] = Cell(0, styles.CLOSED)


def _mark_dips(page: Page, top: int, table: tables.Table, dips: tables.Table) -> None:
    """Colour the table whose header is in row `top`, wherever stock is below Safety stock."""
    missing = dict(zip(tables.names(dips), tables.figures(dips), strict=True))
    for row, name in zip(page.rows[top + 1 :], tables.names(table), strict=False):
        for period, units in enumerate(missing.get(name, ()), 1):
            if units:
                cell = row[period]
                row[period] = Cell(cell.value, styles.filled(cell.style, look.CAUTION_FILL))


def _block(page: Page, plan: Plan, top: int, table: tables.Table, summed: bool, zeros: bool) -> int:
    """Returns the first row under it."""
    problem, figures = plan.problem, tables.figures(table)
    colours = styles.product_colours(problem) if table.header[0] == "Product" else {}
    page.put(top, 0, table.header[0], styles.TEXT_HEADER)
    page.period_header(problem, top, 1, range(1, problem.periods + 1))
    page.labels(top + 1, 0, tables.names(table), colours)
    bottom = top + 1 + len(figures)
    totals = [tables.tidy(sum(column)) for column in zip(*figures, strict=True)]
    page.put(bottom, 0, "Total", styles.TEXT)
    page.numbers(top + 1, 1, [*figures, totals], styles.NUMBER, zeros)
    page.stress(bottom)
    if summed:
        page.put(top, problem.periods + 1, "Total", styles.NUMBER_HEADER)
        sums = [[tables.tidy(sum(row))] for row in [*figures, totals]]
        page.numbers(top + 1, problem.periods + 1, sums, styles.total(styles.NUMBER))
    return bottom + 1


def _storage(page: Page, plan: Plan, top: int, limit: float) -> int:
    """Unlike the total of Closing stock, it takes nothing off for what is owed."""
    stored = [tables.tidy(units) for units in tables.evaluated(plan).stored[1:]]
    page.put(top, 0, "Period", styles.TEXT_HEADER)
    page.period_header(plan.problem, top, 1, range(1, len(stored) + 1))
    page.labels(
        top + 1, 0, ["In storage", "Storage limit", "Share in use"][: 3 if limit else 2], {}
    )
    page.numbers(top + 1, 1, [stored, [limit] * len(stored)], styles.NUMBER)
    for column, units in enumerate(stored if limit else (), 1):
        page.put(top + 3, column, tables.tidy(units / limit), styles.shaded(units / limit))
    return top + 4
