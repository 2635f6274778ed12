"""Nothing of the user's is lost, whatever happens to a command."""

import errno
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from furnxl.solvers import planner
from tests.books import save
from tests.cli.test_cli import run, small
from tests.xlsx.test_write import resave
from tests.xlsx.zips import INDEX_PARTS, assert_sound, find, parts, sheet_names

RUN_1 = 12_266
"""The optimum of run 1, from tests/thesis/sequence-costs.csv."""

pytestmark = pytest.mark.usefixtures("scratch_folder")


@pytest.fixture(scope="module")
def real_books(data, tmp_path_factory):
    """Each real workbook's parts at first, after `new` and `plan`, and after a second `plan`."""
    folder, books = tmp_path_factory.mktemp("real"), {}
    for original in sorted((data / "workbooks").glob("*.xls?")):
        path = folder / original.name
        path.write_bytes(original.read_bytes())
        assert run("new", str(path), "--template", "thesis").exit_code == 0
        books[path] = [parts(original)]
        for _ in range(2):
            assert json.loads(run("plan", str(path), "--json").stdout)["sequence"]["cost"] == RUN_1
            books[path].append(parts(path))
    assert len(books) == 14
    return books


def test_real_workbooks_keep_their_bytes_and_do_not_grow(real_books):
    for path, (original, first, second) in real_books.items():
        assert_sound(path)
        changed = {name for name in original if second.get(name) != original[name]}
        assert changed <= INDEX_PARTS | {"xl/calcChain.xml"}, path.name
        assert set(first) == set(second), path.name
        for part in ("xl/styles.xml", "xl/workbook.xml"):
            assert first[part] == second[part], path.name
        for part, tag in (("styles", "xf"), ("styles", "dxf"), ("workbook", "definedName")):
            old, new = (
                [(e.getparent().tag, e.items(), e.text) for e in find(c[f"xl/{part}.xml"], tag)]
                for c in (original, second)
            )
            assert new[: len(old)] == old, path.name


def test_libreoffice_opens_them_and_its_copies_plan_alike(real_books, soffice, tmp_path):
    for path in resave(soffice, tmp_path / "copies", real_books):
        names = sheet_names(path)
        assert {"Summary", "Sequence"} <= set(names)
        assert json.loads(run("plan", str(path), "--json").stdout)["sequence"]["cost"] == RUN_1
        assert sheet_names(path) == names, path.name


def test_the_users_parts_are_not_packed_again():
    contents = parts(save(small(), "a.xlsx"))
    with zipfile.ZipFile("a.xlsx", "w", zipfile.ZIP_STORED) as file:
        for name, content in contents.items():
            file.writestr(name, content)
    assert run("plan", "a.xlsx").exit_code == 0
    assert contents["xl/worksheets/sheet2.xml"] in Path("a.xlsx").read_bytes()
    assert_sound("a.xlsx")


def test_new_beside_an_unrelated_orders_sheet_gives_the_example():
    save({"Orders": [["Supplier", "Amount"], ["Acme", 5]]}, "a.xlsx")
    assert "casegoods" in run("new", "a.xlsx").stdout
    assert "Start Here" in sheet_names("a.xlsx")
    assert "27 orders" in run("check", "a.xlsx").stdout


def test_new_adds_no_sheet_that_would_hide_one_by_another_name():
    options = [["Setting", "Value"], ["Periods", 9]]
    sheets = small() | {"Parameters": options}
    save({"Orders": sheets.pop("Demand")} | sheets, "a.xlsx")
    run("new", "a.xlsx")
    assert not {"Demand", "Settings"} & set(sheet_names("a.xlsx"))
    assert "3 orders and 9 periods" in run("check", "a.xlsx").stdout


def test_an_empty_csv_file_stands_in_for_orders_too():
    sheets = small()
    save({"Orders": sheets.pop("Demand")} | sheets, "a.xlsx")
    Path("a.csv").write_text("Product,Period,Quantity\n")
    assert "0 orders" in run("check", "a.xlsx", "--demand", "a.csv").stdout


def test_a_formula_among_the_periods_of_a_wide_demand_is_refused():
    wide = [["Product", "P1", "P2"], ["Chair", 5, "=FURN_COST()"]]
    save(small() | {"Demand": wide}, "a.xlsx")
    assert "Demand!C2: this cell is input" in run("check", "a.xlsx").stderr


