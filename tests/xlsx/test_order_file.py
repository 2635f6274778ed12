"""`--demand`. Every book here costs 302, as `small` works out."""

import json
from pathlib import Path

import openpyxl
import pytest

from tests.books import save
from tests.cli.test_cli import run, small
from tests.xlsx.zips import parts

ORDERS = "Product,Period,Quantity\nChair,1,5\nTable,2,4\nChair,3,10\n"

pytestmark = pytest.mark.usefixtures("scratch_folder")


def plan(orders, *options, chair="Chair"):
    sheets = small(chair)
    del sheets["Demand"]
    save(sheets, "a.xlsx")
    Path("orders.csv").write_bytes(orders if isinstance(orders, bytes) else orders.encode())
    return json.loads(run("plan", "a.xlsx", "--json", "--demand", "orders.csv", *options).stdout)


@pytest.mark.parametrize(
    ("chair", "encoding"),
    [
        *(("Chaise é 椅", code) for code in ("utf-8", "utf-8-sig", "utf-16", "utf-32")),
        *(("Chaise é 椅", f"utf-{bits}-{end}") for bits in (16, 32) for end in ("le", "be")),
        *(("Stuhl Föhr", code) for code in ("cp1252", "mac-roman", "cp850")),
        *(("Krzesło dąb", code) for code in ("cp1250", "iso8859-2")),
        *(("Стул", code) for code in ("cp1251", "cp866")),
        *(("椅子ソ", code) for code in ("cp932", "gb18030")),
        ("의자", "cp949"),
    ],
)
def test_any_usual_encoding_gives_the_names(chair, encoding):
    found = plan(ORDERS.replace("Chair", chair).encode(encoding), chair=chair)
    assert (found["sequence"]["cost"], found["warnings"]) == (302, [])


def test_a_promise_is_made_beside_the_files_orders():
    """Five more chairs in period 1 join the run that is there."""
    plan(ORDERS)
    asked = run("promise", "a.xlsx", "Chair", "5", "--json", "--demand", "orders.csv")
    assert json.loads(asked.stdout) == {"options": [{"period": 1, "extra_cost": 0}]}


def test_a_guessed_code_page_is_told_and_can_be_named():
    orders = ORDERS.replace("ty\n", "ty,Customer\n").replace(",5", ",5,Łódź").encode("cp1250")
    [warning] = plan(orders)["warnings"]
    assert "--encoding" in warning
    assert plan(orders, "--encoding", "cp1250")["warnings"] == []
    assert any("Łódź" in row for row in openpyxl.load_workbook("a.xlsx")["Order Status"].values)
    assert "no encoding" in plan(orders, "--encoding", "klingon")["errors"][0]["message"]


def test_bytes_that_could_be_either_of_two_products_are_refused():
    sheets = small("Sofa é")
    sheets["Products"].append(["Sofa й", 1])
    save(sheets, "a.xlsx")
    Path("o.csv").write_bytes(ORDERS.replace("Chair", "Sofa é").encode("cp1252"))
    result = run("check", "a.xlsx", "--demand", "o.csv")
    assert result.exit_code == 2
    assert '"sofa é" or "sofa й"' in result.stderr


@pytest.mark.parametrize(
    "orders",
    [
        *(ORDERS.replace(",", sign) for sign in (";", "\t", "|", ", ")),
        *(ORDERS.replace("\n", end) for end in ("\r\n", "\r", ",\n", "\n\n", "\r\r\n")),
        "\ufeffsep=:\r\n" + ORDERS.replace(",", ":"),
        "Open orders, week 3\n\n" + ORDERS.replace(",", ";") + "\x1a",
        *(ORDERS.replace("Chair", chair) for chair in ('"Chair"', '"Chair" ', '="Chair"')),
        "'" + ORDERS.strip().replace(",", "','").replace("\n", "'\n'") + "'",
        ORDERS.replace("ty\n", "ty,Note\n").replace(",5", ',5,"rush, ""oak""\nby Friday"'),
        ORDERS.replace("ty\n", "ty,Note\n").replace(",5", r',5,"60\" top"'),
    ],
)
def test_any_separator_line_ending_and_quoting(orders):
    assert plan(orders)["sequence"]["cost"] == 302


