"""A solver's answer becomes part of a plan only here, once it has passed the model's own check."""

from collections.abc import Iterable, Sequence

from furnxl.evaluation.check import sequence_faults, shop_faults
from furnxl.evaluation.check.times import time_faults
from furnxl.evaluation.sequence import Evaluation
from furnxl.evaluation.steadiness import Steadiness
from furnxl.evaluation.times import with_times
from furnxl.model.errors import FurnxlError
from furnxl.model.plan import HALF_CENT, Lot, SequencePlan, ShopPlan
from furnxl.model.problem import Problem
from furnxl.solvers.clock import Clock


def checked_sequence(
    problem: Problem,
    lots: Sequence[Lot],
    *,
    bound: float,
    as_demanded_cost: float | None,
    seconds: float,
    proved: bool = False,
) -> SequencePlan:
    """`proved` says that no sequence has less cost plus change cost."""
    _refuse(fault.text for fault in sequence_faults(problem, lots))
    lots = with_times(problem, lots)
    _refuse(time_faults(problem, lots))
    evaluation = Evaluation(problem, lots)
    costs, steadiness = evaluation.costs, Steadiness(problem)
    if bound > costs.total * (1 + 1e-6) + HALF_CENT:
        _refuse([f"Its cost, {costs.total}, is below the bound, {bound}."])
    return SequencePlan(
        lots=tuple(lots),
        open=evaluation.open,
        setup_cost=costs.setup,
        holding_cost=costs.holding,
        production_cost=costs.production,
        backorder_cost=costs.backorder,
        safety_cost=costs.safety,
        bound=min(bound, costs.total),
        as_demanded_cost=as_demanded_cost,
        change_cost=steadiness.cost(lots),
        steady=None if not steadiness else "optimal" if proved else "feasible",
        seconds=seconds,
    )


def checked_shop(problem: Problem, lots: Sequence[Lot] | None, clock: Clock) -> ShopPlan:
    from furnxl.solvers.shop import plan_shop  # A line alone has no use for PuLP and HiGHS.

    plan = plan_shop(problem, lots, clock)
    _refuse(shop_faults(problem, lots, plan))
    return plan


def _refuse(faults: Iterable[str]) -> None:
    for fault in faults:
        raise FurnxlError(
            "The plan failed furnxl's own check, so it is not shown. This is a fault in furnxl, "
            f"not in your workbook. {fault}"
        )
