"""The rules that hold for every Problem, whether it was read from a workbook or made in code.

Every rule runs on whatever it is given, so that all faults are told at once. None speaks of a
value that another rule has already refused. Conflicts between rules are sought apart, once
there is nothing else.
"""

import graphlib
from collections import defaultdict
from collections.abc import Iterator, Sequence

from furnxl.model import limits
from furnxl.model.changeovers.sources import HOW_TO_GIVE
from furnxl.model.demand import ROUNDING_ERROR
from furnxl.model.errors import InputError, Message
from furnxl.model.inputs import SHEETS, Inputs
from furnxl.model.limits import title
from furnxl.model.line import Eligibility
from furnxl.model.measures import COUNT, LARGEST, PERIOD, PIECES, measures
from furnxl.model.needs import TOLERANCE
from furnxl.model.records import (
    Expected,
    FirmLot,
    Line,
    LineProduct,
    Material,
    Order,
    Part,
    Product,
    Rate,
    Receipt,
    Record,
    Stage,
)
from furnxl.model.validation.changeovers import changeover_faults
from furnxl.model.validation.horizon import horizon_faults
from furnxl.model.validation.known import Known, Missing, is_name, repeats, twice
from furnxl.model.validation.lines import (
    eligibility_faults,
    misplaced_runs,
    too_large,
    unknown_lines,
)
from furnxl.model.validation.materials import material_faults, safety_faults
from furnxl.model.validation.setup_sources import log_faults, rule_faults
from furnxl.model.validation.times import time_faults

Faults = Iterator[Message]
_Cause = Order | FirmLot | Product
_MOST_CYCLES = 10
_NOT_MADE: dict[type[Record], str] = {
    Order: " If the plant does not make it, list it under Not made in Settings.",
    Receipt: " If no product takes it, list it under Not made in Settings.",
}


def validate(problem: Inputs) -> None:
    """Raise InputError with all that is wrong with `problem`."""
    rules = _Rules(problem)
    faults = list(rules.sizes()) or list(rules.faults())
    if faults:
        raise InputError(faults)


