"""Writing into an open workbook, when Excel obliges and when it does not."""

import datetime as dt
import io
from dataclasses import replace
from zipfile import ZipFile

import pytest
from lxml import etree

from furnxl.excel.sheets.tabs import Tabs
from furnxl.excel.sheets.write import write_results
from furnxl.workbook.report import Area, Cell, Chart, Pages, Series, Sheet, Style
from furnxl.xlsx.writing.draw import draw
from tests.excel.model.systems import open_book

pytestmark = pytest.mark.parametrize("mac", [False, True], ids=["windows", "mac"])
LOOKS = ["Open", "Sheet.Copy", "Range.Copy", "SetSourceData", "AutoFilter", "Sheet.Activate"]
LOOKS += ["ResetAllPageBreaks"]


def sheet(rows, name="Summary", **more):
    return Sheet(
        name=name, rows=[[Cell(value) for value in row] for row in rows], widths=[9], **more
    )


def charted():
    rows = [[None, "Jan", "Feb"], ["Mill", 1, 2], ["Total", 9, 9], ["=Paint", 3, 4]]
    series = [Series(rows[row][0], Area(row, 1, row, 2), "#102030") for row in (1, 3)]
    chart = Chart("stacked column", "Workers", Area(0, 1, 0, 2), series, Area(5, 0, 15, 5))
    return sheet(rows, charts=[chart], filter=Area(0, 0, 3, 2), frozen=(1, 2), sections=[3])


@pytest.mark.parametrize("broken", [None, *LOOKS])
def test_text_stays_text_whichever_look_fails(broken, mac):
    texts = ["=1+1", "007", "1-2", "#N/A", "'tis", "TRUE", "+x", "1E3"]
    book = open_book({"Mine": []}, mac=mac)
    book.app.broken = {broken}
    for _ in ("added", "refilled"):
        write_results([sheet([texts, [None, 2]])], Tabs(book.xw))
        expected = {(1, column): text for column, text in enumerate(texts, 1)} | {(2, 2): 2}
        assert book.sheets("Summary").values() == expected


@pytest.mark.parametrize("broken", LOOKS)
def test_a_look_that_fails_is_reported_and_costs_no_figure(broken, mac):
    book = open_book({"Mine": []}, mac=mac)
    book.app.broken = {broken}
    assert write_results([charted()], Tabs(book.xw)) + write_results([charted()], Tabs(book.xw))
    assert book.sheets("Summary").values()[4, 3] == 4


def test_a_refilled_sheet_gets_its_chart_filter_and_panes(mac):
    book = open_book({"Mine": []}, mac=mac)
    for _ in range(3):
        assert write_results([charted()], Tabs(book.xw)) == []
    page = book.sheets("Summary")
    [chart] = [drawn.Chart for drawn in page.charts]
    assert (chart.ChartTitle.Text, chart.ChartType) == ("Workers", 52)
    assert [(series.Name, series.values.Address) for series in chart.series] == [
        ("Mill", "$B$2:$C$2"),
        ("\u2060=Paint", "$B$4:$C$4"),
    ]
    assert chart.series[0].XValues.Address == "$B$1:$C$1"
    assert [series.Interior.Color for series in chart.series] == [0x302010] * 2
    assert page.filter == "A1:C4"
    assert (page.view.FreezePanes, page.view.SplitRow, page.view.SplitColumn) == (True, 1, 2)


def test_a_refilled_sheet_gets_its_own_pages_and_loses_the_last_plans(mac):
    book = open_book({"Mine": []}, mac=mac)
    for rows, tops in (9, [3, 6]), (8, [4]):
        paged = sheet([[1]] * rows, pages=Pages(tops, upright=True), printed_columns=1)
        assert write_results([paged], Tabs(book.xw)) == []
        page = book.sheets("Summary")
        assert page.breaks == [top + 1 for top in tops]
        assert (page.PageSetup.PrintArea, page.PageSetup.Zoom) == (f"$A$1:$A${rows}", 100)
    assert page.PageSetup.Orientation == 1
    write_results([charted()], Tabs(book.xw))
    assert page.breaks == []
    write_results([replace(charted(), sections=())], Tabs(book.xw))
    setup = page.PageSetup
    assert (setup.PrintArea, setup.Zoom, setup.Orientation) == ("", False, 2)
    assert (setup.FitToPagesWide, setup.FitToPagesTall) == (1, 9999 if mac else False)
    assert (setup.PrintTitleRows, setup.PrintTitleColumns) == ("$1:$1", None)
    write_results([replace(charted(), sections=(), widths=[200, 200, 200])], Tabs(book.xw))
    assert (setup.FitToPagesWide, setup.PrintTitleColumns) == (3, "$A:$B")


