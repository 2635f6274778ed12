"""The orders and receipts that do not count: closed, struck through, freight, or there twice."""

import re
from functools import cache

from furnxl.words import listed
from furnxl.workbook import schema
from furnxl.workbook.fields import Table, title_key
from furnxl.workbook.grid import Content, Grid
from furnxl.workbook.reading.exports.sheet import Export
from furnxl.workbook.reading.tables.listed import listed_on
from furnxl.workbook.reading.tables.place import Layout, content_at
from furnxl.workbook.reading.tables.totals import amount_in
from furnxl.workbook.reading.values.column import is_blank, text_of
from furnxl.workbook.schema.abbreviations import mentions, words_of

_CLOSED = re.compile(
    r"\b(cancel\w*|canc|cxl\w*|void\w*|delet\w+|reject\w*|lost|expired|closed?|complete(d|ly)?"
    r"|shipped|delivered|dispatched|despatched|fulfilled|storniert|annul\w+)\b"
)
_LIKELY_CLOSED = re.compile(
    r"\b(invoiced|billed|done|finished|to bill|to invoice|pending billing|quotes?|quotation"
    r"|estimate|returned)\b"
)
_NOT_YET = re.compile(
    r"\b(part\w*|not|non|nothing|un|to be|being|awaiting|to deliver|to ship|ship complete"
    r"|(production|pick\w*|credit check|manufactur\w+) (complete\w*|done|finished))\b"
    r"|\b(pending cancel|cancel\w* (request|pending))"
)
_OPEN = re.compile(
    r"\b(open\w*|new|active|released?|confirmed|approved|accepted|booked|entered|issued|firm\w*"
    r"|planned|scheduled|pending|progress|process\w*|production|back ?order\w*|ready|picked|picking"
    r"|packed|allocated|sales? order|sale|locked|late|overdue|rush|urgent|ok|on time|ordered"
    r"|un(shipped|delivered|fulfilled)|outstanding|waiting|started|wip)\b"
)
_ON_ITS_WAY = re.compile(r"\b(shipped|dispatched|despatched|in transit|purchase order)\b")
_AS_IF_SOLD = {
    "to receive": "to deliver",
    "received": "delivered",
    "draft": "quote",
    "rfq": "quote",
}
_YES, _NO = {"yes", "y", "true", "x", "1", "✓", "✔"}, {"no", "n", "false", "0", "-", "–", ""}


def leave_out_closed(export: Export, grid: Grid, listing: Layout | None) -> None:
    """`listing` is the sheet that lists what is ordered."""
    _not_made(export, listing)
    for column in export.candidates("Status"):
        _by_status(export, column)
    for aid in ("Closed", "Cancelled", "Delivered", "Still open", "Open quantity"):
        for column in export.candidates(aid):
            if aid == "Closed" or _is_flag(export, column):
                _by_flag(export, column, closed_if=aid not in ("Still open", "Open quantity"))
    _struck(export, grid)
    _repeats(export)


def _not_made(export: Export, listing: Layout | None) -> None:
    """A listed material may be sold as it is, and is still received."""
    settings = export.options.settings
    if settings.not_made:
        is_material = listed_on(
            listing if export.table is schema.RECEIPTS else None, families=False
        )
        is_out = cache(lambda name: settings.is_not_made(text_of(name)) and not is_material(name))
        names = zip(
            export.rows, export.contents(export.columns[export.table.key.name]), strict=True
        )
        export.leave_out({row[0]: "listed under Not made" for row, name in names if is_out(name)})


def _by_status(export: Export, column: int) -> None:
    texts = [text_of(content) for content in export.contents(column)]
    stated = export.options.closed_statuses
    verdicts = {text: verdict_on(text, export.table, stated) for text in dict.fromkeys(texts)}
    if words_of(export.title(column)) == "state" and "closed" not in verdicts.values():
        return  # It is part of the customer's address.
    export.use(column, "Status")
    cure = "In Settings, list under Closed statuses all that are not to be planned."
    for verdict, outcome in ("likely closed", "left out"), ("unknown", "planned"):
        if found := [text for text in verdicts if verdicts[text] == verdict]:
            names = listed((f'"{text}"' for text in found), last="or")
            first = export.rows[texts.index(found[0])][0]
            export.warn([first], column, f"orders that are {names} are {outcome}. {cure}")
    export.leave_out(
        {
            row: f'{export.title(column)} is "{text}"'
            for (row, _), text in zip(export.rows, texts, strict=True)
            if verdicts[text].endswith("closed")
        }
    )


