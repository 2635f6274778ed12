"""Read the input sheets of a workbook file, in one pass over each.

The XML is walked here because openpyxl's reader finds no sheets in a Strict file, and cannot give
a formula's value while telling a blank from a value that was never stored.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from openpyxl.utils.cell import column_index_from_string

from furnxl.actions.orders import may_hold_orders
from furnxl.memory import uncollected
from furnxl.model.limits import MOST_ROWS
from furnxl.workbook.grid import Book, Content, ErrorCell, ExcelTable, Grid, Uncalculated
from furnxl.workbook.reading.tables.choice import gather
from furnxl.workbook.schema import is_input_sheet
from furnxl.xlsx.files import blamed_on, open_workbook
from furnxl.xlsx.formulas.calls import Sheets, find_calls
from furnxl.xlsx.parts.formats import (
    iso_moment,
    meaning,
    number_formats,
    stored_number,
    struck_styles,
)
from furnxl.xlsx.parts.markup import Element, child, is_true, remove, unescape
from furnxl.xlsx.parts.stream import SharedStrings, fewest_filled_rows, stream, text_in
from furnxl.xlsx.parts.workbook import Tab, Workbook
from furnxl.xlsx.parts.worksheet import LAST_COLUMN, Place, corners_of
from furnxl.xlsx.reading.draft import Draft, Tally, put, too_many_rows

_SHORTEST_ROW = len("<row><c><v>1</v></c></row>")
_DIGITS = "0123456789"


@uncollected()
def read_book(path: str | Path) -> Book:
    workbook = open_workbook(Path(path))

    def read(name: str, most: int | None) -> Grid:
        if most:
            return reader.grid(tabs[name], most)
        return reader.input(tabs[name], orders=may_hold_orders(name))

    with blamed_on(Path(path)):
        reader = Reader(workbook)
        tabs = {tab.name: tab for tab in reader.tabs if is_input_sheet(tab.name)}
        grids = gather(list(tabs), read)
    taken = {grid.name for grid in grids}
    others = [tab.name for tab in workbook.tabs if not tab.own and tab.name not in taken]
    return Book(grids, others, workbook.date1904)


def _hide_calls(workbook: Workbook, tab: Tab) -> tuple[Place, ...]:
    """What a FURN_ formula shows is never input: beside Demand, its headers would pass for more."""
    sheets = Sheets(workbook)
    sites, _ = find_calls(sheets, [tab])
    for site in sites:
        site.sheet.empty(site.place)
        remove(site.formula)
    sheets.store()
    return tuple(sorted(site.place for site in sites))


class Reader:
    def __init__(self, workbook: Workbook, tally: Tally | None = None) -> None:
        self._workbook, self._tally = workbook, tally or Tally()
        self.tabs = Sheets(workbook).tabs
        formats = number_formats(workbook)
        meanings = {code: meaning(code, workbook.date1904) for code in set(formats.values())}
        self._meanings = {style: meanings[code] for style, code in formats.items()}
        self._struck_styles = struck_styles(workbook)
        self._may_be_struck = bool(self._struck_styles)
        """Until a style or some rich text is seen to be, no cell is asked."""

    def input(self, tab: Tab, *, orders: bool) -> Grid:
        """A whole sheet that the plan reads. On one of `orders`, struck cells are looked for."""
        package = self._workbook.package
        may_be_long = package.size(tab.part) > MOST_ROWS * _SHORTEST_ROW
        if may_be_long and fewest_filled_rows(package, tab.part) > MOST_ROWS:
            raise too_many_rows(self._tally.file or tab.name)
        calls = _hide_calls(self._workbook, tab)
        return replace(self.grid(tab, orders=orders), calls=calls)

    def grid(self, tab: Tab, most: int | None = None, *, orders: bool = False) -> Grid:
        """The sheet, or only its first `most` filled rows, which count against no limit."""
        draft, number = Draft(tab.name, Tally() if most else self._tally), 0
        for element in stream(self._workbook.package, tab.part, "row", "mergeCell"):
            if element.tag.endswith("mergeCell"):
                draft.merge(*corners_of(element.get("ref", "")))
                continue
            number = int(float(element.get("r") or number + 1))
            if cells := self._cells(element):
                struck = self._struck(element) if orders and self._may_be_struck else ()
                draft.add(number, cells, struck, is_true(element.get("hidden")))
                if len(draft.rows) == most:
                    break
        return replace(draft.grid(), tables=tuple(sorted(self._tables(tab))))

    def _tables(self, tab: Tab) -> Iterator[ExcelTable]:
        package = self._workbook.package
        for part in package.all_linked(tab.part, "table"):
            table = package.xml(part)
            totals = int(table.get("totalsRowCount", "0"))
            yield ExcelTable(*corners_of(table.get("ref", "")), totals)

    def _cells(self, row: Element) -> list[Content]:
        cells: list[Content] = []
        column = 0
        for cell in row:
            name = cell.get("r")
            column = column_index_from_string(name.rstrip(_DIGITS)) if name else column + 1
            if (content := self.content(cell)) is None or content == "":
                continue
            if column == len(cells) + 1 <= LAST_COLUMN:
                cells.append(content)
            else:
                put(cells, column, content)
        return cells

    def _struck(self, row: Element) -> list[int]:
        columns, column = [], 0
        for cell in row:
            name = cell.get("r")
            column = column_index_from_string(name.rstrip(_DIGITS)) if name else column + 1
            own = self._own_strike(cell)
            if cell.get("s", "0") in self._struck_styles if own is None else own:
                columns.append(column)
        return columns

    def _own_strike(self, cell: Element) -> bool | None:
        """What a cell's rich text says, which outranks its style."""
        kind = cell.get("t")
        if kind == "s" and len(cell) and (number := cell[-1].text or "").isdecimal():
            return self._strings.struck(int(number))
        if kind == "inlineStr" and (item := child(cell, "is")) is not None:
            return text_in(item)[1]
        return None

    def content(self, cell: Element) -> Content:
        stored, has_formula = None, False
        for element in (cell[0],) if len(cell) == 1 else cell:  # An iterator is slow to make.
            tag = element.tag
            if tag.endswith("}v"):
                stored = element.text or ""
            elif tag.endswith("}is"):
                text, struck = text_in(element)
                self._may_be_struck |= struck is True
                return text
            elif tag.endswith("}f"):
                has_formula = True
        if has_formula and stored == "0" and self._zeros_are_placeholders:
            return Uncalculated()
        kind = cell.get("t")
        if stored is not None and kind in ("str", "inlineStr"):
            return unescape(stored)
        if not stored:
            return Uncalculated() if has_formula else None
        if kind == "s":
            text = self._strings[int(stored)]
            self._may_be_struck |= self._strings.any_struck
            return text
        if kind == "b":
            return is_true(stored)
        if kind == "e":
            return ErrorCell(stored)
        if kind == "d":
            return iso_moment(stored)
        return stored_number(stored, self._meanings.get(cell.get("s", "0")))

    @cached_property
    def _strings(self) -> SharedStrings:
        package = self._workbook.package
        if not (part := package.linked(self._workbook.part, "sharedStrings")):
            raise LookupError("The link to the text is lost")
        return SharedStrings(package, part)

    @cached_property
    def _zeros_are_placeholders(self) -> bool:
        """Some libraries store 0 for every formula. Any other value shows that this one did not."""
        workbook = self._workbook
        return workbook.may_be_uncalculated and all(
            cell.findtext("{*}v") in (None, "", "0")
            for tab in [tab for tab in self.tabs if is_input_sheet(tab.name)] or self.tabs
            for row in stream(workbook.package, tab.part, "row")
            for cell in row.iterfind("{*}c[{*}f]")
        )
