"""The rows of Scenarios as changes. Titles and names are as forgiving here as anywhere."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

from furnxl.model.errors import Source
from furnxl.model.measures import PERIOD
from furnxl.model.records import Product
from furnxl.model.settings import Settings
from furnxl.model.time.weekdays import weekdays
from furnxl.words import listed, nearest
from furnxl.workbook import schema
from furnxl.workbook.fields import Field, Table, title_key
from furnxl.workbook.grid import Content
from furnxl.workbook.reading.findings import Findings
from furnxl.workbook.reading.scenarios.change import Change
from furnxl.workbook.reading.sheets.rows import Reader
from furnxl.workbook.reading.tables.place import Layout, content_at
from furnxl.workbook.reading.tables.titles import Titles
from furnxl.workbook.reading.values.column import Unreadable, is_blank, text_of
from furnxl.workbook.reading.values.names import Names
from furnxl.workbook.reading.values.number_forms import is_dash
from furnxl.workbook.reading.values.units import Units

_HOW = {"set": "set to {}", "add": "plus {}", "multiply": "times {}"}
_BLANK = ("blank", "empty", "default")
_NO_LIMIT = ("none", "no limit", "unlimited", "never", "never late")
_ADDED = {"date": " days", "time": " hours"}
_ALL = ("all", "*")
_SHEETS = schema.SCENARIOS.column("sheet").choices
_PRODUCT = schema.DEMAND.column("product")
_LISTED = {
    "stage": schema.ROUTING.column("stage"),
    "line": schema.SCENARIOS.column("line"),
    "material": schema.RECEIPTS.column("material"),
}
"""Besides products, the things that a row may name."""
_PARTIES = {
    "orders": ("reference", "customer"),
    "receipts": ("reference",),
    "materials": ("supplier",),
}
"""For each list that has any, the other columns by which Row may choose."""
_SETTINGS = [field for field in schema.SETTING_FIELDS[1:] if not field.for_reading]


def read_changes(layout: Layout, parts: dict[str, Any], reader: Reader) -> Iterator[Change]:
    """`parts` are the arguments of the base plan's Problem."""
    if not {"scenario", "sheet"} <= layout.columns.keys():
        return
    names, order_names = Names(), cache(partial(_order_names, parts))
    for row, cells in layout.rows:
        contents = {name: content_at(cells, column) for name, column in layout.columns.items()}
        entry = _Row(
            Source(layout.sheet, row, layout.columns), contents, parts, reader, order_names
        )
        try:
            yield entry.change(names)
        except Unreadable as fault:
            reader.findings.error(str(fault), entry.source.cell(entry.at))


def _order_names(parts: dict[str, Any], sheet: str) -> Names:
    names, columns = Names(), _PARTIES[sheet]
    for name in dict.fromkeys(getattr(row, c) for row in parts[sheet] for c in columns):
        names.add(name)
    return names


