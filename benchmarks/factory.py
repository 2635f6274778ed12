"""A furniture plant at its real size: `python -m benchmarks.factory`."""

import argparse
import json
import math
import resource
import shutil
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from benchmarks import books
from benchmarks.measure import (
    Result,
    attempt,
    each,
    fresh,
    on_one_core,
    peak_megabytes,
    prepare_search,
    python,
    solve,
)
from benchmarks.table import RESULT, Table, cells, money, options, positive, ratio, sample
from furnxl.templates import template_path


class Target(NamedTuple):
    share: float
    """Of `--seconds`, for its Time limit."""
    best_known: float = math.inf
    """For seed 1."""
    gap: float = 1


class Promise(NamedTuple):
    product: str
    quantity: int
    seconds: float
    """The most that the whole command may take."""


LINES = {
    "factory 40 13 {}": Target(1 / 3, 27_753, 0.2),
    "factory 120 26 {}": Target(1, 167_882, 0.1),
    "factory 120 26 {} late=0": Target(1, 164_193, 0.1),
    "factory 120 26 {} lines=3": Target(1, 166_777, 0.2),
    "factory 400 26 {} lines=4": Target(2, 546_910, 0.2),
}
MOST_ABOVE_BEST = 0.02
GAP_AIM = 0.03
BARE = "factory 120 26 {}"
SUPPLIED = {"materials=200": 0.01, "materials=200 scarce=10": math.inf, "safety=7": math.inf}
"""What is added to that book, and the most that this may add to its cost."""
SHOP = "factory 120 26 {} shop=1"
NET_PROFITS = (7_630_000, 7_720_000)
"""For seed 1: the least that will do, and the aim."""
PROMISES = {
    "promise casegoods": Promise("Shaker Chest", 50, 3),
    "promise factory 120 26 1": Promise("Suite 1 Chest", 50, 10),
}
AGAIN = ("Same on one core", "Its seconds")


def main() -> None:
    limits = "The smallest book gets a third of the Time limit; the largest and the shop, twice."
    parser = options(f"{__doc__} {limits}", seconds=30)
    parser.add_argument("--seeds", type=positive, default=1, help="books of each size")
    parser.add_argument("--once", action="store_true", help="leave out the second run, on one core")
    asked = parser.parse_args()
    lines, shops = _seeded(LINES, asked.seeds), _seeded({SHOP: Target(2)}, asked.seeds)
    supplied = _seeded({f"{BARE} {more}": Target(1) for more in SUPPLIED}, asked.seeds)
    names, table = sample([*lines, *supplied, *shops, *PROMISES], asked), Table()
    fresh(prepare_search)
    if chosen := {name: lines[name] for name in names if name in lines}:
        _lines(table, chosen, asked)
    if chosen := {name: supplied[name] for name in names if name in supplied}:
        _supplied(table, chosen, asked)
    if chosen := {name: shops[name] for name in names if name in shops}:
        _shops(table, chosen, asked)
    if promises := [name for name in names if name in PROMISES]:
        _promises(table, promises, asked.seconds)
    table.close(asked)


def _seeded(targets: dict[str, Target], seeds: int) -> dict[str, Target]:
    return {
        name.format(seed): target if seed == 1 else target._replace(best_known=math.inf)
        for name, target in targets.items()
        for seed in range(1, seeds + 1)
    }


def _lines(table: Table, targets: dict[str, Target], asked: argparse.Namespace) -> None:
    table.begin("Problem", "Time limit", *RESULT, "Best known", "Cost / best", *AGAIN)
    for name, seconds, ours, again in _planned(table, targets, asked):
        _, best, gap = targets[name]
        known = money(best), ratio(ours.cost, best)
        table.row(name, f"{seconds:.3g}", *cells(ours), *known, *again)
        if math.isfinite(best):
            near = ours.cost <= (1 + MOST_ABOVE_BEST) * best
            table.target(f"{name} at most {MOST_ABOVE_BEST:.0%} above the best known", near)
            table.target(f"{name} below the best known", ours.cost < best)
        for most in gap, GAP_AIM:
            table.target(f"{name} within {most:.0%} of its bound", ours.gap <= most)


