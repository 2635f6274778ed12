"""Inputs that are known to be sound, and the what-ifs that go with them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from furnxl.model.errors import InputError, Message
from furnxl.model.forecast import expected
from furnxl.model.inputs import Inputs
from furnxl.model.sets import resolved
from furnxl.model.time.firm_lots import rolled_forward
from furnxl.model.time.orders import dated_orders
from furnxl.model.validation.conflicts import conflicts
from furnxl.model.validation.rules import validate
from furnxl.model.validation.types import conformed


@dataclass(frozen=True, kw_only=True)
class Problem(Inputs):
    """A plant and its order book. Making one raises `InputError` unless it is sound.

    It keeps frozen copies of the lists and dicts that it is given.
    """

    scenarios: Sequence["Scenario"] = field(default=(), compare=False, repr=False)

    def __post_init__(self) -> None:
        self._apply(conformed, resolved)
        validate(self)
        if self._apply(dated_orders, rolled_forward, expected):
            validate(self)
        if faults := list(conflicts(self)):
            raise InputError(faults)

    def _apply(self, *steps: Callable[[Inputs], dict[str, Any]]) -> bool:
        """Replace the fields that each step gives, and forget what followed from the old ones."""
        changed = False
        for step in steps:
            if changes := step(self):
                given = {one.name: getattr(self, one.name) for one in fields(self)}
                vars(self).clear()
                vars(self).update(given | changes)
                changed = True
        return changed


@dataclass(frozen=True)
class Scenario:
    """The problem with some of its input changed."""

    name: str
    changes: tuple[str, ...]
    """Each of its rows, in words."""
    cell: str
    base: Problem = field(repr=False)
    """The problem as it was read."""
    changed: Problem | None = field(repr=False)
    """`None` if the changes leave the input unsound."""
    errors: tuple[Message, ...] = ()

    def applied_to(self, problem: Problem) -> Problem:
        """`problem` with the changes. Since it was read, a program may have made its own."""
        if self.changed is None:
            raise InputError(self.errors)
        last = problem.last_plan
        if problem == self.base:
            return replace(self.changed, last_plan=last) if last else self.changed
        settings = _carried(self.base.settings, problem.settings, self.changed.settings)
        others = _carried(self.base, problem, self.changed, but="settings")
        others["last_plan"] = last
        return replace(self.changed, settings=replace(self.changed.settings, **settings), **others)


def with_periods(problem: Problem, periods: int) -> Problem:
    return replace(problem, settings=replace(problem.settings, periods=periods))


def _carried(read: Any, now: Any, changed: Any, but: str = "") -> dict[str, Any]:
    """The fields in which `now` differs from what was read."""
    carried = {}
    for name in (one.name for one in fields(read) if one.compare and one.name != but):
        if getattr(now, name) != getattr(read, name):
            if getattr(changed, name) != getattr(read, name):
                raise InputError(
                    f"It changes `{name}`, which was also replaced after the workbook was read. "
                    "Make both changes in the same place."
                )
            carried[name] = getattr(now, name)
    return carried
