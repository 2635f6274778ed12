"""A workbook's cells to a Problem, or to every reason why they are not one."""

from collections.abc import Sequence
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
from furnxl.sheets.orders import read_orders
from furnxl.sheets.rows import Reader
from furnxl.sheets.settings import read_settings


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
    for title, layout in layouts.items():
        record = layout.table.record
        if record and title != schema.DEMAND.title:
            parts[layout.table.name] = tuple(record(**values) for values in reader.rows(layout))
    settings, changed = read_settings(layouts.get(schema.SETTINGS.title), overrides, reader)
    if demand := layouts.get(schema.DEMAND.title):
        parts["orders"] = tuple(read_orders(reader.rows(demand), settings, reader.findings))
    products = Known("product", (product.name for product in parts["products"]))
    for layout in layouts.values():
        if layout.table.matrix:
            parts[layout.table.name] = read_matrix(layout, products, reader)
    return parts | {"settings": settings, "overrides": tuple(changed)}


def _set_shop_aside(parts: dict[str, Any], findings: Findings) -> None:
    """Clearing Stages and Routing plans the line alone; what refers to them is no error."""
    why = "not used, since the workbook has no Stages and Routing."
    if used := parts.pop("parts", ()):
        findings.warn(f"Parts is {why}", used[0].cell("product"))
    rates = parts.get("rates", ())
    if costed := [rate for rate in rates if rate.material_cost is not None]:
        findings.warn(f"Material cost is {why}", costed[0].cell("material_cost"))
    parts["rates"] = tuple(replace(rate, stage=None, material_cost=None) for rate in rates)
