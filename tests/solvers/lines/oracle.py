"""The optimum of a tiny plant, by trying every quantity of every run on every line.

It follows the rules as the docs word them. It reads only the records, and shares no logic with
furnxl.
"""

import itertools
import math
import operator
from collections import defaultdict
from functools import cache

from furnxl.model.records import Line


def cheapest(problem, extra=lambda period, runs: 0):
    """The least cost of any plan, or infinity if there is none.

    Periods must be given, and quantities must be whole. `extra` is a further cost for a
    period, given the (line, product) of its runs that are not firm.
    """
    settings, last, products = problem.settings, problem.settings.periods, problem.products
    lines = [_Line(problem, record) for record in problem.lines or [Line(None)]]
    wanted = [[_wanted(problem, product, t) for t in range(last + 1)] for product in products]
    safety = [[_unsafe(problem, product, t) for t in range(last + 1)] for product in products]
    split = _may_split(problem, lines)

    @cache
    def sizes(line, number, period, made):
        """What one run may make, after the product's other runs have `made` so many."""
        name, levels = products[number].name, wanted[number]
        allowed = line.lots(name)
        reach = last if settings.longest_hold is None else period + settings.longest_hold
        most = max(map(operator.add, levels[: reach + 1], safety[number]))
        top_up = products[number].safety_stock if any(safety[number]) else 0
        if products[number].backorder_cost is None:
            levels = list(itertools.accumulate(levels, max))
        ends = (
            range(most + 1)
            if split
            else [
                max(level, 0) + more
                for level in levels
                for more in range(top_up + 1)
                if max(level, 0) + more <= most
            ]
        )
        lots = {min(q for q in allowed if made + q >= end) for end in ends if end > made}
        stops = sorted({max(level, 0) for level in levels})
        exact = not top_up and all(b - a in allowed for a, b in itertools.pairwise(stops))
        if most < stops[-1] and exact:
            lots = {units for units in lots if made + units <= most}
        return [units for units in lots if units <= line.max_lot(name)]

    @cache
    def batches(number, period, made):
        """Each line's (runs, units) of one product in a period. The runs count in any order."""
        name, found = products[number].name, [((0, 0),) * len(lines)]
        for batch in found:
            level = made + sum(units for _, units in batch)
            for place, (line, (runs, units)) in enumerate(zip(lines, batch, strict=True)):
                if name in line.rows and runs < line.runs:
                    for lot in sizes(line, number, period, level):
                        more = (*batch[:place], (runs + 1, units + lot), *batch[place + 1 :])
                        if more not in found and line.could_fit(period, name, units + lot):
                            found.append(more)
        return found

    @cache
    def stock_cost(number, period, made):
        product, stock = products[number], made - wanted[number][period]
        missing = max(safety[number][period] - max(stock, 0), 0)
        each = _first(product.below_safety_cost, 4 * product.holding_cost)
        below = missing * (each + product.production_cost * (period == last))
        if stock >= 0:
            return below + stock * product.holding_cost
        if product.backorder_cost is None or (period == last and not settings.orders_may_stay_open):
            return math.inf
        return below - stock * product.backorder_cost

    def room(period):
        if settings.storage_limit is None:
            return math.inf
        finished = (p for p in products if all(row.part != p.name for row in problem.parts))
        left = sum(max(p.on_hand - _total(problem.orders, p, period), 0) for p in finished)
        return max(settings.storage_limit - left, 0)

    @cache
    def supplied(period, levels):
        made = {
            p.name: n + _total(problem.firm_lots, p, period)
            for p, n in zip(products, levels, strict=True)
        }
        return all(
            need(problem, material.name, made) <= there(problem, material, period) + 1e-9
            for material in problem.materials
        )

    def ways(period, made):
        """(what is then made, the cost of the stock, each line's work), for every choice."""
        found = [((), 0, room(period), ((),) * len(lines))]
        for number, product in enumerate(products):
            so_far, found = found, []
            for batch in batches(number, period, made[number]):
                level = made[number] + sum(units for _, units in batch)
                paid, held = stock_cost(number, period, level), level - wanted[number][period]
                for levels, cost, free, works in so_far if paid < math.inf else ():
                    works = tuple(
                        (*work, (product.name, *own)) if own[0] else work
                        for work, own in zip(works, batch, strict=True)
                    )
                    if held <= free and all(map(_Line.has_runs, lines, works)):
                        found.append(((*levels, level), cost + paid, free - max(held, 0), works))
        return [
            (levels, cost, works) for levels, cost, _, works in found if supplied(period, levels)
        ]

    reached = {(0,) * len(products): {tuple(line.current_setup for line in lines): 0}}
    for period in range(1, last + 1):
        before, reached = reached, defaultdict(dict)
        for made, by_setups in before.items():
            for levels, held, works in ways(period, made):
                own = zip(lines, works, strict=True)
                held += extra(period, {(line.name, run[0]) for line, work in own for run in work})
                for setups, so_far in by_setups.items():
                    endings = map(_Line.endings, lines, itertools.repeat(period), setups, works)
                    for ending in itertools.product(*endings):
                        after, costs = zip(*ending, strict=True)
                        cost = so_far + held + sum(costs)
                        if cost < reached[levels].get(after, math.inf):
                            reached[levels][after] = cost
    return min((min(by_setups.values()) for by_setups in reached.values()), default=math.inf)


