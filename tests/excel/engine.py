"""An Excel in memory, under xlwings' real classes, that behaves as Windows or as a Mac.

    book = open_book({"Demand": [["Product", "Period"], ["Chest", 2]]})   # or a path to an .xlsx
    book.impl.sheets("Demand").put("B2", Error("#N/A"))                   # a user's edit
    book.set_mock_caller()

It is strict. Text is coerced as if typed, a protected sheet refuses changes, each system has only
its own `.api`, and whatever is not modelled raises. `app.calls` counts the trips to Excel, and a
name put in `app.broken` makes that call fail.
"""

import datetime as dt
import re
from collections import Counter
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import xlwings as xw
from openpyxl.styles.numbers import is_date_format
from openpyxl.utils.cell import get_column_letter, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, to_excel

CODES = {"#DIV/0!": 2007, "#VALUE!": 2015, "#REF!": 2023, "#NAME?": 2029, "#N/A": 2042}
CODES |= {"#NULL!": 2000, "#NUM!": 2036, "#SPILL!": 2045, "#CALC!": 2050}
MISSING = SimpleNamespace(name="missing_value")
LAST_ROW, LAST_COLUMN = 1_048_576, 16_384


class ExcelError(Exception):
    pass


@dataclass(frozen=True)
class Error:
    code: str


@dataclass(frozen=True)
class Cell:
    value: object = None
    format: str = "General"
    look: object = None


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


class Com:
    """`members` maps a name to a getter, or to a getter and a setter."""

    def __init__(self, app, members):
        vars(self).update(_app=app, _members=members)

    def _member(self, name):
        if name not in self._members:
            raise AttributeError(name)
        self._app.call(name)
        member = self._members[name]
        return member if isinstance(member, tuple) else (member, None)

    def __getattr__(self, name):
        return self._member(name)[0]()

    def __setattr__(self, name, value):
        self._member(name)[1](value)


class Reference(Com):
    """As appscript: properties have `get` and `set`. Commands and elements are used directly."""

    __module__ = "appscript.reference"

    def __init__(self, app, members, **direct):
        super().__init__(app, members)
        vars(self).update(direct)

    def __getattr__(self, name):
        get, put = self._member(name)
        return SimpleNamespace(get=get, set=put)

    def __setattr__(self, name, value):
        raise AttributeError(name)


def api(app, members, com=None, **script):
    """`members` is keyed by "WindowsName mac_name"."""
    named = {names.split()[app.mac]: member for names, member in members.items()}
    return Reference(app, named, **script) if app.mac else Com(app, named | (com or {}))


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
        vars(self).update(display_alerts=True, enable_events=True, selection=None)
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

    def activate(self, steal_focus=False):
        pass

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

        return api(self, {}, evaluate=evaluate, run_XLM_Macro=run_xlm)


class Books(list):
    def __init__(self, app):
        self.app, self.active = app, None

    def __call__(self, name):
        return {book.name: book for book in self}[name]

    def open(self, fullname, *options):
        self.app.call("open")
        file = openpyxl.load_workbook(fullname, data_only=True)
        book = Book(self.app, Path(fullname).name, file.epoch == MAC_EPOCH)
        book.fullname, book.folder, book.saved = fullname, str(Path(fullname).parent), True
        for page in file.worksheets:
            book.sheets.append(page.title).load(page)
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
        return api(self.app, members, com, chart_sheets=charts)


class Names:
    def __init__(self, book, names):
        self.book, self.all = book, names

    def __len__(self):
        return len(self.all)

    def __call__(self, index):
        return self.all[index - 1]

    def snapshot(self):
        self.book.app.call("names")
        return [(name.name, name) for name in self.all]

    def add(self, name, refers_to):
        self.book.app.call("add name")
        scope, label = re.fullmatch("'(.*)'!(.*)", name).groups()
        sheet = self.book.sheets(scope.replace("''", "'"))
        sheet.defined = [old for old in sheet.defined if old.label != label]
        sheet.defined.append(Name(sheet, label, refers_to))
        return sheet.defined[-1]


class Name:
    def __init__(self, sheet, label, refers_to, visible=True):
        self.sheet, self.label, self.refers_to, self.visible = sheet, label, refers_to, visible

    @property
    def name(self):
        scope = self.sheet.name
        return f"{scope if scope.isidentifier() else repr(scope)}!{self.label}"

    @property
    def api(self):
        return api(self.sheet.app, {"Visible visible": attribute(self, "visible")})


def attribute(thing, name):
    return lambda: getattr(thing, name), lambda value: setattr(thing, name, value)


