"""Every command and flag of the first release, and what its installed add-in calls."""

import inspect
import json
from importlib import import_module
from pathlib import Path

import openpyxl
import pytest

from tests.books import save
from tests.cli.test_cli import run, small

pytestmark = pytest.mark.usefixtures("scratch_folder")

RANGES = ["demand", "setups", "products", "settings"]
FORMULAS = {
    "FURN_SEQUENCE": RANGES,
    "FURN_LOTSIZES": RANGES,
    "FURN_COST": ["what"],
    "FURN_SHORTAGES": [],
    "FURN_WORKFORCE": [],
    "FURN_PRODUCTION": ["stage"],
    "FURN_PURCHASES": [],
    "FURN_PROMISE": ["product", "quantity"],
    "FURN_STATUS": [],
}
BUTTONS = "plan check make_firm promise add_sheets save_values open_example show_help"


@pytest.fixture(autouse=True)
def _book(scratch_folder):
    save(small(), "book.xlsx")
    Path("orders.csv").write_text("Product,Period,Quantity\nTable,1,4\n", "cp1250")


@pytest.mark.parametrize("command", ["plan", "convert"])
@pytest.mark.parametrize(("out", "jobs"), [("-o", "-j"), ("--out", "--jobs")])
def test_the_flags_of_planning(command, out, jobs):
    def cost(*flags):
        result = run(command, "book.xlsx", out, "copy.xlsx", jobs, "1", "--json", *flags)
        return json.loads(result.stdout)["sequence"]["cost"]

    assert cost() == 302
    assert cost("--set", "Longest hold=1") == 600
    assert cost("--demand", "orders.csv", "--encoding", "cp1250") == 100
    assert "Sequence" in openpyxl.load_workbook("copy.xlsx")


def test_firm():
    assert run("plan", "book.xlsx", "--firm", "1").exit_code == 0
    rows = openpyxl.load_workbook("book.xlsx")["Firm Lots"].values
    assert (1, "Chair", 15) in [row[:3] for row in rows]


def test_check_and_the_exit_statuses():
    flags = "--set", "Periods=3", "--demand", "orders.csv", "--encoding", "cp1250"
    assert run("check", "book.xlsx", *flags).exit_code == 0
    assert run("check", "book.xlsx", "--set", "Periods=soon").exit_code == 2
    assert run("check", "book.xlsx", "--set", "Line hours=0").exit_code == 3
    failed = json.loads(run("plan", "book.xlsx", "--set", "Periods=soon", "--json").stdout)
    assert failed.keys() == {"workbook", "errors"}
    assert failed["errors"][0].keys() == {"cell", "message"}


def test_promise():
    """Three more chairs join the run of period 1, and are held for no period if due then."""
    answer = json.loads(run("promise", "book.xlsx", "Chair", "3", "--json").stdout)
    assert answer == {"options": [{"period": 1, "extra_cost": 0}]}


@pytest.mark.parametrize("template", ["casegoods", "thesis", "pulaski", "formulas", "blank"])
def test_new(template):
    assert run("new", "new.xlsx", "--template", template).exit_code == 0
    assert "Products" in openpyxl.load_workbook("new.xlsx", read_only=True)


@pytest.mark.parametrize(
    "words",
    ["--version", "-h", "addin install -h", "addin remove -h", "addin build -h", "doctor -h"],
)
def test_the_other_commands_exist(words):
    assert run(*words.split()).exit_code == 0


@pytest.mark.parametrize("name", BUTTONS.split())
def test_a_button_takes_no_arguments(name):
    button = getattr(import_module("furnxl.excel.buttons"), name)
    assert not inspect.signature(button, follow_wrapped=False).parameters


@pytest.mark.parametrize(("name", "arguments"), FORMULAS.items())
def test_a_formula_keeps_its_arguments(name, arguments):
    formula = getattr(import_module("furnxl.excel.udfs"), name)
    parameters = inspect.signature(formula).parameters
    assert list(parameters)[: len(arguments) + 1] == ["caller", *arguments]
    assert all(one.default is None for one in list(parameters.values())[1:])
