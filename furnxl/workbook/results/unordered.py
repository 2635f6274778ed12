"""The units of a shortfall that are for the forecast or for Safety stock, and not for an order."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from furnxl.evaluation.delivery import Delivery
from furnxl.evaluation.waiting import services
from furnxl.model.plan import Plan, Shortfall
from furnxl.model.records import Expected
from furnxl.model.shop_periods import plan_period

FORECAST, SAFETY = "For forecast", "For Safety stock"
_KINDS = "Spare", SAFETY, FORECAST, "Ordered"
"""In the order in which a period's units go short or wait."""

_Units = dict[str, float]


class Unordered:
    """Each method gives units by kind. Periods are the shop's."""

    def __init__(self, plan: Plan, deliveries: Sequence[Delivery]) -> None:
        self._problem = problem = plan.problem
        self._orders: dict[str, list[Delivery]] = defaultdict(list)
        for delivery in deliveries:
            self._orders[delivery.order.product].append(delivery)
        self._asked: dict[tuple[str, int], _Units] = defaultdict(lambda: dict.fromkeys(_KINDS, 0))
        if plan.sequence:
            lots = plan.sequence.lots
            for lot, run in zip(lots, services(problem, lots, deliveries), strict=True):
                ordered = lot.quantity - run.surplus - run.forecast
                parts = run.surplus - run.safety, run.safety, run.forecast, ordered
                for kind, units in zip(_KINDS, parts, strict=True):
                    self._asked[lot.product, lot.period][kind] += units
        else:
            for each in problem.demand.orders:
                kind = FORECAST if isinstance(each.order, Expected) else "Ordered"
                self._asked[each.order.product, each.order.period][kind] += each.to_make
        self._short: dict[Shortfall, _Units] = {}
        for row in plan.shop.shortages if plan.shop else ():
            asked = self._asked[row.product, plan_period(problem, row.period)]
            self._short[row] = lost = _first(row.quantity, asked.items())
            asked |= {kind: asked[kind] - units for kind, units in lost.items()}

    def of(self, row: Shortfall, status: str) -> _Units:
        """`status` is the row's on Shortages."""
        if status == "Short":
            return self._short[row]
        ended = row.period // self._problem.settings.shop_periods_per_period
        if status == "Late":
            latest_first = (self._asked[row.product, t].items() for t in range(ended, 0, -1))
            return _first(row.quantity, (pair for pairs in latest_first for pair in pairs))
        ordered = sum(
            share.quantity
            for delivery in self._orders[row.product]
            for share in delivery.shares
            if delivery.order.period <= ended and (share.open or share.asked > ended)
        )
        return {FORECAST: max(row.quantity - ordered, 0)}


def _first(quantity: float, queue: Iterable[tuple[str, float]]) -> _Units:
    taken: _Units = defaultdict(float)
    for kind, units in queue:
        taken[kind] += min(units, quantity)
        if (quantity := quantity - units) <= 0:
            break
    return taken