def test_a_sheet_that_the_plan_lacks_is_emptied_but_kept(mac):
    book = open_book({"Mine": []}, mac=mac)
    write_results([charted(), sheet([[1], [2]], "Shortages")], Tabs(book.xw))
    write_results([sheet([[1]])], Tabs(book.xw))
    [line] = book.sheets("Shortages").values().values()
    assert "nothing to show" in line
    assert not book.sheets("Summary").charts


@pytest.mark.parametrize("broken", [None, "Open"])
@pytest.mark.parametrize(("date1904", "serial"), [(False, 36526), (True, 35064)])
def test_dates_follow_the_workbooks_system(date1904, serial, broken, mac):
    """1 January 2000 is day 36,526 from 1900, and 1,462 fewer from 1904."""
    book = open_book({"Mine": []}, mac=mac, date1904=date1904)
    book.app.broken = {broken}
    day = Cell(dt.datetime(2000, 1, 1), Style(number_format="d mmm yyyy"))
    for _ in ("added", "refilled"):
        write_results([Sheet(name="Summary", rows=[[day]], widths=[9])], Tabs(book.xw))
        assert book.sheets("Summary").values() == {(1, 1): serial}


def test_twenty_thousand_rows_take_no_more_calls_than_two(mac):
    calls = []
    for count in (2, 20_000):
        book = open_book({"Mine": []}, mac=mac)
        write_results([sheet([[1]])], Tabs(book.xw))
        write_results([sheet([[row] for row in range(count)])], Tabs(book.xw))
        assert book.sheets("Summary").values()[count, 1] == count - 1
        calls.append(book.app.calls.total())
    assert calls[0] == calls[1] < 130


@pytest.mark.parametrize("kind", ["stacked column", "bar"])
def test_a_chart_that_is_drawn_anew_looks_as_in_a_file(kind, mac):
    wanted = replace(charted(), charts=[replace(charted().charts[0], kind=kind)])
    dates = [Cell(), *[Cell(dt.datetime(2027, 1, 4), Style(number_format="d mmm"))] * 2]
    wanted = replace(wanted, rows=[dates, *wanted.rows[1:]])
    with ZipFile(io.BytesIO(draw([wanted]))) as file:
        xml = etree.fromstring(file.read("xl/charts/chart1.xml"))

    def stored(path, attribute="val"):
        found = xml.find(".//" + "//".join(f"{{*}}{name}" for name in path.split()))
        return found if found is None else found.get(attribute)

    def colour(path):
        return int.from_bytes(bytes.fromhex(stored(f"{path} srgbClr")), "little")

    book = open_book({"Mine": []}, mac=mac)
    for report in sheet([[1]]), wanted:
        assert write_results([report], Tabs(book.xw)) == []
    chart = book.sheets("Summary").charts[0].Chart
    labels, amounts = chart.axes
    assert chart.group.GapWidth == int(stored("gapWidth"))
    assert labels.TickLabels.NumberFormat == stored("catAx numFmt", "formatCode")
    assert labels.TickLabels.Font.Size * 100 == int(stored("catAx defRPr", "sz"))
    assert chart.ChartTitle.Font.Color == colour("title")
    assert labels.Border.Color == colour("catAx spPr")
    assert bool(labels.ReversePlotOrder) == (stored("catAx orientation") == "maxMin")
    assert amounts.HasMajorGridlines == (xml.find(".//{*}valAx/{*}majorGridlines") is not None)
    if kind == "bar":
        assert (amounts.MinimumScale, amounts.MaximumScale) == (0, float(stored("max")))
        assert chart.series[0].labels.NumberFormat == stored("dLbls numFmt", "formatCode")
    else:
        assert amounts.TickLabels.NumberFormat == stored("valAx numFmt", "formatCode")
        assert amounts.MajorGridlines.Border.Color == colour("majorGridlines")


def test_a_chart_that_is_there_is_kept_and_given_the_new_cells(mac):
    book = open_book({"Mine": []}, mac=mac)
    write_results([charted()], Tabs(book.xw))
    [drawn] = book.sheets("Summary").charts
    one = replace(
        charted().charts[0], series=charted().charts[0].series[:1], place=Area(9, 0, 19, 5)
    )
    write_results([replace(charted(), charts=[one])], Tabs(book.xw))
    assert book.sheets("Summary").charts == [drawn]
    assert ([series.Name for series in drawn.Chart.series], drawn.Top) == (["Mill"], 150)
