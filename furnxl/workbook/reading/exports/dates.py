"""When a row is due, where its own cell does not quite say."""

import datetime as dt
import re
from contextlib import suppress

from furnxl.workbook.reading.exports.sheet import Export
from furnxl.workbook.reading.tables.period_labels import label_of
from furnxl.workbook.reading.tables.place import content_at
from furnxl.workbook.reading.values.column import is_blank, text_of
from furnxl.workbook.reading.values.weeks import doubt_about_week, monday_of
from furnxl.workbook.schema.abbreviations import words_of

_YEAR_AND_WEEK = re.compile(r"(20\d\d)[ ./-]?(\d\d?)|(20\d\d) (?:w|wk|week) ?(\d\d?)", re.I)
_WEEK = re.compile(r"(?:w|wk|week|cw|kw)?[ .#-]*(\d\d?)", re.IGNORECASE)
_BEHIND, _CLOSE, _AHEAD = 8, 4, 30
"""In weeks from the Start date's: how far back orders may lie, the nearest, and how far ahead."""


def take_spare_dates(export: Export) -> None:
    """A line that has no promised date yet is due when it was asked for."""
    if not (column := export.columns.get("due_date")):
        return
    for spare in export.spares.get("due_date", ()):
        for place, (_, cells) in enumerate(export.rows):
            if is_blank(content_at(cells, column)) and not is_blank(content_at(cells, spare)):
                why = f'A blank Due date is "{export.title(spare)}"'
                export.put(place, column, content_at(cells, spare), why)


def date_weeks(export: Export) -> None:
    """Weeks of the calendar become their Mondays. Weeks of the plan stay as they are."""
    column, dated = export.columns.get("period", 0), export.columns.get("due_date")
    if not column or "due_date" not in export.table.one_of:
        return
    titled = re.search("week|wk", export.title(column), re.IGNORECASE)
    if dated:
        has_all = not any(map(is_blank, export.contents(dated)))
        is_weak = words_of(export.title(dated)) == "date"
        if titled and has_all and not is_weak and export.options.settings.start_date:
            del export.columns["period"]  # It follows from the date, by whatever count.
        return
    texts = [text_of(content) for content in export.contents(column)]
    weeks = (titled and _with_years(export, texts)) or _near_the_start(export, texts, bool(titled))
    doubts = {}
    for place, (year, week) in weeks.items():
        with suppress(ValueError):
            export.put(place, column, monday_of(year, week, export.options.habits))
            if doubt := doubt_about_week(year, week, export.options.habits):
                doubts[export.rows[place][0]] = doubt
    export.warn(list(doubts)[:1], column, next(iter(doubts.values()), ""))


def date_months(export: Export) -> None:
    """Under Month: Jan-27, 202701, and Jan or 1 beside a Year of 2027."""
    if not (column := export.columns.get("month")):
        return
    years = _year_columns(export)
    for place, (_, cells) in enumerate(export.rows):
        text = re.sub(r"^(20\d\d)(?=\d\d$)", r"\1-", text_of(content_at(cells, column)))
        forms = (text, *(f"{text}/{text_of(content_at(cells, year))}" for year in years))
        for label in filter(None, map(label_of, forms)):
            if label.kind == "month" and label.year:
                export.put(place, column, dt.datetime(label.year, label.number, 1))
                break


def _year_columns(export: Export) -> list[int]:
    titles = map(export.title, range(1, export.width + 1))
    years = [c for c, title in enumerate(titles, 1) if title.casefold() in ("year", "yr")]
    for column in years:
        export.use(column, "Year")
    return years


def _with_years(export: Export, texts: list[str]) -> dict[int, tuple[int, int]]:
    """202702, 2027-02, and 2 beside a Year of 2027."""
    years, found = _year_columns(export), {}
    for place, (text, (_, cells)) in enumerate(zip(texts, export.rows, strict=True)):
        forms = (text, *(f"{text_of(content_at(cells, year))} {text}" for year in years))
        if match := next(filter(None, map(_YEAR_AND_WEEK.fullmatch, forms)), None):
            year, week = filter(None, match.groups())
            found[place] = int(year), int(week)
    return found


def _near_the_start(export: Export, texts: list[str], titled: bool) -> dict[int, tuple[int, int]]:
    """Weeks 52, 53 and 1, in a plan that starts in week 52, are the calendar's."""
    if not (start := export.options.settings.start_date):
        return {}
    matches = {text: _WEEK.fullmatch(text) for text in set(texts) - {""}}
    if not matches or not all(m and (titled or not m[0].isdecimal()) for m in matches.values()):
        return {}
    numbers = {text: int(match[1]) for text, match in matches.items() if match}
    near: dict[int, tuple[int, float]] = {}
    for year in range(start.year - 1, start.year + 2):
        for week in numbers.values():
            with suppress(ValueError):
                monday = monday_of(year, week, export.options.habits)
                ahead = (monday - start) / dt.timedelta(weeks=1)
                if -_BEHIND - 1 < ahead <= _AHEAD:
                    near[week] = year, ahead
    if len(near) < len(set(numbers.values())) or min(one for _, one in near.values()) > _CLOSE:
        return {}
    first = min(near, key=lambda week: near[week][1])
    row, column = export.rows[0][0], export.columns["period"]
    if first <= _BEHIND:  # So early in a year, they may as well count from the Start date.
        if near[first][0] > start.year and near[first][1] >= 1:
            text = (
                "weeks are counted from the Start date, and not from New Year. "
                "If weeks of the year are meant, add a column Year to the export."
            )
            export.warn([row], column, text)
        return {}
    text = f"these are taken as weeks of the year, from week {first} of {near[first][0]}."
    export.warn([row], column, text)
    return {n: (near[numbers[text]][0], numbers[text]) for n, text in enumerate(texts) if text}
