"""What one cell may mean as a date: a real one, a day number, or text in any usual form."""

import datetime as dt
import re
import unicodedata
from dataclasses import dataclass

from furnxl.workbook.grid import Content, Padded
from furnxl.workbook.reading.values.cells import Habits, plain, text_of
from furnxl.workbook.reading.values.weeks import ISO_WEEK, doubt_about_week, monday_of

_FIRST_YEAR = 1954
"""A small number in a cell formatted as a date comes out earlier, and is more likely a period."""
_SERIALS = (20_000, 110_000)

_MONTHS = (
    "january januar janner janvier enero gennaio januari janeiro",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz maerz mrz mars marzo maart mrt marco marts",
    "april avril abril aprile",
    "may mai mayo maggio mei maio maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro desember",
)
_MONTH_OF = {
    name[:length]: month
    for month, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_WEEKDAY = re.compile(r"^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b[., ]*")
_TIME = re.compile(
    r"(?:t|,? (?:at )?)(\d\d?)(?=:| ?[ap]\.?m)(?::(\d\d)(?::(\d\d)(?:[.,:]\d+)?)?)?"
    r" ?(?:([ap])\.?m\.?)? ?(?:z|utc|gmt|[a-z]{1,3}[sde]t)? ?(?:[-+]\d\d?(?::?\d\d)?)?$"
)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:[t ]?(\d\d)(\d\d)(\d\d)?(?:z|[-+][\d:]{2,5})?)?")
_WEEK_WORD = r"(?:w|wk|week|cw|kw|ww)\.? ?"
_WEEKS = (
    re.compile(rf"(?P<year>\d{{4}})[-/. ]*{_WEEK_WORD}(?P<week>\d\d?)(?:-?(?P<day>[1-7]))?"),
    re.compile(rf"{_WEEK_WORD}(?P<week>\d\d?)[-/.,' ]+(?P<year>\d{{4}}|\d\d)(?P<day>)"),
)
_WEEK_OF = re.compile(r"^(w/c|wc|week (of|commencing|beginning|starting)) ")
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/. 年년] ?(\d\d?) ?[-/. 月월] ?(\d\d?)[.日일]?")
YEAR_LAST = re.compile(r"(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?")
_YEAR_MONTH = re.compile(r"(\d{4})(?:[-/m年]|-m)(\d\d?)月?|(\d\d?)[-/](\d{4})")
_FILLER = re.compile(r"(?<=\d)(st|nd|rd|th|er)\b|\b(of|de|del)\b")


@dataclass(frozen=True, slots=True)
class Either:
    """Text such as 04/01/2027, and what it is each way round, if anything."""

    day_first: dt.datetime | None
    month_first: dt.datetime | None
    dotted: bool
    short: tuple[int, int] | None
    """Its first and last numbers, if the year has only two digits."""


@dataclass(frozen=True, slots=True)
class Month:
    """Text such as Jan-27: January 2027, or 27 January."""

    start: dt.datetime


@dataclass(frozen=True, slots=True)
class Week:
    """Text such as Wk 5 2027, read by a count that the workbook does not state."""

    monday: dt.datetime
    doubt: str


def real_date(content: Content, date1904: bool) -> dt.datetime | None:
    if isinstance(content, dt.datetime):
        if content.year < _FIRST_YEAR:
            return None
        return content.replace(tzinfo=None) if content.tzinfo else content
    days = content.number if isinstance(content, Padded) else content
    if not isinstance(days, int | float):
        return None
    if _SERIALS[0] <= days <= _SERIALS[1]:
        epoch = dt.datetime(1904, 1, 1) if date1904 else dt.datetime(1899, 12, 30)
        return epoch + dt.timedelta(seconds=round(days * 86_400))
    return _compact(text_of(days))


def _compact(text: str) -> dt.datetime | None:
    match = _COMPACT.fullmatch(text)
    if not match or int(match[1]) > 2200:
        return None
    return _moment(*(int(part or 0) for part in match.groups()))


def _moment(
    year: int, month: int, day: int, hour: int = 0, minute: int = 0, second: int = 0
) -> dt.datetime | None:
    try:
        moment = dt.datetime(_full(year), month, day, hour, minute, second)
    except ValueError:
        return None
    return moment if moment.year >= _FIRST_YEAR else None


def _full(year: int) -> int:
    return year if year >= 100 else year + (2000 if year < 80 else 1900)


def date_in_text(text: str, habits: Habits) -> dt.datetime | Either | Month | Week | None:
    if len(text := plain(text)) > 60:
        return None
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return real_date(float(text.replace(",", ".")), habits.date1904)
    text, time = _WEEKDAY.sub("", _WEEK_OF.sub("", text)), (0, 0, 0)
    if match := _TIME.search(text):
        hour, minute, second = (int(part or 0) for part in match.groups()[:3])
        if match[4] and hour <= 12:
            hour = hour % 12 + 12 * (match[4] == "p")
        text, time = text[: match.start()], (hour, minute, second)
    if match := _YEAR_FIRST.fullmatch(text):
        return _moment(int(match[1]), int(match[2]), int(match[3]), *time)
    if match := YEAR_LAST.fullmatch(text):
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        ways = _moment(year, second, first, *time), _moment(year, first, second, *time)
        short = (first, year) if year < 100 else None
        return Either(*ways, match[2] == ".", short) if any(ways) else None
    if match := _YEAR_MONTH.fullmatch(text):
        return _moment(int(match[1] or match[4]), int(match[2] or match[3]), 1)
    if moment := _compact(text):
        return moment.replace(hour=time[0] % 24, minute=time[1] % 60) if any(time) else moment
    return _week(text, habits) or _spelt(text, time)


def _week(text: str, habits: Habits) -> dt.datetime | Week | None:
    match = _WEEKS[0].fullmatch(text) or _WEEKS[1].fullmatch(text)
    if not match or (year := _full(int(match["year"]))) < _FIRST_YEAR:
        return None
    week = int(match["week"])
    try:
        if match["day"] or ISO_WEEK.fullmatch(text):
            return dt.datetime.fromisocalendar(year, week, int(match["day"] or 1))
        monday = monday_of(year, week, habits)
    except (ValueError, OverflowError):
        return None
    return Week(monday, doubt) if (doubt := doubt_about_week(year, week, habits)) else monday


def _spelt(text: str, time: tuple[int, int, int]) -> dt.datetime | Month | None:
    """A date with the month's name in it."""
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))
    parts = re.findall(r"\d+|[^-\d/.,' ]+", _FILLER.sub(" ", text))
    words = [part for part in parts if not part.isdecimal()]
    if len(words) != 1 or not (month := _MONTH_OF.get(words[0])):
        return None
    numbers = [int(part) for part in parts if part.isdecimal()]
    match "".join(str(len(part)) if part.isdecimal() else "m" for part in parts):
        case "1m4" | "2m4" | "1m2" | "2m2" | "m14" | "m24" | "m12" | "m22":
            return _moment(numbers[1], month, numbers[0], *time)
        case "4m1" | "4m2":
            return _moment(numbers[0], month, numbers[1], *time)
        case "m4" | "4m":
            return _moment(numbers[0], month, 1)
        case "m2" if start := _moment(numbers[0], month, 1):
            return start if "'" in text or numbers[0] > 31 else Month(start)
    return None
