"""The last plan as a start for the search, and as a pattern for the running order."""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import groupby

import numpy as np

from furnxl.evaluation.check import cost_if_sound
from furnxl.evaluation.sequence import Evaluation, firm_lots
from furnxl.evaluation.steadiness import Place
from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import Lot
from furnxl.solvers import work
from furnxl.solvers.clock import Clock
from furnxl.solvers.lines.plant import Batch, Plant


def last_lots(plant: Plant) -> list[Lot]:
    """Today's firm lots, and the last plan's other runs that a line can still make.

    They may break rules.
    """
    problem, lots = plant.problem, []
    firm = Counter(map(Place.of, firm_lots(problem)))
    for lot in plant.steadiness.lots if plant.steadiness else ():
        line = problem.line.get(lot.line)
        if firm[Place.of(lot)]:
            firm[Place.of(lot)] -= 1
        elif line and lot.product in line.needs and lot.period <= problem.periods:
            lots.append(lot)
    return plant.lots(plant.batches(lots))


def topped_up(plant: Plant, lots: Sequence[Lot]) -> list[Lot]:
    """With the units that they lack for today's orders, each in the period that lacks it."""
    batches = plant.batches(lots)
    made = np.zeros(len(plant.names))
    lines = np.argmax([line.can_run for line in plant.lines], axis=0).tolist()
    for line, _, product, units in batches:
        made[product] += units
        lines[product] = line
    for product, line in enumerate(lines):
        wanted = np.maximum.accumulate(plant.wanted(product)).clip(max=plant.must(product)[-1])
        lacking = np.diff((wanted - made[product]).clip(0), prepend=0).tolist()
        batches += [
            Batch(line, period, product, units)
            for period, units in enumerate(lacking)
            if units > TOLERANCE
        ]
    return plant.lots(batches)


def in_last_order(plant: Plant, lots: Sequence[Lot], clock: Clock) -> list[Lot]:
    """Each line's steady periods in the last plan's running order, where that costs no more.

    Change cost does not see the order, and among equal changeovers a search's is mere chance.
    """
    lots = list(lots)
    if not (steadiness := plant.steadiness):
        return lots
    rank = {Place.of(lot): at for at, lot in reversed(list(enumerate(steadiness.lots)))}
    cells = list(dict.fromkeys(map(_cell, lots)))
    cells = [cell for cell in cells if cell[0] in steadiness.periods]
    least = Evaluation(plant.problem, lots).costs.total
    for chosen in cells, *([cell] for cell in cells):
        if (other := _sorted(lots, chosen, rank)) != lots:
            clock.spend(work.CHECKING(runs=len(lots)))
            cost = cost_if_sound(plant.problem, other)
            if cost is not None and cost <= least + TOLERANCE:
                lots = other
    return lots


def _cell(lot: Lot) -> tuple[int, str | None]:
    return lot.period, lot.line


def _sorted(
    lots: Sequence[Lot], cells: Collection[tuple[int, str | None]], rank: dict[Place, int]
) -> list[Lot]:
    """A new run stays behind the one that it follows, and firm lots stay in front."""
    ranked = []
    for number, (cell, own) in enumerate(groupby(lots, _cell)):
        last = -1
        for lot in own:
            if cell in cells and not lot.firm:
                last = rank.get(Place.of(lot), last)
            ranked.append(((number, last), lot))
    return [lot for _, lot in sorted(ranked, key=lambda pair: pair[0])]
