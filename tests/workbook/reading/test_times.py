"""Shifts, holidays, lead times and the clock. Every time is worked out by hand.

Monday is 4 January 2027. A unit takes an hour, and a changeover half an hour.
"""

import datetime as dt
from dataclasses import replace

import pytest

import furnxl
from furnxl.evaluation.check.times import time_faults
from furnxl.workbook.grid import Padded
from tests.books import problem
from tests.workbook.plant import _changed, errors

SHIFTS = ["Days", "Start", "End", "Line"]
DAYS = [["Mon-Fri", "7am", "12:00"], ["Mon-Fri", "12:30", "1530"]]
"""Eight hours, with a break."""
SCENARIO = ["Scenario", "Sheet", "Row", "Column", "Set", "Add"]


def jan(day, hour=0, minute=0):
    return dt.datetime(2027, 1, day, hour, minute)


def plant(*orders, shifts=DAYS, settings=(), **changes):
    sheets = {
        "Settings": [
            ["Setting", "Value"],
            ["Format version", 2],
            ["Start date", jan(4)],
            *settings,
        ],
        "Products": [
            ["Product", "Holding cost", "Line hours per unit", "Setup cost", "Setup hours"],
            ["Bed", 50, 1, 10, 0.5],
            ["Desk", 50, 1, 10, 0.5],
        ],
        "Demand": [["Product", "Due date", "Quantity"], *(orders or [["Bed", jan(8), 1]])],
        "Shifts": shifts and [SHIFTS, *map(list, shifts)],
    }
    return _changed(sheets, changes)


def times(*runs, **changes):
    """Of firm lots, so that the order is known."""
    firm = [["Period", "Product", "Quantity"], *map(list, runs)]
    lots = furnxl.solve(problem(plant(Firm_Lots=firm, **changes))).sequence.lots
    return [(lot.start, lot.end) for lot in lots]


def hours(sheets, periods=3, line=None):
    return [problem(sheets).line[line].hours(period) for period in range(1, periods + 1)]


def warnings(sheets):
    return [(m.cell, m.text) for m in furnxl.solve(problem(sheets)).warnings]


def test_a_run_pauses_for_the_break_and_the_night():
    assert times((1, "Bed", 6), (1, "Desk", 3)) == [
        (jan(4, 7), jan(4, 14)),
        (jan(4, 14), jan(5, 9)),
    ]


def test_a_run_that_ends_with_its_shift_ends_there_and_the_next_starts_after_it():
    assert times((1, "Bed", 4.5), (1, "Desk", 2.5), (1, "Bed", 1)) == [
        (jan(4, 7), jan(4, 12)),
        (jan(4, 12, 30), jan(4, 15, 30)),
        (jan(5, 7), jan(5, 8, 30)),
    ]


def test_a_night_shift_runs_past_midnight_and_into_saturday():
    nights = [["Mon-Fri", "22:00", "06:00"]]
    assert times((1, "Bed", 9), (1, "Desk", 30), shifts=nights) == [
        (jan(4, 22), jan(5, 23, 30)),
        (jan(5, 23, 30), jan(9, 6)),
    ]


def test_a_run_pauses_for_the_weekend():
    thursday = {"Settings_B3": jan(7)}
    assert times((1, "Bed", 17), **thursday) == [(jan(7, 7), jan(11, 8, 30))]


def test_a_run_pauses_for_a_holiday():
    off = [["Date", "End date", "Name"], [jan(5), jan(6), "Fair"]]
    assert times((1, "Bed", 9), Holidays=off) == [(jan(4, 7), jan(7, 8, 30))]


def test_each_period_starts_afresh_and_its_end_cuts_a_night_shift():
    """Sunday's 22:00 to 06:00 gives two hours to the week that ends, and six to the next."""
    sunday = [["Sun", "22:00", "06:00"]]
    assert hours(plant(shifts=sunday)) == [8, 8, 8]
    assert times((1, "Bed", 7), (2, "Desk", 2), shifts=sunday) == [
        (jan(4), jan(10, 23, 30)),
        (jan(11), jan(11, 2, 30)),
    ]


@pytest.mark.parametrize(
    ("run", "change", "words"),
    [
        (0, {"start": jan(4, 7, 30), "end": jan(4, 14, 30)}, "as soon as"),
        (0, {"end": jan(4, 13, 30)}, "hours that it takes"),
        (1, {"start": jan(4, 13), "end": jan(5, 8)}, "as soon as"),
        (1, {"end": jan(4, 17, 30)}, "outside"),
        (1, {"end": None}, "must have times"),
    ],
)
def test_the_check_catches_a_wrong_time(run, change, words):
    firm = [["Period", "Product", "Quantity"], [1, "Bed", 6], [1, "Desk", 3]]
    plan = furnxl.solve(problem(plant(Firm_Lots=firm)))
    lots = list(plan.sequence.lots)
    assert not any(time_faults(plan.problem, lots))
    lots[run] = replace(lots[run], **change)
    assert words in next(time_faults(plan.problem, lots))


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *(
            (one, "07:00")
            for one in ("7am", "7 AM", "7a.m.", "0700", 700, 7, "7:00", "7h", "07.00")
        ),
        *((one, "07:00") for one in (7 / 24, dt.time(7), Padded(700, "0700"), "0700 hrs")),
        *((one, "15:30") for one in ("3:30pm", "3.30 PM", 1530, 15.3, "15h30", "15:30:00")),
        *((one, "00:00") for one in ("24:00", "12am", "midnight", dt.timedelta(days=1), 2400, 0)),
        *((one, "12:00") for one in ("noon", "12pm", 0.5, dt.datetime(1899, 12, 30, 12))),
        (7.75, "07:45"),
        ("7.50", "07:50"),
    ],
    ids=repr,
)
def test_a_time_as_people_type_it(typed, meant):
    (shift,) = problem(plant(shifts=[["Mon", "1:00", typed]])).shifts
    assert f"{shift.end:%H:%M}" == meant


