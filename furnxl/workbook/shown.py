"""The plan that the sheet Sequence shows, read back, provided that it is still one of the input."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count, takewhile
from typing import Any

from furnxl.evaluation.check import sequence_faults
from furnxl.evaluation.forecast import without
from furnxl.evaluation.sequence import Evaluation, firm_lots
from furnxl.model.errors import InputError
from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem, with_periods
from furnxl.model.records import Expected
from furnxl.workbook.firm import refusal
from furnxl.workbook.grid import Content
from furnxl.workbook.results import tables
from furnxl.workbook.results.page import HEADER_ROW
from furnxl.workbook.results.sheets import lot_sizes, sequence

SEQUENCE = sequence.NAME
Rows = Mapping[int, Sequence[Content]]
Results = Callable[[str], Rows]
"""The rows of furnxl's own sheet of that name; none if there is no such sheet."""
_Run = dict[Content, Any]
_NUMBERS = ("Run", "Period", "Quantity", "Setup cost", "Holding cost")


@dataclass(frozen=True)
class Shown:
    problem: Problem
    """With any periods that late orders added, and any forecast dropped."""
    lots: dict[int, Lot]
    """Each run by its row, in running order, even if the user has sorted the sheet."""
    has_gap: bool
    """Whether the sheet says that its runs are not proved the cheapest."""


def shown_plan(results: Results, problem: Problem) -> Shown:
    """Raises `InputError` if Sequence shows no plan of this input."""
    runs = runs_on(rows := results(SEQUENCE))
    if not runs:
        raise refusal("There are no runs to make firm. Press Plan, and look at Sequence first.")
    if strange := [
        run["Product"] for run in runs.values() if run["Product"] not in problem.product
    ]:
        raise _stale(f'Products has no "{strange[0]}".')
    for run in runs.values():
        if (line := run.get("Line")) not in problem.line:
            raise _stale(f'Lines has no "{line}".' if line else "It does not name its lines.")
    waiting = firm_lots(problem)
    lots = {row: _lot(run, waiting) for row, run in runs.items()}
    holding = sum(run["Holding cost"] for run in runs.values())
    if problem.expected:
        problem = without(problem, list(_dropped(results(lot_sizes.NAME))))
    problem = _run_on(problem, list(lots.values()), holding)
    if fault := next(sequence_faults(problem, list(lots.values())), None):
        raise _stale(fault.text)
    costs = Evaluation(problem, list(lots.values())).costs
    for title, cost in ("Setup cost", costs.setup), ("Holding cost", costs.holding):
        shown = sum(run[title] for run in runs.values())
        if not math.isclose(shown, cost, rel_tol=1e-6, abs_tol=0.005):
            raise _stale(f"Its {title.lower()} was {shown:,.2f}, and would now be {cost:,.2f}.")
    for row, run in runs.items():
        if (start := run.get("Period starts")) and (
            not problem.settings.start_date
            or abs(start - problem.settings.period_start(lots[row].period)).total_seconds() > 1
        ):
            raise _stale("Its periods begin on other dates.")
    note = str([rows.get(row) for row in range(HEADER_ROW + 1)]).partition("; the shop's")[0]
    gaps = "of the best possible", "not proved", tables.KEPT_STEADY
    return Shown(problem, lots, any(words in note for words in gaps))


def records(rows: Rows) -> dict[int, dict[Content, Any]]:
    """Each row of a result sheet, by the titles of its main table."""
    header = list(takewhile(bool, rows.get(HEADER_ROW + 1, ())))  # A gap, and the timeline follows.
    return {row: dict(zip(header, cells, strict=False)) for row, cells in rows.items()}


def runs_on(rows: Rows) -> dict[int, _Run]:
    """Those of Sequence, by row and in running order."""
    runs = {
        row: run
        for row, run in records(rows).items()
        if all(isinstance(run.get(title), float) for title in _NUMBERS)
        and isinstance(run.get("Product"), str)
    }
    return dict(sorted(runs.items(), key=lambda item: item[1]["Run"]))


def _run_on(problem: Problem, lots: Sequence[Lot], holding: float) -> Problem:
    """With the periods that late orders added. A surplus is held to the last of them."""
    if problem.settings.periods or all(p.backorder_cost is None for p in problem.products):
        return problem

    last = max(lot.period for lot in lots)
    if last <= problem.periods:
        return problem
    held = Evaluation(with_periods(problem, last), lots).costs.holding
    each = Evaluation(with_periods(problem, last + 1), lots).costs.holding - held
    idle = round((holding - held) / each) if each > TOLERANCE else 0
    return with_periods(problem, last + idle if 0 < idle < last else last)


def _dropped(rows: Rows) -> Iterator[Expected]:
    """From the table under that heading on Lot Sizes. Its last row and column are totals."""
    for top in (row for row, cells in rows.items() if list(cells[:1]) == [lot_sizes.DROPPED]):
        header, *products = takewhile(any, (rows.get(row, ()) for row in count(top + 1)))
        for name, *figures in products[:-1]:
            for period, units in zip(header[1:], figures, strict=False):
                if isinstance(period, float) and isinstance(units, float) and units > 0:
                    yield Expected(str(name), int(period), units)


def _lot(run: _Run, waiting: list[Lot]) -> Lot:
    """The first of the `waiting` firm lots that it equals, which then waits no more, if any does.

    The column Firm is not asked, since rows may have been typed on Firm Lots or deleted since.
    """
    lot = Lot(int(run["Period"]), run["Product"], run["Quantity"], run.get("Line"))
    for firm in waiting:
        rounded = abs(firm.quantity - lot.quantity) < TOLERANCE
        if rounded and firm == replace(lot, quantity=firm.quantity):
            waiting.remove(firm)
            return firm
    return lot


def _stale(why: str) -> InputError:
    return refusal(
        f"The input has changed since the plan on Sequence was made. {why} "
        "Press Plan, look at the new plan, and try again."
    )
