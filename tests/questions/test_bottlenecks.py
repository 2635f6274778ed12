import pickle
from dataclasses import replace

import pytest

import furnxl
from furnxl.model.errors import NoPlanError
from furnxl.model.plan import Plan
from furnxl.model.records import CalendarRow
from furnxl.questions.bottlenecks import with_bottlenecks
from furnxl.solvers import planner
from furnxl.solvers.clock import Clock
from furnxl.templates import template_path
from tests.books import problem, thesis
from tests.solvers.shop.plants import chairs, planned, random_plant
from tests.workbook.results.plans import line


def explained(plant, seconds=30):
    return with_bottlenecks(planner.solve(plant), Clock(seconds))


def edited(plant, found):
    """The workbook with the cells that `change` names raised by one."""
    if "Calendar" in found.change:
        rows = [
            replace(row, max_workers=row.max_workers + 1) if row.stage == found.stage else row
            for row in plant.calendar
        ]
        return replace(plant, calendar=rows)
    stages = [
        replace(s, **{found.limit: getattr(s, found.limit) + 1}) if s.name == found.stage else s
        for s in plant.stages
    ]
    return replace(plant, stages=stages)


def test_a_shadow_price_can_overstate_a_whole_worker():
    """3 of 13 chairs are short. An hour sells one more, so a worker's 10 are priced at 1,000."""
    (found,) = explained(chairs({1: 13})).bottlenecks
    assert (found.estimate, found.confirmed) == pytest.approx((1000, 300))
    assert (found.change, found.full) == ("Max workers 1 to 2 in every period", "period 1")


@pytest.mark.parametrize("steps", [1, 4])
def test_one_more_hour_is_one_a_period_however_fine_the_shop(steps):
    """6 hours in each of 2 periods make 12 of 30 chairs, and 7 hours make 14."""
    plant = chairs({2: 30}, stage={"max_regular_hours": 6}, shop_periods_per_period=steps)
    (found,) = explained(plant).bottlenecks
    assert (found.estimate, found.confirmed) == pytest.approx((200, 200))
    assert found.change == "Max regular hours 6 to 7 in every period"


@pytest.mark.parametrize("whole", [False, True])
def test_the_calendars_limit_is_one_of_its_own(whole):
    """A worker more makes 10 chairs a period: in 2 periods by Stages, in 1 by the Calendar."""
    calendar = [CalendarRow(2, stage="Saw", max_workers=0)]
    found = explained(chairs({3: 90}, calendar=calendar, whole_workers=whole)).bottlenecks
    assert [(each.change, each.periods, each.confirmed) for each in found] == [
        ("Max workers 1 to 2 in all but period 2", (1, 3), 2000),
        ("The Calendar's Max workers up by 1 in period 2", (2,), 1000),
    ]


def test_a_shop_with_room_has_none():
    assert explained(chairs({1: 5})).bottlenecks == ()


def test_without_time_the_estimate_stands_alone():
    (found,) = explained(chairs({1: 13}), seconds=0).bottlenecks
    assert (found.estimate, found.confirmed) == (1000, None)


def test_solving_again_is_charged_to_the_clock():
    clock = Clock(30)
    (found,) = with_bottlenecks(planner.solve(chairs({1: 13})), clock).bottlenecks
    assert found.confirmed == 300
    assert clock.elapsed > 0


def test_a_bare_plan_can_be_explained_in_another_process():
    plan = pickle.loads(pickle.dumps(planner.solve(chairs({1: 13}))))
    assert with_bottlenecks(plan, Clock(30)).bottlenecks[0].confirmed == 300


def check(plan, lots):
    for found in plan.bottlenecks[:3]:
        gain = planned(edited(plan.problem, found), lots).profit - plan.shop.profit
        assert found.confirmed == pytest.approx(max(gain, 0), abs=0.01)
    worths = [found.worth for found in plan.bottlenecks]
    assert worths == sorted(worths, reverse=True)
    return len(worths)


def test_the_templates_figures_are_those_of_the_edited_workbook():
    plant = furnxl.read(template_path("casegoods"))
    free = replace(plant.settings, whole_workers=False, move_cost=0)
    plan = explained(replace(plant, settings=free))
    assert check(plan, plan.sequence.lots)
    assert check(explained(problem(thesis("pulaski-hard"))), None)


def test_beside_whole_crews_that_are_not_proved_the_figures_are_those_in_fractions():
    plant = problem(thesis("pulaski-hard"))
    whole = replace(plant, settings=replace(plant.settings, whole_workers=True, time_limit=2))
    plan, expected = explained(whole), explained(plant).bottlenecks
    assert plan.shop.status == "feasible"
    assert [(one.stage, one.confirmed) for one in plan.bottlenecks] == [
        (one.stage, pytest.approx(one.confirmed)) for one in expected
    ]


def test_random_plants_figures_are_those_of_the_edited_workbook():
    found = 0
    for seed in range(36, 86):
        plant, lots = random_plant(seed)
        try:
            shop = planned(plant, lots)
        except NoPlanError:
            continue
        runs = None if lots is None else replace(line([]), lots=tuple(lots))
        found += check(
            with_bottlenecks(Plan(problem=plant, sequence=runs, shop=shop), Clock(30)), lots
        )
    assert found > 20