def test_the_users_summary_and_production_survive():
    run("new", "a.xlsx")
    book = openpyxl.load_workbook("a.xlsx")
    for name in "Summary", "Production":
        book.create_sheet(name)["A1"] = "mine"
    book.save("a.xlsx")
    result = run("plan", "a.xlsx")
    book = openpyxl.load_workbook("a.xlsx")
    for name in "Summary", "Production":
        assert list(book[name].values) == [("mine",)]
        assert book[f"{name} (furnxl)"].max_row > 5
    assert "begin at its Summary (furnxl) sheet" in result.stdout


@pytest.mark.parametrize("command", ["plan", "convert"])
@pytest.mark.parametrize("name", ["=1+1", "<b>&", "#N/A"])
def test_a_name_stays_text_everywhere(name, command):
    with xlsxwriter.Workbook("a.xlsx", {"strings_to_formulas": False}) as book:
        for title, rows in small(name).items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        book.add_worksheet("Mine").write_formula("A1", "=FURN_SEQUENCE()")
    found = json.loads(run(command, "a.xlsx", "--json", "-o", "b.xlsx").stdout)
    assert found["sequence"]["lots"][0]["product"] == name
    book = openpyxl.load_workbook("b.xlsx", data_only=command == "plan")
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} <= {"s", "n"}
    showing = {cell.parent.title for cell in cells if cell.value == name}
    assert {"Mine", "Sequence", "Lot Sizes", "Order Status"} <= showing


def assert_refused(words):
    before, files = Path("a.xlsx").read_bytes(), set(Path().iterdir())
    result = run("plan", "a.xlsx")
    assert result.exit_code == 1
    assert words in result.stderr
    assert "with -o" in result.stderr
    assert (Path("a.xlsx").read_bytes(), set(Path().iterdir())) == (before, files)


@pytest.mark.skipif(os.name == "nt", reason="Windows locks the file itself")
@pytest.mark.parametrize(
    ("lock", "program"), [("~$a.xlsx", "Excel"), (".~lock.a.xlsx#", "LibreOffice")]
)
def test_an_open_book_is_refused_before_the_search(lock, program, monkeypatch):
    save(small(), "a.xlsx")
    Path(lock).touch()
    assert run("plan", "a.xlsx", lock, "-o", "b.xlsx").exit_code == 0
    monkeypatch.delattr(planner, "solve_on")
    assert_refused(f"open in {program}")


def test_a_read_only_book_is_refused():
    save(small(), "a.xlsx").chmod(0o444)
    assert_refused("read-only")


def test_a_full_disk(monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space")

    save(small(), "a.xlsx")
    monkeypatch.setattr(os, "fsync", fail)
    assert_refused("the disk is full")


def test_a_kill_in_mid_write_leaves_the_book_and_the_next_run_works():
    before = save(small(), "a.xlsx").read_bytes()
    die = "import os, furnxl.cli; os.fsync = lambda _: os._exit(9); furnxl.cli.main()"
    assert subprocess.run([sys.executable, "-c", die, "plan", "a.xlsx"]).returncode == 9
    assert Path("a.xlsx").read_bytes() == before
    assert run("plan", "*").exit_code == 0


@pytest.mark.parametrize(("sheet", "stale"), [("Notes", False), ("Settings", True)])
def test_an_edit_saved_during_the_search_is_kept(monkeypatch, sheet, stale):
    def solve_slowly(*arguments, solve=planner.solve_on, **options):
        save(small() | {sheet: [["Setting", "Value"], ["Time limit", 7]]}, "a.xlsx")
        return solve(*arguments, **options)

    save(small(), "a.xlsx")
    monkeypatch.setattr(planner, "solve_on", solve_slowly)
    assert ("Plan again" in run("plan", "a.xlsx").stderr) is stale
    book = openpyxl.load_workbook("a.xlsx")
    assert (book[sheet]["B2"].value, "Summary" in book) == (7, True)


def test_an_edit_saved_during_the_write_is_kept(monkeypatch):
    save(small(), "a.xlsx")
    monkeypatch.setattr(os, "fsync", lambda _: save({"Newer": [[1]]}, "a.xlsx"))
    assert "another program saved it" in run("plan", "a.xlsx").stderr
    assert sheet_names("a.xlsx") == ["Newer"]
