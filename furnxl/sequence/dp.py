"""The dynamic program: improve the bound and widen the beam in turns, until they meet."""

import numpy as np

from furnxl.model.clock import Clock
from furnxl.sequence import network
from furnxl.sequence.bound import ascend
from furnxl.sequence.construct import construct
from furnxl.sequence.line import Line, Run
from furnxl.sequence.search import search


def solve_dp(line: Line, clock: Clock) -> tuple[list[Run] | None, float]:
    runs = construct(line, clock)
    cost, bound = line.cost(runs) if runs else np.inf, 0.0
    graph = network.build(line, len(line.names))
    prizes = line.real * 0.0
    heat, width = 0.4 * line.setup.mean() + 1, 50
    while len(graph.tail) and clock.left and bound < cost - 0.004:
        prizes, _ = ascend(graph, line.real, prizes, heat, 25, 1e-4)
        outcome = search(line, graph, prizes, width, cost - 0.003, clock)
        runs, bound = outcome.runs or runs, max(bound, outcome.bound)
        cost = line.cost(runs) if runs else cost
        heat, width = max(heat / 2, 1), width * 2
    return runs, min(bound, cost) if len(graph.tail) else np.inf
