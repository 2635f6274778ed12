"""What it would cost to make some of a run's units in another period, all else staying put.

Only the changeovers and the stock that such a move touches are costed again.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate

from furnxl.model.needs import SLACK
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem
from furnxl.model.score import SequenceCosts
from furnxl.model.sequence_check import are_firm, line_time, size_faults

SHUT, NO_RUN, NO_HOURS, LOT_SIZE = "shut", "no run", "no hours", "lot size"
"""What may stand in the way."""


@dataclass(frozen=True)
class Alternative:
    period: int
    joins: bool
    """The units join the product's run in that period, and have none of their own."""
    extra: SequenceCosts
    """What it costs more than the plan."""


class Line:
    """A sequence that keeps every rule, indexed for trying moves."""

    def __init__(self, problem: Problem, lots: Sequence[Lot]) -> None:
        self.problem, self.lots, self.firm = problem, lots, are_firm(problem, lots)
        self._periods = [lot.period for lot in lots]
        self._changeover = cache(self._cost_and_hours)
        self._stock = cache(self._stock_by_period)
        self._hours: dict[int, float] = defaultdict(float)
        self._runs: dict[str, list[int]] = defaultdict(list)
        """Each product's runs that are not firm."""
        self.made: list[float] = []
        """For each run, what those of them before it have made."""
        made: dict[str, float] = defaultdict(float)
        for run, (lot, hours) in enumerate(zip(lots, line_time(problem, lots), strict=True)):
            self._hours[lot.period] += sum(hours)
            self.made.append(made[lot.product])
            if not self.firm[run]:
                self._runs[lot.product].append(run)
                made[lot.product] += lot.quantity

    def runs_in(self, period: int) -> range:
        return range(bisect_left(self._periods, period), bisect_right(self._periods, period))

    def move(self, run: int, units: float, period: int) -> Alternative | str:
        """The cheapest way to make `units` of a run in `period`, or what rules out every way."""
        if self.problem.line_hours(period) == 0:
            return SHUT
        ways, obstacle = [], NO_RUN
        for place, joins in self._places(run, period):
            setup, hours = self._line_change(run, units, period, place, joins)
            if not self._hours_fit(hours):
                obstacle = NO_HOURS if obstacle == NO_RUN else obstacle
            elif not self._sizes_fit(run, units, period, place, joins):
                obstacle = LOT_SIZE
            else:
                ways.append((setup, joins))
        if not ways:
            return obstacle
        setup, joins = min(ways)
        return Alternative(period, joins, self.extra(self.lots[run], units, period, setup))

    def _places(self, run: int, period: int) -> Iterator[tuple[int, bool]]:
        """The runs that the units could join, or go before. Firm lots open their period."""
        runs, most = self.runs_in(period), self.problem.runs_per_period
        own = self._runs[self.lots[run].product]
        for place in own[bisect_left(own, runs.start) : bisect_left(own, runs.stop)]:
            yield place, True
        if most is None or len(runs) < most:
            yield from ((place, False) for place in runs if not self.firm[place])
            yield runs.stop, False

    def _line_change(
        self, run: int, units: float, period: int, place: int, joins: bool
    ) -> tuple[float, dict[int, float]]:
        """The change in the cost of setups, and in each period's hours."""
        lots, lot = self.lots, self.lots[run]
        gone = run if units > lot.quantity - SLACK else None
        work = units * self.problem.product[lot.product].line_hours_per_unit
        setup, hours = 0.0, defaultdict(float, {lot.period: -work, period: work})

        def before(index: int) -> str | None:
            index -= 2 if index - 1 == gone else 1
            return lots[index].product if index >= 0 else None

        def count(sign: int, previous: str | None, product: str, when: int) -> None:
            nonlocal setup
            cost, time = self._changeover(previous, product)
            setup += sign * cost
            hours[when] += sign * time

        def slip_in(sign: int, index: int, when: int) -> None:
            """Put the product before the run `index`, in the line without the run that is gone."""
            count(sign, before(index), lot.product, when)
            if (index := index + (index == gone)) < len(lots):
                count(sign, lot.product, lots[index].product, lots[index].period)
                count(-sign, before(index), lots[index].product, lots[index].period)

        if gone is not None:
            slip_in(-1, run, lot.period)
        if not joins:
            slip_in(1, place, period)
        return setup, hours

    def _cost_and_hours(self, before: str | None, after: str) -> tuple[float, float]:
        return self.problem.setup_cost(before, after), self.problem.setup_time(before, after)

    def _hours_fit(self, change: dict[int, float]) -> bool:
        return not self.problem.hours_count or all(
            self._hours[period] + hours <= most + SLACK
            for period, hours in change.items()
            if (most := self.problem.line_hours(period))
        )

    def _sizes_fit(self, run: int, units: float, period: int, place: int, joins: bool) -> bool:
        """The runs that the units pass over would make other orders than they do."""
        name = self.lots[run].product
        own, needs = self._runs[name], self.problem.needs[name]
        first, last = min(run, place), max(run, place - (not joins))
        touched = own[bisect_left(own, first) : bisect_right(own, last)]
        runs: list[tuple[float, Lot]] = [] if joins else [(place - 0.5, Lot(period, name, units))]
        for index in touched:
            lot, change = self.lots[index], (joins and index == place) - (index == run)
            runs.append((index, Lot(lot.period, name, lot.quantity + change * units)))
        made = self.made[touched[0]]
        for _, lot in sorted(runs, key=lambda pair: pair[0]):
            if lot.quantity > SLACK and any(size_faults(needs, lot, made, self.problem.may_split)):
                return False
            made += lot.quantity
        return True

    def extra(self, lot: Lot, units: float, period: int, setup: float = 0) -> SequenceCosts:
        """What the units would cost more in `period`, given the change in setups."""
        product, cost = self.problem.product[lot.product], self.problem.production_cost
        change = units if period < lot.period else -units
        stocks = self._stock(lot.product)[min(period, lot.period) : max(period, lot.period)]
        held = sum(max(stock + change, 0) - max(stock, 0) for stock in stocks)
        return SequenceCosts(
            setup=setup,
            holding=product.holding_cost * held,
            production=units * (cost(lot.product, period) - cost(lot.product, lot.period)),
            backorder=(product.backorder_cost or 0) * (held - change * len(stocks)),
        )

    def _stock_by_period(self, name: str) -> list[float]:
        needs, moves = self.problem.needs[name], [0.0] * (self.problem.periods + 1)
        for period in needs.levels:
            moves[period] = needs.firm.get(period, 0) - needs.due.get(period, 0)
        for run in self._runs[name]:
            moves[self.lots[run].period] += self.lots[run].quantity
        return list(accumulate(moves))
