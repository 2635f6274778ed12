"""The Settings sheet, and the settings that are changed for one run."""

from collections.abc import Container, Iterator, Sequence
from typing import Any

from furnxl.model.errors import InputError, Message
from furnxl.model.measures import COUNT
from furnxl.model.settings import Settings
from furnxl.words import listed, nearest
from furnxl.workbook import schema
from furnxl.workbook.fields import Field
from furnxl.workbook.grid import Book, Content
from furnxl.workbook.reading.exports import retitle
from furnxl.workbook.reading.findings import Findings
from furnxl.workbook.reading.options import Options
from furnxl.workbook.reading.sheets.orders import CALENDAR
from furnxl.workbook.reading.sheets.rows import Reader
from furnxl.workbook.reading.tables.layout import find_list
from furnxl.workbook.reading.tables.place import Layout, content_at
from furnxl.workbook.reading.tables.titles import SETTING_TITLES, SYNONYM, Title
from furnxl.workbook.reading.tables.totals import amount_in
from furnxl.workbook.reading.values.cells import USUAL, Habits
from furnxl.workbook.reading.values.column import (
    Unreadable,
    is_blank,
    read_value,
    stand_in,
    text_of,
)
from furnxl.workbook.reading.values.dates import LAST_YEAR
from furnxl.workbook.reading.values.units import Units, in_titles_time, is_percent

_TITLES = [field.title for field in schema.SETTING_FIELDS]


def read_settings(
    layout: Layout | None, overrides: Sequence[str], reader: Reader
) -> tuple[Settings, list[str], Units]:
    """The settings, each override in words, and the units that Period length allows.

    An override spares its cell from being read.
    """
    findings = reader.findings
    entries: dict[str, tuple[Field, Content, str | None]] = {}
    titles: dict[str, Title] = {}
    for title, content, place in sheet_entries(layout, findings) if layout else ():
        entries[title.field.name] = title.field, content, place
        titles[title.field.name] = title
    changed = {}
    for title, text in _override_entries(overrides, findings):
        field, titles[title.field.name] = title.field, title
        entries[field.name] = field, text, None
        changed[field.name] = f"{field.title} = {text or 'blank'}"

    values: dict[str, Any] = {}
    nearby = [content for field, content, _ in entries.values() if field.kind == "number"]
    for name, (field, content, cell) in entries.items():
        if is_blank(content):
            continue
        try:
            values[name] = _value(content, titles[name], reader, cell, nearby)
        except Unreadable as fault:
            if cell:
                findings.unreadable(str(fault), cell)
            else:
                findings.error(f'--set "{field.title}={content}": {fault}')
            if field.kind in ("date", "length"):
                findings.partial.add(CALENDAR)
            if cell and stand_in(field) is not None:
                values[name] = stand_in(field)
            elif not cell:
                findings.partial.add("Settings")
    for text in retitle.faults(reader.options.titles):
        findings.error(text, entries["column_titles"][2])
    values = {name: value for name, value in values.items() if not titles[name].field.for_reading}
    values.pop("format_version", None)
    cells = {name: cell for name, (_, _, cell) in entries.items() if cell}
    units = Units(findings, values.get("period_length"))
    for name, value in values.items():
        values[name] = units.converter(titles[name].field, titles[name].unit, cells.get(name))(
            value
        )
    settings = Settings(**values, not_made=reader.options.settings.not_made, cells=cells)
    if settings.overtime_premium > 1:
        findings.warn(
            f"Overtime premium is read as {settings.overtime_premium:.0%} on top of regular pay. "
            "For time and a half, enter 50%.",
            cells.get("overtime_premium"),
        )
    return settings, list(changed.values()), units


def _value(
    content: Content, title: Title, reader: Reader, cell: str | None, nearby: Sequence[Content]
) -> Any:
    """Checked for range here and now, since the model could not say which `--set` was wrong."""
    field = title.field
    if field.kind == "length" and title.unit and amount_in(content) is not None:
        content = f"{text_of(content)} {title.unit.removeprefix('in ')}"
    elif field.kind == "percent" and is_percent(title.unit) and (amount_in(content) or 0) > 1:
        # A cell that shows 50% holds 0.5, under the same title as one that holds 50.
        content = f"{text_of(content).removesuffix('%')}%"
    value = reader.value(content, field, cell, nearby)
    if field.measure.unit == "seconds":
        value = in_titles_time(value, content, field, title.unit)
    fault = None
    if field.is_numeric:
        fault = field.measure.fault(field.title, value)
    elif field.kind == "length":
        fault = value.fault()
    elif field.kind == "date" and value.year > LAST_YEAR:
        fault = (
            f"{field.title} is in the year {value.year}. Enter the day on which period 1 begins."
        )
    if fault:
        raise Unreadable(fault)
    return value


