"""What given runs do: their changeovers and hours, the stock that they leave, and their cost.

Every sequence that is shown is costed here. The runs need not keep the rules, but each must name a
line of the problem.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem
from furnxl.model.score import SequenceCosts


class Run(NamedTuple):
    """A lot, and what it takes."""

    lot: Lot
    before: str | None
    """The product of its line's previous run; `None` for the line's first."""
    setup_cost: float
    setup_hours: float
    production_cost: float
    running_hours: float

    @property
    def hours(self) -> float:
        return self.setup_hours + self.running_hours


class Spell(NamedTuple):
    """Periods, both ends included, at whose ends a product's stock stays the same."""

    product: str
    first: int
    last: int
    stock: float
    """Units made and not yet due, without On hand. Below zero, units that are owed."""


@dataclass(frozen=True)
class Evaluation:
    problem: Problem
    lots: Sequence[Lot]

    @cached_property
    def runs(self) -> list[Run]:
        """One for each of the lots."""
        runs: list[Run] = []
        last: dict[str | None, str] = {}
        changeover = cache(self._changeover)
        for lot in self.lots:
            line, before = self.problem.line[lot.line], last.get(lot.line)
            product = line.product.get(lot.product) or self.problem.product[lot.product]
            unit_cost = line.rates.get((lot.product, lot.period), product.production_cost)
            cost, hours = changeover(lot.line, before, lot.product)
            work = lot.quantity * product.line_hours_per_unit
            runs.append(Run(lot, before, cost, hours, lot.quantity * unit_cost, work))
            last[lot.line] = lot.product
        return runs

    @cached_property
    def hours(self) -> dict[tuple[str | None, int], float]:
        """By line and period, for setups and running. An idle period is left out."""
        hours: dict[tuple[str | None, int], float] = defaultdict(float)
        for run in self.runs:
            hours[run.lot.line, run.lot.period] += run.hours
        return dict(hours)

    @cached_property
    def spells(self) -> list[Spell]:
        """Wherever a product's stock is not 0."""
        moves: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for name, due in self.problem.demand.due.items():
            for period, quantity in due.items():
                moves[name][period] -= quantity
        for lot in self.lots:
            moves[lot.product][lot.period] += lot.quantity
        spells = []
        for name, move in moves.items():
            stock = 0.0
            for first, end in pairwise([*sorted(move), self.problem.periods + 1]):
                stock += move[first]
                if abs(stock) > TOLERANCE and first < end:
                    spells.append(Spell(name, first, end - 1, stock))
        return spells

    @cached_property
    def stored(self) -> list[float]:
        """The finished units in stock at each period's end, On hand included. Index 0 is now."""
        stored = list(self.problem.stock_on_hand)
        for spell in self.spells:
            for period in range(spell.first, min(spell.last + 1, len(stored))):
                stored[period] += max(spell.stock, 0)
        return stored

    @cached_property
    def open(self) -> dict[str, float]:
        """The units still owed after the last period, in the order of Products."""
        end = self.problem.periods
        owed = {s.product: -s.stock for s in self.spells if s.stock < 0 and s.last == end}
        return {name: owed[name] for name in self.problem.product if name in owed}

    @cached_property
    def below_safety(self) -> dict[str, list[float]]:
        """The units of Safety stock that are missing at each period's end, the first at index 0."""
        problem = self.problem
        stock = {n: problem.demand.on_hand_left(n, problem.periods) for n in problem.safety_kept}
        for spell in (spell for spell in self.spells if spell.product in stock and spell.stock > 0):
            for period in range(max(spell.first, 1), min(spell.last, problem.periods) + 1):
                stock[spell.product][period - 1] += spell.stock
        missing = {
            name: [
                lack if (lack := problem.product[name].safety_stock - units) > TOLERANCE else 0
                for units in own
            ]
            for name, own in stock.items()
        }
        return {name: own for name, own in missing.items() if any(own)}

    @cached_property
    def by_product(self) -> dict[str, SequenceCosts]:
        """A changeover counts for the product that it changes to."""
        costs: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for spell in self.spells:
            product, periods = self.problem.product[spell.product], spell.last - spell.first + 1
            own = costs[spell.product]
            own["holding"] += product.holding_cost * max(spell.stock, 0) * periods
            own["backorder"] += (product.backorder_cost or 0) * max(-spell.stock, 0) * periods
        for name, missing in self.below_safety.items():
            product = self.problem.product[name]
            at_the_end = product.production_cost * missing[-1]
            costs[name]["safety"] = product.below_safety * sum(missing) + at_the_end
        for run in self.runs:
            own = costs[run.lot.product]
            own["setup"] += run.setup_cost
            own["production"] += run.production_cost
        return {
            name: SequenceCosts(**costs[name]) for name in self.problem.product if name in costs
        }

    @cached_property
    def costs(self) -> SequenceCosts:
        return SequenceCosts.added(self.by_product.values())

    def _changeover(self, name: str | None, before: str | None, after: str) -> tuple[float, float]:
        line = self.problem.line[name]
        return line.setup_cost(before, after), line.setup_hours(before, after)


def in_order(problem: Problem, lots: Iterable[Lot]) -> list[Lot]:
    """By period, and then by line. Each line's runs of one period keep their order."""
    place = {name: number for number, name in enumerate(problem.line)}
    return sorted(lots, key=lambda lot: (lot.period, place[lot.line]))


def firm_lots(problem: Problem) -> list[Lot]:
    """The rows of Firm Lots as runs, each on its line."""
    return [
        Lot(row.period, row.product, row.quantity, problem.line_for(row).name, firm=True)
        for row in problem.firm_lots
    ]
