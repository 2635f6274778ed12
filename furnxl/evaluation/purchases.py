"""What to buy and when: as late as can be, rounded up to Min order and Order multiple."""

import math
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from furnxl.evaluation.materials import used_by_runs, used_by_shop
from furnxl.model.plan import Plan, Purchase
from furnxl.model.records import Material


class Account(NamedTuple):
    """A material by period, the first at index 0."""

    material: Material
    """One with no row in Materials has every figure blank."""
    used: list[float]
    received: list[float]
    bought: list[float]
    """In the period that needs it."""
    stock: list[float]
    """At the period's end."""


def accounts(plan: Plan) -> list[Account]:
    """For each row of Materials, and then for whatever else is bought. A shop's use is its own."""
    problem, periods = plan.problem, plan.problem.periods
    if plan.shop:
        steps = problem.settings.shop_periods_per_period
        fine = used_by_shop(problem, plan.shop.production, periods * steps) if problem.parts else {}
        used = {name: own[::steps] for name, own in fine.items()}
    else:
        lots = plan.sequence.lots if plan.sequence and problem.parts else ()
        used = used_by_runs(problem, lots, periods)
    received: dict[str, list[float]] = defaultdict(lambda: [0.0] * periods)
    for receipt in problem.receipts:
        if receipt.period <= periods:
            received[receipt.material][receipt.period - 1] += receipt.quantity
    unlisted = map(Material, sorted(used.keys() - problem.material.keys()))
    return [
        _account(one, used.get(one.name) or [0.0] * (periods + 1), received[one.name])
        for one in (*problem.materials, *unlisted)
    ]


def purchases(plan: Plan) -> tuple[Purchase, ...]:
    wait = plan.problem.settings.period_length.covering
    rows = [
        Purchase(own.material.name, units, period - wait(own.material.lead_time), period)
        for own in accounts(plan)
        for period, units in enumerate(own.bought, 1)
        if units
    ]
    return tuple(sorted(rows, key=lambda row: row.order_period))


def _account(material: Material, used: list[float], received: list[float]) -> Account:
    """`used` is a running total from the start."""
    account = Account(material, [round(b - a, 6) for a, b in pairwise(used)], received, [], [])
    supplied = material.on_hand
    for so_far, arriving in zip(used[1:], received, strict=True):
        supplied += arriving
        rounding = 1e-6 * max(so_far, 1)
        lacking = so_far - supplied
        account.bought.append(_order(material, lacking, rounding) if lacking > rounding else 0)
        supplied += account.bought[-1]
        account.stock.append(max(round(supplied - so_far, 6), 0))
    return account


def _order(material: Material, lacking: float, rounding: float) -> float:
    units, multiple = max(lacking, material.min_order or 0), material.order_multiple
    return round(multiple * math.ceil((units - rounding) / multiple) if multiple else units, 6)
