"""All that a scheduler sees: the plan, then its explanations, then its scenarios."""

from concurrent.futures import Executor

from furnxl import planner
from furnxl.model.clock import Progress
from furnxl.model.plan import Plan
from furnxl.model.problem import Problem


def study(
    problem: Problem, *, progress: Progress | None = None, executor: Executor | None = None
) -> Plan:
    return _explained(problem, progress)


def _explained(problem: Problem, progress: Progress | None) -> Plan:
    """The base plan with its explanations. Scenarios have none."""
    plan = planner.solve(problem, progress=progress)
    return plan  # noqa: RET504
