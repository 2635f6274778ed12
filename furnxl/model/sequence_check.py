"""The independent check of a sequence: its cost and the rules it breaks, from the lots alone."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from furnxl.model.plan import Lot
from furnxl.model.problem import Problem
from furnxl.model.words import amount, counted

SLACK = 1e-6
"""Quantities that differ by less than this are equal."""


@dataclass(frozen=True)
class SequenceCosts:
    setup: float
    holding: float
    production: float
    backorder: float

    @property
    def total(self) -> float:
        return self.setup + self.holding + self.production + self.backorder


def cost_sequence(problem: Problem, lots: Sequence[Lot]) -> SequenceCosts:
    holding = backorder = 0.0
    for name, first, last, stock in _stock_spells(problem, lots):
        product, periods = problem.product[name], last - first + 1
        holding += product.holding_cost * max(stock, 0) * periods
        backorder += (product.backorder_cost or 0) * max(-stock, 0) * periods
    products = [lot.product for lot in lots]
    return SequenceCosts(
        setup=float(sum(map(problem.setup_cost, [None, *products], products))),
        holding=holding,
        production=float(
            sum(lot.quantity * problem.production_cost(lot.product, lot.period) for lot in lots)
        ),
        backorder=backorder,
    )


def sequence_faults(problem: Problem, lots: Sequence[Lot]) -> list[str]:
    """One sentence for each rule that the lots break."""
    rules = (_runs_in_order, _runs_fit_periods, _nothing_late, _whole_orders, _longest_hold)
    return [fault for rule in rules for fault in rule(problem, lots)]


def as_demanded(problem: Problem) -> list[Lot]:
    """Each order in its due period, in the order of the Demand rows. It may break rules."""
    quantities: dict[tuple[int, str], float] = defaultdict(float)
    for row in problem.demand.orders:
        if row.to_make:
            quantities[row.order.period, row.order.product] += row.to_make
    lots = [Lot(period, product, quantity) for (period, product), quantity in quantities.items()]
    return sorted(lots, key=lambda lot: lot.period)


def _stock_spells(problem: Problem, lots: Sequence[Lot]) -> Iterator[tuple[str, int, int, float]]:
    """(product, first period, last period, stock at their ends), wherever the stock is not 0."""
    moves: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for name, due in problem.demand.due.items():
        for period, quantity in due.items():
            moves[name][period] -= quantity
    for lot in lots:
        moves[lot.product][lot.period] += lot.quantity
    for name, move in moves.items():
        stock = 0.0
        for first, end in pairwise([*sorted(move), problem.periods + 1]):
            stock += move[first]
            if abs(stock) > SLACK and first < end:
                yield name, first, end - 1, stock


def _made_so_far(lots: Sequence[Lot]) -> Iterator[tuple[Lot, float]]:
    made: dict[str, float] = defaultdict(float)
    for lot in lots:
        made[lot.product] += lot.quantity
        yield lot, made[lot.product]


def _due_so_far(problem: Problem) -> dict[str, tuple[list[int], list[float]]]:
    """Each product's due periods, and all that is due by each."""
    due = problem.demand.due
    return defaultdict(
        lambda: ([], []), {name: ([*due[name]], [*accumulate(due[name].values())]) for name in due}
    )


def _run(lot: Lot) -> str:
    return f"The run of {amount(lot.quantity)} {lot.product} in period {lot.period}"


def _runs_in_order(problem: Problem, lots: Sequence[Lot]) -> Iterator[str]:
    for lot in lots:
        if not 1 <= lot.period <= problem.periods:
            yield f"{_run(lot)} lies outside periods 1 to {problem.periods}."
        if lot.quantity <= 0:
            yield f"{_run(lot)} is empty."
    for earlier, later in pairwise(lots):
        if later.period < earlier.period:
            yield f"{_run(later)} follows a run in period {earlier.period}."


def _runs_fit_periods(problem: Problem, lots: Sequence[Lot]) -> Iterator[str]:
    most = problem.runs_per_period
    for period, runs in Counter(lot.period for lot in lots).items():
        if runs > most:
            yield f"Period {period} has {counted(runs, 'run')}, but Runs per period is {most}."


def _nothing_late(problem: Problem, lots: Sequence[Lot]) -> Iterator[str]:
    for name, first, _, stock in _stock_spells(problem, lots):
        if stock < 0:
            yield f"{amount(-stock)} {name} due by period {first} are not made by then."


def _whole_orders(problem: Problem, lots: Sequence[Lot]) -> Iterator[str]:
    due = _due_so_far(problem)
    for lot, made in _made_so_far(lots):
        _, totals = due[lot.product]
        last = bisect_left(totals, made - SLACK)
        if last == len(totals):
            yield f"{_run(lot)} makes more than is ordered."
        elif totals[last] > made + SLACK:
            yield f"{_run(lot)} makes only part of an order."


def _longest_hold(problem: Problem, lots: Sequence[Lot]) -> Iterator[str]:
    longest = problem.settings.longest_hold
    if longest is None:
        return
    due = _due_so_far(problem)
    for lot, made in _made_so_far(lots):
        periods, totals = due[lot.product]
        last = bisect_left(totals, made - SLACK)
        if last < len(periods) and (early := periods[last] - lot.period) > longest:
            yield (
                f"{_run(lot)} makes an order {counted(early, 'period')} early, "
                f"but Longest hold is {longest}."
            )
