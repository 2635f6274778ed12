"""Everything that a plan depends on, and what follows from it at a glance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate

from furnxl.model.account import SheetRead
from furnxl.model.bill import Bill, inner_parts
from furnxl.model.changeovers.sources import Sources
from furnxl.model.demand import Demand, net_demand
from furnxl.model.errors import Message
from furnxl.model.last_plan import LastPlan
from furnxl.model.line import PlantLine, plant_lines
from furnxl.model.needs import TOLERANCE, Needs
from furnxl.model.records import (
    CalendarRow,
    Expected,
    FirmLot,
    Forecast,
    Holiday,
    Line,
    LineProduct,
    LoggedSetup,
    Material,
    MyRun,
    Order,
    Part,
    Product,
    Rate,
    Receipt,
    SetupRule,
    Setups,
    Shift,
    Stage,
    Step,
)
from furnxl.model.settings import Settings
from furnxl.model.time.working_time import WorkingTime

SHEETS = {
    "products": "Products",
    "orders": "Demand",
    "forecast": "Forecast",
    "setup_rules": "Setup Rules",
    "setup_log": "Setup Log",
    "lines": "Lines",
    "line_products": "Line Products",
    "stages": "Stages",
    "routing": "Routing",
    "parts": "Parts",
    "materials": "Materials",
    "receipts": "Receipts",
    "rates": "Rates",
    "calendar": "Calendar",
    "shifts": "Shifts",
    "holidays": "Holidays",
    "firm_lots": "Firm Lots",
    "my_sequence": "My Sequence",
}
"""What messages call each list of records."""


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """A plant and its order book, sound or not. `Problem` is the one that has been validated."""

    products: Sequence[Product]
    orders: Sequence[Order]
    settings: Settings = field(default_factory=Settings)
    setups: Setups | None = None
    stages: Sequence[Stage] = ()
    routing: Sequence[Step] = ()
    parts: Sequence[Part] = ()
    rates: Sequence[Rate] = ()
    setup_hours: Setups | None = None
    calendar: Sequence[CalendarRow] = ()
    firm_lots: Sequence[FirmLot] = ()
    my_sequence: Sequence[MyRun] = ()
    lines: Sequence[Line] = ()
    line_products: Sequence[LineProduct] = ()
    setup_rules: Sequence[SetupRule] = ()
    setup_log: Sequence[LoggedSetup] = ()
    shifts: Sequence[Shift] = ()
    holidays: Sequence[Holiday] = ()
    materials: Sequence[Material] = ()
    receipts: Sequence[Receipt] = ()
    forecast: Sequence[Forecast] = ()
    dropped: Sequence[Expected] = ()
    """The forecast that a plan has found no room for."""
    expected: Sequence[Expected] = field(default=(), compare=False, repr=False)
    """A Problem puts here what is left of `forecast`, less the orders and what is `dropped`."""
    sets: Sequence[Part] = ()
    """A Problem moves here the `parts` of each set, and orders those in the set's place."""
    last_plan: LastPlan | None = field(default=None, compare=False, repr=False)
    """What Change cost is paid against."""
    firm_rows: Sequence[FirmLot] = field(default=(), compare=False, repr=False)
    """`firm_lots` as they were given, where a Problem has put those in periods or netted them."""
    read: Sequence[SheetRead] = field(default=(), compare=False, repr=False)
    warnings: Sequence[Message] = field(default=(), compare=False)
    """What the reader had to say about the input."""
    overrides: Sequence[str] = field(default=(), compare=False)
    """What was changed for this run alone, such as `Time limit = 5`."""

    @cached_property
    def product(self) -> dict[str, Product]:
        return {product.name: product for product in self.products}

    @cached_property
    def material(self) -> dict[str, Material]:
        return {material.name: material for material in self.materials}

    @cached_property
    def bill(self) -> Bill:
        return Bill([*self.parts, *self.sets], self.product, self.route, self.demand.spare)

    @cached_property
    def supply(self) -> dict[str, list[float]]:
        """Of each material, On hand and Receipts by each period before more can be bought in."""
        length = self.settings.period_length
        arriving = {
            material.name: [material.on_hand] + [0.0] * (min(wait, self.periods) - 1)
            for material in self.materials
            if (wait := length.covering(material.lead_time))
        }
        for receipt in self.receipts:
            if receipt.period <= len(own := arriving.get(receipt.material, [])):
                own[receipt.period - 1] += receipt.quantity
        return {name: list(accumulate(units)) for name, units in arriving.items()}

    @cached_property
    def changeovers(self) -> Sources:
        tables, rate = (self.setups, self.setup_hours), self.settings.setup_cost_per_hour
        return Sources(self.products, *tables, self.setup_rules, self.setup_log, rate)

    @cached_property
    def is_sequenced(self) -> bool:
        """Whether anything gives changeovers. Beside a shop, Setup Hours alone does not."""
        timed = self.setup_hours is not None and not self.stages
        return self.setups is not None or timed or self.changeovers.derives_any

    @cached_property
    def line(self) -> dict[str | None, PlantLine]:
        """None unless it is sequenced, and one called `None` without Lines."""
        if not self.is_sequenced:
            return {}
        return plant_lines(
            lines=self.lines,
            line_products=self.line_products,
            needs=self.needs,
            settings=self.settings,
            calendar=self.calendar,
            rates=self.rates,
            changeovers=self.changeovers,
            shifts=self.shifts,
            holidays=self.holidays,
        )

    @cached_property
    def time(self) -> WorkingTime:
        """The shop's: Monday to Friday, less the holidays that name no line."""
        return WorkingTime(self.settings, (), self.holidays, None)

    @cached_property
    def lines_of(self) -> dict[str, list[PlantLine]]:
        """The lines that can run each product."""
        lines = self.line.values()
        return {name: [line for line in lines if name in line.product] for name in self.product}

    def line_for(self, run: FirmLot | MyRun) -> PlantLine:
        """The line that a row names or, if it names none, the only one that can run its product."""
        return self.lines_of[run.product][0] if run.line is None else self.line[run.line]

    @cached_property
    def stage(self) -> dict[str, Stage]:
        return {stage.name: stage for stage in self.stages}

    @cached_property
    def step(self) -> dict[tuple[str, str], Step]:
        """By product and stage."""
        return {(step.product, step.stage): step for step in self.routing}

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
        rows: list[Order | FirmLot] = [*self.orders, *self.firm_lots, *self.expected, *self.dropped]
        last = max((row.period for row in rows if row.quantity), default=1)
        return self.settings.periods or last

    @cached_property
    def demand(self) -> Demand:
        return net_demand(self.products, [*self.orders, *self.expected], self.periods)

    @cached_property
    def safety_gaps(self) -> dict[str, list[float]]:
        """At each period's end, the Safety stock that On hand leaves for the lines to make."""
        kept = (self.product[name] for name in self.safety_kept if self.is_sequenced)
        gaps = {
            product.name: [
                max(product.safety_stock - left, 0)
                for left in self.demand.on_hand_left(product.name, self.periods)
            ]
            for product in kept
        }
        return {name: own for name, own in gaps.items() if own[-1] > TOLERANCE}

    @cached_property
    def safety_kept(self) -> list[str]:
        """The finished products with a Safety stock. That of a part is the shop's to keep."""
        others = self.unordered_parts | {row.product for row in self.sets}
        return [
            product.name
            for product in self.products
            if product.safety_stock
            and product.name not in others
            and not self.settings.is_not_made(product.name)
        ]

    @cached_property
    def shop_safety(self) -> list[Product]:
        """Those whose Safety stock the shop keeps: parts and, where there is no line, all."""
        lines = set(self.safety_kept) if self.is_sequenced else ()
        return [
            self.product[n] for n in self.route if self.product[n].safety_stock and n not in lines
        ]

    @property
    def has_runs_to_plan(self) -> bool:
        return bool(self.demand.due or self.firm_lots or self.safety_gaps)

    @cached_property
    def needs(self) -> dict[str, Needs]:
        """With the lot rules of Products. Each line has them with its own."""
        firm: dict[str, dict[int, float]] = {name: {} for name in self.product}
        for lot in self.firm_lots:
            firm[lot.product][lot.period] = firm[lot.product].get(lot.period, 0) + lot.quantity
        due, hold = self.demand.due, self.settings.longest_hold
        stay_open, gaps = self.settings.orders_may_stay_open, self.safety_gaps
        return {
            name: Needs(product, due.get(name, {}), firm[name], hold, stay_open, gaps.get(name, ()))
            for name, product in self.product.items()
        }

    @cached_property
    def may_split(self) -> bool:
        """Whether one order may be made in several runs."""
        if self.settings.split_orders is not None:
            return self.settings.split_orders
        if any(line.has_hours for line in self.line.values()):
            return True
        return any(
            all(max(due.values()) > line.needs[name].largest + TOLERANCE for line in lines)
            for name, due in self.demand.due.items()
            if (lines := self.lines_of[name])
        )

    @cached_property
    def unordered_parts(self) -> set[str]:
        ordered = {row.product for rows in (self.orders, self.forecast) for row in rows}
        return inner_parts(self.parts, self.sets) - ordered

    @cached_property
    def stock_on_hand(self) -> list[float]:
        """At each period's end, the finished units of On hand that no order has taken yet.

        Index 0 is the start. A part that nobody orders is not a finished unit.
        """
        parts = self.unordered_parts
        taken = [0.0] * (self.periods + 1)
        for row in self.demand.orders:
            taken[row.order.period] += row.from_stock
        opening = sum(product.on_hand for product in self.products if product.name not in parts)
        return [max(opening - gone, 0) for gone in accumulate(taken)]

    def regular_hours(self, period: int) -> float:
        """Per worker. Calendar gives the period's total, so holidays take nothing off that."""
        usual = (self.settings.regular_hours or 0) * self.time.share(period)
        return self._calendar.get(("regular_hours", period), usual)

    def overtime_hours(self, period: int) -> float:
        """Per worker."""
        usual = self.settings.overtime_hours * self.time.share(period)
        return self._calendar.get(("overtime_hours", period), usual)

    def worker_hours(self, period: int) -> float:
        return self.regular_hours(period) + self.overtime_hours(period)

    @property
    def usual_worker_hours(self) -> float:
        """In a period with no holiday and no row on Calendar."""
        return (self.settings.regular_hours or 0) + self.settings.overtime_hours

    def max_workers(self, stage: Stage, period: int) -> float | None:
        """`None`: no limit."""
        return self._calendar.get(("max_workers", period, stage.name), stage.max_workers)

    def start_quantity(self, product: str, quantity: float) -> float:
        """The units to start so that `quantity` good ones are left after all scrap."""
        losses = [step.scrap for step in self.route.get(product, ())]
        good = math.prod(1 - scrap for scrap in losses or [self.product[product].scrap])
        return quantity if good == 1 else math.ceil(quantity / good * (1 - 1e-12))

    def price(self, product: str, period: int) -> float:
        return self._rates.get(("price", product, period), self.product[product].price)

    def material_cost(self, step: Step, period: int) -> float:
        key = ("material_cost", step.product, period, step.stage)
        return self._rates.get(key, step.material_cost)

    @cached_property
    def _calendar(self) -> dict[tuple[str | int | None, ...], float]:
        values: dict[tuple[str | int | None, ...], float] = {}
        for row in self.calendar:
            if row.regular_hours is not None:
                values["regular_hours", row.period] = row.regular_hours
            if row.overtime_hours is not None:
                values["overtime_hours", row.period] = row.overtime_hours
            if row.max_workers is not None:
                values["max_workers", row.period, row.stage] = row.max_workers
        return values

    @cached_property
    def _rates(self) -> dict[tuple[str | int | None, ...], float]:
        rates: dict[tuple[str | int | None, ...], float] = {}
        for rate in self.rates:
            if rate.price is not None:
                rates["price", rate.product, rate.period] = rate.price
            if rate.material_cost is not None:
                rates["material_cost", rate.product, rate.period, rate.stage] = rate.material_cost
        return rates
