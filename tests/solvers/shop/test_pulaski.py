"""The thesis's three experiments. The figures are those of the literal model, and the thesis's."""

from dataclasses import replace

import pytest

from tests.books import problem, thesis
from tests.solvers.shop.literal import best_profit
from tests.solvers.shop.plants import planned


@pytest.mark.parametrize(
    ("case", "profit", "workers", "shortages"),
    [
        ("pulaski-soft", 297_599.50, 433.88, {}),
        ("pulaski-hard", -42_593.16, 371, {"1": 345, "5": 315, "2": 70.92}),
        ("pulaski-stock", 64_144.73, 371, {"3": 250, "5": 269.48}),
    ],
)
def test_profit_workers_and_shortages(case, profit, workers, shortages):
    plant = problem(thesis(case))
    plan = planned(plant)
    assert plan.status == "optimal"
    assert round(plan.profit, 2) == round(best_profit(plant), 2) == profit
    for period in range(1, 9):
        crews = [crew.workers for crew in plan.workforce if crew.period == period]
        assert round(sum(crews), 2) == workers
    assert {row.product: round(row.quantity, 2) for row in plan.shortages} == shortages


def test_a_spent_clock_still_gives_the_optimum_of_a_linear_program():
    plan = planned(problem(thesis("pulaski-soft")), seconds=0)
    assert (plan.status, round(plan.profit, 2)) == ("optimal", 297_599.50)


def test_a_spent_clock_gives_whole_workers_with_a_true_bound_and_no_claim_of_proof():
    plant = problem(thesis("pulaski-soft"))
    plant = replace(plant, settings=replace(plant.settings, whole_workers=True))
    plan = planned(plant, seconds=0)
    assert plan.status == "feasible"
    assert {crew.workers % 1 for crew in plan.workforce} == {0}
    assert plan.profit < plan.bound == pytest.approx(297_599.50, abs=0.005)
