"""Cells as a door hands them over: values, with nothing of the file or of Excel left."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class ErrorCell:
    """A cell that shows an error. Text that merely reads `#N/A` is a `str`."""

    code: str


@dataclass(frozen=True, slots=True)
class Uncalculated:
    """A formula that was saved without its value."""


@dataclass(frozen=True, slots=True)
class Padded:
    """A number whose format shows leading zeros: 42, shown as `0042`."""

    number: float
    text: str


Value = str | float | bool | dt.datetime | dt.time | dt.timedelta | None
Content = Value | ErrorCell | Uncalculated | Padded


@dataclass(frozen=True)
class Grid:
    """One sheet."""

    name: str
    rows: Sequence[tuple[int, Sequence[Content]]]
    """Each row that has anything in it: its number, and its cells from column A on."""
    hidden_rows: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Book:
    grids: Sequence[Grid]
    """The sheets that may be input: those whose name `schema.is_input_sheet` accepts."""
    other_sheets: Sequence[str] = ()
    """The names of the rest, apart from furnxl's own result sheets."""
    date1904: bool = False
