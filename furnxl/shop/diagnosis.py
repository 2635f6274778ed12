"""Why no plan of the shop fits, in the user's words.

Making nothing breaks no rule but the deliveries, so the program is solved again for the fewest
units missed. Its duals are a proof: the ceilings and deliveries that have one cannot all hold.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby

from furnxl import highs
from furnxl.model.clock import Clock
from furnxl.model.demand import CRUMB
from furnxl.model.errors import Message, OutOfTimeError
from furnxl.model.records import Order
from furnxl.model.words import amount, counted, listed
from furnxl.shop.program import Ceiling, ShopProgram
from furnxl.shop.workload import Workload

PRICED = 1e-7
NO_PLAN = "No plan fits: the shop cannot make all that is due."

Delivery = tuple[str, int]
"""A product, and the period in which the shop must hand it over."""


def why_no_plan(workload: Workload, clock: Clock | None) -> list[Message]:
    try:
        program = ShopProgram(workload, clock, elastic=True)
        solution = highs.solve(program.model, clock=clock, relaxed=True)
        if solution.status != "optimal":
            highs.keep_to(clock)
    except OutOfTimeError:
        return [Message(f"{NO_PLAN} Raise Time limit to learn which stages and orders conflict.")]
    priced = {rule for rule, dual in solution.duals.items() if abs(dual) > PRICED}
    at_fault = [key for key in program.shortages if program.deliveries[key] in priced]
    at_fault = sorted((key for key in at_fault if _is_firm(workload, key)), key=lambda key: key[1])
    full: dict[tuple[str, str], list[Ceiling]] = defaultdict(list)
    for ceiling in program.ceilings:
        if ceiling.rule in priced:
            full[ceiling.stage.name, ceiling.field].append(ceiling)
    if not at_fault:
        return [Message(NO_PLAN)]

    stages = listed(dict.fromkeys(stage for stage, _ in full)) or "the shop"
    missed = counted(max(-solution.objective, 0.01), "unit")
    headline = Message(
        f"No plan fits: {stages} cannot make {listed(_describe(workload, d) for d in at_fault)} "
        f"in time. At least {missed} would be short. {_remedy(workload, at_fault)}",
        next((limits[0].stage.cell(limits[0].field) for limits in full.values()), None),
    )
    return [headline, *(_full_stage(limits) for limits in full.values())]


def _is_firm(workload: Workload, delivery: Delivery) -> bool:
    name, period = delivery
    return workload.due[name][period] > workload.most_short(name, period)


def _describe(workload: Workload, delivery: Delivery) -> str:
    name, period = delivery
    rows = [order.source.row for order in _orders(workload, delivery) if order.source]
    where = f" (Demand row{'s' * (len(rows) > 1)} {listed(rows)})" if rows else ""
    return f'{amount(workload.due[name][period])} of "{name}" for period {period}{where}'


def _orders(workload: Workload, delivery: Delivery) -> list[Order]:
    """The orders that a delivery serves: a product's units go to its orders in due order."""
    name, period = delivery
    first = sum(units for earlier, units in workload.due[name].items() if earlier < period)
    last = first + workload.due[name][period]
    own = [net for net in workload.demand.orders if net.order.product == name and net.to_make]
    served, passed = [], 0.0
    for net in sorted(own, key=lambda net: net.order.period):
        if passed < last - CRUMB and passed + net.to_make > first + CRUMB:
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
    if any(
        workload.due[name][period] > workload.ordered[name, period] for name, period in at_fault
    ):
        ways.append("Units of a lot that no order needs cannot be short: make the lot smaller.")
    return " ".join(ways)


def _full_stage(limits: list[Ceiling]) -> Message:
    stage, field = limits[0].stage, limits[0].field
    column = field.replace("_", " ").capitalize()
    more_hours = ", Regular hours or Overtime hours" if field == "max_workers" else ""
    return Message(
        f"{stage.name} is full in {_spans([limit.period for limit in limits])}, with {column} at "
        f"{amount(getattr(stage, field))}. Raise {column}{more_hours}.",
        stage.cell(field),
    )


def _quoted(names: Iterable[str]) -> str:
    return listed(f'"{name}"' for name in names)


def _spans(periods: list[int]) -> str:
    """`period 2`, or `periods 1 to 4 and 7`."""
    spans: list[str] = []
    for _, pairs in groupby(enumerate(periods), key=lambda pair: pair[1] - pair[0]):
        run = [period for _, period in pairs]
        spans += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else map(str, run)
    return f"period{'s' * (len(periods) > 1)} {listed(spans)}"
