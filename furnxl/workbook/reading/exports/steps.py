"""The steps that take a list's rows to its records, in order."""

from collections.abc import Mapping

from furnxl.workbook import schema
from furnxl.workbook.grid import Grid
from furnxl.workbook.reading.exports import closed, codes, dates, netting, outline, repeats
from furnxl.workbook.reading.exports.sheet import Export
from furnxl.workbook.reading.tables.body import Body, IsName
from furnxl.workbook.reading.tables.place import Layout

_OF_ORDERS = (schema.DEMAND, schema.FORECAST, schema.RECEIPTS)


def records_of(export: Export, grid: Grid, lists: Mapping[str, Layout], is_name: IsName) -> Layout:
    """`lists` are the sheets that came before."""
    codes.decode(export, lists)
    dates.take_spare_dates(export)
    outline.flatten(export, is_name)
    export.rows = Body(export.layout, grid, is_name, export.findings).records()
    if export.table in _OF_ORDERS and export.table.key.name in export.columns:
        listing = lists.get(export.table.key.names_from or "")
        closed.leave_out_closed(export, grid, listing)
        netting.net(export, listing)
    if export.table.record:
        dates.date_weeks(export)
        dates.date_months(export)
    repeats.per_unit(export)
    repeats.add_up(export)
    repeats.mend_limits(export)
    return export.layout
