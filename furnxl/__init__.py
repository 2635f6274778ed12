"""Production planning for furniture plants, inside Excel.

problem = furnxl.read("plan.xlsx")
plan = furnxl.solve(problem)
furnxl.write(plan, "plan.xlsx")
"""

from furnxl.api import as_last_plan, promise, read, solve, write
from furnxl.model.errors import FurnxlError, InputError, Message, NoPlanError
from furnxl.model.last_plan import LastPlan, LastRun
from furnxl.model.plan import Lot, Plan
from furnxl.model.problem import Problem
from furnxl.model.records import (
    CalendarRow,
    FirmLot,
    Forecast,
    Holiday,
    Line,
    LineProduct,
    LoggedSetup,
    Material,
    MyRun,
    Order,
    Part,
    Product,
    Rate,
    Receipt,
    SetupRule,
    Setups,
    Shift,
    Stage,
    Step,
)
from furnxl.model.settings import PeriodLength, Settings

__all__ = [
    "CalendarRow",
    "FirmLot",
    "Forecast",
    "FurnxlError",
    "Holiday",
    "InputError",
    "LastPlan",
    "LastRun",
    "Line",
    "LineProduct",
    "LoggedSetup",
    "Lot",
    "Material",
    "Message",
    "MyRun",
    "NoPlanError",
    "Order",
    "Part",
    "PeriodLength",
    "Plan",
    "Problem",
    "Product",
    "Rate",
    "Receipt",
    "Settings",
    "SetupRule",
    "Setups",
    "Shift",
    "Stage",
    "Step",
    "as_last_plan",
    "promise",
    "read",
    "solve",
    "write",
]
