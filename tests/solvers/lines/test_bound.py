"""Each part of the method, held to brute force by itself."""

import math
import random

import numpy as np
import pytest

from furnxl.evaluation.check import sequence_faults
from furnxl.evaluation.sequence import Evaluation
from furnxl.solvers.clock import Clock
from furnxl.solvers.lines.dp import decomposition, network
from furnxl.solvers.lines.dp.beam_search import search
from furnxl.solvers.lines.dp.capacity import tighten
from furnxl.solvers.lines.dp.construct import construct
from furnxl.solvers.lines.dp.forward_bound import dual_bound, initial_multipliers
from furnxl.solvers.lines.dp.incumbent import Incumbent
from furnxl.solvers.lines.dp.lagrangian import PathDistribution
from furnxl.solvers.lines.dp.node_splitting import refine
from furnxl.solvers.lines.dp.relaxation import Relaxation
from furnxl.solvers.lines.plant import Plant
from tests.solvers.lines.brute import cheapest, random_book

ENDLESS = Clock(math.inf)


@pytest.fixture(scope="module", params=range(60))
def case(request):
    """A book that has a plan and at least six orders, its line, its optimum and any multipliers."""
    rng = random.Random(request.param)
    while True:
        book = random_book(rng, most_products=5, most_orders=16)
        if sum(map(len, book.demand.due.values())) >= 6:
            optimum = cheapest(book)
            if math.isfinite(optimum):
                line = tighten(Relaxation(Plant(book)).line)
                multipliers = np.random.default_rng(request.param).uniform(-20, 200, line.due.shape)
                return book, line, optimum, multipliers * line.real


def test_any_multipliers_give_a_true_bound_which_node_splitting_only_raises(case):
    _, line, optimum, multipliers = case
    graph, bounds = network.build(line, 10**6, ENDLESS), [dual_bound(line, multipliers, ENDLESS)]
    for _ in range(4):
        bounds.append(graph.to_go(graph.lengths(multipliers))[0] + multipliers.sum())
        graph = refine(PathDistribution.of(graph, multipliers, 30, ENDLESS), 10**6)
    assert (np.diff([*bounds[1:], optimum]) > -1e-6).all()
    assert max(bounds[0], dual_bound(line, initial_multipliers(line), ENDLESS)) <= optimum + 1e-6


@pytest.mark.parametrize("width", [1, 3, 10**6])
def test_a_beam_finds_the_optimum_or_bounds_it(case, width):
    _, line, optimum, multipliers = case
    graph = refine(
        PathDistribution.of(network.build(line, 10**6, ENDLESS), multipliers, 30, ENDLESS), 10**6
    )
    outcome = search(line, graph, multipliers, width, optimum + 50, ENDLESS)
    assert outcome.bound <= optimum + 1e-6
    if width > 3:
        assert outcome.bound == pytest.approx(optimum)
        assert line.cost(outcome.runs) == pytest.approx(optimum)


def test_decomposition_keeps_every_rule_and_ends_at_the_optimum(case, monkeypatch):
    book, line, optimum, _ = case
    monkeypatch.setattr(decomposition, "FIRST_WINDOW", 2)
    monkeypatch.setattr(decomposition, "NARROWED_ROUNDS", 0)
    monkeypatch.setattr(decomposition, "ROUNDS", 20)
    best = Incumbent(line, construct(line, ENDLESS), ENDLESS)
    decomposition.solve_large(best, 10**6)
    assert best.bound <= optimum + 1e-6
    lots = Relaxation(Plant(book)).lots(best.runs)
    assert not list(sequence_faults(book, lots))
    assert Evaluation(book, lots).costs.total == pytest.approx(optimum)
