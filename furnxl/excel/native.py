"""The few things that xlwings has no word for, said in each system's own terms.

`.api` is a COM object on Windows, and an appscript reference on a Mac.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import xlwings as xw

Rows = Sequence[Sequence[Any]]


def on_mac(thing: xw.Book | xw.Sheet | xw.Range) -> bool:
    return type(thing.api).__module__.startswith("appscript")


def _get(thing: xw.Book | xw.Sheet | xw.Range, windows: str, mac: str) -> Any:
    return getattr(thing.api, mac).get() if on_mac(thing) else getattr(thing.api, windows)


def as_rows(values: Any) -> Rows:
    """One cell comes as a bare value, and on a Mac one row may come as a flat list."""
    if not isinstance(values, list | tuple):
        return [[values]]
    return values if isinstance(values[0], list | tuple) else [values]


def stored_values(cells: xw.Range) -> Rows:
    """With dates as serial numbers, and money not rounded to four places."""
    return as_rows(_get(cells, "Value2", "value2"))


def shown_text(cells: xw.Range) -> Rows:
    """For a Mac only. xlwings' own `err_to_str` fails there on a block of cells."""
    return as_rows(cells.api.string_value.get())


def count_filled(sheet: xw.Sheet, address: str) -> Any:
    if not on_mac(sheet):
        return sheet.api.Evaluate(f"COUNTA({address})")
    place = f"[{sheet.book.name}]{sheet.name}".replace("'", "''")
    return sheet.book.app.api.evaluate(name=f"COUNTA('{place}'!{address})")


def is_1904(book: xw.Book) -> bool:
    return _get(book, "Date1904", "date_1904") is True


def is_saved(book: xw.Book) -> bool:
    return _get(book, "Saved", "saved") is True


def has_fixed_sheets(book: xw.Book) -> bool:
    return _get(book, "ProtectStructure", "protect_structure") is True


def is_protected(sheet: xw.Sheet) -> bool:
    return _get(sheet, "ProtectContents", "protect_contents") is True


def folder(book: xw.Book) -> Path | None:
    """None for a workbook that was never saved, or that Excel knows by a web address."""
    path = Path(str(_get(book, "Path", "path")))
    return path if path.is_absolute() and path.is_dir() else None


def chart_sheet_names(book: xw.Book) -> list[str]:
    if not on_mac(book):
        return [chart.Name for chart in book.api.Charts]
    names = book.api.chart_sheets.name.get()
    return names if isinstance(names, list) else []


def has_tables(sheet: xw.Sheet) -> bool:
    """Whether the sheet holds a table or a pivot table."""
    if on_mac(sheet):
        return any(kind[1].exists() for kind in (sheet.api.list_objects, sheet.api.pivot_tables))
    return bool(sheet.api.ListObjects.Count or sheet.api.PivotTables().Count)
