"""The rules for shifts, holidays and other dates. The input may be unsound in any way."""

from collections.abc import Iterator

from furnxl.model.errors import Message
from furnxl.model.inputs import Inputs
from furnxl.model.time.weekdays import weekdays
from furnxl.model.validation.known import Missing


def time_faults(problem: Inputs) -> Iterator[Message]:
    for shift in problem.shifts:
        if not weekdays(shift.days):
            text = f'Days is "{shift.days}". Enter days such as Mon-Fri, Sat, or Mon, Wed.'
            yield Message(text, shift.cell("days"))
    for holiday in problem.holidays:
        if holiday.last_day < holiday.date.date():
            text = f"End date, {holiday.last_day}, is before Date, {holiday.date.date()}."
            yield Message(f"{text} Enter the last day off.", holiday.cell("end_date"))
    if problem.settings.start_date:
        yield from _within_reach(problem)
        return
    dated = [lot for lot in problem.firm_lots if lot.date]
    for what, rows, field in (
        ("Shifts need", problem.shifts, "days"),
        ("holidays need", problem.holidays, "date"),
        ("dates need", dated, "date"),
        ("a forecast by month needs", [row for row in problem.forecast if row.month], "month"),
    ):
        if rows:
            text = f"{what} the setting Start date. In Settings, give the day on which period 1"
            yield Missing(f"{text} begins.", rows[0].cell(field), ("Settings",))


def _within_reach(problem: Inputs) -> Iterator[Message]:
    """Shifts are laid out day by day, as far as late orders may take the plan."""
    settings, rows = problem.settings, [*problem.shifts, *problem.holidays]
    if rows and not settings.period_length.fault() and settings.period_length.days > 366:
        text = "with Shifts or Holidays, Period length can be a year at most."
        yield Message(text, settings.cells.get("period_length"))
    elif rows and settings.start_date and not 1 < settings.start_date.year < 8_000:
        yield Message("Start date is too far off. Correct it.", settings.cells.get("start_date"))
