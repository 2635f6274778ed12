"""All that a scheduler sees: the plan, then its explanations, then its scenarios."""

from concurrent.futures import Executor

from furnxl import planner
from furnxl.explain.bottlenecks import with_bottlenecks
from furnxl.explain.rules_of_thumb import with_rules_of_thumb
from furnxl.model.clock import Clock, Progress
from furnxl.model.plan import Plan
from furnxl.model.problem import Problem


def study(
    problem: Problem, *, progress: Progress | None = None, executor: Executor | None = None
) -> Plan:
    return _explained(problem, progress)


def _explained(problem: Problem, progress: Progress | None) -> Plan:
    """The base plan with its explanations. Scenarios have none."""
    clock = Clock(problem.settings.time_limit)
    plan = planner.solve(problem, progress=progress)
    with clock.stopped_by_ctrl_c():
        plan = with_bottlenecks(plan, clock)
        plan = with_rules_of_thumb(plan, clock)
    return plan  # noqa: RET504
