"""The open workbook reads as the same workbook does from a file."""

import datetime as dt

import pytest
import xlsxwriter

from furnxl import templates
from furnxl.excel.sheets.read import Reader
from furnxl.excel.sheets.tabs import Tabs
from furnxl.model.errors import InputError
from furnxl.workbook.grid import ErrorCell, Padded
from furnxl.workbook.reading.parse import parse
from furnxl.xlsx.reading.read import read_book as read_file
from tests.books import save
from tests.excel.model.parts import LAST_COLUMN, LAST_ROW, Error
from tests.excel.model.systems import open_book
from tests.workbook.reading.test_times import plant

pytestmark = pytest.mark.parametrize("mac", [False, True], ids=["windows", "mac"])


def demand(rows, mac, **options):
    book = open_book({"Demand": rows}, mac=mac, **options)
    return book, book.sheets("Demand")


def read_book(book):
    return Reader(Tabs(book.xw)).book()


def rows_of(book):
    return dict(read_book(book).grids[0].rows)


@pytest.mark.parametrize("name", templates.NAMES)
def test_a_template_reads_as_from_its_file(name, mac):
    path = templates.template_path(name)
    assert read_book(open_book(path, mac=mac)) == read_file(path)


def test_shifts_that_excel_holds_as_times(mac, tmp_path):
    """Windows sends a time as one on 30 December 1899, and 24:00 as the day after."""
    shifts = [["Mon-Fri", dt.time(7), dt.time(15, 30)], ["Sat", dt.time(22), dt.timedelta(days=1)]]
    book = open_book(save(plant(shifts=shifts), tmp_path / "a.xlsx"), mac=mac)
    assert parse(read_book(book)).line[None].hours(1) == 5 * 8.5 + 2


@pytest.mark.parametrize("code", ["#N/A", "#DIV/0!", "#SPILL!", "#CALC!"])
@pytest.mark.parametrize(("height", "width"), [(1, 1), (1, 3), (3, 1), (3, 3)])
def test_an_error_is_never_a_blank(code, height, width, mac):
    book, sheet = demand([], mac)
    sheet.put((height, width), Error(code))
    assert rows_of(book) == {height: [None] * (width - 1) + [ErrorCell(code)]}


def test_text_stays_text(mac):
    row = ["#N/A", "007", "=1+1", None, True, -2146826246.0]
    assert rows_of(demand([row, row], mac)[0]) == {1: row, 2: row}


@pytest.mark.parametrize("date1904", [False, True])
def test_formats_give_numbers_their_meaning(date1904, mac):
    book, sheet = demand([], mac, date1904=date1904)
    sheet.put("A1", 42, "0000")
    sheet.put("A2", 42)
    sheet.put("A3", 0.123456, "$0.00")
    sheet.put("A4", dt.datetime(2027, 3, 1))
    sheet.put("A5", dt.timedelta(hours=30))
    assert [row[0] for row in rows_of(book).values()] == [
        Padded(42, "0042"),
        42,
        0.123456,
        dt.datetime(2027, 3, 1),
        dt.timedelta(hours=30),
    ]
    assert read_book(book).date1904 is date1904


def test_hidden_rows_are_read_and_known(mac):
    book, sheet = demand([[1]] * 6, mac)
    sheet.hidden_rows = {2, 3, 6}
    grid = read_book(book).grids[0]
    assert (len(grid.rows), grid.hidden_rows) == (6, {2, 3, 6})
    sheet.protected = True
    assert len(rows_of(book)) == 6


def test_a_sheet_formatted_to_its_last_cell_is_not_read_to_it(mac):
    book, sheet = demand([["Product"], ["Chest"]], mac)
    sheet.formatted_to = (LAST_ROW, LAST_COLUMN)
    sheet.put((900_000, 2), "stray")
    assert rows_of(book) == {1: ["Product"], 2: ["Chest"], 900_000: [None, "stray"]}
    assert book.app.calls["Value"] <= 4


def test_a_long_sheet_takes_few_calls_however_it_is_formatted(mac):
    book, sheet = demand([["Chest", row] for row in range(20_000)], mac)
    for row in range(1, 20_000, 2):
        sheet.put((row, 3), dt.datetime(2027, 3, 1), "d-mmm")
        sheet.put((row + 1, 3), 5)
    sheet.hidden_rows = set(range(2, 20_000, 2))
    grid = read_book(book).grids[0]
    assert grid.rows[-2:] == [
        (19_999, ["Chest", 19_998, dt.datetime(2027, 3, 1)]),
        (20_000, ["Chest", 19_999, 5]),
    ]
    assert {2, 4} <= grid.hidden_rows <= sheet.hidden_rows
    assert book.app.calls.total() < 700


@pytest.mark.parametrize("general", ["Standard", "Estándar", "Yleinen"])
def test_a_format_named_in_another_language_makes_no_dates(general, mac):
    book, _ = demand([[40]], mac)
    book.app.general = general
    assert rows_of(book) == {1: [40]}


