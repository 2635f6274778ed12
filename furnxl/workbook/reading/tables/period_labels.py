"""What a title across the top of a wide Demand says, before the calendar is known."""

import datetime as dt
import re
from dataclasses import dataclass

from furnxl.workbook.grid import Content
from furnxl.workbook.reading.tables.titles import without_brackets
from furnxl.workbook.reading.values.column import text_of
from furnxl.workbook.reading.values.weeks import ISO_WEEK

_YEAR = "january february march april may june july august september october november december"
_MONTHS = _YEAR.split()
_MONTH = "|".join(f"{name}|{name[:3]}" for name in _MONTHS) + "|sept"
_FILLER = re.compile(
    r"\b(qty|quantity|units|pcs|demand|orders|forecast)\b"
    r"|^(due|w/[ce]|w[ce]|week (of|ending|commencing|starting|beginning))\b"
)
_WEEK = r"(?:week|wk|w|cw|kw)[ .#-]*(?P<n>\d{1,3})"
_FORMS = [
    (kind, re.compile(pattern))
    for kind, pattern in (
        ("period", r"(?:(?:period|per|pd|p|t)[ .#-]*)?(?P<n>\d{1,3}|1000)"),
        ("week", _WEEK),
        ("week", rf"(?P<y>20\d\d)[ /-]*{_WEEK}"),
        ("week", rf"{_WEEK}[ ,/'-]+(?P<y>(20)?\d\d)"),
        ("nth day", r"(?:day|d)[ .#-]*(?P<n>\d{1,3})"),
        ("nth month", r"(?:month|m)[ .#-]*(?P<n>\d{1,3})"),
        ("month", rf"(?P<n>{_MONTH})(?:[ .,/'’-]*(?P<y>20\d\d|[2-9]\d))?"),
        ("month", rf"(?P<y>20\d\d)[ ./-]*(?P<n>{_MONTH})"),
        ("month", r"(?P<y>20\d\d)[./m-](?P<n>0[1-9]|1[0-2])"),
        ("month", r"(?P<n>0?[1-9]|1[0-2])[/-](?P<y>20\d\d)"),
        ("overdue", r"overdue|past due|backlog|arrears"),
        (
            "date",
            r"([a-z]{3,9},? )?\d{1,4}[./-]\d\d?([./-]\d{1,4})?([ t][\d:]+)?|[3-6]\d{4}|20\d{6}",
        ),
        ("date", rf"([a-z]{{3,9}},? )?\d\d?(st|nd|rd|th)?[ ./-]*({_MONTH})([ .,/-]*\d{{2,4}})?"),
        ("date", rf"([a-z]{{3,9}},? )?({_MONTH})[ ./-]*\d\d?(st|nd|rd|th)?([ ,/-]+\d{{2,4}})?"),
    )
]


@dataclass(frozen=True)
class Label:
    kind: str
    number: int = 0
    year: int | None = None
    date: Content = None
    unit: str = ""
    iso: bool = False
    """It is written as only an ISO week is: `2027-W03`."""


def label_of(content: Content) -> Label | None:
    if isinstance(content, dt.datetime):
        return Label("date", date=content)
    text, unit = without_brackets(text_of(content)[:80])
    text = _FILLER.sub("", text.casefold().replace("_", " ")).strip(" .:-")
    for kind, form in _FORMS:
        if match := form.fullmatch(text):
            number, year = match.groupdict().get("n") or "0", match.groupdict().get("y")
            if number.isalpha():
                number = str([name[:3] for name in _MONTHS].index(number[:3]) + 1)
            date = content if isinstance(content, int | float) else text
            full, iso = 2000 + int(year) % 100 if year else None, bool(ISO_WEEK.fullmatch(text))
            return Label(kind, int(number), full, date, unit, iso)
    return None
