"""Stock on a sheet of its own. That may be the user's, of timber, so it never stops a plan."""

from dataclasses import replace

from furnxl.workbook import schema
from furnxl.workbook.reading.exports import codes, outline, repeats
from furnxl.workbook.reading.exports.sheet import Export
from furnxl.workbook.reading.tables.body import IsName
from furnxl.workbook.reading.tables.place import Layout, content_at
from furnxl.workbook.reading.tables.totals import amount_in
from furnxl.workbook.reading.values.column import Unreadable


def stock_of(export: Export, products: Layout, is_name: IsName) -> Layout:
    """Its rows for listed products, unless Products has stock of its own."""
    key, column = export.columns["product"], export.columns["on_hand"]
    codes.decode(export, {schema.PRODUCTS.title: products})
    outline.flatten(export, is_name)
    if not any(map(is_name, export.contents(key))):
        return replace(export.layout, rows=[])
    own = products.columns.get("on_hand")
    if own and any(amount_in(content_at(cells, own)) for _, cells in products.rows):
        text = f"this stock is not read, since {products.sheet} has On hand. To use it, clear that."
        export.findings.warn(text, export.cell(None, column))
        return replace(export.layout, rows=[])
    named = zip(export.rows, export.contents(key), strict=True)
    export.leave_out({row[0]: "not a product" for row, name in named if not is_name(name)})
    values = zip(
        export.rows, export.values(column, schema.STOCK.column("on_hand"), tell=False), strict=True
    )
    unread = {row[0]: value for row, value in values if value is None or type(value) is Unreadable}
    faults = [row for row, value in unread.items() if value]
    export.warn(
        faults, column, "the stock in {rows} is no number that is clear, so it is left out."
    )
    export.leave_out(dict.fromkeys(unread, "it has no number"))
    repeats.add_up(export)
    repeats.mend_limits(export)
    return export.layout
