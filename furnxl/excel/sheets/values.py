"""The values of a sheet's cells, a block at a time, around those that cannot be read.

Nothing here changes the workbook, so a formula may use it while Excel calculates.
"""

import datetime as dt
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import xlwings as xw

from furnxl.excel import native
from furnxl.excel.sheets import calls, errors
from furnxl.excel.sheets.block import Block
from furnxl.workbook.grid import Content, Uncalculated
from furnxl.xlsx.parts.worksheet import Place

_SMALL = 20_000
"""So many cells are read without asking first whether there is anything in them."""
_MOST, _MOST_ON_MAC = 4_000_000, 100_000
"""The cells in one call."""
_SPARSE = 20
"""A block with fewer than one in so many cells filled is halved, to leave out the empty half."""
_USUAL_WIDTH = 64
_NO_TRUE_DATE = 1905
"""Before this year, what comes as a date may be a time, or a number of hours."""


class Values:
    def __init__(
        self,
        sheet: xw.Sheet,
        area: Block,
        whole: xw.Range,
        calculating: bool,
        has_calls: bool = True,
    ) -> None:
        """`whole` is the range of `area`. `calculating` says that a formula is asking.

        Without `has_calls`, no FURN_ formula is looked for.
        """
        self._sheet, self._area, self._whole = sheet, area, whole
        self._calculating, self._mac = calculating, native.on_mac(sheet)
        self._has_formulas = has_calls and native.may_have_formulas(whole)
        self.rows: dict[int, list[Content]] = {}
        """Each that has anything in it, from column A to its last filled cell."""
        self.serials: dict[Place, float] = {}
        """The number in each cell that came as a doubtful date."""
        self.left_out: list[Block] = []
        """FURN_ formulas, their spills and, while `calculating`, what depends on them."""
        self.uncalculated: list[Place] = []
        for block in self._filled(area):
            self._read(block)
        self.rows = dict(sorted(self.rows.items()))

    def _range(self, block: Block) -> xw.Range:
        return self._whole if block == self._area else self._sheet.range(block.address)

    def _filled(self, block: Block) -> Iterator[Block]:
        """A used range takes in cells that are only formatted, which may be all of them."""
        count = self._count(block) if block.size > _SMALL else block.size
        if count == 0:
            return
        if block.size <= (_MOST_ON_MAC if self._mac else _MOST) and (
            count * _SPARSE >= block.size if count else block.size <= _MOST_ON_MAC
        ):
            yield block
        else:
            for half in block.halves(side_by_side=block.width > _USUAL_WIDTH):
                yield from self._filled(half)

    def _count(self, block: Block) -> float | None:
        """The filled cells. Counting reads them, so no FURN_ formula may be among them."""
        if self._calculating and self._has_formulas:
            spilt_on = any(block.shared_with(hole) for hole in self.left_out)
            if spilt_on or native.may_have_formulas(self._range(block)):
                return None
        return native.evaluate(self._sheet, "COUNTA({0})", block.address)

    def _read(self, block: Block) -> None:
        formulas = self._formulas(block)
        self.left_out += calls.calls(self._sheet, formulas)
        if self._calculating:
            self.left_out += calls.dependents(formulas, self.left_out)
        for piece in block.without(self.left_out):
            sorted_out = errors.sorted_out(self._sheet, piece) if self._mac else [(piece, None)]
            for part, error in sorted_out:
                rows = [[error] * part.width] * part.height if error else self._contents(part)
                for row, cells in enumerate(rows, part.top):
                    self._put(row, part.left, list(cells))
                    if formulas and self._calculating:
                        self._mark_uncalculated(row, part.left, cells, formulas)

    def _formulas(self, block: Block) -> dict[Place, str]:
        rows = native.as_rows(self._range(block).formula) if self._has_formulas else ()
        return {
            (row, column): text
            for row, texts in enumerate(rows, block.top)
            for column, text in enumerate(texts, block.left)
            if isinstance(text, str) and text.startswith("=")
        }

    def _contents(self, block: Block) -> list[list[Any]]:
        """A formula that gives "" has that text here, and one with no value yet has `None`."""
        cells = self._range(block)
        rows = [list(row) for row in self._shaped(cells.raw_value, block)]
        stored: native.Rows = self._shaped(native.stored_values(cells), block) if self._mac else ()
        for down, row in enumerate(rows):
            for across, value in enumerate(row):
                if value is None or isinstance(value, str | bool):
                    continue
                if type(value) is float and not self._mac:
                    continue
                if isinstance(value, dt.datetime) and value.year >= _NO_TRUE_DATE:
                    row[across] = content_of(value)
                elif type(value) is int and not self._mac:
                    row[across] = errors.from_code(value)
                else:
                    stored = stored or native.stored_values(cells)
                    place = block.top + down, block.left + across
                    row[across] = self._exact(value, stored[down][across], place)
        return rows

    def _exact(self, value: Any, stored: Any, place: Place) -> Content:
        if not isinstance(stored, int | float):
            return content_of(value) if isinstance(value, dt.datetime) else errors.SOME_ERROR
        if not isinstance(value, dt.datetime):
            return float(stored)
        self.serials[place] = float(stored)
        return content_of(value)

    def _shaped(self, values: Any, block: Block) -> native.Rows:
        rows = native.as_rows(values)
        if len(rows) != block.height or any(len(row) != block.width for row in rows):
            raise ValueError(f"Excel left out cells of {self._sheet.name}!{block.address}")
        return rows

    def _put(self, row: int, left: int, cells: list[Any]) -> None:
        cells = [None if cell == "" else cell for cell in cells] if "" in cells else cells
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            whole = self.rows.setdefault(row, [])
            whole += [None] * (left - 1 + len(cells) - len(whole))
            whole[left - 1 : left - 1 + len(cells)] = cells

    def _mark_uncalculated(
        self, row: int, left: int, cells: list[Any], formulas: dict[Place, str]
    ) -> None:
        for column, cell in enumerate(cells, left):
            if cell is None and (row, column) in formulas:
                self.uncalculated.append((row, column))
                self._put(row, column, [Uncalculated()])


def content_of(value: Any) -> Content:
    """A value as Windows sends it. Errors come as negative whole codes."""
    if value is None or value == "":
        return None
    if isinstance(value, dt.datetime):
        return dt.datetime.combine(value.date(), value.time())
    if type(value) is int and value < 0:
        return errors.from_code(value)
    content: Content = float(value) if type(value) in (int, Decimal) else value
    return content
