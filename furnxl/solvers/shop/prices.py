"""From the solver's duals to what a unit due costs, and what more room is worth."""

from collections import defaultdict

from furnxl.model.plan import ShopPrices
from furnxl.solvers.lp.program import Solution
from furnxl.solvers.shop.program import Ceiling, ShopProgram
from furnxl.solvers.shop.room import more_room

DIGITS = 6


def shadow_prices(program: ShopProgram, solution: Solution) -> ShopPrices:
    if not solution.duals:
        return ShopPrices()
    worth: dict[str, dict[tuple[str, int], float]] = defaultdict(dict)
    for ceiling in program.ceilings:
        if (gain := round(_gain(program, solution, ceiling), DIGITS)) > 0:
            worth[ceiling.field][ceiling.stage.name, ceiling.period] = gain
    return ShopPrices(
        due={at: round(_cost(program, solution, *at), DIGITS) + 0.0 for at in program.deliveries},
        workers=worth["max_workers"],
        regular_hours=worth["max_regular_hours"],
        overtime_hours=worth["max_overtime_hours"],
        materials={
            at: price
            for at, rule in program.materials.items()
            if (price := round(solution.duals[rule], DIGITS)) > 0
        },
        gain=more_room(program, solution) if any(worth.values()) else None,
    )


def _cost(program: ShopProgram, solution: Solution, name: str, period: int) -> float:
    """One more unit due may also be one more owed, or one more short."""
    cost = -solution.duals[program.deliveries[name, period]]
    if (name, period) in program.owing:
        cost -= solution.duals[program.owing[name, period]]
    workload = program.workload
    if workload.may_be_short(name, period):
        return min(cost, workload.shortage_cost(name, period))
    return cost


def _gain(program: ShopProgram, solution: Solution, ceiling: Ceiling) -> float:
    """A crew that is held at a whole number carries its price itself."""
    gain = solution.duals[ceiling.rule]
    crew = program.workers[ceiling.stage.name, ceiling.period]
    if ceiling.field == "max_workers" and solution.values[crew] > ceiling.most - 0.5:
        gain += solution.fixed_duals.get(crew, 0)
    return gain
