"""A column of dates. What one cell leaves in doubt, the others may settle."""

import datetime as dt
from collections.abc import Iterable, Sequence

from furnxl.workbook.grid import Content
from furnxl.workbook.reading.values.cells import USUAL, Habits, Reading, Unreadable, text_of
from furnxl.workbook.reading.values.date_forms import (
    YEAR_LAST,
    Either,
    Month,
    Week,
    date_in_text,
    real_date,
)

LAST_YEAR = 2999
"""The latest that a setting or a scenario may give."""
_ASK = "Enter real dates, or write them yyyy-mm-dd, as in 2027-01-25."
_STATE = "In Settings, give Date order as Day first or Month first. Or:"


def read_dates(
    contents: Sequence[Content], habits: Habits = USUAL, nearby: Iterable[Content] = ()
) -> Reading:
    """The moment that each cell names. A week or a month stands for its first day.

    `nearby`, the rest of the sheet, is looked at only if the column cannot tell day from month.
    """
    date1904 = habits.date1904
    texts = {text: date_in_text(text, habits) for text in set(contents) if isinstance(text, str)}
    reading = Reading(
        [texts[c] if isinstance(c, str) else real_date(c, date1904) for c in contents]
    )
    kinds = set(map(type, texts.values()))
    if Week in kinds:
        _settle_weeks(reading)
    if Month in kinds:
        _settle_months(reading, contents)
    if Either in kinds:
        _settle_order(reading, contents, nearby, habits.day_first)
    return reading


def _settle_weeks(reading: Reading) -> None:
    weeks = [(place, week) for place, week in enumerate(reading.values) if isinstance(week, Week)]
    for place, week in weeks:
        reading.values[place] = week.monday
    first, week = weeks[0]
    reading.doubts[first] = week.doubt


def _settle_months(reading: Reading, contents: Sequence[Content]) -> None:
    """Jan-27 is a month where the column runs through months that lie close together."""
    values = reading.values
    places = [place for place, value in enumerate(values) if isinstance(value, Month)]
    starts = {values[place].start for place in places}
    months = len(starts) > 1 and _span(starts).days <= 93 * len(starts)
    fault = Unreadable(f'"{text_of(contents[places[0]])}" could be a day or a month. {_ASK}')
    for place in places:
        values[place] = values[place].start if months else fault


def _settle_order(
    reading: Reading, contents: Sequence[Content], nearby: Iterable[Content], stated: bool | None
) -> None:
    """Read each date such as 04/01/2027 the way round that the others show."""
    values = reading.values
    cells = {place: value for place, value in enumerate(values) if isinstance(value, Either)}
    days = [place for place, cell in cells.items() if not cell.month_first]
    months = [place for place, cell in cells.items() if not cell.day_first]
    unsure = [
        p for p, c in cells.items() if c.day_first and c.month_first not in (None, c.day_first)
    ]
    day_first = len(days) >= len(months)
    failed, why = [], ""

    def quoted(place: int) -> str:
        return f'"{text_of(contents[place])}"'

    if _may_be_year_first(cells.values()):
        failed = list(cells)
        why = f"{quoted(failed[0])} could have its year first or last."
    elif days and months:
        failed, usual = (months, days) if day_first else (days, months)
        one, other = ("month", "day") if day_first else ("day", "month")
        why = (
            f"{quoted(failed[0])} has the {one} first, but {quoted(usual[0])} among the same "
            f"dates has the {other} first."
        )
    elif not days and not months and stated is not None:
        day_first = stated
    elif unsure and not days and not months:
        cell = cells[unsure[0]]
        clues = _clues(nearby)
        if not clues and all(cell.dotted for cell in cells.values()):
            clues = {True: "is usual with dots"}
        if len(clues) == 1:
            ((day_first, clue),) = clues.items()
            reading.doubts[unsure[0]] = (
                f"{quoted(unsure[0])} is read with the {'day' if day_first else 'month'} first, "
                f"as {clue}. To be sure, give Date order in Settings."
            )
        else:
            failed = unsure
            why = (
                f"{quoted(unsure[0])} could be {_day(cell.day_first)} or "
                f"{_day(cell.month_first)}, and no other date shows which. {_STATE}"
            )
    for place, cell in cells.items():
        values[place] = cell.day_first if day_first else cell.month_first
    fault = Unreadable(f"{why} {_ASK}")
    for place in failed:
        values[place] = fault
    if not failed and not unsure and (days or months):
        _check_swapped(reading, contents, quoted((days or months)[0]))


def _may_be_year_first(cells: Iterable[Either]) -> bool:
    """In 27-01-04 and 27-01-11, the first numbers look more like years than the last do."""
    ends = {cell.short for cell in cells}
    firsts, lasts = ([end[side] for end in ends if end] for side in (0, 1))
    if None in ends or min(firsts) < 20 or max(firsts) - min(firsts) > 1:
        return False
    return min(lasts) < 20 or max(lasts) - min(lasts) > 1


def _clues(nearby: Iterable[Content]) -> dict[bool, str]:
    """For day first (true) and for month first (false), a text that can only be that."""
    clues: dict[bool, str] = {}
    for text in dict.fromkeys(c for c in nearby if isinstance(c, str) and YEAR_LAST.match(c)):
        cell = date_in_text(text, USUAL)
        if isinstance(cell, Either) and not (cell.day_first and cell.month_first):
            clues.setdefault(bool(cell.day_first), f'in "{text_of(text)}" on this sheet')
    return clues


def _check_swapped(reading: Reading, contents: Sequence[Content], example: str) -> None:
    """Pasted into an Excel of the other habit, 04/01 becomes a wrong date and 25/01 stays text.

    Orders lie close together, so the way that halves the span of the column is the likelier.
    """
    values = reading.values
    dates = {place: value for place, value in enumerate(values) if isinstance(value, dt.datetime)}
    real = {place: date for place, date in dates.items() if not isinstance(contents[place], str)}
    swapped = {
        place: date.replace(month=date.day, day=date.month)
        for place, date in real.items()
        if date.month != date.day <= 12
    }
    if not swapped:
        return
    as_is, turned = _span(dates.values()), _span((dates | swapped).values())
    telltale = all(date.day <= 12 for date in real.values())
    first = min(swapped)
    text = (
        f"this date is {_day(real[first])}, but may have been {_day(swapped[first])}: others, such "
        f"as {example}, are still text, as happens when Excel swaps day and month on pasting."
    )
    if turned * 2 < as_is or (telltale and turned <= as_is * 2):
        fault = Unreadable(f"{text} Check the dates, and enter them all as real dates.")
        for place in swapped:
            values[place] = fault
    elif telltale:
        reading.doubts[first] = f"{text} It is read as it stands."


def _span(dates: Iterable[dt.datetime]) -> dt.timedelta:
    dates = list(dates)
    return max(dates) - min(dates)


def _day(date: dt.datetime | None) -> str:
    assert date
    return f"{date.day} {date:%B %Y}"
