"""From the solver's values to the rows of a plan."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

from furnxl.highs import Values, Variable
from furnxl.model.plan import Crew, Production, Shortfall
from furnxl.model.problem import Problem
from furnxl.model.records import Stage, Step
from furnxl.model.shop_ledger import Decisions
from furnxl.shop.program import ShopProgram


def decisions(program: ShopProgram, values: Values) -> Decisions:
    problem = program.problem
    steps = {(step.product, step.stage): step for step in problem.routing}
    jobs: dict[tuple[str, int], list[tuple[Step, float]]] = defaultdict(list)
    for (product, at, period), shifts in program.work.items():
        if _tidy(units := sum(values[shift] for shift in shifts)):
            jobs[at, period].append((steps[product, at], units))
    production: list[Production] = []
    workforce = []
    for period in program.periods:
        for stage in problem.stages:
            workers = values[program.workers[stage.name, period]]
            production += _shifts(problem, stage, period, workers, jobs[stage.name, period])
            if _tidy(workers):
                workforce.append(Crew(period, stage.name, _tidy(workers)))
    return Decisions(
        production=tuple(production),
        workforce=tuple(workforce),
        shortages=_shortfalls(program.shortages, values),
        backorders=_shortfalls(program.backorders, values),
    )


def _shifts(
    problem: Problem, stage: Stage, period: int, workers: float, jobs: list[tuple[Step, float]]
) -> Iterator[Production]:
    """Regular hours fill first. Overtime goes to the work whose hour is paid the least."""
    most = math.inf if stage.max_regular_hours is None else stage.max_regular_hours
    regular_hours = min(most, workers * (problem.settings.regular_hours or 0))
    over = sum(step.hours_per_unit * units for step, units in jobs) - regular_hours
    overtime = {}
    timed = [(step, units) for step, units in jobs if step.hours_per_unit]
    if not stage.hourly_wage:
        timed.sort(key=lambda job: job[0].pay_per_unit / job[0].hours_per_unit)
    for step, units in timed:
        overtime[step.product] = min(units, max(over, 0) / step.hours_per_unit)
        over -= overtime[step.product] * step.hours_per_unit
    for step, units in jobs:
        extra = overtime.get(step.product, 0)
        yield Production(period, stage.name, step.product, _tidy(units - extra), _tidy(extra))


def _shortfalls(
    variables: Mapping[tuple[str, int], Variable], values: Values
) -> tuple[Shortfall, ...]:
    rows = [Shortfall(period, name, _tidy(values[v])) for (name, period), v in variables.items()]
    return tuple(sorted((row for row in rows if row.quantity), key=lambda row: row.period))


def _tidy(number: float) -> float:
    """A round figure where the solver only just missed one, so 99.99999999997 is 100."""
    rounded = round(number, 4)
    near = math.isclose(number, rounded, rel_tol=1e-12, abs_tol=1e-8)
    return max(0.0, rounded if near else number)
