"""How a plan differs from the last one: run by run, and order by order."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from furnxl.evaluation.steadiness import Place
from furnxl.model.last_plan import LastOrder, LastPlan
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem
from furnxl.model.records import Order
from furnxl.model.time.firm_lots import moment_of

LEAST_RESIZE = 0.005
"""Units. A smaller difference would not show."""


class RunChange(NamedTuple):
    """Each lot is all that a line makes of the product in a period."""

    was: Lot | None
    now: Lot | None

    @property
    def lots(self) -> list[Lot]:
        return [lot for lot in self if lot]

    @property
    def period(self) -> int:
        """The first that it touches."""
        return min(lot.period for lot in self.lots)


def run_changes(last: Iterable[Lot], lots: Iterable[Lot]) -> list[RunChange]:
    """By period. A run that is as it was is left out."""
    was, now = _by_product(last), _by_product(lots)
    changes = (change for name in was | now for change in _of_product(was[name], now[name]))
    return sorted(changes, key=lambda change: change.period)


def carried_over(
    problem: Problem, last: Sequence[Lot], lots: Iterable[Lot]
) -> tuple[list[Lot], list[Lot]]:
    """What is left of earlier periods' firm lots, unless `last` had it; and the other runs."""
    carried, rest, settings = [], list(lots), problem.settings
    for row in problem.firm_rows:
        start = settings.start_date
        if moment_of(row.date, settings) < start if row.date and start else row.made:
            left, line = row.quantity - (row.made or 0), problem.line_for(row).name
            own = (n for n in rest if n.firm and (n.product, n.line) == (row.product, line))
            lot = next((n for n in own if abs(n.quantity - left) < LEAST_RESIZE), None)
            if lot and lot not in last:
                rest.remove(lot)
                carried.append(lot)
    return carried, rest


def _by_product(lots: Iterable[Lot]) -> dict[str, dict[Place, Lot]]:
    joined: dict[str, dict[Place, Lot]] = defaultdict(dict)
    for lot in lots:
        own, place = joined[lot.product], Place.of(lot)
        units = lot.quantity + (own[place].quantity if place in own else 0)
        own[place] = Lot(lot.period, lot.product, units, lot.line)
    return joined


def _of_product(was: dict[Place, Lot], now: dict[Place, Lot]) -> Iterator[RunChange]:
    """A lost run has moved to the nearest one gained, unless a run that stays lies between."""
    kept = [place for place in was if place in now]
    for place in kept:
        if abs(was[place].quantity - now[place].quantity) >= LEAST_RESIZE:
            yield RunChange(was[place], now[place])
    lost = [lot for place, lot in was.items() if place not in now]
    gained = [lot for place, lot in now.items() if place not in was]
    for old, new in sorted(product(lost, gained), key=lambda pair: _distance(*pair)):
        first, last = sorted((old.period, new.period))
        if old in lost and new in gained and not any(first < at.period < last for at in kept):
            lost.remove(old)
            gained.remove(new)
            yield RunChange(old, new)
    yield from (RunChange(lot, None) for lot in lost)
    yield from (RunChange(None, lot) for lot in gained)


def _distance(old: Lot, new: Lot) -> tuple[int, float]:
    return abs(old.period - new.period), abs(old.quantity - new.quantity)


def last_orders(problem: Problem, last: LastPlan) -> Sequence[LastOrder | None]:
    """For each of today's orders, what it was in the last plan.

    Rows say nothing, since exports are pasted afresh. The closest matches are made first: a part
    may have shipped since, and an order with a number may have been given another date.
    """
    today = cache(lambda period: last.today(period, problem.settings))

    def due(order: Order | LastOrder) -> Hashable:
        own = isinstance(order, Order)
        return order.due_date or (order.period if own else today(order.period))

    keys: list[Callable[[Order | LastOrder], Hashable]] = [
        lambda order: (order.product, order.reference, due(order), order.quantity),
        lambda order: (order.product, order.reference, due(order)),
        lambda order: (order.product, order.reference or due(order)),
    ]
    left = last.orders
    found: list[LastOrder | None] = [None] * len(problem.orders)
    for key in keys:
        waiting: dict[Hashable, deque[LastOrder]] = defaultdict(deque)
        for old in left:
            waiting[key(old)].append(old)
        for row, order in enumerate(problem.orders):
            if not found[row] and (alike := waiting.get(key(order))):
                found[row] = alike.popleft()
        left = [old for alike in waiting.values() for old in alike]
    return found
