"""Workbooks for tests, written as a dict of sheet name to rows, the first row being row 1."""

import datetime as dt
import json
from functools import cache
from pathlib import Path

from furnxl.workbook.grid import Book, Grid


def book(sheets):
    """The cells as a door would hand them over."""
    from furnxl.workbook.schema import is_input_sheet

    grids = [_grid(name, rows) for name, rows in sheets.items() if is_input_sheet(name)]
    return Book(grids, [name for name in sheets if not is_input_sheet(name)])


def problem(sheets, overrides=()):
    from furnxl.workbook.reading.parse import parse

    return parse(book(sheets), overrides)


def thesis(name):
    """A fresh copy of one of the thesis's cases, such as `run-01` or `pulaski-soft`."""
    return json.loads((Path(__file__).parent / "thesis" / f"{name}.json").read_text("utf-8"))


QUICK_TEMPLATES = ("casegoods", "thesis", "pulaski", "formulas")
"""Those that have orders, and plan in a moment."""


@cache
def solve_once(template):
    """A template's plan, shared by the tests that only look at it."""
    import furnxl
    from furnxl.templates import template_path

    return furnxl.solve(furnxl.read(template_path(template)))


def save(sheets, path):
    """Write a plain workbook. Text that starts with `=` becomes a formula with no stored value."""
    import openpyxl

    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(path)
    return Path(path)


def _grid(name, rows):
    filled = [
        (number, [_content(cell) for cell in row])
        for number, row in enumerate(rows, 1)
        if any(cell is not None for cell in row)
    ]
    return Grid(name, filled)


def _content(cell):
    """A workbook has no dates without a time."""
    return dt.datetime.combine(cell, dt.time()) if type(cell) is dt.date else cell
