"""Read, solve and write. Each imports its libraries when called, so `import furnxl` is quick."""

import datetime as dt
import os
from pathlib import Path

from furnxl.model.errors import Message
from furnxl.model.plan import Plan
from furnxl.model.problem import Problem


def read(path: str | os.PathLike[str]) -> Problem:
    """The problem that a workbook states. An `InputError` lists all that is wrong with it."""
    from furnxl.sheets.parse import parse
    from furnxl.xlsx.read import read_book

    return parse(read_book(Path(path)))


def solve(problem: Problem) -> Plan:
    """The best plan found within the time limit. A `NoPlanError` says why none fits."""
    from furnxl.study import study

    return study(problem)


def write(plan: Plan, path: str | os.PathLike[str]) -> tuple[Message, ...]:
    """Put the result sheets into the workbook at `path`, or into a new one if there is none.

    Its FURN_ formulas get their values too. Returns the warnings about those that could not.
    """
    from furnxl.sheets.results import report
    from furnxl.xlsx.draft import with_plan
    from furnxl.xlsx.files import check_ending
    from furnxl.xlsx.write import write_results

    target = Path(path)
    if not target.exists():
        check_ending(None, target)
        write_results(report(plan, dt.datetime.now()), None, target)
        return ()
    draft = with_plan(target, plan)
    draft.save(target)
    return draft.plan.warnings[len(plan.warnings) :]
