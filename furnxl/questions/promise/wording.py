"""A promise in words."""

import datetime as dt

from furnxl.model.settings import Settings
from furnxl.model.time.orders import lead_periods
from furnxl.questions.promise.search import Option, Promise
from furnxl.words import amount, day

NOT_PROVED = "Not proved in the time: this fits, but there may be an earlier or cheaper way."

_DAY = dt.timedelta(days=1)


def sentences(promise: Promise) -> list[str]:
    first, *later = promise.options
    settings, about = promise.today.problem.settings, "about " * promise.today.in_fractions

    def period(number: int) -> str:
        days = dates(settings, number)
        return f"period {number} ({days})" if days else f"period {number}"

    return [
        f"{amount(promise.quantity)} {promise.product} can be ready in {period(first.period)}, "
        f"{_cost(first, about)}.",
        *(f"Cheaper in {period(one.period)}, {_cost(one, about)}." for one in later),
    ]


def doubt(promise: Promise) -> str:
    """For one that is not proved."""
    if promise.options[0].period > 1 + lead_periods(promise.today.problem, promise.product):
        return NOT_PROVED
    return "The date is the earliest. Its extra cost is an estimate, and is not proved the least."


def dates(settings: Settings, period: int) -> str | None:
    """From its first day to its last, since the order may be ready only at the end."""
    start, end = settings.period_start(period), settings.period_start(period + 1)
    if not (start and end):
        return None
    if start.time() != dt.time() or end.time() != dt.time():
        return f"{day(start)} {start:%H:%M} to {day(end)} {end:%H:%M}"
    return " to ".join(dict.fromkeys([day(start), day(end - _DAY)]))


def _cost(option: Option, about: str) -> str:
    taken = f", with {amount(option.from_forecast or 0)} of the units planned for the forecast"
    return _money(option, about) + taken * bool(option.from_forecast)


def _money(option: Option, about: str) -> str:
    if option.between:
        return "at an extra cost of between {:,.2f} and {:,.2f}".format(*option.between)
    if (extra := option.extra_cost) < 0:
        return f"and saves {about}{-extra:,.2f}"
    return f"at an extra cost of {about}{extra:,.2f}" if extra else "at no extra cost"
