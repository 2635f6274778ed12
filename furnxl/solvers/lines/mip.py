"""The sequence as a mixed-integer program, with every rule, one method a rule.

Each line's setup flows from slot to slot, staying where a slot is idle. Each order is shared out
among the runs of its product, as in the facility-location form of lot-sizing.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

import numpy as np

from furnxl.evaluation.check import cost_if_sound
from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem
from furnxl.solvers.clock import Clock
from furnxl.solvers.lines.line import LineArrays
from furnxl.solvers.lines.plant import Batch, Plant
from furnxl.solvers.lp.program import (
    AT_LEAST,
    AT_MOST,
    EQUALS,
    Program,
    Terms,
    Values,
    Variable,
    scaled,
)
from furnxl.solvers.lp.supply import keep_within

START = -1
LEAST_FRACTION = 1e-3
"""The least that a run makes where quantities are fractions: MIP solvers cannot say "above 0"."""


@dataclass(eq=False)
class _Slot:
    """Room for one run."""

    line: LineArrays
    period: int
    products: Sequence[int]
    firm: float | None = None
    """Its quantity, if it holds a firm lot."""
    runs: dict[int, Variable] = field(default_factory=dict)
    """By product: 1 if the slot runs it."""
    entering: dict[int, Terms] = field(default_factory=lambda: defaultdict(list))
    """By product: 1 in all if the slot changes over to it from another."""
    standing: dict[int, Terms] = field(default_factory=dict)
    """By product: 1 in all if the line is set up for it after the slot."""
    units: dict[int, Terms] = field(default_factory=lambda: defaultdict(list))


Shares = list[dict[_Slot, Variable]]
"""For each of a product's orders, the share that each slot makes."""


