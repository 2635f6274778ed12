"""From a plant and its runs to the annealer's tables, and back."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from statistics import fmean

import numpy as np

from furnxl.model.needs import TOLERANCE
from furnxl.solvers.lines.annealing import state as records
from furnxl.solvers.lines.annealing.state import NONE, State, Table
from furnxl.solvers.lines.line import least_entry
from furnxl.solvers.lines.plant import Batch, Plant


def empty_state(plant: Plant) -> State:
    """The plan that has only the firm lots."""
    can_run = np.array([line.can_run for line in plant.lines])
    product, line = np.nonzero(can_run.T)
    options, changeovers = _options(plant, product, line)
    cells = _cells(plant, options, changeovers)
    stock = _stock(plant)
    lots = np.zeros((len(product), plant.periods), records.LOT)
    for number, own in enumerate(plant.lines):
        lots["unit_cost"][line == number] = own.unit_cost.T[own.can_run]
    periods = np.zeros(plant.periods, records.PERIOD)
    periods["stock"] = (-stock["wanted"]).clip(0).sum(axis=0) - plant.storage
    chain = np.zeros(1, records.CHAIN)
    chain["may_split"], chain["pooled"] = plant.problem.may_split, np.isfinite(plant.storage).any()
    chain["first"], chain["best_cost"] = plant.periods, math.inf
    chain["unit_hours"] = (options["pace"] * options["step"].clip(1)).max() or 0.01
    chain["drop_cost"], due = plant.drop_cost, stock["wanted"].clip(0)
    owed = (due.sum(axis=1) * plant.backorder).sum() + plant.drop_cost * due.max(axis=1).sum()
    owed += (plant.below_cost * (stock["safe"] - due).clip(0)).sum()
    products = _products(plant, product, stock)
    chain["cost"] = plant.fixed_cost + owed + _charge_firm_lots(plant, options, cells)
    chain["cost"] += plant.firm_change_cost
    order = np.zeros((len(cells), int(can_run.sum(axis=1).max())), np.int64)
    return State(
        chain=chain,
        options=options,
        products=products,
        periods=periods,
        cells=cells,
        lots=lots,
        stock=stock,
        **_materials(plant, products),
        order=order,
        best=np.zeros(order.shape, records.BEST),
        changeovers=changeovers,
        change_costs=plant.change_costs[line, product],
        stops=np.array([stop for needs in plant.needs for stop in needs.stops], dtype=float),
        line_options=line.argsort(kind="stable").astype(np.int64),
        open_cells=np.flatnonzero(cells["slots"]).astype(np.int64),
        overfull=np.zeros(len(cells), np.int64),
        overdue=np.zeros(len(plant.names), np.int64),
        cuts=np.zeros((len(plant.names), plant.periods, 0)),
        heights=np.zeros(0, records.HEIGHT),
        old_order=np.zeros(order.shape, np.int64),
        touched_cells=np.zeros(len(cells), np.int64),
        touched_products=np.zeros(len(plant.names), np.int64),
        changed=np.zeros(lots.size, records.CHANGE),
    )


def start_from(state: State, batches: Iterable[Batch]) -> None:
    """Give an empty state its first runs. They need not keep the rules."""
    option = {pair: at for at, pair in enumerate(state.options[["line", "product"]].tolist())}
    rows: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for line, period, product, quantity in batches:
        rows[line * len(state.periods) + period][option[line, product]] += quantity
    for cell, row in rows.items():
        if state.cells["slots"][cell]:
            state.best[cell, : len(row)] = [(units, option) for option, units in row.items()]
            state.cells["best_count"][cell] = len(row)


def best_batches(state: State) -> Iterator[Batch]:
    return _batches(state, state.cells["best_count"], state.best["option"], state.best["quantity"])


def current_batches(state: State) -> Iterator[Batch]:
    quantities = state.lots["quantity"][state.order, state.cells["period"][:, None]]
    return _batches(state, state.cells["count"], state.order, quantities)


def _batches(state: State, counts: Table, order: Table, quantities: Table) -> Iterator[Batch]:
    options = state.options[["line", "product", "smallest", "largest"]].tolist()
    for cell, count in enumerate(counts.tolist()):
        period = cell % len(state.periods)
        for place in range(count):
            option, quantity = order.item(cell, place), quantities.item(cell, place)
            line, product, smallest, largest = options[option]
            for later in reversed(range(max(1, math.ceil((quantity - TOLERANCE) / largest)))):
                units = min(largest, quantity - later * smallest)
                yield Batch(line, period, product, units)
                quantity -= units


def _options(plant: Plant, product: Table, line: Table) -> tuple[Table, Table]:
    """And their changeovers."""
    options = np.zeros(len(product) + len(plant.lines), records.OPTION)
    options["product"] = np.append(product, [NONE] * len(plant.lines))
    options["line"] = np.append(line, range(len(plant.lines)))
    tables: list[Table] = []
    for number, own in enumerate(plant.lines):
        at, runs = np.flatnonzero(options["line"] == number), np.flatnonzero(own.can_run)
        table = np.zeros((len(at), len(runs)), records.CHANGEOVER)
        options["row"][at] = sum(map(len, tables)) + len(runs) * np.arange(len(at))
        at = at[:-1]
        options["column"][at] = np.arange(len(at))
        for name in "pace", "step", "smallest", "largest":
            options[name][at] = getattr(own, name)[runs]
        options["free_from"][at] = [
            0 if needs.rounds_an_order or not needs.marks else needs.marks[-1] - TOLERANCE
            for needs in own.needs.values()
        ]
        for name, matrix in ("cost", own.setup), ("hours", own.setup_hours):
            table[name] = matrix[np.ix_(np.append(runs, -1), runs)]
            options[f"repeat_{name}"][at] = table[name].diagonal()
            options[f"entry_{name}"][at] = least_entry(table[name][: -1 if len(at) > 1 else None])
        tables.append(table.ravel())
    return options, np.concatenate(tables)


def _cells(plant: Plant, options: Table, changeovers: Table) -> Table:
    cells = np.zeros((len(plant.lines), plant.periods), records.CELL)
    cells["period"], cells["slots"] = np.arange(plant.periods), plant.slots
    cells["first_firm"] = cells["last_firm"] = NONE
    first = 0
    for own, line, start in zip(cells, plant.lines, options[-len(plant.lines) :], strict=True):
        count = len(line.needs)
        own["hours"] = line.firm_hours - line.hours
        own["first_option"], own["options"] = first, count
        costs = changeovers["cost"][start["row"] - count**2 : start["row"]]
        own["usual_setup"] = costs.sum() / max(count * (count - 1), 1)
        first += count
    return cells.ravel()


def _charge_firm_lots(plant: Plant, options: Table, cells: Table) -> float:
    """Put their changeovers into the cells, and return the cost."""
    option = {pair: at for at, pair in enumerate(options[["line", "product"]].tolist())}
    cost = 0.0
    for number, line in enumerate(plant.lines):
        own, before = cells[number * plant.periods :], NONE
        own["last_firm"][0] = option[number, NONE]
        for period, lots in enumerate(line.firm):
            for product, _ in lots:
                cost += line.setup[before, product]
                own["hours"][period] += line.setup_hours[before, product]
                before = product
            if lots:
                own["first_firm"][period] = option[number, lots[0][0]]
                own["last_firm"][period] = option[number, before]
    return cost


def _stock(plant: Plant) -> Table:
    stock = np.zeros((len(plant.names), plant.periods), records.STOCK)
    hold = plant.problem.settings.longest_hold
    reach = (np.arange(plant.periods) + (plant.periods if hold is None else hold)).clip(
        max=plant.periods - 1
    )
    for product, own in enumerate(stock):
        own["wanted"], own["must"] = plant.wanted(product), plant.must(product)
    stock["safe"], stock["below_cost"] = stock["wanted"] + plant.safety, plant.below_cost
    stock["peak"] = np.maximum.accumulate(stock["safe"], axis=1).clip(0)
    stock["most"] = stock["peak"][:, reach]
    return stock


def _products(plant: Plant, product_of_option: Table, stock: Table) -> Table:
    products = np.zeros(len(plant.names), records.PRODUCT)
    products["holding"], products["backorder"] = plant.holding, plant.backorder
    either = plant.holding + plant.backorder + TOLERANCE
    products["patience"] = plant.may_be_late * plant.holding / either
    products["late"] = stock["must"].clip(0).sum(axis=1)
    products["first_asked"] = NONE
    options = np.bincount(product_of_option, minlength=len(products))
    products["top_up"] = [needs.top_up for needs in plant.needs]
    _set_ranges(products, "option", options.tolist())
    _set_ranges(products, "stop", [len(needs.stops) for needs in plant.needs])
    return products


def _materials(plant: Plant, products: Table) -> dict[str, Table]:
    """Each pool counts in its mean draw, so that one penalty suits screws and sheets alike."""
    scarcity = plant.scarcity
    users = [scarcity.draws.get(name, {}) for name in plant.names]
    passes = [pool.passes for pool in scarcity.pools]
    unit: list[float] = []
    for pool in range(len(passes)):
        passed = (own[pool] * unit[above] for above, own in enumerate(passes[:pool]) if pool in own)
        unit.append(fmean([*(own[pool] for own in users if pool in own), *passed]))
    draws = [
        (units * scale / unit[pool], pool)
        for own, scale in zip([*users, *passes], [1.0] * len(users) + unit, strict=True)
        for pool, units in own.items()
    ]
    pools = np.zeros(len(passes), records.POOL)
    pools["periods"] = [len(pool.supply) for pool in scarcity.pools]
    _set_ranges(products, "draw", list(map(len, users)))
    _set_ranges(pools, "draw", list(map(len, passes)), sum(map(len, users)))
    supply = np.zeros((len(pools), scarcity.periods), records.SUPPLY)
    for period, own in enumerate(supply.T, 1):
        firm = dict(zip(plant.names, plant.firm[:, :period].sum(axis=1).tolist(), strict=True))
        own["over"] = np.divide(scarcity.over(firm, period), unit)
    return {"pools": pools, "draws": np.array(draws, records.DRAW), "supply": supply}


def _set_ranges(table: Table, name: str, counts: list[int], first: int = 0) -> None:
    """Where each record's own rows begin and end in another table."""
    table[f"end_{name}"] = first + np.cumsum(counts, dtype=np.int64)
    table[f"first_{name}"] = table[f"end_{name}"] - counts
