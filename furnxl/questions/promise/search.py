"""Which periods are tried, in what order and for how long."""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from threading import Event
from typing import TYPE_CHECKING

from furnxl.model.bill import inner_parts
from furnxl.model.errors import InputError, Message, NoPlanError, OutOfTimeError, Source
from furnxl.model.plan import HALF_CENT, Plan
from furnxl.model.problem import Problem
from furnxl.model.records import Order
from furnxl.model.time.orders import lead_periods
from furnxl.model.validation.horizon import most_periods
from furnxl.questions.promise.today import todays_plan
from furnxl.questions.promise.trial import Today
from furnxl.questions.settled import is_small
from furnxl.solvers.clock import Clock, Progress
from furnxl.solvers.ctrl_c import stopped_by_ctrl_c
from furnxl.words import amount, listed
from furnxl.workbook.shown import Shown

if TYPE_CHECKING:
    from furnxl.questions.promise.costing import Cost

TODAY_SHARE = 0.4
"""The part of Time limit that today's plan may take."""
EARLIEST_SHARE = 0.25
"""The part of the time left for each try at finding the earliest period."""
TURNS = 8
"""The time left is shared among no more periods than this: a solve needs enough to finish."""
PATIENCE, LEAST_PATIENCE = 0.04, 1.2
"""With lines and a shop, no period's cost bounds another's, so each needs a search of its own.
Together they get this share of Time limit, or so many seconds. The rest use the plan in hand."""
TINY_BOOK = 15
"""With no more orders than this, every period is searched: a proof is likely, and soon had."""
IN_HAND_SHARE = 0.3
"""Beside an unproved plan, the part of Time limit after which no cheaper period is sought."""
ORDER_SECONDS = 6e-5
"""For each row of Demand, the work of stating a trial."""
FURTHEST = 104
"""Where Periods is blank, so many periods past today's last are searched."""


@dataclass(frozen=True)
class Option:
    period: int
    extra_cost: float
    between: tuple[float, float] | None = None
    """The least and the most that it may come to, where a plan of the shop was cut short."""
    from_forecast: float | None = None
    """The units that it takes from those planned for the forecast, if any."""


@dataclass(frozen=True)
class Promise:
    today: Plan
    product: str
    quantity: float
    options: tuple[Option, ...]
    """The earliest period, then each later one that is cheaper than all before it."""
    proved: bool
    """If not, each option still fits, but there may be an earlier or a cheaper one."""


def promise(
    problem: Problem,
    product: str,
    quantity: float,
    *,
    shown: Shown | None = None,
    progress: Progress | None = None,
    stopped: Event | None = None,
) -> Promise:
    """Today's plan and then the new order's, all within Time limit."""
    clock = Clock(problem.settings.time_limit, progress or (lambda _: None), stopped or Event())
    _require_input(problem, product, quantity)
    today = todays_plan(problem, shown, clock.share(TODAY_SHARE))
    return promise_beside(today, product, quantity, clock)


def promise_beside(today: Plan, product: str, quantity: float, clock: Clock) -> Promise:
    """Raises `NoPlanError` if the order fits nowhere."""
    problem = today.problem
    if _is_to_spare(problem, product, quantity):
        return Promise(today, product, quantity, (Option(1, 0.0),), proved=True)
    _require_input(problem, product, quantity)
    with stopped_by_ctrl_c(clock.stopped):
        return _Search(today, product, quantity, clock).run()


def _is_to_spare(problem: Problem, product: str, quantity: float) -> bool:
    """The shop would have used a part's stock."""
    spare = problem.demand.spare[product] - problem.product[product].safety_stock
    return quantity <= spare and product not in inner_parts(problem.parts, problem.sets)


def _require_input(problem: Problem, product: str, quantity: float) -> None:
    """A product that has no orders today may lack changeovers or a routing."""
    if _is_to_spare(problem, product, quantity):
        return
    if parts := [f'"{row.part}"' for row in problem.sets if row.product == product]:
        raise InputError(f'"{product}" is a set. Ask for each of its parts: {listed(parts)}.')
    if problem.settings.is_not_made(product):
        raise InputError(f'"{product}" is listed under Not made in Settings.')
    source = problem.product[product].source
    cell = source and Source(source.sheet, source.row, {"product": source.columns.get("name", 1)})
    orders = [*problem.orders, Order(product, 1, quantity, source=cell)]
    replace(problem, orders=orders, settings=replace(problem.settings, split_orders=True))


