"""The answer: what the line runs, and how the shop makes it. Rows of zeros are left out."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from furnxl.model.advice import Bottleneck, RulesOfThumb
from furnxl.model.errors import Message
from furnxl.model.problem import Problem
from furnxl.model.score import Score, SequenceCosts, net_profit

Status = Literal["optimal", "feasible"]

HALF_CENT = 0.005
"""A plan is proved best when its bound is no further away than this."""


@dataclass(frozen=True, slots=True)
class Lot:
    """One run of a line."""

    period: int
    product: str
    quantity: float
    line: str | None = None
    """`None` without the sheet Lines."""
    firm: bool = field(default=False, compare=False)
    """Whether it is a row of Firm Lots."""
    start: dt.datetime | None = field(default=None, compare=False, repr=False, kw_only=True)
    end: dt.datetime | None = field(default=None, compare=False, repr=False, kw_only=True)
    """When its setup starts and its last unit is made; `None` on a line without Shifts."""


@dataclass(frozen=True, kw_only=True)
class SequencePlan:
    lots: tuple[Lot, ...]
    """By period, then by line in the order of Lines, and then in running order."""
    setup_cost: float
    holding_cost: float
    production_cost: float
    backorder_cost: float
    safety_cost: float = 0
    """Below safety cost, and the Production cost of the Safety stock that is missing at the end."""
    bound: float
    """No sequence costs less than this."""
    as_demanded_cost: float | None
    """The cost of making each order in its due period; `None` where that breaks a rule."""
    open: Mapping[str, float] = field(default_factory=dict)
    """The units of each product that are still owed after the last period."""
    change_cost: float = 0
    """What it pays for differing from the last plan. It is no part of `cost`."""
    steady: Status | None = None
    """Its status by cost plus change cost; `None` where there was no last plan to keep to."""
    seconds: float = field(compare=False)

    @property
    def costs(self) -> SequenceCosts:
        kinds = self.setup_cost, self.holding_cost, self.production_cost, self.backorder_cost
        return SequenceCosts(*kinds, self.safety_cost)

    @property
    def cost(self) -> float:
        return self.costs.total

    @property
    def status(self) -> Status:
        return "optimal" if self.cost - self.bound <= HALF_CENT else "feasible"

    @property
    def proved(self) -> bool:
        """Whether it is the cheapest, with its change cost or without."""
        return "optimal" in (self.status, self.steady)

    @property
    def gap(self) -> float:
        """The share of the cost that a better sequence could save, at most."""
        return 0 if self.status == "optimal" else (self.cost - self.bound) / self.cost


@dataclass(frozen=True, slots=True)
class Production:
    """Units that a stage works on in a period."""

    period: int
    stage: str
    product: str
    regular: float
    overtime: float


@dataclass(frozen=True, slots=True)
class Stock:
    """Units that have passed a stage, and wait at the end of a period."""

    period: int
    stage: str
    product: str
    quantity: float


@dataclass(frozen=True, slots=True)
class Crew:
    period: int
    stage: str
    workers: float


@dataclass(frozen=True, slots=True)
class Shortfall:
    """Units never delivered (a shortage), or still owed at the period's end (a backorder)."""

    period: int
    product: str
    quantity: float


@dataclass(frozen=True, kw_only=True)
class ShopCosts:
    material: float
    regular_pay: float
    overtime_pay: float
    idle_pay: float
    holding: float
    backorders: float
    shortages: float
    hiring: float
    firing: float
    moving: float = 0
    safety: float = 0


@dataclass(frozen=True, kw_only=True)
class ShopPrices:
    """The shop's shadow prices, by name and shop period. All are empty for an unsolved program.

    They are rates at the margin: a real change costs at least this, and gains at most this.
    With Whole workers, they are those of the plan's own crews if it is proved, and otherwise those
    of the best plan in fractions.
    """

    due: Mapping[tuple[str, int], float] = field(default_factory=dict)
    """What one more unit due of a product costs, before its Price is earned: the cost of making
    it or, if less, of being short of it. The periods after a product's last work are left out."""
    workers: Mapping[tuple[str, int], float] = field(default_factory=dict)
    """The profit from raising a stage's Max workers by one. Zeros are left out, as below."""
    regular_hours: Mapping[tuple[str, int], float] = field(default_factory=dict)
    """The profit from raising a stage's Max regular hours by one."""
    overtime_hours: Mapping[tuple[str, int], float] = field(default_factory=dict)
    """The profit from raising a stage's Max overtime hours by one."""
    materials: Mapping[tuple[str, int], float] = field(default_factory=dict)
    """The profit from one more unit of a material, arriving in that period."""
    gain: Callable[[Sequence[tuple[str, str, int]], float, Any], float | None] | None = field(
        default=None, compare=False, repr=False
    )
    """Solves again from the optimum. Given ceilings (stage, limit, shop period), how much to raise
    them and the solver's clock, it returns the profit gained, or `None` if time runs out."""


