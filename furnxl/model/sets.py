"""Orders for what the plant does not make: sets, which stand for their parts, and freight."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from furnxl.model.frozen import FrozenList
from furnxl.model.inputs import Inputs
from furnxl.model.measures import PERIOD, PIECES, measures
from furnxl.model.records import Forecast, Order, Part, Setups

_Row = TypeVar("_Row", Order, Forecast)


def resolved(problem: Inputs) -> dict[str, Any]:
    """The fields to replace, so that every order is for something that is made or in stock."""
    sets = [*problem.sets, *_sound_sets(problem)]
    on_hand = {product.name: product.on_hand for product in problem.products}
    orders = _of_what_is_made(problem, problem.orders, sets, on_hand)
    forecast = _of_what_is_made(problem, problem.forecast, sets, {})
    first = {step.product: step.stage for step in _last_steps_first(problem)}
    names = {row.product for row in sets}
    parts = [
        row if row.stage else replace(row, stage=first.get(row.product, ""))
        for row in problem.parts
        if row.product not in names
    ]
    new = {"orders": orders, "forecast": forecast, "parts": parts, "sets": sets}
    new["expected"] = ()  # It may be that of another forecast.
    return {name: FrozenList(rows) for name, rows in new.items() if rows != getattr(problem, name)}


def set_names(problem: Inputs) -> set[str]:
    """The products that have Parts, and no routing or changeover of their own.

    One that takes a material is no set unless some other part of it is plainly made.
    """
    bills = {row.product for row in problem.parts}
    made = {step.product for step in problem.routing}
    if bills <= made:
        return set()
    made |= {*_labels(problem.setups), *_labels(problem.setup_hours)}
    made |= {p.name for p in problem.products if (p.setup_cost, p.setup_hours) != (None, None)}
    made |= {row.product for row in problem.setup_log}
    made |= {p.name for p in problem.products if p.family in made}
    bought = {row.product for row in problem.parts if row.part in problem.material}
    bought -= {row.product for row in problem.parts if row.part in made}
    return bills.intersection(problem.product) - made - bought


def _labels(table: Setups | None) -> Iterator[str]:
    for one in (table, *table.by_line.values()) if table else ():
        yield from one.first or ()
        for before, row in one.between.items():
            yield from (before, *row)


def _last_steps_first(problem: Inputs) -> list[Any]:
    place = {stage.name: number for number, stage in enumerate(problem.stages)}
    steps = problem.routing if problem.parts else ()
    return sorted(steps, key=lambda step: -place.get(step.stage, len(place)))


def _sound_sets(problem: Inputs) -> list[Part]:
    """One with a fault in its rows, or in a circle, stays among the parts, whose rules name it."""
    waiting: dict[str, list[Part]] = defaultdict(list)
    names = set_names(problem)
    for row in problem.parts:
        if row.product in names:
            waiting[row.product].append(row)
    sound: list[Part] = []
    while ready := [
        name
        for name, rows in waiting.items()
        if all(row.part not in waiting and _is_sound(problem, row) for row in rows)
    ]:
        sound += [row for name in ready for row in waiting.pop(name)]
    return sound


def _is_sound(problem: Inputs, row: Part) -> bool:
    listed = row.part in problem.product or row.part in problem.material
    return listed and all(each.holds(getattr(row, name)) for name, each in measures(Part).items())


def _of_what_is_made(
    problem: Inputs, orders: Sequence[_Row], sets: Sequence[Part], on_hand: dict[str, float]
) -> Sequence[_Row]:
    """Sets that are on hand serve the earliest orders, which to that extent stay as they are."""
    if problem.settings.not_made:
        orders = [order for order in orders if not problem.settings.is_not_made(order.product)]
    if not sets:
        return orders
    bills: dict[str, list[Part]] = defaultdict(list)
    for row in sets:
        if row.part not in problem.material:
            bills[row.product].append(row)
    spare = {name: on_hand.get(name, 0) for name in bills.keys() & problem.product}

    def split(order: _Row) -> Iterator[_Row]:
        if order.product not in spare or not PIECES.holds(order.quantity):
            yield order
            return
        taken = min(order.quantity, max(spare[order.product], 0))
        spare[order.product] -= taken
        if taken:
            yield replace(order, quantity=taken)
        for row in bills[order.product] if order.quantity > taken else ():
            units = (order.quantity - taken) * row.gross
            yield from split(replace(order, product=row.part, quantity=units))

    due = [order.period if PERIOD.holds(order.period) else 0 for order in orders]
    pieces = {n: list(split(orders[n])) for n in sorted(range(len(orders)), key=due.__getitem__)}
    return [piece for n in range(len(orders)) for piece in pieces[n]]
