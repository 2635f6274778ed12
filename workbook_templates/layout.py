"""Lay a template out as input sheets. Columns, notes and validation all come from the schema."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from furnxl.words import listed
from furnxl.workbook import look, schema
from furnxl.workbook.fields import Field, Table
from furnxl.workbook.report import Area, Cell, Report, Sheet, Style, Validation
from workbook_templates.start_here import start_here
from workbook_templates.template import Rows, Template, Value

LAST_ROW = 1_048_575
"""Validation runs to the foot of the sheet, to cover rows that are yet to be typed."""
MOST_NAMES = 2_000

_ALWAYS_SHOWN = {"Format version": schema.FORMAT_VERSION, "Runs per period": 1}
_GUIDE = {
    "If blank": "What holds while Value is blank. furnxl does not read this column.",
    "Meaning": "What the setting does. furnxl does not read this column.",
}


def sheets(template: Template) -> Report:
    _refuse_unknown(template.tables, [table.title for table in template.inputs])
    inputs = [_sheet(table, template) for table in template.inputs]
    return [start_here(template), *template.extras, *inputs]


def _sheet(table: Table, template: Template) -> Sheet:
    if table is schema.SETTINGS:
        sheet = _settings(template.settings)
    elif table.matrix:
        sheet = _matrix(table, table.matrix, template.tables.get(table.title, [[None]]))
    else:
        table = replace(table, columns=template.columns.get(table.title, table.columns))
        sheet = _table(table, template.tables.get(table.title, [[]]))
    return replace(sheet, gridlines=True, tab_colour=look.ACCENT)


def _table(table: Table, data: Rows) -> Sheet:
    _refuse_unknown(data[0], [field.title for field in table.columns])
    records = [dict(zip(data[0], row, strict=True)) for row in data[1:]]
    columns: list[list[Cell]] = []
    widths = []
    for field in table.columns:
        values = [record.get(field.title) for record in records]
        style = _style(field, values)
        if style.align == "left" and columns and columns[-1][0].style.align == "right":
            style = replace(style, indent=1)  # Or it would touch the number before it.
        header = replace(look.HEADER, align=style.align, indent=style.indent)
        columns.append([Cell(field.title, header), *(_cell(value, style) for value in values)])
        widths.append(_width(field, values))
    return Sheet(
        name=table.title,
        rows=list(zip(*columns, strict=True)),
        widths=widths,
        heights={0: 22},
        frozen=(1, 1),
        notes={(0, column): field.help for column, field in enumerate(table.columns)},
        validations=[
            rule
            for column, field in enumerate(table.columns)
            if (rule := _validation(field, Area(1, column, LAST_ROW, column)))
        ],
    )


def _matrix(table: Table, entry: Field, data: Rows) -> Sheet:
    corner = table.columns[0]
    (_, *across), *body = data
    style = _style(entry, [value for row in body for value in row[1:]])
    label = Style(bold=True, colour=look.INK, fill=look.PALE, align="left")
    edges = Area(0, 1, 0, MOST_NAMES), Area(1, 0, MOST_NAMES + 1, 0)
    # The products are offered but not insisted on, since a label may be a Family, or Start.
    rules = [replace(rule, message="") for edge in edges if (rule := _validation(corner, edge))]
    if rule := _validation(entry, Area(1, 1, MOST_NAMES + 1, MOST_NAMES)):
        rules.append(rule)
    return Sheet(
        name=table.title,
        rows=[
            [Cell(corner.title, look.HEADER), *(Cell(name, look.NUMBER_HEADER) for name in across)],
            *([Cell(row[0], label), *(_cell(value, style) for value in row[1:])] for row in body),
        ],
        widths=[_width(corner, [row[0] for row in body]), *[11] * len(across)],
        heights={0: 34},
        frozen=(1, 1),
        notes={(0, 0): corner.help} | {(0, n): entry.help for n in range(1, len(across) + 1)},
        validations=rules,
    )


def _settings(values: Mapping[str, Value]) -> Sheet:
    """Every setting has its row, so that nobody has to look up a name."""
    _refuse_unknown(values, [field.title for field in schema.SETTING_FIELDS])
    headers = {field.title: field.help for field in schema.SETTINGS.columns} | _GUIDE
    guide = Style(colour=look.MUTED, size=10, align="left")
    rows = [[Cell(title, look.HEADER) for title in headers]]
    rules = []
    for row, field in enumerate(schema.SETTING_FIELDS, 1):
        value = values.get(field.title, _ALWAYS_SHOWN.get(field.title))
        style = replace(_style(field, [value]), align="left", fill=look.PALE)
        title = Cell(field.title, Style(bold=True, colour=look.INK))
        rows.append(
            [title, Cell(value, style), Cell(field.if_blank, guide), Cell(field.note, guide)]
        )
        rules.append(_validation(field, Area(row, 1, row, 1)))
    return Sheet(
        name=schema.SETTINGS.title,
        rows=rows,
        widths=[24, 18, 64, 70],
        heights={0: 22},
        frozen=(1, 0),
        notes={(0, column): note for column, note in enumerate(headers.values())},
        validations=[rule for rule in rules if rule],
    )


def _cell(value: Value, style: Style) -> Cell:
    return Cell() if value is None else Cell(value, style)


def _style(field: Field, values: Sequence[Value]) -> Style:
    """No format may hide a decimal that is typed later: what is seen is what is planned."""
    if field.kind == "date":
        return Style(look.DATE, align="right")
    if field.kind == "time":
        return Style("hh:mm", align="right")
    if field.kind == "percent":
        return Style("0.0#%", align="right")
    if field.is_numeric:
        decimals = any(isinstance(value, float) and value % 1 for value in values)
        return Style("#,##0.00####" if decimals else "General", align="right")
    return Style(align="left")


def _width(field: Field, values: Sequence[Value]) -> float:
    longest = max((len(value) for value in values if isinstance(value, str)), default=0)
    return max(len(field.title) + 3, longest + 2, 18 if field.kind == "name" else 12)


def _validation(field: Field, area: Area) -> Validation | None:
    """`None` where no rule could admit every valid entry, as with a period's length."""
    if field.names_from:
        names = field.names_from, Area(1, 0, MOST_NAMES, 0)
        message = f"Choose a name from the list, or add it to {field.names_from} first."
        is_open = field.or_family or field.or_part
        return Validation(area, "list", "" if is_open else message, choices_from=names)
    match field.kind:
        case "yes or no" | "choice":
            message = f"Choose {listed(field.choices, last='or')}."
            return Validation(area, "list", message, choices=field.choices)
        case "date":
            return Validation(area, "date", f"{field.title} must be a date.", minimum=1)
        case "whole number":
            message = f"{field.title} must be a whole number, {field.measure.least:g} or more."
            return Validation(area, "whole number", message, minimum=field.measure.least)
        case "number" | "percent":
            message = f"{field.title} must be a number, {field.measure.least:g} or more."
            return Validation(area, "number", message, minimum=field.measure.least)
    return None


def _refuse_unknown(given: Iterable[Value], known: Sequence[str]) -> None:
    """A misspelt title would otherwise drop its data without a word."""
    if unknown := [title for title in given if title not in known]:
        raise ValueError(f"The schema has no {unknown}")
