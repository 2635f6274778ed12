"""The Settings sheet, and the settings that are changed for one run."""

from collections.abc import Iterator, Sequence
from typing import Any

from furnxl.model.errors import InputError, Message
from furnxl.model.limits import length_fault, number_fault
from furnxl.model.settings import Settings
from furnxl.model.words import listed, nearest
from furnxl.sheets import schema
from furnxl.sheets.fields import Field
from furnxl.sheets.findings import Findings
from furnxl.sheets.grid import Content
from furnxl.sheets.layout import Layout, content_at
from furnxl.sheets.names import title_key
from furnxl.sheets.orders import CALENDAR
from furnxl.sheets.rows import Reader
from furnxl.sheets.values import Unreadable, is_blank, read_value, stand_in, text_of

_FIELDS = {title_key(field.title): field for field in schema.SETTING_FIELDS}
_LAST_YEAR = 2999
_TITLES = [field.title for field in schema.SETTING_FIELDS]


def read_settings(
    layout: Layout | None, overrides: Sequence[str], reader: Reader
) -> tuple[Settings, list[str]]:
    """The settings, and each override in words. An override spares its cell from being read."""
    findings = reader.findings
    entries: dict[str, tuple[Field, Content, str | None]] = {}
    for field, content, place in _sheet_entries(layout, findings) if layout else ():
        entries[field.name] = field, content, place
    if "format_version" in entries:
        _check_version(*entries["format_version"])
    changed = {}
    for field, text in _override_entries(overrides, findings):
        _check_version(field, text, None)
        entries[field.name] = field, text, None
        changed[field.name] = f"{field.title} = {text or 'blank'}"

    values: dict[str, Any] = {}
    for name, (field, content, cell) in entries.items():
        if is_blank(content):
            continue
        try:
            values[name] = _value(content, field, reader)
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
    values.pop("format_version", None)
    cells = {name: cell for name, (_, _, cell) in entries.items() if cell}
    settings = Settings(**values, cells=cells)
    if settings.overtime_premium > 1:
        findings.warn(
            f"Overtime premium is read as {settings.overtime_premium:.0%} on top of regular pay. "
            "For time and a half, enter 50%.",
            cells.get("overtime_premium"),
        )
    return settings, list(changed.values())


def _value(content: Content, field: Field, reader: Reader) -> Any:
    """Checked for range here and now, since the model could not say which `--set` was wrong."""
    value = reader.value(content, field)
    fault = None
    if field.kind in ("number", "whole number", "percent"):
        fault = number_fault(field.name, value)
    elif field.kind == "length":
        fault = length_fault(value)
    elif field.kind == "date" and value.year > _LAST_YEAR:
        fault = (
            f"{field.title} is in the year {value.year}. Enter the day on which period 1 begins."
        )
    if fault:
        raise Unreadable(fault)
    return value


def _sheet_entries(layout: Layout, findings: Findings) -> Iterator[tuple[Field, Content, str]]:
    if len(layout.columns) < len(layout.table.columns):
        findings.partial.add("Settings")
        return
    label_field = layout.table.column("setting")
    first_rows: dict[str, int] = {}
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
        field = _FIELDS.get(title_key(title))
        if field is None:
            findings.warn(f'there is no setting "{title}", so it is not used. {_hint(title)}', cell)
        elif (first := first_rows.setdefault(field.name, row)) != row:
            text = f"{field.title} is listed twice, here and in row {first}. Keep only one."
            findings.error(text, cell)
        else:
            yield field, content, layout.cell(row, layout.columns["value"])


def _override_entries(overrides: Sequence[str], findings: Findings) -> Iterator[tuple[Field, str]]:
    for override in overrides:
        title, equals, text = map(text_of, override.partition("="))
        where = f'--set "{text_of(override)}"'
        if not equals:
            findings.error(f'{where}: write the setting, = and its value, as in "Time limit=60".')
        elif field := _FIELDS.get(title_key(title)):
            yield field, text
        else:
            findings.error(f'{where}: there is no setting "{title}". {_hint(title)}')


def _hint(title: str) -> str:
    meant = nearest(title, _TITLES)
    return f'Did you mean "{meant}"?' if meant else f"The settings are {listed(_TITLES, most=99)}."


def _check_version(field: Field, content: Content, cell: str | None) -> None:
    """A newer layout is refused alone: all else that looks wrong in it may be right."""
    try:
        newer = (
            field.name == "format_version" and read_value(content, field) > schema.FORMAT_VERSION
        )
    except Unreadable:
        return
    if newer:
        text = (
            f"this workbook is in Format version {text_of(content)}, and this furnxl reads up to "
            f"version {schema.FORMAT_VERSION}. Install a newer furnxl."
        )
        raise InputError([Message(text, cell)])