def verdict_on(status: str, table: Table, stated: frozenset[str] | None) -> str:
    """`open`, `closed`, `likely closed` or `unknown`. `stated` are the Closed statuses."""
    return (_of_a_purchase if table is schema.RECEIPTS else _of_a_sale)(status, stated)


def _of_a_sale(status: str, stated: frozenset[str] | None) -> str:
    if stated is None:
        return _verdict(words_of(status))
    return "closed" if title_key(status) in stated else "open"


def _of_a_purchase(status: str, stated: frozenset[str] | None) -> str:
    """What a supplier has shipped is still to come. The setting may be meant for sales alone."""
    words = _ON_ITS_WAY.sub("open", words_of(status))
    if stated and title_key(status) in stated and words == words_of(status):
        return "closed"
    for bought, sold in _AS_IF_SOLD.items():
        words = words.replace(bought, sold)
    return _verdict(words)


def _verdict(words: str) -> str:
    if not words or _NOT_YET.search(words):
        return "open"
    if _CLOSED.search(words):
        return "closed"
    if _LIKELY_CLOSED.search(words):
        return "likely closed"
    return "open" if _OPEN.search(words) else "unknown"


def _is_flag(export: Export, column: int) -> bool:
    """Under `Shipped`, 1 may be a yes or one unit. Beside a larger order, it is not all of it."""
    texts = {text_of(content).casefold() for content in export.contents(column)}
    if not texts <= _YES | _NO or mentions("qty|quantity|units", export.title(column)):
        return False
    return not texts <= {"0", "1", "-", "–", ""} or not mentions(
        "deliver|receiv|ship|patch|fulfil|open$|outst|remain|pending|bal", export.title(column)
    )


def _by_flag(export: Export, column: int, closed_if: bool) -> None:
    def is_closed(content: Content) -> bool:
        text = text_of(content).casefold()
        return text not in _NO | {"open"} if closed_if else text in _NO - {""}

    export.use(column, "Status")
    export.leave_out(
        {
            row: f'{export.title(column)} is "{text_of(content)}"'
            for (row, _), content in zip(export.rows, export.contents(column), strict=True)
            if is_closed(content)
        }
    )


def _struck(export: Export, grid: Grid) -> None:
    """One cell that is struck through may be an old date, or half of a thought."""
    if not grid.struck:
        return
    key, used = export.columns[export.table.key.name], [*export.columns.values(), *export.across]
    amounts = export.across or [export.columns.get("quantity", key)]
    whole, partly = [], []
    for row, cells in export.rows:
        vital = [c for c in (key, *amounts) if not is_blank(content_at(cells, c))]
        if vital and all((row, column) in grid.struck for column in vital):
            whole.append(row)
        elif any((row, column) in grid.struck for column in used):
            partly.append(row)
    export.warn(
        whole, key, "what is struck through in {rows} is left out. To plan it, unstrike it."
    )
    text = "only part of {rows} is struck through, so it counts. To leave it out, strike it all."
    export.warn(partly, key, text)
    export.leave_out(dict.fromkeys(whole, "struck through"))


def _repeats(export: Export) -> None:
    """A report that joins orders to taxes or to notes has an order line once for each."""
    if not (order := export.columns.get("reference")):
        return
    lines = [
        column
        for column in export.candidates("Line number")
        if all(is_blank(c) or amount_in(c) is not None for c in set(export.contents(column)))
    ]
    columns = [order, *lines, *export.columns.values(), *export.across]
    seen, sure, unsure = set(), list[int](), list[int]()
    keys = zip(*map(export.contents, columns), strict=True)
    for (row, _), key in zip(export.rows, keys, strict=True):
        if key in seen and not is_blank(key[0]):
            (sure if lines and not is_blank(key[1]) else unsure).append(row)
        seen.add(key)
    for column in lines:
        export.use(column, "Line number")
    text = "the order line in {rows} is there already, with the same number, so it counts once."
    export.warn(sure, order, text)
    text = (
        "the order in {rows} is there already, with the same product, date and quantity. Both are "
        "planned. If it is one order line, add the line number to the export."
    )
    export.warn(unsure, order, text)
    export.leave_out(dict.fromkeys(sure, "the same order line again"))
