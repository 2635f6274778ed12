"""A workbook's cells to a Problem, or to every reason why they are not one."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from furnxl.model.errors import InputError
from furnxl.model.known import Known
from furnxl.model.limits import too_many
from furnxl.model.problem import Problem
from furnxl.sheets import schema
from furnxl.sheets.findings import Findings
from furnxl.sheets.grid import Book
from furnxl.sheets.layout import Layout, find_tables
from furnxl.sheets.matrix import read_matrix
from furnxl.sheets.orders import check_periods, read_orders
from furnxl.sheets.pairs import read_pairs
from furnxl.sheets.rows import Reader, Values
from furnxl.sheets.settings import read_settings
from furnxl.sheets.units import Units
from furnxl.sheets.wide import read_wide


def parse(book: Book, overrides: Sequence[str] = ()) -> Problem:
    """Read `book`, changing the settings that `overrides` name, each as `Setting=value`."""
    findings = Findings([grid.name for grid in book.grids])
    layouts = find_tables(book, findings)
    if sizes := [fault for title, at in layouts.items() for fault in too_many(title, len(at.rows))]:
        raise InputError(sizes)
    parts = _read(layouts, overrides, Reader(findings, book.date1904))
    if not (layouts.keys() | findings.partial) & {"Stages", "Routing"}:
        _set_shop_aside(parts, findings)
    try:
        problem = Problem(**parts, warnings=tuple(findings.warnings))
    except InputError as error:
        findings.broken_rules(error.messages)
    if errors := findings.errors:
        raise InputError(errors)
    return problem


def _read(layouts: dict[str, Layout], overrides: Sequence[str], reader: Reader) -> dict[str, Any]:
    """The arguments of Problem."""
    parts: dict[str, Any] = {"products": (), "orders": ()}
    lists = [at for at in layouts.values() if at.table.record and at.table is not schema.DEMAND]
    # Settings name a product, and the lists' units need the settings.
    rows = [list(reader.rows(layout)) for layout in lists]
    settings, changed, units = read_settings(layouts.get(schema.SETTINGS.title), overrides, reader)
    for layout, read in zip(lists, rows, strict=True):
        record = layout.table.record
        assert record is not None
        checked = check_periods(_converted(read, layout, units), settings, reader.findings)
        parts[layout.table.name] = tuple(record(**row) for row in checked)
    if demand := layouts.get(schema.DEMAND.title):
        orders = (
            read_wide(demand, settings, reader, units)
            if demand.across
            else _converted(reader.rows(demand), demand, units)
        )
        parts["orders"] = tuple(read_orders(orders, settings, reader.findings))
    products = Known("product", (product.name for product in parts["products"]))
    for layout in layouts.values():
        if layout.table.matrix:
            parts[layout.table.name] = read_matrix(layout, products, reader, units)
        elif any(layout.table is table.long for table in schema.TABLES):
            pairs = _converted(reader.rows(layout), layout, units)
            parts[layout.table.name] = read_pairs(layout, pairs, products, reader.findings)
    return parts | {"settings": settings, "overrides": tuple(changed)}


def _converted(rows: Iterable[Values], layout: Layout, units: Units) -> Iterator[Values]:
    """The rows, with each amount in its field's own unit."""
    converters = {
        name: units.converter(field, unit, layout.cell(layout.header[0], layout.columns[name]))
        for name, unit in layout.units.items()
        if (field := layout.table.column(name)).kind == "number"
    }
    for values in rows:
        for name in converters.keys() & values.keys():
            values[name] = converters[name](values[name])
        yield values


def _set_shop_aside(parts: dict[str, Any], findings: Findings) -> None:
    """Clearing Stages and Routing plans the line alone; what refers to them is no error."""
    why = "not used, since the workbook has no Stages and Routing."
    if used := parts.pop("parts", ()):
        findings.warn(f"Parts is {why}", used[0].cell("product"))
    rates = parts.get("rates", ())
    if costed := [rate for rate in rates if rate.material_cost is not None]:
        findings.warn(f"Material cost is {why}", costed[0].cell("material_cost"))
    parts["rates"] = tuple(replace(rate, stage=None, material_cost=None) for rate in rates)
