import signal
from dataclasses import replace
from functools import cache

import pytest

import furnxl
import furnxl.solvers.joint.search
from furnxl.evaluation.check import sequence_faults, shop_faults
from furnxl.model.errors import NoPlanError
from furnxl.model.plan import Lot
from furnxl.model.records import CalendarRow, Setups
from furnxl.solvers.clock import Clock
from furnxl.solvers.joint.appraiser import Appraiser
from furnxl.solvers.lines.plant import Plant
from furnxl.solvers.planner import solve
from furnxl.templates import template_path
from tests.solvers.joint.overloaded import best_net_profit, random_book, without_replan
from tests.solvers.shop.plants import chairs


@pytest.fixture(params=["joint MIP", "annealing"])
def either_search(request, monkeypatch):
    if request.param == "annealing":
        monkeypatch.setattr(furnxl.solvers.joint.search, "SMALL_LINE", 0)


def line_and_saw(due, product=(), **settings):
    """A run costs 50, and holding 1. The Saw makes 10 Chairs a period, which sell for 100."""
    shop = chairs(due, product={"holding_cost": 1, **dict(product)}, **settings)
    return replace(shop, setups=Setups({"Chair": {"Chair": 50}}, {"Chair": 50}))


def test_a_batch_that_the_shop_cannot_make_is_cut_in_two(either_search):
    """One run of 20 costs 50 + 10 held, and sells 10: 1,000 - 60. Two runs earn 2,000 - 100."""
    problem = line_and_saw({1: 10, 2: 10})
    assert solve(without_replan(problem)).net_profit == pytest.approx(940)
    plan = solve(problem)
    assert plan.sequence.lots == (Lot(1, "Chair", 10), Lot(2, "Chair", 10))
    assert plan.net_profit == pytest.approx(1900)
    assert (plan.sequence.cost, plan.sequence.bound) == pytest.approx((100, 60))
    assert plan.replan == (
        "With the cheapest sequence, the shop would be 10 units short, "
        "since Saw is full in period 1.",
        "Chair now runs 10 in period 1 and 10 in period 2, in place of 20 in period 1.",
        "The sequence's setups, holding and backorders cost 40 more, "
        "and the shop earns 1,000 more: net profit is 960 higher.",
        "The shop now makes every lot on time.",
    )


def test_a_whole_price_does_not_cut_lots_to_whole_units():
    """Two runs of 5.9 sell for 1,180, and their setups cost 100."""
    appraiser = Appraiser(Plant(line_and_saw({1: 5.9, 2: 5.9})), Clock(30))
    found = appraiser.appraise([Lot(1, "Chair", 5.9), Lot(2, "Chair", 5.9)])
    assert found.net_profit == pytest.approx(1080)


def test_shop_periods_are_told_as_the_plan_s_own(either_search):
    """As above, but 2.5, 5 and 7.5 Chairs wait a quarter period for each run: 3.75, twice."""
    plan = solve(line_and_saw({1: 10, 2: 10}, shop_periods_per_period=4))
    assert plan.net_profit == pytest.approx(1900 - 7.5)
    assert plan.replan[0].endswith("since Saw is full in period 1.")


def test_a_shop_with_no_plan_for_the_cheapest_sequence_gets_another(either_search):
    problem = line_and_saw({1: 10, 2: 10}, shortages_allowed=False)
    with pytest.raises(NoPlanError):
        solve(without_replan(problem))
    plan = solve(problem)
    assert plan.net_profit == pytest.approx(1900)
    assert "could not make all that is due, since Saw is full in period 1" in plan.replan[0]


def test_a_shutdown_is_named_as_the_cause(either_search):
    """Any number of workers can be had, but not in period 1. So its 5 are lost: 1,000 - 100."""
    problem = line_and_saw({1: 5, 2: 10})
    unlimited = [replace(stage, max_workers=None) for stage in problem.stages]
    plan = solve(replace(problem, stages=unlimited, calendar=[CalendarRow(1, regular_hours=0)]))
    assert plan.net_profit == pytest.approx(900)
    assert plan.replan[0].endswith("15 units short, since it is shut in period 1.")