@dataclass(frozen=True, kw_only=True)
class ShopPlan:
    """Every period in it is a shop period, counted from 1.

    With Shop periods per period at 4, period 2 is shop periods 5 to 8, and its lots are due in 8.
    In `furnxl.model.shop_periods`, `plan_period` and `shop_periods` map one to the other, and
    `shop_problem` gives the hours and costs of a shop period.
    """

    status: Status
    production: tuple[Production, ...]
    stock: tuple[Stock, ...]
    workforce: tuple[Crew, ...]
    shortages: tuple[Shortfall, ...]
    backorders: tuple[Shortfall, ...]
    hires: tuple[float, ...]
    """Workers taken on in each period, the first at index 0."""
    layoffs: tuple[float, ...]
    moves: tuple[float, ...] = ()
    """Workers who change stage as each period begins."""
    revenue: float
    costs: ShopCosts
    bound: float = float("inf")
    """No plan of these lots earns more than this, unless it makes less of their surplus."""
    prices: ShopPrices = field(default_factory=ShopPrices, compare=False, repr=False)
    seconds: float = field(compare=False)

    @property
    def cost(self) -> float:
        return float(sum(vars(self.costs).values()))

    @property
    def profit(self) -> float:
        return self.revenue - self.cost

    @property
    def gap(self) -> float:
        """The profit that a better plan of these lots could add, at most."""
        return 0 if self.status == "optimal" else self.bound - self.profit


@dataclass(frozen=True, slots=True)
class Purchase:
    material: str
    quantity: float
    order_period: int
    period: int
    """When it is needed."""


@dataclass(frozen=True, kw_only=True)
class Plan:
    problem: Problem = field(repr=False)
    sequence: SequencePlan | None
    """`None` without changeovers."""
    shop: ShopPlan | None
    """`None` without Stages and Routing."""
    purchases: tuple[Purchase, ...] = ()
    """By the period in which to order, and then in the order of Materials."""
    periods_added: int = 0
    """Where Periods is blank, those that late orders needed. `problem` includes them."""
    warnings: tuple[Message, ...] = ()
    scenarios: tuple["Outcome", ...] = ()
    replan: tuple[str, ...] = ()
    """Sentences on how the cheapest sequence was changed to suit the shop, and why."""
    score: Score | None = None
    """My Sequence, costed; `None` without one."""
    why_runs: tuple[str, ...] = ()
    """For each of the sequence's lots, why it batches orders or is early or late, or else ""."""
    why_open: Mapping[str, str] = field(default_factory=dict)
    """For each product that is still owed after the last period, why."""
    why_short: Mapping[Shortfall, str] = field(default_factory=dict)
    """The cause of each of the shop's shortages."""
    why_late: Mapping[Shortfall, str] = field(default_factory=dict)
    """The cause of each of the shop's backorders."""
    held_back: Mapping[str, int] = field(default_factory=dict)
    """The runs, open orders and shortfalls that each material holds back, the most first."""
    bottlenecks: tuple[Bottleneck, ...] | None = None
    """The limits that hold the shop back, the dearest first. `None`: not worked out."""
    rules_of_thumb: RulesOfThumb | None = None

    @property
    def proved(self) -> bool:
        """Whether the sequence and the shop's plan are each proved best."""
        line, shop = self.sequence, self.shop
        return (not line or line.proved) and (not shop or shop.status == "optimal")

    @property
    def in_fractions(self) -> bool:
        """Whether what a change is worth is reckoned with fractions, in place of Whole workers.

        Two searches for whole crews that end unproved differ by luck as much as by the change.
        """
        return self.problem.settings.whole_workers and bool(self.shop and self.shop.gap)

    @property
    def net_profit(self) -> float | None:
        """The shop's profit less the line's costs. The shop has already paid for production."""
        if self.shop is None:
            return None
        costs = self.sequence.costs if self.sequence else SequenceCosts()
        return net_profit(self.shop.profit, costs)


@dataclass(frozen=True)
class Outcome:
    """A scenario's plan, or why it has none."""

    name: str
    changes: tuple[str, ...]
    plan: Plan | None
    errors: tuple[Message, ...] = ()

    @property
    def sequence_cost(self) -> float | None:
        return self.plan.sequence.cost if self.plan and self.plan.sequence else None

    @property
    def shop_profit(self) -> float | None:
        return self.plan.shop.profit if self.plan and self.plan.shop else None

    @property
    def net_profit(self) -> float | None:
        return self.plan.net_profit if self.plan else None
