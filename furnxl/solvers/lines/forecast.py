"""The lines' plan for a book with a forecast: as much of that as fits behind the real orders.

A short search plans the real orders alone. A second keeps each of them as early as that, and makes
all the forecast that it can in time. The rest is dropped, and what is kept is planned like orders.
"""

from contextlib import suppress
from dataclasses import replace
from itertools import accumulate

import numpy as np

from furnxl.evaluation.as_demanded import as_demanded
from furnxl.evaluation.check import cost_if_sound
from furnxl.evaluation.forecast import (
    as_delivered,
    bare_orders,
    lateness,
    without_unmade,
    without_unserved,
)
from furnxl.evaluation.sequence import Evaluation
from furnxl.model.demand import net_demand
from furnxl.model.errors import InputError, NoPlanError, OutOfTimeError
from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem, with_periods
from furnxl.model.records import Order
from furnxl.solvers.clock import Clock
from furnxl.solvers.lines.annealing import Annealer
from furnxl.solvers.lines.annealing.search import HOT, WARM
from furnxl.solvers.lines.horizon import sequence_orders
from furnxl.solvers.lines.methods import SMALL_MIP, Found, find_lots
from furnxl.solvers.lines.plant import Plant
from furnxl.solvers.lines.steady import last_lots

ORDERS_SHARE, TRIAL_SHARE = 0.08, 0.15
"""Of the work left, for the two short searches."""
NEARLY = 0.05
"""The share of the forecast that may go, to keep the last plan as it is."""
SMALL_BOOK = 300
"""Up to so many orders, the whole forecast is tried even where the second search dropped some."""


def sequence_lines(problem: Problem, clock: Clock, effort: float) -> tuple[Problem, Found]:
    """As `sequence_orders`. The problem that it returns says what was dropped."""
    if not problem.expected or cost_if_sound(problem, as_demanded(problem)) is not None:
        return sequence_orders(problem, clock, effort)
    try:
        return _behind_the_orders(problem, clock, effort)
    except InputError:  # Firm lots need the forecast, to keep within Storage limit.
        return sequence_orders(problem, clock, effort)


def _behind_the_orders(problem: Problem, clock: Clock, effort: float) -> tuple[Problem, Found]:
    bare, short = bare_orders(problem), clock.share(ORDERS_SHARE).silent()
    try:
        longer, first = sequence_orders(replace(bare, last_plan=None), short)
    except OutOfTimeError:
        return sequence_orders(bare, clock, effort)
    if longer.periods > problem.periods:
        problem, bare = (with_periods(one, longer.periods) for one in (problem, bare))
    orders = as_delivered(problem, first.lots)
    lots = _most_forecast(problem, orders, clock.share(TRIAL_SHARE).silent()) or first.lots
    kept, whole = without_unserved(problem, lots, orders), None
    if kept is not problem:
        kept = _as_last_time(problem, kept)
    is_small = len(problem.demand.orders) <= SMALL_BOOK
    if kept is not problem and is_small:
        with suppress(NoPlanError):
            whole = find_lots(Plant(problem, steady=True), clock.share(0.5), False, effort)
    try:
        if kept is problem or is_small:
            kept, found = sequence_orders(kept, clock, effort, lots)
        else:  # The lines are full, and costs alone would have real orders wait for the forecast.
            plant = Plant(kept, _floors(problem, orders), steady=True)
            found = find_lots(plant, clock, True, effort, lots)
    except NoPlanError:
        kept, found = sequence_orders(bare, clock, effort, first.lots)
    if whole and _is_no_worse(problem, whole.lots, kept, found.lots):
        return problem, whole
    return kept, found


def _as_last_time(problem: Problem, kept: Problem) -> Problem:
    """What the last plan's runs keep, if that is nearly as much. Or they would all be resized."""
    if not (plant := Plant(problem, steady=True)).steadiness:
        return kept
    other = without_unmade(problem, lots := last_lots(plant))
    whole, now, before = (
        sum(row.quantity for row in one.expected) for one in (problem, kept, other)
    )
    fits = before >= now - NEARLY * whole and cost_if_sound(other, lots) is not None
    return other if fits else kept


def _floors(problem: Problem, orders: list[Order]) -> dict[str, list[float]]:
    periods = range(problem.periods + 1)
    return {
        name: list(accumulate(due.get(period, 0) for period in periods))
        for name, due in net_demand(problem.products, orders, problem.periods).due.items()
    }


def _is_no_worse(whole: Problem, lots: list[Lot], kept: Problem, rival: list[Lot]) -> bool:
    """Whether `lots` make all the forecast, if late, with the real orders no later for it."""
    left, needs_be = (
        sum(Evaluation(*plan).open.values()) for plan in ((whole, lots), (kept, rival))
    )
    return (
        left <= needs_be + TOLERANCE and lateness(whole, lots) <= lateness(kept, rival) + TOLERANCE
    )


def _most_forecast(problem: Problem, orders: list[Order], clock: Clock) -> list[Lot] | None:
    """Runs that have `orders` on time, if any turn up."""
    products = [
        replace(one, backorder_cost=0, safety_stock=0, lead_time=0) for one in problem.products
    ]
    settings = replace(
        problem.settings, periods=problem.periods, orders_may_stay_open=True, split_orders=True
    )
    both = [*orders, *(Order(row.product, row.period, row.quantity) for row in problem.expected)]
    trial = replace(
        problem, products=products, orders=both, forecast=(), dropped=(), settings=settings
    )
    if not trial.has_runs_to_plan:
        return None
    plant = Plant(trial, _floors(problem, orders))
    plant.drop_cost = _above_any_cost(plant)
    if plant.mip_size <= SMALL_MIP:
        from furnxl.solvers.lines.mip import Mip  # PuLP and HiGHS are slow to import.

        lots, _ = Mip(plant).solve(proof := clock.share(0.6), None)
        if proof.left:
            return lots
    annealer = Annealer(plant, clock)
    annealer.run(annealer.quick, [HOT], clock.share(0.3))
    if annealer.lots is None or without_unserved(problem, annealer.lots, orders) is not problem:
        annealer.run(20 * annealer.quick, [WARM], clock)
    return annealer.lots


def _above_any_cost(plant: Plant) -> float:
    """Of making one more unit: two changeovers, the unit, and holding it all the while."""
    setup = max(line.setup.max(where=np.isfinite(line.setup), initial=0) for line in plant.lines)
    unit = max(line.unit_cost.max() for line in plant.lines)
    return float(1 + 2 * setup + unit + plant.periods * plant.holding.max())
