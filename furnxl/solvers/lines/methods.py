"""Which solvers get a book, in what order, and with how much of the work."""

import math
import os
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from furnxl.evaluation.check import cost_if_sound
from furnxl.model.errors import InputError, Message
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem
from furnxl.solvers.clock import Clock, Progress
from furnxl.solvers.lines import annealing
from furnxl.solvers.lines.annealing import Annealer
from furnxl.solvers.lines.annealing.search import HOT
from furnxl.solvers.lines.bound import lower_bound
from furnxl.solvers.lines.bound import prepare as prepare_bound
from furnxl.solvers.lines.dp import network
from furnxl.solvers.lines.dp.construct import construct
from furnxl.solvers.lines.dp.incumbent import MIN_IMPROVEMENT, report
from furnxl.solvers.lines.dp.relaxation import Relaxation
from furnxl.solvers.lines.dp.solving import can_price, most_arcs, solve_line, solve_priced
from furnxl.solvers.lines.overload import no_plan, require_room
from furnxl.solvers.lines.plant import Plant
from furnxl.solvers.lines.steady import in_last_order, last_lots, topped_up

SMALL_GRAPH = 150_000
"""Arcs up to which it is worth seeing first whether the hours matter at all."""
SMALL_MIP = 1_500
"""Changeover variables up to which HiGHS has a fair chance of a proof."""
LARGEST_MIP, MIP_A_SECOND = 1_000_000, 30_000
MANY_RUNS = 8
"""With this many runs a period, annealing improves a large book faster than decomposition."""
LOADING = 0.8
"""Seconds that it takes to load the compiled kernels."""
BOUND_SHARE = 0.52
"""Of the search's work. Beside the search it waits for memory, and so is slower than its rates."""
LUCK = 0.003
"""The share of the cost by which two searches that end unproved differ by chance."""
FIRST_PLAN = 2
"""Seconds that the search for a first plan may take, even past Time limit."""


class Found(NamedTuple):
    lots: list[Lot]
    bound: float
    """No sequence costs less, change cost aside."""
    proved: bool = False
    """That none has less cost plus change cost."""


def prepare(progress: Progress | None = None) -> None:
    """Load the kernels of the search and of the bound, compiling them if need be."""
    from furnxl.solvers.lines.compiling import announced

    with announced(progress):
        annealing.prepare()
        prepare_bound()


def find_lots(
    plant: Plant,
    clock: Clock,
    insist: bool = True,
    effort: float = 1,
    start: list[Lot] | None = None,
) -> Found:
    """The best lots found, by their cost plus any change cost.

    Unless told to `insist`, it gives up early on a book for which no plan turns up. `effort` is the
    share of the work left that a book gets once there is no hope of a proof. `start` may break
    rules.
    """
    search = _Search(plant, clock, effort)
    require_room(plant, search.relaxation)
    if plant.steadiness:
        search.offer(last_lots(plant))
    if start is not None:
        search.start = plant.lots(plant.batches(start))
        search.offer(search.start)
    if plant.problem.settings.method == "MIP":
        search.by_mip()
    elif search.relaxation and search.relaxation.is_exact and not plant.steadiness:
        search.by_dp(search.relaxation)
    else:
        search.by_all(insist)
    return search.result()


def try_to_prove(problem: Problem, clock: Clock) -> tuple[list[Lot], float]:
    """As `find_lots`, but by the dynamic program and the MIP alone, so numba is not loaded."""
    if not problem.has_runs_to_plan:
        return [], 0.0
    search = _Search(Plant(problem), clock, effort=0)
    require_room(search.plant, search.relaxation)
    search.by_exact_methods()
    return search.result()[:2]


