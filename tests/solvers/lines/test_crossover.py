"""Breeding plans, and the linear program that sizes a child's runs."""

import math

import pytest

from benchmarks import books
from furnxl.evaluation.check import sequence_faults
from furnxl.evaluation.sequence import Evaluation
from furnxl.model.problem import Problem
from furnxl.model.records import Order, Product, Setups
from furnxl.model.settings import Settings
from furnxl.solvers.clock import Clock
from furnxl.solvers.lines.annealing import Annealer
from furnxl.solvers.lines.annealing.crossover import Population
from furnxl.solvers.lines.annealing.resize import Resizer
from furnxl.solvers.lines.annealing.tables import empty_state
from furnxl.solvers.lines.plant import Batch, Plant
from tests.solvers.lines import several


def two_products(hours):
    """A and B are due in period 2, and each changeover takes an hour."""
    return Plant(
        Problem(
            settings=Settings(periods=2, line_hours=hours),
            products=[
                Product("A", holding_cost=1, line_hours_per_unit=1),
                Product("B", holding_cost=3, line_hours_per_unit=1),
            ],
            orders=[Order("A", 2, 6), Order("B", 2, 7)],
            setups=Setups({"A": {"B": 5}, "B": {"A": 5}}),
            setup_hours=Setups({"A": {"B": 1}, "B": {"A": 1}}),
        )
    )


RUNS = [Batch(0, 0, 1, 1), Batch(0, 0, 0, 1), Batch(0, 1, 0, 1), Batch(0, 1, 1, 1)]
"""B, A, and then A, B."""


def test_what_does_not_fit_is_made_early_in_the_product_that_is_cheapest_to_hold():
    """Period 2 has 9 hours after its changeover, so 4 of the 13 units are early."""
    sized = Resizer(two_products(10)).resize(RUNS, Clock(10))
    assert [batch.quantity for batch in sized.batches] == [1, 3, 3, 6]
    assert sized.hour_prices.tolist() == [0, 1]


def test_runs_that_no_quantities_fit():
    assert Resizer(two_products(7)).resize(RUNS, Clock(10)) is None


def bred(problem, work, children):
    """The founders, and the population after so many children."""
    plant, clock = Plant(problem), Clock(600)
    annealer = Annealer(plant, clock)
    founders = annealer.run(work * annealer.quick, [0.5] * 4, clock)
    population = Population(plant, empty_state(plant), annealer.scale, founders, annealer.quick / 5)
    for _ in range(children):
        population.breed(clock)
    for cost, batches in population.members:
        if math.isfinite(cost):
            assert not list(sequence_faults(problem, plant.lots(batches)))
            assert cost == pytest.approx(Evaluation(problem, plant.lots(batches)).costs.total)
    return [[member.cost for member in group] for group in (founders, population.members)]


def test_children_keep_every_rule():
    with_plans = 0
    for seed in range(80):
        problem, optimum = several.solved(seed)
        if problem.demand.due and Plant(problem).slots.any():
            founders, members = bred(problem, 0.002, 4)
            assert optimum - 1e-6 <= min(members) <= min(founders), seed
            with_plans += math.isfinite(min(members))
    assert with_plans > 30


def test_children_beat_their_founders():
    founders, members = bred(books.problem(books.named("factory 24 8 5 lines=2")), 1, 30)
    assert min(members) < min(founders)
