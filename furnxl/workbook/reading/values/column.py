"""What a column's cells say, as names, numbers, dates or whatever its field calls for."""

import datetime as dt
import re
from collections.abc import Iterable, Sequence
from typing import Any

from furnxl.model.settings import PeriodLength
from furnxl.words import listed
from furnxl.workbook.fields import Field
from furnxl.workbook.grid import Content, ErrorCell, Uncalculated
from furnxl.workbook.reading.values.cells import (
    USUAL,
    Habits,
    Reading,
    Unreadable,
    is_blank,
    plain,
    text_of,
)
from furnxl.workbook.reading.values.dates import read_dates
from furnxl.workbook.reading.values.number_forms import tidy
from furnxl.workbook.reading.values.numbers import read_numbers
from furnxl.workbook.reading.values.times import read_time

__all__ = [
    "Unreadable",
    "is_blank",
    "read_column",
    "read_value",
    "stand_in",
    "text_of",
    "unreadable",
]

_LENGTH = re.compile(r"(\d+\.?\d*|\.\d+|\d+,\d\d?)?[- ]*([a-z]+?)s?\.?")
_LENGTH_UNITS = {
    word: words[0]
    for words in map(
        str.split,
        ("hour h hr hourly", "day d daily", "week w wk weekly", "month mo mth monthly"),
    )
    for word in words
}
_YES_OR_NO = dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(
    ("no", "n", "false", "0"), False
)
_STAND_INS = {"name": "", "text": "", "time": dt.time(), "date": dt.datetime(1900, 1, 1)}
_WANTED = {
    "percent": "a percentage, such as 50%",
    "date": "a date, such as 2027-01-25",
    "month": "a month with its year, such as Jan 2027",
    "time": "a time of day, such as 07:00 or 3:30 pm",
    "length": 'hours, days, weeks or months, such as "2 weeks"',
}


def read_column(
    contents: Sequence[Content],
    field: Field,
    habits: Habits = USUAL,
    nearby: Iterable[Content] = (),
) -> Reading:
    """Each cell's value, `None` if it is blank, or an `Unreadable`. The model checks the range.

    `nearby` is cells of the same sheet that may show how it writes numbers or dates.
    """
    if field.is_numeric:
        reading = read_numbers(contents, field, nearby, habits.decimal_point)
    elif field.kind == "date":
        reading = read_dates(contents, habits, nearby)
    elif field.kind == "time":
        reading = Reading([read_time(content) for content in contents])
    elif field.kind == "length":
        reading = Reading([_length(content) for content in contents])
    elif field.kind == "yes or no":
        reading = Reading([_YES_OR_NO.get(text_of(content).casefold()) for content in contents])
    elif field.kind == "choice":
        choices = {choice.casefold(): choice for choice in field.choices}
        reading = Reading([choices.get(text_of(content).casefold()) for content in contents])
    else:
        shown = {c: text_of(c) for c in set(contents) if isinstance(c, str)}
        texts = (shown[c] if isinstance(c, str) else _code(c) for c in contents)
        reading = Reading([text or None for text in texts])
    for place, value in enumerate(reading.values):
        if value is None and not is_blank(contents[place]):
            reading.values[place] = unreadable(contents[place], field)
    return reading


def read_value(content: Content, field: Field, habits: Habits = USUAL) -> Any:
    """The value of a cell that stands alone and is not blank."""
    (value,) = read_column([content], field, habits).values
    if value is None or isinstance(value, Unreadable):
        raise value or unreadable(content, field)
    return value


def stand_in(field: Field) -> Any:
    """What takes the place of an unreadable value. It equals nothing that is listed or counted."""
    if field.is_numeric:
        return float("nan")
    return _STAND_INS.get(field.kind) if field.required or field.kind != "date" else None


def unreadable(content: Content, field: Field) -> Unreadable:
    """The error for a cell that holds nothing of its field's kind."""
    if isinstance(content, ErrorCell):
        return Unreadable(
            f"{field.title} shows the error {content.code}. Mend its formula, or type the value."
        )
    if isinstance(content, Uncalculated):
        return Unreadable(
            f"{field.title} is a formula with no stored value. "
            "Open the workbook in Excel or LibreOffice and save it, or type the value."
        )
    kind = "month" if field.name == "month" else field.kind
    wanted = _WANTED.get(kind) or listed(field.choices, last="or") or f"a {field.kind}"
    return Unreadable(f"{field.title} is {_described(content)}. Enter {wanted}.")


def _code(content: Content) -> str:
    return "" if isinstance(content, ErrorCell) else text_of(content)


def _described(content: Content) -> str:
    text = text_of(content)
    if isinstance(content, str):
        return f'the text "{text}"' if len(text) <= 40 else f'the text "{text[:40]}..."'
    if isinstance(content, dt.datetime):
        return f"the date {text}"
    return f"the time {text}" if isinstance(content, dt.time | dt.timedelta) else text


def _length(content: Content) -> PeriodLength | None:
    match = _LENGTH.fullmatch(plain(text_of(content)))
    if not match or not (unit := _LENGTH_UNITS.get(match[2])):
        return None
    count = tidy(float((match[1] or "1").replace(",", ".")))
    return PeriodLength(count or 0, unit)  # type: ignore[arg-type]