def test_surplus_that_is_short_loses_no_sale():
    """Runs are of 12 or more. One of 20 sells 10: 1,000 - 60.

    Of two runs of 12, the first sells the 10 that are made, and the second the 8 that orders still
    need: 1,800 - 100, less 2 and then 4 held.
    """
    plan = solve(line_and_saw({1: 10, 2: 10}, {"min_lot": 12}))
    assert plan.sequence.lots == (Lot(1, "Chair", 12), Lot(2, "Chair", 12))
    assert plan.net_profit == pytest.approx(1694)


def test_whole_workers_are_replanned_too(either_search):
    """At most 1.5 workers are 1, so this is the first case again."""
    problem = line_and_saw({1: 10, 2: 10}, whole_workers=True)
    plan = solve(replace(problem, stages=[replace(problem.stages[0], max_workers=1.5)]))
    assert plan.net_profit == pytest.approx(1900)


def test_a_shop_with_no_plan_for_any_sequence_says_so(either_search):
    with pytest.raises(NoPlanError, match=r"(?s)Saw cannot make.*Replan found no other sequence"):
        solve(line_and_saw({1: 15, 2: 10}, shortages_allowed=False))


def test_a_batch_stays_where_a_second_run_costs_more_than_lateness(either_search):
    """One run of 20 earns 2,000 - 50 - 10 held - 20 for 10 Chairs late in the shop.

    Two runs earn 1,900. One run in period 2 earns 2,000 - 50 - 20 late - 10 held in the shop,
    which is no better.
    """
    plan = solve(line_and_saw({1: 10, 2: 10}, {"backorder_cost": 2}))
    assert (plan.net_profit, plan.replan) == (pytest.approx(1920), ())


def test_a_book_that_is_short_whatever_the_sequence_keeps_its_plan(either_search):
    """15 are due in the only period: 1,000 - 50. The search ends by itself, with no warning."""
    plan = solve(line_and_saw({1: 15}, time_limit=3600))
    assert (plan.net_profit, plan.replan, plan.warnings) == (pytest.approx(950), (), ())


def test_a_shop_that_keeps_up_is_not_replanned():
    said = []
    plan = solve(line_and_saw({1: 5, 2: 5}), progress=said.append)
    assert plan.sequence.lots == (Lot(1, "Chair", 10),)
    assert not [line for line in said if "Replan" in line]


def test_ctrl_c_while_replanning_leaves_the_single_pass():
    def press(line):
        if line.startswith("Replanning"):
            signal.raise_signal(signal.SIGINT)

    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        plan = solve(line_and_saw({1: 10, 2: 10}), progress=press)
    finally:
        signal.signal(signal.SIGINT, usual)
    assert plan.net_profit == pytest.approx(940)
    assert ["stopped early" in warning.text for warning in plan.warnings] == [True]


@cache
def tried_in_full(seed):
    problem = random_book(seed)
    return problem, best_net_profit(problem)


@pytest.mark.parametrize("seed", [1, 4, 8, 13])
def test_replan_finds_the_best_net_profit_over_all_sequences(seed, either_search):
    problem, best = tried_in_full(seed)
    assert solve(problem).net_profit == pytest.approx(best, abs=0.01)


@pytest.mark.parametrize("seed", [2, 3, 5, 10])
def test_replan_earns_at_least_that_where_lots_may_have_a_surplus(seed, either_search):
    """The literal shop also charges for surplus that is short."""
    problem, best = tried_in_full(seed)
    assert solve(problem).net_profit >= best - 0.01


@pytest.mark.parametrize("seed", [0, 6])
def test_replan_finds_no_plan_where_no_sequence_has_one(seed, either_search):
    problem, best = tried_in_full(seed)
    assert best is None
    with pytest.raises(NoPlanError):
        solve(problem)


def test_casegoods_with_fewer_workers_earns_more_and_keeps_every_rule():
    problem = furnxl.read(template_path("casegoods"))
    fewer = [
        replace(s, workers=0.8 * s.workers, max_workers=0.8 * s.workers) for s in problem.stages
    ]
    in_fractions = replace(problem.settings, whole_workers=False, move_cost=0, time_limit=3)
    problem = replace(problem, stages=fewer, settings=in_fractions)
    single, plan = solve(without_replan(problem)), solve(problem)
    assert plan.net_profit > single.net_profit + 1
    assert plan.sequence.bound == pytest.approx(single.sequence.bound)
    assert not list(sequence_faults(problem, plan.sequence.lots))
    assert not list(shop_faults(problem, plan.sequence.lots, plan.shop))
