"""Draw a Report into a scratch workbook."""

import datetime as dt
import io
import math
import re
from collections.abc import Callable
from functools import cache
from itertools import zip_longest
from typing import Any

import xlsxwriter
from xlsxwriter.utility import quote_sheetname, xl_range_abs

from furnxl.workbook import charts, printing
from furnxl.workbook.report import Area, Cell, Chart, Report, Sheet, Style, Validation

_CREATED = dt.datetime(2000, 1, 1)  # Fixed, so that one report always gives the same bytes.
_SURROGATES = re.compile("[\ud800-\udfff]")
_LONGEST_TEXT = 32_767
_LONGEST_MESSAGE = 255
_CHART_TYPES = {
    "column": {"type": "column"},
    "stacked column": {"type": "column", "subtype": "stacked"},
    "bar": {"type": "bar"},
    "line": {"type": "line"},
}


def draw(report: Report, date1904: bool = False) -> bytes:
    """The report as an .xlsx file, whose dates count from 1904 if asked."""
    file = io.BytesIO()
    book = xlsxwriter.Workbook(file, {"in_memory": True, "date_1904": date1904})
    book.set_properties({"created": _CREATED})
    format_of = cache(lambda style: book.add_format(_format(style)))
    for sheet in report:
        page = book.add_worksheet(sheet.name)
        _lay_out(page, sheet, format_of)
        _set_up_printing(page, sheet)
        _fill(page, sheet, format_of)
        for (row, column), formula in sheet.formulas.items():
            look = format_of(sheet.cell(row, column).style)
            page.write_dynamic_array_formula(row, column, row, column, formula, look)
        for (row, column), note in sheet.notes.items():
            page.write_comment(row, column, _text(note), _note_box(note))
        for validation in sheet.validations:
            page.data_validation(*_corners(validation.area), _validation(validation))
        for chart in sheet.charts:
            place = {"object_position": 1, "description": _label(chart.title)}
            page.insert_chart(chart.place.top, chart.place.left, _chart(book, sheet, chart), place)
    book.close()
    return file.getvalue()


def _corners(area: Area) -> tuple[int, int, int, int]:
    return area.top, area.left, area.bottom, area.right


def _text(text: str, longest: int = _LONGEST_TEXT) -> str:
    """Text that a file can hold. Excel counts its length in UTF-16 units."""
    text = _SURROGATES.sub("\ufffd", text)
    if 2 * len(text) > longest and len(units := text.encode("utf-16-le")) > 2 * longest:
        return units[: 2 * longest - 2].decode("utf-16-le", "ignore") + "…"
    return text


def _label(text: str) -> str:
    """Text for a chart. An unseen joiner stops XlsxWriter taking `Hi!A1` for a reference."""
    return _text(re.sub("[\0-\x1f\ufffe\uffff]", " ", text).replace("!", "!\u2060"), 255)


def _format(style: Style) -> dict[str, object]:
    options = {
        "num_format": style.number_format != "General" and style.number_format,
        "bold": style.bold,
        "italic": style.italic,
        "font_size": style.size,
        "font_color": style.colour,
        "bg_color": style.fill,
        "align": style.align,
        "indent": style.indent,
        "valign": "vcenter",
        "text_wrap": style.wrap,
        "top": style.rule_above and 1,
        "top_color": style.rule_above,
        "bottom": style.rule_below and 1,
        "bottom_color": style.rule_below,
        "left": style.rule_beside and 1,
        "left_color": style.rule_beside,
        "right": style.rule_beside and 1,
        "right_color": style.rule_beside,
        "rotation": style.turned and 90,
    }
    return {name: value for name, value in options.items() if value}


def _lay_out(page: Any, sheet: Sheet, format_of: Callable[[Style], Any]) -> None:
    for column, (width, style) in enumerate(zip_longest(sheet.widths, sheet.column_styles)):
        width = printing.COLUMN_WIDTH if width is None else min(width, 255)
        page.set_column(column, column, width, style and format_of(style))
    for row in sheet.heights.keys() | sheet.row_styles.keys():
        height, style = sheet.heights.get(row, printing.ROW_HEIGHT), sheet.row_styles.get(row)
        page.set_row(row, min(height, 409), style and format_of(style))
    if any(sheet.frozen):
        page.freeze_panes(*sheet.frozen)
    if sheet.filter:
        page.autofilter(*_corners(sheet.filter))
    if sheet.tab_colour:
        page.set_tab_color(sheet.tab_colour)
    if not sheet.gridlines:
        page.hide_gridlines(2)


