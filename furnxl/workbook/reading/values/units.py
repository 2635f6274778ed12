"""The unit that a title states. One that changes the meaning is converted, or else asked about."""

import re
from dataclasses import dataclass
from itertools import pairwise

from furnxl.model.settings import PeriodLength
from furnxl.workbook.fields import Field
from furnxl.workbook.grid import Content, Padded
from furnxl.workbook.reading.findings import Findings
from furnxl.workbook.reading.values.cells import plain, text_of

_PLAIN_WORDS = (
    "per a in of no unit units pc pcs piece pieces ea each item items qty count number period "
    "periods worker workers person people head heads fte run runs setup changeover late total "
    "usd eur gbp cad aud nzd chf jpy cny rmb inr sek nok dkk pln czk mxn brl zar vnd myr kr us "
    "dollar dollars euro euros currency optional required calendar"
)
_PLAIN = frozenset(_PLAIN_WORDS.split())
_MULTIPLES = (
    dict.fromkeys(("000", "000s", "k", "thousand", "thousands", "keur", "kusd"), 1000.0)
    | dict.fromkeys(("million", "millions"), 1e6)
    | dict.fromkeys(("00s", "hundreds"), 100.0)
    | dict.fromkeys(("dozen", "dozens", "doz", "dz"), 12.0)
    | dict.fromkeys(("cent", "cents", "pence", "¢"), 0.01)
)
_TIMES = {
    word: words.split()[0]
    for words in (
        "second seconds sec secs s",
        "minute minutes min mins",
        "hour hours hr hrs h hourly",
        "shift shifts",
        "day days daily",
        "week weeks wk wks weekly",
        "month months mo mth monthly",
        "quarter quarters qtr quarterly",
        "year years yr annum annual annually yearly pa",
    )
    for word in words.split()
}
_SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86_400, "week": 604_800}
_IN_A_YEAR = {"day": 365, "week": 52, "month": 12, "quarter": 4, "year": 1}
_PERIODS = ("period", "periods")
_PERCENT = ("%", "percent", "pct")
_TOKEN = re.compile(r"[^\W\d_]+|\d[\d,.]*s?|[%/¢]")


class _Unclear(Exception):
    """Its text says what to do."""


def _words(unit: str) -> list[str]:
    unit = re.sub(r"['’]", "", unit.casefold()).replace("p.a", " pa").replace("per cent", "%")
    words = ["per" if word == "/" else word.replace(",", "") for word in _TOKEN.findall(unit)]
    return ["000" if word in ("1000", "1000s") else word for word in words if word != "x"]


def is_unit(text: str) -> bool:
    words = _words(text)
    return not {"total", "no", "number", "count", "required"}.intersection(words) and all(
        word in _PLAIN or word in _MULTIPLES or word in _TIMES or word in _PERCENT for word in words
    )


def is_percent(unit: str) -> bool:
    return any(word in _PERCENT for word in _words(unit))


def is_multiple(unit: str) -> bool:
    return any(word in _MULTIPLES for word in _words(unit))


def in_titles_time(value: float, content: Content, field: Field, unit: str) -> float | None:
    """A cell that names its own unit of time, as if it were in its title's: that is converted next.

    `None` for 0:30 under minutes or seconds, where it could be half an hour or half a minute.
    """
    if not (own := _own_time(field)):
        return value
    words = _words(unit)
    times = (_TIMES.get(word) for before, word in pairwise(["", *words]) if before != "per")
    time = next((time for time in times if time in _converted_to(own)), own)
    if time == own or isinstance(content, int | float):
        return value
    if not isinstance(content, str | Padded) or ":" in (text := plain(text_of(content))):
        return None
    return value * _SECONDS[own] / _SECONDS[time] if re.search("[a-df-z]", text) else value


def _own_time(field: Field) -> str | None:
    """The unit of a field that holds a length of time."""
    time = field.measure.unit.removesuffix("s")
    return time if time in _SECONDS else None


def _converted_to(own: str) -> tuple[str, ...]:
    """A day of work has no fixed number of hours, as a day of waiting has."""
    return ("hour", "day", "week") if own == "day" else ("second", "minute", "hour")


@dataclass(frozen=True)
class Units:
    findings: Findings
    length: PeriodLength | None
    """`None` where Settings does not state it."""

    def converter(self, field: Field, unit: str, cell: str | None) -> "Converter":
        """From `unit` to the field's own. What there is to say is said at `cell`."""
        if not unit or field.kind not in ("number", "whole number"):
            return Converter()
        words = _words(unit)
        try:
            factor, unknown = self._factor(field, words)
        except _Unclear as fix:
            self.findings.error(f'{field.title} is given in "{unit}". {fix}', cell)
            return Converter()
        if factor != 1:
            text = f'{field.title} is given in "{unit}", so it is multiplied by {factor:,.6g}.'
            self.findings.warn(f"{text} {field.note}", cell)
        elif unknown:
            text = f'"{unit}" is not a unit that furnxl knows, so {field.title} is read as it is.'
            self.findings.warn(f"{text} {field.note}", cell)
        return Converter(factor)

    def _factor(self, field: Field, words: list[str]) -> tuple[float, bool]:
        factor, unknown = 1.0, False
        for before, word in zip(["", *words], words, strict=False):
            if word in _PERCENT:
                raise _Unclear(f"Enter the amount itself, not a percentage. {field.note}")
            if field.timeless and (word in _TIMES or word in _PERIODS):
                raise _Unclear("Enter a number of units, and take that out of its title.")
            if word in _PERIODS and _own_time(field) == "day":
                factor *= (self.length or PeriodLength()).days
            elif word in _TIMES:
                factor *= self._time(field, _TIMES[word], per=before == "per")
            elif word in _MULTIPLES:
                factor *= _MULTIPLES[word] ** (-1 if before == "per" else 1)
            elif word in ("10", "100") and before == "per":
                factor /= int(word)
            elif word[0].isdigit() and before == "per" and word != "1":
                raise _Unclear(f"Convert it, and take that out of its title. {field.note}")
            elif word not in _PLAIN:
                unknown = True
        return factor, unknown

    def _time(self, field: Field, time: str, per: bool) -> float:
        own, measure = _own_time(field), field.measure
        if measure.per == time == "hour":
            return 1
        if own and not per and time in _converted_to(own):
            return _SECONDS[time] / _SECONDS[own]
        if measure.per in ("hour", "piece") or (own and not per):
            raise _Unclear(f"Convert it, and take that out of its title. {field.note}")
        length = self.length or PeriodLength()
        if (length.count, length.unit) == (1, time):
            return 1
        if self.length is None and time in ("hour", "day", "month", "year"):
            raise _Unclear("Give the setting Period length, which says how long a period is.")
        if not measure.accrues or not {time, length.unit} <= _IN_A_YEAR.keys():
            raise _Unclear(f"Convert it to periods, and take that out of its title. {field.note}")
        if {time, length.unit} <= _SECONDS.keys():
            return length.count * _SECONDS[length.unit] / _SECONDS[time]
        return length.count * _IN_A_YEAR[time] / _IN_A_YEAR[length.unit]


@dataclass(frozen=True)
class Converter:
    factor: float = 1

    def __call__(self, value: float) -> float:
        if self.factor == 1:
            return value
        scaled = float(f"{value * self.factor:.15g}")
        return int(scaled) if scaled.is_integer() else scaled
