"""The rows of Scenarios as changes. Titles and names are as forgiving here as anywhere."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import Any

from furnxl.model.errors import Source
from furnxl.model.settings import Settings
from furnxl.words import listed, nearest
from furnxl.workbook import schema
from furnxl.workbook.fields import Field, Table, title_key
from furnxl.workbook.reading.findings import Findings
from furnxl.workbook.reading.scenarios.change import Change
from furnxl.workbook.reading.scenarios.row import Row
from furnxl.workbook.reading.scenarios.selection import Selection, order_names
from furnxl.workbook.reading.sheets.rows import Reader
from furnxl.workbook.reading.tables.place import Layout, content_at
from furnxl.workbook.reading.tables.titles import Titles
from furnxl.workbook.reading.values.column import Unreadable, text_of
from furnxl.workbook.reading.values.names import Names
from furnxl.workbook.reading.values.units import Units

_HOW = {"set": "set to {}", "add": "plus {}", "multiply": "times {}"}
_BLANK = ("blank", "empty", "default")
_NO_LIMIT = ("none", "no limit", "unlimited", "never", "never late")
_ADDED = {"date": " days", "time": " hours"}
_SHEETS = schema.SCENARIOS.column("sheet").choices
_SETTINGS = [field for field in schema.SETTING_FIELDS[1:] if not field.for_reading]


def read_changes(layout: Layout, parts: dict[str, Any], reader: Reader) -> Iterator[Change]:
    """`parts` are the arguments of the base plan's Problem."""
    if not {"scenario", "sheet"} <= layout.columns.keys():
        return
    names, orders = Names(), cache(partial(order_names, parts))
    for number, cells in layout.rows:
        contents = {name: content_at(cells, column) for name, column in layout.columns.items()}
        row = Row(Source(layout.sheet, number, layout.columns), contents, reader)
        try:
            yield _change(row, Selection(row, parts, orders), names, parts["settings"])
        except Unreadable as fault:
            reader.findings.error(str(fault), row.source.cell(row.at))


def _change(row: Row, selection: Selection, scenarios: Names, settings: Settings) -> Change:
    name = scenarios.add(row.needed("scenario", "Fill it in, or clear the row."))
    table = _table(row)
    where: dict[str, Any]
    if table is schema.SETTINGS:
        column = "row" if "row" in row.cells or "column" not in row.cells else "column"
        field, where = _field(row, column, _SETTINGS, "setting", settings), {}
        if column == "row" and title_key(row.text("column")) not in ("", "value"):
            raise Unreadable("a setting has only its Value. Clear Column.")
    elif table.matrix:
        table, field, where = selection.changeovers(table)
    else:
        field, where = _column(row, table, settings), selection.rows(table)
    where |= selection.narrowed(table, where)
    how, value = _operation(row, field, changeover=table.matrix is not None)
    words = _words(row, table, field, where, how)
    return Change(
        scenario=name,
        source=row.source,
        table=table,
        field=field,
        how=how,
        value=value,
        words=words,
        **where,
    )


def _table(row: Row) -> Table:
    name = row.needed("sheet", "Name the sheet to change, such as Demand or Settings.")
    table = schema.table_for(name) or schema.table_like(name)
    if table is None or table.title not in _SHEETS:
        raise Unreadable(
            f'"{name}" is not a sheet that a scenario can change. {_hint(name, _SHEETS)}'
        )
    return table


def _field(row: Row, column: str, fields: Sequence[Field], noun: str, settings: Settings) -> Field:
    titles = [field.title for field in fields]
    text = row.needed(column, f"Name the {noun} to change, such as {titles[0]}.")
    if not (title := Titles(fields).match(text)):
        raise Unreadable(f'there is no {noun} "{text}" to change. {_hint(text, titles)}')
    scratch = Findings(())
    scale = Units(scratch, settings.period_length).converter(title.field, title.unit, None)
    if scale.factor != 1 or scratch.errors:
        raise Unreadable(
            f'write just "{title.field.title}". Amounts here are in the unit of its own sheet.'
        )
    return title.field


def _column(row: Row, table: Table, settings: Settings) -> Field:
    fields = [field for field in table.columns if field.name != "name"]
    fields.sort(key=lambda field: field.kind != "number")
    if "column" not in row.cells and fields[0].name == "quantity":
        return fields[0]
    return _field(row, "column", fields, f"{table.title} column", settings)


def _operation(row: Row, field: Field, changeover: bool) -> tuple[str, Any]:
    given = [how for how in _HOW if how in row.cells]
    if len(given) != 1:
        row.at = given[1] if given else "set"
        fix = "Give each its own row." if given else 'To clear a cell, Set it to "blank".'
        raise Unreadable(f"fill in exactly one of Set, Add and Multiply. {fix}")
    (how,) = given
    text = row.text(how).casefold()
    if how == "set":
        return how, None if _clears(text, field, changeover) else row.value(how, field)
    if not field.is_numeric and field.kind not in ("length", *(_ADDED if how == "add" else ())):
        raise Unreadable(f"{field.title} is not a number. Use Set.")
    if how == "multiply" or not field.is_numeric:
        percent = how == "multiply" and "%" in text
        field = Field(how.capitalize(), how, "percent" if percent else "number", "")
    elif "%" in text and field.kind != "percent":
        raise Unreadable("Add takes an amount. For 10% more, Multiply by 1.1.")
    return how, row.value(how, field)


def _words(row: Row, table: Table, field: Field, where: dict[str, Any], how: str) -> str:
    shown = {column: text_of(content) for column, content in row.cells.items()}
    said = [field.title if table is schema.SETTINGS else f"{table.title}: {field.title}"]
    joins = {"labels": "from" if table.matrix else "of", "order": "of", "columns": "to"}
    joins |= {"material": "of", "attribute": "for", "days": "on"}
    for name, join in joins.items():
        if where.get(name):
            said.append(f"{join} {shown['column' if name == 'columns' else 'row']}")
    if where.get("stage"):
        said.append(f"at {where['stage']}")
    if where.get("line"):
        said.append(f"{'of' if table is schema.LINES else 'on'} {where['line']}")
    if where.get("period"):
        said.append(f"in period {where['period']}")
    verb = _HOW[how].format(shown[how]).replace("plus -", "less ")
    return " ".join([*said, verb]) + _ADDED.get(field.kind, "") * (how == "add")


def _clears(text: str, field: Field, changeover: bool) -> bool:
    """`none` is a blank only where a blank means that. On Calendar it means the usual value."""
    if text not in (*_BLANK, *_NO_LIMIT):
        return False
    if field.required or changeover:
        raise Unreadable(f"{field.title} cannot be blank. Enter its value.")
    if text in _BLANK or field.blank_is_none or (text == "none" and field.default == 0):
        return True
    raise Unreadable(
        f'{field.title} cannot be "{text}". Enter its value, or "blank"'
        + (f" ({field.if_blank})." if field.if_blank else ".")
    )


def _hint(text: str, titles: Sequence[str]) -> str:
    meant = nearest(text, titles)
    return f'Did you mean "{meant}"?' if meant else f"Choose {listed(titles, 99, 'or')}."
