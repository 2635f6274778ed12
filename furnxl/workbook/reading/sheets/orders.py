"""The rows of Demand, Forecast and Receipts, each due in a period."""

import datetime as dt
import math
from collections.abc import Iterable, Iterator

from furnxl.model.measures import PERIOD
from furnxl.model.settings import Settings
from furnxl.words import listed
from furnxl.workbook.fields import Table
from furnxl.workbook.reading.findings import Findings
from furnxl.workbook.reading.sheets.rows import PERIOD_UNIT, Values
from furnxl.workbook.reading.values.column import text_of

CALENDAR = "Start date and Period length"
"""Stands in `Findings.partial` when one of these settings could not be read."""


def check_periods(
    rows: Iterable[Values], settings: Settings, findings: Findings
) -> Iterator[Values]:
    """The rows of any table. After the last, the units that its periods name are checked."""
    labelled: dict[str, list[Values]] = {}
    for values in rows:
        if unit := values.pop(PERIOD_UNIT, None):
            labelled.setdefault(unit, []).append(values)
        yield values
    for unit, named in labelled.items() if periods_are_sound(settings, findings) else ():
        _check_labels(unit, named, settings, findings)


def periods_are_sound(settings: Settings, findings: Findings) -> bool:
    return not ({CALENDAR, "Settings"} & findings.partial or settings.period_length.fault())


def in_periods(
    rows: list[Values], table: Table, settings: Settings, findings: Findings
) -> list[Values]:
    """Each row with its period. One that is overdue is in period 1."""
    sound = periods_are_sound(settings, findings)
    start = settings.start_date if sound else None
    unplaced = []
    if start and settings.period_length.unit != "hour":
        _to_midnight(rows, findings)
    for values in rows:
        due, source = values.get("due_date"), values["source"]
        if due and start:
            _place(values, settings, start, findings)
        elif "period" not in values:
            values["period"] = math.nan
            findings.stand_ins.add(source.cell("period"))
            if due:
                unplaced.append(source)
    if unplaced and sound:
        findings.error(
            "due dates need the setting Start date. In Settings, give the day on which period 1 "
            f"begins, or give each {_noun(table)} a Period.",
            unplaced[0].cell("due_date"),
        )
    return rows


def is_overdue(row: Values, settings: Settings) -> bool:
    due, start = row.get("due_date"), settings.start_date
    return bool(due and start and due.date() < start.date())


def with_overdue(
    rows: list[Values], table: Table, settings: Settings, findings: Findings
) -> list[Values]:
    """`in_periods`, with a warning for what is overdue."""
    rows, noun = in_periods(rows, table, settings, findings), _noun(table)
    if overdue := [row["source"] for row in rows if is_overdue(row, settings) and row["quantity"]]:
        rows_due = listed(source.row for source in overdue)
        which = f"this {noun} was" if len(overdue) == 1 else f"the {noun}s in rows {rows_due} were"
        findings.warn(
            f"{which} due before the Start date, {text_of(settings.start_date)}. "
            f"Overdue {noun}s are planned for period 1.",
            overdue[0].cell("due_date"),
        )
    return rows


def _noun(table: Table) -> str:
    assert table.record is not None
    return table.record.__name__.lower()


def _to_midnight(rows: list[Values], findings: Findings) -> None:
    """A slip of time zones stores midnight as 23:59:12. An end of day is 23:59, or 23:59:59."""
    timed = [row for row in rows if (due := row.get("due_date")) and due.time() != dt.time()]
    times = {row["due_date"].time() for row in timed}
    if not timed:
        return
    cell, shown = timed[0]["source"].cell("due_date"), f"{timed[0]['due_date']:%H:%M:%S}"
    if times <= {dt.time(22), dt.time(23)} and len(timed) == len(rows) > 1:
        findings.warn(
            f"every date is at about {shown[:5]}, as midnight is when it is exported in UTC. "
            "They are read as they stand, which may be a day early.",
            cell,
        )
    if not all(time.hour == 23 and time.second not in (0, 59) for time in times):
        return
    for row in timed:
        source, day = row["source"], row["due_date"].date() + dt.timedelta(days=1)
        change = f"{row['due_date']:%Y-%m-%d %H:%M:%S} to {day}"
        findings.changed(source.sheet, source.row, "Due date is the next midnight", change)
        row["due_date"] = dt.datetime.combine(day, dt.time())
    text = f"dates at {shown} are taken for midnight in another time zone, and so for the next day."
    findings.warn(text, cell)


def _check_labels(unit: str, rows: list[Values], settings: Settings, findings: Findings) -> None:
    """`Wk 3` is period 3 only if a period is a week, and if it is not the calendar's week 3."""
    length, start, cell = (
        settings.period_length,
        settings.start_date,
        rows[0]["source"].cell("period"),
    )
    if (length.count, length.unit) != (1, unit):
        if start or "period_length" in settings.cells:
            findings.error(
                f"Period counts in {unit}s, but Period length is not 1 {unit}. "
                "Change Period length, or enter plain period numbers under the title Period.",
                cell,
            )
    elif start and unit == "week" and (first := start.isocalendar().week) > 1:
        weeks = {row["period"] for row in rows}
        if max(weeks) >= first and all((week - first) % 53 < 27 for week in weeks):
            findings.warn(
                f"weeks are counted from the Start date, which is in calendar week {first}. "
                "If calendar weeks are meant, add the year, as in 2027-W03.",
                cell,
            )


def _place(values: Values, settings: Settings, start: dt.datetime, findings: Findings) -> None:
    """Give the row the period of its due date, unless it states another."""
    period = max(1, settings.period_length.period_of(values["due_date"], start))
    stated = values.setdefault("period", period)
    if stated != period and PERIOD.holds(stated):
        findings.error(
            f"Period is {stated}, but the Due date {text_of(values['due_date'])} falls in period "
            f"{period}. Clear the one that is wrong.",
            values["source"].cell("period"),
        )