class _Search:
    def __init__(self, plan: Plan, product: str, quantity: float, clock: Clock) -> None:
        from furnxl.questions.promise import costing  # The solvers are slow to import.

        self.today, self.problem = Today(plan), plan.problem
        self.product, self.quantity, self.clock = product, quantity, clock
        self.lead = lead_periods(plan.problem, product)
        """The periods tried are those in which it must be made. It can ship so many later."""
        self.last, self.started = plan.problem.periods, clock.elapsed
        self.costing = costing.Costing(self.today, clock.share(EARLIEST_SHARE))
        self.without: dict[int, Cost] = {}
        """By the number of periods planned, the cost of today's orders alone."""
        # A shop that is not proved is costed again, as the trials will be.
        if not (plan.shop and plan.shop.gap):
            self.without[self.last] = costing.cost_of_plan(plan)
        self.fits: dict[int, float] = {}
        """The extra costs."""
        self.gaps: dict[int, float] = {}
        """How much less each of them might be."""
        self.from_forecast: dict[int, float] = {}
        self.refused: dict[int, NoPlanError] = {}
        self.seconds: dict[int, float] = {}
        """The time that each period was last given for a proof."""
        self.proved: set[int] = set()
        """The periods whose extra cost, or whose refusal, is certain."""

    def run(self) -> Promise:
        if not self._find_one(range(1, self.last + 1)) and not self._fill_in():
            self._find_one(range(self.last + 1, self._furthest + 1))
        if not self._fill_in():
            raise self._nothing_fits()
        options: list[Option] = []
        least = math.inf
        for period, extra in sorted(self.fits.items()):
            if extra < least - HALF_CENT and period <= self._end:
                least = extra - self.gaps[period]
                most = extra + self.without[max(period, self.last)].gap
                between = (round(least, 2), round(most, 2)) if most - least > HALF_CENT else None
                options.append(
                    Option(period + self.lead, extra, between, self.from_forecast[period] or None)
                )
        proved = self.today.is_settled and not (self._in_doubt() or self.today.plan.in_fractions)
        return Promise(self.today.plan, self.product, self.quantity, tuple(options), proved)

    def _find_one(self, periods: range) -> bool:
        """Stride, then halve, since a period after one that fits nearly always fits too."""
        low, stride = 0, 1
        while low < len(periods):
            high = min(low + stride, len(periods)) - 1
            if self._try(periods[high], EARLIEST_SHARE):
                bisect_left(periods, True, low, high, key=lambda p: self._try(p, EARLIEST_SHARE))
                return True
            low, stride = high + 1, 2 * stride
        return False

    def _fill_in(self) -> bool:
        """Try the periods that could still change the answer, the likeliest first."""
        runs = {lot.period for lot in self.today.lots if lot.product == self.product}
        likely = runs | self.problem.demand.due.get(self.product, {}).keys()
        while self.clock.left:
            doubts = self._in_doubt()
            if not (self.today.is_settled or is_small(self.problem)):  # Nothing will be proved.
                first = min(self.fits, default=math.inf)
                full = max((period for period in self.refused if period < first), default=0)
                doubts = [period for period in doubts if period > full]
            waiting = [period for period in doubts if period not in self.seconds] or [
                period for period in doubts if self._is_worth_another_try(period, len(doubts))
            ]
            if not waiting or self._has_enough:
                break
            earlier = [period for period in waiting if period < min(self.fits, default=math.inf)]
            if earlier or (self.today.is_settled and not self._is_one_search(1)):
                period = max(earlier or waiting)  # Its sequence often serves those before it.
            else:
                period = min(waiting, key=lambda p: (p not in likely, p))
            self._try(period, 1 / min(len(waiting), TURNS))
        return bool(self.fits)

    @property
    def _has_enough(self) -> bool:
        long = self.clock.elapsed - self.started > IN_HAND_SHARE * self.clock.limit
        return bool(self.fits) and long and not self.today.is_settled

    def _is_worth_another_try(self, period: int, waiting: int) -> bool:
        """Only with twice the time, and only where a search could settle it."""
        hopeful = self.today.is_settled or (period not in self.fits and is_small(self.problem))
        seconds = min(self.clock.left / min(waiting, TURNS), self._patience)
        return hopeful and seconds > 2 * self.seconds[period] + 0.01

    @property
    def _patience(self) -> float:
        """The seconds left for searches. Until the order fits somewhere, there are always some."""
        if self._is_one_search(1) or len(self.problem.orders) <= TINY_BOOK:
            return math.inf
        patience = max(LEAST_PATIENCE, PATIENCE * self.clock.limit)
        return max(patience - (self.clock.elapsed - self.started), 0 if self.fits else patience / 2)

    def _try(self, period: int, share: float) -> bool:
        if not self.clock.left:
            return False
        self.clock.report(f"Promise: trying period {period}")
        periods = max(period, self.last)
        try:
            cost = self._cost(period, share, self._order(period))
            if periods not in self.without:
                self.without[periods] = self._cost(period, share, None)
        except OutOfTimeError as error:
            self.refused[period] = OutOfTimeError(error.messages)
        except (InputError, NoPlanError) as error:
            self.refused[period] = NoPlanError(error.messages)
            self.proved.add(period)
        else:
            extra = round(cost.money - self.without[periods].money, 2) + 0.0
            if extra <= self.fits.get(period, math.inf):
                self.fits[period], self.gaps[period] = extra, cost.gap
            if cost.proved and self.without[periods].proved:
                self.proved.add(period)
        return period in self.fits

    def _cost(self, period: int, share: float, order: Order | None) -> "Cost":
        """Only a search takes all the time that it is given, so the rest need not share."""
        clock = self.clock.share(share).silent()
        proof = clock.lasting(min(clock.limit, self._patience))
        self.seconds[period] = proof.limit
        if not self.problem.settings.whole_workers or self.today.plan.in_fractions:
            clock = self.clock.share(1).silent()
        clock.spend(ORDER_SECONDS * len(self.problem.orders))
        trial = self.today.trial(max(period, self.last), order)
        try:
            cost = self.costing.of(trial, clock, proof)
        except NoPlanError as error:
            if order is None or (taking := trial.taking_forecast()) is trial:
                raise
            clock = self.clock.share(share).silent()
            cost, trial = (
                self.costing.of(taking, clock, clock.lasting(min(clock.limit, proof.limit))),
                taking,
            )
            cost = replace(cost, proved=cost.proved and not isinstance(error, OutOfTimeError))
        if order:
            self.from_forecast[period] = trial.from_forecast
        return cost

    @property
    def _end(self) -> int:
        """Past today's last period, only the first that fits is offered."""
        return max(self.last, min(self.fits, default=max(self.refused, default=0)))

    def _in_doubt(self) -> list[int]:
        """The periods that are neither settled, nor ruled out by a later one that is.

        Where a plan for one period serves for the next too, the next costs at most one period's
        holding more. So each proved period puts a floor under the one before.
        """
        floors, floor = {}, -math.inf
        for period in range(max([self._end, *self.proved]), 0, -1):
            floor = floor - self._holding if self._carries(period) else -math.inf
            if period in self.proved and (period not in self.fits or self._is_one_search(period)):
                floor = self.fits.get(period, math.inf)
            floors[period] = floor
        doubts, best = [], math.inf
        for period in range(1, self._end + 1):
            if period not in self.proved and floors[period] < best:
                doubts.append(period)
            best = min(best, self.fits.get(period, math.inf))
        return doubts

    def _is_one_search(self, period: int) -> bool:
        """Whether its cost is the least of all plans that the periods before it choose from."""
        return period <= self.last and not (self.problem.line and self.problem.stages)

    def _carries(self, period: int) -> bool:
        """With Replan at No only the cheapest sequence is put to the shop, and that may change."""
        problem = self.problem
        only_cheapest = problem.line and problem.stages and not problem.settings.replan
        return not only_cheapest and self.today.carries(self._order(period))

    def _order(self, period: int) -> Order:
        return Order(self.product, period, self.quantity, brought_forward=self.lead)

    @property
    def _holding(self) -> float:
        steps = self.problem.route.get(self.product, [])[-1:]
        own = self.problem.product[self.product].holding_cost
        return self.quantity * max([own, *(step.holding_cost or 0 for step in steps)])

    @property
    def _furthest(self) -> int:
        if self.problem.settings.periods and not self.today.plan.periods_added:
            return self.last
        return min(self.last + FURTHEST, most_periods(self.problem))

    def _nothing_fits(self) -> NoPlanError:
        what, cells = f"{amount(self.quantity)} {self.product}", self.problem.settings.cells
        if self._in_doubt() or self._end < self._furthest:
            text = f"No period was found for {what} in the time, though there may be one."
            return OutOfTimeError([Message(f"{text} Raise Time limit.", cells.get("time_limit"))])
        fix = "Raise Periods, or try" if self._furthest == self.last else "Try"
        text = (
            f"No period up to {self._end} has room for {what} without making another order later "
            f"or shorter. {fix} a smaller quantity."
        )
        why = [
            replace(message, text=f"With it due in period {self._end + self.lead}: {message.text}")
            for message in self.refused[self._end].messages
        ]
        return NoPlanError([Message(text), *why])
