"""A cell as text, and what comes of reading a column of cells."""

import datetime as dt
import re
import unicodedata
from dataclasses import dataclass, field
from typing import Any

from furnxl.workbook.grid import Content, ErrorCell, Padded, Uncalculated

_UNSEEN = re.compile(
    "[\\xad\\u061c\\u200b\\u200e\\u200f\\u202a-\\u202e\\u2060\\u2066-\\u2069\\ufeff]"
)
"""Zero-width spaces and marks of direction, which come along with pasted text."""
_SIGNS = str.maketrans("−‐‑‒–—―’‘ʼ`٫٬٪", "-------''''.,%")


class Unreadable(Exception):
    """Its text says what the cell holds, and what to enter instead."""


@dataclass(frozen=True)
class Habits:
    """How a workbook writes dates and numbers. `None` is a habit that it does not state."""

    date1904: bool = False
    day_first: bool | None = None
    decimal_point: bool | None = None
    us_weeks: bool | None = None


USUAL = Habits()


@dataclass(frozen=True)
class Reading:
    """A column, read as a whole."""

    values: list[Any]
    """For each cell its value, or `None` if it holds none of the kind, or an `Unreadable`.

    Cells that fail for one cause share one `Unreadable`, which is told at the first of them.
    """
    doubts: dict[int, str] = field(default_factory=dict)
    """Warnings, by the place in `values` of the cell that each is about."""


def is_blank(content: Content) -> bool:
    return content is None or (isinstance(content, str) and not _visible(content).strip())


def text_of(content: Content) -> str:
    """The cell as it is shown, near enough, on one line. The code 11608 is `11608`."""
    match content:
        case str():
            return " ".join(_visible(content).split())
        case None | Uncalculated():
            return ""
        case bool():
            return str(content).upper()
        case float():
            return str(int(content)) if content.is_integer() else f"{content:.15g}"
        case dt.datetime():
            return content.isoformat(" ", "minutes").removesuffix(" 00:00")
        case Padded():
            return content.text
        case ErrorCell():
            return content.code
    return str(content)


def plain(text: str) -> str:
    """In lower case, with the digits, dashes and spaces of every script made the common ones."""
    text = text_of(text)
    if not text.isascii():
        text = "".join(map(_plain_character, text)).translate(_SIGNS)
    return text.lower()


def _plain_character(character: str) -> str:
    if character.isdecimal():
        return str(int(character))
    # Full-width forms only: folding the rest would turn 10² into 102.
    return unicodedata.normalize("NFKC", character) if character >= "\uff00" else character


def _visible(text: str) -> str:
    return text if text.isascii() else _UNSEEN.sub("", text)