def sheet_entries(layout: Layout, findings: Findings) -> Iterator[tuple[Title, Content, str]]:
    if len(layout.columns) < len(layout.table.columns):
        findings.partial.add("Settings")
        return
    label_field = layout.table.column("setting")
    named: list[tuple[Title, int, Content]] = []
    for row, cells in layout.rows:
        label, content = (content_at(cells, layout.columns[name]) for name in ("setting", "value"))
        cell = layout.cell(row, layout.columns["setting"])
        try:
            if is_blank(label):
                raise Unreadable("this row has no Setting. Name it, or clear the row.")
            title = read_value(label, label_field)
        except Unreadable as fault:
            findings.error(str(fault), cell)
            findings.partial.add("Settings")
            continue
        if known := SETTING_TITLES.match(title):
            named.append((known, row, content))
        else:
            findings.warn(f'there is no setting "{title}", so it is not used. {_hint(title)}', cell)
    firsts: dict[str, tuple[bool, int]] = {}
    for known, row, content in sorted(named, key=lambda entry: entry[0].rank == SYNONYM):
        synonym, cell = known.rank == SYNONYM, layout.cell(row, layout.columns["setting"])
        first_synonym, first = firsts.setdefault(known.field.name, (synonym, row))
        if first == row:
            yield known, content, layout.cell(row, layout.columns["value"])
        elif synonym == first_synonym:
            text = f"{known.field.title} is listed twice, here and in row {first}. Keep only one."
            findings.error(text, cell)
        else:
            findings.warn(
                f"this row is not used, since row {first} gives {known.field.title}.", cell
            )


def _override_entries(overrides: Sequence[str], findings: Findings) -> Iterator[tuple[Title, str]]:
    for override in overrides:
        title, equals, text = map(text_of, override.partition("="))
        where = f'--set "{text_of(override)}"'
        if not equals:
            findings.error(f'{where}: write the setting, = and its value, as in "Time limit=60".')
        elif known := SETTING_TITLES.match(title):
            yield known, text
        else:
            findings.error(f'{where}: there is no setting "{title}". {_hint(title)}')


def _hint(title: str) -> str:
    meant = nearest(title, _TITLES)
    return f'Did you mean "{meant}"?' if meant else f"The settings are {listed(_TITLES, most=99)}."


def read_options(
    book: Book, overrides: Sequence[str] = (), unread: Container[str | None] = ()
) -> Options:
    """What is wrong with these settings is told later, along with the rest."""
    layout, options = find_list(schema.SETTINGS, book, Findings(())), Options()
    for _ in range(2):  # Start date is read by the Date order.
        values = {}
        for field, content, _ in _early_entries(layout, overrides):
            if (field.for_reading or field.kind == "date") and field.name not in unread:
                values[field.name] = _value_if_any(content, field, options.habits)
        options = Options.of(values, book.date1904)
    return options


def stated_version(layout: Layout | None, overrides: Sequence[str]) -> int | None:
    """A newer layout is refused alone: all else that looks wrong in it may be right."""
    version = None
    for field, content, cell in _early_entries(layout, overrides):
        if field.name != "format_version":
            continue
        version = _value_if_any(content, field)
        if version and version > schema.FORMAT_VERSION:
            text = (
                f"this workbook is in Format version {text_of(content)}, and this furnxl reads up "
                f"to version {schema.FORMAT_VERSION}. Install a newer furnxl."
            )
            raise InputError([Message(text, cell)])
    return version if COUNT.holds(version) else None


def _early_entries(
    layout: Layout | None, overrides: Sequence[str]
) -> Iterator[tuple[Field, Content, str | None]]:
    scratch = Findings(())
    for title, content, cell in sheet_entries(layout, scratch) if layout else ():
        yield title.field, content, cell
    for title, text in _override_entries(overrides, scratch):
        yield title.field, text, None


def _value_if_any(content: Content, field: Field, habits: Habits = USUAL) -> Any:
    try:
        return None if is_blank(content) else read_value(content, field, habits)
    except Unreadable:
        return None
