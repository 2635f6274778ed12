"""A broken rule of the sequence, and how its sentence names things."""

from dataclasses import dataclass

from furnxl.model.plan import Lot
from furnxl.words import amount, on

TOLERANCE = 1e-6
"""Quantities or hours that differ by less than this are equal."""


@dataclass(frozen=True, slots=True)
class Fault:
    text: str
    run: int | None
    """The index of the run to look at, if there is one."""
    field: str = "period"
    """Which of that run's fields to look at."""
    product: str | None = None
    """The product that lacks a run, where there is none to look at."""
    is_empty: bool = False
    """That the run makes nothing."""


def the_run(lot: Lot) -> str:
    return f"The run of {amount(lot.quantity)} {lot.product} in period {lot.period}{on(lot.line)}"
