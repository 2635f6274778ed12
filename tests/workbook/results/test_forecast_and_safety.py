"""Units that no order asks for are shown as what they are."""

import json
from dataclasses import replace
from pathlib import Path

from furnxl.actions.formulas import Workbook, calculate
from furnxl.cli import as_json, summary
from furnxl.evaluation.sequence import Evaluation
from furnxl.model.plan import Lot, Outcome, Production
from furnxl.model.records import Expected, Forecast, Product
from furnxl.model.score import Score
from furnxl.workbook.kept import HEAD, kept_plan, names_for
from furnxl.workbook.shown import shown_plan
from tests.workbook.results.plans import beside, column, line, plan, sheets, shop, texts, values
from tests.workbook.test_shown import shown


def with_forecast(base, rows, dropped=()):
    forecast, gone = [Forecast("Bed", *row) for row in rows], [Expected("Bed", *r) for r in dropped]
    return replace(base, problem=replace(base.problem, forecast=forecast, dropped=gone))


def table(sheet, heading):
    """Its first row."""
    rows = values(sheet)
    return rows[[row[:1] for row in rows].index([heading]) + 2]


def printed(made):
    return "\n".join(summary.planned("a.xlsx", made, summary.Saved(Path("a.xlsx"))))


def kept_safe(**more):
    """10 to keep and 4 on hand: 6 are missing for two periods, at 2 each, until the run."""
    bed = Product("Bed", safety_stock=10, below_safety_cost=2, on_hand=4)
    runs = replace(line([(3, "Bed", 8)], setup_cost=40), safety_cost=24, bound=64)
    return plan([], runs, products=[bed], **more)


def forecast_plan(**more):
    """An order of 10 uses up 10 of period 2's 25, and 5 of period 4's 20 are dropped."""
    base = plan([("Bed", 2, 10)], line([(2, "Bed", 40)]), **more)
    return with_forecast(base, [(2, 25), (4, 20)], dropped=[(4, 5)])


def test_lot_sizes_tells_the_forecast_from_orders():
    sheet = sheets(forecast_plan())["Lot Sizes"]
    assert table(sheet, "Demand") == ["Bed", 0, 10, 0, 0, 10]
    assert table(sheet, "Forecast planned") == ["Bed", 0, 15, 0, 15, 30]
    assert table(sheet, "Forecast dropped") == ["Bed", 0, 0, 0, 5, 5]
    assert table(sheet, "Closing stock") == ["Bed", 0, 15, 15, 0]


def test_the_forecast_is_no_order():
    base = forecast_plan()
    made = sheets(replace(base, scenarios=(Outcome("Same", (), base),)))
    assert column(made["Sequence"], "Orders served") == ["Due in period 2; 30 for the forecast"]
    assert column(made["Order Status"], "Quantity") == [10]
    header, row = values(made["Comparison"])[3:5]
    assert row[header.index("Forecast dropped")] == 5
    assert "30 units planned beyond the orders; 5 dropped" in printed(base)


def test_a_kept_plan_remembers_what_it_dropped():
    made = forecast_plan()
    names = names_for(made)
    kept = kept_plan(replace(made.problem, dropped=()), names[HEAD], names.get)
    assert kept.problem.expected == made.problem.expected


def test_the_plan_on_sequence_is_not_stale_for_having_dropped_forecast():
    made = forecast_plan()
    read = shown_plan(shown(made), replace(made.problem, dropped=()))
    assert read.problem.expected == made.problem.expected


def test_the_shop_is_short_and_late_of_the_forecast_before_an_order():
    """Of the run's 40, 25 are never made. The 8 that wait are the last 5 forecast and 3 ordered."""
    sheet = sheets(forecast_plan(shop=shop([(2, "Bed", 25)], [(2, "Bed", 8)])))["Shortages"]
    assert column(sheet, "For forecast") == [25, 5]
    assert column(sheet, "Orders affected") == ["None", "Due in period 2"]


