"""Every formula, declared once, with the help that Excel's function wizard shows."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from furnxl.actions.formulas import answers


@dataclass(frozen=True)
class Parameter:
    name: str
    help: str


@dataclass(frozen=True)
class Formula:
    name: str
    help: str
    answer: Callable[..., answers.Answer]
    """Takes the Workbook, then one Argument for each of `arguments`."""
    arguments: Sequence[Parameter] = ()


_RANGES = (
    Parameter(
        "demand",
        "The orders, with their headers: Product, Period or Due date, and Quantity. "
        "Leave out every range to plan the input sheets.",
    ),
    Parameter(
        "setups",
        "The changeover costs, with the products above and beside them. "
        "Leave it out if products has a Setup cost.",
    ),
    Parameter("products", "The products, with their headers: Product, Holding cost and so on."),
    Parameter("settings", "Optional. Two columns: each setting and its value."),
)
_WHAT = Parameter(
    "what",
    'Optional. "setup", "holding", "production", "backorder", "safety", "change", "saving", '
    '"profit" or "shop profit". Leave it out for the sequence\'s whole cost.',
)
_STAGE = Parameter("stage", "Optional. The name of one stage. Leave it out for all of them.")
_ORDER = (
    Parameter("product", "The product that is ordered."),
    Parameter("quantity", "The units ordered."),
)

# fmt: off
FORMULAS: Mapping[str, Formula] = {formula.name: formula for formula in (
    Formula("FURN_SEQUENCE", "The line's runs in order: period, product and quantity.",
            answers.sequence, _RANGES),
    Formula("FURN_LOTSIZES", "How much of each product to make in each period.",
            answers.lot_sizes, _RANGES),
    Formula("FURN_COST", "The sequence's cost, a part of it, the saving or the profit.",
            answers.cost, [_WHAT]),
    Formula("FURN_SHORTAGES", "What is short or late, when, and what it costs.",
            answers.shortages),
    Formula("FURN_WORKFORCE", "The workers at each stage in each period.",
            answers.workforce),
    Formula("FURN_PRODUCTION", "Regular units, overtime units and stock, by stage and period.",
            answers.production, [_STAGE]),
    Formula("FURN_PURCHASES", "What to order from whom, how much and by when.",
            answers.purchases),
    Formula("FURN_PROMISE", "When a new order could be ready, and at what extra cost.",
            answers.promise, _ORDER),
    Formula("FURN_STATUS", "Whether the plan is proved best, or what is wrong with the input.",
            answers.status),
)}
# fmt: on
