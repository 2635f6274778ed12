"""Firm lots by date, and a plant that is rolled forward with no renumbering."""

import datetime as dt
import random
from collections import Counter

import openpyxl
import pytest

import furnxl
from tests.books import problem, save
from tests.workbook.plant import errors
from tests.workbook.reading.test_times import DAYS, jan, plant
from tests.xlsx.test_firm import firm, rows, table
from tests.xlsx.zips import assert_sound

FIRM = ["Date", "Product", "Quantity", "Made"]


def read(*lots, **changes):
    found = problem(plant(Firm_Lots=[FIRM, *map(list, lots)], Settings_B3=jan(11), **changes))
    told = [(m.cell, m.text) for m in found.warnings if "Firm" in m.cell]
    return [(lot.period, lot.product, lot.quantity) for lot in found.firm_lots], told, found


def test_made_is_taken_off_and_gives_the_setup():
    lots, told, found = read(
        (jan(19), "Bed", 5), (jan(6), "Desk", 9, 4), (jan(4), "Bed", 8, 8), (jan(12), "Bed", 7)
    )
    assert (lots, told) == ([(1, "Desk", 5), (1, "Bed", 7), (2, "Bed", 5)], [])
    assert found.line[None].current_setup == "Desk"


def test_a_begun_lot_with_only_a_period_ran_where_it_is_listed():
    rows = [[*FIRM, "Period"], [None, "Bed", 8, 8, 1], [jan(4), "Desk", 9, 9, None]]
    assert problem(plant(Firm_Lots=rows, Settings_B3=jan(11))).line[None].current_setup == "Desk"


def test_a_given_current_setup_wins():
    *_, found = read((jan(6), "Desk", 9, 4), settings=[["Current setup", "Bed"]])
    assert found.line[None].current_setup == "Bed"


def test_a_past_lot_with_made_blank_is_planned_again_with_a_warning():
    lots, ((cell, text),), _ = read((jan(4), "Bed", 8), (jan(5), "Desk", 2, 0))
    assert lots == [(1, "Bed", 8), (1, "Desk", 2)]
    assert (cell, "Made is blank" in text) == ("'Firm Lots'!D2", True)


def test_lots_that_no_longer_fit_slip():
    """A week has 40 hours: 25 left over and 20 do not fit, and then nor do 20 and 30."""
    lots, ((cell, text),), _ = read(
        (jan(4), "Bed", 30, 5), (jan(11), "Desk", 20), (jan(18), "Bed", 30)
    )
    assert lots == [(1, "Bed", 25), (2, "Desk", 20), (3, "Bed", 30)]
    assert (cell, "rows 3 and 4 slip" in text) == ("'Firm Lots'!A3", True)


def test_a_date_needs_a_start_date():
    sheets = plant(shifts=None, Firm_Lots=[FIRM, [jan(4), "Bed", 1]], Settings_B3=None)
    sheets["Demand"] = [["Product", "Period", "Quantity"], ["Bed", 1, 1]]
    (error,) = errors(sheets)
    assert (error.cell, "Start date" in error.text) == ("'Firm Lots'!A2", True)


def test_a_date_holds_against_a_stale_period():
    found = problem(plant(Firm_Lots=[["Period", *FIRM], [1, jan(12), "Bed", 1]]))
    assert found.firm_lots[0].period == 2
    assert found.warnings[0].cell == "'Firm Lots'!A2"


def test_an_old_table_gains_date_and_made(tmp_path):
    old = [["Period", "Product", "Quantity"], [1, "Bed", 9]]
    path = save(plant(["Bed", jan(8), 9], ["Desk", jan(8), 3], Firm_Lots=old), tmp_path / "a.xlsx")
    workbook = openpyxl.load_workbook(path)
    table("A1:C2")(workbook["Firm Lots"])
    workbook.save(path)
    assert "with new columns Date and Made" in firm(path, 1)
    assert rows(path) == [
        [*old[0], "Date", "Made"],
        [*old[1], None, None],
        [None, "Desk", 3, jan(5), None],
    ]
    sheet = openpyxl.load_workbook(path)["Firm Lots"]
    assert (sheet.tables["Firm"].ref, sheet.column_dimensions["D"].width) == ("A1:E3", 12)
    assert_sound(path)


def test_version_1_keeps_its_periods(tmp_path):
    sheets = plant(shifts=None, Settings_B2=1, Firm_Lots=[["Period", "Product", "Quantity"]])
    sheets["Setups"] = [["From", "Bed", "Desk"], ["Bed", 0, 1], ["Desk", 1, 0]]
    firm(path := save(sheets, tmp_path / "a.xlsx"), 1)
    assert rows(path) == [["Period", "Product", "Quantity"], [1, "Bed", 1]]


@pytest.mark.parametrize("shifts", [DAYS, None], ids=["shifts", "no shifts"])
def test_six_weeks_with_no_renumbering(tmp_path, shifts):
    """Each Monday firms two weeks. The floor does its first, but for up to 12 of the last units."""
    draw, names = random.Random(3), ("Bed", "Desk", "Shelf")
    orders = [
        [name, jan(8) + dt.timedelta(weeks=week), draw.randint(6, 14)]
        for week in range(4)
        for name in names
    ]
    ordered, made, stock = Counter(), Counter(), Counter()
    for name, _, units in orders:
        ordered[name] += units
    settings = [["Periods", 8], ["Line hours", 40], ["Time limit", 0.3]]
    sheets = plant(*orders, shifts=shifts, settings=settings)
    sheets["Products"] = [
        [*sheets["Products"][0], "Backorder cost", "On hand"],
        *([name, 1, 1, 10, 0.5, 20, 0] for name in names),
    ]
    path, slips = save(sheets, tmp_path / "plan.xlsx"), 0
    for week in range(6):
        firm(path, 2)
        plan = furnxl.solve(furnxl.read(path))
        slips += any("slip" in warning.text for warning in plan.warnings)
        planned = Counter()
        for lot in plan.sequence.lots:
            planned[lot.product] += lot.quantity
        assert made + planned == ordered, week

        workbook = openpyxl.load_workbook(path)
        released = workbook["Firm Lots"]
        column = [cell.value for cell in released[1]].index("Made") + 1
        due = [lot for lot in plan.problem.firm_lots if lot.period == 1]
        for lot in due:
            units = lot.quantity - (min(lot.quantity, 12) if lot is due[-1] and week < 3 else 0)
            cell = released.cell(lot.source.row, column)
            cell.value = (cell.value or 0) + units
            made[lot.product] += units
            stock[lot.product] += units
        monday = jan(4) + dt.timedelta(weeks=week + 1)
        for name, date, quantity in workbook["Demand"].iter_rows(min_row=2):
            shipped = min(quantity.value, stock[name.value]) if date.value < monday else 0
            quantity.value -= shipped
            stock[name.value] -= shipped
        for row in workbook["Products"].iter_rows(min_row=2):
            row[-1].value = stock[row[0].value]
        workbook["Settings"]["B3"] = monday
        workbook.save(path)
    assert made == ordered
    assert not +stock
    assert slips
