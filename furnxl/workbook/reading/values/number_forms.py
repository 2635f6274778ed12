"""What one cell may mean as a number: a real one, or text in the habit of any country."""

import datetime as dt
import re
from dataclasses import dataclass
from functools import lru_cache

from furnxl.model.measures import LARGEST, MONEY, PIECES, Unit
from furnxl.workbook.fields import Field
from furnxl.workbook.grid import Content, Padded
from furnxl.workbook.reading.values.cells import Unreadable, plain, text_of

_AMOUNTS = [Field("Amount", "", "number", "", measure=measure) for measure in (PIECES, MONEY)]

_DASH = re.compile(r"-{1,3}")
PARTS = re.compile(r"([^\d]*?)([.,]?\d(?:[\d.,' ]*\d)?(?:e[-+]?\d+|[.,]-*)?)([^\d]*)")
_WITH_POINT = re.compile(
    r"(\d*|[1-9]\d{0,2}([,' ])\d{3}(\2\d{3})*|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?"
    r"|\d*(\.\d*)?e[-+]?\d+"
)
_SWAP = str.maketrans(".,", ",.")
_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?")
_PERIOD = re.compile(r"(p|pd|per|period|w|wk|week|d|day|m|mo|month)\.?[-_ #]*(\d{1,6})")

_SIGNS = {
    "$": "usd cad aud nzd mxn sgd hkd twd clp cop ars brl us$ c$ ca$ a$ au$ nz$ mx$ s$ hk$ nt$ r$",
    "€": "eur euro euros",
    "£": "gbp egp",
    "¥": "jpy cny rmb 円 元",
    "₹": "inr rs",
    "kr": "sek nok dkk isk",
    "fr": "chf sfr",
    "zł": "pln",
    "kč": "czk",
    "ft": "huf",
    "lei": "ron",
    "₺": "try tl",
    "₽": "rub руб",
    "₴": "uah грн",
    "₩": "krw 원",
    "₫": "vnd đ",
    "₪": "ils",
    "₱": "php",
    "฿": "thb",
    "₦": "ngn",
    "rm": "myr",
    "rp": "idr",
    "r": "zar",
    "aed": "",
    "sar": "",
    "bgn": "",
    "pkr": "",
    "৳": "bdt",
}
SIGN_OF = {code: sign for sign, codes in _SIGNS.items() for code in (sign, *codes.split())}
_PER = re.compile(r" ?(?:/|per ) ?(\w+)\.?$| ?\b(each|ea)\.?$")


def _units(words: str, size: float = 1) -> dict[str, float]:
    return dict.fromkeys(words.split(), size)


_MINUTES = "min mins minute minutes"
_HOURS = _units("h hr hrs hour hours std")
_PIECES = _units("pc pcs pce piece pieces ea each unit units u x nos st stk stück pz uds 个 件 個")
_WORDS: dict[Unit, dict[str, float]] = {
    "pieces": _PIECES,
    "hours": _HOURS | _units(_MINUTES, 1 / 60),
    "minutes": _units(_MINUTES) | dict.fromkeys(_HOURS, 60),
    "days": _units("d day days") | _units("w wk wks week weeks", 7),
    "workers": _units("worker workers people person persons fte"),
    "periods": _units("period periods"),
    "runs": _units("run runs"),
    "seconds": _units("s sec secs second seconds") | _units(_MINUTES, 60),
}
"""Words that may follow a number. A box or a dozen is not one, since its size is not known."""


@dataclass(frozen=True, slots=True)
class Written:
    """What a text comes to if its decimal mark is a point, and if it is a comma."""

    point: float | None
    comma: float | None
    currency: str = ""


def is_dash(content: Content) -> bool:
    return isinstance(content, str) and len(content) < 9 and bool(_DASH.fullmatch(plain(content)))


def period_unit(content: Content) -> str | None:
    """`week` for `Wk 3`, and likewise `day` and `month`."""
    labelled = isinstance(content, str) and not content.isdecimal()
    match = _PERIOD.fullmatch(plain(text_of(content))) if labelled else None
    return {"w": "week", "d": "day", "m": "month"}.get(match[1][0]) if match else None


