"""Several lines, Storage limit and open orders, against brute force."""

import math

import pytest

from furnxl.evaluation.check import sequence_faults
from furnxl.evaluation.sequence import Evaluation
from furnxl.solvers.clock import Clock
from furnxl.solvers.lines.annealing import Annealer
from furnxl.solvers.lines.plant import Plant
from tests.solvers.lines import several
from tests.solvers.lines.test_rules import assert_solves

SLOW = {65, 80, 96, 150, 175}
"""Each takes as long as dozens of others. Seeds 60 and 177 stand for such plants."""


@pytest.mark.parametrize("seed", sorted(set(range(200)) - SLOW))
def test_a_tiny_plant_is_proved_and_equals_brute_force(seed):
    assert_solves(*several.solved(seed), method="MIP" if seed % 4 == 0 else "Auto")


def test_annealing_keeps_every_rule_and_nearly_always_finds_the_optimum():
    """It never runs a product twice in a period to save a changeover, so it may miss a few."""
    found = []
    for seed in range(300):
        problem, optimum = several.solved(seed)
        if math.isinf(optimum) or not problem.demand.due:
            continue
        annealer = Annealer(Plant(problem), Clock(60))
        annealer.run(annealer.quick, [0.5, 2], Clock(60))
        if annealer.lots is not None:
            assert not list(sequence_faults(problem, annealer.lots)), seed
            assert annealer.cost == pytest.approx(Evaluation(problem, annealer.lots).costs.total)
        assert annealer.cost >= optimum - 1e-6, seed
        found.append(annealer.cost < optimum + 1e-6)
    assert sum(found) > 0.9 * len(found)
