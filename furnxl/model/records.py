"""The rows of the input sheets. Periods count from 1, and a limit of `None` is no limit."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Annotated

from furnxl.model.errors import Source, cell_name
from furnxl.model.measures import (
    AccruingCost,
    Days,
    Hours,
    HoursPerPeriod,
    HoursPerPiece,
    LargestLot,
    Loss,
    Minutes,
    Money,
    MoneyPerHour,
    Period,
    PieceLimit,
    Pieces,
    PiecesPerPeriod,
    Runs,
    WorkerLimit,
    Workers,
    measures,
)

START = "Start"
"""What a line changes from for its first run."""

FreeText = Annotated[str, "free"]
"""Text for which a program may give a number, or NaN or `None` for a blank."""


@dataclass(frozen=True, slots=True)
class Record:
    source: Source | None = field(default=None, kw_only=True, compare=False, repr=False)

    def cell(self, field: str) -> str | None:
        """The cell that `field` was read from; `None` for a record made in code."""
        return self.source.cell(field) if self.source else None

    @classmethod
    def figures(cls) -> list[str]:
        """The fields that hold amounts: every number but the row's period."""
        return [name for name, measure in measures(cls).items() if measure.unit != "period"]


@dataclass(frozen=True, slots=True)
class Product(Record):
    name: str
    _: KW_ONLY
    holding_cost: AccruingCost = 0
    production_cost: Money = 0
    price: Money = 0
    shortage_cost: Money = 0
    backorder_cost: AccruingCost | None = None
    """Per unit per period late. `None`: never late."""
    on_hand: Pieces = 0
    family: FreeText | None = None
    min_lot: PieceLimit | None = None
    max_lot: LargestLot | None = None
    lot_multiple: PieceLimit | None = None
    line_hours_per_unit: HoursPerPiece = 0
    scrap: Loss = 0
    """The share of the units started that is lost. A routing's own scrap replaces it."""
    setup_cost: Money | None = None
    setup_hours: Hours | None = None
    """These two are for changing to it, from any other product or from the start."""
    lead_time: Days = 0
    """Calendar days from the end of a run until its units can ship."""
    safety_stock: PieceLimit = 0
    below_safety_cost: AccruingCost | None = None
    """For each unit of it that is not in stock at a period's end. See `below_safety`."""
    attributes: Mapping[str, FreeText] = field(default_factory=dict, hash=False)
    """The user's own columns, such as Species, by title: for Setup Rules and Setup Log."""

    @property
    def below_safety(self) -> float:
        """Below safety cost or, where that is blank, four times Holding cost."""
        return 4 * self.holding_cost if self.below_safety_cost is None else self.below_safety_cost


@dataclass(frozen=True, slots=True)
class Order(Record):
    """A row of Demand."""

    product: str
    period: Period
    quantity: Pieces
    _: KW_ONLY
    reference: FreeText = ""
    customer: FreeText = ""
    due_date: dt.datetime | None = None
    """It moves `period` only by a Lead time, or where On time means is `By its date`."""
    brought_forward: int = field(default=0, compare=False, repr=False)
    """The periods that a Problem has taken off `period` for those two."""

    @property
    def turn(self) -> tuple[int, dt.datetime]:
        """The first due is served first. Without a date, that is at its period's end."""
        return self.period, self.due_date or dt.datetime.max


@dataclass(frozen=True, slots=True)
class Forecast(Record):
    """What a product is expected to sell in a period, its orders included."""

    product: str
    period: Period
    quantity: Pieces
    month: dt.datetime | None = field(default=None, kw_only=True)
    """Any day of a month. The quantity is then that month's, and `period` is not used."""


@dataclass(frozen=True, slots=True)
class Expected(Order):
    """The forecast of a period that no order has used up. It is planned like an order."""


@dataclass(frozen=True, slots=True)
class Material(Record):
    """Something that is bought."""

    name: str
    _: KW_ONLY
    on_hand: Pieces = 0
    lead_time: Days = 0
    """Calendar days from ordering it until it can be used."""
    price: Money = 0
    min_order: PieceLimit | None = None
    order_multiple: PieceLimit | None = None
    unit: FreeText = ""
    supplier: FreeText = ""


@dataclass(frozen=True, slots=True)
class Receipt(Record):
    """A purchase that has been placed. It can be used from `period` on."""

    material: str
    period: Period
    quantity: Pieces
    _: KW_ONLY
    reference: FreeText = ""
    due_date: dt.datetime | None = None


@dataclass(frozen=True, slots=True)
class Line(Record):
    """A row of Lines. Hours or runs that are `None` are those of Settings."""

    name: str
    _: KW_ONLY
    line_hours: HoursPerPeriod | None = None
    runs_per_period: Runs | None = None
    current_setup: str | None = None


@dataclass(frozen=True, slots=True)
class LineProduct(Record):
    """A row of Line Products: `line` can run `product`, which may be a family.

    A figure that is `None` is the product's own.
    """

    line: str
    product: str
    _: KW_ONLY
    line_hours_per_unit: HoursPerPiece | None = None
    production_cost: Money | None = None
    min_lot: PieceLimit | None = None
    max_lot: LargestLot | None = None
    lot_multiple: PieceLimit | None = None


