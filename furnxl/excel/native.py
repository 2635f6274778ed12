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


def ask(book: xw.Book, question: str) -> str | None:
    """What the user types into Excel's own input box, or `None` if they cancel."""
    if on_mac(book):  # Without a timeout of its own, appscript gives up after a minute.
        answer = book.app.api.input_box(prompt=question, title="furnxl", timeout=-1)
    else:
        answer = book.app.api.InputBox(question, "furnxl")
    return None if answer is False else str(answer)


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


def _set(api: Any, mac: bool, windows: str, name: str, value: object) -> None:
    if mac:
        getattr(api, name).set(value)
    else:
        setattr(api, windows, value)


def hide(name: xw.Name, mac: bool) -> None:
    """On a Mac, xlwings gives a name no `.api`."""
    _set(name.impl.xl, mac, "Visible", "visible", False)


def show(sheet: xw.Sheet) -> None:
    """xlwings' own `activate` fails unless this Excel is in front of any other that is running."""
    sheet.book.impl.activate()
    sheet.impl.activate()


def remove_filter(sheet: xw.Sheet) -> None:
    if _get(sheet, "AutoFilterMode", "autofilter_mode"):
        _set(sheet.api, on_mac(sheet), "AutoFilterMode", "autofilter_mode", False)


def add_filter(cells: xw.Range) -> None:
    """Naming a field with no criteria shows every row, and cannot turn a filter off."""
    if on_mac(cells):
        cells.api.autofilter_range(field=1)
    else:
        cells.api.AutoFilter(Field=1)


def freeze(sheet: xw.Sheet, rows: int, columns: int) -> None:
    """Panes belong to the window, so the sheet has to be the one showing."""
    show(sheet)
    mac = on_mac(sheet)
    window = sheet.book.api.windows[1] if mac else sheet.book.api.Windows(1)
    _set(window, mac, "FreezePanes", "freeze_panes", False)
    _set(window, mac, "ScrollRow", "scroll_row", 1)
    _set(window, mac, "ScrollColumn", "scroll_column", 1)
    _set(window, mac, "SplitRow", "split_row", rows)
    _set(window, mac, "SplitColumn", "split_column", columns)
    _set(window, mac, "FreezePanes", "freeze_panes", bool(rows or columns))


def set_categories(series: Any, cells: xw.Range) -> None:
    _set(series.api, on_mac(cells), "XValues", "xvalues", cells.api)


def delete_series(series: Any, mac: bool) -> None:
    (series.api.delete if mac else series.api.Delete)()


def label_bars(series: Any, mac: bool) -> None:
    _set(series.api, mac, "HasDataLabels", "has_data_labels", True)


def save_copy(book: xw.Book, path: Path) -> None:
    """Unlike Save As, this leaves the open workbook its name and its unsaved state.

    AppleScript has no such command, so a Mac is given the Excel 4 one for the active workbook.
    """
    if on_mac(book):
        book.impl.activate()
        quoted = str(path).replace('"', '""')
        book.app.api.run_XLM_Macro(f'SAVE.COPY.AS("{quoted}")')
    else:
        book.api.SaveCopyAs(str(path))
