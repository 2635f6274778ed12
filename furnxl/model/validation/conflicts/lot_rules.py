"""Lot rules that allow no lot, and products or orders that no line could run."""

import math
from collections.abc import Iterator
from itertools import pairwise

from furnxl.model.errors import Message
from furnxl.model.inputs import Inputs
from furnxl.model.limits import title
from furnxl.model.line import PlantLine
from furnxl.model.needs import TOLERANCE
from furnxl.model.records import Product
from furnxl.words import amount, counted, listed, on


def lot_rule_conflicts(problem: Inputs) -> Iterator[Message]:
    for product in problem.products:
        name, lines = product.name, problem.lines_of[product.name]
        if fault := _contradiction(product, None):
            yield fault
        elif faults := [f for line in lines if (f := _contradiction(line.product[name], line))]:
            yield from faults
        elif (
            lines
            and all(_may_stop(line, name) for line in lines)
            and problem.needs[name].least > TOLERANCE
            and (fault := _no_line(problem, name) or _whole_order(problem, name))
        ):
            yield fault


def cannot_run(problem: Inputs, line: PlantLine, name: str) -> Message | None:
    """Why not even the smallest lot of a product that has orders fits a line, if it does not."""
    if not _may_stop(line, name):
        return None
    needs = line.needs[name]
    product, lot, where = needs.product, needs.fit(2 * TOLERANCE), on(line.name)
    if lot > needs.largest + TOLERANCE:
        return Message(
            f'"{name}" is made in whole units, and its lot rules{where} allow no whole number. '
            f"Raise Max lot to {amount(lot)}.",
            line.cell(name, "max_lot"),
        )
    if took := _overrun(line, name, lot, again=False):
        rules = [field for field in ("min_lot", "lot_multiple") if getattr(product, field)]
        long_run = lot * product.line_hours_per_unit > _most_hours(line)
        field = rules[0] if rules and product.line_hours_per_unit else "line_hours_per_unit"
        return Message(
            f'the smallest lot of "{name}"{where}, {counted(round(lot, 2), "unit")}, {took}. '
            f"Lower its {title(field)}{'' if long_run else ' or its setup hours'}, "
            "or raise Line hours.",
            line.cell(name, field),
        )
    return None


def _may_stop(line: PlantLine, name: str) -> bool:
    """Whether there is any limit to a run."""
    return line.product[name].max_lot is not None or line.most_hours < math.inf


def _most_hours(line: PlantLine) -> float:
    """A line that is always shut has too little time, not too large a lot."""
    return line.most_hours or math.inf


def _contradiction(product: Product, line: PlantLine | None) -> Message | None:
    """Among the rules of Products or, if `line` is given, those that hold there."""
    least, most, multiple = product.min_lot or 0, product.max_lot, product.lot_multiple
    if most is None:
        return None
    what = f'"{product.name}"{on(line.name if line else None)}'

    def cell(*fields: str) -> str | None:
        """On a line, the rule to mend is one of its own."""
        rows = line.rows[product.name] if line else ()
        own = (row.cell(f) for f in fields for row in rows if getattr(row, f) is not None)
        return next(own, product.cell(fields[0]))

    if least > most + TOLERANCE:
        return Message(
            f"the Min lot of {what}, {amount(least)}, is above its Max lot, "
            f"{amount(most)}. Lower Min lot, or raise Max lot.",
            cell("min_lot", "max_lot"),
        )
    if (
        multiple
        and (lot := multiple * max(1, math.ceil((least - TOLERANCE) / multiple))) > most + TOLERANCE
    ):
        span = f"from its Min lot, {amount(least)}, to" if least else "within"
        return Message(
            f"no lot of {what} {span} its Max lot, {amount(most)}, is a multiple of "
            f"{amount(multiple)}. Raise Max lot to {amount(lot)}, or change Lot multiple.",
            cell("lot_multiple", "max_lot", "min_lot"),
        )
    return None