@pytest.mark.parametrize(
    ("orders", "cell", "words"),
    [
        (ORDERS.replace("Table", "Tabel"), "A3", 'Did you mean "Table"'),
        (ORDERS.replace(",10", ",1,250"), "D4", "4 cells, but the header has 3"),
        (ORDERS.replace("Table", '"Table'), "A3", "not closed"),
        ('Product,Period,Quantity,Note\nChair,1,5,"oak\nTable,2,4,60"\n', "D2", "rows below"),
        (b"", None, "is empty"),
        (b"PK\3\4", None, "is damaged"),
        (b"%PDF-1.7", None, "or a PDF"),
        (ORDERS.encode("utf-16")[:-1], None, "cut short"),
    ],
)
def test_a_fault_names_the_file_and_its_cell(orders, cell, words):
    [error] = plan(orders)["errors"]
    assert error["cell"] == (cell and f"'orders.csv'!{cell}")
    assert words in error["message"]


@pytest.mark.parametrize("command", ["plan", "convert"])
def test_the_orders_hold_for_one_run_and_summary_says_so(command):
    sheets = small()
    sheets["Demand"][1][0] = "Last year's chair"
    demand = parts(save(sheets, "a.xlsx"))["xl/worksheets/sheet2.xml"]
    Path("orders.csv").write_text(ORDERS)
    assert run("check", "a.xlsx", "--demand", "orders.csv").exit_code == 0
    assert "302.00" in run(command, "a.xlsx", "--demand", "orders.csv", "-o", "b.xlsx").stdout
    assert parts("b.xlsx")["xl/worksheets/sheet2.xml"] == demand
    assert "Demand = orders.csv" in str(list(openpyxl.load_workbook("b.xlsx")["Summary"].values))
    assert run("check", "b.xlsx").exit_code == 2


RETITLED = ("--set", "Column titles=Ware = Product, Takt = Period, Anz = Quantity")


def test_a_split_number_is_refused_under_column_titles_too():
    orders = ORDERS.replace("Product,Period,Quantity", "Ware,Takt,Anz")
    assert plan(orders, *RETITLED)["sequence"]["cost"] == 302
    [error] = plan(orders.replace("2,4", "2,1,250"), *RETITLED)["errors"]
    assert error["cell"].endswith("D3")
    assert "this row has 4 cells" in error["message"]


def test_a_short_first_page_is_found_by_column_titles():
    def page(*rows):
        cells = ("<td>".join(row.split(",")) for row in ("Ware,Takt,Anz", *rows))
        return "<table>" + "".join(f"<tr><td>{row}" for row in cells) + "</table>"

    found = plan(page("Chair,1,5") + page("Table,2,4", "Chair,3,10"), *RETITLED)
    assert sum(lot["quantity"] for lot in found["sequence"]["lots"]) == 5 + 4 + 10


@pytest.mark.parametrize("rows", ["", "Chair,1,0,Open\n", "Chair,1,5,Cancelled\n"])
def test_an_export_with_nothing_to_plan_gets_a_warning(rows):
    found = plan(f"Product,Period,Quantity,Status\n{rows}")
    [warning] = found["warnings"]
    assert warning.startswith("orders.csv has no open orders")
    assert found["sequence"]["lots"] == []


def test_so_does_a_demand_sheet_with_only_its_headers():
    save(small(), "a.xlsx")
    save(small() | {"Demand": small()["Demand"][:1]}, "b.xlsx")
    assert "b.xlsx has no open orders" in run("check", "a.xlsx", "--demand", "b.xlsx").stderr