class _Search:
    """Only the MIP and annealing know of change cost. The rest offer plans and bounds."""

    def __init__(self, plant: Plant, clock: Clock, effort: float) -> None:
        self.plant, self.clock, self.effort = plant, clock, effort
        self.relaxation = Relaxation.of(plant)
        self.lots: list[Lot] | None = None
        self.cost, self.bound = math.inf, 0.0
        """Both count the change cost."""
        self.plain_cost, self.plain_bound = math.inf, 0.0
        """Neither does. The cost is the least of any plan so far."""
        self.start: list[Lot] | None = None
        """Where annealing begins while there is no plan. It may break rules."""
        self._bounds: list[float] = []
        """For showing alone: they come from another thread, at no fixed point of the work."""

    @property
    def proved(self) -> bool:
        """That `lots` are the cheapest, or that there are none."""
        return self.bound >= self.cost - 2 * MIN_IMPROVEMENT

    @property
    def _has_cheapest(self) -> bool:
        return self.plain_bound >= self.plain_cost - 2 * MIN_IMPROVEMENT

    def result(self) -> Found:
        if self.lots is None:
            raise no_plan(self.plant, proved=math.isinf(self.bound))
        if not self.plant.steadiness:
            return Found(self.lots, max(self.bound, self.cost * self.proved), self.proved)
        last = last_lots(self.plant)
        cost = None if self.proved else cost_if_sound(self.plant.problem, last)
        # Each further search would find some small gain, and so the plan would never stand.
        enough = self.cost + min(self.plant.steadiness.price, LUCK * self.cost)
        if cost is not None and cost + self.plant.change_cost(last) < enough:
            return Found(last, self.plain_bound)
        lots = in_last_order(self.plant, self.lots, self.clock)
        return Found(lots, self.plain_bound, self.proved)

    def by_exact_methods(self) -> None:
        small = self.plant.mip_size <= SMALL_MIP
        if self.relaxation:
            line = self.relaxation.tightened
            clock = self.clock.share(0.5 if small and not self.relaxation.is_exact else 1)
            if network.size(line) <= most_arcs(clock):
                best = solve_line(line, clock)
                lots = self.relaxation.lots(best.runs) if best.runs else None
                self.offer(lots, self.relaxation.bound(best))
        if small:
            self._mip(self.clock)

    def by_dp(self, relaxation: Relaxation) -> None:
        line = relaxation.tightened
        crowded = line.runs.max() >= MANY_RUNS and network.size(line) > most_arcs(self.clock)
        share = 0.3 if crowded else 1
        best = solve_line(line, self.clock.share(share))
        self.bound = relaxation.bound(best)
        if best.runs and best.cost + self.plant.fixed_cost < self.cost:
            self.lots, self.cost = relaxation.lots(best.runs), best.cost + self.plant.fixed_cost
        if best.runs and not self.proved and share < 1:
            self._search(Annealer(self.plant, self.clock, self.lots), self.clock.share(self.effort))

    def by_mip(self) -> None:
        if self.plant.mip_size > min(LARGEST_MIP, MIP_A_SECOND * max(4, self.clock.limit)):
            text = "this book is too large for the Method MIP in this Time limit. Choose Auto."
            raise InputError([Message(text, self.plant.problem.settings.cells.get("method"))])
        self._construct()
        self._mip(self.clock.share(0.8) if self.plant.steadiness else self.clock)
        self._bound_by_mip()

    def by_all(self, insist: bool) -> None:
        """Try for a proof, by the dynamic program and then by the MIP. Failing that, anneal."""
        self._construct()
        self._relax()
        small = self.plant.mip_size <= SMALL_MIP and self.plant.problem.settings.method == "Auto"
        if small:
            self._mip(self.clock.share(0.2))
        if not self.proved and (not self.lots or self.clock.left):
            self._anneal(small, insist)
        if small:
            self._bound_by_mip()

    def _anneal(self, small: bool, insist: bool) -> None:
        with self.clock.paused():
            prepare(self.clock.report)
        self.clock.spend(min(LOADING, self.clock.left / 10))
        if self.plant.steadiness:
            self._adapt_the_last_plan(self.clock.share(0.2))
        annealer = Annealer(self.plant, self.clock, self.lots or self.start)
        annealer.run(annealer.quick, [HOT], self.clock.share(0.05))
        if annealer.lots is None and self.lots is None:
            annealer.run(4 * annealer.quick, [HOT], self.clock.unlimited().lasting(FIRST_PLAN))
        self.offer(annealer.lots)
        if small:
            self._search(annealer, self.clock.share(0.05))
            self._mip(self.clock.share(0.8))
        if not self.proved and (self.lots or insist):
            self._search_and_bound(annealer, self.clock.share(self.effort))

    def _adapt_the_last_plan(self, clock: Clock) -> None:
        """Its own runs may have room for what it lacks, or it may need more."""
        last = last_lots(self.plant)
        self.start = topped_up(self.plant, last)
        annealer = Annealer(self.plant, clock, self.start)
        annealer.adapt([last, self.start], clock)
        self.offer(annealer.lots)

    def offer(self, lots: list[Lot] | None = None, bound: float = 0) -> None:
        """`bound` leaves the change cost aside. Of equal plans, the first stays."""
        if lots is not None and (cost := cost_if_sound(self.plant.problem, lots)) is not None:
            self.plain_cost = min(self.plain_cost, cost)
            cost += self.plant.change_cost(lots)
            if cost < self.cost - MIN_IMPROVEMENT:
                self.lots, self.cost = lots, cost
        self.plain_bound = max(self.plain_bound, bound)
        self.bound = max(self.bound, bound + self.plant.least_change_cost)
        report(self.clock, self.cost, max([self.bound, *self._bounds]))

    def _construct(self) -> None:
        if self.relaxation and (runs := construct(self.relaxation.tightened, self.clock)):
            self.start = self.relaxation.lots(runs)
            self.offer(self.start)

    def _relax(self) -> None:
        """The cheapest plan of whole orders, hours aside, often keeps every rule all the same."""
        if self.relaxation is None:
            return
        line, hours_count = self.relaxation.tightened, self.relaxation.arrays.hours_count
        size = network.size(line)
        promising = not hours_count or (self.lots and size <= most_arcs(self.clock.share(0.4)))
        if promising or size <= SMALL_GRAPH:
            best = solve_line(line, self.clock.share(0.4 if promising else 0.1).silent())
            self.start = self.relaxation.lots(best.runs) if best.runs else self.start
            self.offer(self.start, self.relaxation.bound(best))

    def _mip(self, clock: Clock) -> None:
        from furnxl.solvers.lines.mip import Mip  # PuLP and HiGHS are slow to import.

        if clock.left and not self.proved:
            lots, bound = Mip(self.plant).solve(clock, self.lots)
            self.bound = max(self.bound, bound)
            self.offer(lots)

    def _bound_by_mip(self) -> None:
        """A bound that counts the change cost says little of the cost, which needs its own."""
        if self.plant.steadiness and self.lots and self.clock.left and not self._has_cheapest:
            from furnxl.solvers.lines.mip import Mip

            self.offer(*Mip(Plant(self.plant.problem)).solve(self.clock.share(0.5), self.lots))

    def _search(self, annealer: Annealer, clock: Clock) -> None:
        annealer.tell = lambda cost: report(clock, min(cost, self.cost), max(self._bounds))
        self._bounds.append(self.bound)
        annealer.search(clock, self.bound + MIN_IMPROVEMENT)
        self.offer(annealer.lots)

    def _search_and_bound(self, annealer: Annealer, clock: Clock) -> None:
        """The bound has a core to itself. Where there is only one, the plan comes first."""
        if self.plant.steadiness and self._has_cheapest:
            self._search(annealer, clock)
            return
        upper = self.plain_cost if self.plant.steadiness else self.cost
        beside, cores = clock.beside().share(BOUND_SHARE).silent(), _cores()
        with ThreadPoolExecutor(1) as thread:
            task = thread.submit(self._raise_bound, beside, upper) if cores > 1 else None
            self._search(annealer, clock)
            self.offer(bound=task.result() if task else self._raise_bound(beside, upper))

    def _raise_bound(self, clock: Clock, upper: float) -> float:
        priced = self.relaxation if self.relaxation and can_price(self.relaxation, clock) else None
        share = clock.share(0.4 if priced else 1)
        bound = lower_bound(self.plant, share, upper, self._bounds.append)
        return max(bound, solve_priced(priced, upper, clock.share(1))) if priced else bound


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
