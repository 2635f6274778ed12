"""A product written with both its code and its name, such as `[CH-1] Oak chest`."""

import re
from collections.abc import Mapping, Sequence
from functools import cache

from furnxl.workbook.reading.exports.sheet import Export
from furnxl.workbook.reading.tables.place import Layout
from furnxl.workbook.reading.tables.totals import total_of
from furnxl.workbook.reading.values.column import text_of
from furnxl.workbook.reading.values.names import Names

_BRACKETED = re.compile(r"\[([^\[\]]+)\] ?(.*)")
_JOINED = r"(\S+?)(?: [-–|:/] |: ?|\|| )\D.*", r".+ [(\[]([^()\[\]]+)[)\]]", r".+: ?(\S+).*"
"""The code may lead, follow in brackets, or come after its parent's."""


def decode(export: Export, lists: Mapping[str, Layout]) -> None:
    """Put the listed product or material in place of any longer way of writing it."""
    for field in export.table.columns:
        if field.names_from in ("Products", "Materials") and field.name in export.columns:
            own = (lists[sheet] for sheet in field.listed_on if sheet in lists)
            listed = [name for at in own for name in at.texts("name")]
            _decode(export, export.columns[field.name], listed, field.names_from[:-1].lower())


def _decode(export: Export, column: int, listed: Sequence[str], noun: str) -> None:
    names, by_code = Names(), {}
    for name in listed:
        names.add(name)
        if both := _BRACKETED.fullmatch(name):
            by_code[both[1].strip().casefold()] = name

    @cache
    def meant(text: str) -> tuple[str, bool] | None:
        """The listed name, and whether that is a guess."""
        if text in names or total_of(text) is not None:
            return None
        if text.casefold() in by_code:
            return by_code[text.casefold()], False
        if both := _BRACKETED.fullmatch(text):
            return next(((part, False) for part in both.groups() if part.strip() in names), None)
        if re.search(r"\(\d+\)$", text):  # A heading, with its count of rows.
            return None
        codes = (match[1] for form in _JOINED if (match := re.fullmatch(form, text)))
        return next(
            ((code, True) for code in codes if re.search(r"\d", code) and code in names), None
        )

    contents, guessed = export.contents(column), []
    found = {c: meant(text_of(c)) for c in set(contents)}
    for place, content in enumerate(contents) if any(found.values()) else ():
        if meaning := found.get(content):
            export.put(place, column, meaning[0], f"A {noun} is read by its code")
            guessed += [export.rows[place][0]] * meaning[1]
    text = f"the {noun} in {{rows}} is read by the code that it holds, and not by the rest."
    export.warn(guessed, column, text)
