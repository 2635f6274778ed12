"""Orders from a file, which stand in for the Demand sheet for one run."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Protocol

from furnxl.model.errors import InputError, Message, sheet_prefix
from furnxl.model.problem import Problem
from furnxl.workbook.grid import Book, Grid
from furnxl.workbook.reading.options import Options
from furnxl.workbook.reading.parse import parse
from furnxl.workbook.reading.sheets.settings import read_options
from furnxl.workbook.schema import DEMAND, table_for, table_like


class Orders(Protocol):
    @property
    def name(self) -> str: ...

    def read(self, known: Iterable[str], options: Options) -> tuple[Grid, list[Message]]:
        """As a Demand sheet, with any warnings. The `known` texts help to tell its encoding."""


def may_hold_orders(sheet: str) -> bool:
    """Whether a sheet's name is Demand, or another name for it."""
    return DEMAND in (table_for(sheet), table_like(sheet))


def parse_with(orders: Orders, book: Book, overrides: Sequence[str]) -> Problem:
    """The problem of `book`, with these orders in place of its own."""
    grids = [g for g in book.grids if not may_hold_orders(g.name)]
    cells = (cell for grid in grids for _, row in grid.rows for cell in row)
    known = (cell for cell in cells if isinstance(cell, str))
    grid, warnings = orders.read(known, read_options(book, overrides))
    try:
        problem = parse(replace(book, grids=[*grids, grid]), overrides)
    except InputError as error:  # A name that is not found may have been decoded wrongly.
        raise InputError([*error.messages, *warnings]) from None
    if not any(order.quantity for order in problem.orders):
        text = f"{orders.name} has no open orders, so none are planned. Check the export's filter."
        warnings.append(Message(text))
    return replace(
        problem,
        warnings=(*warnings, *problem.warnings),
        overrides=(f"Demand = {orders.name}", *problem.overrides),
    )


def renamed(message: Message, orders: Orders) -> Message:
    """With the file's name where it points at Demand."""
    sheet, file = sheet_prefix(DEMAND.title), sheet_prefix(orders.name)
    text = message.text.replace(f" {sheet}", f" {file}")
    cell = message.cell
    if cell and cell.startswith(sheet):
        cell = file + cell.removeprefix(sheet)
    return Message(text.replace(f"{DEMAND.title} row", f"{orders.name} row"), cell)
