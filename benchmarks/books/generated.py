"""Books drawn at random.

A seed fixes a book only through the order of the draws, so reordering them changes every figure.
"""

import datetime as dt
import math
from collections import Counter
from collections.abc import Callable
from random import Random
from typing import Any

from benchmarks.books.sheets import (
    DEMAND,
    ROUTING,
    STAGES,
    Rows,
    Sheets,
    line_names,
    matrix,
    product_names,
    settings,
)

_STAGES = {  # Hours and material for a unit of middling size.
    "Rough mill": (1.1, 28),
    "Shaping": (1.5, 0),
    "Preassembly": (0.08, 1.6),
    "Cabinet room": (0.55, 7),
    "Finishing": (1.4, 33),
    "Shipping": (0.55, 13),
}
_WEEK = 40
_SUITE = 3
_SETUP_COST_AN_HOUR = 500
_PIECES = ("Dresser", "Chest", "Nightstand", "Bed", "Mirror", "Armoire", "Desk", "Bench")
_SIZES = (5, 10, 10, 12, 20, 24, 25, 30, 40, 50, 60)
_START = dt.date(2027, 1, 4)


def sparse(products: int, periods: int, seed: int) -> Sheets:
    """One run a period, and stock that is dear to hold."""
    return line(products, periods, seed, runs=1, holding=(2, 9))


def dense(products: int, periods: int, seed: int) -> Sheets:
    """Three runs a period, and stock so cheap that many batches are worth trying."""
    return line(products, periods, seed, runs=3, holding=(0.5, 2.25))


def line(products: int, periods: int, seed: int, runs: int, holding: tuple[float, float]) -> Sheets:
    """Orders for nine runs in ten, and changeovers with no pattern."""
    chance, names = Random(seed), product_names(products)
    orders = _orders(chance, names, periods, runs, 0.9, range(50, 251, 5))
    first = [chance.randint(500, 1400) for _ in names]
    held = [[name, round(chance.uniform(*holding), 2)] for name in names]
    costs = _square(products, lambda *_: chance.randint(200, 1400))
    return {
        "Settings": settings({"Periods": periods, "Runs per period": runs}),
        "Products": [["Product", "Holding cost"], *held],
        "Demand": orders,
        "Setups": matrix(names, [first, *costs]),
    }


