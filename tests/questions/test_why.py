"""Each sentence is read as a user would read it, and its figures are found again from scratch."""

import random
import re
from dataclasses import replace

import pytest

from furnxl.evaluation.check import sequence_faults
from furnxl.evaluation.sequence import Evaluation
from furnxl.model.errors import NoPlanError
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem
from furnxl.model.records import CalendarRow, Line, Order, Product, Setups
from furnxl.model.settings import Settings
from furnxl.questions.explain import with_reasons
from furnxl.questions.why.runs import Reasons
from furnxl.solvers.clock import Clock
from furnxl.solvers.planner import solve
from tests import books
from tests.evaluation.legal import legal_lots
from tests.questions.plants import hand_made, random_plans
from tests.questions.test_score import HEADER, cells, plant
from tests.solvers.joint.overloaded import random_book, without_replan
from tests.solvers.lines import several
from tests.solvers.shop.literal import best_profit

NUMBER = r"[\d,]+(?:\.\d+)?"


def explained(problem):
    return with_reasons(solve(problem), Clock(30))


def number(text):
    return float(text.replace(",", ""))


def cost_sequence(problem, lots):
    return Evaluation(problem, lots).costs


def every_way(problem, rest, name, units, period, rounded=False):
    """The costs of each sound sequence that adds those units to `rest` in that period."""
    ways = []
    for line in problem.lines_of[name]:
        fit = line.needs[name].fit if rounded else float
        run = Lot(period, name, fit(units), line.name)
        ways += [[*rest[:at], run, *rest[at:]] for at in range(len(rest) + 1)]
        ways += [
            [*rest[:at], replace(other, quantity=fit(other.quantity + units)), *rest[at + 1 :]]
            for at, other in enumerate(rest)
            if replace(other, quantity=run.quantity) == run and not other.firm
        ]
    return [cost_sequence(problem, way) for way in ways if not any(sequence_faults(problem, way))]


def without(lots, run, units):
    rest = [*lots[:run], replace(lots[run], quantity=lots[run].quantity - units), *lots[run + 1 :]]
    return [each for each in rest if each.quantity > 1e-6]


def stock_alone(problem, lots, run, units, what):
    """The costs with those units made when they are due, whatever the rules say."""
    lot, count = lots[run], int(re.search(r"periods? (\d+)|Runs (\d+)", what)[0].split()[1])
    due = lot.period + {"early": count, "late": -count}.get(what.split()[-1], count - lot.period)
    moved = [replace(lot, quantity=-units), replace(lot, period=due, quantity=units)]
    return cost_sequence(problem, lots + moved)


def periods_in(text):
    for words in re.findall(r"in periods? ((?:\d+(?: to |, | and (?=\d))?)+)", text):
        for first, last in re.findall(r"(\d+)(?: to (\d+))?", words):
            yield from range(int(first), int(last or first) + 1)


def is_told(money, plan, other):
    """Whether the words give the difference between the two costs, kind by kind."""
    saves, _, adds = money.partition("adds")
    told = {
        kind.removesuffix("s"): sign * number(figure)
        for sign, words in ((1, saves), (-1, adds))
        for figure, kind in re.findall(rf"({NUMBER}) of (\w+)", words)
    }
    return all(
        told.get(kind, 0) == pytest.approx(cost - vars(plan)[kind], abs=0.006)
        for kind, cost in vars(other).items()
    )