class _Rules:
    def __init__(self, problem: Inputs) -> None:
        self.problem = problem
        self.settings = problem.settings
        self.sheets: dict[str, Sequence[Record]] = {
            sheet: getattr(problem, name) for name, sheet in SHEETS.items()
        }
        # By the usual measure, North would pass as a slip for South.
        self.lines = Known("line", (line.name for line in problem.lines), alike=0.7)
        self.products = Known("product", (product.name for product in problem.products))
        self.stages = Known("stage", (stage.name for stage in problem.stages))
        self.materials = Known("material", (material.name for material in problem.materials))
        # A misspelt row of Routing counts for the names that were meant: it is one fault, not two.
        self.steps = {
            (self.products.meant(step.product), self.stages.meant(step.stage))
            for step in problem.routing
        }
        self.routed = {product for product, _ in self.steps}
        rows: list[Order | FirmLot] = [*problem.orders, *problem.firm_lots, *problem.expected]
        self.work = [
            row
            for row in rows
            if PERIOD.holds(row.period) and PIECES.holds(row.quantity) and row.quantity
        ]

    def sizes(self) -> Faults:
        faults: list[Message] = []
        for sheet, rows in self.sheets.items():
            faults += limits.too_many(sheet, rows, lambda row: row.cell("name"))
        yield from faults or too_large(self.problem)

    def faults(self) -> Faults:
        yield from self._something_to_plan()
        yield from self._settings()
        yield from horizon_faults(self.problem, self.work)
        for sheet, records in self.sheets.items():
            yield from self._values(sheet, records)
        yield from self._last_plan()
        yield from self._listed_once()
        yield from time_faults(self.problem)
        yield from material_faults(self.problem, self.products)
        yield from safety_faults(self.problem)
        yield from rule_faults(self.problem)
        yield from log_faults(self.problem, self.products)
        to_make = self._to_make()
        reasons = {name: _why(row) for name, row in to_make.items()}
        yield from self._lines_and_changeovers(reasons)
        yield from self._work_has_routing(to_make)
        yield from self._parts_pass_their_stage()
        yield from self._parts_form_no_cycle()
        yield from self._material_rates_name_a_step()

    def _lines_and_changeovers(self, to_make: dict[str, str]) -> Faults:
        """Which changeovers are needed depends on which products share a line."""
        problem, able = self.problem, None
        faults = list(eligibility_faults(problem, self.lines))
        unknown = list(unknown_lines(problem, self.lines))
        if not faults and len(self.lines.names) == len(problem.lines):
            able = Eligibility(
                problem.products, problem.lines, problem.line_products, self.settings
            )
            if problem.is_sequenced:
                faults += misplaced_runs(problem, self.lines, able)
        yield from (*faults, *unknown)
        yield from changeover_faults(problem, to_make, None if unknown else able)

    def _something_to_plan(self) -> Faults:
        problem, shop = self.problem, ("Stages", "Routing")
        if not problem.products:
            yield Missing("Products has no rows. List your products there.", None, ("Products",))
        if problem.stages and not problem.routing:
            text = "Stages is filled in, but Routing is missing or empty. Add each product's steps."
            yield Missing(text, problem.stages[0].cell("name"), shop)
        elif problem.routing and not problem.stages:
            text = "Routing is filled in, but Stages is missing or empty. List the stages there."
            yield Missing(text, problem.routing[0].cell("stage"), shop)
        elif not problem.is_sequenced and not problem.stages:
            text = (
                f"There is nothing to plan with. To sequence the line, fill in {HOW_TO_GIVE}. "
                "To plan the shop, fill in Stages and Routing."
            )
            yield Missing(text, None, ("Products", "Setups", "Setup Rules", "Setup Log", *shop))

    def _settings(self) -> Faults:
        settings, cell = self.settings, self.settings.cells.get
        yield from (Message(why, cell(field)) for field, why in _out_of_range(settings))
        if fault := settings.period_length.fault():
            yield Message(fault, cell("period_length"))
        current = settings.current_setup
        if current is not None and current not in self.products and self.problem.products:
            yield self.products.unknown(current, cell("current_setup"), "Current setup")
        if self.problem.stages and settings.regular_hours is None:
            text = (
                "Stages needs the setting Regular hours. "
                "In Settings, give the hours that one worker works in a period, such as 40."
            )
            yield Missing(text, cell("regular_hours"), ("Settings",))

    def _last_plan(self) -> Faults:
        """Only its numbers: the products and lines that it names may be gone."""
        last = self.problem.last_plan
        for part in (last, *last.runs, *last.orders) if last else ():
            yield from (Message(f"Last plan: {why}") for _, why in _out_of_range(part))

    def _values(self, sheet: str, records: Sequence[Record]) -> Faults:
        """Numbers are in range, and the names that a row uses are listed."""
        if not records:
            return
        kind = type(records[0])
        numbers = [(field, title(field), measure) for field, measure in measures(kind).items()]
        lists = dict.fromkeys(("product", "current_setup"), self.products)
        if not self.problem.products or issubclass(kind, LineProduct | Part):
            lists = {}
        lists["material"] = self.materials
        if self.problem.stages or not self.problem.routing:
            lists["stage"] = self.stages
        names = [(field, known) for field, known in lists.items() if hasattr(records[0], field)]
        for number, record in enumerate(records, 1):
            for field, known in names:
                name = getattr(record, field)
                if name is not None and name not in known and (name or field != "stage"):
                    other = _NOT_MADE.get(kind, "")
                    yield known.unknown(name, record.cell(field), f"{sheet} entry {number}", other)
            for field, column, measure in numbers:
                value = getattr(record, field)
                if value is not None and (fault := measure.fault(column, value)):
                    cell = record.cell(field)
                    yield Message(fault if cell else f"{sheet} entry {number}: {fault}", cell)

    def _listed_once(self) -> Faults:
        problem = self.problem
        lists: dict[str, Sequence[Product | Line | Stage | Material]] = {
            "product": problem.products,
            "line": problem.lines,
            "stage": problem.stages,
            "material": problem.materials,
        }
        for noun, listed in lists.items():
            for record in listed:
                if not is_name(record.name):
                    text = f"a {noun}'s name must be text, not {record.name!r}."
                    yield Message(text, record.cell("name"))
            for record, first in repeats(((one.name,), one) for one in listed):
                yield twice(f'the {noun} "{record.name}"', record, first, "name")
        for step, same in repeats(((s.product, s.stage), s) for s in problem.routing):
            yield twice(f'the routing of "{step.product}" at {step.stage}', step, same, "product")
        for part, used in repeats(((p.product, p.stage, p.part), p) for p in problem.parts):
            yield twice(f'the part "{part.part}" of "{part.product}"', part, used, "part")
        for field in ("production_cost", "price", "material_cost"):
            given = (
                ((rate.product, rate.period, field == "material_cost" and rate.stage), rate)
                for rate in problem.rates
                if getattr(rate, field) is not None
            )
            for rate, earlier in repeats(given):
                what = f'the {title(field)} of "{rate.product}" in period {rate.period}'
                yield twice(what, rate, earlier, field)

    def _to_make(self) -> dict[str, _Cause]:
        """For each product that is run: its first order, a firm lot, or else its Safety stock."""
        periods = LARGEST if self.settings.periods is None else self.settings.periods
        if self.settings.periods is not None and not COUNT.holds(periods):
            return {}
        ordered: dict[str, float] = defaultdict(float)
        first: dict[str, Order] = {}
        firm: dict[str, FirmLot] = {}
        for row in (row for row in self.work if row.period <= periods):
            if isinstance(row, FirmLot):
                firm.setdefault(row.product, row)
            else:
                ordered[row.product] += row.quantity
                first.setdefault(row.product, row)
        to_make: dict[str, _Cause] = {}
        kept = set(self.problem.safety_kept)
        for product in (one for one in self.problem.products if one.name in self.products):
            name = product.name
            left = product.on_hand - ordered[name] if PIECES.holds(product.on_hand) else LARGEST
            if left < -ROUNDING_ERROR:
                to_make[name] = first[name]
            elif name in firm:
                to_make[name] = firm[name]
            elif name in kept and left + TOLERANCE < product.safety_stock:
                to_make[name] = product
        return to_make

    def _work_has_routing(self, to_make: dict[str, _Cause]) -> Faults:
        for name, row in to_make.items():
            if self.problem.routing and name not in self.routed:
                text = f'"{name}" {_why(row)}, but no rows in Routing.'
                text += " Add one for each of its stages."
                cell = row.cell("safety_stock" if isinstance(row, Product) else "product")
                yield Missing(text, cell, ("Routing",))

    def _parts_pass_their_stage(self) -> Faults:
        for part in self.problem.parts:
            if part.product in self.routed:
                yield from self._passes_its_stage(part)

    def _parts_form_no_cycle(self) -> Faults:
        uses: dict[str, dict[str, Part]] = defaultdict(dict)
        for part in self.problem.parts:
            if is_name(part.product) and is_name(part.part):
                uses[part.product].setdefault(part.part, part)
        for _ in range(_MOST_CYCLES):
            try:
                return graphlib.TopologicalSorter(uses).prepare()
            except graphlib.CycleError as error:
                cycle = error.args[1][::-1]
            chain = ", which uses ".join(f'"{name}"' for name in cycle[1:])
            yield Message(
                f'the parts form a cycle: "{cycle[0]}" uses {chain}. '
                "Nothing can be a part of itself, so remove one of these rows of Parts.",
                uses[cycle[-2]].pop(cycle[-1]).cell("part"),
            )

    def _material_rates_name_a_step(self) -> Faults:
        for rate in self.problem.rates:
            if rate.material_cost is not None and rate.stage is None:
                text = f'the Material cost of "{rate.product}" needs a Stage beside it in Rates.'
                yield Message(text, rate.cell("material_cost"))
            elif rate.material_cost is not None and self.problem.routing:
                yield from self._passes_its_stage(rate)

    def _passes_its_stage(self, record: Part | Rate) -> Faults:
        product, stage = record.product, record.stage
        listed = product in self.products and stage in self.stages
        if listed and not {(product, stage), (product, None)} & self.steps:
            text = (
                f'"{product}" does not pass through {stage}. '
                "Name one of its stages, or add that step to Routing."
            )
            yield Missing(text, record.cell("stage"), ("Routing",))


def _out_of_range(record: object) -> Iterator[tuple[str, str]]:
    """Each field whose number its measure refuses, and why."""
    for field, measure in measures(type(record)).items():
        value = getattr(record, field)
        if value is not None and (fault := measure.fault(title(field), value)):
            yield field, fault


def _why(row: _Cause) -> str:
    reasons = {Expected: "has a forecast", FirmLot: "has a firm lot", Product: "has Safety stock"}
    return reasons.get(type(row), "has orders")
