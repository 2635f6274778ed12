"""The independent check of a sequence: its cost and the rules it breaks, from the lots alone."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from furnxl.model.needs import SLACK, Needs
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem
from furnxl.model.words import amount, counted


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


def line_time(problem: Problem, lots: Sequence[Lot]) -> list[tuple[float, float]]:
    """Each run's hours of setup, and of running."""
    before = [None, *(lot.product for lot in lots)]
    return [
        (
            problem.setup_time(previous, lot.product),
            lot.quantity * problem.product[lot.product].line_hours_per_unit,
        )
        for previous, lot in zip(before, lots, strict=False)
    ]


def are_firm(problem: Problem, lots: Sequence[Lot]) -> list[bool]:
    """Which of the lots are the firm ones."""
    waiting = Counter((firm.period, firm.product, firm.quantity) for firm in problem.firm_lots)
    flags = []
    for lot in lots:
        key = lot.period, lot.product, lot.quantity
        flags.append(waiting[key] > 0)
        if flags[-1]:
            waiting[key] -= 1
    return flags


def sequence_faults(problem: Problem, lots: Sequence[Lot]) -> list[str]:
    """One sentence for each rule that the lots break."""
    return list(each_fault(problem, lots))


def each_fault(problem: Problem, lots: Sequence[Lot]) -> Iterator[str]:
    for rule in (_runs_in_order, _runs_fit, _hours_fit, _firm_lots_open, _lateness, _lot_sizes):
        yield from rule(problem, lots)


def as_demanded(problem: Problem) -> list[Lot]:
    """Each order in its due period, in the order of the Demand rows. It may break rules.

    Firm lots open their periods. Each other run is what is still missing, up to the lot rules.
    """
    lots = [Lot(firm.period, firm.product, firm.quantity) for firm in problem.firm_lots]
    made: dict[str, float] = defaultdict(float)
    rows = [row.order for row in problem.demand.orders if row.to_make]
    for order in sorted(rows, key=lambda order: order.period):
        needs = problem.needs[order.product]
        missing = needs.levels[order.period] - made[order.product]
        if missing > SLACK:
            lots.append(Lot(order.period, order.product, needs.fit(missing)))
            made[order.product] += lots[-1].quantity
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


def _runs_fit(problem: Problem, lots: Sequence[Lot]) -> Iterator[str]:
    most = problem.runs_per_period
    for period, runs in Counter(lot.period for lot in lots).items():
        if problem.line_hours(period) == 0:
            yield f"Period {period} has {counted(runs, 'run')}, but the line is shut then."
        elif most is not None and runs > most:
            yield f"Period {period} has {counted(runs, 'run')}, but Runs per period is {most}."


def _hours_fit(problem: Problem, lots: Sequence[Lot]) -> Iterator[str]:
    if not problem.hours_count:
        return
    used: dict[int, float] = defaultdict(float)
    for lot, hours in zip(lots, line_time(problem, lots), strict=True):
        used[lot.period] += sum(hours)
    for period, total in used.items():
        if (most := problem.line_hours(period)) and total > most + SLACK:
            yield f"Period {period} takes {counted(total, 'hour')}, and has only {amount(most)}."


def _firm_lots_open(problem: Problem, lots: Sequence[Lot]) -> Iterator[str]:
    runs: dict[int, list[Lot]] = defaultdict(list)
    for lot in reversed(lots if problem.firm_lots else ()):
        runs[lot.period].append(lot)
    for firm in problem.firm_lots:
        lot, left = Lot(firm.period, firm.product, firm.quantity), runs[firm.period]
        if lot not in left:
            yield f"{_run(lot)} is firm, but is left out."
        elif left[-1] != lot:
            yield f"{_run(lot)} is firm, so it must open its period, in the order of Firm Lots."
            left.remove(lot)
        else:
            left.pop()


def _lateness(problem: Problem, lots: Sequence[Lot]) -> Iterator[str]:
    for name, first, last, stock in _stock_spells(problem, lots):
        if stock < 0 and problem.product[name].backorder_cost is None:
            yield f"{amount(-stock)} {name} due by period {first} are not made by then."
        elif stock < 0 and last == problem.periods:
            yield f"{amount(-stock)} {name} are not made by the last period, {last}."


def _lot_sizes(problem: Problem, lots: Sequence[Lot]) -> Iterator[str]:
    made: dict[str, float] = defaultdict(float)
    for lot, firm in zip(lots, are_firm(problem, lots), strict=True):
        if not firm and lot.quantity > 0:
            needs = problem.needs[lot.product]
            for fault in _size_faults(needs, lot, made[lot.product], problem.may_split):
                yield f"{_run(lot)} {fault}."
            made[lot.product] += lot.quantity


def _size_faults(needs: Needs, lot: Lot, made: float, may_split: bool) -> Iterator[str]:
    product, quantity = needs.product, lot.quantity

    def exceeds(level: float) -> bool:
        return level < made + SLACK or quantity > needs.fit(level - made) + SLACK

    if product.max_lot is not None and quantity > product.max_lot + SLACK:
        yield f"is above its Max lot of {amount(product.max_lot)}"
    if exceeds(needs.stops[-1] if needs.stops else 0):
        yield "makes more than is ordered"
    elif (
        exceeds(most := needs.most_by(lot.period)) or made + quantity > needs.ceiling(most) + SLACK
    ):
        last = min(bisect_left(needs.stops, made + quantity - SLACK), len(needs.stops) - 1)
        early = counted(needs.stop_periods[last] - lot.period, "period")
        yield f"makes an order {early} early, but Longest hold is {needs.longest_hold}"
    if quantity < (product.min_lot or 0) - SLACK:
        yield f"is below its Min lot of {amount(product.min_lot or 0)}"
    elif needs.fit(quantity) > quantity + SLACK:
        multiple = product.lot_multiple
        yield f"is not a multiple of {amount(multiple)}" if multiple else "is not in whole units"
    elif not may_split and made + quantity < (needs.stops or [0])[-1]:
        completed = bisect_right(needs.stops, made + quantity + SLACK)
        if exceeds(needs.stops[completed - 1] if completed else 0):
            yield "makes only part of an order"
