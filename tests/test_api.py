import math
import subprocess
import sys

import openpyxl
import pytest

import furnxl
from tests.books import save, thesis


def test_read_solve_write(tmp_path):
    """The thesis's worked example: seven runs, for 5,285."""
    path = str(save(thesis("example"), tmp_path / "a.xlsx"))
    plan = furnxl.solve(furnxl.read(path))
    furnxl.write(plan, path)
    assert plan.sequence.cost == pytest.approx(5285)
    assert [lot.product for lot in plan.sequence.lots] == list("1231213")
    assert {"Demand", "Summary"} <= set(openpyxl.load_workbook(path).sheetnames)
    assert furnxl.read(path) == plan.problem


BEDS = furnxl.Problem(
    products=[furnxl.Product("Bed", holding_cost=1), furnxl.Product("Desk", holding_cost=2)],
    orders=[furnxl.Order("Bed", 1, 5), furnxl.Order("Bed", 2, 5)],
    setups=furnxl.Setups({"Bed": {"Desk": 70}, "Desk": {"Bed": 70}}),
)


def test_write_makes_a_workbook_of_results_alone(tmp_path):
    furnxl.write(furnxl.solve(BEDS), tmp_path / "results.xlsx")
    written = openpyxl.load_workbook(tmp_path / "results.xlsx").sheetnames
    assert "Summary" in written
    assert "Demand" not in written


def test_promise():
    """With one run a period, the desks must wait for period 2, and 5 beds are made early for it."""
    found = furnxl.promise(BEDS, "desk", 3)
    assert [(one.period, one.extra_cost) for one in found.options] == [(2, 75)]
    assert found.proved


@pytest.mark.parametrize(
    ("product", "quantity", "said"),
    [
        ("Dsk", 3, 'Did you mean "Desk"'),
        ("", 3, "Product is blank"),
        (None, 3, "must be its name"),
        *(("Desk", bad, "Quantity") for bad in (0, -1, math.nan, math.inf, 10**400)),
        *(("Desk", bad, "must be a number") for bad in ("3", True, None, [3])),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_promise_of_nonsense_is_bad_input(product, quantity, said):
    with pytest.raises(furnxl.InputError, match=said):
        furnxl.promise(BEDS, product, quantity)


def test_a_missing_file_is_bad_input(tmp_path):
    with pytest.raises(furnxl.InputError, match=r"none\.xlsx"):
        furnxl.read(tmp_path / "none.xlsx")


def test_no_heavy_library_loads_before_it_is_needed():
    code = "import sys, furnxl, furnxl.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"highspy", "lxml", "numpy", "openpyxl", "pulp", "rich", "xlsxwriter"} & set(loaded)
