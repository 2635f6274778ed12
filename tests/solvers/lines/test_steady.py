"""Change cost: every method minimises cost plus change cost, and the bound stays one on cost."""

import datetime as dt
import math
import random
from dataclasses import replace

import pytest

import furnxl
from benchmarks import books
from furnxl import FirmLot, LastPlan, LastRun, Line, Lot, Order, Problem, Product, Settings, Setups
from furnxl.evaluation.sequence import Evaluation
from furnxl.evaluation.steadiness import Steadiness
from furnxl.model.errors import InputError
from furnxl.solvers import planner
from furnxl.solvers.clock import Clock
from furnxl.solvers.lines.annealing.search import HOT, Annealer
from furnxl.solvers.lines.plant import Plant
from furnxl.workbook.results.tables import headline
from tests.solvers.joint.test_replan import either_search, line_and_saw  # noqa: F401
from tests.solvers.lines import oracle, several

MONDAY = dt.datetime(2027, 1, 4)
WEEK = dt.timedelta(weeks=1)
TWO_RUNS = LastPlan([LastRun(1, "Bed", 10), LastRun(2, "Bed", 10)])
ONE, TWO = (Lot(1, "Bed", 20),), (Lot(1, "Bed", 10), Lot(2, "Bed", 10))


def beds(last=TWO_RUNS, firm_lots=(), **settings):
    """One run of 20 costs 50 + 10 of holding. Two runs cost 100."""
    return Problem(
        products=[Product("Bed", holding_cost=1)],
        orders=[Order("Bed", 1, 10), Order("Bed", 2, 10)],
        setups=Setups({"Bed": {"Bed": 50}}, {"Bed": 50}),
        firm_lots=firm_lots,
        settings=Settings(**{"change_cost": 41, "time_limit": 2} | settings),
        last_plan=last,
    )


@pytest.mark.parametrize("method", ["Auto", "DP", "MIP"])
def test_a_run_is_dropped_only_where_that_saves_more_than_change_cost(method):
    kept, changed = (planner.solve(beds(change_cost=c, method=method)).sequence for c in (41, 39))
    assert (kept.lots, kept.cost, kept.change_cost, kept.status) == (TWO, 100, 0, "feasible")
    assert (changed.lots, changed.cost, changed.change_cost) == (ONE, 60, 39)
    assert (kept.bound, changed.bound) == pytest.approx((60, 60), abs=0.005)
    assert changed.status == "optimal"


def test_an_unproved_plan_stands_when_planned_again_after_a_period_is_made_firm():
    """Its line is too full for all the forecast."""
    sheets = books.limited(books.named("factory 16 8 1 forecast=120"), 3)
    sheets["Settings"].append(["Change cost", 500])
    first = planner.solve(problem := books.problem(sheets))
    firm = [FirmLot(1, n.product, n.quantity) for n in first.sequence.lots if n.period == 1]
    again = planner.solve(replace(problem, firm_lots=firm, last_plan=furnxl.as_last_plan(first)))
    assert first.problem.dropped
    assert again.sequence.lots == first.sequence.lots


def test_a_dearer_plan_says_that_it_is_kept_steady():
    plan = furnxl.solve(beds())
    assert headline(plan) == "Kept steady where that pays; proved best with Change cost"
    unproved = replace(plan, sequence=replace(plan.sequence, steady="feasible", bound=60))
    assert headline(unproved) == "Kept steady where that pays; within 40% of the best possible"


def test_a_reason_names_change_cost_where_the_alternative_is_cheaper():
    """Holding 10 for a period costs 100 here, so a second run would save 50."""
    book = replace(
        beds(LastPlan([LastRun(1, "Bed", 20)], periods=2), change_cost=60),
        products=[Product("Bed", holding_cost=10)],
    )
    assert furnxl.solve(book).why_runs == (
        "Also makes the 10 due in period 2: saves 50 of setups, adds 100 of holding, against a "
        "separate run in period 2; that would change the last plan, for 60 of Change cost.",
    )


@pytest.mark.parametrize(
    ("book", "lots", "paid"),
    [
        (beds(), ONE, 41),
        (beds(steady_periods=1), ONE, 0),
        (beds(LastPlan([LastRun(1, "Bed", 20)])), TWO, 0),  # It did not reach period 2.
        (beds(LastPlan([LastRun(1, "Bed", 20)], periods=2)), TWO, 41),
        (beds(LastPlan([*TWO_RUNS.runs, LastRun(1, "Gone", 5)])), TWO, 41),
        (beds(LastPlan([*TWO_RUNS.runs, LastRun(3, "Bed", 5)])), TWO, 0),  # Today's ends at 2.
        (beds(LastPlan([LastRun(1, "Bed", 5, "North"), LastRun(2, "Bed", 5, "South")])), TWO, 0),
        (replace(beds(), lines=[Line("North")]), [replace(lot, line="North") for lot in TWO], 0),
    ],
)
def test_what_is_paid_for(book, lots, paid):
    assert Steadiness(book).cost(lots) == paid