def test_both_doors_tell_merges_and_tables(tmp_path, mac):
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as file:
        sheet = file.add_worksheet("Demand")
        for area, text in {"A1:C1": "Orders", "F3:F5": "Rush", "H1:I1": ""}.items():
            sheet.merge_range(area, text)
        sheet.add_table("B3:D6", {"total_row": True})
    grid = read_file(path).grids[0]
    assert (grid.merged, grid.tables) == (((1, 1, 1, 3), (3, 6, 5, 6)), ((3, 2, 6, 4, 1),))
    assert read_book(open_book(path, mac=mac)).grids == [grid]


def test_a_formula_and_its_spill_are_not_input(mac):
    orders = [["Product", "Period", "Quantity"], ["Chest", 1, 5]]
    book, sheet = demand([[*row, None, *row] for row in orders], mac)
    sheet.put("E1", "Product", formula="=FURN_SEQUENCE(A:C,J:K,M:N)")
    sheet.spills["E1"] = "E1:G2"
    assert rows_of(book) == dict(enumerate(orders, 1))
    sheet.put("C2", 5, formula="=furn_cost()")
    with pytest.raises(InputError, match="Demand!C2: this cell is input"):
        parse(read_book(book))


def test_errors_among_values_keep_their_places(mac):
    rows = [[float(row), "x", float(row)] for row in range(1, 3001)]
    book, sheet = demand(rows, mac)
    for row, column, code in [(7, 1, "#REF!"), *((row, 2, "#N/A") for row in range(2, 3001))]:
        sheet.put((row, column), Error(code))
        rows[row - 1][column - 1] = ErrorCell(code)
    sheet.put("B9", Error("#NUM!"))
    rows[8][1] = ErrorCell("#NUM!")
    assert rows_of(book) == dict(enumerate(rows, 1))
    assert book.app.calls["Evaluate"] < 150


def test_if_excel_will_not_count_errors_no_value_moves(mac):
    book, sheet = demand([[1, 2, 3], [4, 5, 6]], mac)
    sheet.put("B1", Error("#N/A"))
    book.app.broken = {"Evaluate"}
    if mac:
        with pytest.raises(ValueError, match="left out cells"):
            rows_of(book)
    else:
        assert rows_of(book)[1] == [1, ErrorCell("#N/A"), 3]


def test_if_excel_will_not_say_which_rows_are_hidden_none_is_taken_to_be(mac):
    book, sheet = demand([[1]] * 6, mac)
    sheet.hidden_rows, book.app.broken = {2}, {"SpecialCells"}
    assert read_book(book).grids[0].hidden_rows == set()


def test_formats_count_under_a_header_too(mac):
    settings = [["Setting", "Value"], ["Periods", 4], ["Line hours", dt.timedelta(hours=48)]]
    products = [["Product", "Holding cost", "Line hours per unit"], [42, 1]]
    book = open_book({"Settings": settings, "Products": products}, mac=mac)
    book.sheets("Products").put("A2", 42, "0000")
    book.sheets("Products").put("C2", 1 / 48, "h:mm")
    assert [grid.rows[-1][1] for grid in read_book(book).grids] == [
        settings[-1],
        [Padded(42, "0042"), 1, dt.time(0, 30)],
    ]


@pytest.mark.parametrize("calculating", [False, True], ids=["button", "formula"])
def test_cells_that_are_wholly_struck_through(calculating, mac):
    book, sheet = demand([["Chest", None, 5]] * 300, mac)
    sheet.strike("A7:F8")
    sheet.strike("C200")
    sheet.strike("A250", None)
    book.app.calculating = calculating
    [grid] = Reader(Tabs(book.xw), calculating=calculating).book().grids
    assert grid.struck == {(7, 1), (7, 3), (8, 1), (8, 3), (200, 3)}
    assert book.app.calls["Strikethrough"] < 70


def test_one_question_rules_out_struck_orders_and_no_other_sheet_is_asked(mac):
    book = open_book({"Products": [["Product"], ["Chest"]], "Demand": [["Chest", 5]] * 9}, mac=mac)
    book.sheets("Products").strike("A2")
    assert [grid.struck for grid in read_book(book).grids] == [set(), set()]
    assert book.app.calls["Strikethrough"] == 1


def test_of_very_many_struck_rows_the_first_are_found(mac, monkeypatch):
    monkeypatch.setattr("furnxl.excel.sheets.structure._STRIKE_CALLS", 30)
    book, sheet = demand([["Chest"]] * 200, mac)
    for row in range(2, 200, 2):
        sheet.strike(f"A{row}")
    assert {(2, 1), (4, 1)} <= read_book(book).grids[0].struck <= {(2 * n, 1) for n in range(100)}
    assert book.app.calls["Strikethrough"] == 31
