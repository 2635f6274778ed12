"""The cells and charts of the Excel in memory."""

import datetime as dt
import re
from decimal import Decimal
from types import SimpleNamespace

import xlwings as xw
from openpyxl.styles.numbers import is_date_format
from openpyxl.utils.cell import get_column_letter
from openpyxl.utils.datetime import from_excel

from tests.excel.engine_api import (
    CODES,
    LAST_COLUMN,
    LAST_ROW,
    MISSING,
    Cell,
    Error,
    ExcelError,
    api,
    attribute,
)


class Range(xw.base_classes.Range):
    sheet = row = column = shape = None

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
        return codes.pop().replace("General", self.app.general) if len(codes) == 1 else None

    @property
    def formula(self):
        self.app.call("formula")
        return self._each(lambda cell: cell.formula or self._shown(cell))

    def _merges(self):
        self.app.call("merges")
        return [
            (top, left, bottom, right)
            for top, left, bottom, right in self.sheet.merged
            if top <= self.bottom and self.row <= bottom
            if left <= self.right and self.column <= right
        ]

    @property
    def merge_cells(self):
        """Null where only some of the cells are merged."""
        return bool(self._merges()) and (len(self) == 1 or None)

    @property
    def merge_area(self):
        return Range(self.sheet, *self._merges()[0])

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

    def copy(self, destination):
        target = destination.impl.sheet
        target.change("copy cells")
        assert self.shape == (LAST_ROW, LAST_COLUMN)
        assert self.sheet.book.epoch == target.book.epoch, "dates would move by four years"
        assert not self.sheet.charts, "the charts would link to the other workbook"
        target.content, target.widths = dict(self.sheet.content), self.sheet.widths

    @property
    def data_validation(self):
        def set_list(source, in_cell_dropdown):
            self.sheet.change("set_list")
            self.sheet.lists[self.address.replace("$", "")] = (
                f"{source.sheet.name}!{source.address}"
            )

        return SimpleNamespace(set_list=set_list)

    left = property(lambda self: 48 * self.column)
    top = property(lambda self: 15 * self.row)
    width = property(lambda self: 48 * self.shape[1])
    height = property(lambda self: 15 * self.shape[0])

    def select(self):
        if self.app.books.active.sheets.active is not self.sheet:
            raise ExcelError("only a cell of the active sheet can be selected")
        self.app.selection = self

    @property
    def api(self):
        members = {"Value2 value2": lambda: self._each(self._stored)}
        if self.app.mac:
            members["- string_value"] = lambda: self._each(self._shown)

        def add_filter(field):
            self.sheet.change("add filter")
            self.sheet.filter = self.address.replace("$", "")

        com = {"AutoFilter": lambda: lambda Field: add_filter(Field)}
        native = api(self.app, members, com, autofilter_range=add_filter)
        vars(native)["_cells"] = self
        return native


class Charts(list):
    def __init__(self, sheet):
        self.sheet = sheet

    def add(self, left, top, width, height, **options):
        self.sheet.change("add chart")
        self.append(Chart(self.sheet))
        return self[-1]


class Lines(list):
    def __call__(self, index):
        return self[index - 1]


class Chart:
    def __init__(self, sheet):
        self.sheet, self.series, self.title = sheet, Lines(), None
        self.legend, self.value_axis, self.category_axis = Part(), Part(), Part()

    def set_source_data(self, cells, plot_by):
        rows, columns = range(cells.row, cells.bottom + 1), range(cells.column, cells.right + 1)
        lines = {
            "rows": [(row, cells.column, row, cells.right) for row in rows],
            "columns": [(cells.row, column, cells.bottom, column) for column in columns],
        }
        self.series = Lines(Series(self, Range(self.sheet, *line)) for line in lines[plot_by])

    def delete(self):
        self.sheet.change("delete chart")
        self.sheet.charts.remove(self)


class Part:
    def set(self, **changes):
        vars(self).update({k: v for k, v in changes.items() if v is not xw.base_classes._UNSET})


class Series(Part):
    def __init__(self, chart, values):
        self.chart, self.values = chart, values

    @property
    def api(self):
        def delete():
            self.chart.series.remove(self)

        members = {
            "XValues xvalues": (None, lambda cells: self.set(categories=cells._cells)),
            "HasDataLabels has_data_labels": attribute(self, "labelled"),
        }
        return api(self.chart.sheet.app, members, {"Delete": lambda: delete}, delete=delete)
