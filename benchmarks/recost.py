"""What a plan costs, worked out from the book's own cells with none of furnxl's code.

It knows the rules that the books of `books.py` use, and no others.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate
from typing import Any

from benchmarks.books import Sheets

Run = tuple[int, str, float]
"""Period, product and quantity."""

ROUNDING = 1e-5


class WrongError(Exception):
    """A plan breaks a rule, or a figure stated with it is untrue."""


def require(holds: object, fault: str) -> None:
    if not holds:
        raise WrongError(fault)


def sequence_cost(sheets: Sheets, runs: Iterable[Run]) -> float:
    settings, products = _settings(sheets), _labelled(sheets, "Products")
    costs, times = _labelled(sheets, "Setups"), _labelled(sheets, "Setup Hours")
    calendar, due, last = _labelled(sheets, "Calendar"), _due(sheets), settings["Periods"]
    whole_orders = "Line hours" not in settings and all(
        max(due[name]) <= product.get("Max lot", math.inf) for name, product in products.items()
    )
    made = {name: [0.0] * last for name in products}
    started, worked = [0] * last, [0.0] * last
    cost, before, now = 0.0, "Start", 1
    for period, name, units in runs:
        product, run = products[name], f"The run of {name} in period {period}"
        require(now <= period <= last, f"{run} is out of order")
        least, most = product.get("Min lot", 1), product.get("Max lot", math.inf)
        require(least <= units <= most and units % 1 == 0, f"{run} cannot make {units}")
        made[name][period - 1] += units
        if whole_orders:
            require(sum(made[name]) in accumulate(due[name]), f"{run} splits an order")
        started[period - 1] += 1
        worked[period - 1] += units * product.get("Line hours per unit", 0)
        worked[period - 1] += times[before][name] if times else 0
        cost += costs[before][name] + units * product.get("Production cost", 0)
        before, now = name, period
    for period, (count, used) in enumerate(zip(started, worked, strict=True), 1):
        hours = calendar.get(period, settings).get("Line hours", math.inf)
        require(count <= settings.get("Runs per period", 1), f"Period {period} has {count} runs")
        require(used <= hours + ROUNDING, f"Period {period} takes {used} hours")
    for name, product in products.items():
        stock = list(accumulate(a - b for a, b in zip(made[name], due[name], strict=True)))
        late = product.get("Backorder cost")
        require((min(stock) if late is None else stock[-1]) >= 0, f"{name} is late")
        cost += sum(max(product["Holding cost"] * units, (late or 0) * -units) for units in stock)
    return cost


def shop_profit(sheets: Sheets, plan: dict[str, Any]) -> float:
    """`plan` is the shop's part of `furnxl plan --json`."""
    settings, products, due = _settings(sheets), _labelled(sheets, "Products"), _due(sheets)
    stages, periods = _labelled(sheets, "Stages"), range(1, settings["Periods"] + 1)
    steps = {(name, stage): figures for name, stage, *figures in sheets["Routing"][1:]}
    slack, profit = 0.01, 0.0
    made: dict[tuple[str, str | None, int], float] = defaultdict(float)
    hours: dict[tuple[str, int, str], float] = defaultdict(float)
    for row in plan["production"]:
        pace, material, _ = steps[row["product"], row["stage"]]
        for shift in "regular", "overtime":
            require(row[shift] >= -slack, f"{row} is negative")
            made[row["product"], row["stage"], row["period"]] += row[shift]
            hours[row["stage"], row["period"], shift] += pace * row[shift]
            profit -= material * row[shift]

    short = {(row["product"], row["period"]): row["quantity"] for row in plan["shortages"]}
    for name, product in products.items():
        for stage, following in zip(stages, [*list(stages)[1:], None], strict=True):
            stock = 0.0
            for period in periods:
                stock += made[name, stage, period] - made.get((name, following, period), 0)
                if following is None:
                    lost = short.get((name, period), 0)
                    sold = due[name][period - 1] - lost
                    require(min(lost, sold) >= -slack, f"{name} cannot be {lost} short")
                    stock -= sold
                    profit += product["Price"] * sold - product["Shortage cost"] * lost
                require(stock >= -slack or not following, f"{name} skips {stage}")
                # Stock starts and ends at 0, so its means sum to what its closing values do.
                profit -= max(steps[name, stage][2] * stock, -product["Backorder cost"] * stock)
            require(abs(stock) <= slack, f"{name} ends with {stock} at {stage}")

    crews = {(row["stage"], row["period"]): row["workers"] for row in plan["workforce"]}
    employed = sum(stage["Workers"] for stage in stages.values())
    for period in periods:
        for name, rules in stages.items():
            crew, where = crews.get((name, period), 0), f"{name} in period {period}"
            require(crew <= rules["Max workers"] + slack, f"{where} has {crew} workers")
            for shift in "regular", "overtime":
                most = crew * settings[f"{shift.title()} hours"]
                require(hours[name, period, shift] <= most + slack, f"{where} lacks {shift} hours")
            paid = crew * settings["Regular hours"] + 1.5 * hours[name, period, "overtime"]
            profit -= rules["Hourly wage"] * paid
        hired = sum(crews.get((name, period), 0) for name in stages) - employed
        profit -= max(settings["Hiring cost"] * hired, -settings["Firing cost"] * hired)
        employed += hired
    return profit


def _settings(sheets: Sheets) -> dict[str, Any]:
    return {name: row["Value"] for name, row in _labelled(sheets, "Settings").items()}


def _labelled(sheets: Sheets, name: str) -> dict[Any, dict[str, Any]]:
    """[first cell][column title]"""
    titles, *rows = sheets.get(name, [[]])
    return {row[0]: dict(zip(titles, row, strict=True)) for row in rows}


def _due(sheets: Sheets) -> dict[str, list[float]]:
    periods = _settings(sheets)["Periods"]
    due = {row[0]: [0.0] * periods for row in sheets["Products"][1:]}
    for name, period, units in sheets["Demand"][1:]:
        due[name][period - 1] += units
    return due
