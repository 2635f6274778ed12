"""One line as arrays, over the products of its `Plant`. Periods count from 0."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from furnxl.model.changeovers.table import Changeovers, Derived
from furnxl.model.line import PlantLine
from furnxl.model.problem import Problem
from furnxl.model.records import Setups
from furnxl.solvers.arrays import Floats


class LineArrays:
    def __init__(
        self, problem: Problem, line: PlantLine, names: Sequence[str], production_costs: bool
    ) -> None:
        self.name, self.hours_count = line.name, line.hours_count
        self.runs_per_period = line.runs_per_period or math.inf
        self.needs = {p: line.needs[name] for p, name in enumerate(names) if name in line.needs}
        """For the products that it can run, with its own lot rules."""
        # [product] Zero where it cannot run the product.
        self.can_run = np.array([name in line.needs for name in names])
        self.pace = self._each([n.product.line_hours_per_unit for n in self.needs.values()])
        self.pace *= line.hours_count
        self.step = self._each([needs.step for needs in self.needs.values()])
        self.smallest = self._each([needs.smallest for needs in self.needs.values()])
        self.largest = self._each([needs.largest for needs in self.needs.values()])
        # [product before, product] The last row is for the line's first run. An entry is
        # infinite where the line cannot run either product.
        self.setup = self._matrix(line.setup_cost, names)
        self.setup_hours = self._matrix(line.setup_hours if line.hours_count else None, names)
        # [period]
        hours = map(line.hours, range(1, problem.periods + 1))
        self.hours = np.array([math.inf if most is None else most for most in hours], dtype=float)
        place = {name: product for product, name in enumerate(names)}
        self.firm: list[list[tuple[int, float]]] = [[] for _ in self.hours]
        """The product and the quantity of each firm lot, in running order."""
        for lot in problem.firm_lots:
            if lot.period <= problem.periods and problem.line_for(lot) is line:
                self.firm[lot.period - 1].append((place[lot.product], lot.quantity))
        # [period, product]
        usual = self._each([needs.product.production_cost for needs in self.needs.values()])
        self.unit_cost = np.tile(usual, (problem.periods, 1))
        for (name, period), cost in line.rates.items():
            if name in place and period <= problem.periods:
                self.unit_cost[period - 1, place[name]] = cost
        self.unit_cost *= production_costs

    @cached_property
    def firm_hours(self) -> Floats:
        """[period] What its firm lots take, without their setups."""
        return np.array([sum(self.pace[p] * units for p, units in lots) for lots in self.firm])

    def _each(self, values: Sequence[float]) -> Floats:
        spread = np.zeros(len(self.can_run))
        spread[self.can_run] = values
        return spread

    def _matrix(self, changeovers: Changeovers | None, names: Sequence[str]) -> Floats:
        matrix = np.full((len(names) + 1, len(names)), np.nan)
        if changeovers:
            matrix[:-1] = _between(changeovers, names)
            matrix[-1] = [changeovers(None, name) for name in names]
        matrix[np.isnan(matrix)] = 0
        matrix[:-1][~self.can_run] = matrix[:, ~self.can_run] = np.inf
        return matrix


def least_entry(setup: Floats) -> Floats:
    """[product] Its least changeover from the start or from another product."""
    same = np.eye(len(setup), setup.shape[1], dtype=bool)
    least: Floats = np.where(same, np.inf, setup).min(axis=0)
    return least


def _between(changeovers: Changeovers, names: Sequence[str]) -> Floats:
    """[product before, product] `Changeovers.entry` for all pairs at once; NaN if there is none."""
    families = [changeovers.families.get(name, "") for name in names]
    sources = [_entries(table, names, families) for table in changeovers.tables]
    sources += [_derived(source, names) for source in changeovers.derived]
    if changeovers.priced:
        hours, rate = changeovers.priced
        sources.append(rate * _between(hours, names))
    matrix = np.full((len(names), len(names)), np.nan)
    for source in sources:
        np.copyto(matrix, source, where=np.isnan(matrix))
    return matrix


def _derived(source: Derived, names: Sequence[str]) -> Floats:
    rows = np.array([source.row(name) for name in names], dtype=float)
    matrix = rows.reshape(len(names), len(source.place))[:, [source.place[name] for name in names]]
    np.fill_diagonal(matrix, np.nan)
    return matrix


def _entries(table: Setups, names: Sequence[str], families: Sequence[str]) -> Floats:
    rows: dict[str, tuple[Floats, Floats]] = {}
    for label in table.between.keys() & {*names, *families}:
        row = table.between[label]
        own = np.array([row.get(name, np.nan) for name in names], dtype=float)
        by_family = [row.get(family, np.nan) for family in families] if any(families) else own
        rows[label] = own, np.where(np.isnan(own), by_family, own)
    none = np.full(len(names), np.nan)
    matrix = np.empty((len(names), len(names)))
    for product, (name, family) in enumerate(zip(names, families, strict=True)):
        own, given = rows.get(name, (none, none))
        matrix[product] = np.where(np.isnan(given), rows.get(family, (none, none))[1], given)
        matrix[product, product] = own[product]
    return matrix
