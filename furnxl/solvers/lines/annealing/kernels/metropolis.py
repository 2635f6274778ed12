"""Cost a move, keep it or undo it, and adapt the penalties."""

import math

from furnxl.model.needs import TOLERANCE
from furnxl.solvers.lines.annealing.kernels import materials, order
from furnxl.solvers.lines.annealing.kernels.compiled import kernel, uniform
from furnxl.solvers.lines.annealing.kernels.lots import ask, relot, runs_for, settle
from furnxl.solvers.lines.annealing.kernels.moves import propose
from furnxl.solvers.lines.annealing.kernels.penalties import BROKEN, adapted, excess
from furnxl.solvers.lines.annealing.state import NONE, State

MOVE_WORK = 20


@kernel
def _resize(state: State) -> bool:
    """Charge for the changed lots, and take out runs that vanish. False if a line is shut."""
    chain = state.chain[0]
    for at in range(chain.lots):
        option, period = state.changed[at].option, state.changed[at].period
        own, lot = state.options[option], state.lots[option, period]
        cell = order.cell_of(state, option, period)
        if lot.asked and not state.cells[cell].slots:
            return False
        order.touch(state, cell)
        new, old = runs_for(state, option, lot.asked), runs_for(state, option, lot.quantity)
        repeats, units = max(new, 1) - max(old, 1), lot.asked - lot.quantity
        chain.change += units * lot.unit_cost + repeats * own.repeat_cost
        if period < state.change_costs.shape[1]:
            chain.change += (min(new, 1) - min(old, 1)) * state.change_costs[option, period]
        state.cells[cell].hours += units * own.pace + repeats * own.repeat_hours
        state.cells[cell].runs += new - old
        for cut in range(len(state.heights)):
            state.heights[cut].new += units * state.cuts[own.product, period, cut]
        if not new:
            order.remove(state, cell, option)
    if len(state.heights):
        highest = was_highest = -math.inf
        for cut in range(len(state.heights)):
            highest = max(highest, state.heights[cut].new)
            was_highest = max(was_highest, state.heights[cut].old)
        chain.change += highest - was_highest
    chain.work += 5 * chain.lots + len(state.heights) * (chain.lots + 2) // 4
    return True


@kernel
def _place(state: State) -> None:
    """Put each new run where its changeovers cost least."""
    for at in range(state.chain[0].lots):
        option, period = state.changed[at].option, state.changed[at].period
        if not state.lots[option, period].quantity:
            cell = order.cell_of(state, option, period)
            order.insert(
                state, cell, order.cheapest_place(state, cell, option, option, NONE), option
            )
            state.chain[0].work += 2 * state.cells[cell].count


@kernel
def _cell_penalty(state: State) -> float:
    penalty, least = 0.0, state.chain[0].unit_hours
    for at in range(state.chain[0].cells):
        cell = state.cells[state.touched_cells[at]]
        penalty += cell.hour_weight * (excess(cell.hours, least) - excess(cell.old_hours, least))
        penalty += cell.run_weight * (max(cell.runs, cell.slots) - max(cell.old_runs, cell.slots))
    return penalty


@kernel
def _pool(state: State) -> None:
    """What all products share in a period: storage, and the shop."""
    chain = state.chain[0]
    for at in range(chain.first, chain.last + 1):
        own = state.periods[at]
        chain.penalty += own.weight * (
            excess(own.stock + own.more_stock, 1.0) - excess(own.stock, 1.0)
        )
        behind = max(own.work + own.more_work, 0.0) - max(own.work, 0.0)
        chain.change += own.work_price * own.more_work + own.overload_price * behind
    chain.work += chain.last - chain.first


@kernel
def _ask_for_best(state: State) -> None:
    for cell in range(len(state.cells)):
        for place in range(state.cells[cell].best_count):
            best = state.best[cell, place]
            ask(state, best.option, state.cells[cell].period, best.quantity)


@kernel
def _place_as_best(state: State) -> None:
    for cell in range(len(state.cells)):
        own = state.cells[cell]
        for place in range(own.best_count):
            if state.lots[state.best[cell, place].option, own.period].asked:
                order.insert(state, cell, own.count, state.best[cell, place].option)


