"""Where Periods is blank, add as few as late orders need."""

from bisect import bisect_left

from furnxl.model.errors import NoPlanError
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem, with_periods
from furnxl.model.validation.horizon import most_periods
from furnxl.solvers.clock import Clock
from furnxl.solvers.lines.diagnosis import culprits
from furnxl.solvers.lines.dp.relaxation import Relaxation
from furnxl.solvers.lines.methods import Found, find_lots
from furnxl.solvers.lines.overload import NoRoomError, require_room
from furnxl.solvers.lines.plant import Plant

MOST_TRIES = 7
"""Of ever longer horizons, once counting finds no fault with the first."""


def check_room(problem: Problem) -> Problem:
    """The problem with enough periods, as far as counting runs and hours can tell."""
    if not problem.has_runs_to_plan:
        return problem
    try:
        _require_room(problem)
    except NoPlanError:
        longer = _longer_horizons(problem)
        if not longer:
            raise
        _require_room(with_periods(problem, longer[-1]))
        enough = bisect_left(
            longer, True, key=lambda periods: _has_room(with_periods(problem, periods))
        )
        return with_periods(problem, longer[enough])
    return problem


def sequence_orders(
    problem: Problem, clock: Clock, effort: float = 1, start: list[Lot] | None = None
) -> tuple[Problem, Found]:
    """The problem with enough periods, and its best lots by cost plus change cost.

    `effort` is the share of the work that a book gets if it cannot be proved.
    """
    if not problem.has_runs_to_plan:
        return problem, Found([], 0.0, proved=True)
    longer = _longer_horizons(problem)
    if longer:
        problem = check_room(problem)
    tries = [problem.periods + 2**doubling - 1 for doubling in range(1, MOST_TRIES)]
    for periods in [periods for periods in tries if periods in longer]:
        try:
            return problem, find_lots(Plant(problem, steady=True), clock, False, effort, start)
        except NoPlanError:
            problem = with_periods(problem, periods)
    try:
        return problem, find_lots(Plant(problem, steady=True), clock, True, effort, start)
    except NoPlanError as error:
        if not problem.lines or isinstance(error, NoRoomError) or clock.stopped.is_set():
            raise
        raise type(error)([*error.messages, *culprits(problem, clock)]) from None


def _longer_horizons(problem: Problem) -> range:
    late = any(problem.product[name].backorder_cost is not None for name in problem.demand.due)
    fixed = problem.settings.periods or problem.settings.orders_may_stay_open
    return range(problem.periods + 1, most_periods(problem) + 1 if late and not fixed else 0)


def _require_room(problem: Problem) -> None:
    plant = Plant(problem)
    require_room(plant, Relaxation.of(plant))


def _has_room(problem: Problem) -> bool:
    try:
        _require_room(problem)
    except NoPlanError:
        return False
    return True
