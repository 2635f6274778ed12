import json
import os
import subprocess
import sys
import time
from importlib.metadata import version
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from furnxl.cli import console
from furnxl.cli.commands import cli
from furnxl.solvers.lines.compiling import PREPARING
from tests.books import save, thesis
from tests.xlsx.zips import sheet_names

pytestmark = pytest.mark.usefixtures("scratch_folder")


def run(*arguments):
    return CliRunner().invoke(cli, arguments, catch_exceptions=False)


def small(chair="Chair"):
    """Chair, Table, Chair as demanded costs 100 + 200 + 300 = 600.

    Making both orders of chairs at once costs 100 + 200, and 10 chairs held for 2 periods at 0.10:
    302 in all.
    """
    return {
        "Products": [["Product", "Holding cost"], [chair, 0.1], ["Table", 5]],
        "Demand": [
            ["Product", "Period", "Quantity"],
            [chair, 1, 5],
            ["Table", 2, 4],
            [chair, 3, 10],
        ],
        "Setups": [
            ["From", chair, "Table"],
            ["Start", 100, 100],
            [chair, 0, 200],
            ["Table", 300, 0],
        ],
    }


def misspelt():
    sheets = small()
    sheets["Demand"][2][0] = "Tabel"
    sheets["Demand"][3][2] = -1
    return sheets


def crowded():
    """Two products are due in period 1, and the line starts one run a period."""
    sheets = small()
    sheets["Demand"][2][1] = 1
    return sheets


def test_plan_writes_into_the_book_and_sums_up():
    save(small(), "a.xlsx")
    result = run("plan", "a.xlsx")
    assert (result.exit_code, result.stderr) == (0, "")
    assert "Proved cheapest" in result.stdout
    assert "2 runs for 302.00" in result.stdout
    assert "298.00 (49.7%) over producing as demanded" in result.stdout
    assert {"Demand", "Summary", "Sequence"} <= set(sheet_names("a.xlsx"))


def test_json_of_a_sequence():
    save(small(), "a.xlsx")
    output = run("plan", "a.xlsx", "--json").stdout
    plan = json.loads(output)
    assert plan["sequence"].pop("seconds") >= 0
    assert plan["sequence"].pop("bound") == pytest.approx(302, abs=0.005)
    assert plan == {
        "workbook": "a.xlsx",
        "sequence": {
            "status": "optimal",
            "cost": 302,
            "as_demanded_cost": 600,
            "setup_cost": 300,
            "holding_cost": 2,
            "production_cost": 0,
            "backorder_cost": 0,
            "safety_cost": 0,
            "change_cost": 0,
            "lots": [
                {"period": 1, "product": "Chair", "quantity": 15, "start_quantity": 15}
                | {"line": None, "setup_cost": 100, "setup_hours": 0, "start": None, "end": None},
                {"period": 2, "product": "Table", "quantity": 4, "start_quantity": 4}
                | {"line": None, "setup_cost": 200, "setup_hours": 0, "start": None, "end": None},
            ],
            "open": [],
        },
        "shop": None,
        "net_profit": None,
        "purchases": [],
        "my_sequence": None,
        "scenarios": None,
        "warnings": [],
    }
    assert '"quantity": 15,' in output


def test_json_of_a_shop():
    """The thesis too has 371 workers, and is short of all 345 of product 1 and 315 of 5."""
    save(thesis("pulaski-hard"), "a.xlsx")
    plan = json.loads(run("plan", "a.xlsx", "--json").stdout)
    shop = plan["shop"]
    assert plan["sequence"] is None
    assert plan["net_profit"] == shop["profit"] == pytest.approx(shop["revenue"] - shop["cost"])
    assert {"period": 4, "product": "1", "quantity": 345} in shop["shortages"]
    assert {"period": 2, "product": "5", "quantity": 315} in shop["shortages"]
    first = [row["workers"] for row in shop["workforce"] if row["period"] == 1]
    assert sum(first) == pytest.approx(371)
    assert min(row["regular"] + row["overtime"] for row in shop["production"]) > 0
    assert shop["backorders"] == []


@pytest.mark.parametrize("command", ["check", "plan"])
@pytest.mark.parametrize(("sheets", "status"), [(misspelt, 2), (crowded, 3)])
def test_a_failure_has_its_status_and_leaves_the_file(command, sheets, status):
    before = save(sheets(), "a.xlsx").read_bytes()
    result = run(command, "a.xlsx")
    assert result.exit_code == status
    assert bool(result.stdout) == (command == "check" and status == 3)
    assert result.stderr
    assert Path("a.xlsx").read_bytes() == before


def test_each_problem_has_a_line_and_a_json_entry():
    save(misspelt(), "a.xlsx")
    result = run("plan", "a.xlsx", "--json", "-o", "out/")
    errors = json.loads(result.stdout)["errors"]
    assert sorted(error["cell"] for error in errors) == ["Demand!A3", "Demand!C4"]
    assert result.stderr.splitlines() == [f"{e['cell']}: {e['message']}" for e in errors]
    assert not Path("out").exists()


