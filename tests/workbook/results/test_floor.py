"""Times on the result sheets, Gantt and Run Sheet. 4 January 2027 is a Monday."""

import datetime as dt
import io
import json
from dataclasses import replace

import openpyxl
import pytest

from furnxl.cli import as_json
from furnxl.evaluation.times import with_times
from furnxl.model.plan import Plan
from furnxl.model.problem import Problem
from furnxl.model.records import Holiday, Line, Order, Product, Shift
from furnxl.model.settings import PeriodLength, Settings
from furnxl.workbook import look
from furnxl.workbook.results import report, tables
from furnxl.workbook.results.floor import schedule
from furnxl.xlsx.files import open_workbook
from furnxl.xlsx.writing.draw import draw
from furnxl.xlsx.writing.write import write_results
from tests.workbook.results.plans import NOW, beside, column, line, sheets, texts, values
from tests.workbook.results.test_rules_shown import printed


def jan(day, hour=0, minute=0):
    return dt.datetime(2027, 1, day, hour, minute)


DAYS = [Shift("Mon-Fri", dt.time(7), dt.time(12)), Shift("Mon-Fri", dt.time(13), dt.time(16))]
BED = Product("Bed", setup_cost=1, setup_hours=1, line_hours_per_unit=0.5, backorder_cost=1)
DESK = replace(BED, name="=Desk", line_hours_per_unit=0.625, scrap=0.2)
ORDERS = [
    Order("Bed", 1, 20, reference="A", due_date=jan(4)),
    Order("=Desk", 1, 8, reference="B", due_date=jan(8)),
    Order("Bed", 2, 4, reference="C"),
]
RUNS = [(1, "Bed", 20), (1, "=Desk", 8), (2, "Bed", 4)]
"""With setups, 11 hours from Monday 07:00; then 6; and 3 after a holiday."""


def timed(runs=RUNS, orders=ORDERS, products=(BED, DESK), settings=(), **rest):
    problem = Problem(
        products=products,
        orders=orders,
        settings=Settings(**{"start_date": jan(4), "periods": 3} | dict(settings)),
        **{"shifts": DAYS, "holidays": [Holiday(jan(11))]} | rest,
    )
    return Plan(problem=problem, sequence=line(with_times(problem, line(runs).lots)), shop=None)


def boxes(sheet, row):
    """Each box of a row of Gantt: its text or else its colour, and its columns."""
    ends = {area.left: area.right for area in sheet.merged if area.top == row}
    return [
        (cell.value or cell.style.fill, range(at, ends.get(at, at) + 1))
        for at, cell in enumerate(sheet.rows[row])
        if at and cell.style.align
    ]


def rows_of(sheet, label):
    return [number for number, row in enumerate(values(sheet)) if row[:1] == [label]]


def test_sequence_the_formula_and_json_give_each_runs_times():
    plan = timed()
    sheet = sheets(plan)["Sequence"]
    assert values(sheet)[3][:5] == ["Period", "Product", "Quantity", "Start", "End"]
    assert column(sheet, "Start") == [jan(4, 7), jan(5, 10), jan(12, 7)]
    assert column(sheet, "End") == [jan(5, 10), jan(6, 8), jan(12, 10)]
    assert tables.sequence(plan).rows[0] == [1, "Bed", 20, "2027-01-04 07:00", "2027-01-05 10:00"]
    lot = json.loads(as_json.planned("a", plan))["sequence"]["lots"][1]
    assert (lot["start"], lot["end"]) == ("2027-01-05T10:00:00", "2027-01-06T08:00:00")


def test_without_shifts_there_are_no_times():
    made = sheets(timed(shifts=[]))
    assert not made.keys() & {"Gantt", "Run Sheet"}
    assert not {"Start", "Ready date"} & {*texts(made["Sequence"]), *texts(made["Order Status"])}


def test_an_order_in_its_period_but_after_its_date_is_not_on_time():
    made = sheets(timed())
    assert column(made["Order Status"], "Status") == ["After its date", "On time", "On time"]
    assert column(made["Order Status"], "Ready date") == [jan(5), jan(6), jan(12)]
    assert column(made["Order Status"], "Days late") == [1, 0, None]
    assert values(made["Summary"])[4][0].startswith("Of 3 orders: 1 after its date.")
    assert beside(made["Summary"], "Late or overdue")[0][0] == 1
    assert "After date 1 order, by up to 1 day, though made in the due period" in printed(timed())


