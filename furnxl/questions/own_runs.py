"""The rows of My Sequence as runs: in period order, with the firm lots, and blanks filled in."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass
from itertools import zip_longest

from furnxl.model.line import PlantLine
from furnxl.model.needs import TOLERANCE, Needs
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem
from furnxl.model.records import FirmLot, MyRun


@dataclass
class OwnRun:
    row: MyRun | FirmLot
    """A firm lot stands for itself where My Sequence leaves it out."""
    line: PlantLine
    quantity: float | None
    firm: bool = False

    @property
    def lot(self) -> Lot:
        return Lot(self.row.period, self.row.product, self.quantity or 0, self.line.name, self.firm)

    @property
    def remark(self) -> str:
        if self.firm:
            return "Firm" if isinstance(self.row, MyRun) else "Firm, added"
        return "Its orders" if self.row.quantity is None else ""


def own_runs(problem: Problem) -> list[OwnRun]:
    """Those inside the planned periods, by period and then by line."""
    typed = [OwnRun(row, problem.line_for(row), row.quantity) for row in problem.my_sequence]
    place = {name: number for number, name in enumerate(problem.line)}
    runs = [
        run for run in _firm_left_out(problem, typed) + typed if run.row.period <= problem.periods
    ]
    runs.sort(key=lambda run: (run.row.period, place[run.line.name]))
    by_product = defaultdict(list)
    for run in runs:
        if not run.firm:
            by_product[run.row.product].append(run)
    for name, own in by_product.items():
        if len(problem.lines_of[name]) > 1:  # A blank makes what the other lines leave.
            own.sort(key=lambda run: (run.row.period, run.quantity is None))
        _fill_in(problem.needs[name], own)
    return runs


def _firm_left_out(problem: Problem, typed: list[OwnRun]) -> list[OwnRun]:
    """Marks the rows that are firm lots: of the same quantity or, failing that, of a blank one.

    A row of another quantity is taken for a firm lot that was changed, so none is added to it.
    """
    rows = defaultdict(list)
    for run in typed:
        rows[run.row.period, run.row.product, run.line.name].append(run)
    left_out = []
    for firm in problem.firm_lots:
        line = problem.line_for(firm)
        free = [run for run in rows[firm.period, firm.product, line.name] if not run.firm]
        same = [r for r in free if r.quantity and abs(r.quantity - firm.quantity) < TOLERANCE]
        if found := same or [run for run in free if run.quantity is None]:
            found[0].quantity, found[0].firm = firm.quantity, True
        elif not free:
            left_out.append(OwnRun(firm, line, firm.quantity, firm=True))
    return left_out


def _fill_in(needs: Needs, runs: list[OwnRun]) -> None:
    """A quantity that is copied from a sheet may have lost its last decimals, and regains them."""
    made = 0.0
    for run, following in zip_longest(runs, runs[1:]):
        if run.quantity is None:
            until = max(following.row.period, run.row.period + 1) if following else float("inf")
            covered = bisect_left(needs.mark_periods, until)
            missing = needs.marks[covered - 1] - made if covered else 0
            rules = run.line.needs.get(run.row.product, needs)
            run.quantity = rules.fit(missing) if missing > TOLERANCE else 0
        elif run.quantity:
            near = bisect_left(needs.stops, made + run.quantity - TOLERANCE)
            if near < len(needs.stops) and needs.stops[near] < made + run.quantity + TOLERANCE:
                run.quantity = needs.stops[near] - made
        made += run.quantity
