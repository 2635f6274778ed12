"""Each fault in a workbook is told once, at its cell, and nothing is told that follows from it."""

from datetime import datetime

import pytest

from furnxl.workbook.grid import ErrorCell, Uncalculated
from tests.workbook.plant import errors, plant, settings

NA = ErrorCell("#N/A")

# fmt: off
FAULTS = [
    ({"Demand_A3": "Miror"}, "Demand!A3", 'no product "Miror". Did you mean "Mirror"?'),
    ({"Demand_A3": "Sofa"}, "Demand!A3", "Add it to Products"),
    ({"Demand_A2": None}, "Demand!A2", "Product is blank"),
    ({"Demand_B3": None}, "Demand!B3", "no Period"),
    ({"Demand_B3": 0}, "Demand!B3", "whole number, 1 or more"),
    ({"Demand_B3": 1.5}, "Demand!B3", "whole number"),
    ({"Demand_B3": 202701}, "Demand!B3", "limit is 1,000 periods"),
    ({"Demand_B3": datetime(2027, 1, 4)}, "Demand!B3", "the date 2027-01-04"),
    ({"Demand_C3": "ten"}, "Demand!C3", 'the text "ten"'),
    ({"Demand_C3": "nan"}, "Demand!C3", 'the text "nan"'),
    ({"Demand_C3": True}, "Demand!C3", "TRUE"),
    ({"Demand_C3": -5}, "Demand!C3", "cannot be negative"),
    ({"Demand_C3": 1e300}, "Demand!C3", "from 0 to"),
    ({"Demand_C3": None}, "Demand!C3", "Quantity is blank"),
    ({"Demand_C3": NA}, "Demand!C3", "#N/A"),
    ({"Demand_C3": Uncalculated()}, "Demand!C3", "no stored value"),
    ({"Demand_C1": "Quantty"}, "Demand!C1", 'no column Quantity. Did you mean "Quantty"?'),
    ({"Demand_B1": None}, "Demand!A1", "no column Period or Due date"),
    ({"Demand_D1": "quantity"}, "Demand!D1", "two columns Quantity"),
    ({"Demand": [["Chest", 1, 10]]}, "Demand!A1", "no header row"),
    ({"Demand": None}, None, "no sheet Demand"),
    ({"Demand": None, "Demnd": [["x"]]}, None, 'If "Demnd" is meant'),
    ({"demand ": [["Product"]]}, None, "could both be Demand"),
    ({"Products": None}, None, "no sheet Products"),
    ({"Products": [["Product"]]}, None, "Products has no rows"),
    ({"Products_A1": "What"}, "Products!A1", "no column Product"),
    ({"Products_A2": NA}, "Products!A2", "#N/A"),
    ({"Products_B2": "two"}, "Products!B2", "Holding cost is the text"),
    ({"Products_A5": "CHEST"}, "Products!A5", "twice, here and in row 2"),
    ({"Setups_C3": None}, "Setups!C3", 'from "Chest" to "Mirror" is blank'),
    ({"Setups_C3": "-"}, "Setups!C3", 'the text "-"'),
    ({"Setups_C3": -1}, "Setups!C3", "negative"),
    ({"Setups_B3": NA}, "Setups!B3", "#N/A"),
    ({"Setups_B2": None}, "Setups!B2", "from Start"),
    ({"Setups_C1": "Miror"}, "Setups!C1", 'Did you mean "Mirror"?'),
    ({"Setups_C1": None}, "Setups!C1", "column has no product"),
    ({"Setups_A4": "Miror"}, "Setups!A4", 'Did you mean "Mirror"?'),
    ({"Setups_A4": "Chest"}, "Setups!A4", "two rows"),
    ({"Setups_A4": None, "Setups_B4": None}, "Products!A3", "Setups has no row"),
    ({"Setups": [row[:2] for row in plant()["Setups"]]}, "Products!A3", "Setups has no column"),
    ({"Products_A5": "Start"}, "Setups!A2", "another name"),
    ({"Stages_B2": "few"}, "Stages!B2", "Workers"),
    ({"Stages_A4": "mill", "Stages_B4": 1}, "Stages!A4", "twice"),
    ({"Stages": None}, "Routing!B2", "Stages is missing"),
    ({"Routing": None}, "Stages!A2", "Routing is missing"),
    ({"Routing_A2": "Chets"}, "Routing!A2", 'Did you mean "Chest"?'),
    ({"Routing_B2": "Finshing"}, "Routing!B2", 'no stage "Finshing"'),
    ({"Routing_A3": NA}, "Routing!A3", "#N/A"),
    ({"Routing_A3": "Drawer"}, "Demand!A3", "no rows in Routing"),
    ({"Routing_A5": "Drawer", "Routing_B5": "Mill", "Routing_C5": 0.25}, "Routing!A5", "twice"),
    ({"Parts_B2": "Mill"}, "Parts!B2", "does not pass through Mill"),
    ({"Parts_C2": "Chest"}, "Parts!C2", 'cycle: "Chest" uses "Chest"'),
    ({"Rates_E2": 5}, "Rates!E2", "needs a Stage"),
    ({"Rates_D2": "Mill", "Rates_E2": 5}, "Rates!D2", "does not pass through Mill"),
    ({"Rates_A3": "Chest", "Rates_B3": 2, "Rates_C3": 95}, "Rates!C3", "twice"),
    ({"Settings": None}, None, "needs the setting Regular hours"),
    ({"Settings_B2": "all"}, "Settings!B2", "Enter a number"),
    ({"Settings_B2": 0}, "Settings!B2", "above 0"),
    ({"Settings_B1": "Amount"}, "Settings!A1", "no column Value"),
    ({"Settings_A2": None}, "Settings!A2", "has no Setting"),
    ({"Settings": settings(("Regular hours", 8))}, "Settings!A3", "twice"),
    ({"Settings": settings(("Periods", 1001))}, "Settings!B3", "limit is 1,000"),
    ({"Settings": settings(("Runs per period", 0))}, "Settings!B3", "1 or more"),
    ({"Settings": settings(("Whole workers", "maybe"))}, "Settings!B3", "Yes or No"),
    ({"Settings": settings(("Period length", 7))}, "Settings!B3", '"2 weeks"'),
    ({"Settings": settings(("Current setup", "Chets"))}, "Settings!B3", 'Did you mean "Chest"?'),
    ({"Settings": settings(("Current setup", "Drawer"))}, "Products!A4", "is the Current setup"),
    ({"Settings": settings(("Format version", "one"))}, "Settings!B3", "whole number"),
    ({"Settings": settings(("Format version", -1))}, "Settings!B3", "1 or more"),
    ({"Settings": settings(("Format version", 0.5))}, "Settings!B3", "1 or more"),
    ({"Settings": settings(("Format version", 3)), "Demand": None}, "Settings!B3", "newer furnxl"),
    ({"Setups": None, "Stages": None, "Routing": None}, None, "nothing to plan with"),
    ({"Products": [["Product"], *([n] for n in range(2001))]}, "Products!A2002", "limit is 2,000"),
]
# fmt: on