def test_a_shop_without_lines_is_short_of_the_forecast_first():
    bed = Product("Bed", price=100)
    base = plan([("Bed", 1, 10)], shop=shop([(1, "Bed", 7)]), products=[bed])
    sheet = sheets(with_forecast(base, [(1, 15)]))["Shortages"]
    assert (column(sheet, "For forecast"), column(sheet, "Lost sales")) == ([5], [200])


def test_forecast_that_the_line_owes_is_no_open_order():
    bed = Product("Bed", backorder_cost=1)
    base = plan([("Bed", 3, 10)], line([(4, "Bed", 8)]), products=[bed], orders_may_stay_open=True)
    made = sheets(with_forecast(base, [(3, 15)]))
    assert column(made["Shortages"], "Quantity") == [15, 7]
    assert column(made["Shortages"], "For forecast") == [5, 5]
    assert beside(made["Summary"], "Units open at the end") == [[2]]


def test_a_forecast_without_orders_does_not_ask_for_any():
    made = sheets(with_forecast(plan([], line([(1, "Bed", 5)])), [(1, 5)]))
    assert "There are no orders. The forecast is on Lot Sizes." in texts(made["Order Status"])
    assert column(made["Sequence"], "Orders served") == ["5 for the forecast"]


def test_lot_sizes_shows_where_stock_is_below_safety_stock():
    sheet = sheets(kept_safe())["Lot Sizes"]
    assert table(sheet, "Below Safety stock") == ["Bed", 6, 6, 0, 0]
    stock = sheet.rows[values(sheet).index(["Bed", 4, 4, 12, 12])]
    assert [bool(cell.style.fill) for cell in stock[1:]] == [True, True, False, False]


def test_safety_stock_is_told_from_what_lot_rules_add():
    made = sheets(kept_safe(shop=shop([(3, "Bed", 5)])))
    assert column(made["Sequence"], "Orders served") == ["6 for Safety stock; 2 for stock"]
    assert column(made["Shortages"], "For Safety stock") == [3]


def test_the_costs_add_up_with_safety_cost_and_the_total_keeps_its_cell():
    base = kept_safe()
    late = Evaluation(base.problem, [Lot(4, "Bed", 6)]).by_product
    score = Score(runs=(), by_product=late, problems=())
    base = replace(base, score=score, scenarios=(Outcome("Same", (), base),))
    made = sheets(base)
    assert [row[:2] for row in values(made["Summary"])[10:12]] == [
        ["Below Safety stock", 24],
        ["Sequence cost", 64],
    ]
    assert beside(made["Score"], "Below safety")[0] == [36, 24, 12]
    header, row = values(made["Comparison"])[3:5]
    assert row[header.index("Below safety cost")] == 24
    assert calculate("FURN_COST", ["safety"], Workbook(lambda: base)) == [[24]]
    assert '"Bed" is below it in periods 1 and 2, which costs 24' in printed(base)
    told = json.loads(as_json.planned("a.xlsx", base))
    parts = told["sequence"], told["my_sequence"], told["scenarios"][0]
    assert [part["safety_cost"] for part in parts] == [24, 36, 24]
    assert told["purchases"] == []


def test_a_shop_without_lines_keeps_the_safety_stock():
    """It makes the 10 in the first half of period 2, so two shop periods lack them, at 1 each."""
    bed = Product("Bed", safety_stock=10, below_safety_cost=2)
    work = tuple(Production(3, stage, "Bed", 10, 0) for stage in ("Cut", "Finish"))
    done = shop(production=work, costs={"safety": 20}, periods=8)
    made = sheets(plan([], shop=done, products=[bed], shop_periods_per_period=2))
    assert table(made["Lot Sizes"], "Below Safety stock") == ["Bed", 10, 0, 0, 0]
    assert values(made["Summary"])[14][3:5] == ["Below Safety stock", 20]
