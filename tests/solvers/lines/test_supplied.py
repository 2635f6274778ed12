"""Scarce materials, Safety stock and forecasts beside every other rule, against brute force."""

import math
import random
from dataclasses import replace

import pytest

from furnxl.evaluation.check import sequence_faults
from furnxl.evaluation.sequence import Evaluation
from furnxl.model.errors import NoPlanError
from furnxl.solvers.clock import Clock
from furnxl.solvers.lines.annealing import Annealer
from furnxl.solvers.lines.bound import lower_bound
from furnxl.solvers.lines.plant import Plant
from furnxl.solvers.planner import solve
from tests.solvers.lines import supplied
from tests.solvers.lines.oracle import cheapest
from tests.solvers.lines.test_rules import assert_solves


@pytest.mark.parametrize("seed", range(42))
def test_a_tiny_plant_is_proved_and_equals_brute_force(seed):
    problem = supplied.random_plant(random.Random(seed))
    assert_solves(problem, cheapest(problem))


def test_annealing_keeps_every_rule_and_the_bound_is_true():
    found = []
    for seed in range(50, 110):
        problem = supplied.random_plant(random.Random(seed))
        if math.isinf(optimum := cheapest(problem)) or not problem.has_runs_to_plan:
            continue
        annealer = Annealer(plant := Plant(problem), Clock(60))
        annealer.run(annealer.quick, [0.5, 2], Clock(60))
        if annealer.lots is not None:
            assert not list(sequence_faults(problem, annealer.lots)), seed
            assert annealer.cost == pytest.approx(Evaluation(problem, annealer.lots).costs.total)
        assert lower_bound(plant, Clock(0.05)) - 1e-6 <= optimum <= annealer.cost + 1e-6, seed
        found.append(annealer.cost < optimum + 1e-6)
    assert sum(found) > 0.9 * len(found)


def test_the_forecast_that_is_kept_costs_what_orders_would():
    """It never takes the plan from the real orders, and none is dropped if all can be on time."""
    dropped = []
    for seed in range(30):
        problem = supplied.random_plant(random.Random(seed), forecast=True)
        if math.isinf(cheapest(replace(problem, forecast=()))):
            with pytest.raises(NoPlanError):
                solve(problem)
            continue
        plan = solve(problem)
        assert plan.sequence.cost == pytest.approx(cheapest(supplied.as_orders(plan.problem))), seed
        dropped.append(bool(plan.problem.dropped))
        if plan.problem.dropped:
            punctual = [replace(product, backorder_cost=None) for product in problem.products]
            assert cheapest(replace(supplied.as_orders(problem), products=punctual)) == math.inf
    assert min(dropped.count(True), dropped.count(False)) >= 3
