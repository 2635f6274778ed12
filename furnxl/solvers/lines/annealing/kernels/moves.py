"""The neighbourhood: random changes to quantities, and to a running order.

A block is a few consecutive runs. Most are a family's: those that cheap changeovers join.
"""

import math

import numpy as np

from furnxl.model.needs import TOLERANCE
from furnxl.solvers.lines.annealing.kernels import materials, order
from furnxl.solvers.lines.annealing.kernels.compiled import below, kernel, uniform
from furnxl.solvers.lines.annealing.kernels.lots import ask, neighbour
from furnxl.solvers.lines.annealing.state import NONE, State

ALL, IN_TIME, WHAT_FITS, WHAT_IS_OVER, SOME = range(5)
"""How much of a run is sent elsewhere."""
ADDS, REORDERS = 0.17, 0.15
"""Shares of all moves. The rest relocate."""
BLOCKS, JOINS, EXCHANGES, RELOTS = 0.5, 0.2, 0.3, 0.8
"""The shares of relocations that take a block, go to another run of the product, bring something
back, and then size the product's runs afresh."""


@kernel
def _block(state: State, cell: int, place: int) -> tuple[int, int]:
    """The start and the end of a block around a place."""
    start, end, count = place, place + 1, state.cells[cell].count
    draw = uniform(state)
    if draw < 0.15:
        return start, min(end + 1 + below(state, 3), count)
    cheap = state.cells[cell].usual_setup * (0.2 + 0.6 * draw)
    runs = state.order
    while start and order.changeover_cost(state, runs[cell, start - 1], runs[cell, start]) < cheap:
        start -= 1
    while (
        end < count and order.changeover_cost(state, runs[cell, end - 1], runs[cell, end]) < cheap
    ):
        end += 1
    return start, end


@kernel
def _nearby(state: State, period: int) -> int:
    """Another period, most often the next or the one before. It may lie outside the plan."""
    distance = int(min((1.0 - uniform(state)) ** -0.6, 1e4))
    return period + distance if uniform(state) < 0.5 else period - distance


@kernel
def _on_line(state: State, option: int, line: int) -> int:
    """The same product on a line, if that can run it."""
    product = state.products[state.options[option].product]
    for other in range(product.first_option, product.end_option):
        if state.options[other].line == line:
            return other
    return option


@kernel
def _destination(state: State, option: int, period: int) -> tuple[int, int]:
    """A line and a period: those of the product's next or previous run, or any nearby."""
    product = state.options[option].product
    own, draw = state.products[product], uniform(state)
    if draw < JOINS:
        other, when = neighbour(state, product, period, 1 if uniform(state) < 0.5 else -1)
        if other != NONE:
            return int(state.options[other].line), when
    if draw > 0.9 and (own.top_up or state.stock[product, len(state.periods) - 1].must <= 0):
        return int(state.options[option].line), len(state.periods)
    other = option
    if own.end_option - own.first_option > 1 and uniform(state) < 0.5:
        other = own.first_option + below(state, own.end_option - own.first_option)
    stays = other != option and uniform(state) < 0.4
    return int(state.options[other].line), period if stays else _nearby(state, period)


@kernel
def _in_time(state: State, product: int, period: int, when: int) -> float:
    """The units that are only stock until the later period, or are owed since the earlier.

    As a rule, Safety stock counts as due.
    """
    units = math.inf if when > period else 0.0
    safely = state.products[product].top_up > 0 and uniform(state) < 0.8
    for between in range(min(period, when), min(max(period, when), len(state.periods))):
        own = state.stock[product, between]
        stock = own.level - (own.safe if safely else own.wanted)
        units = min(units, stock) if when > period else max(units, -stock)
    return units


@kernel
def _send(state: State, option: int, period: int, other: int, when: int, units: float) -> float:
    """Move units, leaving no run below its Min lot. Past the last period, they are not made."""
    held, inside = state.lots[option, period].asked, when < len(state.periods)
    if units < TOLERANCE or (other == option and when == period):
        return 0.0
    if inside and not state.lots[other, when].asked:
        units = max(units, state.options[other].smallest)
    if held - units < state.options[option].smallest:
        spare = held - state.options[option].smallest
        units = spare if units < held and spare > 0 and uniform(state) < 0.5 else held
    ask(state, option, period, -units)
    if inside:
        ask(state, other, when, units)
    return float(units)


@kernel
def _units_in(state: State, option: int, hours: float) -> float:
    """What so many hours make, rounded down."""
    own = state.options[option]
    units = min(max(hours, -1e9), 1e9) / max(own.pace, 1e-9)
    return float(own.step * math.floor(units / own.step + TOLERANCE) if own.step else units)


