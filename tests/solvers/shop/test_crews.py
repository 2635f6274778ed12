"""Move cost, and the search for whole workers."""

from dataclasses import replace
from itertools import pairwise, product

import pytest

import furnxl
from benchmarks import books
from furnxl.evaluation.check import shop_faults
from furnxl.evaluation.warnings.shop import shop_warnings
from furnxl.model.errors import NoPlanError
from furnxl.model.problem import Problem
from furnxl.model.records import Order, Product, Stage, Step
from furnxl.model.settings import Settings
from furnxl.solvers.clock import Clock
from furnxl.solvers.shop import plan_shop, solve
from furnxl.solvers.shop.crews import search
from tests.books import problem
from tests.solvers.shop.literal import best_profit, objective
from tests.solvers.shop.plants import planned, random_plant

STAGE_OF = {"Chair": "Saw", "Desk": "Paint"}


def two_crews(chairs, desks, workers=(2, 0), **settings):
    """A worker makes 10 a period, of Chairs at the Saw or Desks at Paint. Each sells for 100.

    Nothing is worth making early.
    """
    due = {"Chair": chairs, "Desk": desks}
    return Problem(
        products=[Product(name, price=100, holding_cost=999) for name in due],
        orders=[Order(name, t, units) for name in due for t, units in enumerate(due[name], 1)],
        stages=[Stage(*each) for each in zip(STAGE_OF.values(), workers, strict=True)],
        routing=[Step(name, stage, 1) for name, stage in STAGE_OF.items()],
        settings=Settings(
            **{"regular_hours": 10, "hiring_cost": 300, "firing_cost": 400, **settings}
        ),
    )


def with_settings(plant, **settings):
    return replace(plant, settings=replace(plant.settings, **settings))


@pytest.fixture
def no_branching(monkeypatch):
    """As on a shop that is too large for it."""
    monkeypatch.setattr(search, "_branched", lambda solver, best, clock: best)


@pytest.mark.parametrize("whole", [False, True])
def test_a_move_is_paid_for_and_a_hire_is_no_move(whole):
    """Paint needs three in the end: both of the Saw's workers, and a new one."""
    plan = planned(two_crews([10, 0], [10, 30], move_cost=50, whole_workers=whole))
    assert (sum(plan.moves), sum(plan.hires)) == (2, 1)
    assert (plan.costs.moving, plan.costs.hiring, plan.profit) == (100, 300, 5000 - 400)


def test_a_lay_off_is_no_move():
    plant = two_crews([10], [10], move_cost=50, firing_cost=5)
    plan = planned(replace(plant, stages=[Stage("Saw", 3, hourly_wage=1), Stage("Paint", 0)]))
    assert (plan.moves, plan.layoffs, plan.profit) == ((1,), (1,), 2000 - 10 - 50 - 5)


def test_a_move_costs_the_same_in_finer_shop_periods():
    """One worker must be at Paint from the first of the four."""
    plant = two_crews([10], [10], move_cost=50, shop_periods_per_period=4)
    plan = planned(replace(plant, products=[Product(name, price=100) for name in STAGE_OF]))
    assert (plan.moves, plan.costs.moving) == ((1, 0, 0, 0), 50)


@pytest.mark.parametrize(("move_cost", "moves", "profit"), [(99, 1, 1001), (101, 0, 1000)])
def test_a_worker_moves_only_where_that_pays(move_cost, moves, profit):
    """For one Desk."""
    plan = planned(two_crews([10], [1], move_cost=move_cost, whole_workers=True))
    assert (plan.moves, plan.profit) == ((moves,), profit)


@pytest.mark.parametrize(("move_cost", "moved", "cost"), [(30, 2, 60), (31, 0, 60)])
def test_nobody_moves_where_a_lay_off_and_a_hire_cost_less(move_cost, moved, cost):
    plant = two_crews([0], [20], move_cost=move_cost, hiring_cost=20, firing_cost=10)
    plant = replace(plant, stages=[Stage("Saw", 2, hourly_wage=9), Stage("Paint", 0)])
    plan = planned(plant)
    assert (plan.moves, plan.hires, plan.layoffs) == ((moved,), (2 - moved,), (2 - moved,))
    assert plan.cost == cost
    warned = ["moves nobody" in warning.text for warning in shop_warnings(plant)]
    assert warned == ([] if moved else [True])


def test_the_constructed_plan_pays_for_its_moves(monkeypatch):
    monkeypatch.setattr(solve, "SMALL", 0)
    plant = two_crews([0], [20], move_cost=50)
    stages = [Stage("Saw", 2, hourly_wage=90), Stage("Paint", 0)]
    plan = planned(replace(plant, stages=stages), seconds=0)
    assert (plan.status, plan.costs.moving, plan.profit) == ("feasible", 100, 1900)


def as_a_book(version, **sheets):
    """Chairs at the Saw in period 1, then Desks at Paint. The only worker moves, for 30."""
    names = list(STAGE_OF)
    rules = {"Format version": version, "Regular hours": 10, "Hiring cost": 300, "Move cost": 30}
    return problem(
        {
            "Settings": [["Setting", "Value"], *map(list, rules.items())],
            "Products": [["Product", "Price", "Setup cost"], *([name, 100, 1] for name in names)],
            "Demand": [["Product", "Period", "Quantity"], ["Chair", 1, 10], ["Desk", 2, 10]],
            "Stages": [["Stage", "Workers"], ["Saw", 1], ["Paint", 0]],
            "Routing": [
                ["Product", "Stage", "Hours per unit"],
                *([name, stage, 1] for name, stage in STAGE_OF.items()),
            ],
        }
        | {name.replace("_", " "): rows for name, rows in sheets.items()}
    )