def check(plan):
    """Returns how many sentences had figures."""
    problem, lots, count = plan.problem, list(plan.sequence.lots), 0
    costs = cost_sequence(problem, lots)
    reasons = [(run, lots[run].product, reason) for run, reason in enumerate(plan.why_runs)]
    for run, name, reason in [*reasons, *((None, *each) for each in plan.why_open.items())]:
        for what, why in re.findall(r"((?:Runs|Also makes|Leaves) [^:]+): (.*?)\.(?: |$)", reason):
            some = re.match(f"(?:Also makes|Leaves) (?:the )?({NUMBER})", what)
            units = number(some[1]) if some else lots[run].quantity
            rest = lots if run is None else without(lots, run, units)
            priced = re.match(r"(.*), against .*? in period (\d+)(.*)", why)
            for period in periods_in(priced[3] if priced else why):
                assert not every_way(problem, rest, name, units, period, run is None), reason
            if priced:
                ways = every_way(problem, rest, name, units, int(priced[2]), run is None)
                least = min(way.total for way in ways)
                ways = [way for way in ways if way.total < least + 1e-6]
                assert any(is_told(priced[1], costs, way) for way in ways), reason
            elif ", since " in why and run is not None:
                other = replace(stock_alone(problem, lots, run, units, what), setup=costs.setup)
                assert is_told(why, costs, other), reason
            else:
                continue
            count += 1
    return count


def test_a_batch_is_set_against_a_run_of_its_own():
    """A run of the last 30 beds would cost 35, and spare a period's holding at 1 each."""
    plan = explained(books.problem(plant()))
    sentence = (
        "Also makes the 30 due in period 4: saves 35 of setups, adds 30 of holding, "
        "against a separate run in period 4."
    )
    assert plan.why_runs == ("", "", sentence)
    assert sentence in cells(plan, "Sequence")[6]
    hurried = Reasons(plan, plan.sequence.lots, Clock(0))
    assert hurried.of_runs()[2] == "Also makes the 30 due in period 4."


@pytest.mark.parametrize(
    ("sheets", "sentence"),
    [
        (
            {"Calendar": [["Period", "Line hours"], [4, 0]]},
            "Also makes the 30 due in period 4: adds 30 of holding, "
            "since the line is shut in period 4.",
        ),
        (
            {"Demand": [HEADER, [2, "Bed", 10], [2, "Desk", 50]]},
            "Runs 1 period early: adds 10 of holding, since no run is free in period 2.",
        ),
        (
            {"Products": [["Product", "Holding cost", "Min lot"], ["Bed", 1], ["Desk", 2, 8]]},
            "Makes 3 more than is needed yet: its Min lot is 8.",
        ),
        (
            {"Firm_Lots": [HEADER, [1, "Bed", 60]]},
            "Firm: already released, so its period and quantity are fixed.",
        ),
    ],
)
def test_a_rule_that_leaves_no_alternative_is_named(sheets, sentence):
    assert sentence in explained(books.problem(plant(**sheets))).why_runs


@pytest.mark.parametrize("name", ["run-01", "run-04", "run-09"])
def test_the_thesis_runs_against_recosting(name):
    plan = explained(books.problem(books.thesis(name)))
    assert check(plan) > 0


def test_random_plants_against_recosting():
    plans = [with_reasons(plan, Clock(30)) for plan in random_plans()]
    assert sum(map(check, plans)) > 15
    assert not any("higher Time limit" in reason for plan in plans for reason in plan.why_runs)


def test_any_sound_sequence_of_several_lines_against_recosting():
    count = 0
    for rng in map(random.Random, range(150)):
        problem = several.random_plant(rng)
        if lots := legal_lots(problem, rng):
            count += check(with_reasons(hand_made(problem, lots), Clock(30)))
    assert count > 50


def two_lines(lots, due, calendar=(), **settings):
    """A bed takes an hour, and a setup costs 10 on Old and 25 on New."""
    problem = Problem(
        products=[Product("Bed", holding_cost=1, backorder_cost=2, line_hours_per_unit=1)],
        orders=[Order("Bed", period, units) for period, units in due.items()],
        lines=[Line("Old", line_hours=5), Line("New", line_hours=20)],
        setups=Setups({"Bed": {"Bed": 10}}, {"Bed": 10}, by_line={"New": Setups({}, {"Bed": 25})}),
        calendar=[CalendarRow(period, line_hours=0, line=line) for period, line in calendar],
        settings=Settings(**settings),
    )
    lots = [Lot(period, "Bed", units, line) for period, units, line in lots]
    return with_reasons(hand_made(problem, lots), Clock(30))


