"""One piece of work in a process of its own, timed and checked. Linux and macOS only."""

import json
import math
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path
from typing import Any, TypeVar

import furnxl
from benchmarks import books
from benchmarks.recost import Run, require, sequence_cost, shop_profit
from furnxl.model.plan import HALF_CENT

T = TypeVar("T")
R = TypeVar("R")


@dataclass(frozen=True)
class Result:
    cost: float = math.inf
    """Infinite where there is no plan. With a shop it is the net profit, negated."""
    bound: float = -math.inf
    seconds: float = math.nan
    megabytes: float = math.nan
    fault: str = ""
    runs: tuple[Run, ...] = field(default=(), repr=False)

    @property
    def proved(self) -> bool:
        return not self.fault and self.cost - self.bound <= HALF_CENT

    @property
    def gap(self) -> float:
        return 0 if self.proved else min(1, (self.cost - self.bound) / (abs(self.cost) or 1))

    def beside(self, known: float) -> "Result":
        """With a fault, if a plan that costs `known` shows its bound to be false."""
        if self.fault or self.bound <= known + slack(known):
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
    """With one job nothing runs ahead, so the caller may time a peer between two results."""
    with ThreadPoolExecutor(jobs) as threads:
        yield from (threads.map if jobs > 1 else map)(work, cases)


def on_one_core(work: Callable[..., R], *arguments: Any) -> R:
    """For a fresh process. macOS cannot hold one to a core, so there it has them all."""
    if sys.platform == "linux":
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    return work(*arguments)


def prepare_search() -> None:
    """Compile the search, or load it if that has been done.

    A command first calls this in a process apart, so that no row's memory is the compiler's.
    """
    import_module("furnxl.solvers.lines").prepare()


def peak_megabytes(who: int = resource.RUSAGE_SELF) -> float:
    return resource.getrusage(who).ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)


def solve(sheets: books.Sheets, seconds: float) -> Result:
    """The time is that of `furnxl.solve`, its own check included."""
    problem = books.problem(books.limited(sheets, seconds))
    for module in (
        "furnxl.solvers.planner",
        "furnxl.solvers.lines" if problem.line else "furnxl.solvers.shop",
    ):
        import_module(module)
    if any(line.has_hours for line in problem.line.values()):
        prepare_search()
    start = time.perf_counter()
    plan = furnxl.solve(problem)
    taken, memory = time.perf_counter() - start, peak_megabytes()
    from furnxl.cli.as_json import planned

    result = checked(sheets, json.loads(planned("", plan)), taken, memory)
    if plan.shop and not plan.sequence:
        return replace(result, bound=-plan.shop.bound).beside(result.cost)
    return result


def command(sheets: books.Sheets, seconds: float) -> Result:
    """All of `furnxl plan`: starting Python, reading, solving and writing."""
    with tempfile.TemporaryDirectory() as folder:
        book = Path(folder, "book.xlsx")
        books.save(books.limited(sheets, seconds), book)
        taken, printed = python("-m", "furnxl", "plan", str(book), "--json")
    return checked(sheets, json.loads(printed), taken, peak_megabytes(resource.RUSAGE_CHILDREN))


def python(*arguments: str) -> tuple[float, str]:
    """The seconds that it takes, and what it prints."""
    cached = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}  # An installed furnxl has its bytecode.
    start = time.perf_counter()
    command = [sys.executable, *arguments]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", env=cached)
    require(done.returncode == 0, done.stderr.strip() or f"Exit status {done.returncode}")
    return time.perf_counter() - start, done.stdout


def checked(sheets: books.Sheets, plan: dict[str, Any], seconds: float, memory: float) -> Result:
    """`plan` is what `furnxl plan --json` prints. Net profit with a line has no bound."""
    line, shop = plan["sequence"], plan.get("shop")
    cost, bound, runs = 0.0, -math.inf, None
    if line:
        runs = tuple(Run(*map(lot.get, Run._fields)) for lot in line["lots"])
        cost, bound = sequence_cost(sheets, runs), line["bound"]
        _require_stated(cost, line["cost"])
    result = Result(cost, bound, seconds, memory, runs=runs or ()).beside(cost)
    if not shop:
        return result
    cost -= shop_profit(sheets, shop, runs)
    _require_stated(cost, -plan["net_profit"])
    proved = not line and shop["status"] == "optimal"
    return replace(result, cost=cost, bound=cost if proved else -math.inf)


def _require_stated(cost: float, stated: float) -> None:
    require(abs(cost - stated) <= slack(cost), f"The plan costs {cost}, not {stated}")


def slack(cost: float) -> float:
    """What rounding can do to a cost."""
    return HALF_CENT + 1e-9 * abs(cost)
