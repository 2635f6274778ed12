"""What it would cost to make some units in another period, on any line, all else staying put.

Only the changeovers and the stock that such a move touches are costed again.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cache, cached_property
from itertools import groupby

from furnxl.evaluation.check.sizes import Sizes
from furnxl.evaluation.sequence import Evaluation, in_order
from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem
from furnxl.model.scarcity import Scarcity, of_runs
from furnxl.model.score import SequenceCosts
from furnxl.questions.alternatives.track import Hours, Track
from furnxl.solvers.clock import Clock

RUN_SECONDS, LINE_SECONDS, PLACE_SECONDS = 2e-5, 1e-4, 5e-6
"""The work of indexing a run, of trying a line in one period, and of each place on it."""
DRAW_SECONDS = 1e-6
"""That of adding up what one product takes of its materials."""


class Obstacle(Enum):
    SHUT = auto()
    NO_RUN = auto()
    NO_HOURS = auto()
    LOT_SIZE = auto()
    STORAGE = auto()
    MATERIAL = auto()


@dataclass(frozen=True, slots=True)
class Units:
    product: str
    quantity: float
    run: int | None
    """The run that makes them; `None` where no run does yet."""


@dataclass(frozen=True, slots=True)
class Alternative:
    lot: Lot
    """The units, in their new period and on their new line."""
    place: int
    """On that line's track."""
    joins: bool
    """The units join the product's run there, and have none of their own."""
    extra: SequenceCosts
    """What it costs more than the plan."""