@pytest.mark.parametrize(
    ("days", "periods", "steady"),
    [(0, [1, 3], [1, 2, 3]), (2, [1, 3], [1, 2, 3]), (7, [2], [1, 2]), (-7, [2, 4], [2, 3, 4])],
)
def test_periods_are_matched_by_date(days, periods, steady):
    runs = [LastRun(1, "Bed", 10), LastRun(3, "Bed", 10)]
    last = LastPlan(runs, starts={1: MONDAY, 3: MONDAY + 2 * WEEK})
    found = Steadiness(beds(last, start_date=MONDAY + dt.timedelta(days), periods=9))
    assert ([lot.period for lot in found.lots], list(found.periods)) == (periods, steady)


def test_making_a_run_firm_changes_nothing():
    found = planner.solve(beds(firm_lots=[FirmLot(1, "Bed", 10)])).sequence
    assert (found.lots, found.change_cost) == (TWO, 0)


def test_a_last_plan_is_refused_for_its_numbers_alone():
    with pytest.raises(InputError, match="Last plan: Period is 0"):
        beds(LastPlan([LastRun(0, "Gone", 1)]))


def test_the_running_order_stays_where_another_costs_the_same():
    names, last = "ABCD", "CADB"
    book = Problem(
        products=[Product(name) for name in names],
        orders=[Order(name, 1, 9) for name in names],
        setups=Setups({name: dict.fromkeys(names, 5) for name in names}),
        settings=Settings(change_cost=1, runs_per_period=4),
        last_plan=LastPlan([LastRun(1, name, 5) for name in last]),
    )
    assert "".join(lot.product for lot in planner.solve(book).sequence.lots) == last


def with_a_last_plan(seed):
    """A tiny plant, its least cost plus change cost, and its least cost."""
    rng = random.Random(seed)
    while True:
        try:
            book = several.random_plant(rng)
        except InputError:
            continue
        if math.isfinite(cheapest := oracle.cheapest(book)) and book.demand.due:
            break
    periods, price, steady = range(1, book.periods + 1), rng.choice([3, 15, 80]), rng.randint(1, 3)
    places = [(t, line, name) for t in periods for line in book.line for name in book.product]
    had = [place for place in places if rng.random() < 0.4]

    def paid(period, runs):
        firm = [lot for lot in book.firm_lots if lot.period == period]
        now = runs | {(book.line_for(lot).name, lot.product) for lot in firm}
        return price * (period <= steady) * len(now ^ {at[1:] for at in had if at[0] == period})

    last = LastPlan([LastRun(t, name, 2, line) for t, line, name in had], periods=book.periods)
    settings = replace(book.settings, change_cost=price, steady_periods=steady)
    return replace(book, settings=settings, last_plan=last), oracle.cheapest(book, paid), cheapest


@pytest.mark.parametrize("seed", range(12))
def test_against_brute_force(seed):
    book, best, cheapest = with_a_last_plan(seed)
    found = planner.solve(book).sequence
    assert found.cost + found.change_cost == pytest.approx(best, abs=0.005)
    assert found.steady == "optimal"
    assert found.bound == pytest.approx(cheapest, abs=0.005)


@pytest.mark.parametrize("seed", range(12, 18))
def test_annealing_counts_what_the_evaluation_does(seed):
    book, best, _ = with_a_last_plan(seed)
    annealer = Annealer(Plant(book, steady=True), Clock(math.inf))
    annealer.run(10 * annealer.quick, [HOT, 3 * HOT], Clock(math.inf))
    costs = Evaluation(book, annealer.lots).costs
    assert annealer.cost == pytest.approx(costs.total + Steadiness(book).cost(annealer.lots))
    assert annealer.cost == pytest.approx(best)


@pytest.mark.parametrize(("price", "lots"), [(950, [10, 10]), (970, [20])])
def test_replan_weighs_the_shop_s_gain_against_change_cost(price, lots, either_search):  # noqa: F811
    """A second run earns 960 more."""
    book = line_and_saw({1: 10, 2: 10}, change_cost=price, time_limit=2)
    plan = planner.solve(replace(book, last_plan=LastPlan([LastRun(1, "Chair", 20)], periods=2)))
    assert [lot.quantity for lot in plan.sequence.lots] == lots
    assert ("Change cost is 950 more." in " ".join(plan.replan)) == (price == 950)


def test_a_plan_that_suits_the_shop_is_kept_though_the_line_has_a_cheaper():
    book = line_and_saw({1: 10, 2: 10}, change_cost=5)
    first = planner.solve(book)
    again = planner.solve(replace(book, last_plan=furnxl.as_last_plan(first)))
    assert (again.sequence.lots, again.sequence.change_cost) == (first.sequence.lots, 0)
    assert "net profit is 960 higher. Change cost is 5 less." in again.replan[2]


def test_a_small_far_order_leaves_a_factory_s_first_weeks_alone():
    book = books.problem(books.limited(books.named("factory 40 13 2"), 1))
    book = replace(book, settings=replace(book.settings, change_cost=150))
    first = planner.solve(book)
    orders = [*book.orders, Order("Suite 2 Chest", 12, 10)]
    second = planner.solve(replace(book, orders=orders, last_plan=furnxl.as_last_plan(first)))
    was, now = (
        {(lot.period, lot.product) for lot in plan.sequence.lots if lot.period <= 4}
        for plan in (first, second)
    )
    assert len(was & now) >= 0.9 * len(was)
    assert second.sequence.cost <= 1.03 * first.sequence.cost