@kernel
def _material_for(state: State, option: int, first: int, end: int) -> float:
    """The units that there is material for in those periods, rounded down."""
    own = state.options[option]
    units = materials.room(state, own.product, first, end)
    return float(own.step * np.floor(units / own.step + TOLERANCE) if own.step else units)


@kernel
def _amount(state: State, option: int, period: int, other: int, when: int, how: int) -> float:
    held = state.lots[option, period].asked
    if how == IN_TIME:
        return _in_time(state, state.options[option].product, period, when)
    if how == WHAT_FITS and when < len(state.periods):
        cell = order.cell_of(state, other, when)
        setup = 0.0 if state.lots[other, when].asked else state.options[other].entry_hours
        units = _units_in(state, other, -state.cells[cell].hours - setup * 2 * uniform(state))
        return min(units, _material_for(state, other, when, period))
    if how == WHAT_IS_OVER:
        room = _material_for(state, option, period, when)
        if room < 0:
            return -room
        over = state.cells[order.cell_of(state, option, period)].hours
        if over > 0:
            return -_units_in(state, option, -over)
        for between in range(period, min(when, len(state.periods))):
            over = max(over, state.periods[between].stock)
        return float(math.ceil(over)) if over > 0 else 0.0
    if how == ALL:
        return float(held)
    step = state.options[option].step
    units = held * uniform(state) ** 3
    return float(step * math.ceil(units / step) if step else units)


@kernel
def _send_block(
    state: State, cell: int, start: int, end: int, line: int, when: int, how: int
) -> float:
    """Returns the hours that leave the cell."""
    period, hours = state.cells[cell].period, 0.0
    for place in range(start, end):
        option = state.order[cell, place]
        other = _on_line(state, option, line)
        units = _amount(state, option, period, other, when, how)
        if how == IN_TIME and end - start > 1 and when > period and when < len(state.periods):
            saved = units * (when - period) * state.products[state.options[option].product].holding
            new = not state.lots[other, when].asked and units < state.lots[option, period].asked
            units *= not new or saved > state.options[other].entry_cost
        hours += state.options[option].pace * _send(state, option, period, other, when, units)
    return hours


@kernel
def _relocate(state: State, cell: int, place: int) -> None:
    """Send a run or a block elsewhere, perhaps in exchange for another."""
    chain = state.chain[0]
    option, period = state.order[cell, place], state.cells[cell].period
    line, when = _destination(state, option, period)
    if when < 0:
        return
    when = min(when, len(state.periods))
    whole_block = uniform(state) < BLOCKS
    start, end = _block(state, cell, place) if whole_block else (place, place + 1)
    draw = uniform(state)
    how = ALL if draw < 0.5 else IN_TIME
    if not whole_block and draw > 0.72:
        how = WHAT_FITS + below(state, 3)
    chain.relot = how <= IN_TIME and uniform(state) < RELOTS
    target = line * len(state.periods) + when
    returns = when < len(state.periods) and state.cells[target].count and uniform(state) < EXCHANGES
    line_back = cell // len(state.periods)
    for leg in range(2):
        hours = _send_block(state, cell, start, end, line, when, how)
        if leg or not returns or not chain.products:
            return
        cell, line, when, period = target, line_back, period, when
        place = below(state, state.cells[cell].count)
        if not whole_block and hours > 0 and uniform(state) < 0.6:
            option = state.order[cell, place]
            spare = min(state.cells[cell].hours, 0.0) * (uniform(state) < 0.5)
            units = -_units_in(state, option, -hours - spare)
            _send(state, option, period, _on_line(state, option, line), when, units)
            return
        start, end = _block(state, cell, place) if whole_block else (place, place + 1)
        how = ALL if uniform(state) < 0.7 else IN_TIME


@kernel
def _newcomer(state: State, cell: int) -> int:
    """Any option of the cell's line, but often one that runs in it or beside it."""
    own, draw = state.cells[cell], uniform(state)
    option = state.line_options[own.first_option + below(state, own.options)]
    if draw < 0.15:
        option = order.before(state, cell, 0)
    elif draw < 0.3:
        option = order.after(state, cell, own.count)[0]
    elif draw < 0.5 and own.count:
        option = state.order[cell, below(state, own.count)]
    return int(option)