def test_version_1_leaves_move_cost_alone():
    """And Setup cost, which came with it."""
    old, new = (furnxl.solve(as_a_book(version)) for version in (1, 2))
    assert (old.net_profit, new.net_profit) == (2000, 2000 - 2 - 30)
    assert "the setting Move cost" in old.warnings[0].text


def test_a_scenario_may_change_move_cost():
    what_if = [["Scenario", "Sheet", "Row", "Set"], ["Dear", "Settings", "Move cost", 80]]
    (dear,) = furnxl.solve(as_a_book(2, Scenarios=what_if)).scenarios
    assert dear.net_profit == 2000 - 2 - 80


def test_a_score_pays_for_its_own_moves():
    """Both runs in period 1 take a hire, and then nobody need move."""
    book = as_a_book(2, My_Sequence=[["Period", "Product"], [1, "Chair"], [2, "Desk"]])
    assert furnxl.solve(book).score.net_profit == 2000 - 2 - 30
    early = [replace(run, period=1) for run in book.my_sequence]
    plan = furnxl.solve(with_settings(replace(book, my_sequence=early), runs_per_period=2))
    assert plan.score.net_profit == 2000 - 2 - 300


@pytest.mark.parametrize(("whole", "cost"), [(False, 15), (True, 50)])
def test_a_promise_pays_for_the_move_that_it_needs(whole, cost):
    """3 Desks take 0.3 of the Saw's spare worker."""
    plant = two_crews([10], [0], move_cost=50, whole_workers=whole)
    found = furnxl.promise(with_settings(plant, periods=1), "Desk", 3)
    assert [(one.period, one.extra_cost) for one in found.options] == [(1, cost)]


def test_the_check_catches_moves_that_are_not_counted_or_not_paid():
    plant = two_crews([10], [10], move_cost=50)
    plan = planned(plant)
    assert shop_faults(plant, None, replace(plan, moves=(0,))) == [
        "the moves are not those of the workforce"
    ]
    unpaid = replace(plan, costs=replace(plan.costs, moving=0))
    assert shop_faults(plant, None, unpaid) == ["moving comes to 50, not 0"]


@pytest.mark.parametrize("branching", [False, True])
@pytest.mark.parametrize(
    ("chairs", "desks"),
    [([5, 25, 5, 12], [12, 5, 15, 5]), ([31, 1, 1, 18], [1, 11, 22, 3]), ([1] * 4, [9, 21, 2, 21])],
)
def test_free_moves_are_as_few_as_brute_force_finds(chairs, desks, branching, request):
    """Five workers are enough, so every way of sharing them that makes it all earns the same."""
    if not branching:
        request.getfixturevalue("no_branching")
    fewest = min(
        sum(abs(now - before) for before, now in pairwise([3, *saw]))
        for saw in product(range(6), repeat=4)
        if all(
            c <= 10 * n and d <= 10 * (5 - n) for n, c, d in zip(saw, chairs, desks, strict=True)
        )
    )
    plan = planned(two_crews(chairs, desks, workers=(3, 2), whole_workers=True))
    assert (plan.profit, sum(plan.moves)) == (100 * sum(chairs + desks), fewest)


def test_without_branching_most_small_plants_get_their_best_crews(no_branching):
    missed = []
    for seed in range(400, 440):
        plant, lots = random_plant(seed)
        plant = with_settings(plant, whole_workers=True, shop_periods_per_period=1)
        if (best := best_profit(plant, lots)) is None:
            with pytest.raises(NoPlanError):
                planned(plant, lots)
            continue
        plan = planned(plant, lots)
        missed.append(best - objective(plant, lots, plan))
        assert -0.005 <= missed[-1] <= plan.gap + 0.006
    assert sum(loss < 0.005 for loss in missed) >= 0.75 * len(missed) > 15


@pytest.mark.parametrize("small", [0, solve.SMALL])
def test_whenever_the_work_runs_out_the_crews_are_whole_and_the_bound_holds(monkeypatch, small):
    monkeypatch.setattr(solve, "SMALL", small)
    plant = with_settings(books.problem(books.shop(3, 5, 1)), whole_workers=True, move_cost=200)
    plans = [planned(plant, seconds=seconds) for seconds in (0, 0.03, 0.05, 0.08, 0.15, 0.4)]
    assert max(plan.profit for plan in plans) <= min(plan.bound for plan in plans)
    assert plans[-1].profit > plans[0].profit


@pytest.mark.parametrize("shortages", [True, False])
def test_the_search_ends_at_a_small_gap_with_time_to_spare(shortages):
    plant = books.problem(books.shop(10, 10, 1))
    plant = with_settings(plant, whole_workers=True, move_cost=200, shortages_allowed=shortages)
    plan = plan_shop(plant, None, clock := Clock(20))
    assert shop_faults(plant, None, plan) == []
    assert plan.status == "feasible"
    assert plan.gap < search.SMALL_GAP * plan.cost
    assert clock.elapsed < 5