class _Line:
    """One line's rules. Its work in a period is a tuple of (product, runs, units)."""

    def __init__(self, problem, record):
        settings = problem.settings
        self.problem, self.name = problem, record.name
        self.products = {product.name: product for product in problem.products}
        self.rows = {
            product.name: [row for row in _rows(problem, product) if row.line == self.name]
            for product in problem.products
            if self.name in _able(problem, product)
        }
        self.usual_hours = _first(record.line_hours, settings.line_hours)
        self.calendar = {
            row.period: row.line_hours
            for line in (None, self.name)
            for row in problem.calendar
            if row.line == line and row.line_hours is not None
        }
        unlimited = 1 if self.usual_hours is None else math.inf
        self.runs = _first(record.runs_per_period, settings.runs_per_period, unlimited)
        shared = self.products.get(settings.current_setup)
        only_here = shared and _able(problem, shared) == {self.name}
        self.current_setup = record.current_setup or (shared.name if only_here else None)
        self._endings, self._orders = {}, {}

    def hours(self, period):
        return _first(self.calendar.get(period), self.usual_hours, math.inf)

    def figure(self, name, field):
        return _first(*(getattr(row, field) for row in [*self.rows[name], self.products[name]]))

    def lots(self, name):
        """The sizes that Min lot and Lot multiple allow."""
        multiple, least = self.figure(name, "lot_multiple") or 1, self.figure(name, "min_lot") or 0
        return [units for units in range(multiple, 30, multiple) if units >= least]

    def max_lot(self, name):
        return self.figure(name, "max_lot") or math.inf

    def could_fit(self, period, name, units):
        return units * self.figure(name, "line_hours_per_unit") <= self.hours(period)

    def has_runs(self, work):
        return sum(runs for _, runs, _ in work) <= self.runs

    def changeover(self, table, before, after):
        if table is None:
            return 0
        pairs = [(before, after)]
        if before != after:
            befores = [before, self.products[before].family or before] if before else [None]
            pairs = list(itertools.product(befores, [after, self.products[after].family]))
        entries = [
            (own.between.get(a, {}) if a else own.first or {}).get(b)
            for own in (table.by_line.get(self.name), table)
            if own
            for a, b in pairs
        ]
        return _first(*entries, 0)

    def endings(self, period, setup, work):
        """(setup left, least cost), over every running order of the work after the firm lots."""
        key = period, setup, work
        if key not in self._endings:
            self._endings[key] = tuple(self._cheapest_orders(*key).items())
        return self._endings[key]

    def _cheapest_orders(self, period, setup, work):
        firm = [
            (lot.product, 1, lot.quantity)
            for lot in self.problem.firm_lots
            if lot.period == period and lot.product in self.rows and lot.line in (None, self.name)
        ]
        both = [*firm, *work]
        if not self.has_runs(both) or (both and self.hours(period) == 0):
            return {}
        rates = {r.product: r.production_cost for r in self.problem.rates if r.period == period}
        cost = hours = 0
        for name, _, units in both:
            cost += units * _first(rates.get(name), self.figure(name, "production_cost"))
            hours += units * self.figure(name, "line_hours_per_unit")
        for name, _, _ in firm:
            cost += self.changeover(self.problem.setups, setup, name)
            hours += self.changeover(self.problem.setup_hours, setup, name)
            setup = name
        best = {}
        runs = tuple(name for name, count, _ in work for _ in range(count))
        for (end, took), paid in self._running_orders(setup, runs).items():
            if hours + took <= self.hours(period):
                best[end] = min(best.get(end, math.inf), cost + paid)
        return best

    def _running_orders(self, setup, runs):
        """The least cost of the changeovers, by the setup left and the hours that they take."""
        if (setup, runs) not in self._orders:
            best = self._orders[setup, runs] = {} if runs else {(setup, 0): 0}
            for name in set(runs):
                cost = self.changeover(self.problem.setups, setup, name)
                hours = self.changeover(self.problem.setup_hours, setup, name)
                rest = runs[: runs.index(name)] + runs[runs.index(name) + 1 :]
                for (end, took), paid in self._running_orders(name, rest).items():
                    key = end, hours + took
                    best[key] = min(best.get(key, math.inf), cost + paid)
        return self._orders[setup, runs]


