"""Where formulas get their plans, so that many formulas cost one solve."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from furnxl.model.errors import FurnxlError, Message, OutOfTimeError
from furnxl.model.plan import Plan
from furnxl.model.problem import Problem
from furnxl.questions.promise import Promise, promise_beside
from furnxl.solvers import planner
from furnxl.solvers.clock import Clock
from furnxl.words import counted
from furnxl.workbook.grid import Book
from furnxl.workbook.kept import HEAD, kept_plan
from furnxl.workbook.last_plan import with_last_plan
from furnxl.workbook.reading.parse import parse
from furnxl.workbook.shown import Results

SECONDS = 5
"""The longest that a formula searches in Excel, which is frozen meanwhile, or for a promise."""

_Outcome = TypeVar("_Outcome")


@dataclass(frozen=True, eq=False)
class _Same:
    """A plan as a key, by its identity. Holding it stops another from taking its `id`."""

    plan: Plan

    def __hash__(self) -> int:
        return id(self.plan)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.plan is self.plan


class Plans:
    """The plans, and the failures, of the `keep` inputs that were last asked for.

    They are known by their cells alone. So an edit is never missed, and one workbook never gets
    the plan of another. `seconds` caps each input's own Time limit.
    """

    def __init__(self, seconds: float = float("inf"), keep: int = 32) -> None:
        self._seconds, self._keep = seconds, keep
        self._plans: dict[object, Any] = {}
        self._promises: dict[object, Any] = {}

    def of(self, book: Book) -> Plan:
        return self.as_shown(book, lambda _: "", lambda _: {})

    def as_shown(self, book: Book, formula_of: Callable[[str], str], results: Results) -> Plan:
        """With no search, if Summary keeps a plan of this input. `formula_of` reads its names."""
        head = formula_of(HEAD)
        key = hashlib.sha256(ascii(book).encode()).digest()  # By ==, TRUE would pass for 1.

        def plan() -> Plan:
            problem = parse(book)
            kept = kept_plan(problem, head, formula_of)
            return kept or self._solve(with_last_plan(problem, results))

        return self._once(self._plans, (key, head), plan)

    def promise(self, plan: Plan, product: str, quantity: float) -> Promise:
        limit = min(plan.problem.settings.time_limit, SECONDS)

        def search() -> Promise:
            try:
                return promise_beside(plan, product, quantity, Clock(limit))
            except OutOfTimeError:
                text = "No period was found in a formula's time. Press Promise to search longer."
                raise OutOfTimeError(text) from None

        return self._once(self._promises, (_Same(plan), product, quantity), search)

    def _once(
        self, known: dict[object, Any], key: object, work: Callable[[], _Outcome]
    ) -> _Outcome:
        try:
            outcome: _Outcome | FurnxlError = known.pop(key) if key in known else work()
        except FurnxlError as error:
            outcome = type(error)(error.messages)  # Its traceback would keep the solver's memory.
        known[key] = outcome
        if len(known) > self._keep:
            del known[next(iter(known))]
        if isinstance(outcome, FurnxlError):
            raise type(outcome)(outcome.messages)
        return outcome

    def _solve(self, problem: Problem) -> Plan:
        if problem.settings.time_limit > self._seconds:
            return self._hurry(problem)
        return planner.solve(problem)

    def _hurry(self, problem: Problem) -> Plan:
        """Solve under the cap, and say so wherever more time might have helped."""
        settings = replace(problem.settings, time_limit=self._seconds)
        longer = f"Formulas search for {counted(self._seconds, 'second')}. Press Plan for longer."
        try:
            plan = planner.solve(replace(problem, settings=settings))
        except OutOfTimeError:
            raise OutOfTimeError(f"No plan was found in the time. {longer}") from None
        if plan.proved:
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
