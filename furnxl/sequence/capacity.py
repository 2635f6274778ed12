"""What the number of slots alone says: how early an order can be made, and when nothing fits."""

from dataclasses import replace

import numpy as np

from furnxl.model.errors import Message, NoPlanError
from furnxl.model.problem import Problem
from furnxl.model.words import counted, listed
from furnxl.sequence.line import Ints, Line


def _due_by(line: Line) -> Ints:
    """[period, product] How many of its orders are due by the period's end."""
    due = np.zeros((len(line.runs), len(line.names)), dtype=np.intp)
    np.add.at(due, (line.deadline[line.real], np.nonzero(line.real)[0]), 1)
    return due.cumsum(axis=0)


def tighten(line: Line) -> Line:
    """Release no order in a period by whose end the line has no run to spare for it."""
    needed = line.need[np.arange(len(line.names)), _due_by(line)]  # [period, product]
    spare = line.runs.cumsum() - needed.sum(axis=1)
    # The most runs that each product can have had by each period's end. It never falls.
    most = np.minimum.accumulate((needed + spare[:, None])[::-1])[::-1]
    first = [np.searchsorted(most[:, product], need) for product, need in enumerate(line.need)]
    return replace(line, release=np.maximum(line.release, first)).within_reach()


def require_room(problem: Problem, line: Line) -> None:
    """Raise `NoPlanError` if some span of periods must hold more runs than it can."""
    products = np.arange(len(line.names))
    due_by = _due_by(line)
    slots = np.append(0, line.runs.cumsum())
    if problem.settings.longest_hold is None:
        starts = [0]
    else:
        starts = np.unique(line.release[line.real]).tolist()
    spans = []
    for start in starts:
        order = ((line.release < start) & line.real).sum(axis=1) + 1
        needed = np.zeros(len(line.runs), dtype=np.intp)
        alive = products[order <= line.count]
        for _ in range(_LONGEST_CHAIN if start else line.due.shape[1]):
            if not len(alive):
                break
            needed += np.bincount(line.deadline[alive, order[alive]], minlength=len(needed))
            order[alive] = line.parts_with[alive, order[alive]]
            alive = alive[order[alive] <= line.count[alive]]
        over = np.flatnonzero((needed.cumsum() > slots[1:] - slots[start])[start:])
        if len(over):
            end = start + int(over[0])
            spans.append((end, -start, int(needed[: end + 1].sum())))
    if spans:
        end, start, runs = min(spans)
        inside = (line.release >= -start) & line.real
        culprits = inside & (np.arange(inside.shape[1]) <= due_by[end][:, None])
        raise _crowded(problem, line, np.argwhere(culprits), -start, end, runs)


_LONGEST_CHAIN = 20
"""Runs of one product counted in a span that starts after period 1. It keeps the test quick."""


def _crowded(
    problem: Problem, line: Line, orders: Ints, start: int, end: int, runs: int
) -> NoPlanError:
    due = {(line.names[product], int(line.due[product, order]) + 1) for product, order in orders}
    rows = [
        row.order
        for row in problem.demand.orders
        if row.to_make and (row.order.product, row.order.period) in due
    ]
    names = list(dict.fromkeys(order.product for order in rows))
    room = counted(int(line.runs[start : end + 1].sum()), "run")
    if start:
        when = f"period {end + 1}" if start == end else f"periods {start + 1} to {end + 1}"
        cause = (
            f"with Longest hold at {problem.settings.longest_hold}, {listed(names)} need "
            f"{runs} runs in {when}, but the line can start only {room} then"
        )
    else:
        cause = (
            f"{listed(names)} need {runs} runs by period {end + 1}, "
            f"but the line can start only {room} by then"
        )
    held = start or runs > len(names)
    numbers = sorted({order.source.row for order in rows if order.source})
    which = f"Demand rows {listed(numbers, most=12)}" if numbers else "those orders"
    fix = f"Raise Runs per period{' or Longest hold' if held else ''}, or move one of {which}"
    last = max(rows, key=lambda order: order.period)
    return NoPlanError([Message(f"No plan fits: {cause}. {fix}.", last.cell("period"))])
