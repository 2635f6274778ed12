"""Plan a problem's scenarios, one after another or on an executor."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, wait
from dataclasses import replace
from threading import Event

from furnxl.evaluation.warnings.scenarios import no_plan_warning
from furnxl.model.errors import NO_MEMORY, NOT_BEGUN, FurnxlError, Message, OutOfTimeError
from furnxl.model.plan import Outcome, Plan, ShopPrices
from furnxl.model.problem import Problem, Scenario
from furnxl.solvers import planner
from furnxl.solvers.clock import Progress
from furnxl.solvers.ctrl_c import stopped_by_ctrl_c

Result = Plan | FurnxlError

_GLANCE = 0.2
"""Seconds between looks at Ctrl-C, which on Windows does not end a wait."""


def in_turn(plan: Plan, problem: Problem, progress: Progress | None, stopped: Event) -> Plan:
    """`plan` is that of `problem`. After Ctrl-C, the scenarios that are left are not begun."""
    results: list[Result] = []
    for scenario in problem.scenarios:
        result: Result = FurnxlError(NOT_BEGUN)
        try:
            if not stopped.is_set():
                named = _naming(scenario.name, progress)
                result = _plan(scenario.applied_to(problem), named, stopped)
        except KeyboardInterrupt:
            stopped.set()
        except OutOfTimeError as error:
            result = result if stopped.is_set() else error
        except Exception as error:
            result = _in_words(error)
        results.append(result)
    return _with_outcomes(plan, problem, results)


def at_once(
    problems: Sequence[Problem],
    plan_base: Callable[[Problem], Plan],
    executor: Executor,
    progress: Progress | None,
) -> list[Result]:
    """Each base plan and each scenario is one task. Ctrl-C cancels those that have not begun."""
    groups = [
        [
            executor.submit(plan_base, replace(problem, scenarios=())),
            *(_submitted(scenario, problem, executor) for scenario in problem.scenarios),
        ]
        for problem in problems
    ]
    _wait_for(groups, progress)
    results: list[Result] = []
    for problem, group in zip(problems, groups, strict=True):
        base, *others = map(_result, group)
        results.append(_with_outcomes(base, problem, others) if isinstance(base, Plan) else base)
    return results


def _plan(problem: Problem, progress: Progress | None = None, stopped: Event | None = None) -> Plan:
    """Without the shop's prices, which only explanations use, and which hold on to its solver."""
    plan = planner.solve(problem, progress=progress, stopped=stopped)
    return replace(plan, shop=plan.shop and replace(plan.shop, prices=ShopPrices()))


def _submitted(scenario: Scenario, problem: Problem, executor: Executor) -> Future[Plan]:
    try:
        return executor.submit(_plan, scenario.applied_to(problem))
    except FurnxlError as error:
        failed: Future[Plan] = Future()
        failed.set_exception(error)
        return failed


def _wait_for(groups: Sequence[Sequence[Future[Plan]]], progress: Progress | None) -> None:
    tasks, stopped = [task for group in groups for task in group], Event()
    with stopped_by_ctrl_c(stopped):
        while waiting := [task for task in tasks if not task.done()]:
            if progress:
                progress(f"{len(tasks) - len(waiting)} of {len(tasks)} plans done")
            wait(waiting, _GLANCE)
            for base, *others in groups:
                failed = base.done() and (base.cancelled() or base.exception())
                for task in [base, *others] if stopped.is_set() or failed else ():
                    task.cancel()


def _result(task: Future[Plan]) -> Result:
    if task.cancelled():
        return FurnxlError(NOT_BEGUN)
    error = task.exception()
    return _in_words(error) if error else task.result()


def _in_words(error: BaseException) -> FurnxlError:
    if isinstance(error, FurnxlError):
        return error
    if isinstance(error, MemoryError):
        return FurnxlError(NO_MEMORY)
    failure = FurnxlError(f"Planning failed ({type(error).__name__}: {error}).")
    failure.__cause__ = error
    return failure


def _with_outcomes(plan: Plan, problem: Problem, results: Sequence[Result]) -> Plan:
    outcomes: list[Outcome] = []
    warnings: list[Message] = []
    for scenario, result in zip(problem.scenarios, results, strict=True):
        if isinstance(result, Plan):
            outcomes.append(Outcome(scenario.name, scenario.changes, result))
        else:
            outcomes.append(Outcome(scenario.name, scenario.changes, None, result.messages))
            warnings.append(no_plan_warning(scenario, result.messages))
    return replace(plan, scenarios=tuple(outcomes), warnings=(*plan.warnings, *warnings))


def _naming(name: str, progress: Progress | None) -> Progress | None:
    return (lambda line: progress(f"{name}: {line}")) if progress else None