@kernel
def _catch_up(state: State, product: int) -> tuple[int, int]:
    """A cell and an option for a run in the period in which the product falls behind, or before."""
    own, due = state.products[product], 0
    while due + 1 < len(state.periods):
        if state.stock[product, due].must > state.stock[product, due].level + TOLERANCE:
            break
        due += 1
    state.chain[0].work += due
    option = own.first_option + below(state, own.end_option - own.first_option)
    period = max(due + 1 - abs(_nearby(state, 0)), 0)
    return order.cell_of(state, option, period), int(option)


@kernel
def _add(state: State, cell: int, option: int) -> None:
    """A run takes units from the product's run before or after it, or makes some that none does."""
    own = state.cells[cell]
    period = own.period
    if option == NONE or state.options[option].product == NONE:
        return
    product = state.options[option].product
    last = state.stock[product, len(state.periods) - 1]
    unmade = last.peak - last.level
    if unmade > TOLERANCE and uniform(state) < 0.5:
        draw = uniform(state)
        if draw < 0.4:
            unmade = min(unmade, _units_in(state, option, -own.hours))
            unmade = min(unmade, _material_for(state, option, period, len(state.periods)))
        elif draw < 0.8:
            unmade *= uniform(state) ** 2
        if draw > 0.3 and own.count and uniform(state) < 0.5:
            other = state.order[cell, below(state, own.count)]
            units = -_units_in(state, other, -own.hours - unmade * state.options[option].pace)
            _send(state, other, period, other, len(state.periods), units)
        if unmade > TOLERANCE:
            ask(state, option, period, unmade)
        return
    source, when = neighbour(state, product, period, -1 if uniform(state) < 0.6 else 1)
    if source != NONE:
        how = IN_TIME if uniform(state) < 0.6 else WHAT_FITS
        _send(
            state, source, when, option, period, _amount(state, source, when, option, period, how)
        )


@kernel
def _reorder(state: State, cell: int, place: int) -> None:
    """Move a run or a block within its period, as a rule to where it costs least."""
    start, end = _block(state, cell, place) if uniform(state) < 0.5 else (place, place + 1)
    count, size, draw = state.cells[cell].count, end - start, uniform(state)
    order.open_order(state, cell)
    order.charge_all(state, cell, -1.0)
    if draw < 0.3:
        order.exchange(state, cell, start, place, end)
    elif draw < 0.45:
        order.reverse(state, cell, start, end)
    order.exchange(state, cell, start, end, count)
    first, last = state.order[cell, count - size], state.order[cell, count - 1]
    state.cells[cell].count -= size
    to = order.cheapest_place(state, cell, first, last, start if size == 1 else NONE)
    state.cells[cell].count += size
    if uniform(state) < 0.1:
        to = below(state, count - size + 1)
    order.exchange(state, cell, to, count - size, count)
    order.charge_all(state, cell, 1.0)
    state.chain[0].work += 5 * count


@kernel
def _carry_over(state: State, cell: int, place: int) -> None:
    """A run goes last with its block, and the next period opens with the run most like it."""
    option = state.order[cell, place]
    for opening in range(2):
        start, end = _block(state, cell, place)
        count = state.cells[cell].count
        order.open_order(state, cell)
        order.charge_all(state, cell, -1.0)
        order.exchange(state, cell, start, place + 1 - opening, end)
        if opening:
            order.exchange(state, cell, 0, start, end)
        else:
            order.exchange(state, cell, start, end, count)
        order.charge_all(state, cell, 1.0)
        state.chain[0].work += 5 * count
        later = order.after(state, cell, count)[1]
        if later == cell or not state.cells[later].count:
            return
        cell, least = later, math.inf
        for at in range(state.cells[cell].count):
            cost = order.changeover_cost(state, option, state.order[cell, at])
            if cost < least:
                place, least = at, cost


@kernel
def propose(state: State) -> None:
    chain = state.chain[0]
    cell = state.open_cells[below(state, len(state.open_cells))]
    if chain.mending and chain.overfull and uniform(state) < 0.5:
        cell = state.overfull[below(state, chain.overfull)]
    count, draw = state.cells[cell].count, uniform(state)
    behind = chain.mending and chain.overdue and uniform(state) < 0.2
    if behind or not count or draw < ADDS:
        if behind:
            cell, option = _catch_up(state, state.overdue[below(state, chain.overdue)])
        else:
            option = _newcomer(state, cell)
        _add(state, cell, option)
    elif draw > ADDS + REORDERS or count == 1:
        _relocate(state, cell, below(state, count))
    elif uniform(state) < 0.2:
        _carry_over(state, cell, below(state, count))
    else:
        _reorder(state, cell, below(state, count))
