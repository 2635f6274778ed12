"""Set a refilled sheet up for printing. Pasting its cells leaves the last plan's pages."""

import xlwings as xw
from xlsxwriter.utility import xl_col_to_name

from furnxl.excel.dialect import Constant, Native
from furnxl.workbook.printing import page_setup
from furnxl.workbook.report import Sheet

_UPRIGHT, _LANDSCAPE = Constant(1, "portrait"), Constant(2, "landscape")
_MANUAL = Constant(-4135, "page_break_manual")
_ANY_NUMBER = 9999
"""Of pages, on a Mac. Windows takes `False`."""


def set_up_printing(page: xw.Sheet, sheet: Sheet) -> None:
    native, wanted = Native(page.api), page_setup(sheet)
    area, (rows, columns) = wanted.area, sheet.frozen
    setup = native.part("PageSetup").set(
        Orientation=_UPRIGHT if wanted.upright else _LANDSCAPE,
        PrintArea=f"$A$1:${xl_col_to_name(area.right)}${area.bottom + 1}" if area else "",
        Zoom=wanted.scale or False,
    )
    if sheet.pages or sheet.sections:  # Any other has only such breaks as the user gave it.
        native.call("ResetAllPageBreaks")
    if not wanted.scale:
        down = wanted.down or (_ANY_NUMBER if native.mac else False)
        setup.set(FitToPagesWide=wanted.across, FitToPagesTall=down)
    if rows:
        setup.set(PrintTitleRows=f"$1:${rows}")
    if columns and wanted.across > 1:
        setup.set(PrintTitleColumns=f"$A:${xl_col_to_name(columns - 1)}")
    for row in wanted.breaks:
        native.part("Rows()", row + 1).set(PageBreak=_MANUAL)
