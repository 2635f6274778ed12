"""The user's own columns of Products, as attributes for Setup Rules and Setup Log."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from furnxl.model.changeovers.attributes import values_of
from furnxl.model.records import Product, SetupRule
from furnxl.words import nearest
from furnxl.workbook import schema
from furnxl.workbook.fields import Field, title_key
from furnxl.workbook.grid import Padded
from furnxl.workbook.reading.findings import Findings
from furnxl.workbook.reading.tables.place import Layout, contents_of
from furnxl.workbook.reading.tables.titles import Titles, without_brackets
from furnxl.workbook.reading.tables.totals import amount_in
from furnxl.workbook.reading.values.column import Unreadable, read_column, text_of
from furnxl.workbook.reading.values.names import Names
from furnxl.workbook.reading.values.number_forms import is_dash

_ANY = ("any", "all", "*", "(any)", "(all)", "other", "others")


def read_attributes(
    layout: Layout | None, parts: dict[str, Any], findings: Findings
) -> dict[str, Any]:
    """The products with their attributes, and the rules in the same spellings.

    A column is read only if a rule names it or, with a log, if it holds text. So the others may
    hold anything, and a change to one leaves the plan standing.
    """
    rules: Sequence[SetupRule] = parts["setup_rules"]
    if layout is None or not (rules or parts["setup_log"]):
        return {}
    header = _Header(layout, findings)
    rules = [replace(rule, attribute=header.attribute(rule)) for rule in rules]
    ruled = {rule.attribute for rule in rules}
    columns = {
        title: _values(layout, title, column, findings if title in ruled else Findings(()))
        for title, column in header.own.items()
        if title in ruled or (parts["setup_log"] and _holds_text(layout, column))
    }
    products = tuple(
        replace(
            product, attributes={title: own[product.source.row] for title, own in columns.items()}
        )
        for product in parts["products"]
    )
    names = {attribute: _names(attribute, products) for attribute in ruled}
    spelt = (_spelt(rule, names[rule.attribute], findings) for rule in rules)
    return {"products": products, "setup_rules": tuple(spelt)}


class _Header:
    def __init__(self, layout: Layout, findings: Findings) -> None:
        self._layout, self._findings = layout, findings
        self._read = {c: layout.table.column(name).title for name, c in layout.columns.items()}
        self._titles = {c: text for c, t in enumerate(layout.header[1], 1) if (text := text_of(t))}
        self.own = {t: c for c, t in reversed(self._titles.items()) if c not in self._read}
        """The column of each title that furnxl has no other use for."""

    def attribute(self, rule: SetupRule) -> str:
        """Its title on Products or, for a column that furnxl reads, in the schema."""
        row, columns = self._layout.header[0], self._columns(rule.attribute)
        if not columns:
            known = Titles(schema.PRODUCTS.columns).match(rule.attribute)
            if not known and (meant := nearest(rule.attribute, self._titles.values())):
                text = f'Products has no column "{rule.attribute}". Did you mean "{meant}"?'
                self._findings.unreadable(text, rule.cell("attribute") or "")
            return known.field.title if known else rule.attribute
        first, *others = (self._layout.cell(row, column) for column in columns)
        if others:
            text = f'"{rule.attribute}" could be the column at {first} or at {others[0]}.'
            self._findings.unreadable(f"{text} Rename one.", rule.cell("attribute") or first)
        if columns[0] in self._read:
            return self._read[columns[0]]
        self._findings.withdraw(first)  # It is read after all, and is no slip for another title.
        return self._titles[columns[0]]

    def _columns(self, name: str) -> list[int]:
        for key in (str.casefold, title_key, lambda text: title_key(without_brackets(text)[0])):
            wanted = key(name)
            if wanted and (found := [c for c, t in self._titles.items() if key(t) == wanted]):
                return found
        return []


def _holds_text(layout: Layout, column: int) -> bool:
    return any(
        isinstance(content, Padded) or (isinstance(content, str) and amount_in(content) is None)
        for content in contents_of(layout.rows, column)
    )


def _values(layout: Layout, title: str, column: int, findings: Findings) -> dict[int, str]:
    """By row, as shown, and each value in one spelling."""
    names, values = Names(), {}
    reading = read_column(contents_of(layout.rows, column), Field(title, "", "name", ""))
    for (row, _), value in zip(layout.rows, reading.values, strict=True):
        if isinstance(value, Unreadable):
            findings.unreadable(str(value), layout.cell(row, column))
            findings.partial.add(layout.table.title)
        values[row] = names.add(value) if isinstance(value, str) else ""
    return values


def _names(attribute: str, products: Sequence[Product]) -> Names:
    names = Names()
    for value in values_of(attribute, products):
        names.add(value)
    return names


def _spelt(rule: SetupRule, names: Names, findings: Findings) -> SetupRule:
    def ends() -> Iterator[str | None]:
        for end in ("before", "after"):
            value, cell = getattr(rule, end), rule.cell(end) or ""
            if not value or (value not in names and (value.casefold() in _ANY or is_dash(value))):
                yield None
                continue
            try:
                meant, doubtful = names.match(value)
            except Unreadable as fault:
                findings.unreadable(str(fault), cell)
                meant, doubtful = value, False
            if doubtful:
                text = f'"{value}" is read as "{meant}", the only {rule.attribute} like it.'
                findings.warn(text, cell)
            yield meant

    before, after = ends()
    return replace(rule, before=before, after=after)