class Alternatives:
    """Those of a sequence that keeps every rule, though it may lack some units."""

    def __init__(self, problem: Problem, lots: Sequence[Lot], clock: Clock) -> None:
        self.problem, self.lots, self._clock = problem, lots, clock
        clock.spend(RUN_SECONDS * len(lots))
        self.plan, self._sizes = Evaluation(problem, lots), Sizes(problem)
        on_line: dict[str | None, list[Lot]] = {name: [] for name in problem.line}
        self._place: list[int] = []
        """Each run's on its track."""
        self._runs: dict[str, list[int]] = defaultdict(list)
        """Each product's that are not firm, in the order in which they make its orders."""
        for run, lot in enumerate(lots):
            self._place.append(len(on_line[lot.line]))
            on_line[lot.line].append(lot)
            if not lot.firm:
                self._runs[lot.product].append(run)
        hours: dict[str | None, dict[int, float]] = defaultdict(dict)
        for (name, period), used in self.plan.hours.items():
            hours[name][period] = used
        self._tracks = {
            name: Track(line, on_line[name], hours[name]) for name, line in problem.line.items()
        }
        self._spells = {
            name: list(spells) for name, spells in groupby(self.plan.spells, lambda s: s.product)
        }
        self._stock = cache(self._stock_by_period)
        self.made = [0.0] * len(lots)
        """For each run, what its product's runs before it have made, without firm lots."""
        for runs in self._runs.values():
            runs[:] = [runs[at] for at in self._sizes.in_turn([lots[run] for run in runs])]
            made = 0.0
            for run in runs:
                self.made[run] = made
                made += lots[run].quantity

    def move(
        self, units: Units, period: int, supplied: bool = False
    ) -> Alternative | dict[str | None, Obstacle]:
        """The cheapest way to make the units in `period`, or what stands in each line's way.

        If `supplied`, it is as if there were enough of every material.
        """
        lines = self.problem.lines_of[units.product]
        if not supplied and self.lacking(units, period):
            return dict.fromkeys((line.name for line in lines), Obstacle.MATERIAL)
        found = {line.name: self._move(units, period, self._tracks[line.name]) for line in lines}
        if ways := [way for way in found.values() if isinstance(way, Alternative)]:
            return min(ways, key=lambda way: way.extra.total)
        return {line: way for line, way in found.items() if isinstance(way, Obstacle)}

    def with_added(self, way: Alternative) -> list[Lot]:
        """All the runs, with units that none of them made before."""
        own = list(self._tracks[way.lot.line].lots)
        joined = own.pop(way.place).quantity if way.joins else 0
        own.insert(way.place, replace(way.lot, quantity=joined + way.lot.quantity))
        return in_order(self.problem, own + [lot for lot in self.lots if lot.line != way.lot.line])

    def extra(self, units: Units, period: int, line: str | None, setup: float = 0) -> SequenceCosts:
        """What the units would cost more there, given the change in setups."""
        problem, name = self.problem, units.product
        product, unit_cost = problem.product[name], problem.line[line].production_cost(name, period)
        if units.run is not None:
            lot = self.lots[units.run]
            unit_cost -= problem.line[lot.line].production_cost(name, lot.period)
        periods, change = self._shift(units, period)
        stocks = self._stock(name)[periods.start : periods.stop]
        held = sum(max(stock + change, 0) - max(stock, 0) for stock in stocks)
        gaps = problem.needs[name].safety[periods.start - 1 : periods.stop - 1]
        safety = sum(
            (min(max(stock, 0), gap) - min(max(stock + change, 0), gap))
            * (product.below_safety + product.production_cost * (t == problem.periods))
            for t, stock, gap in zip(periods, stocks, gaps, strict=False)
        )
        return SequenceCosts(
            setup=setup,
            safety=safety,
            holding=product.holding_cost * held,
            production=units.quantity * unit_cost,
            backorder=(product.backorder_cost or 0) * (held - change * len(stocks)),
        )

    def lacking(self, units: Units, period: int) -> dict[str, float]:
        """How much more of each material it would take to make the units in `period`."""
        scarcity, name, (periods, change) = (
            self._scarcity,
            units.product,
            self._shift(units, period),
        )
        lacking: dict[str, float] = {}
        if change > 0 and name in scarcity.draws:
            for t in range(periods.start, min(periods.stop, scarcity.periods + 1)):
                self._clock.spend(DRAW_SECONDS * len(self._made_by[t]))
                made = self._made_by[t] | {name: self._made_by[t].get(name, 0) + change}
                for material, need, supply in scarcity.lacking(made, t):
                    lacking[material] = max(lacking.get(material, 0), need - supply)
        return lacking

    @cached_property
    def _scarcity(self) -> Scarcity[str]:
        return of_runs(self.problem)

    @cached_property
    def _made_by(self) -> list[dict[str, float]]:
        """[period] Each product's units, for as long as anything is scarce."""
        made: list[dict[str, float]] = [{} for _ in range(self._scarcity.periods + 1)]
        for lot in self.lots:
            for own in made[lot.period :]:
                own[lot.product] = own.get(lot.product, 0) + lot.quantity
        return made

    def can_store(self, units: Units, period: int) -> bool:
        """Whether Storage limit would hold with the units made in `period`."""
        limit, (periods, change) = self.problem.settings.storage_limit, self._shift(units, period)
        if limit is None or change < 0:
            return True
        stock, on_hand = self._stock(units.product), self.problem.stock_on_hand
        return all(
            self.plan.stored[t] + max(stock[t] + change, 0) - max(stock[t], 0)
            <= max(limit, on_hand[t]) + TOLERANCE
            for t in periods
        )

    def _move(self, units: Units, period: int, track: Track) -> Alternative | Obstacle:
        line, name = track.line, units.product
        if line.hours(period) == 0:
            return Obstacle.SHUT
        source, gone, saved, freed = self._taken_out(units)
        if source is not track:
            if source and not source.has_hours_for(freed):  # Its setup was a short cut.
                return Obstacle.NO_HOURS
            gone, freed = None, []
        own = [run for run in self._runs_in(name, period, period) if self._on(run, track)]
        ways = [(0.0, True, self._place[run]) for run in own]
        ways += [(track.setup_cost(name, at, gone), False, at) for at in track.places(period)]
        self._clock.spend(LINE_SECONDS + PLACE_SECONDS * len(ways))
        obstacle, ruled_out = Obstacle.NO_HOURS if ways else Obstacle.NO_RUN, set()
        for setup, joins, place in sorted(ways):
            # Only the product's own runs bear on sizes and stock.
            among = joins, sum(self._place[run] < place for run in own)
            if among in ruled_out:
                continue
            moved = self._rounded(units, track, track.lots[place].quantity if joins else 0)
            if line.hours_count:
                hours = [(period, moved.quantity * line.product[name].line_hours_per_unit)]
                hours += [] if joins else track.setup_hours(name, place, gone, period)
                if not track.has_hours_for(freed + hours):
                    continue
            if not self._sizes_fit(moved, period, track, place, joins):
                obstacle = Obstacle.LOT_SIZE
            elif not self.can_store(moved, period):
                obstacle = Obstacle.STORAGE
            else:
                extra = self.extra(moved, period, line.name, setup - saved)
                lot = Lot(period, name, moved.quantity, line.name)
                return Alternative(lot, place, joins, extra)
            ruled_out.add(among)
        return obstacle

    def _taken_out(self, units: Units) -> tuple[Track | None, int | None, float, Hours]:
        """Their track, their run's place if nothing is left of it, and the cost and hours saved."""
        if units.run is None:
            return None, None, 0, []
        lot, place = self.lots[units.run], self._place[units.run]
        track = self._tracks[lot.line]
        work = units.quantity * track.line.product[lot.product].line_hours_per_unit
        if units.quantity < lot.quantity - TOLERANCE:
            return track, None, 0, [(lot.period, -work)]
        taken = [(lot.period, work), *track.setup_hours(lot.product, place, place, lot.period)]
        saved = track.setup_cost(lot.product, place, place)
        return track, place, saved, [(period, -hours) for period, hours in taken]

    def _rounded(self, units: Units, track: Track, joined: float) -> Units:
        """Units that no run makes yet would be rounded up, as any order is."""
        if units.run is not None:
            return units
        lot = track.line.needs[units.product].fit(joined + units.quantity)
        return replace(units, quantity=lot - joined)

    def _sizes_fit(self, units: Units, period: int, track: Track, place: int, joins: bool) -> bool:
        """The runs that the units pass over would make other orders than they do."""
        name, (periods, _) = units.product, self._shift(units, period)
        touched = self._runs_in(name, periods.start, periods.stop)
        runs = [] if joins else [(place - 0.5, Lot(period, name, units.quantity, track.line.name))]
        for run in touched:
            lot, gains = (
                self.lots[run],
                joins and self._on(run, track) and self._place[run] == place,
            )
            quantity = lot.quantity + units.quantity * (gains - (run == units.run))
            if quantity > TOLERANCE:
                runs.append((self._place[run], Lot(lot.period, name, quantity, lot.line)))
        lots = [lot for _, lot in sorted(runs, key=lambda pair: (pair[1].period, pair[0]))]
        made = self.made[touched[0]] if touched else self.total(name)
        return not any(self._sizes.faults(lots, made))

    def missed(self, units: Units) -> Units:
        """Those of a whole run, or of all that is open, that are wanted before they are made."""
        needs, run = self.problem.needs[units.product], units.run
        made = self.total(units.product) if run is None else self.made[run]
        before = self.problem.periods if run is None else self.lots[run].period - 1
        wanted = needs.marks[bisect_right(needs.mark_periods, before) - 1]
        return replace(units, quantity=min(wanted - made, units.quantity))

    def line_of(self, units: Units) -> str | None:
        """That of their run or, without one, the product's first."""
        usual = self.problem.lines_of[units.product][0].name
        return usual if units.run is None else self.lots[units.run].line

    def total(self, name: str) -> float:
        """What the product's runs make, without firm lots."""
        return sum(self.made[run] + self.lots[run].quantity for run in self._runs[name][-1:])

    def _runs_in(self, name: str, first: int, last: int) -> list[int]:
        def period(run: int) -> int:
            return self.lots[run].period

        runs = self._runs[name]
        return runs[bisect_left(runs, first, key=period) : bisect_right(runs, last, key=period)]

    def _on(self, run: int, track: Track) -> bool:
        return self.lots[run].line == track.line.name

    def _shift(self, units: Units, period: int) -> tuple[range, float]:
        """The periods at whose ends the product's stock would change, and by how much."""
        now = self.problem.periods + 1 if units.run is None else self.lots[units.run].period
        if period < now:
            return range(period, now), units.quantity
        return range(now, period), -units.quantity

    def _stock_by_period(self, name: str) -> list[float]:
        stock = [0.0] * (self.problem.periods + 1)
        for spell in self._spells.get(name, ()):
            stock[spell.first : spell.last + 1] = [spell.stock] * (spell.last - spell.first + 1)
        return stock