class Sheets:
    def __init__(self, book):
        self.book, self.all, self.active = book, [], None

    def __call__(self, key):
        if isinstance(key, int):
            return self.all[key - 1]
        return {sheet.name.lower(): sheet for sheet in self.all}[key.lower()]

    def __len__(self):
        return len(self.all)

    def __iter__(self):
        return iter(list(self.all))

    def append(self, name):
        taken = [sheet.name for sheet in self.all] + self.book.chart_sheets
        if self.book.protected or len(name) > 31 or name.lower() in map(str.lower, taken):
            raise ExcelError(f"cannot add {name}")
        self.all.append(Sheet(self.book, name))
        self.active = self.active or self.all[0]
        return self.all[-1]

    def add(self, before=None, after=None, name=None):
        self.book.app.call("add sheet")
        assert after is self.all[-1]
        self.active = self.append(name)
        return self.active


class Sheet:
    def __init__(self, book, name):
        self.book, self.app, self.name = book, book.app, name
        self.content, self.defined, self.hidden_rows = {}, [], set()
        self.protected = self.has_table = False
        self.visible, self.formatted_to, self.filter = True, (1, 1), None

    def put(self, place, value, number_format=None):
        """Set a cell exactly, as a user would have left it. `place` is "B2" or (2, 2)."""
        place = range_boundaries(place)[1::-1] if isinstance(place, str) else place
        cell = self.content.get(place, Cell())
        if isinstance(value, dt.date | dt.time | dt.timedelta):
            usual = "yyyy-mm-dd" if isinstance(value, dt.date) else "[h]:mm"
            value, number_format = to_excel(value, self.book.epoch), number_format or usual
        if type(value) is int:
            value = float(value)
        self.content[place] = Cell(value, number_format or cell.format, cell.look)

    def values(self):
        return {place: cell.value for place, cell in self.content.items() if cell.value is not None}

    def load(self, page):
        for place, cell in page._cells.items():
            value = Error(cell.value) if cell.data_type == "e" else cell.value
            self.content[place] = Cell(look=(cell.font.b, cell.fill.fgColor.rgb))
            self.put(place, value, cell.number_format)
        for label, name in page.defined_names.items():
            self.defined.append(Name(self, label, f"={name.value}", not name.hidden))
        self.hidden_rows = {row for row, size in page.row_dimensions.items() if size.hidden}
        self.filter, self.has_table = page.auto_filter.ref, bool(page.tables)

    def store(self, page):
        for (row, column), cell in self.content.items():
            error = isinstance(cell.value, Error)
            stored = page.cell(row, column, cell.value.code if error else cell.value)
            stored.number_format = cell.format
            if isinstance(cell.value, str):
                stored.data_type = "s"
        for name in self.defined:
            page.defined_names[name.label] = openpyxl.workbook.defined_name.DefinedName(
                name.label, attr_text=name.refers_to[1:], hidden=not name.visible
            )

    def change(self, call):
        self.app.call(call)
        if self.protected:
            raise ExcelError("the sheet is protected")
        self.book.saved = False

    def count(self, address):
        self.app.call("count")
        cells = self.range(address)
        return float(sum(place in cells for place in self.values()))

    @property
    def names(self):
        return Names(self.book, self.defined)

    def range(self, first, last=None):
        corners = []
        for corner in filter(None, (first, last)):
            if isinstance(corner, str):
                left, top, right, bottom = range_boundaries(corner)
                corners += [(top or 1, left or 1), (bottom or LAST_ROW, right or LAST_COLUMN)]
            elif isinstance(corner, Range):
                corners += [(corner.row, corner.column), (corner.bottom, corner.right)]
            else:
                corners.append(corner)
        return self._around(corners)

    def _around(self, places):
        rows, columns = zip(*places, strict=True)
        if min(rows + columns) < 1 or max(rows) > LAST_ROW or max(columns) > LAST_COLUMN:
            raise ExcelError("no such cell")
        return Range(self, min(rows), min(columns), max(rows), max(columns))

    @property
    def used_range(self):
        self.app.call("used_range")
        extra = [self.formatted_to] if self.formatted_to != (1, 1) or not self.content else []
        return self._around([*self.content, *extra])

    def activate(self):
        self.app.call("activate")
        if not self.visible:
            raise ExcelError("a hidden sheet cannot be activated")
        self.book.sheets.active = self

    @property
    def api(self):
        def remove_filter(value):
            assert value is False
            self.change("remove filter")
            self.hidden_rows = set() if self.filter else self.hidden_rows
            self.filter = None

        members = {
            "ProtectContents protect_contents": lambda: self.protected,
            "AutoFilterMode autofilter_mode": (lambda: bool(self.filter), remove_filter),
        }
        com = {
            "Evaluate": lambda: lambda text: self.count(re.fullmatch(r"COUNTA\((.*)\)", text)[1]),
            "ListObjects": lambda: SimpleNamespace(Count=int(self.has_table)),
            "PivotTables": lambda: lambda: SimpleNamespace(Count=0),
        }
        tables = {1: SimpleNamespace(exists=lambda: self.has_table)}
        pivots = {1: SimpleNamespace(exists=lambda: False)}
        return api(self.app, members, com, list_objects=tables, pivot_tables=pivots)