def test_check_warns_and_changes_nothing():
    settings = [["Setting", "Value"], ["Time limt", 5]]
    before = save(small() | {"Settings": settings}, "a.xlsx").read_bytes()
    result = run("check", "a.xlsx")
    assert result.exit_code == 0
    assert result.stderr.startswith("Warning: Settings!A2: ")
    assert "no errors, 1 warning" in result.stdout
    assert Path("a.xlsx").read_bytes() == before


def test_check_tells_what_it_read_though_no_plan_fits():
    save(crowded() | {"Settings": [["Setting", "Value"], ["Time limt", 5]]}, "a.xlsx")
    result = run("check", "a.xlsx")
    assert result.exit_code == 3
    assert "No plan fits" in result.stderr.splitlines()[0]
    assert "Warning: Settings!A2: " in result.stderr
    assert result.stdout.startswith("a.xlsx: no plan fits, 1 warning.")
    assert "  Demand: " in result.stdout


def test_set_holds_for_one_run():
    save(crowded(), "a.xlsx")
    assert run("check", "a.xlsx", "--set", "Runs per period=2").exit_code == 0
    assert run("plan", "a.xlsx", "--set", "Runs per period=2").exit_code == 0
    assert run("plan", "a.xlsx").exit_code == 3


@pytest.mark.parametrize("override", ["Time limit", "Time limit=soon", "Runs per period=0"])
def test_a_bad_set_is_bad_input(override):
    save(small(), "a.xlsx")
    assert run("plan", "a.xlsx", "--set", override).exit_code == 2


def test_other_books_are_planned_and_the_first_failure_gives_the_status():
    save(crowded(), "a.xlsx")
    save(small(), "c.xlsx")
    result = run("plan", "a.xlsx", "missing.xlsx", "c.xlsx", "--json", "-o", "out")
    lines = [json.loads(line) for line in result.stdout.splitlines()]
    assert result.exit_code == 3
    assert [(line["workbook"], "errors" in line) for line in lines] == [
        ("a.xlsx", True),
        ("missing.xlsx", True),
        ("c.xlsx", False),
    ]
    assert result.stderr.startswith("a.xlsx: ")
    assert [path.name for path in Path("out").iterdir()] == ["c.xlsx"]


@pytest.mark.parametrize(
    ("out", "target"),
    [("b.xlsx", "b.xlsx"), ("x/b.XLSX", "x/b.XLSX"), ("x", "x/a.xlsx"), ("v1.2/", "v1.2/a.xlsx")],
)
def test_out_leaves_the_book(out, target):
    before = save(small(), "a.xlsx").read_bytes()
    assert run("plan", "a.xlsx", "-o", out).exit_code == 0
    assert {"Demand", "Summary"} <= set(sheet_names(target))
    assert Path("a.xlsx").read_bytes() == before


@pytest.mark.parametrize(("book", "out"), [("a.xlsm", "b.xlsx"), ("a.xlsx", "b.csv")])
def test_out_must_keep_the_kind_of_file(book, out):
    save(small(), book)
    result = run("plan", book, "-o", out)
    assert result.exit_code == 2
    assert f"must end in {Path(book).suffix}" in result.stderr
    assert not Path(out).exists()


def test_several_books_cannot_share_a_file():
    save(small(), "a.xlsx")
    Path("west").mkdir()
    save(small("Stool"), "west/A.xlsx")
    assert run("plan", "a.xlsx", "west/A.xlsx", "-o", "b.xlsx").exit_code == 2
    result = run("plan", "a.xlsx", "west/A.xlsx", "-o", "out")
    assert result.exit_code == 2
    assert "would replace that of a.xlsx" in result.stderr
    [written] = Path("out").iterdir()
    assert openpyxl.load_workbook(written)["Products"]["A2"].value == "Chair"


def test_wildcards_are_expanded_but_brackets_are_not():
    for name in "plan [1].xlsx", "plan 1.xlsx", "~$plan 1.xlsx":
        save(small(), name)

    def checked(pattern):
        lines = run("check", pattern).stdout.splitlines()
        return [line.split(":")[0] for line in lines if not line.startswith(" ")]

    assert checked("*.xlsx") == ["plan 1.xlsx", "plan [1].xlsx"]
    assert checked("plan [1].xls?") == ["plan [1].xlsx"]
    assert run("check", "none*.xlsx").exit_code == 2


@pytest.mark.parametrize("error", [ZeroDivisionError("oops"), MemoryError(), OSError(5, "Broken")])
def test_any_other_failure_is_one_line(monkeypatch, error):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr("furnxl.solvers.planner.solve_on", fail)
    before = save(small(), "a.xlsx").read_bytes()
    result = run("plan", "a.xlsx")
    assert (result.exit_code, result.stdout, len(result.stderr.splitlines())) == (1, "", 1)
    assert Path("a.xlsx").read_bytes() == before


