"""A plan as the annealer holds it: tables of records, which the kernels read and change.

An option is a product on a line that can run it. A cell is one period of one line. A cell holds an
option at most once: where its quantity is above Max lot, it stands for several runs in a row.

The rules on lots always hold. Hours, Runs per period, Storage limit, materials and forbidden
lateness may be broken at a penalty, so that the search can pass through such plans.
"""

from typing import Any, NamedTuple

import numpy as np

NONE = -1

Table = Any
"""A numpy array of records. In a kernel, a record's fields are attributes."""


def _record(floats: str, ints: str = "", flags: str = "") -> np.dtype[Any]:
    kinds = (floats, np.float64), (ints, np.int64), (flags, np.bool_)
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


OPTION = _record(
    "pace step smallest largest free_from repeat_cost repeat_hours entry_cost entry_hours",
    "line product row column",
)
"""`row` plus another's `column` is their changeover. A run's lot rules may take it past Longest
hold once that allows the level `free_from`. `repeat` is the changeover to itself, and `entry` the
cheapest from another. After the real options comes each line's start, with no product."""

PRODUCT = _record(
    "holding backorder patience top_up shop_work weight late more_late",
    "first_option end_option first_stop end_stop first_draw end_draw first_asked last_asked",
)
"""`patience` is the share of the periods between two runs in which owing is cheaper than holding.
`late` is units times periods of lateness that is not allowed, and `weight` its penalty."""

LOT = _record("quantity asked unit_cost")
"""`asked` differs from `quantity` only during a move."""

STOCK = _record("level new_level wanted safe below_cost peak must most revenue all_sold")
"""At a period's end: cumulative production; the level that leaves nothing held or owed; that with
Safety stock, what each unit short of it costs, and the highest such level so far; and the least and
the most that the rules allow. With a shop, each unit of the level up to `all_sold` earns `revenue`:
this period's price less the next one's."""

POOL = _record("", "first_draw end_draw periods", "touched")
"""A scarce material or, if it has draws, a stock of parts that passes on what it cannot give."""
DRAW = _record("units", "pool")
SUPPLY = _record("over more weight")
"""A pool in a period: `over` is what has been drawn so far beyond its supply, in usual products."""

CELL = _record(
    "hours old_hours hour_weight run_weight usual_setup",
    "period count runs slots old_count old_runs best_count"
    " first_firm last_firm first_option options",
    "touched reordered",
)
"""`hours` are those beyond its limit, and below zero those to spare. It holds `count` options,
which make `runs`. In a line's first cell, the line's start stands in for a last firm lot."""

PERIOD = _record("stock more_stock weight work more_work work_price overload_price")
"""`stock` is units beyond Storage limit. `work` is what the shop has been given so far, beyond what
it can have done: each hour pays `work_price`, and `overload_price` too if that is above zero."""

CHAIN = _record(
    "cost best_cost change penalty hour_weight run_weight late_weight stock_weight unit_hours"
    " drop_cost",
    "seed work broken overfull overdue products cells lots first last",
    "may_split pooled drawn relot mending",
)
"""The totals of the plan, and of the move in hand. No penalty fades below these weights."""

CHANGEOVER = _record("cost hours")
HEIGHT = _record("old new")
CHANGE = _record("", "option period")
BEST = _record("quantity", "option")


class State(NamedTuple):
    chain: Table  # [1]
    options: Table
    products: Table
    periods: Table
    cells: Table  # [line times periods + period]
    lots: Table  # [option, period]
    stock: Table  # [product, period]
    pools: Table  # each before those that it draws on
    draws: Table  # those of the products, and then of the pools
    supply: Table  # [pool, period of scarcity]
    order: Table  # [cell, place] an option
    best: Table  # [cell, place] the cheapest plan so far that keeps every rule
    changeovers: Table
    change_costs: Table  # [option, steady period] what running it adds to the change cost
    stops: Table  # the levels that complete orders, product by product
    line_options: Table  # the options, line by line
    open_cells: Table  # those with a free slot
    overfull: Table  # those of them that had too many hours or runs, when last looked at
    overdue: Table  # the products that were then later than is allowed
    cuts: Table  # [product, period, cut] what a unit adds to each lower bound on the shop's cost
    heights: Table  # [cut] that bound, for this plan
    # What the move in hand has changed:
    old_order: Table
    touched_cells: Table
    touched_products: Table
    changed: Table


def no_state() -> State:
    """Tables of the right types, with nothing in them."""
    row, rows = np.zeros(0, np.int64), np.zeros((0, 0), np.int64)
    return State(
        chain=np.zeros(1, CHAIN),
        options=np.zeros(0, OPTION),
        products=np.zeros(0, PRODUCT),
        periods=np.zeros(0, PERIOD),
        cells=np.zeros(0, CELL),
        lots=np.zeros((0, 0), LOT),
        stock=np.zeros((0, 0), STOCK),
        pools=np.zeros(0, POOL),
        draws=np.zeros(0, DRAW),
        supply=np.zeros((0, 0), SUPPLY),
        order=rows,
        best=np.zeros((0, 0), BEST),
        changeovers=np.zeros(0, CHANGEOVER),
        change_costs=np.zeros((0, 0)),
        stops=np.zeros(0),
        line_options=row,
        open_cells=row,
        overfull=row,
        overdue=row,
        cuts=np.zeros((0, 0, 0)),
        heights=np.zeros(0, HEIGHT),
        old_order=rows,
        touched_cells=row,
        touched_products=row,
        changed=np.zeros(0, CHANGE),
    )