class Mip(Program):
    def __init__(self, plant: Plant) -> None:
        super().__init__()
        self.plant, self.fixed_cost = plant, plant.fixed_cost + plant.firm_change_cost
        self._hours: dict[tuple[LineArrays, int], Terms] = defaultdict(list)
        self._lines = [self._slots(*own) for own in zip(plant.lines, plant.slots, strict=True)]
        self._free = [slot for slots in self._lines for slot in slots if slot.firm is None]
        self._free.sort(key=lambda slot: slot.period)
        for slots in self._lines:
            self._setups_flow(slots)
            self._idle_slots_come_last(slots)
        for product in np.flatnonzero(plant.count).tolist():
            own = [slot for slot in self._free if product in slot.runs]
            shares = self._orders_are_made(product, own)
            for slots in self._lines:
                self._campaigns_make_an_order_once(product, slots, shares)
            if plant.in_pieces[product]:
                self._lot_rules(product, own)
            else:
                self._in_due_order(shares, own)
            self._run_sizes(product, own)
            self._orders_draw_on_safety_stock(product, shares)
        self._hours_fit()
        self._floors_are_reached()
        self._stock_fits()
        self._materials_last()
        self._changes_are_paid()
        self._backlogs_are_dropped()

    def solve(self, clock: Clock, start: Sequence[Lot] | None) -> tuple[list[Lot] | None, float]:
        """The best lots found, and a bound: infinite where there can be none."""
        found = self.optimise(clock, start=self._point(start) if start else None)
        if not found.found:
            return None, math.inf if found.status == "infeasible" else max(0, found.bound)
        batches = (
            Batch(line, slot.period, product, self._quantity(slot, product, found.values))
            for line, slots in enumerate(self._lines)
            for slot in slots
            for product, run in slot.runs.items()
            if slot.firm is None and found.values[run] > 0.5
        )
        return _joined(self.plant.problem, self.plant.lots(batches)), max(0, found.bound)

    def made(self, product: int) -> list[Terms]:
        """[period] The units of the product that all lines make, without its firm lots."""
        made: list[Terms] = [[] for _ in range(self.plant.periods)]
        for slot in self._free:
            made[slot.period] += slot.units.get(product, ())
        return made

    def _slots(self, line: LineArrays, free: Sequence[int]) -> list[_Slot]:
        slots, products = [], np.flatnonzero(self.plant.count * line.can_run).tolist()
        for period, count in enumerate(free):
            slots += [_Slot(line, period, [product], units) for product, units in line.firm[period]]
            slots += [_Slot(line, period, products) for _ in range(count)]
        return slots

    def _quantity(self, slot: _Slot, product: int, values: Values) -> float:
        units = sum(values[share] * size for share, size in slot.units[product])
        step = slot.line.needs[product].step
        return step * round(units / step) if step else round(units, 7)

    def _point(self, lots: Sequence[Lot]) -> Values:
        """Which slot runs what. The solver works out the rest."""
        waiting: dict[tuple[LineArrays, int], list[int]] = defaultdict(list)
        for line, period, product, _ in self.plant.batches(lots):
            waiting[self.plant.lines[line], period].append(product)
        point: dict[Variable, float] = {}
        for slot in (slot for slots in self._lines for slot in slots):
            left = waiting[slot.line, slot.period] if slot.firm is None else list(slot.products)
            chosen = left.pop(0) if left and left[0] in slot.runs else None
            point |= {run: float(product == chosen) for product, run in slot.runs.items()}
        return point

    def _setups_flow(self, slots: list[_Slot]) -> None:
        if not slots:
            return
        setups, times = slots[0].line.setup.tolist(), slots[0].line.setup_hours.tolist()
        standing: dict[int, Terms] = {START: []}
        for slot in slots:
            slot.runs = {product: self.choice() for product in slot.products}
            arriving: dict[int, Terms] = {
                product: [(run, -1)] for product, run in slot.runs.items()
            }
            after: dict[int, Terms] = {product: [(run, 1)] for product, run in slot.runs.items()}
            for before, here in standing.items():
                leaving: Terms = []
                for product in slot.products:
                    change = self.fraction(setups[before][product])
                    leaving.append((change, 1))
                    arriving[product].append((change, 1))
                    if before != product:
                        slot.entering[product].append((change, 1))
                    if times[before][product]:
                        self._hours[slot.line, slot.period].append((change, times[before][product]))
                if slot.firm is None:
                    leaving.append((self.fraction(), 1))
                    after.setdefault(before, []).append(leaving[-1])
                self.rule(leaving + scaled(here, -1), EQUALS, 0 if here else 1)
            for terms in arriving.values():
                self.rule(terms, EQUALS, 0)
            standing = slot.standing = after

    def _idle_slots_come_last(self, slots: list[_Slot]) -> None:
        """Otherwise the search would try each plan once for every place that they could have."""
        for first, second in pairwise(slots):
            if first.period == second.period and first.firm is None:
                runs = [(run, 1.0) for run in second.runs.values()]
                self.rule(runs + [(run, -1) for run in first.runs.values()], AT_MOST, 0)

    def _orders_are_made(self, product: int, slots: list[_Slot]) -> Shares:
        plant, shares = self.plant, []
        release, deadline = (periods[product] for periods in plant.window)
        periods, whole = np.arange(plant.periods), not plant.in_pieces[product]
        for order in range(1, plant.count[product] + 1):
            costs = {
                line: plant.order_costs(line, periods, np.array(product), np.array(order)).tolist()
                for line in plant.lines
            }
            own = {
                slot: self.variable(costs[slot.line][slot.period], most=1, whole=whole)
                for slot in slots
                if release[order] <= slot.period <= deadline[order]
            }
            size = float(plant.quantity[product, order])
            for slot, share in own.items():
                slot.units[product].append((share, size))
                self.rule([(share, 1), (slot.runs[product], -1)], AT_MOST, 0)
            made: Terms = [(share, 1) for share in own.values()]
            if not plant.required[product, order]:
                made.append((self.fraction(plant.unmade_costs.item(product, order)), 1))
            self.rule(made, EQUALS, 1)
            shares.append(own)
        return shares

    def _campaigns_make_an_order_once(
        self, product: int, slots: list[_Slot], shares: Shares
    ) -> None:
        """True of whole numbers anyway. It stops a sliver of setup from serving slot after slot."""
        slots = [slot for slot in slots if product in slot.runs]
        if any(slot.firm is not None for slot in slots):
            return
        entries = {slot: self.fraction() for slot in slots}
        for slot, entry in entries.items():
            self.rule([*slot.entering[product], (entry, -1)], EQUALS, 0)
        for own in shares:
            unused: Terms = []
            for slot in (slot for slot in own if slot in entries):
                share, left = own[slot], self.fraction()
                self.rule([(share, 1), (left, 1), *scaled(slot.standing[product], -1)], AT_MOST, 0)
                if unused or slot is slots[0]:
                    self.rule([(share, 1), (left, 1), (entries[slot], -1), *unused], AT_MOST, 0)
                unused = [(left, -1)]

    def _in_due_order(self, shares: Shares, slots: list[_Slot]) -> None:
        """Setups that reward a detour could otherwise reward making a later order first."""
        for earlier, later in pairwise(shares):
            ahead: Terms = []
            for slot in slots:
                ahead += [
                    (own[slot], sign) for own, sign in ((earlier, -1), (later, 1)) if slot in own
                ]
                if slot in earlier and slot in later:
                    self.rule(ahead, AT_MOST, 0)

    def _orders_draw_on_safety_stock(self, product: int, shares: Shares) -> None:
        """Nothing counts as Safety stock while any is owed, even where owing would be cheaper."""
        plant, levels = self.plant, self.plant.level[product, 1:]
        pays = plant.below_cost[product] - plant.holding[product] > plant.backorder[product]
        wanted = plant.wanted(product)
        for period in np.flatnonzero(pays & plant.may_be_late[product] & (wanted > 0)).tolist():
            caught_up = self.choice()
            for own, level in zip(shares, levels, strict=False):
                made = [(share, 1.0) for slot, share in own.items() if slot.period <= period]
                is_due = level <= wanted[period] + TOLERANCE
                self.rule([*made, (caught_up, -1)], AT_LEAST if is_due else AT_MOST, 0)

    def _run_sizes(self, product: int, slots: list[_Slot]) -> None:
        for slot in slots:
            needs, pace = slot.line.needs[product], float(slot.line.pace[product])
            units, run = slot.units[product], slot.runs[product]
            if self.plant.in_pieces[product]:
                self.rule([*units, (run, -(needs.smallest or LEAST_FRACTION))], AT_LEAST, 0)
            else:
                self.rule([*((share, 1) for share, _ in units), (run, -1)], AT_LEAST, 0)
            if math.isfinite(needs.largest):
                self.rule([*units, (run, -needs.largest)], AT_MOST, 0)
            if pace:
                self._hours[slot.line, slot.period] += scaled(units, pace)

    def _lot_rules(self, product: int, slots: list[_Slot]) -> None:
        """A run ends where an order does, or anywhere if it may split, but for what rules add."""
        plant = self.plant
        rules = [line.needs[product] for line in plant.lines if product in line.needs]
        top = max(needs.fit(needs.marks[-1]) + needs.smallest for needs in rules)
        sizes = [*rules[0].marks, rules[0].top_up, *(needs.step or 0.5 for needs in rules)]
        grain = LEAST_FRACTION if any(size % 1 for size in sizes) else 1
        for slot in slots:
            units, run = slot.units[product], slot.runs[product]
            if plant.rounds_up[product]:
                held = plant.holding[product] * (plant.periods - slot.period)
                spare = self.variable(
                    float(held + slot.line.unit_cost[slot.period, product]), most=top
                )
                self.rule([(spare, 1), (run, -top)], AT_MOST, 0)
                units.append((spare, 1))
            if step := slot.line.needs[product].step:
                self.rule([*units, (self.variable(whole=True), -step)], EQUALS, 0)
        made: Terms = []
        for slot, run, units in self._turns(product, slots, top):
            needs = slot.line.needs[product]
            step, smallest, most = needs.step, needs.smallest, needs.most_by(slot.period + 1)
            level = self.variable(most=top)
            self.rule([*made, *units, (level, -1)], EQUALS, 0)
            made = [(level, 1)]
            ends = [(run, most)]
            if not plant.problem.may_split:
                stops = [0.0, *needs.stops] if needs.top_up else needs.stops
                ends = [(self.choice(), stop) for stop in stops if stop <= most + TOLERANCE]
                self.rule([*((end, 1) for end, _ in ends), (run, -1)], EQUALS, 0)
                self.rule([*made, *scaled(ends, -1)], AT_LEAST, 0)
                ends = [(end, max(stop, min(stop + needs.top_up, most))) for end, stop in ends]
            if step and plant.shared[product]:  # Other lines leave levels between its multiples.
                ends = [(end, min(stop + step - grain, needs.ceiling(most))) for end, stop in ends]
            elif step:
                ends = [(end, step * math.ceil((stop - TOLERANCE) / step)) for end, stop in ends]
            limit = scaled(ends, -1)
            if smallest > step and math.isinf(needs.ceiling(most)):
                # A run of the smallest size may start short of its end, and so finish past it.
                least = self.choice()
                self.rule([*units, (least, top)], AT_MOST, top + smallest)
                limit.append((least, (step or LEAST_FRACTION) - smallest))
            self.rule([*made, *limit, (run, top)], AT_MOST, top)

    def _turns(
        self, product: int, slots: list[_Slot], top: float
    ) -> Iterator[tuple[_Slot, Variable, Terms]]:
        """The product's runs and their units, in the order in which they add to its level.

        Where lines share it, a period's runs count in any order. So they are gone through several
        times, and each takes its turn in one of those rounds. Of split runs, only the last matters.
        """
        plant = self.plant
        for _, group in groupby(slots, key=lambda slot: slot.period):
            own = list(group)
            rounds = min(len(own), 2 if plant.problem.may_split else plant.count[product])
            if rounds == 1 or not plant.shared[product]:
                yield from ((slot, slot.runs[product], slot.units[product]) for slot in own)
                continue
            turns = [(slot, self.choice(), self.variable()) for slot in own * rounds]
            for at, slot in enumerate(own):
                copies = turns[at :: len(own)]
                self.rule(
                    [*((run, 1) for _, run, _ in copies), (slot.runs[product], -1)], EQUALS, 0
                )
                self.rule([*((units, -1) for *_, units in copies), *slot.units[product]], EQUALS, 0)
            for slot, run, units in turns:
                self.rule([(units, 1), (run, -top)], AT_MOST, 0)
                yield slot, run, [(units, 1)]

    def _hours_fit(self) -> None:
        for line in self.plant.lines:
            for period, hours in enumerate((line.hours - line.firm_hours).tolist()):
                if math.isfinite(hours):
                    self.rule(self._hours[line, period], AT_MOST, hours)

    def _floors_are_reached(self) -> None:
        for product in np.flatnonzero((self.plant.floors > 0).any(axis=1)).tolist():
            level: Terms = []
            for units, floor in zip(self.made(product), self.plant.floors[product], strict=True):
                level += units
                if floor > 0:
                    self.rule(level, AT_LEAST, floor)

    def _stock_fits(self) -> None:
        if np.isinf(self.plant.storage).all():
            return
        stored: list[Terms] = [[] for _ in self.plant.storage]
        for product in range(len(self.plant.names)):
            level: Terms = []
            wanted = self.plant.wanted(product).tolist()
            for period, units in enumerate(self.made(product)):
                level += units
                stock = self.variable()
                self.rule([*level, (stock, -1)], AT_MOST, wanted[period])
                stored[period].append((stock, 1))
        for stocks, room in zip(stored, self.plant.storage.tolist(), strict=True):
            self.rule(stocks, AT_MOST, room)

    def _materials_last(self) -> None:
        plant = self.plant
        made = {name: self.made(plant.place[name]) for name in plant.scarcity.draws}

        def with_firm_lots(name: str, period: int) -> Terms:
            if not (firm := plant.firm.item(plant.place[name], period - 1)):
                return made[name][period - 1]
            self.bound(fixed := self.variable(most=firm), least=firm)
            return [*made[name][period - 1], (fixed, 1)]

        keep_within(self, plant.scarcity, with_firm_lots)

    def _backlogs_are_dropped(self) -> None:
        for product in range(len(self.plant.names)) if self.plant.drop_cost else ():
            level: Terms = [(self.variable(self.plant.drop_cost), 1)]
            for units, wanted in zip(self.made(product), self.plant.wanted(product), strict=True):
                level += units
                self.rule(level, AT_LEAST, wanted)

    def _changes_are_paid(self) -> None:
        costs = self.plant.change_costs
        for line, product, period in np.argwhere(costs).tolist():
            own = (slot for slot in self._lines[line] if slot.period == period)
            runs = [(slot.runs[product], -1.0) for slot in own if product in slot.runs]
            has_run = self.fraction(cost := costs.item(line, product, period))
            if cost < 0:
                self.rule([(has_run, 1), *runs], AT_MOST, 0)
            else:
                for run in runs:
                    self.rule([(has_run, 1), run], AT_LEAST, 0)

    def fraction(self, cost: float = 0) -> Variable:
        return self.variable(cost, most=1)

    def choice(self) -> Variable:
        """1 for yes, and 0 for no."""
        return self.variable(most=1, whole=True)


def _joined(problem: Problem, lots: list[Lot]) -> list[Lot]:
    """Back-to-back runs of a product as one, where the rules allow. The program cannot tell."""
    for at in range(len(lots) - 1, 0, -1):
        first, second = lots[at - 1 : at + 1]
        if first == replace(second, quantity=first.quantity) and not first.firm:
            both = replace(first, quantity=first.quantity + second.quantity)
            if (
                cost_if_sound(problem, joined := [*lots[: at - 1], both, *lots[at + 1 :]])
                is not None
            ):
                lots = joined
    return lots
