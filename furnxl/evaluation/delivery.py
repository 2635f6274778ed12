"""Which stock and runs serve each row of Demand, and whether it is on time, late, short or open.

The first order due is served first, and of two due together, the upper row. What the shop falls
short of in a period comes off the end of what was asked of it then: surplus first, then the order
due last. A shortage is lost for good, so it never passes on to the orders of a later run.
The forecast waits wherever it would make a real order later or shorter, and is not listed.
All periods here are the plan's, however finely the shop is planned.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import TypeVar

from furnxl.evaluation.forecast import behind_the_orders
from furnxl.model.demand import net_demand
from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import Lot, Plan, Shortfall
from furnxl.model.problem import Problem
from furnxl.model.records import Order
from furnxl.model.shop_periods import plan_period, shop_periods

_Taker = TypeVar("_Taker")
_Giver = TypeVar("_Giver")


@dataclass(frozen=True, slots=True)
class Share:
    """Units of one order that are made, and arrive, together."""

    quantity: float
    run: int | None
    """The run's index in the sequence's lots; `None` where no run makes them."""
    asked: int
    """The period of that run or, without one, the order's own."""
    ready: int | None
    """The period in which they are finished; `None` if they never are."""
    open: bool = False
    """The lines still owe them after the last period. They are not lost, as a shortage is."""


@dataclass(frozen=True, slots=True)
class Delivery:
    order: Order
    planned: bool
    """`False` for an order that is due after the last period."""
    from_stock: float = 0
    shares: tuple[Share, ...] = ()

    @property
    def runs(self) -> list[int]:
        return sorted({share.run for share in self.shares if share.run is not None})

    @property
    def ready(self) -> int | None:
        """The period in which the last unit that is made for it is finished."""
        return max((share.ready for share in self.shares if share.ready), default=None)

    @property
    def periods_late(self) -> int:
        return max(0, (self.ready or 0) - self.order.period)

    @property
    def late(self) -> float:
        """Units that are finished after the due period."""
        return sum(s.quantity for s in self.shares if s.ready and s.ready > self.order.period)

    @property
    def short(self) -> float:
        return sum(s.quantity for s in self.shares if s.ready is None and not s.open)

    @property
    def open(self) -> float:
        return sum(share.quantity for share in self.shares if share.open)


@dataclass(frozen=True, slots=True)
class _Claim:
    """Who asks the shop for units, and when. Without a row of Demand, no real order does."""

    row: int | None
    run: int | None
    period: int


def deliveries(plan: Plan, with_forecast: bool = False) -> list[Delivery]:
    """One for each row of Demand, in the sheet's order. `with_forecast`, that counts as orders."""
    problem = plan.problem
    orders = [*problem.orders, *problem.expected] if with_forecast else problem.orders
    inside = [row for row, order in enumerate(orders) if order.period <= problem.periods]
    owed = _by_product(problem, plan.shop.backorders if plan.shop else ())
    netted = problem.demand.orders
    if plan.sequence and problem.expected and not with_forecast:
        queue = [
            *problem.orders,
            *behind_the_orders(problem, _as_finished(plan.sequence.lots, owed)),
        ]
        netted = net_demand(problem.products, queue, problem.periods).orders
    net = dict(zip(inside, netted, strict=False))
    wanted: dict[str, list[tuple[_Claim, float]]] = defaultdict(list)
    for row, each in sorted(zip_longest(inside, netted), key=lambda pair: pair[1].order.turn):
        wanted[each.order.product].append((_Claim(row, None, each.order.period), each.to_make))

    runs: dict[str, list[tuple[_Claim, float]]] = defaultdict(list)
    for run, lot in enumerate(plan.sequence.lots if plan.sequence else ()):
        runs[lot.product].append((_Claim(None, run, lot.period), lot.quantity))
    short = _by_product(problem, plan.shop.shortages if plan.shop else ())

    shares: dict[int | None, list[Share]] = defaultdict(list)
    for product, claims in wanted.items():
        unmade: list[tuple[_Claim, float]] = []
        if plan.sequence:
            claims, unmade = _on_the_line(claims, runs[product])
        claims.sort(key=lambda claim: (claim[0].period, claim[0].row is None))
        claims, lost = _less_shortages(claims, short[product])
        for claim, ready, units in matched(claims, _finished(claims, owed[product])):
            if claim:
                shares[claim.row].append(Share(units, claim.run, claim.period, ready))
        for claim, units in lost:
            shares[claim.row].append(Share(units, claim.run, claim.period, None))
        for claim, units in unmade:
            shares[claim.row].append(Share(units, None, claim.period, None, open=True))
    return [
        Delivery(order, True, net[row].from_stock, tuple(shares[row]))
        if row in net
        else Delivery(order, False)
        for row, order in enumerate(orders)
    ]


