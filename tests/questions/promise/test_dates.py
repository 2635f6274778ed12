"""The dates that a promise quotes. 4 January 2027 is a Monday."""

import datetime as dt

import pytest

from furnxl.model.problem import Problem
from furnxl.model.records import Holiday, Order, Product, Shift
from furnxl.model.settings import Settings
from furnxl.questions.promise import dates

DAYS = [Shift("Mon-Fri", dt.time(7), dt.time(15))]
FRIDAY = [Holiday(dt.datetime(2027, 1, 15))]


@pytest.mark.parametrize(
    ("shifts", "holidays", "lead_time", "last"),
    [
        ([], [], 0, 17),
        (DAYS, [], 0, 15),
        (DAYS, FRIDAY, 0, 14),
        (DAYS, FRIDAY, 7, 15),
        ([Shift("Mon-Fri", dt.time(22), dt.time(6))], [], 0, 16),
    ],
)
def test_they_end_when_the_periods_work_is_over(shifts, holidays, lead_time, last):
    problem = Problem(
        products=[Product("Bed", setup_cost=1, line_hours_per_unit=1, lead_time=lead_time)],
        orders=[Order("Bed", 2, 1)],
        settings=Settings(start_date=dt.datetime(2027, 1, 4)),
        shifts=shifts,
        holidays=holidays,
    )
    assert dates(problem, "Bed", 2) == f"11 Jan 2027 to {last} Jan 2027"
