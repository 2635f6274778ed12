"""The formulas of a workbook with Materials, Receipts and Forecast, through both doors.

10 beds are due in week 1 and 20 in week 3, when the forecast of 30 adds 10 more. At 4 bolts each
they use 160, of which 50 are on hand and 20 arrive in week 2. The other 90 take two weeks to come.
5 more beds need 20 bolts, but only 10 are spare until week 2.
"""

import openpyxl
import pytest

from tests.books import save
from tests.cli.test_cli import run
from tests.excel.model.systems import call_formula, open_book

BEDS = {
    "Settings": [["Setting", "Value"], ["Format version", 2]],
    "Products": [["Product", "Holding cost", "Setup cost"], ["Bed", 1, 5]],
    "Demand": [["Product", "Period", "Quantity"], ["Bed", 1, 10], ["Bed", 3, 20]],
    "Forecast": [["Product", "Period", "Quantity"], ["Bed", 3, 30]],
    "Parts": [["Product", "Part", "Quantity"], ["Bed", "Bolt", 4]],
    "Materials": [
        ["Material", "On hand", "Lead time", "Price", "Unit", "Supplier"],
        ["Bolt", 50, 14, 0.5, "each", "Acme"],
    ],
    "Receipts": [["Material", "Period", "Quantity"], ["Bolt", 2, 20]],
}


@pytest.mark.usefixtures("one_recalculation")
@pytest.mark.parametrize(
    ("name", "arguments", "rows"),
    [
        ("FURN_SEQUENCE", (), [[1, "Bed", 10], [3, "Bed", 30]]),
        ("FURN_LOTSIZES", (), [["Bed", 10, 0, 30]]),
        ("FURN_PURCHASES", (), [["Bolt", "Acme", 90, "each", 45, 1, 3]]),
        ("FURN_PROMISE", ("Bed", 5), [[2, 0]]),
    ],
)
def test_the_file_and_excel_give_the_same_rows(name, arguments, rows, tmp_path):
    formula = f"={name}{arguments}".replace("'", '"')
    path = save(BEDS | {"Mine": [[formula]]}, tmp_path / "beds.xlsx")
    assert run("plan", str(path)).stderr == ""
    stored = list(map(list, openpyxl.load_workbook(path, data_only=True)["Mine"].values))
    assert stored[1:] == rows
    cell = open_book(BEDS | {"Mine": []}).sheets("Mine").Range("A1")
    assert call_formula(cell, name, *arguments) == stored
