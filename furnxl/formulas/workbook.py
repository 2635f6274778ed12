"""Where formulas get their plans, so that many formulas cost one solve."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from furnxl import planner
from furnxl.model.errors import FurnxlError, Message, OutOfTimeError
from furnxl.model.plan import Plan
from furnxl.model.problem import Problem
from furnxl.model.words import counted
from furnxl.sheets.grid import Book
from furnxl.sheets.parse import parse


class Plans:
    """The plans, and the failures, of the `keep` inputs that were last asked for.

    They are known by their cells alone. So an edit is never missed, and one workbook never gets
    the plan of another. `seconds` caps each input's own Time limit.
    """

    def __init__(self, seconds: float = float("inf"), keep: int = 32) -> None:
        self._seconds, self._keep = seconds, keep
        self._known: dict[bytes, Plan | FurnxlError] = {}

    def of(self, book: Book) -> Plan:
        key = hashlib.sha256(ascii(book).encode()).digest()  # By ==, TRUE would pass for 1.
        outcome = self._known.pop(key) if key in self._known else self._attempt(book)
        self._known[key] = outcome
        if len(self._known) > self._keep:
            del self._known[next(iter(self._known))]
        if isinstance(outcome, FurnxlError):
            raise type(outcome)(outcome.messages)
        return outcome

    def _attempt(self, book: Book) -> Plan | FurnxlError:
        try:
            problem = parse(book)
            if problem.settings.time_limit > self._seconds:
                return self._hurry(problem)
            return planner.solve(problem)
        except FurnxlError as error:
            return type(error)(error.messages)  # Its traceback would keep the solver's memory.

    def _hurry(self, problem: Problem) -> Plan:
        """Solve under the cap, and say so wherever more time might have helped."""
        settings = replace(problem.settings, time_limit=self._seconds)
        longer = f"Formulas search for {counted(self._seconds, 'second')}. Press Plan for longer."
        try:
            plan = planner.solve(replace(problem, settings=settings))
        except OutOfTimeError:
            raise OutOfTimeError(f"No plan was found in the time. {longer}") from None
        if all(part.status == "optimal" for part in (plan.sequence, plan.shop) if part):
            return plan
        return replace(plan, warnings=(Message(longer), *plan.warnings))


@dataclass(frozen=True)
class Workbook:
    """The workbook that a formula is in."""

    plan: Callable[[], Plan]
    """Gives the plan of its input sheets, or raises `FurnxlError`. Ranges never call for it."""
    date1904: bool = False
    plans: Plans = field(default_factory=Plans)
    """Solves the ranges that formulas are given."""
