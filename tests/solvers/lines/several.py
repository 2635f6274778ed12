"""Tiny plants with several lines that use every rule."""

import random
from functools import cache

from furnxl.model.errors import InputError
from furnxl.model.problem import Problem
from furnxl.model.records import (
    CalendarRow,
    FirmLot,
    Line,
    LineProduct,
    Order,
    Product,
    Rate,
    Setups,
)
from furnxl.model.settings import Settings
from tests.solvers.lines.oracle import cheapest

__all__ = ["cheapest", "random_plant", "random_sheets", "solved"]

COSTS = (0, 5, 20, 60)
HOURS = (0, 0.5, 1, 2)


def random_plant(rng):
    """A sound Problem, which may have no plan. About one in six has no sheet Lines."""
    while True:
        try:
            return Problem(**random_sheets(rng))
        except InputError:
            continue


def random_sheets(rng):
    """The arguments of a Problem, which may be unsound."""
    names = list("ABC"[: rng.choice([1, 2, 2, 3, 3, 3])])
    lines = ["L1", "L2", "L3"][: rng.choice([0, 2, 2, 2, 2, 3])]
    periods = rng.choice([2, 3, 3, 4] if len(lines) < 3 else [2, 2, 3])

    def maybe(chance, *values):
        return rng.choice(values) if rng.random() < chance else None

    def some(chance, items):
        return [item for item in items if rng.random() < chance]

    def period():
        return rng.randint(1, periods)

    def lot_rules():
        return {
            "min_lot": maybe(0.2, 2, 3),
            "max_lot": maybe(0.2, 2, 3, 4),
            "lot_multiple": maybe(0.15, 2),
        }

    family = dict.fromkeys(names[-2:] if rng.random() < 0.4 else [], "F")
    labels = [*names, *set(family.values())]
    products = [
        Product(
            name,
            family=family.get(name),
            holding_cost=rng.choice([0, 1, 1, 2, 4, 15]),
            production_cost=rng.choice([0, 0, 2]),
            backorder_cost=maybe(0.7, 0, 3, 10, 25, 25),
            on_hand=maybe(0.2, 1, 2) or 0,
            line_hours_per_unit=rng.choice([0, 0.5, 1, 1, 2]),
            **lot_rules(),
        )
        for name in names
    ]
    line_products = [
        LineProduct(
            line,
            label,
            line_hours_per_unit=maybe(0.5, 0.5, 1, 2),
            production_cost=maybe(0.5, 0, 1, 6),
            **lot_rules(),
        )
        for label in some(0.6, labels)
        for line in some(0.7, lines)
    ]

    def able(name):
        rows = [row for row in line_products if row.product in (name, family.get(name))]
        return sorted({row.line for row in rows}) or lines

    def entries(values, befores, afters, chance):
        """A product's own diagonal is mostly left out, and so is free."""
        return {
            a: {b: rng.choice(values) for b in some(chance, afters) if a != b or maybe(0.3, True)}
            for a in befores
        }

    def changeovers(values):
        """Every pair has a general entry, by family if there is one. Lines have a few more."""
        broad = list(dict.fromkeys(family.get(name, name) for name in names))
        between = entries(values, broad, broad, 1)
        if family:
            between["F"]["F"] = rng.choice(values[:2])
            for before, row in entries(values, labels, labels, 0.2).items():
                between[before] = row | between.get(before, {})
        by_line = {}
        for line in some(0.6, lines):
            own = [label for label in labels if label == "F" or line in able(label)]
            first = {label: rng.choice(values) for label in some(0.5, own)}
            by_line[line] = Setups(entries(values, own, own, 0.5), first or None)
        return Setups(between, {label: rng.choice(values) for label in broad}, by_line=by_line)

    def firm_lot(name):
        line = rng.choice(able(name) if len(able(name)) > 1 else [*able(name), None])
        return FirmLot(rng.choice([1, period()]), name, rng.randint(1, 2), line=line)

    due = sorted({(rng.choice(names), period()) for _ in range(rng.randint(3, 8))})
    largest = 4 if len(due) + len(lines) < 7 else 3
    odd = maybe(0.5, period())
    return {
        "products": products,
        "orders": [Order(name, when, rng.randint(1, largest)) for name, when in due],
        "lines": [
            Line(
                line,
                line_hours=maybe(0.4, 2, 3, 4, 6),
                runs_per_period=maybe(0.4, 1, 1, 2),
                current_setup=maybe(0.3, *[name for name in names if line in able(name)] or [None]),
            )
            for line in lines
        ],
        "line_products": line_products,
        "rates": some(0.15, [Rate("A", period(), production_cost=5)]),
        "setups": changeovers(COSTS),
        "setup_hours": changeovers(HOURS) if rng.random() < 0.5 else None,
        "calendar": [
            CalendarRow(odd or period(), line_hours=rng.choice([0, 3]), line=line)
            for line in some(0.2, [None, *lines])
        ],
        "firm_lots": [firm_lot(rng.choice(names)) for _ in some(0.15, range(2))],
        "settings": Settings(
            periods=periods,
            runs_per_period=maybe(0.8 if len(due) + len(lines) < 7 else 1, 1, 2, 2),
            line_hours=maybe(0.4, 3, 4, 6),
            split_orders=maybe(0.5, True, False),
            longest_hold=maybe(0.3, 0, 0, 1),
            current_setup=maybe(0.15, "A"),
            storage_limit=maybe(0.45 if lines else 0.7, 0, 1, 1, 2, 3),
            orders_may_stay_open=rng.random() < (0.35 if lines else 0.7),
        ),
    }


@cache
def solved(seed):
    """The seed's plant, and its optimum by brute force."""
    problem = random_plant(random.Random(seed))
    return problem, cheapest(problem)
