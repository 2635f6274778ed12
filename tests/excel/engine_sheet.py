"""The sheets and names of the Excel in memory."""

import datetime as dt
import re
from types import SimpleNamespace

import openpyxl
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.datetime import to_excel

from tests.excel.engine_api import (
    LAST_COLUMN,
    LAST_ROW,
    Cell,
    Error,
    ExcelError,
    api,
    attribute,
)
from tests.excel.engine_range import Chart, Charts, Range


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
    def xl(self):
        return api(self.sheet.app, {"Visible visible": attribute(self, "visible")})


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
        self.merged, self.tables, self.spills = [], [], {}
        self.protected = self.has_table = False
        self.visible, self.formatted_to, self.filter = True, (1, 1), None
        self.charts, self.lists, self.widths = Charts(self), {}, {}
        self.view = SimpleNamespace(freeze_panes=False, split_row=0, split_column=0)

    def put(self, place, value, number_format=None):
        """Set a cell exactly, as a user would have left it. `place` is "B2" or (2, 2)."""
        place = range_boundaries(place)[1::-1] if isinstance(place, str) else place
        cell = self.content.get(place, Cell())
        if isinstance(value, dt.date | dt.time | dt.timedelta):
            usual = "yyyy-mm-dd" if isinstance(value, dt.date) else "[h]:mm"
            value, number_format = to_excel(value, self.book.epoch), number_format or usual
        if type(value) is int:
            value = float(value)
        self.content[place] = Cell(value, number_format or cell.format)
        self.book.saved = False

    def values(self):
        return {place: cell.value for place, cell in self.content.items() if cell.value is not None}

    def load(self, page):
        for place, cell in page._cells.items():
            value = Error(cell.value) if cell.data_type == "e" else cell.value
            self.put(place, value, cell.number_format)
        for label, name in page.defined_names.items():
            self.defined.append(Name(self, label, f"={name.value}", not name.hidden))
        self.hidden_rows = {row for row, size in page.row_dimensions.items() if size.hidden}
        self.filter, self.has_table = page.auto_filter.ref, bool(page.tables)
        self.merged = [(a.min_row, a.min_col, a.max_row, a.max_col) for a in page.merged_cells]
        self.tables = [
            SimpleNamespace(range=self.range(table.ref), show_totals=bool(table.totalsRowCount))
            for table in page.tables.values()
        ]
        self.widths = {letter: size.width for letter, size in page.column_dimensions.items()}
        self.lists = {
            str(rule.sqref): rule.formula1 for rule in page.data_validations.dataValidation
        }
        self.charts.extend(Chart(self) for _ in page._charts)

    def copy(self, before, after):
        self.app.call("copy sheet")
        assert after is after.book.sheets.all[-1]
        twin = after.book.sheets.append(self.name)
        twin.content, twin.widths, twin.filter = dict(self.content), self.widths, self.filter
        twin.charts.extend(Chart(twin) for _ in self.charts)
        for address, source in self.lists.items():  # Excel links these to where they came from.
            twin.lists[address] = f"[{self.book.name}]{source}" if "!" in source else source
        after.book.activate()

    def clear(self):
        self.change("clear")
        hidden = self.hidden_rows if self.filter else ()
        self.content = {place: cell for place, cell in self.content.items() if place[0] in hidden}

    @property
    def cells(self):
        return Range(self, 1, 1, LAST_ROW, LAST_COLUMN)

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
                corner = self.spills[corner] if corner.endswith("#") else corner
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
