"""Add runs to a file's Firm Lots."""

import datetime as dt
from dataclasses import replace
from functools import cache, partial

from openpyxl.formula.translate import Translator
from openpyxl.styles.numbers import is_date_format

from furnxl.workbook.firm import Firming, refusal
from furnxl.workbook.grid import ExcelTable
from furnxl.workbook.report import Area
from furnxl.workbook.shipped import EVERY_SHEET, template_path
from furnxl.xlsx.files import load
from furnxl.xlsx.parts.formats import is_date, number_formats
from furnxl.xlsx.parts.markup import Element, append, child, children, is_true
from furnxl.xlsx.parts.workbook import Tab, Workbook
from furnxl.xlsx.parts.worksheet import (
    Place,
    Worksheet,
    area_of,
    corners_of,
    has_formula,
    reference_to,
)
from furnxl.xlsx.writing import dates
from furnxl.xlsx.writing.graft import Graft


def fill(workbook: Workbook, firming: Firming) -> None:
    tab = workbook.tab(firming.sheet)
    if tab and firming.is_new:
        raise refusal(f'The sheet "{tab.name}" cannot hold a list. Rename it.')
    sheet = Worksheet(workbook, tab or _add_sheet(workbook, firming.sheet))
    if any(is_true(entry.get("sheet")) for entry in children(sheet.root, "sheetProtection")):
        raise refusal(f"{firming.sheet} is protected. Choose Review > Unprotect Sheet there.")
    _require_room(sheet, firming)
    formats = number_formats(workbook)
    date_style = cache(partial(dates.date_style, workbook))  # Each call parses all the styles.
    for place, value in firming.cells.items():
        cell = _styled(sheet, place, firming)
        code = formats.get(style := cell.get("s", "0"), "General")
        if isinstance(value, dt.datetime):
            if not is_date(code):
                format_id = dates.format_for(value)
                cell.set("s", date_style(style, format_id))
                dates.make_room(sheet, place[1], format_id)
            value = dates.serial(workbook, value)
        elif not isinstance(value, str) and is_date_format(code):
            text = "this cell would show its number as a date. Format the column as General."
            raise refusal(text, sheet.name(place))
        sheet.put(place, value, calculated=False)
    _update_table(workbook, sheet, firming)
    for title in firming.new_titles:
        _widen_filter(sheet, title)
    for place in firming.needed:
        sheet.stretch(Area(*place, *place))
    sheet.store()


def _add_sheet(workbook: Workbook, name: str) -> Tab:
    template = load(template_path(EVERY_SHEET).read_bytes())
    graft = Graft(template, workbook)
    tab = graft.add(next(tab for tab in template.tabs if tab.name == name))
    # The user's Products may keep its names in another column.
    graft.drop_lists_from(tab, {other.name for other in template.tabs})
    return tab


def _require_room(sheet: Worksheet, firming: Firming) -> None:
    """The cells that were read show neither an empty merged cell nor a formula that gives ""."""
    merged = children(sheet.root, "mergeCells", "mergeCell")
    arrays = children(sheet.root, "sheetData", "row", "c", "f[@t='array']")
    areas = [("a merged cell", area_of(entry.get("ref", "A1"))) for entry in merged]
    areas += [("a formula", area_of(entry.get("ref", "A1"))) for entry in arrays]
    for row, column in firming.needed:
        if any(has_formula(cell) for _, cell in sheet.cells(Area(row, column, row, column))):
            raise firming.blocked((row, column), "a formula")
        for what, area in areas:
            if area.top <= row <= area.bottom and area.left <= column <= area.right:
                raise firming.blocked((row, column), what)


def _styled(sheet: Worksheet, place: Place, firming: Firming) -> Element:
    """Without a look of its own, it takes the last firm lot's or, as a title, its neighbour's."""
    cell, row, column = sheet.cell(place), firming.model_row, place[1]
    if place in firming.new_titles:
        row, column = place[0], column - 1
    if row and cell.get("s", "0") == "0":
        for _, model in sheet.cells(Area(row, column, row, column)):
            cell.set("s", model.get("s", "0"))
    return cell


def _update_table(workbook: Workbook, sheet: Worksheet, firming: Firming) -> None:
    if not ((old := firming.table) and (new := firming.grown)):
        return
    package = workbook.package
    for part in package.all_linked(sheet.tab.part, "table"):
        table = package.xml(part)
        if corners_of(table.get("ref", "A1")) != old[:4]:
            continue
        if table.get("tableType", "worksheet") != "worksheet":
            text = "a query fills this table, and would drop new rows. Add the runs at its source."
            raise refusal(text, sheet.name((old.top, old.left)))
        table.set("ref", reference_to(Area(*new[:4])))
        for entry in children(table, "autoFilter"):
            body = Area(new.top, new.left, new.bottom - new.totals_rows, new.right)
            entry.set("ref", reference_to(body))
        for title in firming.new_titles:
            _add_column(table, str(firming.cells[title]))
        table.attrib.pop("insertRow", "")  # It says that the table has no rows.
        _fill_down(sheet, table, old, firming)
        package.write(part, table)


def _add_column(table: Element, title: str) -> None:
    for columns in children(table, "tableColumns"):
        numbers = [int(entry.get("id", "0")) for entry in children(columns, "tableColumn")]
        append(columns, "tableColumn", id=str(max(numbers) + 1), name=title)
        columns.set("count", str(len(numbers) + 1))


def _widen_filter(sheet: Worksheet, title: Place) -> None:
    """Sorting by a filter that left the new column out would mix the lots up."""
    for entry in children(sheet.root, "autoFilter"):
        area = area_of(entry.get("ref", "A1"))
        if area.top == title[0] and area.right < title[1]:
            entry.set("ref", reference_to(replace(area, right=title[1])))


def _fill_down(sheet: Worksheet, table: Element, old: ExcelTable, firming: Firming) -> None:
    """Give the table's new rows its calculated columns, which it states for its first row."""
    for column, entry in enumerate(children(table, "tableColumns", "tableColumn"), old.left):
        formula = child(entry, "calculatedColumnFormula")
        for row in range(old.bottom + 1, firming.last_row + 1):
            if (row, column) not in firming.cells:
                cell = _styled(sheet, (row, column), firming)
                if formula is not None and not is_true(formula.get("array")) and not len(cell):
                    moved = Translator(f"={formula.text}", "A1")
                    append(cell, "f").text = moved.translate_formula(row_delta=row - old.top - 1)[
                        1:
                    ]
