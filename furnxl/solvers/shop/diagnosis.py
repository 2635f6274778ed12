"""Why no plan of the shop fits, in the user's words.

Making nothing breaks no rule but the deliveries, so the program is solved again for the fewest
units missed. Its duals are a proof: the ceilings and deliveries that have one cannot all hold.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from furnxl.model.demand import ROUNDING_ERROR
from furnxl.model.errors import Message, OutOfTimeError
from furnxl.model.limits import title
from furnxl.model.problem import Problem
from furnxl.model.records import Expected, Order, Record, Stage
from furnxl.model.shop_periods import plan_period
from furnxl.solvers.clock import Clock
from furnxl.solvers.lp.program import keep_to
from furnxl.solvers.shop.program import ShopProgram
from furnxl.solvers.shop.workload import Workload
from furnxl.words import amount, counted, listed, spans

DUAL_TOLERANCE = 1e-7
NO_PLAN = "No plan fits: the shop cannot make all that is due."

Delivery = tuple[str, int]
"""A product, and the period in which the shop must hand it over."""


def why_no_plan(workload: Workload, clock: Clock | None) -> list[Message]:
    try:
        program = ShopProgram(workload, clock, elastic=True)
        solution = program.optimise(clock, relaxed=True)
        if solution.status != "optimal":
            keep_to(clock)
    except OutOfTimeError:
        return [Message(f"{NO_PLAN} Raise Time limit to learn which stages and orders conflict.")]
    priced = {rule for rule, dual in solution.duals.items() if abs(dual) > DUAL_TOLERANCE}
    at_fault = [key for key in program.shortages if program.deliveries[key] in priced]
    at_fault = sorted((key for key in at_fault if _is_firm(workload, key)), key=lambda key: key[1])
    if not at_fault:
        return [Message(NO_PLAN)]

    problem = workload.stated
    full = [(c.stage, c.field, c.period) for c in program.ceilings if c.rule in priced]
    short = [(stage, period) for stage, period, rule in program.short_weeks if rule in priced]
    causes = [*_full_stages(problem, full), *_short_weeks(problem, [at for _, at in short])]
    lacking = dict.fromkeys(name for (name, _), rule in program.materials.items() if rule in priced)
    causes += (_runs_out(problem, name) for name in lacking)
    stages = (
        listed(dict.fromkeys([at[0].name for at in full] + [at[0].name for at in short]))
        or "the shop"
    )
    missed = counted(max(-solution.objective, 0.01), "unit")
    headline = Message(
        f"No plan fits: {stages} cannot make {listed(_describe(workload, d) for d in at_fault)} "
        f"in time. At least {missed} would be short. {_remedy(workload, at_fault)}",
        causes[0].cell if causes else None,
    )
    return [headline, *causes]


def _is_firm(workload: Workload, delivery: Delivery) -> bool:
    return not workload.may_be_short(*delivery)


def _describe(workload: Workload, delivery: Delivery) -> str:
    name, period = delivery
    orders = (order for order in _orders(workload, delivery) if not isinstance(order, Expected))
    rows = [order.source.row for order in orders if order.source]
    where = f" (Demand row{'s' * (len(rows) > 1)} {listed(rows)})" if rows else ""
    units = workload.due[name][period]
    started = workload.problem.start_quantity(name, units)
    scrap = f" ({amount(started)} with scrap)" if started > units else ""
    when = plan_period(workload.stated, period)
    return f'{amount(units)}{scrap} of "{name}" for period {when}{where}'


def _orders(workload: Workload, delivery: Delivery) -> list[Order]:
    """The orders that a delivery serves: a product's units go to its orders in due order."""
    name, period = delivery
    first = sum(units for earlier, units in workload.due[name].items() if earlier < period)
    last = first + workload.due[name][period]
    own = [net for net in workload.demand.orders if net.order.product == name and net.to_make]
    served, passed = [], 0.0
    for net in sorted(own, key=lambda net: net.order.period):
        if passed < last - ROUNDING_ERROR and passed + net.to_make > first + ROUNDING_ERROR:
            served.append(net.order)
        passed += net.to_make
    return served


def _remedy(workload: Workload, at_fault: list[Delivery]) -> str:
    problem = workload.problem
    products = [problem.product[name] for name in dict.fromkeys(name for name, _ in at_fault)]
    unpriced = dict.fromkeys(
        name for name, period in at_fault if not workload.is_priced(name, period)
    )
    allow = [] if problem.settings.shortages_allowed else ["set Shortages allowed to Yes"]
    if unpriced:
        allow.append(f"give {_quoted(unpriced)} a Price or a Shortage cost")
    ways = [f"To plan with shortages, {' and '.join(allow)}."] if allow else []
    early = {name for name, period in at_fault if period < problem.periods}
    strict = [p.name for p in products if p.backorder_cost is None and p.name in early]
    if strict:
        ways.append(f"To allow late delivery, give {_quoted(strict)} a Backorder cost.")
    if spare := [name for name, period in at_fault if workload.surplus(name, period)]:
        ways.append(
            f"More of {_quoted(dict.fromkeys(spare))} is run than the orders need: "
            "look at Min lot, Lot multiple and Firm Lots."
        )
    return " ".join(ways)


def _full_stages(problem: Problem, full: list[tuple[Stage, str, int]]) -> Iterator[Message]:
    """One for each cell that holds a ceiling, with the figure as it stands there."""
    dated = {(r.stage, r.period): r for r in problem.calendar if r.max_workers is not None}
    found: dict[tuple[str, str, Record], list[int]] = defaultdict(list)
    for stage, field, shop_period in full:
        period = plan_period(problem, shop_period)
        own = dated.get((stage.name, period)) if field == "max_workers" else None
        found[stage.name, field, own or problem.stage[stage.name]].append(period)
    for (name, field, row), periods in found.items():
        more_hours = ", Regular hours or Overtime hours" if field == "max_workers" else ""
        yield Message(
            f"{name} is full in {spans(periods)}, with {title(field)} at "
            f"{amount(getattr(row, field))}. Raise {title(field)}{more_hours}.",
            row.cell(field),
        )


def _short_weeks(problem: Problem, shop_periods: list[int]) -> Iterator[Message]:
    """One for the shutdowns, and one for the other periods that the Calendar shortens."""
    found: dict[bool, list[int]] = defaultdict(list)
    for period in (plan_period(problem, each) for each in shop_periods):
        found[not problem.worker_hours(period)].append(period)
    for shut, periods in found.items():
        cells = (
            row.cell(field)
            for field in ("regular_hours", "overtime_hours")
            for row in problem.calendar
            if row.period == min(periods) and getattr(row, field) is not None
        )
        yield Message(
            f"The Calendar {'shuts the shop' if shut else 'cuts the hours'} in {spans(periods)}. "
            "Raise Regular hours or Overtime hours there.",
            next(cells, None),
        )


def _runs_out(problem: Problem, name: str) -> Message:
    material = problem.material[name]
    wait = problem.settings.period_length.covering(material.lead_time)
    return Message(
        f'"{name}" runs out, and what is bought now comes in period {wait + 1}. '
        "Get it sooner, or correct its On hand or Receipts.",
        material.cell("on_hand"),
    )


def _quoted(names: Iterable[str]) -> str:
    return listed(f'"{name}"' for name in names)