def test_the_terminal_gives_summarys_count_of_late_orders():
    """A is ready a day after its date, and B is run a week late."""
    plan = timed([(1, "Bed", 20), (2, "=Desk", 8), (2, "Bed", 4)])
    assert beside(sheets(plan)["Summary"], "Late or overdue")[0][0] == 2
    assert "Orders 2 of 3 late or overdue: 1 late and 1 after its date" in printed(plan)


@pytest.mark.parametrize(
    ("period", "status", "ready", "days", "periods"),
    [(1, "On time", 7, 0, 0), (2, "On time", 15, 0, 0), (3, "Late", 21, 6, 2)],
)
def test_an_order_that_is_brought_forward_is_judged_by_its_date(
    period, status, ready, days, periods
):
    """Due on Friday 15, so to be made by Tuesday 12, when only the first week's work is over."""
    plan = timed(
        [(period, "Bed", 4)],
        [Order("Bed", 2, 4, due_date=jan(15))],
        [replace(BED, lead_time=3)],
        {"on_time_means": "By its date"},
    )
    made = sheets(plan)
    names = "Due period", "Make by period", "Status", "Ready date", "Days late", "Periods late"
    shown = [column(made["Order Status"], name)[0] for name in names]
    assert shown == [2, 1, status, jan(ready), days, periods]
    assert column(made["Sequence"], "Orders served") == ["Due in period 2"]
    assert ("Late" in texts(made["Run Sheet"])) == (status == "Late")


@pytest.mark.parametrize("hours_per_unit", [2, 0])
def test_a_run_from_or_to_midnight_is_ready_on_its_own_day(hours_per_unit):
    bed = replace(BED, line_hours_per_unit=hours_per_unit, setup_hours=0)
    shifts = [Shift("Mon-Fri", dt.time(0), dt.time(0))]
    made = sheets(timed([(1, "Bed", 12)], [Order("Bed", 1, 12)], [bed], shifts=shifts))
    assert column(made["Order Status"], "Ready date") == [jan(4)]


def test_gantt_draws_setups_runs_breaks_and_late_runs_to_scale():
    """40 hours make slots of 10 minutes. Lunch, and each half of a night, is one slot."""
    sheet = sheets(timed())["Gantt"]
    first, second = rows_of(sheet, "The line")
    off, drawn = "#DDE1E4", boxes(sheet, first)
    assert [(what, len(slots)) for what, slots in drawn[:15]] == [
        *[(off, 1), (look.INK, 6), ("Bed\n20", 24), (off, 1), ("Bed", 18), (off, 2)],
        *[("Bed", 18), (look.INK, 6), ("=Desk", 6), (off, 1), ("=Desk\n8", 18), (off, 2)],
        *[("=Desk", 6), (None, 24), (off, 1)],
    ]
    assert boxes(sheet, first + 1) == [("Late", drawn[at][1]) for at in (2, 4, 6)]
    assert boxes(sheet, first - 2)[0] == ("Mon 4 Jan", range(1, 52))
    assert boxes(sheet, second)[0] == ("Holiday", range(1, 52))
    assert not boxes(sheet, second + 1)


def test_gantt_colours_by_family_and_has_a_key():
    sheet = sheets(timed(products=[replace(each, family="Oak") for each in (BED, DESK)]))["Gantt"]
    assert [text for text, _ in boxes(sheet, 2)] == ["Setup", "Late", "Time off", "Free", "Oak"]
    cells = [cell for row in sheet.rows for cell in row]
    assert len({c.style.fill for c in cells if c.value in ("Oak", "Bed", "=Desk")}) == 1


def test_a_short_run_is_seen_or_else_counted():
    quick = replace(BED, setup_hours=0, line_hours_per_unit=0.01)
    products = [replace(quick, name=name) for name in "ABCD"]
    runs = [(1, name, 1) for name in "ABCD"]
    sheet = sheets(timed(runs, [Order(name, 1, 1) for name in "ABCD"], products))["Gantt"]
    assert "Too short to draw: 2 runs." in values(sheet)[1][0]