class _Row:
    def __init__(
        self,
        source: Source,
        contents: dict[str, Content],
        parts: dict[str, Any],
        reader: Reader,
        order_names: Callable[[str], Names],
    ) -> None:
        self.source, self._reader, self._order_names = source, reader, order_names
        self._cells = {name: c for name, c in contents.items() if not (is_blank(c) or is_dash(c))}
        self._products: Sequence[Product] = parts["products"]
        self._listed = {noun: [one.name for one in parts[f"{noun}s"]] for noun in _LISTED}
        self._parts = parts
        self._settings: Settings = parts["settings"]
        self.at = "scenario"
        """The column being read, which an error is about."""

    def change(self, scenarios: Names) -> Change:
        name = scenarios.add(self._needed("scenario", "Fill it in, or clear the row."))
        table = self._table()
        where: dict[str, Any]
        if table is schema.SETTINGS:
            column = "row" if "row" in self._cells or "column" not in self._cells else "column"
            field, where = self._field(column, _SETTINGS, "setting"), {}
            if column == "row" and title_key(self._text("column")) not in ("", "value"):
                raise Unreadable("a setting has only its Value. Clear Column.")
        elif table.matrix:
            table, field, where = self._changeovers(table)
        else:
            field, where = self._column(table), self._rows(table)
        where |= self._narrowed(table, where)
        how, value = self._operation(field, changeover=table.matrix is not None)
        words = self._words(table, field, where, how)
        return Change(
            scenario=name,
            source=self.source,
            table=table,
            field=field,
            how=how,
            value=value,
            words=words,
            **where,
        )

    def _text(self, column: str) -> str:
        self.at = column
        field = replace(schema.SCENARIOS.column(column), kind="text")
        return self._value(column, field) if column in self._cells else ""

    def _value(self, column: str, field: Field) -> Any:
        self.at = column
        return self._reader.value(self._cells[column], field, self.source.cell(column))

    def _needed(self, column: str, fix: str) -> str:
        if text := self._text(column):
            return text
        raise Unreadable(f"{column.capitalize()} is blank. {fix}")

    def _table(self) -> Table:
        name = self._needed("sheet", "Name the sheet to change, such as Demand or Settings.")
        table = schema.table_for(name) or schema.table_like(name)
        if table is None or table.title not in _SHEETS:
            raise Unreadable(
                f'"{name}" is not a sheet that a scenario can change. {_hint(name, _SHEETS)}'
            )
        return table

    def _field(self, column: str, fields: Sequence[Field], noun: str) -> Field:
        titles = [field.title for field in fields]
        text = self._needed(column, f"Name the {noun} to change, such as {titles[0]}.")
        if not (title := Titles(fields).match(text)):
            raise Unreadable(f'there is no {noun} "{text}" to change. {_hint(text, titles)}')
        scratch = Findings(())
        scale = Units(scratch, self._settings.period_length).converter(
            title.field, title.unit, None
        )
        if scale.factor != 1 or scratch.errors:
            raise Unreadable(
                f'write just "{title.field.title}". Amounts here are in the unit of its own sheet.'
            )
        return title.field

    def _column(self, table: Table) -> Field:
        fields = [field for field in table.columns if field.name != "name"]
        fields.sort(key=lambda field: field.kind != "number")
        if "column" not in self._cells and fields[0].name == "quantity":
            return fields[0]
        return self._field("column", fields, f"{table.title} column")

    def _changeovers(self, table: Table) -> tuple[Table, Field, dict[str, Any]]:
        """Row is the product that the line leaves, and Column the one that it changes to."""
        where: dict[str, Any] = {}
        if text := self._text("row"):
            start = frozenset([None]) if schema.is_start(text) else None
            where["labels"] = self._labels("row") or start or self._unknown("row", "product")
        if text := self._text("column"):
            assert table.long
            where["columns"] = self._labels("column")
            title = Titles(f for f in table.long.columns if f.kind == "number").match(text)
            if title and not where["columns"]:
                table = schema.SETUP_HOURS if title.field.name == "hours" else table
            elif not where["columns"]:
                self._unknown("column", "product")
        assert table.matrix
        return table, table.matrix, where

    def _rows(self, table: Table) -> dict[str, Any]:
        if not (text := self._text("row")):
            return {}
        if table is schema.SETUP_RULES:
            return {} if text.casefold() in _ALL else {"attribute": text}
        titles = {field.title for field in table.columns}
        meanings: dict[str, dict[str, Any]] = {}
        if "Product" in titles and (labels := self._labels("row")):
            meanings["product"] = {"labels": labels}
        for noun in _LISTED:
            if noun.capitalize() in titles and (name := self._name("row", noun)):
                meanings[noun] = {noun: name}
        if table is schema.SHIFTS and weekdays(text):
            meanings["days"] = {"days": text}
        if table is schema.CALENDAR and "line" in meanings and text.isdecimal():
            raise Unreadable(
                f'"{text}" could be a line or a period. Use the column Line or Period.'
            )
        if table is schema.PARTS and not meanings and (part := self._part()):
            meanings["part"] = part
        if table.name in _PARTIES and (order := self._order(text, table)):
            kinds = (table.column(name).title.lower() for name in _PARTIES[table.name])
            meanings[" or ".join(kinds)] = {"order": order}
        if len(meanings) > 1:
            raise Unreadable(f'"{text}" could be the {" or the ".join(meanings)}. Rename one.')
        if meanings:
            return next(iter(meanings.values()))
        if table is schema.CALENDAR and any(map(str.isdigit, text)):
            return {"period": self._period("row")}
        rows = self._parts[table.name] if table in (schema.DEMAND, schema.RECEIPTS) else ()
        numbered = any(getattr(row, c) for row in rows for c in _PARTIES[table.name])
        if (
            numbered
            and text.casefold() not in _ALL
            and not nearest(text, self._names(table.key.name))
        ):
            return {"order": text}  # Orders come and go, so this fails its own scenario alone.
        nouns = [
            title.lower() for title in ("Product", "Material", "Stage", "Line") if title in titles
        ]
        noun = " or ".join(n for n in nouns if n != "line" or self._listed[n]) or "line"
        self._unknown("row", noun)
        return {}

    def _narrowed(self, table: Table, where: dict[str, Any]) -> dict[str, Any]:
        narrowed: dict[str, Any] = {}
        for column in ("stage", "line", "period"):
            if not (text := self._text(column)):
                continue
            if column in where:
                raise Unreadable(f"Row already names a {column}. Clear one of the two.")
            if column.capitalize() not in (field.title for field in (table.long or table).columns):
                raise Unreadable(f'{table.title} has no {column}s to choose from. Clear "{text}".')
            value = self._name(column, column) if column in _LISTED else self._period(column)
            narrowed[column] = value or self._unknown(column, column)
        return narrowed

    def _labels(self, column: str) -> frozenset[str] | None:
        name = self._value(column, _PRODUCT)
        if any(product.name == name for product in self._products):
            return frozenset([name])
        members = [product.name for product in self._products if product.family == name]
        return frozenset([name, *members]) if members else None

    def _name(self, column: str, noun: str) -> str | None:
        name: str = self._value(column, _LISTED[noun])
        return name if name in self._listed[noun] else None

    def _part(self) -> dict[str, Any]:
        """One that is no product: its own rows if it has any, and else those that use it."""
        name = self._value("row", schema.PARTS.column("part"))
        if any(row.product == name for row in self._parts["parts"]):
            return {"labels": frozenset([name])}
        return {"material": name} if any(row.part == name for row in self._parts["parts"]) else {}

    def _order(self, text: str, table: Table) -> str | None:
        names = self._order_names(table.name)
        name, doubtful = names.match(text)
        return name if name in names and not (doubtful and self._labels("row")) else None

    def _period(self, column: str) -> int:
        content, start = self._cells[column], self._settings.start_date
        if isinstance(content, dt.datetime) and start:
            period = self._settings.period_length.period_of(content, start)
        else:
            period = self._value(column, schema.DEMAND.column("period"))
        if fault := PERIOD.fault("Period", period):
            raise Unreadable(fault)
        return int(period)

    def _names(self, noun: str) -> list[str]:
        products = [name for p in self._products for name in (p.name, p.family) if name]
        lists = {"product": products} | self._listed
        return [name for kind, names in lists.items() if kind in noun for name in names]

    def _unknown(self, column: str, noun: str) -> Any:
        """Raises the error, unless the cell only spells out what a blank means."""
        if (text := self._text(column)).casefold() not in _ALL:
            meant = nearest(text, self._names(noun))
            fix = f'Did you mean "{meant}"?' if meant else "Correct it, or leave it blank for all."
            raise Unreadable(f'there is no {noun} "{text}". {fix}')

    def _operation(self, field: Field, changeover: bool) -> tuple[str, Any]:
        given = [how for how in _HOW if how in self._cells]
        if len(given) != 1:
            self.at = given[1] if given else "set"
            fix = "Give each its own row." if given else 'To clear a cell, Set it to "blank".'
            raise Unreadable(f"fill in exactly one of Set, Add and Multiply. {fix}")
        (how,) = given
        text = self._text(how).casefold()
        if how == "set":
            return how, None if _clears(text, field, changeover) else self._value(how, field)
        if not field.is_numeric and field.kind not in ("length", *(_ADDED if how == "add" else ())):
            raise Unreadable(f"{field.title} is not a number. Use Set.")
        if how == "multiply" or not field.is_numeric:
            percent = how == "multiply" and "%" in text
            field = Field(how.capitalize(), how, "percent" if percent else "number", "")
        elif "%" in text and field.kind != "percent":
            raise Unreadable("Add takes an amount. For 10% more, Multiply by 1.1.")
        return how, self._value(how, field)

    def _words(self, table: Table, field: Field, where: dict[str, Any], how: str) -> str:
        shown = {column: text_of(content) for column, content in self._cells.items()}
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
