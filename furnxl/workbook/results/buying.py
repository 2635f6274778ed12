"""What a plan buys, as plain values."""

from furnxl.model.plan import Plan, Purchase
from furnxl.model.records import Material
from furnxl.words import counted, money
from furnxl.workbook.results.periods import period_start
from furnxl.workbook.results.tables import Table, Value, tidy

DATES = {"Order by": "Order period", "Needed by": "Needed period"}
"""Each is the first day of that period."""
_MOST_NAMED = 3


def applies(plan: Plan) -> bool:
    return bool(plan.problem.materials or plan.purchases)


def material_of(plan: Plan, purchase: Purchase) -> Material:
    return plan.problem.material.get(purchase.material) or Material(purchase.material)


def value(plan: Plan, purchase: Purchase) -> float:
    return purchase.quantity * material_of(plan, purchase).price


def total_value(plan: Plan) -> float:
    return sum(value(plan, purchase) for purchase in plan.purchases)


def is_now(purchase: Purchase) -> bool:
    return purchase.order_period <= 1


def is_urgent(plan: Plan, purchase: Purchase) -> bool:
    """Its material holds the plan back, and it cannot be ordered any earlier."""
    return is_now(purchase) and purchase.material in plan.held_back


def in_order(plan: Plan) -> list[Purchase]:
    """By the period in which to order, with each supplier's together."""
    return sorted(
        plan.purchases, key=lambda row: (row.order_period, material_of(plan, row).supplier.lower())
    )


def table(plan: Plan) -> Table:
    """With a Start date it ends in dates, as text, since a formula cannot format its cells."""
    dates = DATES if plan.problem.settings.start_date else {}
    header: list[Value] = ["Material", "Supplier", "Quantity", "Unit", "Value", *DATES.values()]
    rows: list[list[Value]] = []
    for row in in_order(plan):
        material, periods = material_of(plan, row), (row.order_period, row.period)
        what: list[Value] = [row.material, material.supplier, tidy(row.quantity), material.unit]
        days = [f"{period_start(plan.problem, each):%Y-%m-%d}" for each in periods if dates]
        rows.append([*what, tidy(value(plan, row)), *periods, *days])
    return Table([*header, *dates], rows)


def held_back(plan: Plan) -> str:
    """Such as `Slide holds back 12 runs, up to period 3; Oak 2, up to period 1`."""
    problem, words = plan.problem, list[str]()
    owes = bool(plan.why_open or plan.why_short or plan.why_late)
    for name, count in list(plan.held_back.items())[:_MOST_NAMED]:
        kinds = ["run" if count == 1 else "runs"] * bool(plan.sequence)
        kinds += ["delivery" if count == 1 else "deliveries"] * owes
        what = f"{count:,}" if words else f"holds back {count:,} {' or '.join(kinds)}"
        wait = problem.settings.period_length.covering(problem.material[name].lead_time)
        words.append(f"{name} {what}, up to period {min(wait, problem.periods)}")
    rest = len(plan.held_back) - len(words)
    return "; ".join(words) + f"; and {counted(rest, 'more material')}" * bool(rest)


def in_words(plan: Plan) -> str:
    """Such as `2 items to order now, for 450; 7 items later, for 1,900`."""
    if not plan.purchases:
        return "nothing needs to be ordered"
    words = []
    for now, when in (True, "to order now"), (False, "later"):
        rows = [row for row in plan.purchases if is_now(row) == now]
        worth = sum(value(plan, row) for row in rows)
        count = counted(len(rows), "item") if rows else "nothing"
        words.append(f"{count} {when}" + f", for {money(worth)}" * bool(worth))
    return "; ".join(words)
