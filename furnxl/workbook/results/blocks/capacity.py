"""Summary's blocks on how full each line and the store are, and on what stays open."""

from collections.abc import Sequence
from dataclasses import replace

from furnxl.evaluation.delivery import Delivery
from furnxl.evaluation.sequence import Evaluation
from furnxl.workbook.report import Cell
from furnxl.workbook.results import styles, tables
from furnxl.workbook.results.loads import fullest, line_loads
from furnxl.workbook.results.page import Content, Page


def lines_block(page: Page, evaluation: Evaluation, top: int, columns: Sequence[int]) -> int:
    """It fills four `columns`, and any between them. Returns how many rows it takes."""
    if not evaluation.problem.lines:
        return 0
    name, runs, hours, share = columns
    loads = line_loads(evaluation)
    page.place(top, name, [Cell(None, styles.TEXT_HEADER)] * (share + 1 - name))
    page.put(top, name, "Each line", styles.TEXT_HEADER)
    for column, title in (runs, "Runs"), (hours, "Hours in use"), (share, "Load"):
        page.put(top, column, title, styles.NUMBER_HEADER)
    for row, load in enumerate(loads, top + 1):
        page.place(row, name, [Cell(None, styles.TEXT)] * (share + 1 - name))
        page.say(row, load.line.name or "", styles.TEXT, name)  # It must not widen the screen.
        page.put(row, runs, len(load.runs), styles.NUMBER)
        page.put(row, hours, tables.tidy(sum(load.used)), styles.NUMBER)
        if load.share is None:
            page.put(row, share, "–", styles.NUMBER)
        else:
            page.put(row, share, tables.tidy(load.share), styles.shaded(load.share))
    return len(loads) + 1


def stock_block(
    page: Page, evaluation: Evaluation, deliveries: Sequence[Delivery], top: int, left: int
) -> int:
    """Returns how many rows it takes."""
    settings = evaluation.problem.settings
    limit, may_stay_open = settings.storage_limit, settings.orders_may_stay_open
    if limit is None and not may_stay_open:
        return 0
    period, most = fullest(evaluation)
    figures: dict[str, Content] = {
        "Orders open at the end": sum(each.open > 0 for each in deliveries),
        "Units open at the end": tables.tidy(sum(each.open for each in deliveries)),
        "Most units in storage": most,
        "At the end of period": period,
        "Storage limit": "None" if limit is None else limit,
    }
    page.put(top, left, "Open orders and storage", styles.TEXT_HEADER)
    page.put(top, left + 1, None, styles.TEXT_HEADER)
    for row, (name, value) in enumerate(figures.items(), top + 1):
        number = replace(styles.NUMBER, number_format=styles.number_format([value]))
        page.put(row, left, name, styles.TEXT)
        page.put(row, left + 1, value, number)
    return len(figures) + 1
