"""Parts, materials and Safety stock that can be planned with, but not as may have been meant."""

import datetime as dt
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from furnxl.evaluation.materials import used_by_runs, users_of
from furnxl.model.bill import inner_parts
from furnxl.model.errors import Message
from furnxl.model.plan import Lot, Plan
from furnxl.model.problem import Problem
from furnxl.model.records import Part, Receipt
from furnxl.model.validation.known import Known
from furnxl.words import amount, counted, listed, on

_MOST = 5
"""Of one kind, that are told one by one."""


def material_warnings(problem: Problem) -> Iterator[Message]:
    inner = inner_parts(problem.parts, problem.sets)
    yield from _not_listed(problem, inner)
    yield from _materials_of_sets(problem, inner)
    yield from _on_hand_not_used(problem, inner)
    yield from _safety_stock_not_kept(problem)


def early_runs(plan: Plan) -> Iterator[Message]:
    """Runs that start on a day before a receipt of their period, and cannot do without it."""
    problem = plan.problem
    lots = [lot for lot in plan.sequence.lots if lot.start] if plan.sequence else []
    dated = [row for row in problem.receipts if row.due_date and row.period <= problem.periods]
    if lots and dated:
        yield from islice(
            _early_runs(plan, sorted(lots, key=_start), sorted(dated, key=_day)), _MOST
        )


def _early_runs(plan: Plan, lots: list[Lot], receipts: list[Receipt]) -> Iterator[Message]:
    """The bills are exploded with the receipts' days, and then single runs, in place of periods."""
    problem, days = plan.problem, list(dict.fromkeys(map(_day, receipts)))
    by_day = (replace(lot, period=bisect_right(days, _start(lot).date()) + 1) for lot in lots)
    used, told = used_by_runs(problem, by_day, len(days)), set[tuple[str, Lot]]()
    for receipt in (one for one in receipts if one.material in used and one.quantity):
        name, day = receipt.material, _day(receipt)
        there = _there_before(plan, receipt) * (1 + 1e-6) + 1e-6
        if used[name][days.index(day) + 1] > there:
            users = users_of(problem, name)
            runs = [lot for lot in lots if lot.product in users and _start(lot).date() < day]
            singly = (replace(lot, period=number) for number, lot in enumerate(runs, 1))
            lot = runs[bisect_right(used_by_runs(problem, singly, len(runs))[name], there) - 1]
            if (name, lot) not in told:
                told.add((name, lot))
                yield Message(
                    f"the run of {amount(lot.quantity)} {lot.product}{on(lot.line)} starts on "
                    f'{_start(lot):%Y-%m-%d}, but needs this receipt of "{name}", due on {day}. '
                    "Run it later in its period, or get the material sooner.",
                    receipt.cell("due_date"),
                )


def _there_before(plan: Plan, receipt: Receipt) -> float:
    name, period = receipt.material, receipt.period
    received = (
        other.quantity
        for other in plan.problem.receipts
        if other.material == name and other.period <= period and _day(other) < _day(receipt)
    )
    bought = (
        one.quantity for one in plan.purchases if one.material == name and one.period <= period
    )
    return plan.problem.material[name].on_hand + sum(received) + sum(bought)


def _day(receipt: Receipt) -> dt.date:
    return receipt.due_date.date() if receipt.due_date else dt.date.min


def _start(lot: Lot) -> dt.datetime:
    return lot.start or dt.datetime.min


def _not_listed(problem: Problem, inner: set[str]) -> Iterator[Message]:
    rows = [*problem.parts, *(row for row in problem.sets if row.product in inner)]
    known = {*problem.route, *problem.material, *(row.product for row in rows)}
    first: dict[str, Part] = {}
    for row in (row for row in rows if row.part not in known):
        first.setdefault(row.part, row)
    names = Known("part", [*problem.material, *problem.product], alike=0.8)
    for row in islice(first.values(), _MOST):
        meant = names.meant(row.part)
        fix = "To plan with its stock and Lead time, list it in Materials"
        fix += " in place of Products." if meant == row.part else "."
        fix = f'Did you mean "{meant}"?' if meant and meant != row.part else fix
        yield Message(
            f'"{row.part}" has no rows in Routing or Materials, so it counts as bought, and never '
            f"scarce. {fix}",
            row.cell("part"),
        )
    if rest := list(first)[_MOST:]:
        text = f"the same holds for {counted(len(rest), 'more part')}: {listed(rest)}."
        yield Message(text, first[rest[0]].cell("part"))


def _materials_of_sets(problem: Problem, inner: set[str]) -> Iterator[Message]:
    if rows := [r for r in problem.sets if r.part in problem.material and r.product not in inner]:
        yield Message(
            f"a set has no run of its own, so nothing is bought for "
            f"{listed(dict.fromkeys(row.product for row in rows))}. "
            "List such a material under one of the set's pieces.",
            rows[0].cell("part"),
        )


def _on_hand_not_used(problem: Problem, inner: set[str]) -> Iterator[Message]:
    for name in sorted(inner & problem.product.keys()):
        if problem.demand.spare[name] and problem.bill.stands_for_components(name):
            yield Message(
                f'the On hand of "{name}" is not used as a part, since it has no Routing and its '
                "own parts do. Add a row for it to Routing.",
                problem.product[name].cell("on_hand"),
            )


def _safety_stock_not_kept(problem: Problem) -> Iterator[Message]:
    kept = {*problem.safety_kept, *problem.route}
    if unkept := [one for one in problem.products if one.safety_stock and one.name not in kept]:
        yield Message(
            f"Safety stock is not used for {listed(one.name for one in unkept)}: "
            "it is kept only of what a line runs, or the shop makes.",
            unkept[0].cell("safety_stock"),
        )