@pytest.mark.parametrize(
    "typed", [7.5, "25:00", 760, 30, "late", "15am", True, jan(4), -1], ids=repr
)
def test_what_is_no_sure_time_is_refused(typed):
    (error,) = errors(plant(shifts=[["Mon", typed, "23:00"]]))
    assert error.cell == "Shifts!B2"


@pytest.mark.parametrize(
    ("days", "count"),
    [("Mon-Fri", 5), ("Sat", 1), ("mon, wed & Fri", 3), ("Sun–Thu", 5), ("Monday to Thursday", 4),
     ("M-F", 5), ("Weekdays", 5), ("Daily", 7), ("Tues/Thurs", 2)],
)  # fmt: skip
def test_days_as_people_type_them(days, count):
    assert hours(plant(shifts=[[days, "6:00", "8:00"]]), 1) == [2 * count]


@pytest.mark.parametrize(
    ("changes", "cell", "words"),
    [
        ({"Shifts_A2": "Mon-Fry"}, "Shifts!A2", "Enter days such as"),
        ({"Shifts_C2": None}, "Shifts!C2", "End is blank"),
        ({"Shifts_D2": "North"}, "Shifts!D2", "North"),
        ({"Holidays": [["Date", "End date"], [jan(6), jan(5)]]}, "Holidays!B2", "before Date"),
        ({"Holidays": [["Date"], ["soon"]]}, "Holidays!A2", "Enter a date"),
        (
            {"Calendar": [["Period", "End date", "Line hours"], [1, jan(5), 0]]},
            "Calendar!B2",
            "Date",
        ),
        (
            {"Calendar": [["Date", "End date", "Line hours"], [jan(6), jan(17), 20]]},
            "Calendar!B2",
            "only part of period 1",
        ),
        (
            {"Settings_B3": None, "Demand": [["Product", "Period", "Quantity"], ["Bed", 1, 1]]},
            "Shifts!A2",
            "Start date",
        ),
    ],
)
def test_a_fault_names_its_cell(changes, cell, words):
    (error,) = errors(plant(**changes))
    assert error.cell == cell
    assert words in error.text


def test_overlapping_shifts_count_once_with_a_warning():
    sheets = plant(shifts=[["Mon-Fri", "6:00", "14:00"], ["Fri", "13:00", "15:00"]])
    assert hours(sheets, 1) == [41]
    ((cell, text),) = warnings(sheets)
    assert (cell, "overlaps" in text) == ("Shifts!B3", True)
    assert (
        warnings(plant(shifts=[["Mon-Fri", "6:00", "14:00"], ["Mon-Fri", "14:00", "22:00"]])) == []
    )


def test_an_afternoon_without_its_pm_gets_a_warning():
    ((cell, text),) = warnings(plant(shifts=[["Mon-Fri", "7:00", "3:30"]]))
    assert (cell, "enter 15:30" in text) == ("Shifts!C2", True)


def test_line_hours_and_calendar_cap_the_shifts():
    calendar = [["Period", "Line hours"], [2, 50], [3, 10]]
    assert hours(plant(settings=[["Line hours", 35]], Calendar=calendar)) == [35, 40, 10]


def test_a_line_has_its_own_shifts_and_holidays():
    shifts = [["Mon-Fri", "7:00", "15:00"], ["Fri", "7:00", "12:00", "North"]]
    shifts.append(["Sat", "7:00", "11:00", "South"])
    off = [["Date", "Line"], [jan(11), "South"], [jan(18)]]
    sheets = plant(shifts=shifts, Lines=[["Line"], ["North"], ["South"]], Holidays=off)
    assert hours(sheets, line="North") == [37, 37, 29]
    assert hours(sheets, line="South") == [44, 36, 36]


@pytest.mark.parametrize(
    "days_off",
    [
        {"Holidays": [["Date", "End date"], [jan(7), jan(12)]]},
        {"Bank holidays": [["From", "To"], [jan(7), jan(12)]]},
        {"Calendar": [["Date", "Description"], *([jan(day), "Works"] for day in (7, 8, 11, 12))]},
        {"Calendar": [["Date", "End date", "Line hours"], [jan(7), jan(12)]]},
        {"Calendar": [["Date", "End date", "Line hours"], [jan(7), jan(12), 0]]},
    ],
)
@pytest.mark.parametrize("shifts", [DAYS, None], ids=["shifts", "no shifts"])
def test_days_off_take_their_share(days_off, shifts):
    assert hours(plant(shifts=shifts, settings=[["Line hours", 40]], **days_off)) == [24, 24, 40]


