"""The line: which product to run when, and how much."""

from furnxl.model.clock import Clock
from furnxl.model.errors import Message, NoPlanError, OutOfTimeError
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem
from furnxl.sequence import network
from furnxl.sequence.best import Best
from furnxl.sequence.capacity import require_room, tighten
from furnxl.sequence.construct import construct
from furnxl.sequence.dp import solve_dp
from furnxl.sequence.improve import solve_large
from furnxl.sequence.line import Line, make_line

ARCS_A_SECOND = 150_000
"""A larger graph would use up the time before its bound was of any use."""
MOST_ARCS = 5_000_000
"""About 1 GB."""


def check_room(problem: Problem) -> None:
    """Raise `NoPlanError` if counting runs shows that no sequence fits."""
    if problem.demand.due:
        require_room(problem, make_line(problem))


def find_lots(problem: Problem, clock: Clock) -> tuple[list[Lot], float]:
    """The cheapest lots found in the time, and a cost that no sequence can beat."""
    if not problem.demand.due:
        return [], 0.0
    line = make_line(problem)
    require_room(problem, line)
    best = solve_line(tighten(line), clock)
    if best.runs is None:
        raise _no_plan(problem, best.proved)
    return line.lots(best.runs), best.cost if best.proved else best.bound


def solve_line(line: Line, clock: Clock) -> Best:
    best = Best(line, construct(line, clock), clock)
    most_arcs = min(MOST_ARCS, ARCS_A_SECOND * max(1, round(clock.limit)))
    if clock.left and (graph := network.build(line, most_arcs)):
        solve_dp(best, graph, most_arcs)
    else:
        solve_large(best, most_arcs)
    return best


def _no_plan(problem: Problem, proved: bool) -> NoPlanError:
    settings = problem.settings
    rules = (
        f"Runs per period at {problem.runs_per_period} and Longest hold at {settings.longest_hold}"
    )
    if proved:
        text = f"No plan fits: the orders cannot all be on time with {rules}. Raise one of the two."
        return NoPlanError([Message(text, settings.cells.get("longest_hold"))])
    text = f"No plan was found in the time, with {rules}. Raise one of the two, or Time limit."
    return OutOfTimeError([Message(text, settings.cells.get("time_limit"))])
