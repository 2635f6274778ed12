"""A Problem to a Plan: sequence the line, plan the shop, and check the result.

The solvers are imported when they are needed, since a workbook may have no use for one of them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from furnxl.model.clock import Clock, Progress
from furnxl.model.errors import FurnxlError, Message, NoPlanError, OutOfTimeError
from furnxl.model.line_warnings import line_warnings
from furnxl.model.plan import HALF_CENT, Lot, Plan, SequencePlan, ShopPlan
from furnxl.model.problem import Problem
from furnxl.model.sequence_check import as_demanded, cost_sequence, each_fault, sequence_faults
from furnxl.model.shop_check import shop_faults
from furnxl.model.shop_warnings import shop_warnings
from furnxl.model.words import counted

LINE_SHARE = 0.7
"""The part of Time limit that the sequence may take when the shop has yet to be planned."""
SHOP_AGAIN = 1.5
"""Replan keeps back this many times the shop's first solve, to plan the shop for its own lots."""
CHECK_SECONDS = 1e-5
"""For each order, kept back from the search to cost and check its plan."""


def check(problem: Problem) -> tuple[Message, ...]:
    """The warnings, without a search. Raises `NoPlanError` where counting alone shows it."""
    if problem.setups:
        from furnxl.sequence import check_room

        return tuple(_warnings(check_room(problem), problem))
    return tuple(_warnings(problem, problem))


def solve(problem: Problem, *, progress: Progress | None = None) -> Plan:
    clock = Clock(problem.settings.time_limit, progress or (lambda _: None))
    asked, sequence = problem, None
    with clock.stopped_by_ctrl_c():
        if problem.setups:
            problem, sequence = _sequence(problem, clock.share(LINE_SHARE if problem.stages else 1))
        plan = Plan(problem=problem, sequence=sequence, shop=None)
        if problem.stages and sequence and sequence.lots and problem.settings.replan:
            plan = _shop_or_replan(plan, sequence, clock)
        elif problem.stages:
            lots = sequence.lots if sequence else None
            plan = replace(plan, shop=_shop(problem, lots, clock.share(1)))
    warnings = list(_warnings(problem, asked))
    if clock.stopped.is_set():
        warnings.append(Message("The search was stopped early. This is the best plan so far."))
    return replace(plan, warnings=(*warnings, *plan.warnings))


def _sequence(problem: Problem, clock: Clock) -> tuple[Problem, SequencePlan]:
    from furnxl.sequence import sequence_line

    plain = as_demanded(problem)
    plain_costs = None if any(each_fault(problem, plain)) else cost_sequence(problem, plain)
    search = replace(clock, limit=clock.limit - CHECK_SECONDS * len(plain))
    problem, lots, bound = sequence_line(problem, search)
    costs = cost_sequence(problem, lots)
    if plain_costs and plain_costs.total < costs.total - 1e-9:
        lots, costs = plain, plain_costs
    faults = sequence_faults(problem, lots)
    if bound > costs.total * (1 + 1e-6) + HALF_CENT:
        faults.append(f"Its cost, {costs.total}, is below the bound, {bound}.")
    _refuse(faults)
    return problem, SequencePlan(
        lots=tuple(lots),
        setup_cost=costs.setup,
        holding_cost=costs.holding,
        production_cost=costs.production,
        backorder_cost=costs.backorder,
        bound=min(bound, costs.total),
        as_demanded_cost=plain_costs.total if plain_costs else None,
        seconds=clock.elapsed,
    )


def _shop_or_replan(plan: Plan, cheapest: SequencePlan, clock: Clock) -> Plan:
    """Where the shop cannot keep up with the cheapest sequence, look for one that earns more."""
    share = _first_shop_share(plan.problem, cheapest.lots, clock)
    started = clock.elapsed
    try:
        shop = _shop(plan.problem, cheapest.lots, clock.share(share))
    except OutOfTimeError:
        raise
    except NoPlanError as error:
        plan = _replan(plan, cheapest, clock, clock.elapsed - started)
        if plan.shop is None:
            tried = plan.warnings or [Message("Replan found no other sequence that fits the shop.")]
            raise NoPlanError([*error.messages, *tried]) from None
        return plan
    plan = replace(plan, shop=shop)
    if shop.shortages or shop.backorders:
        return _replan(plan, cheapest, clock, clock.elapsed - started)
    return plan


def _first_shop_share(problem: Problem, lots: Sequence[Lot], clock: Clock) -> float:
    """The search for whole workers takes all the time that it gets, and Replan may need some."""
    if not problem.settings.whole_workers:
        return 1
    in_fractions = replace(problem, settings=replace(problem.settings, whole_workers=False))
    try:
        shop = _shop(in_fractions, lots, clock.share(0.1).silent())
    except NoPlanError:
        return 1
    return 1 / 3 if shop.status == "optimal" and (shop.shortages or shop.backorders) else 1


def _replan(plan: Plan, cheapest: SequencePlan, clock: Clock, shop_seconds: float) -> Plan:
    """`plan` stands unless another has a higher net profit."""
    from furnxl.replan import better_lots, story

    problem, spare = plan.problem, clock.left
    kept_back = min(SHOP_AGAIN * shop_seconds + 0.05 * spare, spare / 2)
    found = better_lots(problem, cheapest.lots, replace(clock.share(1), limit=spare - kept_back))
    if found.cut_short and not clock.stopped.is_set():
        text = "Replan ran out of time. With a higher Time limit it may find more net profit."
        plan = replace(plan, warnings=(Message(text, problem.settings.cells.get("time_limit")),))
    if found.lots is None:
        return plan
    _refuse(sequence_faults(problem, found.lots))
    costs = cost_sequence(problem, found.lots)
    sequence = replace(
        cheapest,
        lots=tuple(found.lots),
        setup_cost=costs.setup,
        holding_cost=costs.holding,
        production_cost=costs.production,
        backorder_cost=costs.backorder,
        bound=min(cheapest.bound, costs.total),
    )
    try:
        shop = _shop(problem, sequence.lots, clock.share(1))
    except NoPlanError:
        return plan
    other = replace(plan, sequence=sequence, shop=shop)
    if plan.shop and (other.net_profit or 0) <= (plan.net_profit or 0) + HALF_CENT:
        return plan
    return replace(other, replan=story(problem, cheapest, plan.shop, (sequence, shop), found.full))


def _shop(problem: Problem, lots: Sequence[Lot] | None, clock: Clock) -> ShopPlan:
    from furnxl.shop import plan_shop

    plan = plan_shop(problem, lots, clock)
    _refuse(shop_faults(problem, lots, plan))
    return plan


def _refuse(faults: Sequence[str]) -> None:
    if faults:
        raise FurnxlError(
            "The plan failed furnxl's own check, so it is not shown. This is a fault in furnxl, "
            f"not in your workbook. {faults[0]}"
        )


def _warnings(problem: Problem, asked: Problem) -> Iterator[Message]:
    """`problem` is `asked` with any periods that late orders need."""
    yield from problem.warnings
    if problem.periods > asked.periods:
        yield Message(
            f"The orders do not all fit by period {asked.periods}, "
            f"so the plan runs on to period {problem.periods}."
        )
    later = [order for order in problem.orders if order.period > problem.periods and order.quantity]
    if later:
        yield Message(
            f"{counted(len(later), 'order')} due after period {problem.periods} "
            f"{'is' if len(later) == 1 else 'are'} left out. Raise Periods to plan further ahead.",
            later[0].cell("period"),
        )
    yield from line_warnings(problem)
    yield from shop_warnings(problem)
