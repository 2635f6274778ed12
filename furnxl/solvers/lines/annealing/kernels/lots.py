"""From the quantities that a move asks for to lots that keep the rules, and their stock."""

import math

from furnxl.model.needs import TOLERANCE
from furnxl.solvers.lines.annealing.kernels.compiled import kernel, uniform
from furnxl.solvers.lines.annealing.kernels.materials import draw
from furnxl.solvers.lines.annealing.kernels.penalties import excess
from furnxl.solvers.lines.annealing.state import NONE, State


@kernel
def ask(state: State, option: int, period: int, units: float) -> None:
    """Ask for more of a run or, with negative `units`, for less."""
    state.lots[option, period].asked += units
    product, chain = state.options[option].product, state.chain[0]
    own = state.products[product]
    if own.first_asked == NONE:
        own.first_asked = own.last_asked = period
        state.touched_products[chain.products] = product
        chain.products += 1
    own.first_asked, own.last_asked = min(own.first_asked, period), max(own.last_asked, period)


@kernel
def neighbour(state: State, product: int, period: int, direction: int) -> tuple[int, int]:
    """The option and the period of the product's next run, or its previous one."""
    own = state.products[product]
    period += direction
    while 0 <= period < len(state.periods):
        for option in range(own.first_option, own.end_option):
            if state.lots[option, period].asked > TOLERANCE:
                return option, period
        period += direction
    return NONE, period


@kernel
def relot(state: State, product: int) -> None:
    """Around the runs that were asked for, let each make just what is due before the next.

    It takes in the next one too where holding that costs less than about one changeover.
    """
    own, last = state.products[product], state.products[product].last_asked
    worth = 2 * uniform(state)
    option, period = neighbour(state, product, own.first_asked, -1)
    if option == NONE:
        option, period = neighbour(state, product, own.first_asked - 1, 1)
    level = state.stock[product, min(period, own.first_asked) - 1].level
    level = level if min(period, own.first_asked) else 0.0
    while option != NONE and period <= last:
        following, later = neighbour(state, product, period, 1)
        if following == NONE:
            break
        for each in range(own.first_option, own.end_option):
            level += state.lots[each, period].asked
        cover = state.stock[product, later - 1 - int(own.patience * (later - period))].peak
        units = max(cover - level, -state.lots[option, period].asked)
        units = min(units, state.lots[following, later].asked)
        rest = state.lots[following, later].asked - units
        if rest * own.holding * (later - period) < worth * state.options[following].entry_cost:
            units += rest
        ask(state, option, period, units)
        ask(state, following, later, -units)
        level += units
        if state.lots[following, later].asked > TOLERANCE:
            option, period = following, later
        else:
            for each in range(own.first_option, own.end_option):
                level -= state.lots[each, period].asked


@kernel
def round_up(state: State, option: int, units: float) -> float:
    """To Min lot and Lot multiple."""
    own = state.options[option]
    units = max(units, own.smallest)
    return float(own.step * math.ceil((units - TOLERANCE) / own.step) if own.step else units)


@kernel
def runs_for(state: State, option: int, units: float) -> int:
    """Above Max lot, a quantity is several runs, back to back."""
    if units <= state.options[option].largest:
        return 1 if units else 0
    return math.ceil(float((units - TOLERANCE) / state.options[option].largest))


@kernel
def _whole_orders(state: State, option: int, made: float, aim: float, most: float) -> float:
    """The lot that makes the orders up to the level `aim`, and tops up, or else one; or 0."""
    product = state.products[state.options[option].product]
    aim = min(aim, made + state.options[option].largest)
    low, high = product.first_stop, product.end_stop
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if state.stops[middle] <= aim + TOLERANCE else (low, middle)
    end = state.stops[low - 1] if low > product.first_stop else 0.0
    end = max(end, min(end + product.top_up, aim))
    if end <= made + TOLERANCE:
        if low == product.end_stop or state.stops[low] > most + TOLERANCE:
            return 0.0
        end = state.stops[low]
    units = round_up(state, option, end - made)
    return units if units <= state.options[option].largest + TOLERANCE else 0.0


@kernel
def _lot(state: State, option: int, period: int, made: float, aim: float) -> float:
    """The quantity that the rules allow for going from the level `made` towards `aim`; or 0."""
    own = state.options[option]
    most = state.stock[own.product, period].most
    aim = min(aim, most)
    if aim < made + TOLERANCE:
        return 0.0
    if state.chain[0].may_split:
        units = round_up(state, option, aim - made)
        units = max(units, runs_for(state, option, units) * own.smallest)
    else:
        units = _whole_orders(state, option, made, aim, most)
    held_too_long = made + units > most + TOLERANCE and most < own.free_from
    return 0.0 if held_too_long else units


@kernel
def _within(stock: float, safety: float) -> float:
    return min(max(stock, 0.0), safety)


@kernel
def _dropped(state: State, product: int) -> float:
    """What the change in the product's largest backlog costs."""
    own, new, old = state.products[product], 0.0, 0.0
    for period in range(len(state.periods)):
        stock = state.stock[product, period]
        level = stock.new_level if own.first_asked <= period <= own.last_asked else stock.level
        new, old = max(new, stock.wanted - level), max(old, stock.wanted - stock.level)
    state.chain[0].work += len(state.periods) // 2
    return float(state.chain[0].drop_cost * (new - old))


@kernel
def settle(state: State, product: int) -> None:
    """Make the product's lots keep the rules, list those that change, and cost its stock.

    Each run aims at the level that was asked for, so what a rule adds to one comes off the next.
    """
    own, chain = state.products[product], state.chain[0]
    period = own.first_asked
    aim = made = state.stock[product, period - 1].level if period else 0.0
    cost = late = 0.0
    while period < len(state.periods):
        for option in range(own.first_option, own.end_option):
            lot = state.lots[option, period]
            if lot.asked or lot.quantity:
                aim += lot.asked
                lot.asked = _lot(state, option, period, made, aim) if lot.asked > TOLERANCE else 0.0
                if abs(lot.asked - lot.quantity) < TOLERANCE / 100:
                    lot.asked = lot.quantity
                else:
                    changed = state.changed[chain.lots]
                    changed.option, changed.period = option, period
                    chain.lots += 1
                made += lot.asked
        stock = state.stock[product, period]
        stock.new_level = made
        new, old = made - stock.wanted, stock.level - stock.wanted
        held = max(new, 0.0) - max(old, 0.0)
        cost += own.holding * held + own.backorder * (held - new + old)
        if own.top_up:
            safety = stock.safe - stock.wanted
            cost += stock.below_cost * (_within(old, safety) - _within(new, safety))
        if period < state.supply.shape[1] and new != old:
            draw(state, own.first_draw, own.end_draw, period, new - old)
        late += max(stock.must - made, 0.0) - max(stock.must - stock.level, 0.0)
        if chain.pooled:
            state.periods[period].more_stock += held
            state.periods[period].more_work += own.shop_work * (new - old)
            cost -= stock.revenue * (min(made, stock.all_sold) - min(stock.level, stock.all_sold))
        if period >= own.last_asked and abs(new - old) < TOLERANCE / 100:
            break
        period += 1
    own.last_asked, own.more_late = min(period, len(state.periods) - 1), late
    chain.change += cost + (_dropped(state, product) if chain.drop_cost else 0.0)
    chain.penalty += own.weight * (excess(own.late + late, 1.0) - excess(own.late, 1.0))
    chain.first, chain.last = min(chain.first, own.first_asked), max(chain.last, own.last_asked)
    chain.work += (own.last_asked - own.first_asked + 3) * (1 + own.end_option - own.first_option)
