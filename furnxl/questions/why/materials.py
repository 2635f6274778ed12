"""What it would be worth to have a material sooner, where its lack holds a run back."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import HALF_CENT
from furnxl.questions.alternatives import Alternative, Alternatives, Obstacle, Units
from furnxl.questions.why.wording import Blocked
from furnxl.words import amount, listed, money

MOST_PERIODS = 4
"""Of those that lack it, that are tried."""


class _Move(NamedTuple):
    fits: bool
    """Whether nothing but material is in its way."""
    saving: float
    period: int
    lacking: dict[str, float]


def worth_of_sooner(others: Alternatives, units: Units, blocked: Blocked) -> str:
    """A sentence, after a space, on the one move that would save most."""
    periods = [period for period, kinds in blocked.items() if Obstacle.MATERIAL in kinds.values()]
    if not periods:
        return ""
    moves = [
        one for one in _moves(others, units, periods[:MOST_PERIODS]) if one.saving >= HALF_CENT
    ]
    if not moves:
        return " Getting it sooner would save nothing, with the other runs as they are."
    fits, saving, period, lacking = max(moves, key=lambda move: move[:2])
    more = listed(f"{amount(quantity)} more {name}" for name, quantity in lacking.items())
    worth = "would save {}" if fits else "could save up to {}, if other runs made room"
    return f" Getting {more} by period {period} {worth.format(money(saving))}."


def _moves(others: Alternatives, units: Units, periods: Sequence[int]) -> Iterator[_Move]:
    """Of all the units, and of only those that are wanted before they are made."""
    for moved in dict.fromkeys([units, others.missed(units)]):
        for period in periods if moved.quantity > TOLERANCE else ():
            if lacking := others.lacking(moved, period):
                way = others.move(moved, period, supplied=True)
                extra = others.extra(moved, period, others.line_of(units))
                if isinstance(way, Alternative):
                    extra = way.extra
                yield _Move(isinstance(way, Alternative), -extra.total, period, lacking)
