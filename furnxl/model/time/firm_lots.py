"""What is left of the firm lots on Start date, and the periods in which it is run."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from typing import Any

from furnxl.model.errors import Message
from furnxl.model.frozen import FrozenList
from furnxl.model.inputs import Inputs
from furnxl.model.line import PlantLine
from furnxl.model.needs import TOLERANCE
from furnxl.model.records import FirmLot
from furnxl.model.settings import Settings
from furnxl.words import counted, listed

_FURTHEST_SLIP = 60
"""A lot that fits none of so many periods stays where it is, for validation to refuse."""


def rolled_forward(problem: Inputs) -> dict[str, Any]:
    """The fields to replace. The lots that are left have neither `date` nor `made`."""
    if not problem.line or all(lot.date is None and lot.made is None for lot in problem.firm_lots):
        return {}
    settings = problem.settings
    given = [
        replace(lot, period=period_on(lot.date, settings)) if lot.date else lot
        for lot in problem.firm_lots
    ]
    lots = sorted(given, key=lambda lot: (lot.period, turn(lot, settings)))
    # A begun lot's Period may be last week's, so beside dates only the order listed can be trusted.
    is_mixed = len({lot.date is None for lot in given if lot.made}) > 1
    changes = _current_setups(problem, given if is_mixed else lots)
    left = [replace(lot, quantity=_left(lot)) for lot in lots if _left(lot) or not lot.made]
    on_line: dict[str | None, list[FirmLot]] = defaultdict(list)
    for lot in left:
        on_line[problem.line_for(lot).name].append(lot)
    lines = problem.line
    if changes:
        # Inputs, unlike a Problem, can be made while its firm lots do not yet fit.
        lines = Inputs(**{f.name: getattr(problem, f.name) for f in fields(Inputs)} | changes).line
    periods = {
        id(lot): period
        for name, own in on_line.items()
        if any(lot.date for lot in own)
        for lot, period in _fitted(lines[name], own)
    }
    slipped = [(lot, periods.get(id(lot), lot.period)) for lot in left]
    rows = [replace(lot, period=period, date=None, made=None) for lot, period in slipped]
    warnings = [*_unreported(problem, left), *_slips(slipped)]
    return changes | {
        "firm_lots": FrozenList(sorted(rows, key=lambda lot: lot.period)),
        "firm_rows": FrozenList(given),
        "warnings": FrozenList([*problem.warnings, *warnings]),
    }


def period_on(date: dt.datetime, settings: Settings) -> int:
    """That of a firm lot. One whose date has passed opens period 1."""
    assert settings.start_date
    return max(1, settings.period_length.period_of(moment_of(date, settings), settings.start_date))


def moment_of(date: dt.datetime, settings: Settings) -> dt.datetime:
    """A day without a time begins when Start date does."""
    start = settings.start_date
    is_day = date.time() == dt.time() and settings.period_length.unit != "hour"
    return dt.datetime.combine(date, start.time()) if start and is_day else date


def turn(lot: FirmLot, settings: Settings) -> dt.datetime:
    """What orders the lots of one period. Equal ones run in the order listed."""
    if lot.date:
        return moment_of(lot.date, settings)
    return settings.period_start(lot.period) or dt.datetime.max


def _left(lot: FirmLot) -> float:
    left = float(f"{lot.quantity - (lot.made or 0):.12g}")
    return 0 if left <= TOLERANCE else int(left) if left.is_integer() else left


def _current_setups(problem: Inputs, lots: Sequence[FirmLot]) -> dict[str, Any]:
    """A line that is given none is set up for its last lot with any Made."""
    begun = {problem.line_for(lot).name: lot.product for lot in lots if lot.made}
    begun = {name: last for name, last in begun.items() if not problem.line[name].current_setup}
    if None in begun:
        return {"settings": replace(problem.settings, current_setup=begun[None])}
    lines = (replace(n, current_setup=begun.get(n.name, n.current_setup)) for n in problem.lines)
    return {"lines": FrozenList(lines)} if begun else {}


def _fitted(line: PlantLine, lots: Sequence[FirmLot]) -> Iterator[tuple[FirmLot, int]]:
    """Each lot takes its turn in its period or, finding no room, opens the next.

    Until a lot slips, the plan may put other runs before a later period's first, and spare its
    setup.
    """
    waiting, before, has_slipped = list(lots), None, False
    for period in range(lots[0].period, lots[-1].period + _FURTHEST_SLIP):
        limit, runs, hours = line.hours(period), 0, 0.0
        for lot in [lot for lot in waiting if lot.period <= period]:
            setup = line.setup_hours(before, lot.product)
            needed = lot.quantity * line.product[lot.product].line_hours_per_unit
            needed += setup if period == 1 or runs or has_slipped else 0
            fits = limit is None or (limit and hours + needed <= limit + TOLERANCE)
            if fits and runs != line.runs_per_period:
                waiting = [other for other in waiting if other is not lot]
                before, runs, hours = lot.product, runs + 1, hours + needed
                yield lot, period
            else:
                has_slipped = True
        if not waiting:
            return


def _unreported(problem: Inputs, lots: Sequence[FirmLot]) -> Iterator[Message]:
    start = problem.settings.start_date
    if past := [
        n for n in lots if start and n.date and n.date.date() < start.date() and n.made is None
    ]:
        are = "are" if past[1:] else "is"
        yield Message(
            f"{_named(past)} {are} dated before Start date, and Made is blank, so all of it is "
            "planned again. Enter what was made, or 0.",
            past[0].cell("made"),
        )


def _slips(slipped: Sequence[tuple[FirmLot, int]]) -> Iterator[Message]:
    if moved := [(lot, period) for lot, period in slipped if period != lot.period]:
        lots, most = [lot for lot, _ in moved], max(period - lot.period for lot, period in moved)
        yield Message(
            f"{_named(lots)} {'slip by up to' if lots[1:] else 'slips by'} "
            f"{counted(most, 'period')}, since period {lots[0].period} has no room for all that "
            "is firm.",
            lots[0].cell("date"),
        )


def _named(lots: Sequence[FirmLot]) -> str:
    if not lots[1:]:
        return f'the firm lot of "{lots[0].product}"'
    rows = [lot.source.row for lot in lots if lot.source]
    return f"the firm lots in rows {listed(sorted(rows))}" if rows else f"{len(lots)} firm lots"
