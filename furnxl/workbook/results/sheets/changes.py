"""Changes: the orders and the runs that differ from the last plan."""

import datetime as dt
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from furnxl.evaluation.changes import RunChange, carried_over, last_orders, run_changes
from furnxl.evaluation.delivery import Delivery
from furnxl.evaluation.steadiness import Place, Steadiness
from furnxl.evaluation.times import ready_on
from furnxl.model.last_plan import LastPlan
from furnxl.model.plan import Lot, Plan
from furnxl.model.problem import Problem
from furnxl.words import amount, counted, day, listed, on
from furnxl.workbook import look
from furnxl.workbook.report import Sheet, Style
from furnxl.workbook.results import tables
from furnxl.workbook.results.blocks import orders
from furnxl.workbook.results.page import HEADER_ROW, Column, Page, one_line, start_dates, text_width

NAME = "Changes"

_LATE, _NEW, _LATER = "Now late", "New and late", "Later"
_EARLIER, _ON_TIME, _CARRIED, _RESIZED = "Earlier", "Now on time", "Carried over", "Resized"
_ORDERS = (_LATE, _NEW, _LATER, _EARLIER, _ON_TIME)
"""As they are listed: the bad news first."""
_FILLS = {
    **dict.fromkeys((_LATE, _NEW, _LATER), look.BAD_FILL),
    **dict.fromkeys((_EARLIER, _ON_TIME), look.PALE),
    **dict.fromkeys(("Added", "Dropped", "Moved"), look.CAUTION_FILL),
}


class _Row(NamedTuple):
    period: int
    change: str
    product: str
    was: str | None
    now: str | None
    order: str | None = None
    customer: str | None = None
    cost: float | None = None


class _Standing(NamedTuple):
    """What one plan does for an order."""

    status: str
    period: int
    """Today's, in which it is ready. It is 0 or less for one that is ready as the plan starts."""
    date: dt.date | None

    @property
    def is_late(self) -> bool:
        return self.status not in ("On time", "Not planned")

    @property
    def is_whole(self) -> bool:
        return self.status not in ("Short", "Late and short", orders.OPEN)

    def wait(self, by_date: bool) -> float:
        """It only serves to compare two."""
        if not self.is_whole:
            return math.inf
        if self.period < 1:
            return 0
        return self.date.toordinal() if by_date and self.date else self.period

    def __str__(self) -> str:
        if self.is_whole and self.date:
            return f"{self.status}, ready {day(self.date)}"
        ready = f", ready in period {self.period}"
        return self.status + ready * (self.is_whole and self.period > 0)


def sheet(plan: Plan, deliveries: Sequence[Delivery]) -> Sheet:
    problem = plan.problem
    if plan.sequence is None:
        return one_line(NAME, "The line is not sequenced, so there are no runs to compare.")
    if problem.last_plan is None:
        return one_line(NAME, "There was no earlier plan on Sequence to compare with.")
    late = sorted(
        _orders(plan, problem.last_plan, deliveries),
        key=lambda row: (_ORDERS.index(row.change), row.period),
    )
    every = sorted(_runs(problem, plan.sequence.lots), key=lambda row: row.period)
    steady = problem.settings.steady_periods
    runs = [row for row in every if row.period <= steady or row.change != _RESIZED]
    if not late and not every:
        return one_line(NAME, "No run has changed, and no order is more or less late.")
    note = f"{_counts('Orders', late)} {_counts('Runs', every)}"
    if unlisted := len(every) - len(runs):
        note += f" Not listed: {unlisted:,} resized after period {steady}."
    if not late and not runs:
        return one_line(NAME, note)
    page = Page(NAME, note, title="Changes since the last plan")
    verdict = tables.steadiness(plan)
    page.say(2, verdict, Style(bold=True))
    page.heights[2] = 22
    table = page.listing(_columns(problem, late + runs), filtered=True)
    page.rule_off(table, [0] * len(late) + [row.period for row in runs])
    page.reach(0, table.right, max(0.9 * text_width(note), 1.05 * text_width(verdict)))
    return page.sheet(frozen=(HEADER_ROW + 1, 0), filter=table)


def _columns(problem: Problem, rows: Sequence[_Row]) -> list[Column]:
    periods, changes, products, was, now, references, customers, costs = zip(*rows, strict=True)
    return [
        Column("Period", periods, counts=True),
        *start_dates(problem, periods),
        Column("Product", products),
        Column("Change", changes, _FILLS),
        Column("Was", was),
        Column("Now", now),
        *([Column("Order", references)] if any(references) else []),
        *([Column("Customer", customers)] if any(customers) else []),
        *([Column("Change cost", costs)] if any(costs) else []),
    ]


def _counts(what: str, rows: Sequence[_Row]) -> str:
    counts = Counter(row.change.lower() for row in rows).most_common()
    return f"{what}: {listed(f'{count:,} {name}' for name, count in counts) or 'no change'}."


def _orders(plan: Plan, last: LastPlan, deliveries: Sequence[Delivery]) -> Iterator[_Row]:
    """Only those that are late in one plan or the other."""
    if not last.orders:
        return
    for old, delivery in zip(last_orders(plan.problem, last), deliveries, strict=True):
        order, was = delivery.order, None
        if old:
            ready = last.today(old.ready, plan.problem.settings) if old.ready else 0
            was = _Standing(old.status, ready, old.ready_date)
        now = _Standing(
            orders.status(delivery, plan), delivery.ready or 0, ready_on(plan, delivery)
        )
        if delivery.planned and (change := _order_change(was, now)):
            name = f"{order.reference}: " * bool(order.reference) + counted(order.quantity, "unit")
            told = str(was) if was else None, str(now)
            yield _Row(order.period, change, order.product, *told, name, order.customer or None)


def _order_change(was: _Standing | None, now: _Standing) -> str | None:
    if was is None:
        return _NEW if now.is_late else None
    if was.is_late != now.is_late:
        return _LATE if now.is_late else _ON_TIME
    before, after = (each.wait(by_date=bool(was.date and now.date)) for each in (was, now))
    if not now.is_late or before == after:
        return None
    return _LATER if after > before else _EARLIER


def _runs(problem: Problem, lots: Sequence[Lot]) -> Iterator[_Row]:
    """Each Change cost stands in the first row that names its place."""
    steadiness = Steadiness(problem)
    carried, rest = carried_over(problem, steadiness.lots, lots)
    changes = [(_CARRIED, RunChange(None, lot)) for lot in carried]
    changes += [(_run_change(*each), each) for each in run_changes(steadiness.lots, rest)]
    unpaid = steadiness.changed(lots)
    for kind, change in changes:
        places = unpaid.intersection(map(Place.of, change.lots))
        unpaid -= places
        told, cost = (_told(change.was), _told(change.now)), steadiness.price * len(places)
        yield _Row(change.period, kind, change.lots[0].product, *told, cost=cost)


def _run_change(was: Lot | None, now: Lot | None) -> str:
    if was and now:
        return _RESIZED if Place.of(was) == Place.of(now) else "Moved"
    return "Dropped" if was else "Added"


def _told(lot: Lot | None) -> str | None:
    return f"{amount(lot.quantity)} in period {lot.period}{on(lot.line)}" if lot else None