class Range:
    def __init__(self, sheet, row, column, bottom, right):
        self.sheet, self.app = sheet, sheet.app
        self.row, self.column, self.bottom, self.right = row, column, bottom, right
        self.shape = (bottom - row + 1, right - column + 1)

    def __len__(self):
        return self.shape[0] * self.shape[1]

    def __contains__(self, place):
        return self.row <= place[0] <= self.bottom and self.column <= place[1] <= self.right

    def __call__(self, row, column):
        return self.sheet.range((self.row + row - 1, self.column + column - 1))

    @property
    def address(self):
        self.app.call("address")
        first = f"${get_column_letter(self.column)}${self.row}"
        return (
            first if len(self) == 1 else f"{first}:${get_column_letter(self.right)}${self.bottom}"
        )

    def _each(self, convert):
        if len(self) > 2_000_000:
            raise ExcelError("out of memory")
        blank, content, kind = Cell(), self.sheet.content, list if self.app.mac else tuple
        columns = range(self.column, self.right + 1)
        rows = kind(
            kind(convert(content.get((row, column), blank)) for column in columns)
            for row in range(self.row, self.bottom + 1)
        )
        if len(self) == 1:
            return rows[0][0]
        return rows[0] if self.app.mac and len(rows) == 1 else rows

    def _stored(self, cell):
        if isinstance(cell.value, Error):
            return MISSING if self.app.mac else CODES[cell.value.code] - 2146828288
        return "" if cell.value is None and self.app.mac else cell.value

    def _typed(self, cell):
        if isinstance(cell.value, float) and cell.format != "General":
            if is_date_format(cell.format) and cell.value >= 1:
                moment = from_excel(cell.value, self.sheet.book.epoch)
                return moment if self.app.mac else moment.replace(tzinfo=dt.UTC)
            if "$" in cell.format and not self.app.mac:
                return round(Decimal(cell.value), 4)
        return self._stored(cell)

    @staticmethod
    def _shown(cell):
        value = cell.value
        return value.code if isinstance(value, Error) else "" if value is None else str(value)

    @property
    def raw_value(self):
        self.app.call("read")
        if self.app.mac and getattr(self, "options", {}).get("err_to_str") and min(self.shape) > 1:
            raise TypeError("'NoneType' object is not iterable")
        return self._each(self._typed)

    @raw_value.setter
    def raw_value(self, rows):
        self.sheet.change("write")
        rows = rows if isinstance(rows, list | tuple) else [[rows]]
        if {(len(rows), len(row)) for row in rows} != {self.shape}:
            raise ExcelError("the values do not fit the range")
        if self.sheet.filter and self.sheet.hidden_rows:
            raise ExcelError("Excel scrambles a block that is written to filtered rows")
        for row, values in enumerate(rows, self.row):
            for column, value in enumerate(values, self.column):
                self.sheet.put((row, column), self._entered(value))

    def _entered(self, value):
        """What Excel makes of a value that it is sent."""
        if value is None and self.app.mac:
            return Error("#N/A")
        if type(value) not in (str, float, int, bool, dt.datetime, type(None)):
            raise TypeError(f"Excel cannot be sent a {type(value)}")
        if not isinstance(value, str):
            return value
        if len(value) > 32_768:
            raise ExcelError("the text is too long")
        if value.startswith("'") or not value:
            return value[1:] or None
        if value in CODES or value[0] in "=+@":
            return Error(value if value in CODES else "#NAME?")
        if re.fullmatch(r"\d+[-/]\d+", value):
            return dt.datetime(2026, 1, 2)
        if re.fullmatch(r"-?[\d.]+(E\d+)?", value):
            return float(value)
        return {"TRUE": True, "FALSE": False}.get(value.upper(), value)

    @property
    def number_format(self):
        self.app.call("number_format")
        blank, content = Cell(), self.sheet.content
        rows, columns = range(self.row, self.bottom + 1), range(self.column, self.right + 1)
        codes = {content.get((row, column), blank).format for row in rows for column in columns}
        return codes.pop() if len(codes) == 1 else None

    @number_format.setter
    def number_format(self, code):
        self.sheet.change("set number_format")
        for place, cell in self.sheet.content.items():
            if place in self:
                self.sheet.content[place] = replace(cell, format=code)

    def get_special_cells(self, cell_type, value_type):
        self.app.call("special_cells")
        assert cell_type == "visible"
        if self.sheet.protected:
            raise ExcelError("the sheet is protected")
        hidden = sorted(row for row in self.sheet.hidden_rows if self.row <= row <= self.bottom)
        gaps = zip([self.row - 1, *hidden], [*hidden, self.bottom + 1], strict=True)
        return [
            Range(self.sheet, a + 1, self.column, b - 1, self.right) for a, b in gaps if b > a + 1
        ]

    def select(self):
        if self.app.books.active.sheets.active is not self.sheet:
            raise ExcelError("only a cell of the active sheet can be selected")
        self.app.selection = self

    @property
    def api(self):
        members = {"Value2 value2": lambda: self._each(self._stored)}
        if self.app.mac:
            members["- string_value"] = lambda: self._each(self._shown)
        return api(self.app, members)
