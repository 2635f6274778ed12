"""Parts, materials and Safety stock that can be planned with, but not as may have been meant."""

from collections.abc import Iterator
from itertools import islice

from furnxl.evaluation.receipts import awaited
from furnxl.model.bill import inner_parts
from furnxl.model.errors import Message
from furnxl.model.plan import Plan
from furnxl.model.problem import Problem
from furnxl.model.records import Part
from furnxl.model.validation.known import Known
from furnxl.words import amount, counted, listed

_MOST = 5
"""Of one kind, that are told one by one."""


def material_warnings(problem: Problem) -> Iterator[Message]:
    inner = inner_parts(problem.parts, problem.sets)
    yield from _not_listed(problem, inner)
    yield from _materials_of_sets(problem, inner)
    yield from _on_hand_not_used(problem, inner)
    yield from _safety_stock_not_kept(problem)


def early_runs(plan: Plan) -> Iterator[Message]:
    """One for each receipt that runs start before, and cannot do without."""
    lots = plan.sequence.lots if plan.sequence else ()
    for receipt, day, runs in awaited(plan):
        named = [
            f"{at + 1} ({amount(lots[at].quantity)} {lots[at].product})" for at in sorted(runs)
        ]
        s, start, them = ("s", "start", "them") if runs[1:] else ("", "starts", "it")
        following = plan.problem.time.period(receipt.period + 1).start
        yield Message(
            f"run{s} {listed(named, most=len(named))} {start} too soon for this receipt of "
            f'"{receipt.material}", due on {day}. Get it sooner, list other runs ahead of {them} '
            f"on Firm Lots, or date the receipt {following:%Y-%m-%d} to plan period "
            f"{receipt.period} without it.",
            receipt.cell("due_date"),
        )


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
