"""Runs that wait for a receipt, and materials that hold the plan back."""

from dataclasses import replace

import pytest

import furnxl
from furnxl.evaluation.receipts import awaited
from furnxl.evaluation.warnings.materials import early_runs
from furnxl.model.plan import Purchase, Shortfall
from furnxl.model.records import Material, Part, Receipt
from furnxl.workbook.results import buying
from tests.books import problem
from tests.workbook.results.plans import sheets, texts, values
from tests.workbook.results.test_floor import jan, timed
from tests.workbook.results.test_purchases import beds
from tests.workbook.results.test_rules_shown import printed


def slides(on_hand, *receipts):
    """A Bed takes one slide, and a Desk none."""
    return timed(
        [(1, "Bed", 14), (1, "=Desk", 8), (1, "Bed", 16), (1, "Bed", 14)],
        parts=[Part("Bed", "", "Slide", 1)],
        materials=[Material("Slide", on_hand=on_hand, lead_time=14)],
        receipts=[Receipt("Slide", 1, units, due_date=jan(day)) for day, units in receipts],
    )


@pytest.mark.parametrize(
    ("on_hand", "receipts", "waits"),
    [
        (0, [(8, 44)], [(8, [0, 2, 3])]),
        (14, [(8, 30)], [(8, [2, 3])]),
        (0, [(5, 44)], [(5, [0])]),
        (0, [(8, 30), (5, 14)], [(5, [0]), (8, [2, 3])]),
        (44, [(8, 44)], []),
    ],
)
def test_every_run_that_starts_before_its_receipt(on_hand, receipts, waits):
    """Runs of 14, 16 and 14 Beds start on the 4th, the 5th and the 7th."""
    assert [(each.day.day, each.runs) for each in awaited(slides(on_hand, *receipts))] == waits


def test_what_is_bought_for_the_period_is_there_as_it_begins():
    plan = replace(slides(0, (8, 14)), purchases=(Purchase("Slide", 30, 1, 1),))
    assert [each.runs for each in awaited(plan)] == [[3]]


def test_one_warning_names_them_all_and_run_sheet_marks_each():
    plan = slides(14, (8, 30))
    (warning,) = early_runs(plan)
    assert warning.text.startswith("runs 3 (16 Bed) and 4 (14 Bed) start too soon")
    assert "date the receipt 2027-01-11" in warning.text
    rows = values(sheets(plan)["Run Sheet"])
    assert [row[0] for row in rows if "Waits for Slide, due Fri 8 Jan" in str(row[-1])] == [3, 4]


def test_a_material_that_holds_runs_back_is_named_and_marked():
    """Bolts take two weeks, and week 1's Beds need 40 of them."""
    book = beds()
    book["Products"] = [
        ["Product", "Holding cost", "Setup cost", "Backorder cost"],
        ["Bed", 1, 5, 1],
    ]
    book["Materials"][2][1] = 0
    del book["Receipts"]
    plan = furnxl.solve(problem(book))
    made, said = sheets(plan), "Bolt holds back 1 run, up to period 2"
    assert f"Materials: {said}. See Purchases." in texts(made["Summary"])
    assert f"Materials {said}" in printed(plan)
    assert [row[0] for row in values(made["Purchases"]) if "Worth getting sooner" in row] == [
        "Bolt"
    ]


def test_each_material_holds_back_until_its_own_lead_time_is_over():
    plan = slides(0)
    materials = [*plan.problem.materials, Material("Oak", lead_time=5)]
    plan = replace(
        plan,
        problem=replace(plan.problem, materials=materials),
        held_back={"Slide": 3, "Oak": 1},
        why_short={Shortfall(1, "Bed", 1): ""},
    )
    said = "Slide holds back 3 runs or deliveries, up to period 2; Oak 1, up to period 1"
    assert buying.held_back(plan) == said
