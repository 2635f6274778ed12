"""The two answers that a scheduler reads beside the plan: why, and what about my own sequence."""

from collections import Counter
from dataclasses import replace

from furnxl.model.changeovers.sources import HOW_TO_GIVE
from furnxl.model.errors import Message
from furnxl.model.plan import Plan
from furnxl.questions.score import score
from furnxl.questions.why.runs import Reasons
from furnxl.solvers.clock import Clock

GRACE = 1
"""Seconds of work that the reasons get, even past Time limit and however slow the computer."""


def with_reasons(plan: Plan, clock: Clock) -> Plan:
    held_back: Counter[str] = Counter()
    if plan.sequence:
        grace = replace(clock.unlimited(), limit=max(GRACE, clock.left / 10), stopped=clock.stopped)
        reasons = Reasons(plan, plan.sequence.lots, grace)
        plan = replace(plan, why_open=reasons.of_open_orders(), why_runs=reasons.of_runs())
        held_back += reasons.held_back
    if plan.shop and (plan.shop.shortages or plan.shop.backorders):
        from furnxl.questions.why.shortfalls import (
            why_shortfalls,  # Only the shop needs its solver.
        )

        why_short, why_late, lacking = why_shortfalls(plan, plan.shop)
        plan = replace(plan, why_short=why_short, why_late=why_late)
        held_back += lacking
    return replace(plan, held_back=dict(held_back.most_common()))


def with_score(plan: Plan, clock: Clock) -> Plan:
    rows = plan.problem.my_sequence
    if not rows:
        return plan
    if plan.sequence is None:
        text = f"My Sequence is not scored. That needs {HOW_TO_GIVE}."
        return replace(plan, warnings=(*plan.warnings, Message(text, rows[0].cell("period"))))
    return replace(plan, score=score(plan, clock))