def plant(products: int, periods: int, seed: int) -> Sheets:
    """A line limited by hours, with suites of products, late orders, Min lot and a shutdown."""
    chance, names, runs = Random(seed), product_names(products), max(2, products // 5)
    orders = _orders(chance, names, periods, min(products, runs + 1), 0.75, range(20, 201, 5))
    pace = {name: round(chance.uniform(0.03, 0.07), 3) for name in names}
    busy = sum(pace[name] * units for name, _, units in orders[1:]) / periods

    def changeover(before: int, after: int) -> int:
        in_suite = before // _SUITE == after // _SUITE
        return chance.randint(*((300, 500) if in_suite else (900, 1200)))

    costs = _square(products, changeover)
    costs.insert(0, [chance.randint(900, 1200) for _ in names])
    rules: Rows = [["Product", "Holding cost", "Backorder cost", "Line hours per unit", "Min lot"]]
    for name in names:
        holding = round(chance.uniform(0.5, 2.25), 2)
        rules.append([name, holding, chance.randint(8, 20), pace[name], 20])
    hours = round(1.45 * busy + 1.5 * runs)
    return {
        "Settings": settings({"Periods": periods, "Runs per period": runs, "Line hours": hours}),
        "Products": rules,
        "Demand": orders,
        "Setups": matrix(names, costs),
        "Setup Hours": matrix(names, [[c / _SETUP_COST_AN_HOUR for c in row] for row in costs]),
        "Calendar": [["Period", "Line hours"], [periods // 2, 0]],
    }


def shop(products: int, periods: int, seed: int) -> Sheets:
    """Six stages, each with crews a tenth either side of its mean load, and no line."""
    chance, crew = Random(seed), dict.fromkeys(_STAGES, 0.0)
    rules = {"Periods": periods, "Regular hours": _WEEK, "Overtime hours": 8}
    sheets: Sheets = {
        "Settings": settings(rules | {"Hiring cost": 800, "Firing cost": 1500}),
        "Products": [["Product", "Price", "Shortage cost", "Backorder cost"]],
        "Demand": [DEMAND],
        "Stages": [STAGES],
        "Routing": [ROUTING],
    }
    for name in product_names(products):
        size, ordered = chance.uniform(0.7, 1.4), 0
        price = round(220 * size * chance.uniform(0.9, 1.1), 2)
        sheets["Products"].append([name, price, 2 * price, round(price * 0.03, 2)])
        for period in range(1, periods + 1):
            if chance.random() < 0.3:
                ordered += (units := chance.choice(range(50, 400, 5)))
                sheets["Demand"].append([name, period, units])
        for number, (stage, (usual, material)) in enumerate(_STAGES.items(), 1):
            hours = round(usual * size * chance.uniform(0.8, 1.2), 3)
            costs = round(material * size, 2), round(0.1 * number * size, 3)
            sheets["Routing"].append([name, stage, hours, *costs])
            crew[stage] += hours * ordered / periods / _WEEK
    for wage, (stage, mean) in enumerate(crew.items(), 18):
        sheets["Stages"].append([stage, max(1, round(0.9 * mean)), max(2, round(1.1 * mean)), wage])
    return sheets


def factory(
    products: int,
    periods: int,
    seed: int,
    lines: int = 1,
    shop: int = 0,
    late: int = 1,
    materials: int = 0,
    scarce: int = 0,
    safety: int = 0,
    forecast: int = 0,
) -> Sheets:
    """Suites of eight pieces, many small dated orders, stock, and lines that are 80% full.

    `safety` is in days of mean orders, and `forecast` in percent of them.
    """
    chance, count = Random(seed), math.ceil(products / len(_PIECES))
    suites = [f"Suite {number + 1}" for number in range(count)]
    names = [f"{suite} {piece}" for suite in suites for piece in _PIECES][:products]
    size = {name: chance.uniform(0.5, 1.6) for name in names}
    pace = {name: round(0.04 * size[name], 3) for name in names}
    weights = [1 / chance.uniform(1, 10) for _ in names]
    ordered = chance.choices(names, weights, k=products * periods // 2)
    orders = [(name, chance.randrange(7 * periods), chance.choice(_SIZES)) for name in ordered]
    days_in_stock = {name: chance.choice(range(7, 29, 7)) + (0 if late else 7) for name in names}
    costs = [
        [chance.choice(range(120, 200, 10) if a == b else range(500, 1100, 10)) for b in suites]
        for a in suites
    ]
    times = [[round(cost / 600, 2) for cost in row] for row in costs]
    busy = sum(pace[name] * units for name, _, units in orders) / periods

    rules = {"Start date": _START, "Periods": periods, "Line hours": round(busy / 0.8 / lines)}
    titles = ["Product", "Family", "Price", "Holding cost", "Backorder cost", "Line hours per unit"]
    sheets: Sheets = {
        "Settings": settings(rules),
        "Products": [[*titles, "On hand", "Min lot"]],
        "Demand": [["Product", "Due date", "Quantity", "Order"]],
        "Setups": matrix(suites, [[700] * count, *costs]),
        "Setup Hours": matrix(suites, [[1] * count, *times]),
    }
    on_hand = dict.fromkeys(names, 0)
    for number, (name, day, units) in enumerate(orders, 1000):
        sheets["Demand"].append([name, _START + dt.timedelta(days=day), units, f"SO-{number}"])
        on_hand[name] += units if day < days_in_stock[name] else 0
    for number, (name, own) in enumerate(size.items()):
        money = round(400 * own), round(1.15 * own, 2), round(12 * own, 2) if late else None
        suite = suites[number // len(_PIECES)]
        sheets["Products"].append([name, suite, *money, pace[name], on_hand[name], 20])
    if lines > 1:
        _add_lines(sheets, line_names(lines), pace)
    if shop:
        _add_shop(sheets, size, sum(size[name] * units for name, _, units in orders) / periods)
    weekly = {name: sum(n for own, _, n in orders if own == name) / periods for name in names}
    if materials:
        _add_materials(sheets, chance, orders, materials, scarce)
    if safety:
        sheets["Products"][0].append("Safety stock")
        for row, usual in zip(sheets["Products"][1:], weekly.values(), strict=True):
            row.append(round(usual * safety / 7))
    if forecast:
        sheets["Forecast"] = [["Product", *range(1, periods + 1)]]
        sheets["Forecast"] += ([n, *[round(weekly[n] * forecast / 100)] * periods] for n in names)
    if lines == 1 and (materials or safety or forecast):
        sheets["Settings"].append(["Format version", 2])
    return sheets


def _add_materials(
    sheets: Sheets, chance: Random, orders: list[tuple[str, int, int]], count: int, scarce: int
) -> None:
    """Each product takes ten. A material's stock lasts for six weeks past its Lead time.

    That of a `scarce` one covers 60% of the orders until then, and half of it has yet to come.
    """
    names = [f"Material {number + 1}" for number in range(count)]
    on_hand: dict[Any, Any] = {row[0]: row[6] for row in sheets["Products"][1:]}
    bills = {
        name: {part: chance.randint(1, 8) for part in chance.sample(names, 10)} for name in on_hand
    }
    sheets["Parts"] = [["Product", "Part", "Quantity"]]
    sheets["Parts"] += ([name, *row] for name, bill in bills.items() for row in bill.items())
    sheets["Materials"] = [
        ["Material", "On hand", "Lead time", "Price", "Order multiple", "Supplier"]
    ]
    sheets["Receipts"] = [["Material", "Period", "Quantity"]]
    for number, material in enumerate(names):
        weeks = chance.randint(4, 8) if number < scarce else chance.randint(1, 8)
        due = Counter[Any]()
        for name, day, units in orders:
            due[name] += units * (day < 7 * (weeks if number < scarce else weeks + 6))
        need = sum(max(due[n] - on_hand[n], 0) * bill.get(material, 0) for n, bill in bills.items())
        if number < scarce:
            need = round(0.3 * need)
            sheets["Receipts"].append([material, weeks - 1, need])
        price = round(chance.uniform(0.2, 20), 2)
        sheets["Materials"].append(
            [material, need, 7 * weeks, price, 50, f"Supplier {number % 12 + 1}"]
        )


def _add_lines(sheets: Sheets, lines: list[str], pace: dict[str, float]) -> None:
    """The suites are dealt out to the lines. Each can run on the next too, a quarter slower."""
    sheets["Settings"].append(["Format version", 2])
    sheets["Lines"] = [["Line"], *([line] for line in lines)]
    rows = sheets["Line Products"] = [["Line", "Product", "Line hours per unit"]]
    for number, (name, hours) in enumerate(pace.items()):
        suite = number // len(_PIECES)
        rows.append([lines[suite % len(lines)], name, hours])
        rows.append([lines[(suite + 1) % len(lines)], name, round(1.25 * hours, 4)])


def _add_shop(sheets: Sheets, size: dict[str, float], load: float) -> None:
    """`load` is a period's mean orders, in units of middling size."""
    rules = {"Regular hours": _WEEK, "Overtime hours": 8, "Hiring cost": 1500, "Firing cost": 2500}
    sheets["Settings"] += settings(rules)[1:]
    sheets["Stages"], sheets["Routing"] = [STAGES], [ROUTING]
    for stage, (hours, _) in _STAGES.items():
        usual, most = (round(share * (load / _WEEK) * hours) for share in (0.9, 1.2))
        sheets["Stages"].append([stage, max(1, usual), max(2, most), 20])
    for name, own in size.items():
        for number, (stage, middling) in enumerate(_STAGES.items(), 1):
            figures = (round(figure * own, 3) for figure in (*middling, number / 10))
            sheets["Routing"].append([name, stage, *figures])


def _orders(
    chance: Random, names: list[str], periods: int, most: int, odds: float, sizes: range
) -> Rows:
    rows: Rows = [DEMAND]
    for period in range(1, periods + 1):
        for name in chance.sample(names, most):
            if chance.random() < odds:
                rows.append([name, period, chance.choice(sizes)])
    return rows


def _square(size: int, cost: Callable[[int, int], int]) -> list[list[int]]:
    return [[cost(a, b) if a != b else 0 for b in range(size)] for a in range(size)]
