"""Planning the ranges that formulas are given, which may be all the input that a workbook has."""

from dataclasses import replace

from furnxl.actions import formulas
from furnxl.actions.door import Door
from furnxl.actions.request import Request
from furnxl.model.errors import InputError, Message
from furnxl.model.plan import Plan
from furnxl.workbook import schema
from furnxl.workbook.grid import Book
from furnxl.workbook.reading.findings import Findings
from furnxl.workbook.reading.sheets.settings import read_options
from furnxl.workbook.reading.tables.layout import find_tables
from furnxl.workbook.reading.tables.place import content_at
from furnxl.workbook.reading.values.column import is_blank
from furnxl.workbook.reading.versions import version_of


class RangePlans(formulas.Plans):
    """Plans ranges as the input sheets are planned, but with their own orders, and keeps all."""

    def __init__(self, request: Request) -> None:
        super().__init__()
        self._request = replace(request, orders=None)
        self.solved: dict[str, Plan] = {}

    def of(self, book: Book) -> Plan:
        if (key := ascii(book)) not in self.solved:
            self.solved[key] = self._request.solve(self._request.read(book))
        return self.solved[key]


def plan_of_ranges(
    door: Door, request: Request, cells: Book, *, freeze: bool = False
) -> Plan | None:
    """`None` unless input sheets are lacking, and there are calls that all bring their own data."""
    if _has_sheets(cells) or request.orders:
        return None

    def no_sheets() -> Plan:
        raise _NeedsSheets

    ranges = RangePlans(request)
    try:
        done = door.calculate(no_sheets, ranges, freeze=freeze)
    except _NeedsSheets:
        return None
    if not done.calls:
        return None
    if done.failures:
        raise done.failures[0]
    if not ranges.solved:
        raise InputError(done.warnings)
    plan, *others = ranges.solved.values()
    # The plan's own warnings name cells as if the ranges were input sheets.
    warnings = [*done.warnings]
    warnings += [Message(f"In the formulas' ranges: {warning.text}") for warning in plan.warnings]
    if others or cells.grids:
        text = "The result sheets show the plan of a formula's ranges, not of input sheets."
        warnings.append(Message(text))
    return replace(plan, warnings=tuple(warnings))


def _has_sheets(cells: Book) -> bool:
    """In a workbook that states no version, a column Setup cost may be the user's own."""
    tables = find_tables(cells, Findings([grid.name for grid in cells.grids]), read_options(cells))
    if "Products" not in tables or not tables.keys() & {"Demand", "Forecast"}:
        return False
    if tables.keys() & {"Setups", "Stages", "Routing"}:
        return True
    products = tables["Products"]
    own = (products.columns[name] for name in products.columns.keys() & schema.OWN_SETUP)
    filled = any(not is_blank(content_at(row, at)) for at in own for _, row in products.rows)
    newer = filled or bool(tables.keys() & {"Setup Rules", "Setup Log", "Setup Hours"})
    return newer and (version_of(cells) or 1) > 1


class _NeedsSheets(Exception):
    """A formula asked for the plan of the input sheets."""
