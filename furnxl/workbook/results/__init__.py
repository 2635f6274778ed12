"""A plan as its result sheets."""

import datetime as dt
from dataclasses import replace

from furnxl.evaluation.delivery import deliveries
from furnxl.model.plan import Plan
from furnxl.workbook.kept import names_for
from furnxl.workbook.report import Report
from furnxl.workbook.results import buying, floor
from furnxl.workbook.results.sheets import (
    changeovers,
    changes,
    comparison,
    lot_sizes,
    material_stock,
    order_status,
    production,
    purchases,
    score,
    sequence,
    shortages,
    summary,
    workforce,
)


def report(plan: Plan, planned_at: dt.datetime) -> Report:
    """Always the same sheets in the same order, so that formulas that point at them survive."""
    served = deliveries(plan)
    first, *details = summary.sheets(plan, served, planned_at)
    return [
        replace(first, names=names_for(plan)),
        sequence.sheet(plan, served),
        lot_sizes.sheet(plan),
        production.sheet(plan),
        workforce.sheet(plan),
        shortages.sheet(plan, served),
        order_status.sheet(plan, served),
        *([purchases.sheet(plan), material_stock.sheet(plan)] if buying.applies(plan) else []),
        *([changes.sheet(plan, served)] if plan.problem.settings.change_cost else []),
        *floor.sheets(plan, served, planned_at),
        *changeovers.sheets(plan),
        *([score.sheet(plan, plan.score)] if plan.score else []),
        *([comparison.sheet(plan)] if plan.scenarios else []),
        *details,
    ]