def test_the_alternative_names_its_line():
    """Only New has the hours for 8 beds. Its first setup costs 25, and a second 10."""
    assert two_lines([(1, 12, "New")], {1: 4, 2: 8}).why_runs == (
        "Also makes the 8 due in period 2: saves 10 of setups, adds 8 of holding, "
        "against a separate run in period 2 on New.",
    )


def test_each_line_has_its_own_obstacle():
    assert two_lines([(1, 8, "New")], {2: 8}, calendar=[(2, "New")]).why_runs == (
        "Runs 1 period early: adds 8 of holding, since too few hours are left for it on Old "
        "in period 2 and New is shut in period 2.",
    )


def test_storage_is_named_where_it_rules_out_an_earlier_run():
    plan = two_lines([(3, 8, "New")], {2: 8}, calendar=[(2, None)], periods=3, storage_limit=7)
    assert plan.why_runs == (
        "Runs 1 period late: adds 16 of backorder cost, since Old and New are shut in period 2; "
        "Storage limit leaves no room to make it earlier.",
    )


def test_an_open_order_is_set_against_a_run():
    """Two beds are owed at the ends of two periods, at 2 each."""
    assert two_lines([], {1: 2}, periods=2, orders_may_stay_open=True).why_open == {
        "Bed": "Leaves 2 open: saves 10 of setups, adds 8 of backorder cost, "
        "against a run in period 1 on Old."
    }


def shop(price=50, backorder=None, most=1, **sheets):
    """One worker sands 10 chairs a period, and 25 are due in period 2."""
    return books.problem(
        {
            "Settings": [["Setting", "Value"], ["Regular hours", 10], ["Hiring cost", 900]],
            "Products": [["Product", "Price", "Backorder cost"], ["Chair", price, backorder]],
            "Demand": [HEADER, [2, "Chair", 25], [4, "Chair", 1]],
            "Stages": [["Stage", "Workers", "Max workers"], ["Cut", 1, 1], ["Sand", 1, most]],
            "Routing": [
                ["Product", "Stage", "Hours per unit", "Material cost"],
                ["Chair", "Cut", 0, 12],
                ["Chair", "Sand", 1, 3],
            ],
        }
        | sheets
    )


FULL = "Sand is full in periods 1 and 2, at its Max workers of 1."


@pytest.mark.parametrize(
    ("changes", "sentence"),
    [
        ({}, FULL),
        ({"backorder": 1}, FULL),
        (
            {"price": 14},
            "Making it does not pay: a unit takes 15 of material and pay, "
            "and its Price and Shortage cost come to 14.",
        ),
        (
            {"most": None, "Stages": [["Stage", "Workers"], ["Cut", 0], ["Sand", 1]]},
            "Sand would need more workers or overtime in period 2, "
            "and making it that way would cost more than the 50 that a unit short loses.",
        ),
        (
            {"Calendar": [["Period", "Regular hours"], [2, 0]]},
            "The shop is shut in period 2, and Sand is full in period 1, at its Max workers of 1.",
        ),
    ],
)
def test_a_shortfall_names_its_cause(changes, sentence):
    assert cells(explained(shop(**changes)), "Shortages")[4][-1] == sentence


def test_more_room_at_a_stage_that_is_called_full_earns_more():
    count = 0
    for seed in range(30):
        problem = without_replan(random_book(seed))
        try:
            plan = explained(problem)
        except NoPlanError:
            continue
        assert set(plan.why_short) == set(plan.shop.shortages)
        assert set(plan.why_late) == set(plan.shop.backorders)
        if "is full" in "".join([*plan.why_short.values(), *plan.why_late.values()]):
            roomy = [replace(stage, max_workers=None) for stage in problem.stages]
            profit = best_profit(replace(problem, stages=roomy), plan.sequence.lots)
            assert profit > plan.shop.profit + 0.005, seed
            count += 1
    assert count > 5
