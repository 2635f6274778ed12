"""What is left to make once stock on hand has served the earliest orders."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from furnxl.model.records import Order, Product

ROUNDING_ERROR = 1e-9
"""A quantity below this is the rounding of a subtraction, not something to make."""


@dataclass(frozen=True, slots=True)
class NetOrder:
    order: Order
    from_stock: float
    to_make: float


@dataclass(frozen=True)
class Demand:
    orders: list[NetOrder]
    """The rows of Demand inside the planned periods, in the sheet's order, then the forecast."""
    due: dict[str, dict[int, float]]
    """What must be made, by product and rising period. It holds no zeros and no empty product."""
    spare: dict[str, float]
    """Each product's On hand that no order takes."""

    def on_hand_left(self, name: str, periods: int) -> list[float]:
        """At the end of each period, from the first."""
        taken, left = self._from_stock.get(name, {}), [self.spare[name]]
        for period in range(periods, 1, -1):
            left.append(left[-1] + taken.get(period, 0))
        return left[::-1]

    @cached_property
    def _from_stock(self) -> dict[str, dict[int, float]]:
        taken: dict[str, dict[int, float]] = {}
        for row in (row for row in self.orders if row.from_stock):
            own = taken.setdefault(row.order.product, {})
            own[row.order.period] = own.get(row.order.period, 0) + row.from_stock
        return taken


def net_demand(products: Sequence[Product], orders: Sequence[Order], periods: int) -> Demand:
    planned = [order for order in orders if order.period <= periods]
    spare = {product.name: product.on_hand for product in products}
    due: dict[str, dict[int, float]] = {product.name: {} for product in products}
    netted: dict[int, NetOrder] = {}
    for row, order in sorted(enumerate(planned), key=lambda pair: pair[1].turn):
        taken = min(spare[order.product], order.quantity)
        spare[order.product] -= taken
        rest = order.quantity - taken if order.quantity - taken > ROUNDING_ERROR else 0
        netted[row] = NetOrder(order, taken, rest)
        if rest:
            by_period = due[order.product]
            by_period[order.period] = by_period.get(order.period, 0) + rest
    return Demand(
        orders=[netted[row] for row in range(len(planned))],
        due={name: by_period for name, by_period in due.items() if by_period},
        spare=spare,
    )
