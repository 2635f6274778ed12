"""What the runs must and may make of one product, and in which sizes."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

from furnxl.model.records import Product

TOLERANCE = 1e-6
"""Quantities that differ by less than this are equal."""

_OF_THE_ORDERS = ("levels", "aims", "stops", "marks", "_whole")


@dataclass(frozen=True)
class Needs:
    """A level is cumulative production: all of the product that has been made since period 1.

    Firm lots are not counted in it. They are taken off what is due instead.
    """

    product: Product
    due: Mapping[int, float]
    firm: Mapping[int, float]
    longest_hold: int | None
    may_stay_open: bool = False
    safety: Sequence[float] = ()
    """For each period, the units of runs that should be in stock at its end. It may be empty."""

    def under(self, **rules: Any) -> "Needs":
        """With other lot rules. What follows from the orders alone is shared, not redone."""
        other = replace(self, product=replace(self.product, **rules))
        vars(other).update({name: getattr(self, name) for name in _OF_THE_ORDERS})
        return other

    @cached_property
    def levels(self) -> dict[int, float]:
        """The level that leaves nothing in stock or owed, from each period in which it changes."""
        periods = sorted({*self.due, *self.firm})
        changes = (self.due.get(period, 0) - self.firm.get(period, 0) for period in periods)
        return dict(zip(periods, accumulate(changes), strict=True))

    @cached_property
    def aims(self) -> dict[int, float]:
        """As `levels`, with Safety stock in stock."""
        aims, level = {}, 0.0
        for period, units in enumerate(self.safety, 1):
            level = self.levels.get(period, level)
            aims[period] = level + units
        return aims or self.levels

    @cached_property
    def stops(self) -> list[float]:
        """The levels that complete an order, rising."""
        return _rising(self._peaks if self.product.backorder_cost is None else self.levels.values())

    @cached_property
    def marks(self) -> list[float]:
        """The stops, and the levels that complete a period's Safety stock."""
        return _rising([*self.stops, *self.aims.values()]) if self.safety else self.stops

    @cached_property
    def stop_periods(self) -> list[int]:
        """When each stop is first due."""
        return [self.first_owed(stop) for stop in self.stops]

    def first_owed(self, level: float) -> int:
        """The period from which an order needs the level. It must be one that some order does."""
        return self._periods[bisect_right(self._peaks, level - TOLERANCE)]

    @cached_property
    def mark_periods(self) -> list[int]:
        """When each mark is first wanted, for an order or for Safety stock."""
        periods, peaks = self._aim_peaks
        return [periods[bisect_right(peaks, mark - TOLERANCE)] for mark in self.marks]

    @cached_property
    def least(self) -> float:
        """The level that every plan must reach. A late order can wait for a firm lot."""
        if self.product.backorder_cost is None:
            return max([0, *self._peaks[-1:]])
        return 0 if self.may_stay_open else max([0, *list(self.levels.values())[-1:]])

    def most_by(self, period: int) -> float:
        """The level that Longest hold allows in a period."""
        reach = math.inf if self.longest_hold is None else period + self.longest_hold
        periods, peaks = self._aim_peaks
        known = bisect_right(periods, reach)
        return max(0, peaks[known - 1]) if known else 0

    def ceiling(self, most: float) -> float:
        """How far lot rules may take a run whose period allows the level `most`.

        They break Longest hold only where they have to round up an order.
        """
        return math.inf if self.rounds_an_order or most > self.marks[-1] - TOLERANCE else most

    @cached_property
    def rounds_an_order(self) -> bool:
        """With Safety stock a run may end at any level, so that the next may need rounding."""
        ruled = self.product.min_lot or self.product.lot_multiple
        sizes = (high - low for low, high in pairwise([0, *self.stops]))
        rounds = ruled and any(self.fit(size) > size + TOLERANCE for size in sizes)
        return bool(self.safety or rounds)

    @property
    def top_up(self) -> float:
        """How far past an order's end a run may go, where orders are not split."""
        return self.product.safety_stock if self.safety else 0

    @cached_property
    def step(self) -> float:
        """Every lot is a multiple of this. It is 0 where the orders are themselves fractions."""
        return self.product.lot_multiple or float(self._whole)

    @cached_property
    def largest(self) -> float:
        most = self.product.max_lot
        return math.inf if most is None else self.round_down(most)

    @cached_property
    def smallest(self) -> float:
        """0 where any fraction will do."""
        return self.fit(self.step)

    def round_down(self, quantity: float) -> float:
        step = self.step
        return step * ((quantity + TOLERANCE) // step) if step else quantity

    def fit(self, quantity: float) -> float:
        """The smallest lot that covers `quantity` and obeys Min lot and Lot multiple."""
        quantity, step = max(quantity, self.product.min_lot or 0), self.step
        return step * math.ceil((quantity - TOLERANCE) / step) if step else quantity

    @cached_property
    def _whole(self) -> bool:
        return all(abs(stop - round(stop)) < TOLERANCE for stop in self.stops)

    @cached_property
    def _periods(self) -> list[int]:
        return list(self.levels)

    @cached_property
    def _peaks(self) -> list[float]:
        return list(accumulate(self.levels.values(), max))

    @cached_property
    def _aim_peaks(self) -> tuple[list[int], list[float]]:
        return list(self.aims), list(accumulate(self.aims.values(), max))


def _rising(levels: Iterable[float]) -> list[float]:
    """Those above 0, each once."""
    rising = [0.0]
    for level in sorted(levels):
        if level > rising[-1] + TOLERANCE:
            rising.append(level)
    return rising[1:]
