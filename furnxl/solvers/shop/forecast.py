"""How much of the forecast the shop has room for, once the real orders have theirs."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from furnxl.evaluation.forecast import without
from furnxl.model.errors import InputError, OutOfTimeError
from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem
from furnxl.model.records import Step
from furnxl.model.shop_periods import shop_periods
from furnxl.solvers import work
from furnxl.solvers.clock import Clock
from furnxl.solvers.lp.program import AT_MOST, Terms
from furnxl.solvers.shop.construct import construct
from furnxl.solvers.shop.linear import optimum
from furnxl.solvers.shop.program import ShopProgram
from furnxl.solvers.shop.workload import Workload

LATE, SHORT = 1e2, 1e5
"""What a unit weighs that is a period late, or short of a real order, against one of forecast."""


class _Gross(Workload):
    """On hand is the shop's own stock here, so that it goes to whichever order needs it most."""

    def opening_stock(self, step: Step) -> float:
        finished = self.problem.product[step.product].on_hand if self._is_last(step) else 0
        return step.on_hand + finished

    def _due(self, lots: Sequence[Lot] | None) -> dict[str, dict[int, float]]:
        orders = (row.order for row in self.demand.orders if row.order.quantity)
        routed = (one for one in orders if one.product in self.problem.route)
        return super()._due([Lot(one.period, one.product, one.quantity) for one in routed])


def within_the_shop(problem: Problem, clock: Clock) -> Problem:
    """Less the forecast that it cannot make in time at any cost. If time runs out, none is."""
    workload = _Gross(problem, None)
    cells = len(problem.routing) * workload.problem.periods
    clock.spend(work.SHOP_CONSTRUCT(deliveries=sum(map(len, workload.due.values())), cells=cells))
    if (simple := construct(workload, punctual=True)) and not simple.shortages:
        return problem
    short, dropped = {}, []
    with suppress(OutOfTimeError):
        short = _least_short(workload, clock)
    for row in problem.expected:
        units = short.get((row.product, shop_periods(problem, row.period)[-1]), 0)
        if units > TOLERANCE:
            whole = math.ceil(units - TOLERANCE) if float(row.quantity).is_integer() else units
            dropped.append(replace(row, quantity=min(row.quantity, whole)))
    with suppress(InputError):  # Firm lots may need the forecast, to keep within Storage limit.
        return without(problem, dropped)
    return problem


def _least_short(workload: Workload, clock: Clock) -> dict[tuple[str, int], float]:
    program = ShopProgram(workload, clock, elastic=True)
    forecast = {(row.product, row.period): row.quantity for row in workload.problem.expected}
    costs: Terms = [(owed, LATE) for owed in program.backorders.values()]
    for at, short in program.shortages.items():
        real = program.variable()
        program.rule([(short, 1), (real, -1)], AT_MOST, forecast.get(at, 0))
        costs += (short, 1), (real, SHORT)
    program.set_costs(costs)
    found = program.solution(optimum(program, program.matrix(clock, relaxed=True), clock)[1])
    solved = program.shortages.items() if found.status == "optimal" else ()
    return {at: found.values[short] for at, short in solved}
