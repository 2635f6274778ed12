"""A column of dates: real ones, day numbers, and text in any usual form."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from furnxl.workbook.grid import Content, Padded
from furnxl.workbook.reading.values.cells import USUAL, Habits, Reading, Unreadable, plain, text_of
from furnxl.workbook.reading.values.weeks import ISO_WEEK, doubt_about_week, monday_of

LAST_YEAR = 2999
"""The latest that a setting or a scenario may give."""
_FIRST_YEAR = 1954
"""A small number in a cell formatted as a date comes out earlier, and is more likely a period."""
_SERIALS = (20_000, 110_000)
_ASK = "Enter real dates, or write them yyyy-mm-dd, as in 2027-01-25."
_STATE = "In Settings, give Date order as Day first or Month first. Or:"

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
_YEAR_LAST = re.compile(r"(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?")
_YEAR_MONTH = re.compile(r"(\d{4})(?:[-/m年]|-m)(\d\d?)月?|(\d\d?)[-/](\d{4})")
_FILLER = re.compile(r"(?<=\d)(st|nd|rd|th|er)\b|\b(of|de|del)\b")


@dataclass(frozen=True, slots=True)
class _Either:
    """Text such as 04/01/2027, and what it is each way round, if anything."""

    day_first: dt.datetime | None
    month_first: dt.datetime | None
    dotted: bool
    short: tuple[int, int] | None
    """Its first and last numbers, if the year has only two digits."""


@dataclass(frozen=True, slots=True)
class _Month:
    """Text such as Jan-27: January 2027, or 27 January."""

    start: dt.datetime


@dataclass(frozen=True, slots=True)
class _Week:
    """Text such as Wk 5 2027, read by a count that the workbook does not state."""

    monday: dt.datetime
    doubt: str


def read_dates(
    contents: Sequence[Content], habits: Habits = USUAL, nearby: Iterable[Content] = ()
) -> Reading:
    """The moment that each cell names. A week or a month stands for its first day.

    `nearby`, the rest of the sheet, is looked at only if the column cannot tell day from month.
    """
    date1904 = habits.date1904
    texts = {text: _from_text(text, habits) for text in set(contents) if isinstance(text, str)}
    reading = Reading([texts[c] if isinstance(c, str) else _real(c, date1904) for c in contents])
    kinds = set(map(type, texts.values()))
    if _Week in kinds:
        _settle_weeks(reading)
    if _Month in kinds:
        _settle_months(reading, contents)
    if _Either in kinds:
        _settle_order(reading, contents, nearby, habits.day_first)
    return reading


def _real(content: Content, date1904: bool) -> dt.datetime | None:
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


def _from_text(text: str, habits: Habits) -> dt.datetime | _Either | _Month | _Week | None:
    if len(text := plain(text)) > 60:
        return None
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return _real(float(text.replace(",", ".")), habits.date1904)
    text, time = _WEEKDAY.sub("", _WEEK_OF.sub("", text)), (0, 0, 0)
    if match := _TIME.search(text):
        hour, minute, second = (int(part or 0) for part in match.groups()[:3])
        if match[4] and hour <= 12:
            hour = hour % 12 + 12 * (match[4] == "p")
        text, time = text[: match.start()], (hour, minute, second)
    if match := _YEAR_FIRST.fullmatch(text):
        return _moment(int(match[1]), int(match[2]), int(match[3]), *time)
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        ways = _moment(year, second, first, *time), _moment(year, first, second, *time)
        short = (first, year) if year < 100 else None
        return _Either(*ways, match[2] == ".", short) if any(ways) else None
    if match := _YEAR_MONTH.fullmatch(text):
        return _moment(int(match[1] or match[4]), int(match[2] or match[3]), 1)
    if moment := _compact(text):
        return moment.replace(hour=time[0] % 24, minute=time[1] % 60) if any(time) else moment
    return _week(text, habits) or _spelt(text, time)


def _week(text: str, habits: Habits) -> dt.datetime | _Week | None:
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
    return _Week(monday, doubt) if (doubt := doubt_about_week(year, week, habits)) else monday


def _spelt(text: str, time: tuple[int, int, int]) -> dt.datetime | _Month | None:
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
            return start if "'" in text or numbers[0] > 31 else _Month(start)
    return None


def _settle_weeks(reading: Reading) -> None:
    weeks = [(place, week) for place, week in enumerate(reading.values) if isinstance(week, _Week)]
    for place, week in weeks:
        reading.values[place] = week.monday
    first, week = weeks[0]
    reading.doubts[first] = week.doubt


def _settle_months(reading: Reading, contents: Sequence[Content]) -> None:
    """Jan-27 is a month where the column runs through months that lie close together."""
    values = reading.values
    places = [place for place, value in enumerate(values) if isinstance(value, _Month)]
    starts = {values[place].start for place in places}
    months = len(starts) > 1 and _span(starts).days <= 93 * len(starts)
    fault = Unreadable(f'"{text_of(contents[places[0]])}" could be a day or a month. {_ASK}')
    for place in places:
        values[place] = values[place].start if months else fault


def _settle_order(
    reading: Reading, contents: Sequence[Content], nearby: Iterable[Content], stated: bool | None
) -> None:
    """Read each date such as 04/01/2027 the way round that the others show."""
    values = reading.values
    cells = {place: value for place, value in enumerate(values) if isinstance(value, _Either)}
    days = [place for place, cell in cells.items() if not cell.month_first]
    months = [place for place, cell in cells.items() if not cell.day_first]
    unsure = [
        p for p, c in cells.items() if c.day_first and c.month_first not in (None, c.day_first)
    ]
    day_first = len(days) >= len(months)
    failed, why = [], ""

    def quoted(place: int) -> str:
        return f'"{text_of(contents[place])}"'

    if _may_be_year_first(cells.values()):
        failed = list(cells)
        why = f"{quoted(failed[0])} could have its year first or last."
    elif days and months:
        failed, usual = (months, days) if day_first else (days, months)
        one, other = ("month", "day") if day_first else ("day", "month")
        why = (
            f"{quoted(failed[0])} has the {one} first, but {quoted(usual[0])} among the same "
            f"dates has the {other} first."
        )
    elif not days and not months and stated is not None:
        day_first = stated
    elif unsure and not days and not months:
        cell = cells[unsure[0]]
        clues = _clues(nearby)
        if not clues and all(cell.dotted for cell in cells.values()):
            clues = {True: "is usual with dots"}
        if len(clues) == 1:
            ((day_first, clue),) = clues.items()
            reading.doubts[unsure[0]] = (
                f"{quoted(unsure[0])} is read with the {'day' if day_first else 'month'} first, "
                f"as {clue}. To be sure, give Date order in Settings."
            )
        else:
            failed = unsure
            why = (
                f"{quoted(unsure[0])} could be {_day(cell.day_first)} or "
                f"{_day(cell.month_first)}, and no other date shows which. {_STATE}"
            )
    for place, cell in cells.items():
        values[place] = cell.day_first if day_first else cell.month_first
    fault = Unreadable(f"{why} {_ASK}")
    for place in failed:
        values[place] = fault
    if not failed and not unsure and (days or months):
        _check_swapped(reading, contents, quoted((days or months)[0]))


def _may_be_year_first(cells: Iterable[_Either]) -> bool:
    """In 27-01-04 and 27-01-11, the first numbers look more like years than the last do."""
    ends = {cell.short for cell in cells}
    firsts, lasts = ([end[side] for end in ends if end] for side in (0, 1))
    if None in ends or min(firsts) < 20 or max(firsts) - min(firsts) > 1:
        return False
    return min(lasts) < 20 or max(lasts) - min(lasts) > 1


def _clues(nearby: Iterable[Content]) -> dict[bool, str]:
    """For day first (true) and for month first (false), a text that can only be that."""
    clues: dict[bool, str] = {}
    for text in dict.fromkeys(c for c in nearby if isinstance(c, str) and _YEAR_LAST.match(c)):
        cell = _from_text(text, USUAL)
        if isinstance(cell, _Either) and not (cell.day_first and cell.month_first):
            clues.setdefault(bool(cell.day_first), f'in "{text_of(text)}" on this sheet')
    return clues


def _check_swapped(reading: Reading, contents: Sequence[Content], example: str) -> None:
    """Pasted into an Excel of the other habit, 04/01 becomes a wrong date and 25/01 stays text.

    Orders lie close together, so the way that halves the span of the column is the likelier.
    """
    values = reading.values
    dates = {place: value for place, value in enumerate(values) if isinstance(value, dt.datetime)}
    real = {place: date for place, date in dates.items() if not isinstance(contents[place], str)}
    swapped = {
        place: date.replace(month=date.day, day=date.month)
        for place, date in real.items()
        if date.month != date.day <= 12
    }
    if not swapped:
        return
    as_is, turned = _span(dates.values()), _span((dates | swapped).values())
    telltale = all(date.day <= 12 for date in real.values())
    first = min(swapped)
    text = (
        f"this date is {_day(real[first])}, but may have been {_day(swapped[first])}: others, such "
        f"as {example}, are still text, as happens when Excel swaps day and month on pasting."
    )
    if turned * 2 < as_is or (telltale and turned <= as_is * 2):
        fault = Unreadable(f"{text} Check the dates, and enter them all as real dates.")
        for place in swapped:
            values[place] = fault
    elif telltale:
        reading.doubts[first] = f"{text} It is read as it stands."


def _span(dates: Iterable[dt.datetime]) -> dt.timedelta:
    dates = list(dates)
    return max(dates) - min(dates)


def _day(date: dt.datetime | None) -> str:
    assert date
    return f"{date.day} {date:%B %Y}"
