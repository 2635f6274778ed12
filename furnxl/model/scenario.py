"""A what-if: the problem with some of its input changed, and what came of planning it."""

from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any

from furnxl.model.errors import InputError, Message

if TYPE_CHECKING:
    from furnxl.model.plan import Plan
    from furnxl.model.problem import Problem


@dataclass(frozen=True)
class Scenario:
    name: str
    changes: tuple[str, ...]
    """Each of its rows, in words."""
    cell: str
    base: "Problem" = field(repr=False)
    """The problem as it was read."""
    changed: "Problem | None" = field(repr=False)
    """`None` if the changes leave the input unsound."""
    errors: tuple[Message, ...] = ()

    def applied_to(self, problem: "Problem") -> "Problem":
        """`problem` with the changes. Since it was read, a program may have made its own."""
        if self.changed is None:
            raise InputError(self.errors)
        if problem == self.base:
            return self.changed
        settings = _carried(self.base.settings, problem.settings, self.changed.settings)
        others = _carried(self.base, problem, self.changed, but="settings")
        return replace(self.changed, settings=replace(self.changed.settings, **settings), **others)

    def failure(self, errors: tuple[Message, ...]) -> Message:
        """The warning that stands in for a plan."""
        return Message(f'the scenario "{self.name}" has no plan. {gist(errors)}', self.cell)


@dataclass(frozen=True)
class Outcome:
    """A scenario's plan, or why it has none."""

    name: str
    changes: tuple[str, ...]
    plan: "Plan | None"
    errors: tuple[Message, ...] = ()

    @property
    def sequence_cost(self) -> float | None:
        return self.plan.sequence.cost if self.plan and self.plan.sequence else None

    @property
    def shop_profit(self) -> float | None:
        return self.plan.shop.profit if self.plan and self.plan.shop else None

    @property
    def net_profit(self) -> float | None:
        return self.plan.net_profit if self.plan else None


def gist(errors: tuple[Message, ...]) -> str:
    """One change to a whole column may be wrong in every row, so two faults speak for all."""
    rest = f" ({len(errors) - 2:,} more like this.)" if errors[2:] else ""
    return " ".join(map(str, errors[:2])) + rest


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
