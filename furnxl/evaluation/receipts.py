"""The runs that start on a day before a receipt that they need. Plans count material by period."""

import datetime as dt
from bisect import bisect_left
from collections import defaultdict
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

from furnxl.evaluation.materials import used_by_runs
from furnxl.model.plan import Plan
from furnxl.model.records import Receipt


class Awaited(NamedTuple):
    receipt: Receipt
    day: dt.date
    runs: list[int]
    """By index in the sequence's lots, the first to start first."""


def awaited(plan: Plan) -> list[Awaited]:
    """By day. Runs take material as they start, and each awaits the receipt that completes it."""
    problem, lots = plan.problem, plan.sequence.lots if plan.sequence else ()
    last = max((row.period for row in problem.receipts if row.due_date), default=0)
    turns = [run for run, lot in enumerate(lots) if lot.period <= last]
    if not any(lots[run].start for run in turns):
        return []
    turns.sort(key=lambda run: (lots[run].period, lots[run].start or dt.datetime.max))
    singly = (replace(lots[run], period=turn) for turn, run in enumerate(turns, 1))
    used, found = used_by_runs(problem, singly, len(turns)), []
    for name, arrivals in _arrivals(plan).items():
        totals = list(accumulate(row.quantity for row in arrivals))
        takers: dict[int, list[int]] = defaultdict(list)
        for run, (before, after) in zip(turns, pairwise(used.get(name, ())), strict=False):
            if after > before:
                takers[bisect_left(totals, after - 1e-6 * max(after, 1))].append(run)
        for at, receipt in enumerate(arrivals):
            day = _day(receipt)
            early = [run for run in takers[at] if (on := lots[run].start) and on.date() < day]
            found += [Awaited(receipt, day, early)] if early else []
    return sorted(found, key=lambda each: each.day)


def _arrivals(plan: Plan) -> dict[str, list[Receipt]]:
    """Each material's supply in turn. What has no date is there as its period begins."""
    problem = plan.problem
    rows = [
        *(Receipt(one.name, 1, one.on_hand) for one in problem.materials),
        *(Receipt(one.material, one.period, one.quantity) for one in plan.purchases),
        *(row for row in problem.receipts if row.period <= problem.periods),
    ]
    arrivals: dict[str, list[Receipt]] = defaultdict(list)
    for row in sorted(rows, key=lambda row: (row.period, _day(row))):
        arrivals[row.material].append(row)
    return arrivals


def _day(receipt: Receipt) -> dt.date:
    return receipt.due_date.date() if receipt.due_date else dt.date.min
