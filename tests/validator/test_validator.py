"""Saved files against Microsoft's Open XML SDK. `.ci/validate` installs it and runs these."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from furnxl.templates import NAMES, template_path
from furnxl.workbook.results import report
from furnxl.xlsx.files import open_workbook
from furnxl.xlsx.writing.write import write_results
from tests.books import QUICK_TEMPLATES, save
from tests.cli.test_cli import run
from tests.workbook.reading.test_times import jan, plant
from tests.workbook.results.plans import NOW
from tests.workbook.results.test_floor import many_lines
from tests.xlsx import unusual
from tests.xlsx.test_convert import ADDIN, with_rules
from tests.xlsx.test_formulas import make  # noqa: F401
from tests.xlsx.zips import edit, pack, parts

# ruff: noqa: F811
VALIDATOR, DATA = os.environ.get("FURNXL_VALIDATOR"), os.environ.get("FURNXL_DATA")
REAL = sorted(Path(DATA, "workbooks").glob("*.xls?")) if DATA else []
QUICK = "--set", "Time limit=1"

pytestmark = [
    pytest.mark.skipif(not VALIDATOR, reason="FURNXL_VALIDATOR is not set: run .ci/validate"),
    pytest.mark.usefixtures("scratch_folder"),
]


def errors(path):
    done = subprocess.run([VALIDATOR, as_the_sdk_reads(path)], capture_output=True, timeout=300)
    found = json.loads(done.stdout)["errors"]
    assert done.returncode == bool(found)
    assert not [error for error in found if error["errorType"] == "Exception"]
    return {(error["path"], error["xPath"], error["description"]) for error in found}


def as_the_sdk_reads(path):
    """It holds a Strict chart to the types of 2006, which lack the % that Strict requires."""
    contents = parts(path)
    charts = {
        name: re.sub(rb'( (?:val|baseline)="\d+)%"', rb'\1"', content)
        for name, content in contents.items()
        if b'xmlns:c="http://purl.oclc.org/' in content
    }
    if charts:
        pack(path := f"without percent{Path(path).suffix}", contents | charts)
    return path


def do(*arguments):
    result = run(*map(str, arguments))
    assert result.exit_code == 0, result.stderr


def test_gantt_and_run_sheet():
    shutil.copyfile(template_path("blank"), path := Path("a.xlsx"))
    for _ in "added", "refilled":
        write_results(report(many_lines(4, 2), NOW), open_workbook(path), path)
        assert errors(path) == set()


def test_firm_lots_that_gain_dates():
    old = [["Period", "Product", "Quantity"], [1, "Bed", 9]]
    before = errors(path := save(plant(["Desk", jan(8), 3], Firm_Lots=old), "a.xlsx"))
    do("plan", path, "--firm", 1)
    assert errors(path) <= before


def test_the_validator_sees_a_fault():
    shutil.copyfile(template_path("blank"), "a.xlsx")
    edit("a.xlsx", "xl/workbook.xml", "<sheets>", "<calcPr/><sheets>")
    assert errors("a.xlsx")


@pytest.mark.parametrize("name", NAMES)
def test_a_template_as_shipped(name):
    assert errors(template_path(name)) == set()


@pytest.mark.parametrize("command", ["plan", "convert"])
@pytest.mark.parametrize("name", [*QUICK_TEMPLATES, "blank"])
def test_a_template_planned_and_converted(name, command, make):
    path = make() if name == "blank" else "a.xlsx"  # It needs input beside it.
    do("new", path, "--template", name)
    do(command, path, "-o", "b.xlsx", *QUICK)
    assert errors("b.xlsx") == set()


def test_every_real_workbook_is_found(data):
    assert len(REAL) == 14


@pytest.mark.parametrize("original", REAL, ids=lambda path: path.stem)
def test_a_real_workbook_gains_no_error(original):
    path = shutil.copyfile(original, original.name)
    do("new", path)
    found = errors(path)
    do("plan", path, *QUICK)
    found |= errors(path)
    assert not found or found <= errors(original)


def test_a_workbook_of_every_unusual_kind(make):
    cells = {"A1": "=COUNTIF([1]!FURN_SEQUENCE(),150)", "A2": "=[2]S!A1", "C1": "=FURN_LOTSIZES()"}
    path = make(cells, with_rules)
    unusual.with_links(path, ADDIN, "b.xlsx")
    unusual.with_styles(path, formats=203, cells=65_400)
    unusual.with_locked_structure(path)
    unusual.without_default_types(path)
    do("plan", path, "--firm", 1)
    unusual.with_protection(path, "xl/worksheets/sheet6.xml")
    do("new", path)
    do("convert", path, "-o", "b.xlsx")
    assert errors("b.xlsx") == set()
