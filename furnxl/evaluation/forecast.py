"""How much of the forecast given runs serve, when real orders come first."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from furnxl.evaluation.sequence import Evaluation, firm_lots
from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem
from furnxl.model.records import Expected, Order


def without_unserved(
    problem: Problem, lots: Sequence[Lot], orders: Sequence[Order] | None = None
) -> Problem:
    """With the forecast dropped that the lots do not make in time beside `orders`, or its own."""
    spare = _spare(problem, lots, problem.orders if orders is None else orders)
    served: dict[str, float] = defaultdict(float)
    dropped = []
    for row in problem.expected:
        units = min(row.quantity, spare[row.product][row.period] - served[row.product])
        served[row.product] += units
        if row.quantity - units > TOLERANCE:
            dropped.append(replace(row, quantity=row.quantity - units))
    return without(problem, dropped)


def without_unmade(problem: Problem, lots: Sequence[Lot]) -> Problem:
    """With only so much dropped as the lots never make: the first that they do not serve."""
    unmade, dropped = dict(Evaluation(problem, lots).open), []
    for row in without_unserved(problem, lots).dropped[len(problem.dropped) :]:
        if (units := min(row.quantity, unmade.get(row.product, 0))) > TOLERANCE:
            unmade[row.product] -= units
            dropped.append(replace(row, quantity=units))
    return without(problem, dropped)


def bare_orders(problem: Problem) -> Problem:
    """With no forecast but what firm lots have to spare, which would otherwise go into store."""
    firm = {lot.product for lot in problem.firm_lots}
    others = without(problem, [row for row in problem.expected if row.product not in firm])
    return without_unserved(others, firm_lots(problem)) if others.expected else others


def without(problem: Problem, forecast: Sequence[Expected]) -> Problem:
    return replace(problem, dropped=[*problem.dropped, *forecast]) if forecast else problem


def behind_the_orders(problem: Problem, lots: Sequence[Lot]) -> Iterator[Expected]:
    """The forecast, put off where serving it would make an order later. Some may pass the end."""
    spare = _spare(problem, lots, problem.orders)
    served: dict[str, float] = defaultdict(float)
    for row in problem.expected:
        left, room = row.quantity, spare[row.product]
        for period in range(row.period, problem.periods + 1):
            if (units := min(left, room[period] - served[row.product])) > TOLERANCE:
                served[row.product] += units
                left -= units
                yield replace(row, period=period, quantity=units)
            if left <= TOLERANCE:
                break


def lateness(problem: Problem, lots: Sequence[Lot]) -> float:
    """Of the real orders, in units times periods."""
    stocks = _stock(problem, lots, problem.orders).values()
    return sum(max(-units, 0) for stock in stocks for units in stock)


def as_delivered(problem: Problem, lots: Sequence[Lot]) -> list[Order]:
    """The real orders, each due when the lots have it ready. What stays open is left out."""
    ordered = _stock(problem, (), problem.orders)
    orders = []
    for name, stock in _stock(problem, lots, problem.orders).items():
        before = 0.0
        for period in range(1, len(stock)):
            so_far = stock[0] - ordered[name][period] + min(stock[period], 0)
            if so_far - before > TOLERANCE:
                orders.append(Order(name, period, so_far - before))
                before = so_far
    return orders


def _spare(
    problem: Problem, lots: Sequence[Lot], orders: Iterable[Order]
) -> dict[str, list[float]]:
    """By period, the units so far that no order needs, then or later."""
    return {
        name: [max(units, 0) for units in accumulate(reversed(stock), min)][::-1]
        for name, stock in _stock(problem, lots, orders).items()
    }


def _stock(
    problem: Problem, lots: Iterable[Lot], orders: Iterable[Order]
) -> dict[str, list[float]]:
    """At each period's end, On hand included. Index 0 is the start."""
    moves = {one.name: [one.on_hand] + [0.0] * problem.periods for one in problem.products}
    for lot in lots:
        moves[lot.product][lot.period] += lot.quantity
    for order in orders:
        if order.period <= problem.periods:
            moves[order.product][order.period] -= order.quantity
    return {name: list(accumulate(own)) for name, own in moves.items()}
