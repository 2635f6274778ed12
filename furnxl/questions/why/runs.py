"""Why a run batches orders, or is early or late, and why an order is left open.

Each is set against the plain alternative: those units, made when they are due.
"""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from furnxl.evaluation.steadiness import Place, Steadiness
from furnxl.model.needs import TOLERANCE, Needs
from furnxl.model.plan import HALF_CENT, Lot, Plan
from furnxl.questions.alternatives import Alternative, Alternatives, Obstacle, Units
from furnxl.questions.why.materials import worth_of_sooner
from furnxl.questions.why.wording import Blocked, obstacles, trade
from furnxl.solvers.clock import Clock
from furnxl.words import amount, counted, money, on, spans


class Reasons:
    """Once time is up, the sentences say what a run does, without the reason."""

    def __init__(self, plan: Plan, lots: Sequence[Lot], clock: Clock) -> None:
        self._plan, self._problem, self._lots, self._clock = plan, plan.problem, lots, clock
        self._others = Alternatives(plan.problem, lots, clock)
        self.held_back: Counter[str] = Counter()
        """How often each material has been given as a reason."""
        self._steadiness = Steadiness(plan.problem)
        self._units: dict[Place, float] = defaultdict(float)
        for lot in lots:
            self._units[Place.of(lot)] += lot.quantity

    def of_runs(self) -> tuple[str, ...]:
        return tuple(" ".join(self._of_run(run)) for run in range(len(self._lots)))

    def of_open_orders(self) -> dict[str, str]:
        reasons = {}
        for name, owed in self._others.plan.open.items():
            due = self._problem.needs[name].first_owed(self._others.total(name) + 2 * TOLERANCE)
            periods, what = range(due, self._problem.periods + 1), f"Leaves {amount(owed)} open"
            reasons[name] = self._against(what, Units(name, owed, None), periods, "a run")
        return reasons

    def _of_run(self, run: int) -> Iterator[str]:
        lot, made = self._lots[run], self._others.made[run]
        if lot.firm:
            yield "Firm: already released, so its period and quantity are fixed."
            return
        needs, end = self._problem.line[lot.line].needs[lot.product], made + lot.quantity
        due = _due_periods(needs, made, end)[0]
        owed = bool(needs.stops) and made < needs.stops[-1] - 2 * TOLERANCE
        if late := owed and needs.first_owed(made + 2 * TOLERANCE) < lot.period:
            due = needs.first_owed(made + 2 * TOLERANCE)
        if due != lot.period:
            off = counted(abs(due - lot.period), "period")
            what = f"Runs {off} {'late' if late else 'early'}"
            if due < lot.period and not late:
                what = f"Runs {off} after stock falls below Safety stock"
            periods = range(due, lot.period, -1 if due > lot.period else 1)
            units, way = Units(lot.product, lot.quantity, run), "running it"
            if due < lot.period and self._others.lacking(units, due):
                missed = self._others.missed(units)
                if not self._others.lacking(missed, due):  # Only the rest lacks material.
                    what = f"{what}, for {amount(missed.quantity)} of its units"
                    units, way = missed, "a separate run"
            yield self._against(what, units, periods, way)
        pressing = needs.marks[bisect_right(needs.mark_periods, max(due, lot.period)) - 1]
        if end <= pressing + TOLERANCE:
            return
        rounded = made + needs.fit(pressing - made)
        if rounded > end - TOLERANCE:
            yield f"Makes {amount(end - pressing)} more than is needed yet: {_rule(needs, lot)}."
            return
        later, units = _due_periods(needs, rounded, end), Units(lot.product, end - rounded, run)
        what = f"Also makes {amount(units.quantity)} for {spans(later)}"
        if not needs.safety and _is_stop(needs, rounded) and _is_stop(needs, end):
            what = f"Also makes the {amount(units.quantity)} due in {spans(later)}"
        yield self._against(what, units, range(later[0], lot.period, -1), "a separate run")

    def _against(self, what: str, units: Units, periods: range, way: str) -> str:
        """The alternative is the first of the periods that can take the units."""
        blocked: dict[int, dict[str | None, Obstacle]] = {}
        for period in periods:
            if not self._clock.left:
                return f"{what}."
            found = self._others.move(units, period)
            if isinstance(found, Alternative):
                way = f"{'joining the run' if found.joins else way} in period {period}"
                way += on(found.lot.line)
                way += f" ({self._obstacles(blocked, units, periods)})" if blocked else ""
                costs = trade(found.extra) or "costs the same"
                told = f"{what}: {costs}, against {way}{self._excuse(units, found)}."
                return told + worth_of_sooner(self._others, units, blocked)
            blocked[period] = found
        costs = trade(self._others.extra(units, periods.start, self._others.line_of(units)))
        since = f"{', since ' * bool(costs)}{self._obstacles(blocked, units, periods)}"
        return f"{what}: {costs}{since}.{worth_of_sooner(self._others, units, blocked)}"

    def _obstacles(self, blocked: Blocked, units: Units, periods: range) -> str:
        name, kinds = units.product, {kind for each in blocked.values() for kind in each.values()}
        least = min(line.product[name].min_lot or 0 for line in self._problem.lines_of[name])
        too_few = units.run is not None and units.quantity < least - TOLERANCE
        if too_few and kinds <= {Obstacle.LOT_SIZE, Obstacle.NO_RUN}:
            return f"a separate run would be below the Min lot of {amount(least)}"
        late, before = periods.step > 0, periods.start - 1
        lacking = self._others.lacking(units, min(blocked)) if Obstacle.MATERIAL in kinds else {}
        self.held_back.update(lacking.keys())
        if late and before and not self._others.can_store(units, before):
            return f"{obstacles(blocked, lacking)}; Storage limit leaves no room to make it earlier"
        return obstacles(blocked, lacking)

    def _excuse(self, units: Units, found: Alternative) -> str:
        if found.extra.total > -HALF_CENT:
            return ""
        if found.extra.total + (change := self._change_cost(units, found)) > -HALF_CENT:
            return f"; that would change the last plan, for {money(change)} of Change cost"
        if self._plan.replan:
            return "; Replan chose this to suit the shop"
        return "; a higher Time limit may find that cheaper plan"

    def _change_cost(self, units: Units, found: Alternative) -> float:
        """What the alternative would add to it."""
        steadiness, place = self._steadiness, Place.of(found.lot)
        gained = 0 if self._units[place] else steadiness.cost_of_running(place)
        if units.run is None:
            return gained
        source = Place.of(self._lots[units.run])
        emptied = self._units[source] < units.quantity + TOLERANCE
        return gained - emptied * steadiness.cost_of_running(source)


def _due_periods(needs: Needs, made: float, end: float) -> list[int]:
    """When the units between two levels are wanted, if only as Safety stock."""
    first = min(bisect_right(needs.marks, made + TOLERANCE), len(needs.marks) - 1)
    last = bisect_left(needs.marks, end - TOLERANCE)
    return list(dict.fromkeys(needs.mark_periods[first : max(first, last) + 1]))


def _is_stop(needs: Needs, level: float) -> bool:
    return bisect_left(needs.stops, level - TOLERANCE) < bisect_right(
        needs.stops, level + TOLERANCE
    )


def _rule(needs: Needs, lot: Lot) -> str:
    product = needs.product
    if product.min_lot and lot.quantity <= needs.fit(0) + TOLERANCE:
        rule = f"its Min lot is {amount(product.min_lot)}"
        multiple = product.lot_multiple if lot.quantity > product.min_lot + TOLERANCE else None
        return f"{rule}, in multiples of {amount(multiple)}" if multiple else rule
    if product.lot_multiple:
        return f"its Lot multiple is {amount(product.lot_multiple)}"
    return "runs are in whole units"