_Claims = list[tuple[_Claim, float]]


def _as_finished(lots: Sequence[Lot], owed: dict[str, dict[int, float]]) -> list[Lot]:
    """With entries that move what the shop owes at a period's end into the next."""
    return [
        *lots,
        *(
            Lot(period + later, name, units if later else -units)
            for name, own in owed.items()
            for period, units in own.items()
            for later in (0, 1)
        ),
    ]


def _on_the_line(orders: _Claims, runs: _Claims) -> tuple[_Claims, _Claims]:
    """The runs, cut up by the orders that they serve; and what no run makes."""
    made, unmade = [], []
    for order, run, units in matched(orders, runs):
        if run:
            made.append((_Claim(order.row if order else None, run.run, run.period), units))
        elif order:
            unmade.append((order, units))
    return made, unmade


def _less_shortages(claims: _Claims, short: dict[int, float]) -> tuple[_Claims, _Claims]:
    """What the shop delivers sooner or later, and what it never does."""
    short = dict(short)
    kept, lost = [], []
    for claim, units in reversed(claims):
        cut = min(units, short.get(claim.period, 0))
        if cut > TOLERANCE:
            short[claim.period] -= cut
            lost.append((claim, cut))
            units -= cut
        if units > TOLERANCE:
            kept.append((claim, units))
    return kept[::-1], lost[::-1]


def _finished(claims: _Claims, owed: dict[int, float]) -> list[tuple[int, float]]:
    """Units by the period that finishes them: what is owed at its end slips to the next."""
    units: dict[int, float] = defaultdict(float)
    for claim, quantity in claims:
        units[claim.period] += quantity
    for period, quantity in owed.items():
        units[period] -= quantity
        units[period + 1] += quantity
    finished, overdrawn = [], 0.0
    for period, quantity in sorted(units.items()):
        finished.append((period, max(0.0, quantity + overdrawn)))
        overdrawn = min(0.0, quantity + overdrawn)
    return finished


def matched(
    takers: Sequence[tuple[_Taker, float]], givers: Sequence[tuple[_Giver, float]]
) -> Iterator[tuple[_Taker | None, _Giver | None, float]]:
    """Pair off two queues of quantities, first with first. What is left over pairs with `None`."""
    supply = deque(pair for pair in givers if pair[1] > 0)
    for taker, need in takers:
        while need > TOLERANCE and supply:
            giver, stock = supply.popleft()
            taken = min(need, stock)
            if taken > TOLERANCE:
                yield taker, giver, taken
            need -= taken
            if stock > taken:
                supply.appendleft((giver, stock - taken))
        if need > TOLERANCE:
            yield taker, None, need
    yield from ((None, giver, stock) for giver, stock in supply if stock > TOLERANCE)


def _by_product(problem: Problem, shortfalls: Iterable[Shortfall]) -> dict[str, dict[int, float]]:
    """As they stand at the end of each period of the plan."""
    found: dict[str, dict[int, float]] = defaultdict(dict)
    for shortfall in shortfalls:
        period = plan_period(problem, shortfall.period)
        if shortfall.period == shop_periods(problem, period)[-1]:
            found[shortfall.product][period] = shortfall.quantity
    return found
