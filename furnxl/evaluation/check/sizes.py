"""The rules on a run's size: lot rules, whole units, whole orders and Longest hold.

They concern the runs that are not firm. Those make a product's orders in turn, so that `made`, the
units of the runs before it, says which orders a run makes.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import accumulate, groupby, pairwise
from operator import add

from furnxl.evaluation.check.fault import TOLERANCE
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem
from furnxl.model.records import Product
from furnxl.words import amount, counted

MOST_ORDERINGS = 20_000
"""The part-orderings of one product's runs in one period that are tried."""

_Runs = tuple[int, ...]


class Sizes:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._firm: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for row in problem.firm_lots:
            self._firm[row.product][row.period] += row.quantity
        self._orders, self._rules = cache(self._orders_of), cache(self._rules_of)

    def faults(self, lots: Sequence[Lot], made: float = 0) -> Iterator[tuple[int, str]]:
        """Given one product's runs by period, the index of each that is wrong, and what is."""
        for at in self.in_turn(lots, made):
            for text in self._of_a_run(lots[at], made):
                yield at, text
            made += lots[at].quantity

    def in_turn(self, lots: Sequence[Lot], made: float = 0) -> Iterator[int]:
        """The indexes of one product's runs, in the order in which they make its orders.

        Where several lines can run it, any order of a period's runs will do that keeps the rules.
        """
        if not lots or len(self._problem.lines_of[lots[0].product]) == 1:
            yield from range(len(lots))
            return
        for _, group in groupby(range(len(lots)), lambda at: lots[at].period):
            runs = tuple(group)
            made += sum(lots[at].quantity for at in runs)
            yield from (runs[1:] and self._legal_order(lots, runs, made)) or runs

    def _legal_order(self, lots: Sequence[Lot], runs: _Runs, made: float) -> _Runs | None:
        """A search from the last run back, the listed order first. `made` includes the runs."""
        stack: list[tuple[_Runs, _Runs, float]] = [(runs, (), made)]
        seen: set[tuple[Lot, ...]] = set()
        while stack and len(seen) < MOST_ORDERINGS:
            left, after, made = stack.pop()
            if not left:
                return after
            for place, last in enumerate(left):
                rest, before = left[:place] + left[place + 1 :], made - lots[last].quantity
                alike = tuple(lots[at] for at in rest)
                if alike not in seen and not any(self._of_a_run(lots[last], before)):
                    seen.add(alike)
                    stack.append((rest, (last, *after), before))
        return None

    def _of_a_run(self, lot: Lot, made: float) -> Iterator[str]:
        rules, hold = self._rules(lot.product, lot.line), self._problem.settings.longest_hold
        if hold is None and rules.is_plain(lot.quantity, made):
            return
        too_many = _ordered(rules, lot, made) or _longest_hold(rules, lot, made, hold)
        misfit = _min_lot(rules, lot) or _lot_multiple(rules, lot)
        if not misfit and not self._may_split:
            misfit = _whole_orders(rules, lot, made)
        yield from filter(None, (_max_lot(rules, lot), too_many, misfit))

    @cached_property
    def _may_split(self) -> bool:
        """Blank, Split orders is Yes with Line hours, or where an order fits in no line's lot."""
        problem = self._problem
        if problem.settings.split_orders is not None:
            return problem.settings.split_orders
        return any(line.has_hours for line in problem.line.values()) or any(
            all(
                max(due.values()) > self._rules(name, line.name).largest + TOLERANCE
                for line in problem.lines_of[name]
            )
            for name, due in problem.demand.due.items()
        )

    def _orders_of(self, name: str) -> "_Orders":
        problem, product, safety = self._problem, self._problem.product[name], list[float]()
        if product.safety_stock and name in problem.safety_kept:
            left = problem.demand.on_hand_left(name, problem.periods)
            safety = [max(product.safety_stock - units, 0) for units in left]
        late = product.backorder_cost is not None
        return _Orders(problem.demand.due.get(name, {}), self._firm[name], late, safety)

    def _rules_of(self, name: str, line: str | None) -> "_LotRules":
        product = self._problem.line[line].product.get(name) or self._problem.product[name]
        return _LotRules(product, self._orders(name))


