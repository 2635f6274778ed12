"""How one run reads its input and searches: what it changes, who watches, and in what processes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, replace
from threading import Event
from typing import NamedTuple

from furnxl.actions.orders import Orders, parse_with, renamed
from furnxl.actions.progress import Progress
from furnxl.evaluation.warnings.scenarios import no_plan_warning
from furnxl.model.errors import FurnxlError, Message, NoPlanError
from furnxl.model.plan import Plan
from furnxl.model.problem import Problem
from furnxl.questions.study import study
from furnxl.solvers import planner
from furnxl.workbook.grid import Book
from furnxl.workbook.reading.parse import parse


class Checked(NamedTuple):
    problem: Problem
    warnings: tuple[Message, ...]
    no_plan: NoPlanError | None = None
    """Where counting alone shows that none fits. A misread column may be why."""


@dataclass(frozen=True, kw_only=True)
class Request:
    overrides: Sequence[str] = ()
    """Settings to change, each as `Setting=value`."""
    orders: Orders | None = None
    watch: Callable[[float], AbstractContextManager[Progress | None]] = lambda _: nullcontext()
    """Entered around each search, with the seconds that it may take."""
    stopped: Event | None = None
    """Once it is set, the search ends with the best plan so far."""
    pool: Callable[[int], Executor] | None = None
    """Starts so many processes, up to `processes`, for the scenarios."""
    processes: int = 1

    def read(self, cells: Book) -> Problem:
        with self._naming_orders():
            if self.orders:
                return parse_with(self.orders, cells, self.overrides)
            return parse(cells, self.overrides)

    def check(self, problem: Problem) -> Checked:
        """Without a search."""
        unsound = [no_plan_warning(one, one.errors) for one in problem.scenarios if one.errors]
        try:
            with self._naming_orders():
                warnings, no_plan = planner.check(problem), None
        except NoPlanError as error:
            warnings, no_plan = planner.warnings_of(problem), error
        return Checked(problem, self._named([*warnings, *unsound]), no_plan)

    def solve(self, problem: Problem) -> Plan:
        """With its explanations and scenarios."""
        with self._naming_orders():
            return self._told(self._study(problem))

    def _study(self, problem: Problem) -> Plan:
        plans = 1 + len(problem.scenarios)
        processes = min(self.processes, plans)
        with self.watch(problem.settings.time_limit * -(-plans // processes)) as progress:
            if processes == 1 or self.pool is None:
                return study(problem, progress=progress, stopped=self.stopped)
            with self.pool(processes) as executor:
                return study(problem, progress=progress, executor=executor)

    def _told(self, plan: Plan) -> Plan:
        outcomes = (
            replace(one, errors=self._named(one.errors), plan=one.plan and self._told(one.plan))
            for one in plan.scenarios
        )
        return replace(plan, warnings=self._named(plan.warnings), scenarios=tuple(outcomes))

    def _named(self, messages: Iterable[Message]) -> tuple[Message, ...]:
        return tuple(renamed(one, self.orders) if self.orders else one for one in messages)

    @contextmanager
    def _naming_orders(self) -> Iterator[None]:
        try:
            yield
        except FurnxlError as error:
            if self.orders is None:
                raise
            raise type(error)(self._named(error.messages)) from None
