"""What a plan costs, worked out from the book's own cells with none of furnxl's code.

It knows the rules that the books of `books/` use, and no others.
"""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate
from typing import Any, NamedTuple

from benchmarks.books.sheets import Sheets

ROUNDING = 1e-5

Row = dict[str, Any]
"""The cells that are not blank, by their column's title."""


class Run(NamedTuple):
    period: int
    product: str
    quantity: float
    line: str | None = None


class WrongError(Exception):
    """A plan breaks a rule, or a figure stated with it is untrue."""


def require(holds: object, fault: str) -> None:
    if not holds:
        raise WrongError(fault)


class Book:
    """Lists by period start with period 1."""

    def __init__(self, sheets: Sheets) -> None:
        self.settings = {row["Setting"]: row["Value"] for row in _rows(sheets, "Settings")}
        self.periods: int = self.settings["Periods"]
        self.products = _labelled(sheets, "Products")
        self.lines = {
            name: self.settings | row
            for name, row in (_labelled(sheets, "Lines") or {None: {}}).items()
        }
        self.calendar = {(row.get("Line"), row["Period"]): row for row in _rows(sheets, "Calendar")}

        own = {(row["Line"], row["Product"]): row for row in _rows(sheets, "Line Products")}
        tied = {name for _, name in own}
        self.on_line = {
            (line, name): product | own.get((line, name), {})
            for line in self.lines
            for name, product in self.products.items()
            if (line, name) in own or name not in tied
        }
        """A product's figures on each line that can run it."""

        self._listed = "To" in sheets.get("Setups", [[]])[0]
        self._setups: dict[Any, Row] = (
            {(row["Line"], row["From"], row["To"]): row for row in _rows(sheets, "Setups")}
            if self._listed
            else _labelled(sheets, "Setups")
        )
        self._setup_hours = _labelled(sheets, "Setup Hours")

        self._materials = _labelled(sheets, "Materials")
        self._parts, self._receipts = (list(_rows(sheets, name)) for name in ("Parts", "Receipts"))

        self.due = {name: [0.0] * self.periods for name in self.products}
        """What On hand leaves to be made."""
        self.on_hand: dict[str, list[float]] = {}
        """What is left of it at each period's end."""
        for order in _rows(sheets, "Demand"):
            period = order.get("Period") or _week(order["Due date"], self.settings["Start date"])
            self.due[order["Product"]][period - 1] += order["Quantity"]
        for name, due in self.due.items():
            left, self.on_hand[name] = self.products[name].get("On hand", 0), []
            for at, units in enumerate(due):
                due[at], left = max(units - left, 0), max(left - units, 0)
                self.on_hand[name].append(left)

    def cost(self, runs: Iterable[Run], *, carry_on_any_lot: bool = False) -> float:
        """`carry_on_any_lot` frees a run from Min lot if its line is already set up for it."""
        runs = list(runs)
        cost = self._cost_of_runs(runs, carry_on_any_lot)
        self._require_whole_orders(runs)
        self._require_materials(runs)
        return cost + self._cost_of_stock(self.made(runs))

    def made(self, runs: Iterable[Run]) -> dict[str, list[float]]:
        made = {name: [0.0] * self.periods for name in self.products}
        for run in runs:
            made[run.product][run.period - 1] += run.quantity
        return made

    def _cost_of_runs(self, runs: list[Run], carry_on_any_lot: bool) -> float:
        cost, latest = 0.0, dict.fromkeys(self.lines, (1, "Start"))
        worked: dict[tuple[str | None, int], list[float]] = defaultdict(list)
        for period, name, units, line in runs:
            run = f"The run of {name} in period {period}{_on(line)}"
            require((line, name) in self.on_line, f"{run} is on the wrong line")
            product, (now, before) = self.on_line[line, name], latest[line]
            require(now <= period <= self.periods, f"{run} is out of order")
            least = 1 if carry_on_any_lot and before == name else product.get("Min lot", 1)
            most = product.get("Max lot", math.inf)
            require(least <= units <= most and units % 1 == 0, f"{run} cannot make {units}")
            paid, took = self._changeover(line, before, name)
            cost += paid + units * product.get("Production cost", 0)
            worked[line, period].append(took + units * product.get("Line hours per unit", 0))
            latest[line] = period, name
        for (line, period), times in worked.items():
            rules, where = self.lines[line], f"Period {period}{_on(line)}"
            most = rules.get("Runs per period", math.inf if "Line hours" in rules else 1)
            require(len(times) <= most, f"{where} has {len(times)} runs")
            row = self.calendar.get((line, period)) or self.calendar.get((None, period), rules)
            hours = row.get("Line hours", math.inf)
            require(hours and sum(times) <= hours + ROUNDING, f"{where} takes {sum(times)} hours")
        return cost

    def _changeover(self, line: str | None, before: str, after: str) -> tuple[float, float]:
        """Its cost and hours, from a list by line, or from matrices of products or of families."""
        if self._listed:
            row = self._setups.get((line, before, after))
            require(row or before in ("Start", after), f"{before} to {after} has no changeover")
            return (row["Cost"], row["Hours"]) if row else (0, 0)
        if after not in self._setups:
            if before == after:
                return 0, 0
            before = self.products[before]["Family"] if before != "Start" else before
            after = self.products[after]["Family"]
        hours = self._setup_hours[before][after] if self._setup_hours else 0
        return self._setups[before][after], hours

    def _require_whole_orders(self, runs: list[Run]) -> None:
        """Unless Line hours, or an order above Max lot, let them be split."""
        if any("Line hours" in rules for rules in self.lines.values()) or any(
            max(self.due[name]) > product.get("Max lot", math.inf)
            for name, product in self.products.items()
        ):
            return
        made = dict.fromkeys(self.products, 0.0)
        ends = {name: set(accumulate(due)) for name, due in self.due.items()}
        for period, name, units, _ in runs:
            made[name] += units
            whole = made[name] in ends[name]
            require(whole, f"The run of {name} in period {period} splits an order")

    def _require_materials(self, runs: list[Run]) -> None:
        """Bills have one level, and a period is a week."""
        made = self.made(runs)
        for name, material in self._materials.items():
            uses = [row for row in self._parts if row["Part"] == name]
            receipts = [row for row in self._receipts if row["Material"] == name]
            for period in range(1, math.ceil(material["Lead time"] / 7) + 1):
                used = sum(row["Quantity"] * sum(made[row["Product"]][:period]) for row in uses)
                come = sum(row["Quantity"] for row in receipts if row["Period"] <= period)
                require(used <= material["On hand"] + come, f"{name} runs out in period {period}")

    def _cost_of_stock(self, made: dict[str, list[float]]) -> float:
        cost, added = 0.0, [0.0] * self.periods
        may_stay_open = self.settings.get("Orders may stay open") == "Yes"
        for name, product in self.products.items():
            stock = list(accumulate(a - b for a, b in zip(made[name], self.due[name], strict=True)))
            holding, late = product["Holding cost"], product.get("Backorder cost")
            lowest = min(stock) if late is None else 0 if may_stay_open else stock[-1]
            require(lowest >= 0, f"{name} is late")
            cost += sum(max(holding * units, (late or 0) * -units) for units in stock)
            if safety := product.get("Safety stock"):
                held = (max(a, 0) + b for a, b in zip(stock, self.on_hand[name], strict=True))
                cost += 4 * holding * sum(max(safety - units, 0) for units in held)
            added = [total + max(units, 0) for total, units in zip(added, stock, strict=True)]
        limit = self.settings.get("Storage limit", math.inf)
        for at, units in enumerate(added):
            stored = units + sum(left[at] for left in self.on_hand.values())
            require(not units or stored <= limit, f"Period {at + 1} ends with {stored} in stock")
        return cost


