"""What one cell says, as a name, a number, a date or whatever its column calls for."""

import datetime as dt
import math
import re
from typing import Any

from furnxl.model.limits import LARGEST
from furnxl.model.settings import PeriodLength
from furnxl.sheets.cells import Unreadable, is_blank, text_of
from furnxl.sheets.fields import Field
from furnxl.sheets.grid import Content, ErrorCell, Padded, Uncalculated

__all__ = ["Unreadable", "is_blank", "read_value", "stand_in", "text_of"]

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_LENGTH = re.compile(r"(\d+\.?\d*|\.\d+)? *(hour|day|week|month)s?")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d)?)?")
_YES_OR_NO = {"yes": True, "y": True, "true": True, "1": True} | dict.fromkeys(
    ("no", "n", "false", "0"), False
)
_SERIALS = (20_000, 110_000)
"""Day numbers from 1954 to 2201. A smaller number under a date's header is more likely a period."""


def read_value(content: Content, field: Field, date1904: bool = False) -> Any:
    """The value of a cell that is not blank. Whether it is in range is for the model to say."""
    if isinstance(content, ErrorCell):
        raise Unreadable(
            f"{field.title} shows the error {content.code}. Mend its formula, or type the value."
        )
    if isinstance(content, Uncalculated):
        raise Unreadable(
            f"{field.title} is a formula with no stored value. "
            "Open the workbook in Excel or LibreOffice and save it, or type the value."
        )
    value: object
    match field.kind:
        case "name" | "text":
            return text_of(content)
        case "number" | "whole number":
            value, wanted = _number(content), f"a {field.kind}"
        case "percent":
            value, wanted = _percent(content), "a percentage, such as 50%"
        case "date":
            value, wanted = _date(content, date1904), "a date, such as 2027-01-25"
        case "yes or no":
            value, wanted = _YES_OR_NO.get(text_of(content).casefold()), "Yes or No"
        case "length":
            value, wanted = _length(content), 'hours, days, weeks or months, such as "2 weeks"'
    if value is None:
        raise Unreadable(f"{field.title} is {_described(content)}. Enter {wanted}.")
    return value


def stand_in(field: Field) -> Any:
    """What takes the place of an unreadable value. It equals nothing that is listed or counted."""
    if field.kind in ("number", "whole number", "percent"):
        return float("nan")
    return "" if field.kind in ("name", "text") else None


def _described(content: Content) -> str:
    text = text_of(content)
    if isinstance(content, str):
        return f'the text "{text}"' if len(text) <= 40 else f'the text "{text[:40]}..."'
    if isinstance(content, dt.datetime):
        return f"the date {text}"
    return f"the time {text}" if isinstance(content, dt.time | dt.timedelta) else text


def _number(content: Content) -> float | None:
    """An `int` where the number is whole, so that a period can index and 100 prints as 100."""
    if isinstance(content, Padded):
        content = content.number
    elif isinstance(content, str) and _NUMBER.fullmatch(content.strip()):
        content = float(content.strip())
    if isinstance(content, bool) or not isinstance(content, int | float):
        return None
    if isinstance(content, float) and math.isnan(content):
        return None
    return int(content) if abs(content) <= LARGEST and content % 1 == 0 else content


def _percent(content: Content) -> float | None:
    if isinstance(content, str) and content.strip().endswith("%"):
        number = _number(content.strip()[:-1])
        return None if number is None else number / 100
    return _number(content)


def _date(content: Content, date1904: bool) -> dt.datetime | None:
    if isinstance(content, str) and _ISO_DATE.fullmatch(content.strip()):
        try:
            content = dt.datetime.fromisoformat(content.strip())
        except ValueError:
            return None
    if isinstance(content, dt.datetime):
        # A small number in a cell formatted as a date comes out early in the 1900s.
        return content.replace(tzinfo=None) if content.year >= 1954 else None
    days = _number(content)
    if days is None or not _SERIALS[0] <= days <= _SERIALS[1]:
        return None
    epoch = dt.datetime(1904, 1, 1) if date1904 else dt.datetime(1899, 12, 30)
    return epoch + dt.timedelta(seconds=round(days * 86_400))


def _length(content: Content) -> PeriodLength | None:
    match = _LENGTH.fullmatch(text_of(content).casefold())
    if not match:
        return None
    count, unit = match.groups()
    return PeriodLength(_number(count or 1) or 0, unit)  # type: ignore[arg-type]
