"""Firm lots that no plan could keep: by their line's runs and hours, or by Storage limit."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from furnxl.model.changeovers.sources import HOW_TO_GIVE
from furnxl.model.errors import Message
from furnxl.model.inputs import Inputs
from furnxl.model.line import PlantLine
from furnxl.model.needs import TOLERANCE
from furnxl.model.records import FirmLot
from furnxl.model.scarcity import of_runs
from furnxl.model.validation.known import Missing
from furnxl.words import amount, counted, on

Faults = Iterator[Message]


def firm_lot_conflicts(problem: Inputs) -> Faults:
    if problem.firm_lots and not problem.line:
        text = f"Firm Lots are runs of the line. Fill in {HOW_TO_GIVE}, or clear Firm Lots."
        yield Missing(text, problem.firm_lots[0].cell("product"), ("Setups",))
        return
    together: dict[tuple[str | None, int], list[FirmLot]] = defaultdict(list)
    for lot in problem.firm_lots:
        line = problem.line_for(lot)
        what = f'the firm lot of "{lot.product}" is in period {lot.period}'
        if not lot.quantity:
            text = f"{what}, with a Quantity of 0. Enter what the run makes, or clear the row."
            yield Message(text, lot.cell("quantity"))
        elif lot.period > problem.periods:
            text = f"{what}, but Periods is {problem.periods}. Raise Periods, or clear the row."
            yield Message(text, lot.cell("period"))
        elif line.hours(lot.period) == 0:
            yield Message(
                f"{what}, when {line.name or 'the line'} is shut: "
                f"{_hours_from(problem, line, lot.period)} is 0. "
                "Move the lot, or give that period hours.",
                lot.cell("period"),
            )
        else:
            together[line.name, lot.period].append(lot)
    for (name, period), lots in together.items():
        yield from _fit_their_period(problem, problem.line[name], period, lots)
    yield from _fit_the_storage(problem)
    yield from _have_their_materials(problem)


def _fit_their_period(problem: Inputs, line: PlantLine, period: int, lots: list[FirmLot]) -> Faults:
    most, limit = line.runs_per_period, line.hours(period)
    if most is not None and len(lots) > most:
        yield Missing(
            f"period {period} has {len(lots)} firm lots{on(line.name)}, but the line can start "
            f"only {counted(most, 'run')} in a period. Raise Runs per period, or move a lot.",
            lots[most].cell("period"),
            ("Settings",),
        )
    if limit is None:
        return
    # After period 1, what the line changes from for the first lot is still to be planned.
    setups = [line.setup_hours(None, lots[0].product) if period == 1 else 0]
    setups += [line.setup_hours(one.product, other.product) for one, other in pairwise(lots)]
    hours = 0.0
    for count, (lot, setup) in enumerate(zip(lots, setups, strict=True), 1):
        hours += setup + lot.quantity * line.product[lot.product].line_hours_per_unit
        if hours > limit + TOLERANCE:
            what = "this firm lot takes" if count == 1 else "the firm lots up to this one take"
            yield Message(
                f"{what} {counted(hours, 'hour')} of period {period}{on(line.name)}"
                f"{', with setups' if any(setups[:count]) else ''}, but "
                f"{_hours_from(problem, line, period)} is {amount(limit)}. "
                f'Lower or move the lot of "{lot.product}", or add hours.',
                lot.cell("quantity"),
            )
            return


def _hours_from(problem: Inputs, line: PlantLine, period: int) -> str:
    cell, time = problem.settings.cells.get("line_hours"), line.time
    if time.shifts and time.hours(period) == line.hours(period):
        return "the time of its Shifts" + ", less holidays," * (time.share(period) < 1)
    if not time.shifts and period not in line.calendar and time.share(period) < 1:
        return "Line hours, less holidays,"
    if period in line.calendar:
        cell = line.calendar[period].cell("line_hours")
    elif line.record and line.record.line_hours is not None:
        cell = line.record.cell("line_hours")
    return f"Line hours ({cell})" if cell else "Line hours"


def _have_their_materials(problem: Inputs) -> Faults:
    """The first lot that lacks any."""
    if not (problem.firm_lots and (scarcity := of_runs(problem))):
        return
    made: dict[str, float] = defaultdict(float)
    for lot in sorted(problem.firm_lots, key=lambda lot: lot.period):
        made[lot.product] += lot.quantity
        for name, need, supply in scarcity.lacking(made, lot.period):
            yield Message(
                f'with this one, the firm lots need {amount(need)} of "{name}" by period '
                f"{lot.period}, but On hand and Receipts come to {amount(supply)}, and no more can "
                "be bought by then. Lower or move the lot, or correct Materials or Receipts.",
                lot.cell("quantity"),
            )
            return


def _fit_the_storage(problem: Inputs) -> Faults:
    """The first period that they overfill. On hand only falls, so it is one with a firm lot."""
    if (limit := problem.settings.storage_limit) is None or not problem.firm_lots:
        return
    rises = [0.0] * (problem.periods + 1)
    spare: dict[str, dict[int, float]] = {}
    for name in dict.fromkeys(lot.product for lot in problem.firm_lots):
        levels = problem.needs[name].levels.items()
        spare[name] = {period: max(-level, 0) for period, level in levels if period < len(rises)}
        for period, (before, now) in zip(
            spare[name], pairwise([0, *spare[name].values()]), strict=True
        ):
            rises[period] += now - before
    made = 0.0
    for period, on_hand in enumerate(problem.stock_on_hand):
        made += rises[period]
        if on_hand + made > max(limit, on_hand) + TOLERANCE:
            stocked = (lot for lot in problem.firm_lots if lot.period == period)
            lot = max(stocked, key=lambda lot: min(spare[lot.product][period], lot.quantity))
            cell = problem.settings.cells.get("storage_limit")
            yield Message(
                f'with the firm lot of "{lot.product}", {counted(on_hand + made, "unit")} would be '
                f"in stock at the end of period {period}"
                f"{f', {amount(on_hand)} of them from On hand' if on_hand else ''}, but Storage "
                f"limit{f' ({cell})' if cell else ''} is {amount(limit)}. "
                "Lower or move the lot, or raise Storage limit.",
                lot.cell("quantity"),
            )
            return
