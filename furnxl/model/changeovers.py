"""The rules for Setups: every changeover that a plan could use has a cost."""

from collections.abc import Collection, Iterator, Mapping

from furnxl.model.errors import Message
from furnxl.model.known import Known, Missing
from furnxl.model.limits import LARGEST, number_fault
from furnxl.model.problem import Problem
from furnxl.model.records import Setups
from furnxl.model.words import listed

_MOST_IN_A_ROW = 5
"""More faults than this in one row are not told cell by cell: a matrix can hold millions."""


def changeover_faults(
    problem: Problem, products: Known, to_make: Collection[str]
) -> Iterator[Message]:
    setups = problem.setups
    assert setups is not None
    rows: dict[str | None, Mapping[str, float]] = (
        {} if setups.first is None else {None: setups.first}
    )
    rows.update(setups.between.items())
    columns: set[str] = set().union(*rows.values(), setups.source.columns if setups.source else ())
    for name in sorted({*setups.between, *columns} - products.names.keys(), key=str):
        yield products.unknown(name, None, "Setups")
    for before, row in rows.items():
        yield from _bad_costs(setups, before, row)

    current = problem.settings.current_setup
    leaves: list[str | None] = list(to_make)
    if (current in products and current not in to_make) or (current is None and None in rows):
        leaves.insert(0, current)
    needed = set(to_make)
    for before in leaves:
        if before is not None and before not in rows and needed - {before}:
            yield _no_line(problem, before, "row", "from")
    for after in to_make:
        if after not in columns and leaves != [after]:
            yield _no_line(problem, after, "column", "to")
    needed &= columns
    for before in leaves:
        if before in rows and (blank := needed.difference(rows[before]) - {before}):
            yield from _blanks(setups, before, [name for name in to_make if name in blank])


def _bad_costs(setups: Setups, before: str | None, row: Mapping[str, float]) -> Iterator[Message]:
    try:
        if min(row.values(), default=0) >= 0 and sum(row.values()) <= LARGEST:
            return
    except TypeError:
        pass  # Something is not a number; the slow way below says which.
    faults = [
        (after, fault) for after, cost in row.items() if (fault := number_fault("cost", cost))
    ]
    for after, fault in faults[:_MOST_IN_A_ROW]:
        text = f'changing from {_label(before)} to "{after}": {fault}'
        yield Message(text, _cell(setups, before, after))


def _no_line(problem: Problem, name: str, line: str, direction: str) -> Message:
    why = "is the Current setup" if name == problem.settings.current_setup else "has orders"
    return Missing(
        f'"{name}" {why}, but Setups has no {line} for it. '
        f"Add one, with the cost of each changeover {direction} it.",
        problem.product[name].cell("name"),
        ("Setups",),
    )


def _blanks(setups: Setups, before: str | None, blank: list[str]) -> Iterator[Message]:
    for names in [[name] for name in blank] if len(blank) <= _MOST_IN_A_ROW else [blank]:
        after = listed(f'"{name}"' for name in names)
        yield Message(
            f"the changeover from {_label(before)} to {after} is blank. "
            "Enter its cost, or 0 if it is free.",
            _cell(setups, before, names[0]),
        )


def _label(before: str | None) -> str:
    return "Start" if before is None else f'"{before}"'


def _cell(setups: Setups, before: str | None, after: str) -> str | None:
    return setups.source.cell(before, after) if setups.source else None