def test_a_message_survives_markup_line_breaks_and_a_narrow_ascii_console():
    sheets = small()
    sheets["Demand"][1][0] = "[/bold] 椅子\nof oak"
    save(sheets, "a.xlsx")
    result = subprocess.run(
        [sys.executable, "-m", "furnxl", "check", "a.xlsx"],
        env=os.environ | {"PYTHONIOENCODING": "cp437", "COLUMNS": "20"},
        capture_output=True,
    )
    [line] = result.stderr.splitlines()
    assert result.returncode == 2
    assert line.startswith(b"Demand!A2: ")
    assert rb"[/bold] \u6905\u5b50 of oak" in line


def test_version():
    assert run("--version").stdout.split()[1:] == [version("furnxl")]


def test_the_bar_shows_on_a_terminal_only(monkeypatch, capsys):
    with console.progress_bar(30) as progress:
        progress("Sequencing")
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(console, "_PATIENCE", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    seen = ""
    with console.progress_bar(30) as progress:
        progress("Sequencing [/b]")
        for _ in range(600):
            seen += capsys.readouterr().err
            if "Sequencing [/b]" in seen:
                break
            time.sleep(0.05)
    assert "Sequencing [/b]" in seen


def test_a_log_is_told_once_that_the_search_is_compiled(capsys):
    with console.progress_bar(30) as progress:
        for line in "Preparing for spring: Sequencing", f"Rush: {PREPARING}", PREPARING:
            progress(line)
    assert capsys.readouterr().err == f"Rush: {PREPARING}\n"


def test_the_bar_does_not_count_the_compiling():
    now = 100
    watch, seen = console.Stopwatch(lambda: now), []
    for now, line in (102, PREPARING), (130, None), (140, "Sequencing"), (143, None):  # noqa: B007
        if line:
            watch.report(line)
        seen.append(watch.read())
    assert seen == [(PREPARING, 2), (PREPARING, 2), ("Sequencing", 2), ("Sequencing", 5)]


def test_new_then_plan():
    assert run("new", "plans/a.xlsx").exit_code == 0
    result = run("plan", "plans/a.xlsx")
    assert (result.exit_code, result.stderr) == (0, "")
    assert "Net profit" in result.stdout


def test_new_refuses_a_name_that_excel_would_not_open():
    result = run("new", "plan.xls")
    assert result.exit_code == 2
    assert "plan.xlsx" in result.stderr
    assert not Path("plan.xls").exists()


def test_new_never_overwrites():
    Path("notes.xlsx").write_text("not a workbook")
    assert run("new", "notes.xlsx").exit_code == 2
    assert Path("notes.xlsx").read_text() == "not a workbook"

    run("new", "a.xlsx", "--template", "blank")
    run("new", "a.xlsx")
    before = Path("a.xlsx").read_bytes()
    result = run("new", "a.xlsx")
    assert (result.exit_code, Path("a.xlsx").read_bytes()) == (0, before)
    assert "unchanged" in result.stdout


def test_new_brings_the_example_to_a_workbook_with_no_input():
    save({"Budget": [["Rent", 900]]}, "a.xlsx")
    assert run("new", "a.xlsx").exit_code == 0
    assert run("check", "a.xlsx").exit_code == 0
    assert openpyxl.load_workbook("a.xlsx")["Budget"]["B1"].value == 900


def test_new_brings_only_headers_to_a_users_own_input():
    sheets = small()
    sheets["products "] = sheets.pop("Products")
    save(sheets, "a.xlsx")
    assert run("new", "a.xlsx").exit_code == 0
    assert "Routing" in sheet_names("a.xlsx")
    assert "Products" not in sheet_names("a.xlsx")
    assert json.loads(run("plan", "a.xlsx", "--json").stdout)["sequence"]["cost"] == 302


def test_a_name_without_its_ending_gets_the_whole_name():
    save(small(), "a.xlsx")
    result = run("plan", "a")
    assert (result.exit_code, result.stderr) == (2, 'There is no file a. Did you mean "a.xlsx"?\n')


def test_short_surplus_is_told_from_short_orders():
    """The Saw makes 10 of a lot of 50, for an order of 30: 40 are short, and 20 of those spare."""
    sheets = {
        "Settings": [["Setting", "Value"], ["Regular hours", 10]],
        "Products": [["Product", "Price", "Min lot"], ["Chair", 100, 50]],
        "Demand": [["Product", "Period", "Quantity"], ["Chair", 1, 30]],
        "Setups": [["From", "Chair"], ["Start", 5], ["Chair", 0]],
        "Stages": [["Stage", "Workers", "Max workers"], ["Saw", 1, 1]],
        "Routing": [["Product", "Stage", "Hours per unit"], ["Chair", "Saw", 1]],
    }
    save(sheets, "a.xlsx")
    assert '40 units, of "Chair"; no order needs 20 of them' in run("plan", "a.xlsx").stdout
