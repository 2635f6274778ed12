"""An Excel in memory, under xlwings' real classes, that behaves as Windows or as a Mac.

    book = open_book({"Demand": [["Product", "Period"], ["Chest", 2]]})   # or a path to an .xlsx
    book.impl.sheets("Demand").put("B2", Error("#N/A"))                   # a user's edit
    book.set_mock_caller()

It is strict. Text is coerced as if typed, a protected sheet refuses changes, each system has only
its own `.api`, and whatever is not modelled raises. `app.calls` counts the trips to Excel, and a
name put in `app.broken` makes that call fail.
"""

import re
from collections import Counter
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import xlwings as xw
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from tests.excel.engine_api import (
    CODES,
    LAST_COLUMN,
    LAST_ROW,
    MISSING,
    Error,
    ExcelError,
    Reference,
    api,
    attribute,
)
from tests.excel.engine_range import Range
from tests.excel.engine_sheet import Names, Sheets

__all__ = ["LAST_COLUMN", "LAST_ROW", "Error", "Range", "open_book"]


def open_book(source, *, mac=False, date1904=False):
    """An `xw.Book` in a new Excel, from a dict of sheet name to rows or the path of a file."""
    app = App(mac)
    if "excel" not in [engine.name for engine in xw.engines]:
        xw.engines.add(xw.Engine(impl=app.engine))
    if not isinstance(source, dict):
        return xw.Book(impl=app.books.open(str(source)))
    book = Book(app, "Book1", date1904)
    for name, rows in source.items():
        sheet = book.sheets.append(name)
        for row, values in enumerate(rows, 1):
            for column, value in enumerate(values, 1):
                if value is not None:
                    sheet.put((row, column), value)
    return xw.Book(impl=book)


class Engine:
    name, type = "excel", "desktop"

    @staticmethod
    def clean_value_data(data, datetime_builder, empty_as, number_builder, err_to_str):
        def clean(value):
            if type(value) is int:
                names = {code: name for name, code in CODES.items()}
                return names[value & 0xFFFF] if err_to_str else None
            return empty_as if value in (None, "", MISSING) else value

        return [[clean(value) for value in row] for row in data]

    @staticmethod
    def prepare_xl_data_element(value, options):
        return "" if value is None else value


class App:
    engine, pid = Engine(), 1

    def __init__(self, mac):
        vars(self).update(mac=mac, calls=Counter(), broken=set(), alerts=[], statuses=[])
        vars(self).update(screen_updating=True, calculation="automatic", status_bar=False)
        vars(self).update(
            display_alerts=True, enable_events=True, selection=None, general="General"
        )
        vars(self).update(books=Books(self), answer="ok", on_calculate=lambda: None)

    def call(self, name):
        self.calls[name] += 1
        if name in self.broken:
            raise ExcelError(f"{name} failed")

    def __setattr__(self, name, value):
        if name not in vars(self):
            raise AttributeError(name)
        self.call(name)
        if name == "status_bar":
            self.statuses.append(value)
        vars(self)[name] = value

    def calculate(self):
        self.call("calculate")
        self.on_calculate()

    def alert(self, prompt, title, buttons, mode, callback):
        self.call("alert")
        self.alerts.append(prompt)
        return self.answer

    @property
    def api(self):
        def evaluate(name):
            book, sheet, address = re.fullmatch(r"COUNTA\('\[(.*)\](.*)'!(.*)\)", name).groups()
            return self.books(book).sheets(sheet.replace("''", "'")).count(address)

        def run_xlm(macro):
            self.call("run_XLM_Macro")
            self.books.active.save_copy(re.fullmatch(r'SAVE.COPY.AS\("(.*)"\)', macro)[1])

        def ask(prompt, title, timeout=None):
            self.alerts.append(prompt)
            return self.typed.pop(0)

        return api(
            self,
            {},
            {"InputBox": lambda: ask},
            evaluate=evaluate,
            run_XLM_Macro=run_xlm,
            input_box=ask,
        )


class Books(list):
    def __init__(self, app):
        self.app, self.active = app, None

    def __call__(self, name):
        return {book.name: book for book in self}[name]

    def open(self, fullname, *options):
        self.app.call("open")
        file = openpyxl.load_workbook(fullname, data_only=True)
        book = Book(self.app, Path(fullname).name, file.epoch == MAC_EPOCH)
        for page in file.worksheets:
            book.sheets.append(page.title).load(page)
        book.fullname, book.folder, book.saved = fullname, str(Path(fullname).parent), True
        return book


class Book:
    def __init__(self, app, name, date1904):
        self.app, self.name, self.fullname, self.folder = app, name, name, ""
        self.epoch = MAC_EPOCH if date1904 else WINDOWS_EPOCH
        self.sheets, self.chart_sheets = Sheets(self), []
        self.protected = self.saved = False
        app.books.append(self)
        app.books.active = self

    @property
    def names(self):
        return Names(self, [name for sheet in self.sheets for name in sheet.defined])

    def activate(self):
        self.app.books.active = self

    def close(self):
        self.app.books.remove(self)

    def save_copy(self, path):
        file = openpyxl.Workbook()
        file.remove(file.active)
        file.epoch = self.epoch
        for sheet in self.sheets:
            sheet.store(file.create_sheet(sheet.name))
        file.save(path)

    @property
    def api(self):
        members = {
            "Date1904 date_1904": lambda: self.epoch == MAC_EPOCH,
            "ProtectStructure protect_structure": lambda: self.protected,
            "Saved saved": lambda: self.saved,
            "Path path": lambda: self.folder,
        }
        com = {
            "Charts": lambda: [SimpleNamespace(Name=name) for name in self.chart_sheets],
            "SaveCopyAs": lambda: self.save_copy,
        }
        charts = Reference(self.app, {"name": lambda: self.chart_sheets or MISSING})
        panes = ["FreezePanes freeze_panes", "SplitRow split_row", "SplitColumn split_column"]
        panes += ["ScrollRow scroll_row", "ScrollColumn scroll_column"]
        view = self.sheets.active.view
        window = api(self.app, {names: attribute(view, names.split()[1]) for names in panes})
        com["Windows"] = lambda: {1: window}.get
        return api(self.app, members, com, chart_sheets=charts, windows={1: window})
