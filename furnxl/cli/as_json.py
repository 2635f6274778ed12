"""What `--json` prints: one line for each book. docs/commands.md describes the keys."""

import json
from collections.abc import Iterable
from dataclasses import asdict

from furnxl.evaluation.sequence import Evaluation, Run
from furnxl.model.errors import Message
from furnxl.model.plan import Outcome, Plan, SequencePlan, ShopPlan, Shortfall
from furnxl.model.problem import Problem
from furnxl.model.score import Score


def planned(book: str, plan: Plan) -> str:
    return json.dumps(
        {
            "workbook": book,
            "sequence": plan.sequence and _sequence(plan.problem, plan.sequence),
            "shop": plan.shop and _shop(plan.shop),
            "net_profit": _money(plan.net_profit),
            "purchases": [
                asdict(row) | {"quantity": _units(row.quantity)} for row in plan.purchases
            ],
            "my_sequence": plan.score and _score(plan.score),
            "scenarios": [_scenario(one) for one in plan.scenarios] or None,
            "warnings": [str(warning) for warning in plan.warnings],
        }
    )


def failed(book: str, messages: Iterable[Message]) -> str:
    return json.dumps({"workbook": book, "errors": _errors(messages)})


def _scenario(outcome: Outcome) -> dict[str, object]:
    figures: dict[str, object] = {
        "name": outcome.name,
        "sequence_cost": _money(outcome.sequence_cost),
        "shop_profit": _money(outcome.shop_profit),
        "net_profit": _money(outcome.net_profit),
    }
    if outcome.plan is None:
        return figures | {"errors": _errors(outcome.errors)}
    sequence, shop = outcome.plan.sequence, outcome.plan.shop
    if sequence and sequence.steady:
        figures["change_cost"] = _money(sequence.change_cost)
    if sequence and outcome.plan.problem.safety_kept:
        figures["safety_cost"] = _money(sequence.safety_cost)
    if outcome.plan.proved:
        return figures
    return figures | {
        "proved": False,
        "sequence_bound": sequence and _money(sequence.bound),
        "shop_bound": shop and _money(shop.profit + shop.gap),
    }


def _errors(messages: Iterable[Message]) -> list[dict[str, object]]:
    return [{"cell": message.cell, "message": message.text} for message in messages]


def _sequence(problem: Problem, sequence: SequencePlan) -> dict[str, object]:
    evaluation = Evaluation(problem, sequence.lots)
    return {
        "status": sequence.status,
        "cost": _money(sequence.cost),
        "bound": _money(sequence.bound),
        "as_demanded_cost": _money(sequence.as_demanded_cost),
        "setup_cost": _money(sequence.setup_cost),
        "holding_cost": _money(sequence.holding_cost),
        "production_cost": _money(sequence.production_cost),
        "backorder_cost": _money(sequence.backorder_cost),
        "safety_cost": _money(sequence.safety_cost),
        "change_cost": _money(sequence.change_cost),
        "seconds": round(sequence.seconds, 3),
        "lots": [_lot(problem, run) for run in evaluation.runs],
        "open": [
            {"product": product, "quantity": _units(quantity)}
            for product, quantity in evaluation.open.items()
        ],
    }


def _lot(problem: Problem, run: Run) -> dict[str, object]:
    lot = run.lot
    return {
        "period": lot.period,
        "product": lot.product,
        "quantity": _units(lot.quantity),
        "start_quantity": _units(problem.start_quantity(lot.product, lot.quantity)),
        "line": lot.line,
        "setup_cost": _money(run.setup_cost),
        "setup_hours": _units(run.setup_hours),
        "start": lot.start and lot.start.isoformat(timespec="seconds"),
        "end": lot.end and lot.end.isoformat(timespec="seconds"),
    }


def _score(score: Score) -> dict[str, object]:
    return {
        "cost": _money(score.cost),
        "problems": [str(problem) for problem in score.problems],
        **{f"{kind}_cost": _money(cost) for kind, cost in vars(score.costs).items()},
        "net_profit": _money(score.net_profit),
        "net_profit_bound": _money(score.net_profit_bound),
    }


def _shop(shop: ShopPlan) -> dict[str, object]:
    return {
        "status": shop.status,
        "profit": _money(shop.profit),
        "bound": _money(shop.profit + shop.gap),
        "revenue": _money(shop.revenue),
        "cost": _money(shop.cost),
        "moves": _units(sum(shop.moves)),
        "move_cost": _money(shop.costs.moving),
        "safety_cost": _money(shop.costs.safety),
        "seconds": round(shop.seconds, 3),
        "production": [
            {
                "period": row.period,
                "stage": row.stage,
                "product": row.product,
                "regular": _units(row.regular),
                "overtime": _units(row.overtime),
            }
            for row in shop.production
            if _units(row.regular) or _units(row.overtime)
        ],
        "workforce": [
            {"period": crew.period, "stage": crew.stage, "workers": _units(crew.workers)}
            for crew in shop.workforce
            if _units(crew.workers)
        ],
        "shortages": _shortfalls(shop.shortages),
        "backorders": _shortfalls(shop.backorders),
    }


def _shortfalls(rows: Iterable[Shortfall]) -> list[dict[str, object]]:
    return [
        {"period": row.period, "product": row.product, "quantity": _units(row.quantity)}
        for row in rows
        if _units(row.quantity)
    ]


def _money(amount: float | None) -> float | None:
    """Without the crumbs of binary arithmetic. Adding 0.0 turns -0.0 into 0.0."""
    return None if amount is None else round(amount, 6) + 0.0


def _units(quantity: float) -> float:
    """An `int` where it is whole."""
    rounded = round(float(quantity), 8)
    return int(rounded) if rounded.is_integer() else rounded
