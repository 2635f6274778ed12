"""The thesis's advice on batching, costed in this plant.

It advises batching orders up to 8 weeks apart, and never beyond 16. The first is a dispatching rule
that never starts a run early, and takes no heed of Storage limit. The second is the cheapest plan
with that Longest hold. Both leave the shop out.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from furnxl.evaluation.as_demanded import Dispatcher, as_demanded
from furnxl.evaluation.check import sequence_faults
from furnxl.evaluation.sequence import Evaluation
from furnxl.model.advice import BreakEven, RuleOfThumb, RulesOfThumb, in_weeks
from furnxl.model.errors import FurnxlError, NoPlanError, OutOfTimeError
from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import HALF_CENT, Lot, Plan, SequencePlan
from furnxl.model.problem import Problem
from furnxl.questions.settled import is_settled
from furnxl.solvers.clock import Clock
from furnxl.words import counted, money

BATCH_WEEKS, LIMIT_WEEKS = 8, 16

MOST_ORDERS = 20_000
"""Past this, even costing a rule would be a wait."""
MOST_CHANGEOVERS = 40_000
"""Past this many pairs of products, a mean setup is taken over an even sample."""
SEARCH_SECONDS, SEARCH_SHARE = 2, 0.05
"""The 16-week limit is searched for the longer of these seconds and this share of Time limit."""


def with_rules_of_thumb(plan: Plan, clock: Clock) -> Plan:
    problem, sequence = plan.problem, plan.sequence
    if sequence is None or not sequence.lots:
        return plan
    if not is_settled(plan):  # A short search would differ from the plan by luck.
        clock = clock.share(0)
    rules = (
        _as_demanded(problem, sequence),
        _eight_weeks(problem),
        _sixteen_weeks(problem, sequence, clock),
    )
    return replace(plan, rules_of_thumb=RulesOfThumb(rules, _break_even(problem)))


def batched(problem: Problem, gap: int) -> list[Lot]:
    """Producing as demanded, but each run also takes the orders due within `gap` periods of it."""
    dispatcher = Dispatcher(problem)
    return [
        lot if lot.firm else _grown(dispatcher, lot, gap)
        for lots in dispatcher.periods()
        for lot in lots
    ]


def _grown(dispatcher: Dispatcher, run: Lot, gap: int) -> Lot:
    """It stops at the first order that Max lot or its period's Line hours cannot take."""
    problem, quantity = dispatcher.problem, run.quantity
    needs = problem.line[run.line].needs[run.product]
    pace, before = needs.product.line_hours_per_unit, dispatcher.made[run.product] - run.quantity
    for later in range(run.period + 1, min(run.period + gap, problem.periods) + 1):
        larger = needs.fit(needs.aims.get(later, 0) - before)
        too_long = (larger - run.quantity) * pace > dispatcher.free_hours[run.line] + TOLERANCE
        if too_long or larger > needs.largest + TOLERANCE:
            break
        quantity = max(quantity, larger)
    dispatcher.free_hours[run.line] -= (quantity - run.quantity) * pace
    dispatcher.made[run.product] = before + quantity
    return replace(run, quantity=quantity)


def _first_fault(problem: Problem, lots: Sequence[Lot]) -> str:
    return next((fault.text for fault in sequence_faults(problem, lots)), "")


def _as_demanded(problem: Problem, sequence: SequencePlan) -> RuleOfThumb:
    rule = RuleOfThumb("As demanded", "Each order in its due period.", sequence.as_demanded_cost)
    if rule.cost is not None:
        return rule
    if len(problem.orders) > MOST_ORDERS:
        return replace(rule, caveat="breaks a rule")
    fault = _first_fault(problem, as_demanded(problem))
    return replace(rule, caveat="breaks a rule", reason=fault)


def _eight_weeks(problem: Problem) -> RuleOfThumb:
    gap, hold = _periods(problem, BATCH_WEEKS), problem.settings.longest_hold
    gap = gap if hold is None else min(gap, hold)
    meaning = f"Each run also makes the orders due up to {counted(gap, 'period')} later."
    rule = RuleOfThumb(f"{BATCH_WEEKS}-week rule", meaning, None)
    if len(problem.orders) > MOST_ORDERS:
        return replace(rule, caveat="not worked out", reason="The order book is too large.")
    lots = batched(problem, gap)
    if fault := _first_fault(problem, lots):
        return replace(rule, caveat="breaks a rule", reason=fault)
    return replace(rule, cost=Evaluation(problem, lots).costs.total)


def _sixteen_weeks(problem: Problem, sequence: SequencePlan, clock: Clock) -> RuleOfThumb:
    hold, own = _periods(problem, LIMIT_WEEKS), problem.settings.longest_hold
    meaning = f"The plan with Longest hold at {counted(hold, 'period')}."
    rule = RuleOfThumb(f"{LIMIT_WEEKS}-week limit", meaning, None)
    kept = replace(rule, cost=sequence.cost, reason="This plan already keeps it.")
    unknown = replace(rule, caveat="not worked out", reason="To see it, set Longest hold.")
    if hold >= problem.periods - 1 or (own is not None and own <= hold):
        return kept
    if len(problem.orders) > MOST_ORDERS:
        return unknown
    settings = replace(problem.settings, longest_hold=hold, periods=problem.periods, method="Auto")
    seconds = min(clock.left, max(SEARCH_SECONDS, SEARCH_SHARE * clock.limit))
    try:
        limited = replace(problem, settings=settings)
        if not _first_fault(limited, sequence.lots):
            return kept
        if seconds < SEARCH_SECONDS / 4:
            return unknown
        from furnxl.solvers.lines import try_to_prove

        lots, bound = try_to_prove(limited, clock.lasting(seconds).silent())
    except OutOfTimeError:
        return unknown
    except NoPlanError:
        return replace(rule, caveat="breaks a rule", reason="No sequence fits within it.")
    except FurnxlError:
        return unknown
    if _first_fault(limited, lots):
        return unknown
    cost = Evaluation(limited, lots).costs.total
    if cost - bound > HALF_CENT:
        reason = f"A short search found this. No such plan costs less than {money(bound)}."
        return replace(rule, cost=cost, caveat="not proved", reason=reason)
    return replace(rule, cost=cost)


def _periods(problem: Problem, weeks: int) -> int:
    """The whole periods that fit in so many weeks."""
    return math.floor(weeks / in_weeks(problem.settings.period_length) + TOLERANCE)


def _break_even(problem: Problem) -> dict[str, BreakEven]:
    names = list(problem.demand.due)
    sample = names[:: math.ceil(len(names) ** 2 * len(problem.line) / MOST_CHANGEOVERS) or 1]
    gaps = {}
    for name, due in problem.demand.due.items():
        lines = problem.lines_of[name]
        setups = [
            line.setup_cost(other, name)
            for line in lines
            for other in sample
            if other != name and other in line.product
        ]
        setup = fmean(setups or [line.setup_cost(name, name) for line in lines])
        order, holding = fmean(due.values()), problem.product[name].holding_cost
        gaps[name] = BreakEven(setup, order, setup / (holding * order) if holding else None)
    return gaps
