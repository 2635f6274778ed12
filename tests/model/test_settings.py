"""The calendar of periods."""

from datetime import datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from furnxl.model.settings import PeriodLength, Settings

MOMENTS = st.datetimes(datetime(2020, 1, 1), datetime(2035, 1, 1))


@pytest.mark.parametrize(
    ("length", "moment", "period"),
    [
        (PeriodLength(), datetime(2027, 1, 30, 23), 0),
        (PeriodLength(), datetime(2027, 2, 6), 1),
        (PeriodLength(), datetime(2027, 2, 7), 2),
        (PeriodLength(4, "hour"), datetime(2027, 2, 1), 7),
        (PeriodLength(1, "month"), datetime(2027, 2, 27), 1),
        (PeriodLength(1, "month"), datetime(2027, 2, 28), 2),
        (PeriodLength(1, "month"), datetime(2027, 3, 30), 2),
        (PeriodLength(3, "month"), datetime(2028, 1, 31), 5),
    ],
)
def test_periods_from_the_31st_of_january(length, moment, period):
    """Months then begin on 28 February and 31 March."""
    assert length.period_of(moment, datetime(2027, 1, 31)) == period


@given(st.integers(1, 6), st.sampled_from(["hour", "day", "week", "month"]), MOMENTS, MOMENTS)
def test_a_moment_lies_between_the_start_of_its_period_and_the_next(count, unit, start, moment):
    settings = Settings(start_date=start, period_length=PeriodLength(count, unit))
    period = settings.period_length.period_of(moment, start)
    assert settings.period_start(period) <= moment < settings.period_start(period + 1)


def test_periods_have_dates_only_with_a_start_date():
    start = datetime(2027, 1, 4)
    assert Settings().period_start(3) is None
    assert Settings(start_date=start).period_start(3) == start + timedelta(days=14)
