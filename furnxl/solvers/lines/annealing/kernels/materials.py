"""What a move draws from the pools of scarce material, and the penalty for overdrawing them."""

import math

from furnxl.solvers.lines.annealing.kernels.compiled import kernel
from furnxl.solvers.lines.annealing.kernels.penalties import BROKEN, adapted, excess
from furnxl.solvers.lines.annealing.state import State


@kernel
def draw(state: State, first: int, end: int, period: int, units: float) -> None:
    """For a change of level, by the draws from `first` to `end`."""
    for at in range(first, end):
        own = state.draws[at]
        state.supply[own.pool, period].more += own.units * units
        state.pools[own.pool].touched = state.chain[0].drawn = True
    state.chain[0].work += (end - first) // 2


@kernel
def charge(state: State) -> None:
    chain = state.chain[0]
    for number in range(len(state.pools)):
        pool = state.pools[number]
        for period in range(chain.first, min(chain.last + 1, pool.periods) * pool.touched):
            own = state.supply[number, period]
            old, new = own.over, own.over + own.more
            if pool.first_draw < pool.end_draw:
                draw(state, pool.first_draw, pool.end_draw, period, max(new, 0.0) - max(old, 0.0))
            else:
                chain.penalty += own.weight * (excess(new, 1.0) - excess(old, 1.0))
            chain.work += 1
    chain.work += len(state.pools) // 8


@kernel
def finish(state: State, keep: bool) -> None:
    chain = state.chain[0]
    for number in range(len(state.pools)):
        pool = state.pools[number]
        for period in range(chain.first, min(chain.last + 1, state.supply.shape[1]) * pool.touched):
            own = state.supply[number, period]
            own.over += keep * own.more
            own.more = 0.0
        pool.touched = False
    chain.drawn = False


@kernel
def adapt(state: State, rise: float, fall: float) -> int:
    """Returns how many limits are broken."""
    broken, usual = 0, state.chain[0].late_weight
    for number in range(len(state.pools)):
        pool = state.pools[number]
        for period in range(pool.periods * (pool.first_draw == pool.end_draw)):
            own = state.supply[number, period]
            own.weight = adapted(own.weight, own.over > BROKEN, usual, rise, fall)
            broken += own.over > BROKEN
    return broken


@kernel
def room(state: State, product: int, first: int, end: int) -> float:
    """By how much a product's level can rise in some periods. Below 0, it has to fall."""
    own, units = state.products[product], math.inf
    for at in range(own.first_draw, own.end_draw):
        number = state.draws[at].pool
        pool = state.pools[number]
        for period in range(first, min(end, pool.periods) * (pool.first_draw == pool.end_draw)):
            units = min(units, -state.supply[number, period].over / state.draws[at].units)
    return float(units)