@kernel
def _is_accepted(state: State, threshold: float, starting: bool) -> bool:
    chain = state.chain[0]
    for at in range(chain.products):
        if chain.relot:
            relot(state, state.touched_products[at])
        settle(state, state.touched_products[at])
    if chain.pooled and chain.products:
        _pool(state)
    if chain.drawn:
        materials.charge(state)
    if not _resize(state) or chain.change + chain.penalty + _cell_penalty(state) > threshold:
        return False
    if starting:
        _place_as_best(state)
    else:
        _place(state)
    return bool(chain.change + chain.penalty + _cell_penalty(state) <= threshold)


@kernel
def _finish(state: State, keep: bool) -> None:
    chain = state.chain[0]
    for at in range(chain.products):
        product = state.touched_products[at]
        own = state.products[product]
        for period in range(own.first_asked, own.last_asked + 1):
            for option in range(own.first_option, own.end_option):
                lot = state.lots[option, period]
                lot.asked = lot.quantity = lot.asked if keep else lot.quantity
            if keep:
                state.stock[product, period].level = state.stock[product, period].new_level
        own.late += keep * own.more_late
        own.first_asked = NONE
    for at in range(chain.cells):
        number = state.touched_cells[at]
        cell = state.cells[number]
        if not keep:
            cell.count, cell.runs, cell.hours = cell.old_count, cell.old_runs, cell.old_hours
            for place in range(cell.count * cell.reordered):
                state.order[number, place] = state.old_order[number, place]
        cell.touched = cell.reordered = False
    for at in range(chain.first, (chain.last + 1) * chain.pooled):
        pool = state.periods[at]
        pool.stock += keep * pool.more_stock
        pool.work += keep * pool.more_work
        pool.more_stock = pool.more_work = 0.0
    for cut in range(len(state.heights)):
        height = state.heights[cut]
        height.old = height.new = height.new if keep else height.old
    if chain.drawn:
        materials.finish(state, keep)
    chain.cost += keep * chain.change
    chain.products = chain.cells = chain.lots = chain.last = 0
    chain.first, chain.change, chain.penalty, chain.relot = len(state.periods), 0.0, 0.0, False
    chain.work += MOVE_WORK


@kernel
def _adapt(state: State, rise: float, fall: float) -> None:
    chain, broken = state.chain[0], materials.adapt(state, rise, fall)
    chain.overfull = chain.overdue = 0
    for at in range(len(state.cells)):
        cell = state.cells[at]
        long, crowded = cell.hours > BROKEN, cell.runs > cell.slots
        cell.hour_weight = adapted(cell.hour_weight, long, chain.hour_weight, rise, fall)
        cell.run_weight = adapted(cell.run_weight, crowded, chain.run_weight, rise, fall)
        if (long or crowded) and cell.slots:
            state.overfull[chain.overfull] = at
            chain.overfull += 1
        broken += long or crowded
    for at in range(len(state.products)):
        own = state.products[at]
        own.weight = adapted(own.weight, own.late > BROKEN, chain.late_weight, rise, fall)
        if own.late > BROKEN:
            state.overdue[chain.overdue] = at
            chain.overdue += 1
    for at in range(len(state.periods)):
        pool = state.periods[at]
        pool.weight = adapted(pool.weight, pool.stock > BROKEN, chain.stock_weight, rise, fall)
        broken += pool.stock > BROKEN
    chain.broken = broken + chain.overdue


@kernel
def _record(state: State) -> None:
    state.chain[0].best_cost = state.chain[0].cost
    for cell in range(len(state.cells)):
        own = state.cells[cell]
        own.best_count = own.count
        for place in range(own.count):
            option, best = state.order[cell, place], state.best[cell, place]
            best.option, best.quantity = option, state.lots[option, own.period].quantity


@kernel
def run(
    state: State, work: int, stride: int, hot: float, cold: float, rise: float, fall: float
) -> None:
    """Anneal from `hot` to `cold`, adapting the penalties after each `stride` of work.

    The first move of all goes from the empty plan to the runs that were put in `state.best`.
    """
    chain = state.chain[0]
    start, due, temperature = chain.work, chain.work, hot
    while chain.work < start + work:
        starting = not chain.work
        if starting:
            _ask_for_best(state)
        else:
            propose(state)
        keep = False
        if chain.products or chain.cells:
            threshold = math.inf if starting else -temperature * math.log(1.0 - uniform(state))
            keep = _is_accepted(state, threshold, starting)
        _finish(state, keep)
        if chain.work >= min(due, start + work):
            due = chain.work + stride
            temperature = hot * (cold / hot) ** ((chain.work - start) / max(work, 1))
            _adapt(state, rise, fall)
            if not chain.broken and chain.cost < chain.best_cost - TOLERANCE:
                _record(state)