@dataclass(frozen=True, slots=True)
class Stage(Record):
    name: str
    workers: Workers
    _: KW_ONLY
    max_workers: WorkerLimit | None = None
    hourly_wage: MoneyPerHour | None = None
    max_regular_hours: HoursPerPeriod | None = None
    max_overtime_hours: HoursPerPeriod | None = None


@dataclass(frozen=True, slots=True)
class Step(Record):
    """A row of Routing: what one stage does to one product."""

    product: str
    stage: str
    hours_per_unit: HoursPerPiece
    _: KW_ONLY
    units_per_worker: PiecesPerPeriod | None = None
    material_cost: Money = 0
    pay_per_unit: Money = 0
    holding_cost: AccruingCost | None = None
    """`None`: the product's at its last stage, and nothing before it."""
    on_hand: Pieces = 0
    scrap: Loss = 0
    """The share of the units worked on that is lost here."""


@dataclass(frozen=True, slots=True)
class Part(Record):
    """Each unit of `product` that passes `stage` uses `quantity` of `part`, made or bought."""

    product: str
    stage: FreeText
    """Blank, it is the product's first. One with no routing has none."""
    part: str
    quantity: Pieces
    scrap: Loss = field(default=0, kw_only=True)
    """The share of the parts taken that is lost."""

    @property
    def gross(self) -> float:
        """What is taken for one unit."""
        return self.quantity / (1 - self.scrap) if self.scrap else self.quantity


@dataclass(frozen=True, slots=True)
class Rate(Record):
    """Values for one period alone. `material_cost` is that of `stage`."""

    product: str
    period: Period
    _: KW_ONLY
    production_cost: Money | None = None
    price: Money | None = None
    stage: str | None = None
    material_cost: Money | None = None


@dataclass(frozen=True, slots=True)
class CalendarRow(Record):
    """Values for one period alone. `max_workers` is that of `stage`.

    `line_hours` are those of `line` or, without one, of every line that has no row of its own.
    """

    period: Period
    _: KW_ONLY
    line_hours: HoursPerPeriod | None = None
    regular_hours: HoursPerPeriod | None = None
    overtime_hours: HoursPerPeriod | None = None
    stage: str | None = None
    max_workers: WorkerLimit | None = None
    line: str | None = None


@dataclass(frozen=True, slots=True)
class FirmLot(Record):
    """A run that has been released. Firm lots open their period, in the order listed."""

    period: Period
    product: str
    quantity: Pieces
    _: KW_ONLY
    line: str | None = None
    """It may be `None` where only one line can run the product."""
    date: dt.datetime | None = None
    """It holds in place of `period`."""
    made: Pieces | None = None
    """A Problem keeps only what is left of each lot, with neither `date` nor `made`."""


@dataclass(frozen=True, slots=True)
class Shift(Record):
    """Working time on `days`, such as `Mon-Fri`. An `end` not after `start` is on the next day."""

    days: str
    start: dt.time
    end: dt.time
    line: str | None = field(default=None, kw_only=True)
    """`None`: every line."""


@dataclass(frozen=True, slots=True)
class Holiday(Record):
    """Days off, from `date` to `end_date`, both included."""

    date: dt.datetime
    end_date: dt.datetime | None = None
    line: str | None = field(default=None, kw_only=True)
    """`None`: every line, and the shop."""

    @property
    def last_day(self) -> dt.date:
        return (self.end_date or self.date).date()


@dataclass(frozen=True, slots=True)
class MyRun(Record):
    """A row of My Sequence: a run of the scheduler's own plan, to be scored."""

    period: Period
    product: str
    quantity: Pieces | None = None
    """`None`: the product's orders up to its next run."""
    line: str | None = field(default=None, kw_only=True)
    """It may be `None` where only one line can run the product."""


@dataclass(frozen=True, slots=True)
class SetupRule(Record):
    """What a change of `attribute` adds to a changeover. An end that is `None` is any value."""

    attribute: str
    before: FreeText | None = None
    after: FreeText | None = None
    _: KW_ONLY
    cost: Money | None = None
    hours: Hours | None = None
    line: str | None = None


@dataclass(frozen=True, slots=True)
class LoggedSetup(Record):
    """A row of Setup Log: a changeover to `product` that happened, in minutes or in hours."""

    product: str
    _: KW_ONLY
    minutes: Minutes | None = None
    hours: Hours | None = None
    before: str | None = None
    """`None`: the product of that line's row before."""
    line: str | None = None
    date: dt.datetime | None = None


@dataclass(frozen=True)
class MatrixSource:
    """Where a changeover matrix stands. The row `Start` is `rows[None]`."""

    sheet: str
    rows: Mapping[str | None, int]
    columns: Mapping[str, int]
    line_cell: str | None = field(default=None, kw_only=True)
    """For the changeovers of one line, the first cell that names it."""

    def cell(self, before: str | None, after: str) -> str | None:
        if before in self.rows and after in self.columns:
            return cell_name(self.sheet, self.rows[before], self.columns[after])
        return None


@dataclass(frozen=True)
class Setups:
    """Changeovers: `between[before][after]`, and `first[after]` for the line's first run.

    Each label is a product or a family.
    """

    between: Mapping[str, Mapping[str, float]]
    first: Mapping[str, float] | None = None
    """`None`: the first run is free."""
    by_line: Mapping[str, "Setups"] = field(default_factory=dict, kw_only=True)
    """The changeovers of single lines. Where one has an entry, it wins."""
    source: MatrixSource | None = field(default=None, kw_only=True, compare=False, repr=False)