def test_run_sheet_has_times_units_to_start_and_orders():
    sheet = sheets(timed())["Run Sheet"]
    rows = values(sheet)
    assert rows[0] == ["Run Sheet: Week of Mon 4 Jan 2027"]
    assert rows[4:6] == [
        [1, jan(4, 7), 60, jan(5, 10), "Bed", 20, 20, "A", None, "Late"],
        [2, jan(5, 10), 60, jan(6, 8), "=Desk", 10, 8, "B", None, None],
    ]
    [top] = sheet.pages.tops
    assert rows[top + 1][0].startswith("1 run, in 32 hours of shifts. Holiday: Mon 11 Jan.")


def test_a_run_of_a_long_period_is_on_each_week_that_works_on_it():
    """1 + 50 hours from Friday 1 January: 8 that day, none for a week, then 40, and 3."""
    plan = timed(
        [(1, "Bed", 100)],
        [Order("Bed", 1, 100)],
        settings={"start_date": jan(1), "period_length": PeriodLength(1, "month")},
        holidays=[Holiday(jan(4), jan(8))],
    )
    sheet = sheets(plan)["Run Sheet"]
    firsts = [values(sheet)[top + 4] for top in (0, *sheet.pages.tops)]
    assert [row[-1] for row in firsts] == [
        "Runs on",
        None,
        "Begun earlier. Runs on",
        "Begun earlier",
    ]
    assert firsts[0][1:4] == [jan(1, 7), 60, jan(18, 10)]


def many_lines(lines, weeks):
    names = [f"L{number}" for number in range(1, lines + 1)]
    runs, orders = [(weeks, "Bed", 4, "L2")], [Order("Bed", weeks, 4)]
    return timed(runs, orders, settings={"periods": weeks}, lines=[Line(name) for name in names])


def test_each_line_and_week_is_a_printed_page():
    book = openpyxl.load_workbook(io.BytesIO(draw(report(many_lines(4, 2), NOW))))
    gantt, run_sheet = book["Gantt"], book["Run Sheet"]
    assert [run_sheet.cell(each.id + 1, 1).value for each in run_sheet.row_breaks.brk][2:5] == [
        "L4: Week of Mon 4 Jan 2027",
        "L1: Week of Mon 11 Jan 2027",
        "L2: Week of Mon 11 Jan 2027",
    ]
    assert [gantt.cell(each.id + 1, 1).value for each in gantt.row_breaks.brk] == [
        "Week of Mon 11 Jan 2027"
    ]
    for sheet in gantt, run_sheet:  # Fitting to pages would override the breaks.
        assert sheet.print_area
        assert 70 <= sheet.page_setup.scale <= 100


def test_many_lines_share_a_week_over_pages_and_many_weeks_are_cut(monkeypatch):
    monkeypatch.setattr(schedule, "MOST_LINE_WEEKS", 10)
    sheet = sheets(many_lines(10, 3))["Gantt"]
    assert [values(sheet)[top + 3][0] for top in sheet.pages.tops] == ["L6"]
    assert "The first 1 of 3 weeks" in values(sheet)[1][0]


def test_a_week_of_many_runs_goes_on_to_a_page_with_its_own_header():
    products = [Product(f"P{n}", setup_cost=1, line_hours_per_unit=0.5) for n in range(60)]
    runs, orders = [(1, p.name, 1) for p in products], [Order(p.name, 1, 1) for p in products]
    sheet = sheets(timed(runs, orders, products))["Run Sheet"]
    [top] = sheet.pages.tops
    assert "Page 2 of 2." in values(sheet)[top + 1][0]
    assert [row[0] for row in values(sheet) if isinstance(row[0], int)] == list(range(1, 61))


def test_a_users_gantt_is_left_alone_and_ours_is_emptied_without_shifts(tmp_path):
    book = openpyxl.Workbook()
    book.active.title, book.active["A1"] = "Gantt", "Mine"
    book.save(path := tmp_path / "a.xlsx")
    for plan in timed(), timed(shifts=[]):
        write_results(report(plan, NOW), open_workbook(path), path)
    book = openpyxl.load_workbook(path)
    assert list(book["Gantt"].values) == [("Mine",)]
    for sheet in book["Gantt (furnxl)"], book["Run Sheet"]:
        assert list(sheet.values) == [("The latest plan has nothing to show on this sheet.",)]
        assert (sheet.print_area, len(sheet.row_breaks)) == ("", 0)
