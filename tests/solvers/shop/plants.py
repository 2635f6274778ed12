"""Small plants, built in code."""

import random
from dataclasses import replace

from furnxl.evaluation.check import shop_faults
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem
from furnxl.model.records import (
    CalendarRow,
    Material,
    Order,
    Part,
    Product,
    Rate,
    Receipt,
    Stage,
    Step,
)
from furnxl.model.settings import Settings
from furnxl.solvers.clock import Clock
from furnxl.solvers.shop import plan_shop


def planned(problem, lots=None, seconds=30):
    """The shop's plan, which has passed the independent check."""
    plan = plan_shop(problem, lots, Clock(seconds))
    assert shop_faults(problem, lots, plan) == []
    return plan


def chairs(due, *, product=(), stage=(), step=(), rates=(), calendar=(), **settings):
    """One worker at the Saw makes a Chair an hour, for 10 hours a period. A Chair sells for 100."""
    return Problem(
        products=[Product("Chair", **{"price": 100, **dict(product)})],
        orders=[Order("Chair", period, units) for period, units in due.items()],
        stages=[Stage("Saw", **{"workers": 1, "max_workers": 1, **dict(stage)})],
        routing=[Step("Chair", "Saw", 1, **dict(step))],
        rates=rates,
        calendar=calendar,
        settings=Settings(**{"regular_hours": 10, **settings}),
    )


def random_plant(seed, size=1):
    """A problem and its lots, with each feature present or absent by chance.

    `size` multiplies the quantities and the crews.
    """
    rng = random.Random(seed)

    def maybe(low, high, otherwise=None, chance=0.5, times=1):
        return times * round(rng.uniform(low, high), 2) if rng.random() < chance else otherwise

    periods = rng.randint(1, 5)
    stages = [
        Stage(
            f"S{number}",
            size * rng.randint(0, 4),
            max_workers=maybe(2, 8, chance=0.7, times=size),
            hourly_wage=maybe(1, 4),
            max_regular_hours=maybe(10, 50, chance=0.3, times=size),
            max_overtime_hours=maybe(0, 8, chance=0.3, times=size),
        )
        for number in range(rng.randint(1, 3))
    ]
    products = [
        Product(
            f"P{number}",
            price=maybe(10, 90, 0, 0.8),
            shortage_cost=maybe(0, 40, 0),
            backorder_cost=rng.choice([None, None, 0, 1.5, 6]),
            holding_cost=maybe(0, 2, 0),
            on_hand=maybe(0, 25, 0, 0.3, size),
        )
        for number in range(rng.randint(1, 4))
    ]
    routing = [
        Step(
            product.name,
            stage.name,
            maybe(0.1, 2, chance=1),
            units_per_worker=maybe(3, 30, chance=0.3),
            material_cost=maybe(0, 6, 0),
            pay_per_unit=maybe(0, 6, 0, 0.7),
            holding_cost=maybe(0, 1),
            on_hand=maybe(0, 12, 0, 0.15, size),
        )
        for product in products
        for stage in rng.sample(stages, rng.randint(1, len(stages)))
    ]
    parts = [
        Part(step.product, step.stage, part.name, rng.choice([0.5, 1, 2]))
        for step in routing
        for part in products
        if part.name > step.product and rng.random() < 0.2
    ]
    rates = [
        Rate(name, period, price=maybe(5, 90), stage=step.stage, material_cost=maybe(0, 9, 1))
        for name, step in {step.product: step for step in routing}.items()
        for period in range(1, periods + 1)
        if rng.random() < 0.15
    ]
    orders = [
        Order(rng.choice(products).name, rng.randint(1, periods), size * rng.randint(1, 30))
        for _ in range(rng.randint(1, 6))
    ]
    settings = Settings(
        periods=periods,
        regular_hours=8,
        overtime_hours=maybe(1, 3, 0, 0.7),
        overtime_premium=rng.choice([0, 0.5, 1]),
        hiring_cost=maybe(0, 60, 0, 0.7),
        firing_cost=maybe(0, 60, 0, 0.7),
        idle_pay=maybe(0, 50),
        shortages_allowed=rng.random() < 0.8,
        workers_can_move=rng.random() < 0.6,
        whole_workers=size == 1 and rng.random() < 0.25,
        move_cost=(0, 5, 0, 20, 70)[seed % 5],
    )
    problem = Problem(
        products=products,
        orders=orders,
        settings=settings,
        stages=stages,
        routing=routing,
        parts=parts,
        rates=rates,
    )
    lots = [
        Lot(rng.randint(1, period), name, units + maybe(1, 4, 0, 0.15, size))
        for name, due in problem.demand.due.items()
        for period, units in due.items()
    ]
    lots = rng.choice([None, lots])
    if seed % 3 == 0:
        return problem, lots
    calendar = [
        rng.choice(
            [
                CalendarRow(period, regular_hours=0, overtime_hours=0),
                CalendarRow(period, regular_hours=maybe(0, 12, 0), overtime_hours=maybe(0, 4)),
                CalendarRow(period, overtime_hours=maybe(0, 4, 0)),
                CalendarRow(
                    period, stage=rng.choice(stages).name, max_workers=maybe(0, 9, 0, 0.8, size)
                ),
            ]
        )
        for period in range(1, periods + 1)
        if rng.random() < 0.4
    ]
    problem = replace(
        problem,
        routing=[replace(step, scrap=maybe(0, 0.3, 0)) for step in routing],
        calendar=calendar,
        settings=replace(
            settings, shop_periods_per_period=rng.choice([1, 2, 3][: 3 - settings.whole_workers])
        ),
    )
    if lots:
        lots = [replace(lot, period=min(periods, lot.period + rng.randint(0, 1))) for lot in lots]
        if rng.random() < 0.4:
            name = rng.choice(products).name
            lots.append(Lot(rng.randint(1, periods), name, size * rng.randint(1, 20)))
    return problem, lots


def supplied_plant(seed):
    """One with two materials that may run out and, for the bare orders, Safety stock."""
    (problem, lots), rng = random_plant(seed), random.Random(-seed)
    names, periods = ["Oak", "Glue"], range(1, problem.periods + 1)
    bought = [
        Part(step.product, step.stage, name, rng.choice([0.5, 1, 3]), scrap=rng.choice([0, 0.2]))
        for step in problem.routing
        for name in names
        if rng.random() < 0.3
    ]
    safety = (0, 0, 4, 15) if lots is None else (0,)
    return replace(
        problem,
        products=[
            replace(one, safety_stock=rng.choice(safety), below_safety_cost=3, production_cost=9)
            for one in problem.products
        ],
        parts=[*problem.parts, *bought],
        materials=[
            Material(n, on_hand=rng.randint(0, 60), lead_time=rng.randint(0, 25)) for n in names
        ],
        receipts=[Receipt(name, rng.choice(periods), rng.randint(1, 30)) for name in names],
    ), lots
