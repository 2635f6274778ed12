import re
import subprocess
import sys
from pathlib import Path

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


def test_the_examples_in_the_docs(tmp_path, monkeypatch):
    """The page works out its last example's cost by hand."""
    monkeypatch.chdir(tmp_path)
    save(thesis("example"), "plan.xlsx")
    page = (Path(__file__).parents[1] / "docs" / "python.md").read_text("utf-8")
    names = {}
    for example in re.findall("```python\n(.*?)```", page, re.DOTALL):
        exec(example, names)
    assert names["plan"].sequence.cost == pytest.approx(302)
    written = openpyxl.load_workbook("results.xlsx").sheetnames
    assert "Summary" in written
    assert "Demand" not in written


def test_a_missing_file_is_bad_input(tmp_path):
    with pytest.raises(furnxl.InputError, match=r"none\.xlsx"):
        furnxl.read(tmp_path / "none.xlsx")


def test_no_heavy_library_loads_before_it_is_needed():
    code = "import sys, furnxl, furnxl.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"highspy", "lxml", "numpy", "openpyxl", "pulp", "rich", "xlsxwriter"} & set(loaded)