def _working(problem: Inputs, name: str) -> list[PlantLine]:
    """A product's lines that ever have hours. Without Lines, the search says that it has none."""
    return [line for line in problem.lines_of[name] if line.most_hours or not line.name]


def _no_line(problem: Inputs, name: str) -> Message | None:
    lines = problem.lines_of[name]
    if not (working := _working(problem, name)):
        rows = lines[0].rows[name]
        return Message(
            f'no line can run "{name}", which has orders: Line hours is 0 in every period on '
            f"{listed(line.name for line in lines)}. Give one hours"
            f"{', or add another line for it to Line Products' if rows else ''}.",
            rows[0].cell("line") if rows else problem.product[name].cell("name"),
        )
    first = cannot_run(problem, working[0], name)
    if not first or not all(cannot_run(problem, line, name) for line in working[1:]):
        return None
    if not problem.lines:
        return first
    return Message(f'no line can run "{name}": {first.text}', first.cell)


def _whole_order(problem: Inputs, name: str) -> Message | None:
    """The first order that is too large, even with what lot rules may leave from an earlier run."""
    if problem.settings.split_orders is not False:
        return None
    needs, lines = problem.needs[name], _working(problem, name)
    rules = [line.needs[name] for line in lines]
    ruled = [own for own in rules if own.product.min_lot or own.product.lot_multiple]
    spare = max((own.fit(2 * TOLERANCE) for own in ruled), default=0) + needs.top_up
    for (made, stop), period in zip(pairwise([0, *needs.stops]), needs.stop_periods, strict=True):
        if stop > needs.least + TOLERANCE:
            break
        least = stop - made - (spare if made or needs.safety else 0)
        first = _too_large(lines[0], name, least, again=made > 0)
        if not first or not all(_too_large(one, name, least, again=made > 0) for one in lines[1:]):
            continue
        why, rule = first
        due = (o for o in problem.orders if (o.product, o.period) == (name, period))
        order = next((order for order in due if order.quantity), None)
        size = counted(lines[0].needs[name].fit(stop - made), "unit")
        others = " No other line can make it in one run either." if lines[1:] else ""
        return Message(
            f'the order for "{name}" in period {period} needs a run of {size}'
            f"{on(lines[0].name)}, which {why}.{others} "
            f"Set Split orders to Yes, or raise {rule}.",
            order.cell("quantity") if order else needs.product.cell("name"),
        )
    return None


def _too_large(line: PlantLine, name: str, quantity: float, again: bool) -> tuple[str, str] | None:
    """Why no run on a line covers `quantity`, and the rule to raise."""
    needs = line.needs[name]
    if (lot := needs.fit(quantity)) > needs.largest + TOLERANCE:
        return f"is above its Max lot, {amount(needs.product.max_lot or 0)}", "Max lot"
    return (took, "Line hours") if (took := _overrun(line, name, lot, again)) else None


def _overrun(line: PlantLine, name: str, lot: float, again: bool) -> str | None:
    """In words, if a lot is too long for any period, even after its quickest changeover."""
    hours, most = lot * line.product[name].line_hours_per_unit, _most_hours(line)
    if hours > most + TOLERANCE:
        took = counted(hours, "hour")
    elif any(hours + time <= most + TOLERANCE for time in _setup_times(line, name, again)):
        return None
    else:
        took = f"{counted(hours + min(_setup_times(line, name, again)), 'hour')} with its setup"
    return f"takes {took}, and no period has more than {amount(most)} Line hours"


def _setup_times(line: PlantLine, name: str, again: bool) -> Iterator[float]:
    """Those that a run could have. `again`: it need not be the product's first."""
    yield line.setup_hours(None, name)
    for before, needs in line.needs.items():
        if needs.firm or ((needs.due or needs.safety) and (again or before != name)):
            yield line.setup_hours(before, name)
