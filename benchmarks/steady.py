"""How much of a factory's plan stays when it is planned again: `python -m benchmarks.steady`."""

import datetime as dt
from dataclasses import replace
from typing import NamedTuple

import furnxl
from benchmarks import books
from benchmarks.measure import each, fresh, prepare_search
from benchmarks.table import Table, options, sample
from furnxl import Order, Plan, Problem

SHAPES = ("1", "11", "12", "1 lines=3", "13 lines=3", "1 shop=1", "14 shop=1")
BOOKS = [f"factory 40 13 {shape}" for shape in SHAPES]
CHANGE_COST, WEEKS = 150, 4
LEAST_KEPT, MOST_DEARER = 0.9, 0.03


class Row(NamedTuple):
    runs: int
    kept: int
    kept_afresh: int
    cost_to_first: float
    cost_to_afresh: float
    profit_to_afresh: float
    """0 without a shop."""


def main() -> None:
    asked = options(__doc__, seconds=10).parse_args()
    names = sample(BOOKS, asked)
    ratios = "Cost / first", "Cost / afresh", "Net profit / afresh"
    table = Table("Problem", "Then", "Runs", "Kept", "Kept afresh", *ratios)
    fresh(prepare_search)
    results = each(lambda name: fresh(_measure, name, asked.seconds), names, asked.jobs)
    for name, rows in zip(names, results, strict=True):
        for then, row in rows.items():
            table.row(name, then, *row[:3], *(f"{one:.3f}" if one else "" for one in row[3:]))
        row = rows["One more order"]
        met = row.kept >= LEAST_KEPT * row.runs and row.cost_to_first <= 1 + MOST_DEARER
        table.target(f"{name} keeps {LEAST_KEPT:.0%} for at most {MOST_DEARER:.0%} more", met)
    table.close(asked)


def _measure(name: str, seconds: float) -> dict[str, Row]:
    book = books.problem(books.limited(books.named(name), seconds))
    book = replace(book, settings=replace(book.settings, change_cost=CHANGE_COST))
    first, rows = furnxl.solve(book), {}
    for then, later, passed in (
        ("One more order", replace(book, orders=[*book.orders, Order("Suite 2 Chest", 12, 10)]), 0),
        ("A week on", _a_week_on(first), 1),
    ):
        steady = furnxl.solve(replace(later, last_plan=furnxl.as_last_plan(first)))
        afresh, was = furnxl.solve(later), _runs(first, passed)
        kept, unsteady = (len(was & _runs(plan)) for plan in (steady, afresh))
        costs = _cost(steady) / _cost(first), _cost(steady) / _cost(afresh)
        profit = (steady.net_profit or 0) / (afresh.net_profit or 1)
        rows[then] = Row(len(was), kept, unsteady, *costs, profit)
    return rows


def _a_week_on(plan: Plan) -> Problem:
    """Week 1 is made and shipped, and the new last week is ordered as the middle one was."""
    book, made = plan.problem, [lot for lot in _lots(plan) if lot.period == 1]
    stock = {product.name: product.on_hand for product in book.products}
    for lot in made:
        stock[lot.product] += lot.quantity
    orders = []
    for order in sorted(book.orders, key=lambda order: order.period):
        shipped = min(order.quantity, stock[order.product]) * (order.period == 1)
        stock[order.product] -= shipped
        orders.append(Order(order.product, max(order.period - 1, 1), order.quantity - shipped))
        if order.period == (book.periods + 1) // 2:
            orders.append(Order(order.product, book.periods, order.quantity))
    setup, start = {lot.line: lot.product for lot in made}, book.settings.start_date
    start = start and start + dt.timedelta(weeks=1)
    return replace(
        book,
        products=[replace(product, on_hand=stock[product.name]) for product in book.products],
        orders=orders,
        lines=[replace(line, current_setup=setup.get(line.name)) for line in book.lines],
        settings=replace(book.settings, start_date=start, current_setup=setup.get(None)),
    )


def _runs(plan: Plan, passed: int = 0) -> set[tuple[int, str, str | None]]:
    """Those of the first weeks, once so many have passed."""
    near = (lot for lot in _lots(plan) if passed < lot.period <= passed + WEEKS)
    return {(lot.period - passed, lot.product, lot.line) for lot in near}


def _lots(plan: Plan) -> tuple[furnxl.Lot, ...]:
    return plan.sequence.lots if plan.sequence else ()


def _cost(plan: Plan) -> float:
    return plan.sequence.cost if plan.sequence else 0


if __name__ == "__main__":
    main()
