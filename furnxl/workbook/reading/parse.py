"""A workbook's cells to a Problem, or to every reason why they are not one."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from furnxl.memory import uncollected
from furnxl.model.errors import InputError
from furnxl.model.inputs import Inputs
from furnxl.model.limits import too_many
from furnxl.model.problem import Problem, Scenario
from furnxl.model.sets import set_names
from furnxl.workbook import schema
from furnxl.workbook.grid import Book
from furnxl.workbook.reading.account import account, report_unread
from furnxl.workbook.reading.circular import check_calls
from furnxl.workbook.reading.findings import Findings
from furnxl.workbook.reading.options import Options
from furnxl.workbook.reading.parts import read_parts
from furnxl.workbook.reading.scenarios.change import Change
from furnxl.workbook.reading.scenarios.edits import Edits
from furnxl.workbook.reading.scenarios.read import read_changes
from furnxl.workbook.reading.sheets.lines import report_unread_lines
from furnxl.workbook.reading.sheets.rows import Reader
from furnxl.workbook.reading.sheets.settings import read_options
from furnxl.workbook.reading.tables.layout import Unread, find_tables
from furnxl.workbook.reading.tables.place import Layout
from furnxl.workbook.reading.versions import read_as_stated


class _Base(NamedTuple):
    """A workbook, read but for what its scenarios come to."""

    problem: Problem
    layouts: dict[str, Layout]
    options: Options
    scenarios: Iterable[Sequence[Change]]
    unread: Unread


@uncollected()
def parse(book: Book, overrides: Sequence[str] = ()) -> Problem:
    """Read `book`, changing the settings that `overrides` name, each as `Setting=value`."""
    read, warnings = read_as_stated(book, overrides, partial(_base, book, overrides))
    base = read.problem
    if warnings:
        base = replace(base, warnings=(*warnings, *base.warnings))
    scenarios = [_scenario(book, read, overrides, changes, base) for changes in read.scenarios]
    return replace(base, scenarios=scenarios) if scenarios else base


def _base(book: Book, overrides: Sequence[str], unread: Unread) -> _Base:
    findings = Findings([grid.name for grid in book.grids])
    newer = {name for title, name in unread if title == schema.SETTINGS.title}
    options = read_options(book, overrides, newer)
    layouts = find_tables(book, findings, options, unread)
    if sizes := [
        fault for title, at in layouts.items() for fault in too_many(title, at.rows, at.first_cell)
    ]:
        raise InputError(sizes)
    check_calls(book, layouts.values(), findings)
    reader = Reader(findings, options)
    parts = read_parts(layouts, overrides, reader, Edits(layouts))
    report_unread_lines(book, layouts, parts["lines"], findings)
    report_unread(book, layouts, options, findings)
    groups: dict[str, list[Change]] = {}
    if (rows := layouts.get(schema.SCENARIOS.title)) and not findings.partial:
        for change in read_changes(rows, parts, reader):
            groups.setdefault(change.scenario, []).append(change)
    return _Base(
        _problem(parts, layouts, findings, unread), layouts, options, groups.values(), unread
    )


def _scenario(
    book: Book, read: _Base, overrides: Sequence[str], changes: Sequence[Change], base: Problem
) -> Scenario:
    layouts, options = read.layouts, read.options
    findings, edits = Findings([grid.name for grid in book.grids]), Edits(layouts, changes, base)
    try:
        parts = read_parts(layouts, overrides, Reader(findings, options), edits)
        changed, errors = _problem(parts, layouts, findings, read.unread), None
    except InputError as error:
        changed, errors = None, error.messages
    cell = changes[0].source.cell("scenario")
    return Scenario(changes[0].scenario, edits.words, cell, base, changed, errors or ())


def _problem(
    parts: dict[str, Any], layouts: dict[str, Layout], findings: Findings, unread: Unread
) -> Problem:
    sets = set_names(Inputs(**parts))
    if not (layouts.keys() | findings.partial) & {"Stages", "Routing"}:
        _set_shop_aside(parts, sets, (schema.MATERIALS.title, None) not in unread, findings)
    for order in (order for order in parts["orders"] if order.product in sets) if sets else ():
        why = "An order for a set is one for its parts"
        findings.changed(order.source.sheet, order.source.row, why, order.product)
    try:
        attributes = {title for product in parts["products"] for title in product.attributes}
        read = tuple(account(layouts, attributes, findings))
        problem = Problem(**parts, read=read, warnings=tuple(findings.warnings))
    except InputError as error:
        findings.broken_rules(error.messages)
    if errors := findings.errors:
        raise InputError(errors)
    return problem


def _set_shop_aside(
    parts: dict[str, Any], sets: set[str], may_buy: bool, findings: Findings
) -> None:
    """Clearing Stages and Routing plans the line alone; what refers to them is no error."""
    why = "not used, since the workbook has no Stages and Routing."
    rows, products = parts["parts"], {product.name for product in parts["products"]}
    buys = may_buy and any(row.part not in products for row in rows)
    used = {row.product for row in rows} if buys else sets
    parts["parts"] = tuple(replace(row, stage="") for row in rows if row.product in used)
    if unused := [row for row in rows if row.product not in used]:
        what = "Parts, but for its sets, is" if sets else "Parts is"
        findings.warn(f"{what} {why}", unused[0].cell("product"))
    parts["calendar"] = tuple(replace(row, stage=None) for row in parts["calendar"])
    rates = parts.get("rates", ())
    if costed := [rate for rate in rates if rate.material_cost is not None]:
        findings.warn(f"Material cost is {why}", costed[0].cell("material_cost"))
    parts["rates"] = tuple(replace(rate, stage=None, material_cost=None) for rate in rates)
