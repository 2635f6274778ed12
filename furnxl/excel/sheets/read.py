"""Read the input sheets of a workbook that is open in Excel.

Nothing here changes the workbook, so a formula may call it while Excel calculates.
"""

from dataclasses import replace
from functools import cached_property

import xlwings as xw

from furnxl.actions.orders import may_hold_orders
from furnxl.excel import native
from furnxl.excel.sheets import formats, structure
from furnxl.excel.sheets.block import Block
from furnxl.excel.sheets.roles import Roles
from furnxl.excel.sheets.tabs import Tabs
from furnxl.excel.sheets.values import Values
from furnxl.model.errors import FurnxlError, Message, cell_name
from furnxl.workbook.grid import Book, Content, Grid
from furnxl.workbook.reading.tables.choice import gather
from furnxl.workbook.schema import FIRM_LOTS, is_input_sheet, table_for

_WAITING = (
    "Excel has not calculated this cell yet. Press F9. If that does not help, the cell depends "
    "on a FURN_ formula, which input cannot."
)


class NotCalculatedError(FurnxlError):
    """Excel does not know that a formula reads the input sheets, and so may call it too soon."""


class Reader:
    def __init__(self, tabs: Tabs, *, calculating: bool = False) -> None:
        """`calculating` says that a formula is asking. Excel then tells of no hidden rows."""
        self._tabs, self._calculating = tabs, calculating
        self._grids: dict[str, Grid] = {}
        self._seen: dict[str, dict[int, list[Content]]] = {}

    @cached_property
    def date1904(self) -> bool:
        return native.is_1904(self._tabs.book)

    def book(self) -> Book:
        """Its other sheets include furnxl's own, since telling those apart takes many calls."""
        tabs = self._tabs
        wanted = [name for name in tabs.worksheets if is_input_sheet(name) and not tabs[name]]
        grids = gather(wanted, lambda name, _: self._grid(name))
        names = {grid.name for grid in grids}
        return Book(grids, [name for name in tabs if name not in names], self.date1904)

    def has_changed(self) -> bool:
        """Whether a sheet that was read has other values now."""
        return any(
            self._values(name, has_calls=bool(self._grids[name].calls))[0].rows != rows
            for name, rows in self._seen.items()
        )

    def area(
        self, sheet: xw.Sheet, area: Block, whole: xw.Range | None = None
    ) -> dict[int, list[Content]]:
        """Each row that has anything in it, from column A on. `whole` is its range, if at hand."""
        whole = sheet.range(area.address) if whole is None else whole
        values = Values(sheet, area, whole, self._calculating)
        self._finish(sheet, values, Roles())
        return values.rows

    def _values(self, name: str, has_calls: bool = True) -> tuple[Values, xw.Range]:
        sheet = self._tabs.sheet(name)
        used = sheet.used_range
        return Values(sheet, Block.at(used.address), used, self._calculating, has_calls), used

    def _grid(self, name: str) -> Grid:
        if name not in self._grids:
            sheet, (values, used) = self._tabs.sheet(name), self._values(name)
            rows, calls = values.rows, sorted((at.top, at.left) for at in values.left_out)
            self._seen[name] = {row: list(cells) for row, cells in rows.items()}
            self._finish(sheet, values, Roles.on(Grid(name, list(rows.items()))))
            grid = Grid(name, list(rows.items()), calls=tuple(calls))
            if len(rows) > 1 and not self._calculating:
                grid = replace(grid, hidden_rows=structure.hidden(sheet, rows))
            if len(rows) > 1 or table_for(name) is FIRM_LOTS:  # Rows are added to that one.
                merged = structure.merged(sheet, used, rows)
                grid = replace(grid, merged=merged, tables=structure.tables(sheet))
            if len(rows) > 1 and may_hold_orders(name):
                grid = replace(grid, struck=structure.struck(sheet, used, rows))
            self._grids[name] = grid
        return self._grids[name]

    def _finish(self, sheet: xw.Sheet, values: Values, roles: Roles) -> None:
        if waiting := [place for place in values.uncalculated if roles.may_be_input(*place)]:
            raise NotCalculatedError([Message(_WAITING, cell_name(sheet.name, *waiting[0]))])
        formats.interpret(sheet, values, self.date1904, roles.is_plain)