def sequence_cost(sheets: Sheets, runs: Iterable[Run]) -> float:
    return Book(sheets).cost(runs)


def shop_profit(sheets: Sheets, plan: dict[str, Any], runs: Iterable[Run] | None = None) -> float:
    """`plan` is the shop's part of `furnxl plan --json`. It makes `runs`, or else the orders."""
    book = Book(sheets)
    settings, products, due = book.settings, book.products, book.due
    lots = due if runs is None else book.made(runs)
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
            stock, unsold = 0.0, sum(due[name])
            for period in periods:
                stock += made[name, stage, period] - made.get((name, following, period), 0)
                if following is None:
                    lost = short.get((name, period), 0)
                    lot = lots[name][period - 1]
                    require(-slack <= lost <= lot + slack, f"{name} cannot be {lost} short")
                    # Units past the orders earn nothing, and are the first to be lost.
                    sold, unsold = min(lot - lost, unsold), max(unsold - lot, 0)
                    stock -= lot - lost
                    profit += product["Price"] * sold - product.get("Shortage cost", 0) * lost
                require(stock >= -slack or not following, f"{name} skips {stage}")
                require(stock >= -slack or "Backorder cost" in product, f"{name} is late")
                # Stock starts and ends at 0, so its means sum to what its closing values do.
                late = product.get("Backorder cost", 0)
                profit -= max(steps[name, stage][2] * stock, -late * stock)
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


def _rows(sheets: Sheets, name: str) -> Iterable[Row]:
    titles, *rows = sheets.get(name, [[]])
    for row in rows:
        yield {title: cell for title, cell in zip(titles, row, strict=True) if cell is not None}


def _labelled(sheets: Sheets, name: str) -> dict[Any, Row]:
    """By their first cells."""
    return {row[sheets[name][0][0]]: row for row in _rows(sheets, name)}


def _week(day: dt.date, start: dt.date) -> int:
    return (day - start).days // 7 + 1


def _on(line: str | None) -> str:
    return f" on {line}" if line else ""
