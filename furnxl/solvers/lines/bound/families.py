"""A line's changeovers, understated by a few figures for each product and each pair of families.

The families are found in the changeovers themselves: products that are alike to change to and
from. Where they are exactly alike, as under a matrix by Family, next to nothing is understated.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from furnxl.solvers.arrays import Floats, Ints
from furnxl.solvers.lines.line import LineArrays, least_entry

SUMS, SUMS_IF_LARGE = 64, 16
"""Products' rows, and their columns, are compared by so many random sums."""


@dataclass(frozen=True)
class Charges:
    """In money or in hours. A run after another product takes at least `run + change + between`."""

    run: Floats
    """[product] What every run takes, even after a run of the same product."""
    first: Floats
    """[product] What the line's first run takes beside `run`."""
    change: Floats
    """[product]"""
    between: Floats
    """[family before, family] No detour is shorter, so a period need not come back to a product."""


class Arcs(NamedTuple):
    """[arc] Changeovers between families. Those left out go by a hub, numbered after the last."""

    before: Ints
    after: Ints
    cost: Floats
    hours: Floats


class Families:
    """Its products are those that the line can run."""

    def __init__(self, line: LineArrays, most: int, coarse: bool) -> None:
        """`coarse` stops at the family that did most to make the members of all of them alike."""
        self.products = np.flatnonzero(line.can_run)
        """[product] The plant's."""
        own = np.ix_(np.append(self.products, -1), self.products)
        tables = line.setup[own], line.setup_hours[own]
        features = np.hstack([_features(table[:-1]) for table in tables])
        self.of = _clusters(features, most, coarse)
        """[product] Its family."""
        self.sizes = np.bincount(self.of)
        self.cost, self.hours = map(self._charges, tables)

    @property
    def least_entry(self) -> Floats:
        """[family] The least of `cost.between` from another."""
        return _least_entry(self.cost.between)

    def arcs(self, most: int) -> Arcs:
        """About so many: the cheapest into each family, and out of it."""
        count, others = len(self.sizes), ~np.eye(len(self.sizes), dtype=bool)
        cost = np.where(others, self.cost.between - self.least_entry, np.inf)
        ranks = [cost.argsort(axis, kind="stable").argsort(axis) for axis in (0, 1)]
        listed = others & (np.minimum(*ranks) <= most // (2 * count))
        rest = others & ~listed
        table = np.zeros((2, count + 1, count + 1))
        for own, between in zip(table, (self.cost.between, self.hours.between), strict=True):
            own[:-1, :-1] = between
            own[-1, :-1] = between.min(axis=0, where=rest, initial=between.max())
        extra = self.cost.between - table[0, -1, :-1]
        table[0, :-1, -1] = extra.min(axis=1, where=rest, initial=extra.max())
        used = np.pad(listed, (0, 1))
        used[-1, :-1], used[:-1, -1] = rest.any(axis=0), rest.any(axis=1)
        before, after = np.nonzero(used)
        return Arcs(before, after, table[0, used], table[1, used])

    def _charges(self, table: Floats) -> Charges:
        run, entry = table.min(axis=0), _least_entry(table[:-1])
        change = (entry - run).clip(0)
        rest = table[:-1] - run - change
        np.fill_diagonal(rest, np.inf)
        between = self._least(self._least(rest).T).T
        for family, passing in enumerate(self._least(change)):
            between = np.minimum(between, between[:, family, None] + passing + between[family])
        return Charges(run, table[-1] - run, change, np.nan_to_num(between.clip(0), posinf=0))

    def _least(self, values: Floats) -> Floats:
        """Over each family's products, along the first axis."""
        starts = self.sizes.cumsum() - self.sizes
        return np.minimum.reduceat(values[np.argsort(self.of, kind="stable")], starts)


def _least_entry(table: Floats) -> Floats:
    """The least of each column off the diagonal, or 0 if there is only the diagonal."""
    return least_entry(table) if len(table) > 1 else np.zeros(1)


def _features(table: Floats) -> Floats:
    """[product, feature] Equal for products that differ only in their least changeover."""
    rest = table - _least_entry(table)
    np.fill_diagonal(rest, 0)
    count = SUMS if len(table) <= 1000 else SUMS_IF_LARGE
    weights = np.random.default_rng(0).standard_normal((len(table), count))
    sums = [np.einsum(axes, rest, weights) for axes in ("ab,bf->af", "ba,bf->af")]
    features: Floats = np.hstack(sums) / (table.mean() or 1)
    return features


def _clusters(features: Floats, most: int, coarse: bool) -> Ints:
    """Each next family forms around the product that is least like any so far."""
    family, nearest = np.zeros(len(features), dtype=np.intp), np.full(len(features), np.inf)
    natural, sharpest = family.copy(), 0.0
    for number in range(min(most, len(features) // 2 + 1) if coarse else most):
        centre, spread = nearest.argmax(), nearest.max()
        distance = ((features - features[centre]) ** 2).sum(axis=1)
        closer = distance < nearest
        family[closer], nearest[closer] = number, distance[closer]
        if nearest.max() < 1e-12:
            return family
        if number and spread / nearest.max() > sharpest:
            natural, sharpest = family.copy(), spread / nearest.max()
    return natural if coarse else family
