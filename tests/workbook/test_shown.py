"""A plan that has just been shown is never taken for one of other input."""

import datetime as dt

import pytest

from furnxl.model.errors import NoPlanError
from furnxl.solvers.planner import solve
from furnxl.workbook.results import report
from furnxl.workbook.shown import shown_plan
from tests.solvers.lines.rules import random_plant
from tests.solvers.lines.test_rules import sound


def shown(plan):
    return {
        sheet.name: {
            row: [float(cell.value) if type(cell.value) is int else cell.value for cell in cells]
            for row, cells in enumerate(sheet.rows, 1)
        }
        for sheet in report(plan, dt.datetime.now())
    }.get


def plan_with_runs(seed):
    while True:
        try:
            problem = sound(random_plant, seed)
            if (plan := solve(problem)).sequence.lots:
                return problem, plan
        except NoPlanError:
            pass
        seed += 1000


@pytest.mark.parametrize("seed", range(15))
def test_the_runs_are_read_back(seed):
    problem, plan = plan_with_runs(seed)
    assert tuple(shown_plan(shown(plan), problem).lots.values()) == plan.sequence.lots
