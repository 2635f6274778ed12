"""The cells of a sheet that FURN_ formulas fill, and those that depend on them.

A formula that read any of these would read itself.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

import xlwings as xw

from furnxl.excel.dialect import Native
from furnxl.excel.sheets.block import Block, stretches
from furnxl.xlsx.formulas.calls import CALL
from furnxl.xlsx.parts.worksheet import Place

_CELL, _COLUMN = r"\$?[A-Z]{1,3}\$?[1-9]\d*", r"\$?[A-Z]{1,3}"
_TEXT = r'"[^"]*"|\'[^\']*\'|\[[^\]]*\]'
_ON_THIS_SHEET = re.compile(
    rf"{_TEXT}|(?<![\w!.$:])({_CELL}(?::{_CELL})?|{_COLUMN}:{_COLUMN})(?![\w(!.])"
)


def calls(sheet: xw.Sheet, formulas: Mapping[Place, str]) -> list[Block]:
    """What each FURN_ formula fills, its spill included."""
    found = (place for place, text in formulas.items() if CALL.search(text))
    blocks = (Block.around([place]) for place in found)
    return [_spill(sheet, block) for block in blocks if _is_formula(sheet, block)]


def dependents(formulas: Mapping[Place, str], sources: Sequence[Block]) -> list[Block]:
    """The formulas that refer to `sources` on their own sheet, or to one that does."""
    if not sources:
        return []
    waiting = {
        place: blocks
        for place, text in formulas.items()
        if (blocks := list(_references(text))) and not CALL.search(text)
    }
    found: list[Place] = []
    while reached := [
        place
        for place, blocks in waiting.items()
        if any(block.shared_with(source) for block in blocks for source in sources)
    ]:
        found += reached
        sources = stretches(reached)
        for place in reached:
            del waiting[place]
    return stretches(found)


def _references(formula: str) -> Iterator[Block]:
    return (Block.at(address) for address in _ON_THIS_SHEET.findall(formula) if address)


def _is_formula(sheet: xw.Sheet, cell: Block) -> bool:
    """Text may read `=FURN_COST()` too."""
    return Native(sheet.range(cell.address).api).get("HasFormula") is not False


def _spill(sheet: xw.Sheet, cell: Block) -> Block:
    with suppress(Exception):  # `A1#` is an error unless A1 spills.
        return Block.at(sheet.range(cell.address.partition(":")[0] + "#").address)
    return cell
