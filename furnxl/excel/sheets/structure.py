"""What an open sheet has besides its values. Whatever Excel will not tell is left out."""

from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from contextlib import suppress

import xlwings as xw

from furnxl.excel import native
from furnxl.excel.dialect import Native
from furnxl.excel.sheets.block import Block
from furnxl.workbook.grid import Content, ExcelTable
from furnxl.xlsx.parts.worksheet import Place

_MERGE_CALLS = _STRIKE_CALLS = 2_000
_MOST_AREAS, _MOST_AREAS_ON_MAC = 200, 12  # A Mac lists them in one address, which Excel cuts.


def tables(sheet: xw.Sheet) -> tuple[ExcelTable, ...]:
    with suppress(Exception):
        found = ((Block.at(t.range.address), t.show_totals is True) for t in sheet.tables)
        return tuple(sorted(ExcelTable(*area, int(totals)) for area, totals in found))
    return ()


def merged(
    sheet: xw.Sheet, used: xw.Range, rows: Mapping[int, Sequence[Content]]
) -> tuple[Block, ...]:
    """Those that hold something. Excel lists none, so columns are halved until they are found."""
    found: set[Block] = set()
    with suppress(Exception):
        if used.merge_cells is False:
            return ()
        columns = defaultdict(list)
        for row, cells in rows.items():
            for column, content in enumerate(cells, 1):
                beside, below = (
                    cells[column : column + 1],
                    rows.get(row + 1, ())[column - 1 : column],
                )
                if content is not None and (list(beside) in ([], [None]) or not any(below)):
                    columns[column].append(row)
        waiting = deque(columns.items())
        for _ in range(_MERGE_CALLS):
            if not waiting:
                break
            column, stretch = waiting.popleft()
            area = sheet.range(Block(stretch[0], column, stretch[-1], column).address)
            if area.merge_cells is False:
                continue
            if half := len(stretch) // 2:
                waiting += (column, stretch[:half]), (column, stretch[half:])
            else:
                found.add(Block.at(area.merge_area.address))
    return tuple(sorted(found))


def hidden(sheet: xw.Sheet, filled: Mapping[int, Sequence[Content]]) -> frozenset[int]:
    """The hidden ones of the `filled` rows. Where they are finely scattered, the first of them."""
    rows = list(filled)
    # With a row to spare, since for a single cell Excel would search the whole sheet.
    address = Block(1, 1, rows[-1] + 1, max(map(len, filled.values()))).address
    if native.evaluate(sheet, "COUNTA({0})-SUBTOTAL(103,{0})", address) == 0:
        return frozenset()
    with suppress(Exception):  # Excel does not say on a protected sheet.
        most = _MOST_AREAS_ON_MAC if native.on_mac(sheet) else _MOST_AREAS
        areas = native.visible_areas(sheet.range(address), most)
        found, end = set(rows if areas else ()), 0  # There are none where a Mac fails to say.
        for block in map(Block.at, areas):
            found.difference_update(range(block.top, (end := max(end, block.bottom)) + 1))
        if len(areas) == most:
            found.difference_update(rows[bisect_left(rows, end) :])
        return frozenset(found)
    return frozenset()


def struck(
    sheet: xw.Sheet, used: xw.Range, rows: Mapping[int, Sequence[Content]]
) -> frozenset[Place]:
    """The filled cells that are wholly struck through. Of very many, only the first.

    Excel gives no answer for a mix, which is then halved: between rows, and at last within one.
    """
    found: set[Place] = set()
    with suppress(Exception):
        if _strike(used) is False:
            return frozenset()
        filled = [
            (row, column)
            for row, cells in rows.items()
            for column, content in enumerate(cells, 1)
            if content is not None
        ]
        waiting, on_mac = [filled], native.on_mac(sheet)
        for _ in range(_STRIKE_CALLS):
            if not waiting:
                break
            block = Block.around(places := waiting.pop())
            answer = _strike(sheet.range(block.address))
            # What a Mac says of a mix is not documented, so its yes counts only for one cell.
            if answer is True and not (on_mac and places[1:]):
                found.update(places)
            elif answer is not False and places[1:]:
                below = (block.top + block.bottom) // 2 + 1, 0
                half = bisect_left(places, below) if block.height > 1 else len(places) // 2
                waiting += places[half:], places[:half]
    return frozenset(found)


def _strike(cells: xw.Range) -> object:
    return Native(cells.api).part("Font").get("Strikethrough")
