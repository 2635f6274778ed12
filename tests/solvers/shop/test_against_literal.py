import math

import pytest

from furnxl.evaluation.check import shop_faults
from furnxl.evaluation.shop_ledger import Ledger
from furnxl.model.errors import NoPlanError
from furnxl.solvers.shop import solve
from furnxl.solvers.shop.construct import construct
from furnxl.solvers.shop.workload import Workload
from tests.solvers.shop.literal import best_profit, objective
from tests.solvers.shop.plants import planned, random_plant, supplied_plant

SEEDS = [*range(35), *range(36, 150)]
"""Seed 35 alone would take longer than all of these."""


@pytest.mark.parametrize(
    ("seed", "size"), [*((seed, 1) for seed in SEEDS), *((seed, 10_000) for seed in range(30))]
)
def test_the_compact_program_has_the_optimum_of_the_literal_one(seed, size):
    problem, lots = random_plant(seed, size)
    expected = best_profit(problem, lots)
    if expected is None:
        with pytest.raises(NoPlanError, match=r'S\d cannot make .* of "P\d" for period'):
            planned(problem, lots)
    else:
        plan = planned(problem, lots)
        assert objective(problem, lots, plan) == pytest.approx(expected, abs=0.005)
        assert plan.status == "optimal"
        assert plan.bound == pytest.approx(plan.profit, abs=0.006)


def test_so_it_has_with_materials_and_safety_stock(monkeypatch):
    """The literal program weighs orders against Safety stock by their costs alone."""
    monkeypatch.setattr(solve, "_withholds", lambda *_: False)
    constructed = 0
    for seed in range(80):
        problem, lots = supplied_plant(seed)
        expected = best_profit(problem, lots)
        if expected is None:
            with pytest.raises(NoPlanError, match="cannot make"):
                planned(problem, lots)
            continue
        found = objective(problem, lots, planned(problem, lots))
        assert found == pytest.approx(expected, abs=0.005), seed
        if simple := construct(workload := Workload(problem, lots)):
            ledger = Ledger(workload.problem, workload.lots, simple)
            plan = ledger.plan(status="feasible", bound=math.inf, seconds=0)
            assert shop_faults(problem, lots, plan) == [], seed
            constructed += 1
    assert constructed > 30
