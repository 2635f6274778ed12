"""Make the first periods firm: those of a new plan, or those of the plan that is on show."""

from collections.abc import Callable
from dataclasses import replace

from furnxl.actions.door import Door
from furnxl.actions.planning import CHANGED, show
from furnxl.actions.request import Request
from furnxl.evaluation.as_demanded import as_demanded
from furnxl.evaluation.check import cost_if_sound
from furnxl.model.changeovers.sources import HOW_TO_GIVE
from furnxl.model.plan import Plan
from furnxl.model.problem import Problem
from furnxl.workbook.firm import Firming, make_firm, refusal
from furnxl.workbook.grid import Book
from furnxl.workbook.last_plan import with_last_plan
from furnxl.workbook.shown import shown_plan


def plan_and_firm(door: Door, request: Request, periods: int) -> tuple[Plan, Firming]:
    cells, problem = _read(door, request)
    found = request.solve(with_last_plan(problem, door.result))
    lots = found.sequence.lots if found.sequence else ()
    firming = make_firm(cells, problem, lots, periods, request.read)
    found = show(door, request, _with_firm_lots(found, firming))
    _require_unchanged(door)
    if firming.cells:
        door.add_firm_lots(firming)
    return found, firming


def of_shown_plan(door: Door, request: Request, is_selected: Callable[[int], bool]) -> Firming:
    """What would make the rows of Sequence firm, up to the last selected period, or else 1.

    The runs come from there, since a new search might not find the plan that is on show.
    """
    cells, problem = _read(door, request)
    lots = shown_plan(door.result, problem).lots
    periods = max((lot.period for row, lot in lots.items() if is_selected(row)), default=1)
    return make_firm(cells, problem, list(lots.values()), periods, request.read)


def firm_and_plan(door: Door, request: Request, firming: Firming) -> Plan:
    """The search comes first, so that nothing is changed if it fails."""
    found = request.solve(with_last_plan(firming.after, door.result))
    _require_unchanged(door)
    door.add_firm_lots(firming)
    return show(door, request, found)


def _read(door: Door, request: Request) -> tuple[Book, Problem]:
    cells = door.read()
    if not (problem := request.read(cells)).line:
        raise refusal(f"Only runs of the line can be made firm. Fill in {HOW_TO_GIVE}.")
    return cells, problem


def _require_unchanged(door: Door) -> None:
    """The new rows were placed before the search, and would overwrite what was typed since."""
    if door.has_changed():
        raise refusal(f"{CHANGED} Plan again.")


def _with_firm_lots(plan: Plan, firming: Firming) -> Plan:
    """The plan as the next run will find it. "As demanded" too begins with the firm lots."""
    if not (plan.sequence and firming.lots):
        return plan
    after = firming.after
    problem = replace(plan.problem, firm_lots=after.firm_lots, firm_rows=after.firm_rows)
    lots = (
        replace(lot, firm=True) if lot.period <= firming.periods else lot
        for lot in plan.sequence.lots
    )
    usual = cost_if_sound(problem, as_demanded(problem))
    sequence = replace(plan.sequence, lots=tuple(lots), as_demanded_cost=usual)
    return replace(plan, problem=problem, sequence=sequence)
