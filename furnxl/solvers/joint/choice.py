"""Whether to look for another sequence, for how long, and whether to take what is found."""

from collections.abc import Sequence
from dataclasses import replace

from furnxl.evaluation.check import sequence_faults
from furnxl.model.errors import Message, NoPlanError, OutOfTimeError
from furnxl.model.plan import HALF_CENT, Lot, Plan, SequencePlan
from furnxl.solvers.checked import checked_sequence, checked_shop
from furnxl.solvers.clock import Clock
from furnxl.solvers.joint.search import better_lots, full_stages
from furnxl.solvers.joint.story import story
from furnxl.solvers.lines.plant import Plant
from furnxl.solvers.lines.steady import in_last_order, last_lots

SHOP_AGAIN = 1.5
"""This many times the shop's first solve is kept back, to plan the shop for the new lots."""
WHOLE_WORKERS_SHARE = {True: 2 / 3, False: 1 / 3}
"""The most that the shop's first plan may take, by whether the sequence is proved."""


def shop_or_replan(plan: Plan, cheapest: SequencePlan, clock: Clock) -> Plan:
    """Look for a sequence that earns more, unless this one is proved and the shop keeps up.

    One that pays a change cost has yet to show that it earns more than the last plan. With Replan
    at No, it looks only if Safety stock or a forecast leaves the shop with no plan.
    """
    settings = plan.problem.settings
    proved = cheapest.proved and not cheapest.change_cost
    share = WHOLE_WORKERS_SHARE[proved] if settings.whole_workers and settings.replan else 1
    started = clock.elapsed
    try:
        shop = checked_shop(plan.problem, cheapest.lots, clock.share(share))
    except OutOfTimeError:
        raise
    except NoPlanError as error:
        if not (settings.replan or plan.problem.safety_gaps or plan.problem.expected):
            raise
        plan = _replan(plan, cheapest, clock, clock.elapsed - started)
        if plan.shop is None:
            tried = plan.warnings or [Message("Replan found no other sequence that fits the shop.")]
            raise NoPlanError([*error.messages, *tried]) from None
        return plan
    plan = replace(plan, shop=shop)
    if settings.replan and (shop.shortages or shop.backorders or not proved):
        return _replan(plan, cheapest, clock, clock.elapsed - started)
    return plan


def _replan(plan: Plan, cheapest: SequencePlan, clock: Clock, shop_work: float) -> Plan:
    """`plan` stands unless another has a higher net profit, less its change cost."""
    problem = plan.problem
    plant = Plant(problem, production_costs=False, steady=True)
    best = _or_the_last(plan, cheapest, plant, clock)
    spare = clock.left
    kept_back = min(SHOP_AGAIN * shop_work + 0.05 * spare, spare / 2)
    search = clock.lasting(spare - kept_back)
    found = better_lots(plant, (best.sequence or cheapest).lots, best.shop, shop_work, search)
    full = found.full if best is plan or plan.shop is None else full_stages(plan.shop)
    if found.cut_short and not clock.stopped.is_set():
        text = "Replan ran out of time. With a higher Time limit it may find more net profit."
        best = replace(best, warnings=(Message(text, problem.settings.cells.get("time_limit")),))
    if found.lots is not None:
        best = _better(best, cheapest, in_last_order(plant, found.lots, clock), clock.share(1))
    if best.sequence is cheapest or not (best.sequence and best.shop):
        return best
    told = story(problem, cheapest, plan.shop, (best.sequence, best.shop), full)
    return replace(best, replan=told)


def _or_the_last(plan: Plan, cheapest: SequencePlan, plant: Plant, clock: Clock) -> Plan:
    """The last plan may have been chosen for the shop, of which the lines' search knew nothing."""
    last = last_lots(plant) if plant.steadiness else list(cheapest.lots)
    if last == list(cheapest.lots) or any(sequence_faults(plan.problem, last)):
        return plan
    return _better(plan, cheapest, last, clock.share(1 / 2))


def _better(plan: Plan, cheapest: SequencePlan, lots: Sequence[Lot], clock: Clock) -> Plan:
    """`plan`, or that of `lots`."""
    sequence = checked_sequence(
        plan.problem,
        lots,
        bound=cheapest.bound,
        as_demanded_cost=cheapest.as_demanded_cost,
        seconds=cheapest.seconds,
    )
    try:
        other = replace(plan, sequence=sequence, shop=checked_shop(plan.problem, lots, clock))
    except NoPlanError:
        return plan
    return plan if plan.shop and _worth(other) <= _worth(plan) + HALF_CENT else other


def _worth(plan: Plan) -> float:
    return (plan.net_profit or 0) - (plan.sequence.change_cost if plan.sequence else 0)
