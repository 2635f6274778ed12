"""Where and when each order can be made, and what that costs before any setup."""

from dataclasses import dataclass

import numpy as np

from furnxl.solvers.arrays import Floats, Ints
from furnxl.solvers.clock import Clock
from furnxl.solvers.lines.plant import Plant

MOST_CELLS = 200_000
"""Orders are costed in blocks of so many orders times periods."""
SECONDS_PER_CELL = 3e-8


@dataclass(frozen=True)
class Options:
    """The orders of all products, by due period, and each one's cheapest periods on each line."""

    # [order]
    product: Ints
    quantity: Floats
    due: Ints
    unlisted: Floats
    """The least that it costs in a period that is not listed. Infinite if all of them are."""
    left_open: Floats
    """What it costs never to make it. Infinite if it is required."""
    # [option] By order, and then by line.
    order: Ints
    line: Ints
    period: Ints
    cost: Floats
    least: float
    """What the orders cost at their cheapest. The other costs are on top of that."""


def list_options(plant: Plant, each: int, clock: Clock) -> Options:
    """`each` periods for an order and a line. An order that time does not reach is free."""
    product, number = np.nonzero(plant.due >= 0)
    by_due = np.argsort(plant.due[product, number], kind="stable")
    product, number = product[by_due], number[by_due]
    left_open, least = plant.unmade_costs[product, number], np.zeros(len(product))
    unlisted = np.full(len(product), np.inf)
    found = [(product[:0], product[:0], product[:0], least[:0])]
    done, size = 0, MOST_CELLS // plant.periods + 1
    while done < len(product) and clock.left:
        block = np.arange(done, min(done + size, len(product)))
        least[block] = left_open[block]
        for place, line in enumerate(plant.lines):
            own = block[line.can_run[product[block]]]
            costs = _costs(plant, place, product[own, None], number[own, None])
            least[own] = np.minimum(least[own], costs.min(axis=1))
            if each < plant.periods:
                dearer = np.argsort(costs, axis=1, kind="stable")[:, each:]
                next_best = np.take_along_axis(costs, dearer[:, :1], axis=1)[:, 0]
                unlisted[own] = np.minimum(unlisted[own], next_best)
                np.put_along_axis(costs, dearer, np.inf, axis=1)
            row, period = np.nonzero(np.isfinite(costs))
            found.append((own[row], np.full(len(row), place), period, costs[row, period]))
            clock.spend(costs.size * SECONDS_PER_CELL)
        done += size
    # So is an order that cannot be made at all: with no plan, any bound is true.
    free = (np.arange(len(product)) >= done) | np.isinf(least)
    unlisted[free] = least[free] = 0
    order, lines, period, cost = map(np.concatenate, zip(*found, strict=True))
    by_order = np.argsort(order, kind="stable")
    return Options(
        product=product,
        quantity=plant.quantity[product, number],
        due=plant.due[product, number],
        unlisted=unlisted - least,
        left_open=left_open - least,
        order=order[by_order],
        line=lines[by_order],
        period=period[by_order],
        cost=(cost - least[order])[by_order],
        least=float(least.sum()),
    )


def _costs(plant: Plant, place: int, product: Ints, number: Ints) -> Floats:
    """[order, period] Infinite where it may not be made."""
    line, periods, (first, last) = plant.lines[place], np.arange(plant.periods), plant.window
    allowed = (first[product, number] <= periods) & (periods <= last[product, number])
    allowed &= (line.hours > 0) & (np.array(list(map(len, line.firm))) < line.runs_per_period)
    return np.where(allowed, plant.order_costs(line, periods, product, number), np.inf)
