"""Whose the holding and backorder costs are: each run's part of them, and each order's."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from furnxl.evaluation.delivery import Delivery, matched
from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem


@dataclass(frozen=True, slots=True)
class Service:
    """What becomes of one run's units."""

    orders: Sequence[tuple[Delivery, float]]
    """Those that it serves, the first due first, each with the units that it makes for it."""
    forecast: float
    surplus: float
    """What neither orders nor the forecast take: Safety stock, and what lot rules add."""
    safety: float
    """As much of the surplus as makes up the Safety stock."""
    holding_cost: float
    """Each unit waits until it is due, and a surplus to the end of the plan."""
    backorder_cost: float


def services(
    problem: Problem, lots: Sequence[Lot], deliveries: Sequence[Delivery]
) -> list[Service]:
    """One for each lot. With what the open orders pay, they add up to the sequence's costs."""
    served: list[list[tuple[Delivery, float]]] = [[] for _ in lots]
    for delivery in sorted(deliveries, key=lambda delivery: delivery.order.turn):
        for run, units in units_by_run(delivery).items():
            served[run].append((delivery, units))
    runs: dict[str, list[tuple[int, float]]] = defaultdict(list)
    for run, lot in enumerate(lots):
        runs[lot.product].append((run, lot.quantity))
    due: list[list[tuple[int, float]]] = [[] for _ in lots]
    for name, own in runs.items():
        for period, maker, units in matched(list(problem.demand.due.get(name, {}).items()), own):
            if period and maker is not None:
                due[maker].append((period, units))
    lacking = {name: gaps[-1] for name, gaps in problem.safety_gaps.items()}
    return [_service(problem, *each, lacking) for each in zip(lots, served, due, strict=True)]


def units_by_run(delivery: Delivery) -> dict[int, float]:
    return {
        run: sum(share.quantity for share in delivery.shares if share.run == run)
        for run in delivery.runs
    }


def late_cost(delivery: Delivery, problem: Problem) -> float:
    """Backorder cost for each unit and period past the order's own due period."""
    owed = sum(
        share.quantity * max(0, until - delivery.order.period)
        for share in delivery.shares
        for until in [problem.periods + 1 if share.open else share.ready or share.asked]
    )
    return owed * (problem.product[delivery.order.product].backorder_cost or 0)


def _service(
    problem: Problem,
    lot: Lot,
    orders: Sequence[tuple[Delivery, float]],
    due: Sequence[tuple[int, float]],
    lacking: dict[str, float],
) -> Service:
    """`due` says when its units are wanted, first made first due. It draws down `lacking`."""
    unordered, left = (lot.quantity - sum(units for _, units in rows) for rows in (orders, due))
    forecast, surplus = (units if units > TOLERANCE else 0 for units in (unordered - left, left))
    if safety := min(surplus, lacking.get(lot.product, 0)):
        lacking[lot.product] -= safety
    held = sum(units * max(0, period - lot.period) for period, units in due)
    held += surplus * (problem.periods + 1 - lot.period)
    owed = sum(units * max(0, lot.period - period) for period, units in due)
    product = problem.product[lot.product]
    costs = held * product.holding_cost, owed * (product.backorder_cost or 0)
    return Service(orders, forecast, surplus, safety, *costs)