@pytest.mark.parametrize(("changes", "cell", "words"), FAULTS, ids=[words for *_, words in FAULTS])
def test_one_fault_is_one_error(changes, cell, words):
    (error,) = errors(plant(**changes))
    assert error.cell == cell
    assert words in error.text


def test_all_faults_come_at_once_in_sheet_and_row_order():
    sheets = plant(
        Rates_C2=-1,
        Setups_C3=None,
        Demand_A10="Sofa",
        Demand_B10=1,
        Demand_C10="ten",
        Demand_A4="Chest",
        Demand_B4=3,
        Demand_C4=-1,
        Products_B2=NA,
    )
    assert [error.cell for error in errors(sheets)] == [
        "Products!B2",
        "Demand!C4",
        "Demand!A10",
        "Demand!C10",
        "Setups!C3",
        "Rates!C2",
    ]


def test_a_missing_column_does_not_hide_faults_in_the_others():
    found = errors(plant(Demand_C1=None, Demand_A2="Sofa"))
    assert [error.cell for error in found] == ["Demand!A1", "Demand!A2"]


def test_an_unfilled_matrix_is_one_error_a_row():
    names = [f"P{number}" for number in range(20)]
    found = errors({
        "Products": [["Product"], *([name] for name in names)],
        "Demand": [["Product", "Period", "Quantity"], *([name, 20, 1] for name in names)],
        "Setups": [["From / To", *names], *([name] for name in names)],
    })  # fmt: skip
    assert len(found) == 20
    assert found[0].cell == "Setups!C2"
    assert '"P5" and 14 more' in found[0].text
