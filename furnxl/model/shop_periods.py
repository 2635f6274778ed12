"""Shop periods per period: the same plant, stated in the shop's shorter periods."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from furnxl.model.measures import measures
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem
from furnxl.model.records import CalendarRow

_Row = TypeVar("_Row")


class _Finer(Problem):
    def __post_init__(self) -> None:
        """It comes from a sound problem, and may have more periods than a workbook may."""


def plan_period(problem: Problem, shop_period: int) -> int:
    """The period of the plan that holds a shop period."""
    return (shop_period - 1) // problem.settings.shop_periods_per_period + 1


def shop_periods(problem: Problem, period: int) -> range:
    """The shop periods of one period. Its lots are due in the last of them."""
    steps = problem.settings.shop_periods_per_period
    return range((period - 1) * steps + 1, period * steps + 1)


def shop_problem(problem: Problem) -> Problem:
    """The problem that a `ShopPlan` answers: its periods, hours and costs are the shop's.

    Where those are finer than the plan's, it has no line and no dates.
    """
    settings, last = problem.settings, problem.periods
    steps = settings.shop_periods_per_period
    if steps == 1:
        return problem

    def shared(row: _Row) -> _Row:
        figures = {
            name: value / steps
            for name, measure in measures(type(row)).items()
            if measure.per == "period" and (value := getattr(row, name))
        }
        return replace(row, **figures)  # type: ignore[type-var]

    days_off = (
        CalendarRow(
            t, regular_hours=problem.regular_hours(t), overtime_hours=problem.overtime_hours(t)
        )
        for t in range(1, last + 1)
        if problem.time.share(t) < 1
    )
    finer = _Finer(
        products=[shared(product) for product in problem.products],
        orders=[replace(order, period=order.period * steps) for order in problem.orders],
        settings=replace(
            shared(settings),
            periods=last * steps,
            periods_per_day=settings.periods_per_day and settings.periods_per_day * steps,
            shop_periods_per_period=1,
            start_date=None,
        ),
        stages=[shared(stage) for stage in problem.stages],
        routing=[shared(step) for step in problem.routing],
        parts=problem.parts,
        sets=problem.sets,
        forecast=problem.forecast,
        expected=[replace(row, period=row.period * steps) for row in problem.expected],
        materials=problem.materials,
        rates=[
            replace(rate, period=period)
            for rate in problem.rates
            if rate.period <= last
            for period in shop_periods(problem, rate.period)
        ],
        calendar=[
            replace(shared(row), period=period)
            for row in (*days_off, *problem.calendar)
            if row.period <= last
            for period in shop_periods(problem, row.period)
        ],
    )
    vars(finer).update(  # These follow from the plan's own periods, and from its lines.
        supply={
            name: [n for n in own for _ in range(steps)] for name, own in problem.supply.items()
        },
        shop_safety=[finer.product[product.name] for product in problem.shop_safety],
    )
    return finer


def shop_lots(problem: Problem, lots: Sequence[Lot] | None) -> Sequence[Lot] | None:
    """Each lot in the shop period in which it is due."""
    return lots and [replace(lot, period=shop_periods(problem, lot.period)[-1]) for lot in lots]
