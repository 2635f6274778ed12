"""How large a problem may be, and which numbers it may hold."""

from collections.abc import Iterator
from numbers import Integral, Real

from furnxl.model.errors import Message
from furnxl.model.settings import PeriodLength

MOST_PRODUCTS = 2_000
MOST_PERIODS = 1_000
MOST_STAGES = 100
MOST_ROWS = 500_000
MOST_STEP_PERIODS = 200_000
"""Rows of Routing times shop periods, which is what the shop's model grows with."""
LARGEST = 1e12
"""Much beyond this, floating point can no longer tell one cent from the next."""

_COUNTS_FROM = {
    "format_version": 1,
    "period": 1,
    "periods": 1,
    "runs_per_period": 1,
    "periods_per_day": 1,
    "shop_periods_per_period": 1,
    "longest_hold": 0,
}
_DIVISORS = {"regular_hours", "units_per_worker", "max_lot"}


def title(field: str) -> str:
    """`Holding cost` for `holding_cost`: the model names its fields as the workbook does."""
    return field.replace("_", " ").capitalize()


def too_many(sheet: str, rows: int) -> Iterator[Message]:
    """The refusal, if `sheet` has more rows than its limit."""
    most, things = {
        "Products": (MOST_PRODUCTS, "products"),
        "Stages": (MOST_STAGES, "stages"),
    }.get(sheet, (MOST_ROWS, "rows"))
    if rows > most:
        yield Message(
            f"{sheet} has {rows:,} {things}, and the limit is {most:,}. "
            f"Remove the {things} that this plan does not need."
        )


def is_sound(field: str, value: object) -> bool:
    return number_fault(field, value) is None


def number_fault(field: str, value: object, may_be_zero: bool = False) -> str | None:
    """What is wrong with `value` as the number that the model calls `field`, if anything."""
    if type(value) is int and 1 <= value <= LARGEST and field != "scrap":
        return None
    if isinstance(value, bool) or not isinstance(value, Real):
        return f"{title(field)} is {value!r}, which is not a number."
    if value < -LARGEST or not value <= LARGEST:
        return f"{title(field)} is {value}. Enter a number from 0 to {LARGEST:,.0f}."
    number = float(value)
    if field in _COUNTS_FROM:
        if isinstance(value, Integral) and number >= _COUNTS_FROM[field]:
            return None
        return f"{title(field)} is {value}. Enter a whole number, {_COUNTS_FROM[field]} or more."
    if field in _DIVISORS and number <= 0 and not may_be_zero:
        return f"{title(field)} is {number:.15g}. Enter a number above 0."
    if field == "scrap" and number >= 1:
        return (
            f"Scrap is {number:.0%}, which leaves nothing. "
            "Enter a percentage below 100%, with its sign, such as 2%."
        )
    if number < 0:
        return f"{title(field)} is {number:.15g}, but it cannot be negative. Enter 0 or more."
    return None


def length_fault(length: PeriodLength) -> str | None:
    """What is wrong with `length` as the Period length, if anything."""
    if length.unit not in ("hour", "day", "week", "month"):
        return f"Period length is in {length.unit!r}. Use hour, day, week or month."
    if number_fault("count", length.count) or not 0.01 <= length.count <= 10_000:
        return f"Period length must be between 0.01 and 10,000 {length.unit}s."
    if length.unit == "month" and length.count % 1:
        return "Period length cannot be part of a month. Give it in days or weeks."
    return None
