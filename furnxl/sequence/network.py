"""The line as a graph, in which an order may be made twice or never.

Each slot, from the last to the first, has three levels of nodes:

- places: the next run in time is of this product, and leaves this many of its orders unmade;
- exits: the next run is of this product, and this slot's is of another;
- entries: this slot's run is of this product.

A run is an arc to a place of the slot before, or to the last node if it is the line's first. It
comes from an entry, or straight from the place at which it continues the same product. An idle slot
is an arc from a place to itself.
"""

from itertools import pairwise

import numpy as np

from furnxl.sequence.graph import Graph, Jobs
from furnxl.sequence.line import Floats, Ints, Line, spread

LEVELS_A_SLOT = 3

Arcs = tuple[Ints, Ints, Floats, Ints]


def size(line: Line) -> tuple[int, int]:
    """About how many arcs the graph has for runs and idling, and how many for changeovers."""
    slots = np.append(0, line.runs.cumsum())
    order = np.arange(line.due.shape[1])
    window = np.where(
        line.real, slots[line.due + 1] - slots[line.release.clip(0, len(line.runs))], 0
    )
    lasts = np.zeros_like(window)
    for product, reach in enumerate(line.reach):
        lasts[product] = np.searchsorted(reach[: line.count[product] + 1], order, side="right")
    runs = int((window.clip(0) * (2 * (lasts - order) + 3)).sum())
    return runs + int(slots[-1]) * line.due.size, int(slots[-1]) * len(line.names) ** 2


def build(line: Line, neighbours: int) -> Graph:
    """Only each product's `neighbours` cheapest changeovers get arcs of their own."""
    jobs = _jobs(line)
    products = len(line.names)
    # Nodes within a slot: 0 has no later run; then places, exits, one exit for all, and entries.
    exits = 1 + line.due.size
    entries = exits + products + 1
    block = entries + products
    slots = len(line.slot_period)
    end = (slots + 1) * block
    changeovers = _changeovers(line, neighbours, exits, entries)
    parts: list[Arcs] = []
    for period in reversed(range(len(line.runs))):
        tail, head, cost, job = _slot(line, jobs, period, changeovers, exits, entries, neighbours)
        for _ in range(line.runs[period]):
            base = len(parts) * block
            parts.append((tail + base, np.where(head < 0, end, head + base), cost, job))
    tail, head, cost, job = (np.concatenate(column) for column in zip(*parts, strict=True))
    starts = np.arange(slots)[:, None] * block + [0, exits, entries]
    levels = np.append(starts, [end, end + 1]).astype(np.intp)
    return _trimmed(Graph(jobs, levels, tail, head, cost, job))


def _jobs(line: Line) -> Jobs:
    last = np.flatnonzero(line.real)
    width = line.due.shape[1]
    lengths = last % width - line.reach.ravel()[last] + 1
    owner, before = spread(last - lengths, lengths)
    last = np.append(0, last[owner])
    return Jobs(last // width, np.append(0, before), last, line.real)


def _arcs(tail: Ints, head: Ints | int, cost: Floats | float = 0, job: Ints | int = 0) -> Arcs:
    none = np.zeros_like(tail)
    return tail, none + head, none + 0.0 + cost, none + job


def _changeovers(line: Line, neighbours: int, exits: int, entries: int) -> list[Arcs]:
    """The rest go through the exit for all, at the price of the cheapest of them."""
    products = np.arange(len(line.names))
    costs = line.setup + np.diag(np.full(len(products), np.inf))
    ranked = costs.argsort(axis=1, kind="stable")[:, :-1]
    before = products.repeat(ranked[:, :neighbours].shape[1])
    after = ranked[:, :neighbours].ravel()
    arcs = [_arcs(exits + after, entries + before, costs[before, after])]
    if neighbours < ranked.shape[1]:
        rest = costs[products, ranked[:, neighbours]]
        arcs.append(_arcs(np.full_like(products, entries - 1), entries + products, rest))
    return arcs


def _slot(
    line: Line,
    jobs: Jobs,
    period: int,
    changeovers: list[Arcs],
    exits: int,
    entries: int,
    neighbours: int,
) -> Arcs:
    """The arcs that leave one slot's nodes. The head of a first run is -1."""
    products, width = line.due.shape
    block = entries + products
    due, release = line.due.ravel(), line.release.ravel()
    job = np.flatnonzero((release[jobs.last] <= period) & (period <= due[jobs.before + 1]))
    job = job[job > 0]
    head, cost = block + 1 + jobs.before[job], jobs.sums(line.order_costs(period))[job]
    if period <= line.due[:, 1].min():
        opening = np.flatnonzero(jobs.before[job] % width == 0)
        head = np.append(head, np.full_like(opening, -1))
        cost = np.append(cost, cost[opening] + line.start[jobs.product[job[opening]]])
        job = np.append(job, job[opening])
    product, last = jobs.product[job], jobs.last[job]
    closing = last % width == line.count[product]
    places = np.flatnonzero((due[1:] > period - 1) & ((release[:-1] <= period) | (due[:-1] < 0)))
    arcs = [
        _arcs(np.zeros(int(release[due >= 0].max() <= period), dtype=np.intp), block),
        _arcs(np.zeros_like(job[closing]), head[closing], cost[closing], job[closing]),
        _arcs(1 + places, block + 1 + places),
        _arcs(1 + places, exits + places // width),
        _arcs(1 + places[: len(places) * (len(changeovers) - 1)], entries - 1),
        _arcs(1 + last, head, cost + line.setup[product, product], job),
        *changeovers,
        _arcs(entries + product, head, cost, job),
    ]
    tail, head, cost, job = (np.concatenate(column) for column in zip(*arcs, strict=True))
    order = np.lexsort((job, tail))
    return tail[order], head[order], cost[order], job[order]


def _trimmed(graph: Graph) -> Graph:
    """Without the nodes that lie on no whole path."""
    reached, leads_on = np.zeros((2, graph.nodes), dtype=bool)
    reached[0] = leads_on[-1] = True
    ends = graph.first_arc[graph.levels].tolist()
    levels = [(graph.tail[a:b], graph.head[a:b]) for a, b in pairwise(ends)]
    for tails, heads in levels:
        reached[heads[reached[tails]]] = True
    for tails, heads in reversed(levels):
        leads_on[tails[leads_on[heads]]] = True
    return graph.only(reached[graph.tail] & leads_on[graph.head])
