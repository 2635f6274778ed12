"""Which rows of a sheet, or which changeovers, a row of Scenarios means."""

import datetime as dt
from collections.abc import Callable, Sequence
from typing import Any

from furnxl.model.measures import PERIOD
from furnxl.model.records import Product
from furnxl.model.settings import Settings
from furnxl.model.time.weekdays import weekdays
from furnxl.words import nearest
from furnxl.workbook import schema
from furnxl.workbook.fields import Field, Table
from furnxl.workbook.reading.scenarios.row import Row
from furnxl.workbook.reading.tables.titles import Titles
from furnxl.workbook.reading.values.column import Unreadable
from furnxl.workbook.reading.values.names import Names

_ALL = ("all", "*")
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


def order_names(parts: dict[str, Any], sheet: str) -> Names:
    names, columns = Names(), _PARTIES[sheet]
    for name in dict.fromkeys(getattr(row, c) for row in parts[sheet] for c in columns):
        names.add(name)
    return names


class Selection:
    """It gives the arguments of a `Change` that say where it applies."""

    def __init__(self, row: Row, parts: dict[str, Any], orders: Callable[[str], Names]) -> None:
        self._row, self._parts, self._order_names = row, parts, orders
        self._products: Sequence[Product] = parts["products"]
        self._listed = {noun: [one.name for one in parts[f"{noun}s"]] for noun in _LISTED}
        self._settings: Settings = parts["settings"]

    def changeovers(self, table: Table) -> tuple[Table, Field, dict[str, Any]]:
        """Row is the product that the line leaves, and Column the one that it changes to."""
        where: dict[str, Any] = {}
        if text := self._row.text("row"):
            start = frozenset([None]) if schema.is_start(text) else None
            where["labels"] = self._labels("row") or start or self._unknown("row", "product")
        if text := self._row.text("column"):
            assert table.long
            where["columns"] = self._labels("column")
            title = Titles(f for f in table.long.columns if f.kind == "number").match(text)
            if title and not where["columns"]:
                table = schema.SETUP_HOURS if title.field.name == "hours" else table
            elif not where["columns"]:
                self._unknown("column", "product")
        assert table.matrix
        return table, table.matrix, where

    def rows(self, table: Table) -> dict[str, Any]:
        if not (text := self._row.text("row")):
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

    def narrowed(self, table: Table, where: dict[str, Any]) -> dict[str, Any]:
        narrowed: dict[str, Any] = {}
        for column in ("stage", "line", "period"):
            if not (text := self._row.text(column)):
                continue
            if column in where:
                raise Unreadable(f"Row already names a {column}. Clear one of the two.")
            if column.capitalize() not in (field.title for field in (table.long or table).columns):
                raise Unreadable(f'{table.title} has no {column}s to choose from. Clear "{text}".')
            value = self._name(column, column) if column in _LISTED else self._period(column)
            narrowed[column] = value or self._unknown(column, column)
        return narrowed

    def _labels(self, column: str) -> frozenset[str] | None:
        name = self._row.value(column, _PRODUCT)
        if any(product.name == name for product in self._products):
            return frozenset([name])
        members = [product.name for product in self._products if product.family == name]
        return frozenset([name, *members]) if members else None

    def _name(self, column: str, noun: str) -> str | None:
        name: str = self._row.value(column, _LISTED[noun])
        return name if name in self._listed[noun] else None

    def _part(self) -> dict[str, Any]:
        """One that is no product: its own rows if it has any, and else those that use it."""
        name = self._row.value("row", schema.PARTS.column("part"))
        if any(row.product == name for row in self._parts["parts"]):
            return {"labels": frozenset([name])}
        return {"material": name} if any(row.part == name for row in self._parts["parts"]) else {}

    def _order(self, text: str, table: Table) -> str | None:
        names = self._order_names(table.name)
        name, doubtful = names.match(text)
        return name if name in names and not (doubtful and self._labels("row")) else None

    def _period(self, column: str) -> int:
        content, start = self._row.cells[column], self._settings.start_date
        if isinstance(content, dt.datetime) and start:
            period = self._settings.period_length.period_of(content, start)
        else:
            period = self._row.value(column, schema.DEMAND.column("period"))
        if fault := PERIOD.fault("Period", period):
            raise Unreadable(fault)
        return int(period)

    def _names(self, noun: str) -> list[str]:
        products = [name for p in self._products for name in (p.name, p.family) if name]
        lists = {"product": products} | self._listed
        return [name for kind, names in lists.items() if kind in noun for name in names]

    def _unknown(self, column: str, noun: str) -> Any:
        """Raises the error, unless the cell only spells out what a blank means."""
        if (text := self._row.text(column)).casefold() not in _ALL:
            meant = nearest(text, self._names(noun))
            fix = f'Did you mean "{meant}"?' if meant else "Correct it, or leave it blank for all."
            raise Unreadable(f'there is no {noun} "{text}". {fix}')