@lru_cache(maxsize=4096)
def rough_number(text: str, mark: str) -> float | None:
    """A quantity or a cost, seen without its column: in doubt, `mark` is the decimal mark."""
    for field in _AMOUNTS:
        if isinstance(read := number_in_text(text, field), Written):
            return (read.point or read.comma or 0) if mark == "." else read.comma or read.point or 0
    return None


def tidy(number: float) -> float | None:
    """An `int` where the number is whole, so that a period can index and 100 prints as 100."""
    if number != number:
        return None
    return int(number) if abs(number) <= LARGEST and number % 1 == 0 else float(number)


def real_number(content: Content, field: Field) -> float | None:
    if isinstance(content, (int, float)):
        return None if type(content) is bool else tidy(content)
    if isinstance(content, Padded):
        return tidy(content.number)
    if isinstance(content, dt.time):
        content = dt.datetime.combine(dt.date.min, content, None) - dt.datetime.min
    if isinstance(content, dt.timedelta) and field.measure.unit == "hours":
        return tidy(content / dt.timedelta(hours=1))
    return None


def number_in_text(content: str, field: Field) -> Written | Unreadable | None:
    if len(text := plain(content).removeprefix("'")) > 60:
        return None
    if field.measure.unit == "period" and (match := _PERIOD.fullmatch(text)):
        return Written(int(match[2]), int(match[2]))
    if field.measure.unit == "hours" and (match := _CLOCK.fullmatch(text)):
        hours = int(match[1]) + int(match[2]) / 60 + int(match[3] or 0) / 3600
        return Written(hours, hours)
    if not (match := PARTS.fullmatch(text)):
        rest = text.replace("-", "").strip()
        return _dash(field) if "-" in text and (not rest or rest in SIGN_OF) else None
    before, digits, after = match.groups()
    if before[-1:].isalpha() and digits[0] == ".":  # The dot of Rs.500 is no decimal point.
        digits = digits[1:]
    around = f"{before} {after}"
    negative = "-" in around or ("(" in before and ")" in after)
    words = re.sub(r"[-+()]" if negative else r"\+", " ", around).strip()
    if words == "%" and field.kind != "percent":
        return Unreadable(
            f"{field.title} is {text_of(content)}, but it is not a percentage of anything. "
            "Enter the amount itself."
        )
    if (meaning := _meaning(words, field)) is None:
        return None
    size, currency = meaning
    point, comma = (
        _decimal(form, -size if negative else size)
        for form in (digits.rstrip("-"), digits.rstrip("-").translate(_SWAP))
    )
    if point and "," in digits and before.strip(" -(") in ("$", "£", "¥", "₹", "us$"):
        comma = None  # Where these signs lead, a comma parts thousands.
    return None if point is None and comma is None else Written(point, comma, currency)


def _dash(field: Field) -> Written | Unreadable | None:
    if field.measure.unit == "period":
        return None
    if field.blank and not field.dash_is_zero:
        return Unreadable(
            f"{field.title} is a dash, which could be 0 or a blank ({field.blank}). "
            "Enter 0, or clear the cell."
        )
    return Written(0, 0)


def _meaning(words: str, field: Field) -> tuple[float, str] | None:
    """What the words around a number multiply it by, and the currency that they name."""
    if not words:
        return 1, ""
    if field.kind == "percent":
        return (0.01, "") if words in ("%", "percent", "pct") else None
    if field.measure.unit == "money":
        if per := _PER.search(words):
            if (per[1] or per[2]) not in (_HOURS if field.measure.per == "hour" else _PIECES):
                return None
            words = words[: per.start()]
        names = [name.rstrip(".") for name in words.split()]
        signs = {SIGN_OF.get(name) for name in names}
        return (1, max(names, key=len, default="")) if len(signs) < 2 and all(signs) else None
    size = _WORDS.get(field.measure.unit, {}).get(words.rstrip("."))
    return (size, "") if size else None


def _decimal(digits: str, size: float) -> float | None:
    if not _WITH_POINT.fullmatch(digits):
        return None
    number = float(re.sub("[,' ]", "", digits))
    # Rounded so that 7% is 0.07, exactly as if it had been typed.
    return tidy(number * size if abs(size) == 1 else float(f"{number * size:.15g}"))
