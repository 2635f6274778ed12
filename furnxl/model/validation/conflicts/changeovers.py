"""Where changeovers have several sources, each one that a plan could use has a figure from one."""

from collections.abc import Iterator, Sequence
from itertools import islice

from furnxl.model.changeovers.rules import ByRules
from furnxl.model.changeovers.table import Changeovers
from furnxl.model.errors import Message
from furnxl.model.inputs import Inputs
from furnxl.model.line import PlantLine
from furnxl.model.records import START, Setups
from furnxl.model.validation.known import Missing
from furnxl.words import counted, on

Faults = Iterator[Message]
Pair = tuple[str | None, str]
_MOST = 5
"""Of products that lack a figure, so many are told."""
_SHEETS = ("Products", "Setups", "Setup Hours", "Setup Rules", "Settings", "Lines", "Line Products")


def changeover_conflicts(problem: Inputs) -> Faults:
    """Setups or Setup Hours as the only source of its figure has been checked, cell by cell."""
    sources = problem.changeovers
    for line in problem.line.values():
        faults: list[Message] = []
        if sources.derives("cost") or not problem.setups:
            faults += _without_cost(problem, line)
        if sources.derives("hours") and problem.setup_hours and not problem.setup_rules:
            pairs = _lacking(line, line.setup_hours)
            faults += _blanks(line, [pair for pair in pairs if pair[0]], "hours")
        if faults:
            yield from faults
            return


def _without_cost(problem: Inputs, line: PlantLine) -> Faults:
    """Under rules, a changeover to which none adds anything is free."""
    blank = []
    for before, after in _lacking(line, line.setup_cost):
        if before is None and problem.setups and problem.setups.first is None:
            continue  # Setups without a row Start says that the first run is free.
        hours = line.setup_hours.entry(before, after)
        if hours:
            yield Missing(
                f"{_named(line, before, after)} takes {counted(hours, 'hour')}, but has no cost. "
                "In Settings, enter a Setup cost per hour, or 0 if that time is free.",
                _hours_cell(problem, line, before, after),
                _SHEETS,
            )
            return
        if hours is None and not problem.setup_rules and (before or problem.setups):
            blank.append((before, after))
    yield from _blanks(line, blank, "cost")


def _lacking(line: PlantLine, figures: Changeovers) -> Iterator[Pair]:
    """The changeovers that could be made, and have no such figure."""
    made = [name for name, needs in line.needs.items() if needs.aims]
    derived = [*figures.derived, *(figures.priced[0].derived if figures.priced else ())]
    for before in dict.fromkeys([line.current_setup, *made]):
        afters = [name for name in made if name != before]
        for source in derived:
            row = source.row(before) if afters else ()
            afters = [name for name in afters if row[source.place[name]] is None]
        yield from ((before, after) for after in afters if figures.entry(before, after) is None)


def _blanks(line: PlantLine, pairs: Sequence[Pair], figure: str) -> Faults:
    """One for each product, since its own figure would mend them all."""
    sheet, zero = ("Setups", "is free") if figure == "cost" else ("Setup Hours", "takes no time")
    tables = (line.setup_cost if figure == "cost" else line.setup_hours).tables
    firsts: dict[str, str | None] = {}
    for before, after in pairs:
        firsts.setdefault(after, before)
    for after, before in islice(firsts.items(), _MOST):
        yield Missing(
            f"{_named(line, before, after)} has no {figure}. Enter "
            f'{f"it in {sheet}, or " if tables else ""}a Setup {figure} for "{after}" in '
            f"Products: 0 if it {zero}.",
            _cell_in(tables, before, after) or line.product[after].cell(f"setup_{figure}"),
            _SHEETS,
        )


def _hours_cell(problem: Inputs, line: PlantLine, before: str | None, after: str) -> str | None:
    _, source = line.setup_hours.find(before, after)
    if isinstance(source, Setups):
        families = line.setup_hours.families
        befores = before, families.get(before or "", before)
        cells = (_cell_in([source], b, a) for b in befores for a in (after, families.get(after)))
        return next(filter(None, cells), None)
    if not isinstance(source, ByRules):
        row = problem.setup_log[0]
        return row.cell("hours" if row.minutes is None else "minutes")
    rule = next((rule for rule in source.rules_for(before, after) if rule.hours), None)
    return rule.cell("hours") if rule else line.product[after].cell("setup_hours")


def _cell_in(tables: Sequence[Setups], before: str | None, after: str | None) -> str | None:
    cells = (table.source.cell(before, after) for table in tables if table.source and after)
    return next(filter(None, cells), None)


def _named(line: PlantLine, before: str | None, after: str) -> str:
    leaves = f'"{before}"' if before else START
    return f'the changeover from {leaves} to "{after}"{on(line.name)}'
