"""The Lagrangian bound: all the prizes, plus the shortest path that is paid one for each order.

Any prizes give a true bound. Good ones are found on a smooth stand-in for it, in which a path is
drawn at random, the likelier the shorter. Its slope is one less the expected times that each order
is made, so a quasi-Newton method applies. Cooling brings the stand-in down to the bound itself.
"""

from collections.abc import Callable

import numpy as np

from furnxl.sequence.graph import Graph
from furnxl.sequence.line import Floats


def chances(graph: Graph, prizes: Floats, heat: float) -> tuple[float, Floats]:
    """The smooth bound, and for each arc the chance that a path at its tail takes it."""
    merits = graph.lengths(prizes) / -heat
    rest = graph.to_go(merits, np.logaddexp)
    merits += rest.take(graph.head) - rest.take(graph.tail)
    return float(prizes.sum() - heat * rest[0]), np.exp(merits.clip(-60))


def ascend(graph: Graph, real, prizes: Floats, heat: float, steps: int, leash: float):
    def loss(move: Floats) -> tuple[float, Floats]:
        bound, chance = chances(graph, prizes + heat * move.reshape(prizes.shape), heat)
        uses = np.bincount(graph.job, graph.flow(chance), len(graph.jobs.last))
        excess = (graph.jobs.coverage(uses) - 1) * real
        return leash * float(move @ move) / 2 - bound / heat, leash * move + excess.ravel()

    move, slope = minimise(loss, prizes.size, steps)
    return prizes + heat * move.reshape(prizes.shape), float(
        np.sqrt((((slope - leash * move) ** 2).sum()) / real.sum())
    )


TOL = 0.01


def minimise(loss: Callable[[Floats], tuple[float, Floats]], size: int, steps: int):
    """L-BFGS from zero, with at most `steps` evaluations."""
    point = np.zeros(size)
    value, slope = loss(point)
    history: list[tuple[Floats, Floats, float]] = []
    scale, stride = 1 / max(1.0, float(np.abs(slope).max())), 1.0
    for _ in range(steps):
        if np.abs(slope).max() < TOL:
            break
        direction, weights = -slope, []
        for moved, turned, curve in reversed(history):
            weights.append(moved @ direction / curve)
            direction -= weights[-1] * turned
        direction *= scale
        for moved, turned, curve in history:
            direction += (weights.pop() - turned @ direction / curve) * moved
        moved = stride * direction
        new_value, new_slope = loss(point + moved)
        turned = new_slope - slope
        if (curve := float(moved @ turned)) > 1e-12:
            history.append((moved, turned, curve))
            scale = curve / float(turned @ turned)
        if new_value < value:
            point, value, slope, stride = point + moved, new_value, new_slope, 1.0
        else:
            stride /= 2
    return point, slope
