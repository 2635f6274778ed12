"""Say why no sequence fits: which orders, by when, and what would help."""

from collections.abc import Collection, Sequence

import numpy as np

from furnxl.evaluation.materials import users_of
from furnxl.model.errors import Message, NoPlanError, OutOfTimeError
from furnxl.model.needs import TOLERANCE
from furnxl.model.problem import Problem
from furnxl.model.records import Expected
from furnxl.solvers.arrays import Floats
from furnxl.solvers.lines.dp.capacity import crowded_span
from furnxl.solvers.lines.dp.relaxation import Relaxation
from furnxl.solvers.lines.line import least_entry
from furnxl.solvers.lines.plant import Plant
from furnxl.words import amount, counted, listed

Orders = Collection[tuple[str, int]]
"""Each is a product and its due period, from 0."""


class NoRoomError(NoPlanError):
    """Counting shows that no plan fits, and has named the lines and the orders."""


def require_room(plant: Plant, relaxation: Relaxation | None) -> None:
    """Raise `NoPlanError` if some span of periods has too few runs, hours or materials."""
    _require_materials(plant)
    if relaxation and (span := crowded_span(relaxation.line)):
        due, ordered = plant.owed[relaxation.product], relaxation.ordered
        orders = {
            (plant.names[relaxation.product[product]], int(due[product, order]))
            for product, order in span.orders
            if product < ordered
        }
        firm = int((span.orders[:, 0] >= ordered).sum())
        start, end = relaxation.period[[span.start, span.end]].tolist()
        raise _Group(plant, [0]).too_many_runs(orders, start, end, span.runs - firm)
    if relaxation and relaxation.is_exact:
        return
    must = np.array([plant.must(product) for product in range(len(plant.names))]).T
    able = np.array([line.can_run for line in plant.lines]).T
    groups = {tuple(np.flatnonzero(lines).tolist()) for lines in (*able, able.any(axis=0))}
    for lines in sorted(groups, key=lambda lines: (len(lines), lines)):
        confined = able.sum(axis=1) == able[:, lines].sum(axis=1)
        group = _Group(plant, lines)
        group.require_runs(must * confined)
        group.require_hours(must * confined)


def _require_materials(plant: Plant) -> None:
    problem, scarcity = plant.problem, plant.scarcity
    must = {name: plant.must(plant.place[name]) for name in scarcity.draws}
    firm = plant.firm.cumsum(axis=1)
    for period in range(1, scarcity.periods + 1):
        made = {n: own[period - 1] + firm[plant.place[n], period - 1] for n, own in must.items()}
        for name, need, supply in scarcity.lacking(made, period):
            users = [n for n in users_of(problem, name) & must.keys() if must[n][period - 1] > 0]
            late = all(problem.product[user].backorder_cost is not None for user in users)
            material = problem.material[name]
            wait = problem.settings.period_length.covering(material.lead_time)
            text = (
                f"No plan fits: the orders for {listed(sorted(users))} need {amount(need)} "
                f'"{name}" by period {period}, but On hand and Receipts come to {amount(supply)}, '
                f"and what is bought now comes in period {wait + 1}. Get it sooner, or "
                + ("raise Periods." if late else "give the products a Backorder cost.")
            )
            raise NoRoomError([Message(text, material.cell("on_hand"))])


