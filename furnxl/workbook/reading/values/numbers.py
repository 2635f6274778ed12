"""A column of numbers. What one cell leaves in doubt, the others may settle."""

import re
from collections.abc import Iterable, Mapping, Sequence

from furnxl.workbook.fields import Field
from furnxl.workbook.grid import Content
from furnxl.workbook.reading.values.cells import Reading, Unreadable, plain, text_of
from furnxl.workbook.reading.values.number_forms import (
    PARTS,
    SIGN_OF,
    Written,
    number_in_text,
    real_number,
)

_ASK = "enter real numbers."
_STATE = "give Decimal mark in Settings as Point or Comma, or enter real numbers."
_MOST_BARE_PERCENT = 3
"""Above 300%, a number with no % sign more likely lacks one."""


def read_numbers(
    contents: Sequence[Content],
    field: Field,
    nearby: Iterable[Content] = (),
    point: bool | None = None,
) -> Reading:
    """The number in each cell, as an `int` where it is whole.

    `nearby`, the sheet's other numbers, is looked at only if the column leaves 1,250 in doubt.
    """
    texts = {c: number_in_text(c, field) for c in dict.fromkeys(contents) if isinstance(c, str)}
    numbers = {text: read for text, read in texts.items() if isinstance(read, Written)}
    settled, doubts = _settle(numbers, field, nearby, point)
    found = texts | settled | _other_currencies(numbers)
    values: list[object] = [
        found[c] if isinstance(c, str) else real_number(c, field) for c in contents
    ]
    if field.kind == "percent":
        values = [_percentage(*pair, field) for pair in zip(values, contents, strict=True)]
    return Reading(values, {contents.index(text): doubt for text, doubt in doubts.items()})


def _percentage(value: object, content: Content, field: Field) -> object:
    text = text_of(content)
    if isinstance(value, int | float) and value > _MOST_BARE_PERCENT and "%" not in plain(text):
        return Unreadable(
            f"{field.title} is {text}, which could be {value:g}% or {value * 100:g}%. "
            f"Enter it with its sign, as {value:g}%."
        )
    return value


def _settle(
    texts: Mapping[str, Written], field: Field, nearby: Iterable[Content], point: bool | None
) -> tuple[dict[str, float | Unreadable | None], dict[str, str]]:
    """Each text's value by the decimal mark that the column shows, and any warning."""
    points = [text for text, read in texts.items() if read.comma is None]
    commas = [text for text, read in texts.items() if read.point is None]
    unsure = [t for t, r in texts.items() if None not in (r.point, r.comma) and r.point != r.comma]
    failed: list[str] = []
    by_point, why, doubts = len(points) >= len(commas), "", {}
    if points and commas:
        failed, usual = (commas, points) if by_point else (points, commas)
        why = (
            f'"{text_of(failed[0])}" and "{text_of(usual[0])}" among the same numbers '
            "use the comma and the point in opposite ways."
        )
    elif not points and not commas and point is not None:
        by_point = point
    elif unsure and not points and not commas:
        first, read = text_of(unsure[0]), texts[unsure[0]]
        clues = _clues(nearby, field) or _whole_units(texts, unsure, field)
        if len(clues) == 1:
            ((by_point, clue),) = clues.items()
            doubts[unsure[0]] = (
                f'"{first}" is read as {read.point if by_point else read.comma}, going by '
                f'"{text_of(clue)}" on this sheet. If that is wrong, {_STATE}'
            )
        else:
            failed = unsure
            why = f'"{first}" could be {read.point} or {read.comma}, and nothing shows which.'
    ask = _ASK if points and commas else _STATE
    values = {text: read.point if by_point else read.comma for text, read in texts.items()}
    return {**values, **dict.fromkeys(failed, Unreadable(f"{why} To be clear, {ask}"))}, doubts


def _clues(nearby: Iterable[Content], field: Field) -> dict[bool, str]:
    """For a decimal point (true) and a decimal comma (false), a text that can only have that."""
    clues: dict[bool, str] = {}
    for text in dict.fromkeys(content for content in nearby if isinstance(content, str)):
        if match := PARTS.fullmatch(plain(text)[:60]):
            read = number_in_text(match[2], field)
            if isinstance(read, Written) and None in (read.point, read.comma):
                clues.setdefault(read.comma is None, text)
    return clues


def _whole_units(texts: Mapping[str, Written], unsure: list[str], field: Field) -> dict[bool, str]:
    """Quantities written 300 and 1,250 have thousands: with decimals they would end alike."""
    bare = [text for text in texts if text.strip().isdecimal()]
    marks = {"," in plain(text) for text in unsure}
    padded = any(re.search(r"[.,]\d\d0", plain(text)) for text in unsure)
    if field.name != "quantity" or not bare or len(marks) > 1 or not padded:
        return {}
    return {marks.pop(): bare[0]} if all(len(text.strip()) < 4 for text in bare) else {}


def _other_currencies(texts: Mapping[str, Written]) -> dict[str, Unreadable]:
    """The texts that are not in the column's first currency. `$` goes with `USD` or `CAD`."""
    priced = {text: read.currency for text, read in texts.items() if read.currency}
    if not priced:
        return {}
    first = next(iter(priced))
    sign = SIGN_OF[priced[first]]
    odd = [text for text, name in priced.items() if SIGN_OF[name] != sign]
    coded = [text for text, name in priced.items() if re.fullmatch("[a-z]{3}", name)]
    if not odd and sign in ("$", "£", "kr") and coded:
        first, odd = coded[0], [text for text in coded if priced[text] != priced[coded[0]]]
    if not odd:
        return {}
    why = f'"{text_of(odd[0])}" is in another currency than "{text_of(first)}".'
    return dict.fromkeys(odd, Unreadable(f"{why} Give all amounts in one currency."))
