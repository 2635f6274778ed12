"""What runs, or the shop's work, use of everything that is bought: the bills, exploded.

Each series is a running total, and index 0 is the start.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from graphlib import TopologicalSorter
from itertools import accumulate
from typing import TypeVar

from furnxl.model.plan import Lot, Production
from furnxl.model.problem import Problem
from furnxl.model.records import Part

Series = list[float]
_Key = TypeVar("_Key")


def used_by_runs(problem: Problem, lots: Iterable[Lot], periods: int) -> dict[str, Series]:
    """A run needs all its materials in its own period, less those in parts that are on hand."""
    runs = _totals(((lot.product, lot.period, lot.quantity) for lot in lots), periods)
    return _exploded(problem, runs, None)


def used_by_shop(problem: Problem, work: Iterable[Production], periods: int) -> dict[str, Series]:
    rows = (((r.product, r.stage), r.period, r.regular + r.overtime) for r in work)
    return _exploded(problem, {}, _totals(rows, periods))


def shortfalls(
    problem: Problem, used: Mapping[str, Series], steps: int = 1
) -> Iterator[tuple[str, int, float, float]]:
    """Each material that runs out before more can be bought: when, its use and its supply.

    The series have `steps` entries to a period of the plan.
    """
    receipts = ((r.material, r.period, r.quantity) for r in problem.receipts if r.material in used)
    received = _totals(receipts, problem.periods)
    for material in (one for one in problem.materials if one.name in used):
        wait = problem.settings.period_length.covering(material.lead_time)
        for period, units in enumerate(used[material.name][steps : wait * steps + 1 : steps], 1):
            there = material.on_hand + (
                received[material.name][period] if material.name in received else 0
            )
            if units > there + 1e-6 * max(units, 1):
                yield material.name, period, units, there
                break


def users_of(problem: Problem, material: str) -> set[str]:
    """Whatever it goes into, at any depth."""
    users, rows = {material}, [*problem.parts, *problem.sets]
    while more := {row.product for row in rows if row.part in users and row.quantity} - users:
        users |= more
    return users


def _exploded(
    problem: Problem, runs: Mapping[str, Series], worked: Mapping[tuple[str, str], Series] | None
) -> dict[str, Series]:
    rows: dict[str, list[Part]] = {}
    for row in (*problem.parts, *problem.sets):
        rows.setdefault(row.product, []).append(row)
    parts_first = TopologicalSorter({name: [r.part for r in own] for name, own in rows.items()})
    need: dict[str, Series] = {}
    for name in reversed(list(parts_first.static_order())):
        if worked is not None and name in problem.route:
            started = {s.stage: worked.get((name, s.stage), []) for s in problem.route[name]}
        else:
            started = _started(problem, name, need.get(name, []), runs.get(name, []))
        for row in rows.get(name, ()):
            units = started[row.stage if name in problem.route else ""]
            taken = [each * row.quantity / (1 - row.scrap) for each in units]
            need[row.part] = _sum(need.get(row.part, []), taken)
    return {
        n: own for n, own in need.items() if any(own) and n not in rows and n not in problem.route
    }


def _started(problem: Problem, name: str, as_a_part: Series, run: Series) -> dict[str, Series]:
    """By stage, the units to start. Stock serves first."""
    stock, product = problem.bill.stock, problem.product.get(name)
    if name not in problem.route:
        units = _sum(_less(as_a_part, stock.get((name, ""), 0)), run)
        return {"": [each / (1 - (product.scrap if product else 0)) for each in units]}
    started, units = {}, _sum(as_a_part, run)
    for step in reversed(problem.route[name]):
        units = _less(units, stock.get((name, step.stage), 0))
        started[step.stage] = units = [each / (1 - step.scrap) for each in units]
    return started


def _totals(rows: Iterable[tuple[_Key, int, float]], periods: int) -> dict[_Key, Series]:
    added: dict[_Key, Series] = defaultdict(lambda: [0.0] * (periods + 1))
    for key, period, units in rows:
        if 1 <= period <= periods:
            added[key][period] += units
    return {key: list(accumulate(own)) for key, own in added.items()}


def _sum(one: Series, other: Series) -> Series:
    """An empty series is all zeros."""
    return [a + b for a, b in zip(one, other, strict=True)] if one and other else one or other


def _less(units: Series, stock: float) -> Series:
    return [max(each - stock, 0) for each in units] if stock else units