class _Group:
    """Some lines. `must` is [period, product] the levels that no other line can help to reach."""

    def __init__(self, plant: Plant, lines: Sequence[int]) -> None:
        self.plant, self.lines = plant, [plant.lines[line] for line in lines]
        self.slots = plant.slots[list(lines)].sum(axis=0)
        self.name = listed(line.name or "the line" for line in self.lines)

    def require_runs(self, must: Floats) -> None:
        largest = np.max([line.largest for line in self.lines], axis=0).clip(TOLERANCE)
        runs = np.maximum(np.ceil((must - TOLERANCE) / largest), must > TOLERANCE).sum(axis=1)
        if len(short := np.flatnonzero(runs > self.slots.cumsum())):
            end = int(short[0])
            raise self.too_many_runs(self._due_by(must, end), 0, end, int(runs[end]))

    def require_hours(self, must: Floats) -> None:
        pace = np.min([np.where(line.can_run, line.pace, np.inf) for line in self.lines], axis=0)
        entry = np.min([least_entry(line.setup_hours) for line in self.lines], axis=0)
        pace[np.isinf(pace)] = entry[np.isinf(entry)] = 0
        firm = np.sum([line.firm_hours for line in self.lines], axis=0)
        needed = must @ pace + (must > TOLERANCE) @ entry + firm.cumsum()
        hours = np.sum([line.hours for line in self.lines], axis=0).cumsum()
        if len(short := np.flatnonzero(needed > hours + TOLERANCE)):
            end = int(short[0])
            cause = (
                f"at least {counted(needed[end], 'hour')} by period {end + 1}, "
                f"but {self.name} {'have' if self.lines[1:] else 'has'} only "
                f"{amount(hours[end])} by then"
            )
            raise _blame(self.plant.problem, self._due_by(must, end), cause, ["Line hours"])

    def too_many_runs(self, orders: Orders, start: int, end: int, runs: int) -> NoPlanError:
        problem, names = self.plant.problem, {name for name, _ in orders}
        span = slice(start, end + 1)
        room = counted(int(self.slots[span].sum()), "run")
        if any(any(line.firm[span]) for line in self.lines):
            room += f" beside {'their' if self.lines[1:] else 'its'} firm lots"
        if start:
            when = f"period {end + 1}" if start == end else f"periods {start + 1} to {end + 1}"
            cause = f"in {when}, but {self.name} can start only {room} then"
        else:
            cause = f"by period {end + 1}, but {self.name} can start only {room} by then"
        more, products = start or runs > len(names), [self.plant.place[name] for name in names]
        limits = {
            "Runs per period": any(
                np.isfinite(line.runs_per_period) and line.hours[span].any() for line in self.lines
            ),
            "Line hours": any(
                line.hours_count or not line.hours[span].all() for line in self.lines
            ),
            "Longest hold": more and problem.settings.longest_hold is not None,
            "Max lot": more
            and any(
                (np.isfinite(line.largest) & line.can_run)[products].any() for line in self.lines
            ),
        }
        binding = [name for name, binds in limits.items() if binds]
        return _blame(problem, orders, f"{counted(runs, 'run')} {cause}", binding)

    def _due_by(self, must: Floats, end: int) -> Orders:
        return {
            (needs.product.name, period - 1)
            for needs, level in zip(self.plant.needs, must[end], strict=True)
            for period in needs.due
            if level > TOLERANCE and period <= end + 1
        }


def _blame(problem: Problem, orders: Orders, cause: str, limits: list[str]) -> NoPlanError:
    rows = [
        row.order
        for row in problem.demand.orders
        if row.to_make and (row.order.product, row.order.period - 1) in orders
    ]
    if not rows:
        cell = problem.firm_lots[0].cell("quantity") if problem.firm_lots else None
        return NoRoomError([Message(f"No plan fits: the firm lots need {cause}.", cell)])
    names = list(dict.fromkeys(order.product for order in rows))
    numbers = sorted({o.source.row for o in rows if o.source and not isinstance(o, Expected)})
    which = f"Demand rows {listed(numbers, most=12)}" if numbers else "those orders"
    late = all(problem.product[name].backorder_cost is not None for name in names)
    fix = f"Raise {listed([*limits, *['Periods'] * late], last='or')}, or move one of {which}."
    if not late:
        fix += " A Backorder cost in Products lets an order be late."
    who = listed(f"product {name}" if name.isdigit() else name for name in names)
    text = f"No plan fits: {who} need{'s' * (len(names) == 1)} {cause}. {fix}"
    last = max(rows, key=lambda order: order.period)
    return NoRoomError([Message(text, last.cell("due_date" if last.due_date else "period"))])


def no_plan(plant: Plant, proved: bool) -> NoPlanError:
    """For a book that only a search shows not to fit: every rule in use may be to blame."""
    problem, settings = plant.problem, plant.problem.settings
    products = [needs.product for line in plant.lines for needs in line.needs.values()]
    rules = {
        "Line hours": any(line.hours_count for line in plant.lines),
        "Storage limit": settings.storage_limit is not None,
        "Lead time in Materials": plant.scarcity,
        "Longest hold": settings.longest_hold is not None,
        "Runs per period": any(np.isfinite(line.runs_per_period) for line in plant.lines),
        "Split orders": settings.split_orders is False,
        "Firm Lots": problem.firm_lots,
        "Min lot": any(product.min_lot for product in products),
        "Max lot": any(product.max_lot for product in products),
        "Lot multiple": any(product.lot_multiple for product in products),
    }
    used = [name for name, in_use in rules.items() if in_use]
    cells = (settings.cells.get(name.lower().replace(" ", "_")) for name in used)
    cell, ease = next(filter(None, cells), None), listed(used, most=9, last="or")
    if proved:
        late = "raise Periods" if plant.may_be_late.all() else "give products a Backorder cost"
        text = f"No plan fits: the orders cannot all be made in time. Ease {ease}, or {late}."
        return NoPlanError([Message(text, cell)])
    text = f"No plan was found in the time. Raise Time limit, or ease {ease}."
    return OutOfTimeError([Message(text, cell)])
