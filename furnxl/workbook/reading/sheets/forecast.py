"""The rows of Forecast, each for a period or a month."""

import datetime as dt
from collections.abc import Iterator

from furnxl.model.measures import PERIOD
from furnxl.model.records import Forecast
from furnxl.model.settings import PeriodLength, Settings
from furnxl.workbook import schema
from furnxl.workbook.reading.findings import Findings
from furnxl.workbook.reading.sheets.orders import in_periods, is_overdue, periods_are_sound
from furnxl.workbook.reading.sheets.rows import Values
from furnxl.workbook.reading.tables.period_labels import label_of
from furnxl.workbook.reading.tables.place import Layout, content_at
from furnxl.workbook.reading.values.column import text_of

_MONTH = PeriodLength(1, "month")


def find_months(rows: list[Values], layout: Layout, settings: Settings, findings: Findings) -> None:
    """A date stands for its month if it is written as one, or if all are firsts of months."""
    cells, start = dict([layout.header, *layout.rows]), settings.start_date
    dated = []
    for row in (row for row in rows if row.get("due_date")):
        number = layout.header[0] if layout.across else row["source"].row
        label = label_of(content_at(cells[number], row["source"].columns["due_date"]))
        if label and label.kind == "month":
            row["month"] = row.pop("due_date")
        elif not (label and label.kind == "week") and row.keys().isdisjoint({"period", "month"}):
            dated.append(row)
    days = {row["due_date"].date() for row in dated}
    if not (start and days and all(day.day == 1 for day in days)):
        return
    first, cell = dated[0]["due_date"], dated[0]["source"].cell("due_date")
    if len(days) > 1:
        for row in dated:
            row["month"] = row.pop("due_date")
        text = "every date is the first of a month, so each forecast is spread over its month."
        text += " If single periods are meant, give their numbers under Period."
    else:
        text = f"this forecast is for the period of {text_of(first)} alone. If the whole month is"
        text += f" meant, write it as the text {first:%b %Y}, or title its column Month."
    if periods_are_sound(settings, findings) and settings.period_length.days < _MONTH.days:
        findings.warn(text, cell)


def read_forecast(rows: list[Values], settings: Settings, findings: Findings) -> Iterator[Forecast]:
    """Of a period and its month, the period holds. What is over is passed over."""
    finer = [row for row in rows if not row.keys().isdisjoint({"period", "due_date"})]
    for row in in_periods(finer, schema.FORECAST, settings, findings):
        if month := row.pop("month", None):
            _check_month(row, month, settings, findings)
    start, over = settings.start_date, 0
    for row in rows:
        source, month = row["source"], row.get("month")
        if is_overdue(row, settings) or (start and month and _count(month) < _count(start)):
            over += 1
            why = "A forecast for before the Start date is passed over"
            findings.changed(source.sheet, source.row, why, row["product"])
            continue
        if month and not periods_are_sound(settings, findings):
            findings.stand_ins.add(source.cell("month"))
        elif month:
            why = "A month's forecast is spread over its periods"
            findings.changed(source.sheet, source.row, why, row["product"])
        period = row.get("period", 1)
        yield Forecast(row["product"], period, row["quantity"], month=month, source=source)
    if over == len(rows) > 0:
        text = f"all of this forecast is for before the Start date, {text_of(start)}, so none of "
        findings.warn(f"{text}it is planned. Check its dates.", rows[0]["source"].cell("due_date"))


def _check_month(row: Values, month: dt.datetime, settings: Settings, findings: Findings) -> None:
    """A Period that counts the months of a budget is not the plan's."""
    start, length, period = settings.start_date, settings.period_length, row["period"]
    if not (start and PERIOD.holds(period) and periods_are_sound(settings, findings)):
        return
    first = dt.datetime(min(month.year, dt.MAXYEAR - 1), month.month, 1)
    ends = (max(length.period_of(_MONTH.after(first, n), start), 1) for n in (0, 1))
    if not next(ends) <= period <= next(ends):
        text = f"Month is {month:%B %Y}, but period {period} is not in it. Clear one of the two."
        findings.error(text, row["source"].cell("month"))


def _count(month: dt.datetime) -> int:
    return 12 * month.year + month.month
