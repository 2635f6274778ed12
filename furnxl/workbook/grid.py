"""Cells as a door hands them over: values, with nothing of the file or of Excel left."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple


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


class Percent(float):
    """A number that its format shows as a percentage: 0.02, shown as `2%`."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"Percent({float(self)})"

    def __str__(self) -> str:
        return str(float(self))


Value = str | float | bool | dt.datetime | dt.time | dt.timedelta | None
Content = Value | ErrorCell | Uncalculated | Padded


class ExcelTable(NamedTuple):
    """Where a table made with Format as Table lies, counting from 1, header and totals included."""

    top: int
    left: int
    bottom: int
    right: int
    totals_rows: int = 0


@dataclass(frozen=True)
class Grid:
    """One sheet."""

    name: str
    rows: Sequence[tuple[int, Sequence[Content]]]
    """Each row that has anything in it: its number, and its cells from column A on."""
    hidden_rows: frozenset[int] = frozenset()
    merged: Sequence[tuple[int, int, int, int]] = ()
    """Top, left, bottom and right, counting from 1. Empty ones are left out."""
    tables: Sequence[ExcelTable] = ()
    struck: frozenset[tuple[int, int]] = frozenset()
    """The row and column of each filled cell that is struck through. Only orders are looked at."""
    calls: Sequence[tuple[int, int]] = ()
    """The row and column of each FURN_ formula. What it fills is blank in `rows`."""


@dataclass(frozen=True)
class Book:
    grids: Sequence[Grid]
    """The sheets that may be input: those whose name `schema.is_input_sheet` accepts."""
    other_sheets: Sequence[str] = ()
    """The names of the rest, apart from furnxl's own result sheets."""
    date1904: bool = False
