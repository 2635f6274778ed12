"""Read the input sheets of a workbook file, in one pass over each.

The XML is walked here because openpyxl's reader finds no sheets in a Strict file, and cannot give
a formula's value while telling a blank from a value that was never stored.
"""

import datetime as dt
import math
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import IO, cast

from lxml import etree
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import from_ISO8601

from furnxl.model.errors import InputError, Message, cell_name
from furnxl.sheets.findings import Findings
from furnxl.sheets.grid import Book, Content, ErrorCell, Grid, Uncalculated
from furnxl.sheets.layout import Layout, content_at, find_tables
from furnxl.sheets.schema import is_input_sheet
from furnxl.xlsx.calls import Sheets, Site, find_calls
from furnxl.xlsx.files import blamed_on, open_workbook
from furnxl.xlsx.formats import meaning, number_formats
from furnxl.xlsx.markup import Element, is_true, remove, unescape, without_doctype
from furnxl.xlsx.workbook import Tab, Workbook

_MOST_ROWS = 500_000
_CHUNK = 1 << 16


def read_book(path: str | Path) -> Book:
    workbook = open_workbook(Path(path))
    with blamed_on(Path(path)):
        theirs = [tab for tab in workbook.tabs if not tab.own]
        inputs = [tab for tab in theirs if tab.kind == "worksheet" and is_input_sheet(tab.name)]
        _hide_calls(workbook, inputs)
        reader = Reader(workbook)
        return Book(
            grids=[reader.grid(tab) for tab in inputs],
            other_sheets=[tab.name for tab in theirs if tab not in inputs],
            date1904=workbook.date1904,
        )


def _hide_calls(workbook: Workbook, inputs: list[Tab]) -> None:
    """What a FURN_ formula shows is never input: beside Demand, its headers would pass for more."""
    sheets = Sheets(workbook)
    sites, _ = find_calls(sheets, inputs)
    if not sites:
        return
    for site in sites:
        site.sheet.empty(site.place)
        remove(site.formula)
    sheets.store()
    reader = Reader(workbook)
    book = Book([reader.grid(tab) for tab in inputs])
    layouts = find_tables(book, Findings([tab.name for tab in inputs])).values()
    text = (
        "this cell is input to the plan, so it cannot hold a FURN_ formula. "
        "Type a value, and move the formula beside the table or to another sheet."
    )
    if circular := [site for site in sites if any(_reads(at, site) for at in layouts)]:
        raise InputError(Message(text, site.name) for site in circular)


def _reads(layout: Layout, site: Site) -> bool:
    row, column = site.place
    if layout.sheet != site.sheet.tab.name or row not in dict(layout.rows):
        return False
    if layout.table.matrix:
        return content_at(layout.header[1], column) is not None
    return column in layout.columns.values()


class Reader:
    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        formats = number_formats(workbook)
        meanings = {code: meaning(code, workbook.date1904) for code in set(formats.values())}
        self._meanings = {style: meanings[code] for style, code in formats.items()}

    def grid(self, tab: Tab) -> Grid:
        rows, hidden, number = [], set(), 0
        with self._workbook.package.open(tab.part) as file:
            for row in _stream(file, "row"):
                number = int(float(row.get("r") or number + 1))
                if not (cells := self._cells(row)):
                    continue
                rows.append((number, cells))
                if is_true(row.get("hidden")):
                    hidden.add(number)
                if len(rows) > _MOST_ROWS:
                    text = (
                        f"this sheet has more than {_MOST_ROWS:,} filled rows, which is the most "
                        "that furnxl reads. Remove old rows, or add up those that are alike."
                    )
                    raise InputError([Message(text, cell_name(tab.name, number, 1))])
        return Grid(tab.name, rows, frozenset(hidden))

    def _cells(self, row: Element) -> list[Content]:
        cells: list[Content] = []
        column = 0
        for cell in row:
            name = cell.get("r")
            column = column_index_from_string(name.rstrip("0123456789")) if name else column + 1
            if len(cell) and (content := self.content(cell)) not in (None, ""):
                cells.extend([None] * (column - len(cells)))
                cells[column - 1] = content
        return cells

    def content(self, cell: Element) -> Content:
        kind = cell.get("t", "n")
        stored, has_formula = None, False
        for element in cell:
            tag = element.tag
            if tag.endswith("}v"):
                stored = element.text or ""
            elif tag.endswith("}is"):
                return _text(element)
            elif tag.endswith("}f"):
                has_formula = True
        if stored is not None and kind in ("str", "inlineStr"):
            return unescape(stored)
        if not stored:
            return Uncalculated() if has_formula else None
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "b":
            return is_true(stored)
        if kind == "e":
            return ErrorCell(stored)
        if kind == "d":
            return _iso_moment(stored)
        return self._number(stored, cell.get("s", "0"))

    def _number(self, stored: str, style: str) -> Content:
        try:
            number = float(stored)
        except ValueError:  # Some exports leave out the type of a text cell.
            return stored
        if not math.isfinite(number):
            return ErrorCell("#NUM!")
        convert = self._meanings.get(style)
        return convert(number) if convert else number

    @cached_property
    def _strings(self) -> list[str]:
        package = self._workbook.package
        if not (part := package.linked(self._workbook.part, "sharedStrings")):
            return []
        with package.open(part) as file:
            return [_text(item) for item in _stream(file, "si")]


def _text(item: Element) -> str:
    """Plain or rich text, without the phonetic guide that Japanese text carries."""
    pieces = []
    for element in item:
        if element.tag.endswith("}t"):
            pieces.append(element.text or "")
        elif element.tag.endswith("}r"):
            pieces.append(element.findtext("{*}t") or "")
    return unescape("".join(pieces))


def _iso_moment(stored: str) -> Content:
    moment = cast("Content | dt.date", from_ISO8601(stored))
    if isinstance(moment, dt.date) and not isinstance(moment, dt.datetime):
        return dt.datetime.combine(moment, dt.time())
    return moment


def _stream(file: IO[bytes], name: str) -> Iterator[Element]:
    """Each element called `name`, forgotten once seen so that memory stays flat."""
    parser = etree.XMLPullParser(
        ["end"], tag=f"{{*}}{name}", resolve_entities=False, remove_comments=True, remove_pis=True
    )
    while chunk := file.read(_CHUNK):
        parser.feed(_without_empty_rows(chunk))
        events = cast("Iterator[tuple[str, Element]]", parser.read_events())
        for count, (_, element) in enumerate(events):
            yield element if count else without_doctype(element)
            element.clear()
            if (earlier := element.getprevious()) is not None:
                cast("Element", element.getparent()).remove(earlier)
    parser.close()


def _without_empty_rows(chunk: bytes) -> bytes:
    """Skip a stretch of rows that are only formatted: a sheet may have a million of them."""
    first, last = chunk.find(b"<row r="), chunk.rfind(b"<row r=")
    if first < 0 or any(sign in chunk for sign in (b"v>", b"is>", b"<f", b":f")):
        return chunk
    return chunk[:first] + chunk[last:]
