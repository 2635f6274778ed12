"""Everything that a plan depends on."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from furnxl.model.demand import Demand, net_demand
from furnxl.model.errors import Message
from furnxl.model.records import Order, Part, Product, Rate, Setups, Stage, Step
from furnxl.model.settings import Settings


@dataclass(frozen=True, kw_only=True)
class Problem:
    """A plant and its order book. Making one raises `InputError` unless it is sound."""

    products: Sequence[Product]
    orders: Sequence[Order]
    settings: Settings = field(default_factory=Settings)
    setups: Setups | None = None
    stages: Sequence[Stage] = ()
    routing: Sequence[Step] = ()
    parts: Sequence[Part] = ()
    rates: Sequence[Rate] = ()
    warnings: Sequence[Message] = field(default=(), compare=False)
    """What the reader had to say about the input."""
    overrides: Sequence[str] = field(default=(), compare=False)
    """What was changed for this run alone, such as `Time limit = 5`."""

    def __post_init__(self) -> None:
        from furnxl.model.validate import validate  # It needs this class to be defined first.

        validate(self)

    @cached_property
    def product(self) -> dict[str, Product]:
        return {product.name: product for product in self.products}

    @cached_property
    def stage(self) -> dict[str, Stage]:
        return {stage.name: stage for stage in self.stages}

    @cached_property
    def route(self) -> dict[str, list[Step]]:
        """The steps of each product that has any, in flow order."""
        place = {stage.name: number for number, stage in enumerate(self.stages)}
        routes: dict[str, list[Step]] = {product.name: [] for product in self.products}
        for step in sorted(self.routing, key=lambda step: place[step.stage]):
            routes[step.product].append(step)
        return {name: steps for name, steps in routes.items() if steps}

    @cached_property
    def periods(self) -> int:
        """How many periods are planned."""
        last = max((order.period for order in self.orders if order.quantity), default=1)
        return self.settings.periods or last

    @cached_property
    def demand(self) -> Demand:
        return net_demand(self.products, self.orders, self.periods)

    @property
    def runs_per_period(self) -> int:
        return self.settings.runs_per_period or 1

    def setup_cost(self, before: str | None, after: str) -> float:
        """What a run of `after` pays when it follows `before`, or is the first."""
        assert self.setups is not None
        before = self.settings.current_setup if before is None else before
        if before is None:
            return self.setups.first[after] if self.setups.first is not None else 0
        row = self.setups.between.get(before, {})
        return row.get(after, 0) if before == after else row[after]

    def production_cost(self, product: str, period: int) -> float:
        usual = self.product[product].production_cost
        return self._rates.get(("production_cost", product, period), usual)

    def price(self, product: str, period: int) -> float:
        return self._rates.get(("price", product, period), self.product[product].price)

    def material_cost(self, step: Step, period: int) -> float:
        key = ("material_cost", step.product, period, step.stage)
        return self._rates.get(key, step.material_cost)

    @cached_property
    def _rates(self) -> dict[tuple[str | int | None, ...], float]:
        rates: dict[tuple[str | int | None, ...], float] = {}
        for rate in self.rates:
            if rate.production_cost is not None:
                rates["production_cost", rate.product, rate.period] = rate.production_cost
            if rate.price is not None:
                rates["price", rate.product, rate.period] = rate.price
            if rate.material_cost is not None:
                rates["material_cost", rate.product, rate.period, rate.stage] = rate.material_cost
        return rates
