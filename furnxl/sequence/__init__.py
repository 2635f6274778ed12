"""The line: which product to run when, and how much."""

import math

from furnxl.model.clock import Clock
from furnxl.model.demand import net_demand
from furnxl.model.errors import Message, NoPlanError
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem
from furnxl.sequence.capacity import require_room, tighten
from furnxl.sequence.dp import solve_dp
from furnxl.sequence.line import make_line


def check_room(problem: Problem) -> None:
    """Raise `NoPlanError` if counting runs shows that no sequence fits."""
    if net_demand(problem).due:
        require_room(problem, make_line(problem))


def find_lots(problem: Problem, clock: Clock) -> tuple[list[Lot], float]:
    """The cheapest lots found in the time, and a cost that no sequence can beat."""
    if not net_demand(problem).due:
        return [], 0.0
    line = make_line(problem)
    require_room(problem, line)
    runs, bound = solve_dp(tighten(line), clock)
    if runs is None:
        raise _no_plan(problem, proved=math.isinf(bound))
    return line.lots(runs), bound


def _no_plan(problem: Problem, proved: bool) -> NoPlanError:
    settings = problem.settings
    rules = (
        f"Runs per period at {problem.runs_per_period} and Longest hold at {settings.longest_hold}"
    )
    if proved:
        text = f"No plan fits: the orders cannot all be on time with {rules}. Raise one of the two."
    else:
        text = f"No plan was found in the time, with {rules}. Raise one of the two, or Time limit."
    return NoPlanError([Message(text, settings.cells.get("longest_hold"))])