def _supplied(table: Table, targets: dict[str, Target], asked: argparse.Namespace) -> None:
    """The peer is the same book without its materials or Safety stock."""
    table.begin("Problem", "Time limit", *RESULT, "Cost / bare", "Seconds / bare", *AGAIN)
    bare = cache(lambda name: attempt(solve, books.named(name), asked.seconds))
    for name, seconds, ours, again in _planned(table, targets, asked):
        *words, more = name.split(maxsplit=4)
        peer = bare(" ".join(words))
        against = ratio(ours.cost, peer.cost), ratio(ours.seconds, peer.seconds)
        table.row(name, f"{seconds:.3g}", *cells(ours), *against, *again)
        if math.isfinite(most := SUPPLIED[more]):
            table.target(
                f"{name} within {most:.0%} of the bare book", ours.cost <= (1 + most) * peer.cost
            )


def _shops(table: Table, targets: dict[str, Target], asked: argparse.Namespace) -> None:
    table.begin("Problem", "Time limit", "Net profit", "Seconds", "Peak MB", *AGAIN)
    for name, seconds, ours, again in _planned(table, targets, asked):
        table.row(name, f"{seconds:.3g}", money(-ours.cost), *cells(ours)[-2:], *again)
        for least in NET_PROFITS if name == SHOP.format(1) else ():
            table.target(f"{name} earns {least:,}", -ours.cost >= least)


def _planned(
    table: Table, targets: dict[str, Target], asked: argparse.Namespace
) -> Iterator[tuple[str, float, Result, tuple[str, str]]]:
    """Each book's name, Time limit and plan, and its cells under `AGAIN`."""

    def measure(name: str) -> tuple[float, Result, Result | None]:
        sheets, seconds = books.named(name), targets[name].share * asked.seconds
        # A best known cost is rounded to the unit.
        ours = attempt(solve, sheets, seconds).beside(targets[name].best_known + 0.5)
        return seconds, ours, None if asked.once else attempt(on_one_core, solve, sheets, seconds)

    results = each(measure, targets, asked.jobs)
    for name, (seconds, ours, second) in zip(targets, results, strict=True):
        table.check(name, ours)
        table.in_limits(name, ours, seconds)
        again = "", ""
        if second:
            same = bool(ours.runs) and ours.runs == second.runs
            again = "yes" if same else "no", f"{second.seconds:.2f}"
            table.check(f"{name}, on one core", second)
            table.target(f"{name} has the same lots on one core", same)
        yield name, seconds, ours, again


def _promises(table: Table, names: list[str], seconds: float) -> None:
    """casegoods is asked as it ships. The factory is asked once it has been planned."""
    table.begin("Command", "Extra cost", "Seconds", "Peak MB", "Plan's seconds", "Promise / plan")
    for name in names:
        product, quantity, most = PROMISES[name]
        with tempfile.TemporaryDirectory() as folder:
            book = planned = Path(folder, "book.xlsx")
            if name.endswith("casegoods"):
                shutil.copyfile(template_path("casegoods"), book)
                planned = Path(folder, "planned.xlsx")
            else:
                books.save(books.limited(books.named(name.removeprefix("promise ")), seconds), book)
            peer = attempt(_plan, book, planned)
            ours = attempt(_promise, book, product, quantity)
        against = f"{peer.seconds:.2f}", ratio(ours.seconds, peer.seconds)
        table.row(name, money(ours.cost), *cells(ours)[-2:], *against)
        table.check(name, ours, peer)
        table.target(f"{name} in under {most} s", ours.seconds < most)


def _plan(book: Path, planned: Path) -> Result:
    out = () if planned == book else ("--out", str(planned))
    return Result(seconds=python("-m", "furnxl", "plan", str(book), *out)[0])


def _promise(book: Path, product: str, quantity: int) -> Result:
    """Its cost is the extra cost of the earliest period."""
    taken, printed = python("-m", "furnxl", "promise", str(book), product, str(quantity), "--json")
    cost = json.loads(printed)["options"][0]["extra_cost"]
    return Result(cost, seconds=taken, megabytes=peak_megabytes(resource.RUSAGE_CHILDREN))


if __name__ == "__main__":
    main()