def _set_up_printing(page: Any, sheet: Sheet) -> None:
    setup = printing.page_setup(sheet)
    if not setup.upright:
        page.set_landscape()
    if setup.area:
        page.print_area(*_corners(setup.area))
    if setup.scale:
        page.set_print_scale(setup.scale)
        page.set_h_pagebreaks(list(setup.breaks))
    else:
        page.fit_to_pages(setup.across, setup.down)
    page.set_margins(left=0.5, right=0.5, top=0.5, bottom=0.7)
    page.set_footer("&L&A&RPage &P of &N")
    rows, columns = sheet.frozen
    if rows:
        page.repeat_rows(0, rows - 1)
    if columns and setup.across > 1:
        page.repeat_columns(0, columns - 1)


def _fill(page: Any, sheet: Sheet, format_of: Callable[[Style], Any]) -> None:
    for area in sheet.merged:
        if (area.top, area.left) != (area.bottom, area.right):
            style = sheet.cell(area.top, area.left).style
            page.merge_range(*_corners(area), "", format_of(style))
    plain = Cell().style
    looks: dict[int, Any] = {}  # By identity: hashing each cell's style would be slow.
    for row, cells in enumerate(sheet.rows):
        for column, cell in enumerate(cells):
            value, style = cell.value, cell.style
            if value is None and style is plain:
                continue
            look = looks.get(id(style)) or looks.setdefault(id(style), format_of(style))
            if value is None or value == "":
                page.write_blank(row, column, None, look)
            elif isinstance(value, str):
                _write_text(page, row, column, _text(value), look)
            elif isinstance(value, dt.date):
                page.write_datetime(row, column, value, look)
            elif math.isfinite(value):
                page.write_number(row, column, float(value), look)
            else:
                page.write_string(row, column, str(value).replace("inf", "∞"), look)


def _write_text(page: Any, row: int, column: int, text: str, look: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would store it as markup.
        page.write_rich_string(row, column, text[0], text[1], text[2:], look)
    else:
        page.write_string(row, column, text, look)


def _note_box(note: str) -> dict[str, object]:
    lines = sum(len(line) // 42 + 1 for line in note.splitlines())
    return {"author": "furnxl", "font_size": 9, "width": 300, "height": 16 * lines + 24}


def _validation(validation: Validation) -> dict[str, object]:
    message = _text(validation.message, _LONGEST_MESSAGE)
    options: dict[str, object] = {"error_message": message} if message else {"show_error": False}
    if validation.choices_from:
        name, area = validation.choices_from
        source = f"={quote_sheetname(name)}!{xl_range_abs(*_corners(area))}"
        return options | {"validate": "list", "source": source}
    if validation.kind == "list":
        return options | {"validate": "list", "source": list(validation.choices)}
    kind = {"number": "decimal", "whole number": "integer", "date": "date"}[validation.kind]
    return options | {"validate": kind, "criteria": ">=", "value": validation.minimum}


def _chart(book: Any, sheet: Sheet, chart: Chart) -> Any:
    drawn = book.add_chart(_CHART_TYPES[chart.kind])
    font = {"color": charts.INK, "size": charts.TEXT_SIZE}
    for series in chart.series:
        look: dict[str, object] = (
            {"line": {"color": series.colour, "width": charts.LINE_WIDTH}}
            if chart.kind == "line"
            else {"fill": {"color": series.colour}, "border": {"none": True}, "gap": charts.GAP}
        )
        cells = {
            "name": _label(series.name),
            "categories": [sheet.name, *_corners(chart.categories)],
            "values": [sheet.name, *_corners(series.values)],
        }
        if chart.kind == "bar":
            look["data_labels"] = {"value": True, "num_format": chart.number_format, "font": font}
        drawn.add_series(cells | look)

    labels = {
        "num_font": font,
        "num_format": charts.label_format(sheet, chart),
        "text_axis": True,
        "line": {"color": charts.AXIS},
        "major_tick_mark": "none",
        "minor_tick_mark": "none",
        "label_position": "low",
    }
    amounts = {
        "num_font": font,
        "num_format": chart.number_format,
        "line": {"none": True},
        "major_tick_mark": "none",
        "minor_tick_mark": "none",
        "major_gridlines": {"visible": True, "line": {"color": charts.FAINT}},
    }
    if chart.kind == "bar":  # Read from the top down; from 0, or a small saving would look large.
        drawn.set_y_axis(labels | {"reverse": True})
        scale = {"min": 0, "max": charts.bar_end(sheet, chart)}
        drawn.set_x_axis(scale | {"visible": False, "major_gridlines": {"visible": False}})
    else:
        drawn.set_x_axis(labels)
        drawn.set_y_axis(amounts)
    title_font = {"color": charts.TITLE_INK, "size": charts.TITLE_SIZE, "bold": True}
    drawn.set_title({"name": _label(chart.title), "name_font": title_font, "overlay": False})
    drawn.set_legend({"position": "bottom", "font": font, "none": len(chart.series) < 2})
    drawn.set_chartarea({"border": {"color": charts.FAINT}})
    width, height = printing.size(sheet, chart.place)
    drawn.set_size({"width": width - 1, "height": height - 1})  # So that it ends inside its place.
    return drawn