def test_a_calendar_of_visits_shuts_nothing():
    sheets = plant(Calendar=[["Date", "Visitor"], [jan(5), "Auditor"]])
    assert hours(sheets, 1) == [40]
    assert "not read" in problem(sheets).warnings[0].text


def test_a_holiday_without_a_line_takes_the_shops_hours_too():
    sheets = plant(
        settings=[["Regular hours", 40], ["Overtime hours", 10]],
        Lines=[["Line"], ["North"]],
        Holidays=[["Date", "Line"], [jan(5)], [jan(12), "North"]],
        Stages=[["Stage", "Workers", "Hourly wage"], ["Mill", 1, 10]],
        Routing=[["Product", "Stage", "Hours per unit"], ["Bed", "Mill", 1], ["Desk", "Mill", 1]],
    )
    read = problem(sheets)
    assert [(read.regular_hours(t), read.overtime_hours(t)) for t in (1, 2)] == [(32, 8), (40, 10)]


@pytest.mark.parametrize(("version", "left", "words"), [(1, 40, "not read"), (None, 32, "is read")])
@pytest.mark.parametrize("sheet", ["Holidays", "Calendar"])
def test_holidays_came_with_version_2(version, left, words, sheet):
    sheets = plant(shifts=None, settings=[["Line hours", 40]], Settings_B2=version)
    sheets["Products"] = [row[:3] for row in sheets["Products"]]
    sheets["Setups"] = [["From", "Bed", "Desk"], ["Bed", 0, 1], ["Desk", 1, 0]]
    sheets[sheet] = [["Date", "Line hours"], [jan(5)]]
    assert hours(sheets, 1) == [left]
    assert words in problem(sheets).warnings[0].text


def periods(sheets):
    return [order.period for order in problem(sheets).orders]


@pytest.mark.parametrize(
    ("title", "lead"), [("Lead time", 7), ("Lead time (weeks)", 1), ("Lead time", "1 week")]
)
def test_a_lead_time_brings_orders_forward(title, lead):
    orders = [["Bed", jan(day), 1] for day in (6, 17, 18)]
    sheets = plant(*orders, ["Desk", jan(18), 1], Products_F1=title, Products_F2=lead)
    assert periods(sheets) == [1, 1, 2, 3]
    assert [order.period for order in replace(problem(sheets), overrides=()).orders] == [1, 1, 2, 3]


def test_a_set_is_told_that_its_lead_time_is_not_used():
    parts = [["Product", "Part", "Quantity"], ["Suite", "Bed", 2]]
    sheets = plant(["Suite", jan(15), 1], Parts=parts, Products_F1="Lead time")
    sheets["Products"].append(["Suite", None, None, None, None, 7])
    assert [cell for cell, text in warnings(sheets) if "is a set" in text] == ["Products!F4"]


def test_a_promise_allows_for_the_lead_time():
    """Week 1 is full, so 30 more are made in week 2, and ship 10 days, or two periods, later."""
    sheets = plant(["Desk", jan(8), 39], Products_F1="Lead time", Products_F2=10)
    assert furnxl.promise(problem(sheets), "Bed", 30).options[0].period == 4


def test_by_its_date_an_order_is_due_in_the_last_week_that_is_over():
    orders = [["Bed", jan(day), 1] for day in (4, 11, 14, 15, 17)]
    assert periods(plant(*orders)) == [1, 2, 2, 2, 2]
    strict = [["On time means", "By its date"]]
    assert periods(plant(*orders, settings=strict)) == [1, 1, 1, 2, 2]
    nights = [["Mon-Fri", "22:00", "6:00"]]
    assert periods(plant(*orders, settings=strict, shifts=nights)) == [1, 1, 1, 1, 2]


def scenario(*rows):
    (one,) = problem(plant(Scenarios=[SCENARIO, *(["S", *row] for row in rows)])).scenarios
    return one


def test_a_scenario_changes_a_shift_or_adds_one():
    assert scenario(["Shifts", "Mon-Fri", "Start", None, 0.5]).changed.line[None].hours(1) == 35
    start, end = ["Shifts", "Sat", "Start", "7am"], ["Shifts", "Sat", "End", "11:00"]
    assert scenario(start, end).changed.line[None].hours(1) == 44
    assert "one for End" in scenario(start).errors[0].text


@pytest.mark.parametrize(
    ("general", "own", "cells"),
    [(30, None, ["Settings!B4"]), (50, 30, ["Lines!B2"]), (30, 40, []), (None, None, [])],
)
def test_line_hours_below_the_shifts_get_a_warning(general, own, cells):
    sheets = plant(settings=[["Line hours", general]]) | {
        "Lines": [["Line", "Line hours"], ["A", own]]
    }
    warnings = furnxl.solve(problem(sheets)).warnings
    assert [one.cell for one in warnings if "Shifts gives A 40 hours" in one.text] == cells
