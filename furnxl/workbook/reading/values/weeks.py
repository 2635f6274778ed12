"""Weeks of the year, which ISO and the US count differently."""

import datetime as dt
import re

from furnxl.workbook.reading.values.cells import Habits

ISO_WEEK = re.compile(r"20\d\d-?w\d\d")
"""Only an ISO week is written so."""


def monday_of(year: int, week: int, habits: Habits) -> dt.datetime:
    """By ISO's count, or by WEEKNUM's. Raises `ValueError` for a week that the year lacks."""
    if not habits.us_weeks:
        return dt.datetime.fromisocalendar(year, week, 1)
    new_year = dt.datetime(year, 1, 1)
    monday = new_year + dt.timedelta(weeks=week - 1, days=1 - new_year.isoweekday() % 7)
    if week < 1 or (monday - dt.timedelta(days=1)).year > year:
        raise ValueError(week)
    return monday


def doubt_about_week(year: int, week: int, habits: Habits) -> str | None:
    """The two ways of counting differ in a year that begins on a Friday or a Saturday."""
    if habits.us_weeks is not None or dt.date(year, 1, 1).isoweekday() not in (5, 6):
        return None
    day = monday_of(year, week, habits)
    return (
        f"weeks are read as ISO weeks, so week {week} of {year} begins on {day.day} {day:%B}. "
        "By US weeks, as WEEKNUM counts them, it is a week earlier. "
        "In Settings, give Week numbers as ISO or US."
    )
