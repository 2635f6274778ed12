"""Read, solve and write. Each imports its libraries when called, so `import furnxl` is quick."""

import datetime as dt
import os
from pathlib import Path

from furnxl.model.plan import Plan
from furnxl.model.problem import Problem


def read(path: str | os.PathLike[str]) -> Problem:
    """The problem that a workbook states. An `InputError` lists all that is wrong with it."""
    from furnxl.sheets.parse import parse
    from furnxl.xlsx.read import read_book

    return parse(read_book(Path(path)))


def solve(problem: Problem) -> Plan:
    """The best plan found within the time limit. A `NoPlanError` says why none fits."""
    from furnxl import planner

    return planner.solve(problem)


def write(plan: Plan, path: str | os.PathLike[str]) -> None:
    """Put the result sheets into the workbook at `path`, or into a new one if there is none."""
    from furnxl.sheets.results import report
    from furnxl.xlsx.write import write_results

    target = Path(path)
    write_results(report(plan, dt.datetime.now()), target if target.exists() else None, target)
