"""Forecast that is not planned."""

from collections.abc import Iterator

from furnxl.model.errors import Message
from furnxl.model.problem import Problem
from furnxl.words import amount, counted, listed, spans


def forecast_warnings(problem: Problem) -> Iterator[Message]:
    if not (rows := problem.dropped):
        return
    units: dict[str, float] = {}
    for row in rows:
        units[row.product] = units.get(row.product, 0) + row.quantity
    most = sorted(units, key=lambda name: -units[name])
    yield Message(
        f"not all of the forecast fits beside the real orders, so "
        f"{counted(sum(units.values()), 'unit')} of it in {spans(row.period for row in rows)} "
        f"had to be dropped: {listed(f'{amount(units[name])} {name}' for name in most)}.",
        min(rows, key=lambda row: row.period).cell("quantity"),
    )
