"""Read, solve, write, promise. Each imports what it needs when called: `import furnxl` is quick."""

import datetime as dt
import math
import os
from collections.abc import Iterable
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, overload

from furnxl.model.errors import FurnxlError, InputError, Message
from furnxl.model.last_plan import LastPlan
from furnxl.model.plan import Plan
from furnxl.model.problem import Problem

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from furnxl.questions.promise import Promise


def read(path: str | os.PathLike[str]) -> Problem:
    """The problem that a workbook states. An `InputError` lists all that is wrong with it."""
    from furnxl.workbook.last_plan import with_last_plan
    from furnxl.workbook.reading.parse import parse
    from furnxl.xlsx.reading.read import read_book
    from furnxl.xlsx.reading.results import results_in

    return with_last_plan(parse(read_book(Path(path))), results_in(Path(path)))


def as_last_plan(plan: Plan) -> LastPlan:
    """For the `last_plan` of another problem, whose Change cost is then paid against `plan`."""
    from furnxl.workbook import last_plan

    return last_plan.as_last_plan(plan)


@overload
def solve(problem: Problem, *, executor: "Executor | None" = None) -> Plan: ...
@overload
def solve(
    problem: Iterable[Problem], *, executor: "Executor | None" = None
) -> list[Plan | FurnxlError]: ...
def solve(
    problem: Problem | Iterable[Problem], *, executor: "Executor | None" = None
) -> Plan | list[Plan | FurnxlError]:
    """The best plan found in the time, with its scenarios. A `NoPlanError` says why none fits.

    Several problems give a list in their order, with the error in place of any that has no plan.
    With an `executor`, each plan and each scenario is one of its tasks.
    """
    from furnxl.questions.study import study, study_all

    if isinstance(problem, Problem):
        return study(problem, executor=executor)
    problems = list(problem)
    if not all(isinstance(one, Problem) for one in problems):
        raise TypeError("solve takes a Problem, or several. For a workbook, call read first.")
    if executor:
        return study_all(problems, executor)
    results: list[Plan | FurnxlError] = []
    for one in problems:
        try:
            results.append(study(one))
        except FurnxlError as error:
            results.append(error)
    return results


def write(plan: Plan, path: str | os.PathLike[str]) -> tuple[Message, ...]:
    """Put the result sheets into the workbook at `path`, or into a new one if there is none.

    Its FURN_ formulas get their values too. Returns the warnings about those that could not,
    and about any protection that was passed.
    """
    from furnxl.actions.planning import show
    from furnxl.actions.request import Request
    from furnxl.workbook.results import report
    from furnxl.xlsx.door import WorkbookFile
    from furnxl.xlsx.files import check_ending
    from furnxl.xlsx.writing.write import write_results

    target = Path(path)
    if not target.exists():
        check_ending(None, target)
        write_results(report(plan, dt.datetime.now()), None, target)
        return ()
    told = show(file := WorkbookFile(target), Request(), plan)
    warnings = (*told.warnings[len(plan.warnings) :], *file.warnings)
    file.save(target)
    return warnings


def promise(problem: Problem, product: str, quantity: float) -> "Promise":
    """When a new order could be ready, without making any other later or shorter.

    Its `options` are the earliest `period` and each cheaper one after it, with their `extra_cost`.
    Unless it is `proved`, they fit, but there may be an earlier or a cheaper one.
    """
    from furnxl.questions import promise as promises

    if not isinstance(problem, Problem):
        raise TypeError("promise takes a Problem. For a workbook, call read first.")
    if not isinstance(product, str):
        raise InputError(f"The product must be its name, as text, not {product!r}.")
    if isinstance(quantity, bool) or not isinstance(quantity, Real):
        raise InputError(f"Quantity must be a number, not {quantity!r}.")
    units = float(quantity) if abs(quantity) < 1e300 else math.inf  # An int may be too large.
    name = product if product in problem.product else promises.product_named(problem, product)
    return promises.promise(problem, name, promises.quantity_of(units))
