"""A promise in words."""

import datetime as dt

from furnxl.model.problem import Problem
from furnxl.model.time.orders import lead_periods
from furnxl.questions.promise.search import Option, Promise
from furnxl.words import amount, day

NOT_PROVED = "Not proved in the time: this fits, but there may be an earlier or cheaper way."

_DAY, _SECOND = dt.timedelta(days=1), dt.timedelta(seconds=1)


def sentences(promise: Promise) -> list[str]:
    first, *later = promise.options
    problem, about = promise.today.problem, "about " * promise.today.in_fractions

    def period(number: int) -> str:
        days = dates(problem, promise.product, number)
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


def dates(problem: Problem, product: str, period: int) -> str | None:
    """From its first day to its last working day, since the order may be ready only at the end."""
    start, end = problem.settings.period_start(period), problem.settings.period_start(period + 1)
    if not (start and end):
        return None
    last = _ready_by(problem, product, period)
    last = last if last and start < last < end else end
    if start.time() != dt.time() or end.time() != dt.time():
        return f"{day(start)} {start:%H:%M} to {day(last)} {last:%H:%M}"
    return " to ".join(dict.fromkeys([day(start), day(last - _SECOND)]))


def _ready_by(problem: Problem, product: str, period: int) -> dt.datetime | None:
    """When the period's work, and any Lead time, is over. `None` where Shifts do not say."""
    times = [line.time for line in problem.lines_of.get(product, ())]
    made = period - lead_periods(problem, product)
    if not (times and all(time.shifts for time in times)) or made < 1:
        return None
    times += [problem.time] * bool(problem.stages)
    lead = problem.product[product].lead_time * _DAY
    return max(max(time.end(period), time.end(made) + lead) for time in times)


def _cost(option: Option, about: str) -> str:
    taken = f", with {amount(option.from_forecast or 0)} of the units planned for the forecast"
    return _money(option, about) + taken * bool(option.from_forecast)


def _money(option: Option, about: str) -> str:
    if option.between:
        return "at an extra cost of between {:,.2f} and {:,.2f}".format(*option.between)
    if (extra := option.extra_cost) < 0:
        return f"and saves {about}{-extra:,.2f}"
    return f"at an extra cost of {about}{extra:,.2f}" if extra else "at no extra cost"
