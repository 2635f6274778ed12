"""One piece of work in a process of its own, timed and checked. Linux and macOS only."""

import math
import resource
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass, replace
from importlib import import_module
from multiprocessing import get_context
from typing import Any, TypeVar

import furnxl
from benchmarks import books
from benchmarks.recost import require, sequence_cost
from furnxl.model.plan import HALF_CENT, Lot

T = TypeVar("T")
R = TypeVar("R")


@dataclass(frozen=True)
class Result:
    cost: float = math.inf
    """Infinite where there is no plan."""
    bound: float = 0
    seconds: float = math.nan
    megabytes: float = math.nan
    fault: str = ""

    @property
    def proved(self) -> bool:
        return not self.fault and self.cost - self.bound <= HALF_CENT

    @property
    def gap(self) -> float:
        return 0 if self.proved else 1 - self.bound / self.cost

    def beside(self, known: float) -> "Result":
        """With a fault, if a plan that costs `known` shows its bound to be false."""
        if self.bound <= known * (1 + 1e-9) + HALF_CENT:
            return self
        return replace(self, fault=f"The bound {self.bound} is above a plan at {known}")


def fresh(work: Callable[..., R], *arguments: Any) -> R:
    """A child starts with its parent's peak memory, so the parent must stay small."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(work, *arguments).result()


def attempt(work: Callable[..., Result], *arguments: Any) -> Result:
    """As `fresh`, but a failure is one row's fault, and not the end of a long run."""
    try:
        return fresh(work, *arguments)
    except Exception as error:
        return Result(fault=repr(error))


def each(work: Callable[[T], R], cases: Iterable[T], jobs: int) -> Iterator[R]:
    with ThreadPoolExecutor(jobs) as threads:
        yield from threads.map(work, cases)


def peak_megabytes(who: int = resource.RUSAGE_SELF) -> float:
    return resource.getrusage(who).ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)


def solve(sheets: books.Sheets, seconds: float) -> Result:
    """furnxl's sequence. The time is that of `furnxl.solve`, its own check included."""
    problem = books.problem(books.limited(sheets, seconds))
    for module in "furnxl.planner", "furnxl.sequence":
        import_module(module)
    start = time.perf_counter()
    plan = furnxl.solve(problem).sequence
    taken, memory = time.perf_counter() - start, peak_megabytes()
    assert plan
    cost = recosted(sheets, plan.lots)
    require(agree(cost, plan.cost), f"The plan costs {cost}, not {plan.cost}")
    return Result(cost, plan.bound, taken, memory).beside(cost)


def recosted(sheets: books.Sheets, lots: Iterable[Lot]) -> float:
    return sequence_cost(sheets, ((lot.period, lot.product, lot.quantity) for lot in lots))


def agree(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-7, abs_tol=2 * HALF_CENT)
