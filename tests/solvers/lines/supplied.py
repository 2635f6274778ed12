"""Tiny plants with scarce materials, Safety stock and a forecast, beside every other rule."""

from dataclasses import replace

from furnxl import Forecast, InputError, Material, Order, Part, Problem, Product, Receipt
from tests.solvers.lines import several


def random_plant(rng, forecast=False):
    while True:
        try:
            return Problem(**_random_sheets(rng, forecast))
        except InputError:
            continue


def as_orders(problem):
    """The book in which what orders leave of each period's forecast has been ordered too."""
    more = []
    for row in problem.forecast:
        own = (o for o in problem.orders if (o.product, o.period) == (row.product, row.period))
        gone = (o for o in problem.dropped if (o.product, o.period) == (row.product, row.period))
        if (left := row.quantity - sum(order.quantity for order in (*own, *gone))) > 0:
            more.append(Order(row.product, row.period, round(left)))
    return replace(problem, orders=[*problem.orders, *more], forecast=(), dropped=())


def _random_sheets(rng, forecast):
    """The part `Drawer` has no routing, and passes its needs on once its On hand is gone."""
    sheets = several.random_sheets(rng)
    periods = range(1, sheets["settings"].periods + 1)
    names = [product.name for product in sheets["products"]]
    products = [
        replace(
            product,
            safety_stock=rng.choice([0, 1, 2]),
            below_safety_cost=rng.choice([None, None, 1, 12, 50]) if product.holding_cost else 8,
            scrap=rng.choice([0, 0, 0, 0.2]),
        )
        for product in sheets["products"]
    ]
    parts = [
        Part(name, "", part, rng.choice([1, 1, 2, 0.5]), scrap=rng.choice([0, 0, 0.5]))
        for name in names
        for part in ("Oak", "Hinge", "Drawer")
        if rng.random() < 0.45
    ]
    sheets |= {
        "products": [*products, Product("Drawer", on_hand=rng.choice([0, 1, 3]))],
        "parts": [*parts, Part("Drawer", "", "Oak", rng.choice([1, 2]))],
        "materials": [
            Material(name, on_hand=rng.randint(0, 10), lead_time=rng.choice([0, 3, 7, 10, 14, 30]))
            for name in ("Oak", "Hinge")
        ],
        "receipts": [
            Receipt(rng.choice(["Oak", "Hinge"]), rng.choice(periods), rng.randint(1, 8))
            for _ in range(rng.randint(0, 3))
        ],
    }
    if forecast:
        cells = sorted({(rng.choice(names), rng.choice(periods)) for _ in range(3)})
        sheets["forecast"] = [Forecast(*cell, rng.randint(1, 3)) for cell in cells]
        sheets["orders"] = rng.sample(sheets["orders"], (len(sheets["orders"]) + 1) // 2)
    return sheets