class _Orders:
    """One product's orders, less its firm lots, as running totals."""

    def __init__(
        self, due: Mapping[int, float], firm: Mapping[int, float], late: bool, safety: list[float]
    ) -> None:
        """`safety` is the Safety stock that On hand leaves to be made, in every period or none."""
        self.has_safety = any(units > TOLERANCE for units in safety)
        self._periods = range(1, len(safety) + 1) if self.has_safety else sorted({*due, *firm})
        wanted = list(accumulate(due.get(t, 0) - firm.get(t, 0) for t in self._periods))
        useful = map(add, wanted, safety) if self.has_safety else wanted
        self._most_wanted = list(accumulate(useful, max))
        self.ends = [0.0]
        """The totals at which an order is complete. A late one may wait for a firm lot."""
        for total in sorted(wanted if late else accumulate(wanted, max)):
            if total > self.ends[-1] + TOLERANCE:
                self.ends.append(total)
        self.total = max([self.ends[-1], *self._most_wanted[-1:] * self.has_safety])
        self.in_whole_units = all(abs(end - round(end)) < TOLERANCE for end in self.ends)

    def due_by(self, period: int) -> float:
        known = bisect_right(self._periods, period)
        return max(0, self._most_wanted[known - 1]) if known else 0

    def period_of(self, total: float) -> int:
        """When the order that holds this unit is due."""
        return self._periods[bisect_right(self._most_wanted, min(total, self.total) - TOLERANCE)]


class _LotRules:
    """A product's on one line."""

    def __init__(self, product: Product, orders: _Orders) -> None:
        self.product, self.orders = product, orders
        self.step = product.lot_multiple or float(orders.in_whole_units)
        """0 where any fraction will do."""
        self._rounds = bool(product.min_lot or product.lot_multiple)

    @property
    def largest(self) -> float:
        if (most := self.product.max_lot) is None:
            return math.inf
        return self.step * math.floor((most + TOLERANCE) / self.step) if self.step else most

    def is_plain(self, quantity: float, made: float) -> bool:
        """Whole orders, under no lot rule: the usual case, and worth a shortcut on a large book."""
        if self._rounds or self.product.max_lot or made % 1:
            return False
        ends = self.orders.ends
        reached = bisect_left(ends, made + quantity)
        return reached < len(ends) and ends[reached] == made + quantity

    def rounded_up(self, quantity: float) -> float:
        quantity = max(quantity, self.product.min_lot or 0)
        return self.step * math.ceil((quantity - TOLERANCE) / self.step) if self.step else quantity

    def overshoots(self, lot: Lot, made: float, total: float) -> bool:
        """Whether the run passes a total by more than rounding up needs."""
        return total < made + TOLERANCE or lot.quantity > self.rounded_up(total - made) + TOLERANCE

    @cached_property
    def round_an_order(self) -> bool:
        sizes = (high - low for low, high in pairwise(self.orders.ends))
        rounds = self._rounds and any(self.rounded_up(size) > size + TOLERANCE for size in sizes)
        return rounds or self.orders.has_safety


def _max_lot(rules: _LotRules, lot: Lot) -> str:
    most = rules.product.max_lot
    broken = most is not None and lot.quantity > most + TOLERANCE
    return f"is above its Max lot of {amount(most or 0)}" if broken else ""


def _min_lot(rules: _LotRules, lot: Lot) -> str:
    least = rules.product.min_lot or 0
    return f"is below its Min lot of {amount(least)}" if lot.quantity < least - TOLERANCE else ""


def _lot_multiple(rules: _LotRules, lot: Lot) -> str:
    if rules.rounded_up(lot.quantity) <= lot.quantity + TOLERANCE:
        return ""
    multiple = rules.product.lot_multiple
    return f"is not a multiple of {amount(multiple)}" if multiple else "is not in whole units"


def _ordered(rules: _LotRules, lot: Lot, made: float) -> str:
    return "makes more than is ordered" if rules.overshoots(lot, made, rules.orders.total) else ""


def _longest_hold(rules: _LotRules, lot: Lot, made: float, hold: int | None) -> str:
    """Rounding up may pass it only for a product with an order that has to be rounded up."""
    if hold is None:
        return ""
    orders, end = rules.orders, made + lot.quantity
    allowed = orders.due_by(lot.period + hold)
    passes = end > allowed + TOLERANCE and allowed <= orders.total - TOLERANCE
    if not (rules.overshoots(lot, made, allowed) or (passes and not rules.round_an_order)):
        return ""
    early = counted(orders.period_of(end) - lot.period, "period")
    return f"makes an order {early} early, but Longest hold is {hold}"


def _whole_orders(rules: _LotRules, lot: Lot, made: float) -> str:
    """A run may go on past an order's end by as much as the Safety stock."""
    ends, end = rules.orders.ends, made + lot.quantity
    completed = ends[bisect_right(ends, end + TOLERANCE) - 1]
    top_up = rules.product.safety_stock * rules.orders.has_safety
    broken = end < ends[-1] and rules.overshoots(lot, made, completed + top_up)
    return "makes only part of an order" if broken else ""