def need(problem, part, made):
    """What is taken of a part, given the good units of each product's runs."""
    total = 0
    for row in (row for row in [*problem.parts, *problem.sets] if row.part == part):
        user = next(product for product in problem.products if product.name == row.product)
        spare = max(user.on_hand - _total(problem.orders, user, problem.settings.periods), 0)
        units = made[user.name] + max(need(problem, user.name, made) - spare, 0)
        total += units / (1 - user.scrap) * row.quantity / (1 - row.scrap)
    return total


def there(problem, material, period):
    """Periods are weeks."""
    if 7 * (period - 1) >= material.lead_time:
        return math.inf
    own = (row for row in problem.receipts if row.material == material.name)
    return material.on_hand + sum(row.quantity for row in own if row.period <= period)


def _first(*values):
    return next((value for value in values if value is not None), None)


def _rows(problem, product):
    """Its rows of Line Products: its own, and then its family's."""
    labels = product.name, product.family
    return [row for label in labels for row in problem.line_products if row.product == label]


def _able(problem, product):
    named = {row.line for row in _rows(problem, product)}
    return named or {line.name for line in problem.lines} or {None}


def _total(rows, product, period):
    return sum(row.quantity for row in rows if row.product == product.name and row.period <= period)


def _to_make(problem, product, period):
    return max(_total(problem.orders, product, period) - product.on_hand, 0)


def _unsafe(problem, product, period):
    """The Safety stock that On hand does not cover at the period's end."""
    left = max(product.on_hand - _total(problem.orders, product, period), 0)
    return max(product.safety_stock - left, 0) if period else 0


def _wanted(problem, product, period):
    """All that is due by the period, less stock on hand and firm lots."""
    return _to_make(problem, product, period) - _total(problem.firm_lots, product, period)


def _may_split(problem, lines):
    """Left blank: if a line has hours, or some order is too large for any one run."""
    if problem.settings.split_orders is not None:
        return problem.settings.split_orders
    if any(line.usual_hours is not None or any(line.calendar.values()) for line in lines):
        return True
    for product in problem.products:
        name, periods = product.name, range(problem.settings.periods + 1)
        levels = [_to_make(problem, product, period) for period in periods]
        order = max(b - a for a, b in itertools.pairwise(levels))
        if order and all(
            min(q for q in line.lots(name) if q >= order) > line.max_lot(name)
            for line in lines
            if name in line.rows
        ):
            return True
    return False
