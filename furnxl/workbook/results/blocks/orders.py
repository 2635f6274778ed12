"""Words for orders, the same on every sheet."""

from collections import Counter
from collections.abc import Sequence

from furnxl.evaluation.delivery import Delivery
from furnxl.evaluation.times import days_late, meets_its_date
from furnxl.evaluation.waiting import Service
from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import Plan
from furnxl.model.records import Order
from furnxl.words import amount, listed
from furnxl.workbook import look

OPEN = "Open at the end"
AFTER_ITS_DATE = "After its date"
STATUS_FILLS = {
    OPEN: look.BAD_FILL,
    "Short": look.BAD_FILL,
    "Late and short": look.BAD_FILL,
    "Late": look.CAUTION_FILL,
    AFTER_ITS_DATE: look.CAUTION_FILL,
    "Run late": look.CAUTION_FILL,
    "Overdue": look.CAUTION_FILL,
    "Not planned": look.PALE,
}


def status(delivery: Delivery, plan: Plan) -> str:
    """An order that was due before the plan starts is Overdue, however soon it is made."""
    if not delivery.planned:
        return "Not planned"
    if delivery.short:
        return "Late and short" if delivery.late else "Short"
    if delivery.open:
        return OPEN
    if delivery.late and not meets_its_date(plan, delivery):
        return "Late"
    order, start = delivery.order, plan.problem.settings.start_date
    if order.quantity and order.due_date and start and order.due_date.date() < start.date():
        return "Overdue"
    return AFTER_ITS_DATE if days_late(plan, delivery) else "On time"


def tally(name: str, count: int) -> str:
    """Such as `3 late`."""
    return (
        f"{count:,} {'after their date' if name == AFTER_ITS_DATE and count > 1 else name.lower()}"
    )


def behind(statuses: Counter[str]) -> tuple[str, Counter[str]]:
    """A title for the orders that come in full but not in time, and their number by status."""
    kinds = Counter({name: statuses[name] for name in ("Late", "Overdue", AFTER_ITS_DATE, OPEN)})
    return "Late, overdue or open" if kinds[OPEN] else "Late or overdue", +kinds


def is_split(delivery: Delivery) -> bool:
    return len(delivery.runs) > 1


def is_in_parts(delivery: Delivery) -> bool:
    """Whether no one run makes all that it needs."""
    return is_split(delivery) or bool(delivery.open)


def due_period(order: Order) -> int:
    """As Demand has it, whatever has brought the order forward."""
    return order.period + order.brought_forward


def served(service: Service, most: int = 4) -> str:
    """An order that this run makes only part of is given with this run's units."""
    whole = [each.order for each, _ in service.orders if not is_in_parts(each)]
    words = [named(whole, most)] if whole else []
    words += [
        f"{amount(units)} of "
        f"{each.order.reference or f'those due in period {due_period(each.order)}'}"
        for each, units in service.orders
        if is_in_parts(each)
    ]
    unordered = {
        "the forecast": service.forecast,
        "Safety stock": service.safety,
        "stock": service.surplus - service.safety,
    }
    words += [f"{amount(n)} for {what}" for what, n in unordered.items() if n > TOLERANCE]
    return "; ".join(words)


def named(orders: Sequence[Order], most: int = 4) -> str:
    """By their references or, where any lacks one, by when they are due."""
    if all(order.reference for order in orders):
        return listed(dict.fromkeys(order.reference for order in orders), most)
    periods = sorted(set(map(due_period, orders)))
    return f"Due in period{'s' if len(periods) > 1 else ''} {listed(periods)}"
