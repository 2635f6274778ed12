"""My Sequence, costed and checked like furnxl's own. Whatever it breaks, it gets a score."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from furnxl.evaluation.check import sequence_faults, shop_faults
from furnxl.evaluation.sequence import Evaluation
from furnxl.evaluation.steadiness import Steadiness
from furnxl.model.errors import FurnxlError, Message, NoPlanError, OutOfTimeError
from furnxl.model.plan import Lot, Plan, ShopPlan
from furnxl.model.problem import Problem
from furnxl.model.records import FirmLot, MyRun
from furnxl.model.score import Score, ScoredRun, net_profit
from furnxl.questions.own_runs import OwnRun, own_runs
from furnxl.solvers.clock import Clock
from furnxl.words import amount, money, on

WHOLE_WORKERS_SHARE = 0.3
"""Of Time limit. The search for whole workers may take all that it is given."""


def score(plan: Plan, clock: Clock) -> Score:
    problem = plan.problem
    runs = own_runs(problem)
    lots = [run.lot for run in runs]
    rules = (_past_the_end, _firm_passed_over, _changeovers_known, _rules_kept)
    found = Score(
        runs=tuple(map(_scored, runs)),
        by_product=Evaluation(problem, lots).by_product,
        problems=tuple(message for rule in rules for message in rule(problem, runs)),
        notes=(*_notes(problem, runs), *_change_cost(plan, lots)),
    )
    if plan.shop is None or found.problems:
        return found
    same = _load(lots) == _load(plan.sequence.lots if plan.sequence else ())
    try:
        shop = plan.shop if same else _shop(problem, lots, clock)
    except OutOfTimeError:
        note = "There was no time to plan the shop for your sequence. Raise Time limit."
    except NoPlanError as error:
        text = f"The shop cannot make these runs. {error.messages[0].text}"
        return replace(found, problems=(Message(text, error.messages[0].cell),))
    except FurnxlError as error:
        note = f"The shop could not be planned for your sequence. {error.messages[0].text}"
    else:
        net = net_profit(shop.profit, found.costs)
        found = replace(found, net_profit=net, net_profit_bound=net + shop.gap, same_shop=same)
        sides = {"your": shop, "furnxl's": plan.shop}
        if not (unproved := [whose for whose, each in sides.items() if each.gap]):
            return found
        note = f"The shop's plan for {' and '.join(unproved)} runs is not proved. " + (
            "With Whole workers, only a small shop's can be."
            if problem.settings.whole_workers
            else "Raise Time limit."
        )
    return replace(found, notes=(*found.notes, note))


def _scored(run: OwnRun) -> ScoredRun:
    lot, source = run.lot, run.row.source if isinstance(run.row, MyRun) else None
    row = source.row if source else None
    return ScoredRun(lot.period, lot.product, lot.quantity, row, run.remark, lot.line)


def _load(lots: Sequence[Lot]) -> dict[tuple[int, str], float]:
    """All that the shop knows of the runs."""
    units: dict[tuple[int, str], float] = defaultdict(float)
    for lot in lots:
        units[lot.period, lot.product] += lot.quantity
    return units


def _shop(problem: Problem, lots: Sequence[Lot], clock: Clock) -> ShopPlan:
    """It has a Time limit of its own, as a scenario does: furnxl's search may have left none."""
    from furnxl.solvers.shop import plan_shop

    settings = problem.settings
    seconds = settings.time_limit * (WHOLE_WORKERS_SHARE if settings.whole_workers else 1)
    shop = plan_shop(problem, lots, Clock(seconds, stopped=clock.stopped))
    if faults := shop_faults(problem, lots, shop):
        raise FurnxlError(faults[0])
    return shop


def _past_the_end(problem: Problem, _: Sequence[OwnRun]) -> Iterator[Message]:
    for row in problem.my_sequence:
        if row.period > problem.periods:
            yield Message(
                f"The run of {row.product} in period {row.period} is after the last period, "
                f"{problem.periods}, so it is not costed. Move it, or raise Periods.",
                row.cell("period"),
            )


def _firm_passed_over(problem: Problem, runs: Sequence[OwnRun]) -> Iterator[Message]:
    """A sequence may begin where the firm lots end. Once begun, it should list them."""
    start = min(row.period for row in problem.my_sequence)
    for firm in (run.row for run in runs if isinstance(run.row, FirmLot)):
        if firm.period >= start:
            yield Message(
                f"The firm lot of {amount(firm.quantity)} {firm.product} in period {firm.period} "
                "is left out. It is already released, so it is costed with your runs.",
                firm.cell("period"),
            )


def _changeovers_known(problem: Problem, runs: Sequence[OwnRun]) -> Iterator[Message]:
    """Only between products with orders, and on a line that runs both, must there be an entry."""
    setup = {name: line.current_setup for name, line in problem.line.items()}
    for run in runs:
        line, after = run.line, run.row.product
        before, setup[line.name] = setup[line.name], after
        if before == after or not {before or after, after} <= line.product.keys():
            continue
        free = not line.setup_hours(before, after) and (problem.setup_rules or not before)
        if line.setup_cost.entry(before, after) is None and not (problem.setups or free):
            yield Message(
                f"The changeover from {before or 'Start'} to {after} has no cost, so it counts "
                f"as 0. Give {after} a Setup cost in Products.",
                run.row.cell("product"),
            )
        for sheet, changeovers in ("Setups", line.setup_cost), ("Setup Hours", line.setup_hours):
            needed = any(before or table.first is not None for table in changeovers.tables)
            ruled = changeovers.derived and problem.setup_rules  # They may add nothing.
            if needed and not ruled and changeovers.entry(before, after) is None:
                yield Message(
                    f"{sheet} has nothing for the changeover from {before or 'Start'} to {after}"
                    f"{on(line.name)}, so it counts as 0. Add it there.",
                    run.row.cell("product"),
                )


def _rules_kept(problem: Problem, runs: Sequence[OwnRun]) -> Iterator[Message]:
    """A product that is never run has no cell in My Sequence, so its first order is named."""
    orders = (row.order for row in problem.demand.orders if row.to_make)
    first = {order.product: order for order in sorted(orders, key=lambda order: -order.period)}
    for fault in sequence_faults(problem, [run.lot for run in runs]):
        if fault.run is None:
            order = first.get(fault.product or "")
            text = f"{fault.text} My Sequence has no run of it." if order else fault.text
            yield Message(text, order.cell("product") if order else None)
            continue
        run = runs[fault.run]
        text, blank = fault.text, run.row.quantity is None
        field = "product" if blank and fault.field == "quantity" else fault.field
        if blank and fault.is_empty:
            text = (
                f"The run of {run.row.product} in period {run.row.period} has nothing to make: "
                "no order needs it before its next run, or the plan's end."
            )
        yield Message(text, run.row.cell(field) or run.row.cell("product"))


def _change_cost(plan: Plan, lots: Sequence[Lot]) -> Iterator[str]:
    if plan.sequence and plan.sequence.steady:
        yours, ours = Steadiness(plan.problem).cost(lots), plan.sequence.change_cost
        yield f"Change cost is apart: {money(yours)} for yours, and {money(ours)} for furnxl's."


def _notes(problem: Problem, runs: Sequence[OwnRun]) -> Iterator[str]:
    if any(later.period < row.period for row, later in pairwise(problem.my_sequence)):
        yield "The rows are taken in the order of their periods."
    if any(isinstance(run.row, FirmLot) for run in runs):
        yield "The firm lots that you do not list are added, since every plan keeps them."
