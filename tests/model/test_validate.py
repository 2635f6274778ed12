"""A Problem made in code is held to the same rules as a workbook."""

import math

import numpy as np
import pytest

from furnxl.model.errors import InputError
from furnxl.model.problem import Problem
from furnxl.model.records import Order, Part, Product, Rate, Setups, Stage, Step
from furnxl.model.settings import PeriodLength, Settings

BETWEEN = {"A": {"B": 1}, "B": {"A": 2}}
LINE = {
    "products": [Product("A"), Product("B"), Product("C")],
    "orders": [Order("A", 1, 5), Order("B", 2, 5)],
    "setups": Setups(BETWEEN),
}
SHOP = {
    "stages": [Stage("Mill", 1)],
    "routing": [Step(name, "Mill", 1) for name in "ABC"],
    "settings": Settings(regular_hours=40),
}


def uses(*pairs):
    return SHOP | {"parts": [Part(product, "Mill", part, 1) for product, part in pairs]}


# fmt: off
UNSOUND = [
    ({"orders": [Order("Z", 1, 5)]}, 'Demand entry 1: there is no product "Z"'),
    ({"orders": [Order("A", 1, math.nan)]}, "Quantity is nan"),
    ({"orders": [Order("A", 1, math.inf)]}, "Quantity is inf"),
    ({"orders": [Order("A", 1, "5")]}, "not a number"),
    ({"orders": [Order("A", 1, None)]}, "not a number"),
    ({"orders": [Order("A", 1.0, 5)]}, "whole number"),
    ({"orders": [Order("A", 1001, 5)]}, "limit is 1,000 periods"),
    ({"products": [*LINE["products"], Product("A")]}, '"A" is listed twice'),
    ({"products": [*LINE["products"], Product(7)]}, "must be text"),
    ({"products": [Product("A", price=-1), Product("B")]}, "Products entry 1: Price is -1"),
    ({"products": [Product(str(n)) for n in range(2001)]}, "limit is 2,000"),
    ({"setups": None}, "nothing to plan with"),
    ({"setups": Setups(BETWEEN | {"A": {"B": math.nan}})}, "Cost is nan"),
    ({"setups": Setups(BETWEEN | {"A": {"A": 0, "B": "1"}})}, "not a number"),
    ({"setups": Setups(BETWEEN | {"Z": {}})}, 'Setups: there is no product "Z"'),
    ({"setups": Setups(BETWEEN, {"A": 1})}, 'from Start to "B" is blank'),
    ({"setups": Setups(BETWEEN | {"C": {"A": 1}}), "settings": Settings(current_setup="C")},
     'from "C" to "B" is blank'),
    ({"settings": Settings(time_limit=-1)}, "Time limit is -1"),
    ({"settings": Settings(period_length=PeriodLength(1, "year"))}, "Use hour, day"),
    (SHOP | {"settings": Settings()}, "Regular hours"),
    (SHOP | {"routing": [Step("A", "Mill", 1)]}, '"B" has orders, but no rows in Routing'),
    (SHOP | {"routing": [Step(n, "Mill", 1, units_per_worker="AB".index(n)) for n in "AB"]},
     "Units per worker is 0"),
    (SHOP | {"stages": [Stage(str(n), 1) for n in range(101)]}, "limit is 100"),
    (SHOP | {"rates": [Rate("A", 1, price=1), Rate("A", 1, price=2)]}, "listed twice"),
    (uses("AB", "AB"), "listed twice"),
    (uses("AB", "BC", "CA"), '"A" uses "B", which uses "C", which uses "A"'),
]
SOUND = [
    {"orders": []},
    {"orders": [Order("A", np.int64(1), np.float32(5))]},
    {"orders": [Order("A", 1, 5)], "setups": Setups({})},
    {"orders": [*LINE["orders"], Order("C", 5000, 0)]},
    {"products": [Product("A"), Product("B", on_hand=5)], "setups": Setups({})},
    {"setups": Setups(BETWEEN, {}), "settings": Settings(current_setup="A")},
    SHOP | {"routing": [Step(name, "Mill", 0) for name in "AB"]},
    SHOP | {"rates": [Rate("A", 1, price=1), Rate("A", 1, stage="Mill", material_cost=2)]},
    uses("AB", "AC", "BC"),
]
# fmt: on


@pytest.mark.parametrize(("changes", "words"), UNSOUND, ids=[words for _, words in UNSOUND])
def test_an_unsound_problem_cannot_be_made(changes, words):
    with pytest.raises(InputError) as caught:
        Problem(**LINE | changes)
    (message,) = caught.value.messages
    assert message.cell is None
    assert words in message.text


@pytest.mark.parametrize("changes", SOUND)
def test_what_no_plan_needs_may_be_left_out(changes):
    assert Problem(**LINE | changes).periods <= 2


def test_each_separate_cycle_is_told():
    with pytest.raises(InputError) as caught:
        Problem(**LINE | uses("AB", "BA", "CC"))
    assert len(caught.value.messages) == 2


def test_the_shop_is_limited_by_routing_rows_times_periods():
    """250 rows fit 800 periods exactly."""
    names = [str(number) for number in range(250)]
    shop = {
        "products": [Product(name) for name in names],
        "orders": [],
        "stages": SHOP["stages"],
        "routing": [Step(name, "Mill", 1) for name in names],
    }
    assert Problem(**shop, settings=Settings(regular_hours=40, periods=800)).periods == 800
    with pytest.raises(InputError, match="limit of 200,000"):
        Problem(**shop, settings=Settings(regular_hours=40, periods=801))
