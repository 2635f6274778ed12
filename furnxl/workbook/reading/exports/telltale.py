"""A column of orders or receipts that is not read, though its cells say what is no longer open."""

from furnxl.words import listed
from furnxl.workbook import schema
from furnxl.workbook.reading.exports.closed import verdict_on
from furnxl.workbook.reading.options import Options
from furnxl.workbook.reading.tables.place import Layout, contents_of
from furnxl.workbook.reading.tables.totals import amount_in
from furnxl.workbook.reading.values.column import is_blank, text_of
from furnxl.workbook.schema.abbreviations import fits, mentions
from furnxl.workbook.schema.exports import AIDS, aid_titled

_FEW, _SHORT = 8, 3
"""The most values that a status takes, and the most words in one."""
_CODES = {
    **dict.fromkeys(("c", "x", "cl", "cls", "clsd", "cn", "cx", "cncl", "shpd"), "closed"),
    **dict.fromkeys(("o", "op", "opn", "h", "p", "r"), "open"),
}
_OF_MONEY = r"%|\b(percent|pct|disc(ount)?|price|cost|tax|invoice|billing|payment)\b"
"""What is paid says nothing of what is shipped."""


def advice_on(layout: Layout, column: int, options: Options) -> str | None:
    """What the column looks like, and how to have it read."""
    title, of_orders = layout.title(column), (schema.DEMAND.title, schema.RECEIPTS.title)
    if layout.table.title not in of_orders or mentions(_OF_MONEY, title):
        return None
    enter = f"enter under Column titles in Settings: {title} ="
    otherwise = f"If it is your own, enter: {title} = ignore."
    if closed := _closed_statuses(layout, column, options):
        names = listed((f'"{text}"' for text in closed), last="or")
        return (
            f"It looks like a status, yet rows that are {names} are planned. To leave them out, "
            f"{enter} Status, and list them under Closed statuses. {otherwise}"
        )
    if _is_part_of_quantity(layout, column):
        return (
            "It looks like a part of Quantity, yet all of Quantity is planned. To take it off, "
            f"{enter} Delivered. If it is what is left, enter: {title} = Open quantity. {otherwise}"
        )
    return None


def _closed_statuses(layout: Layout, column: int, options: Options) -> list[str]:
    """None, unless half of its values are statuses: classes A, B and C are not, nor is a tick."""
    texts = [t for t in dict.fromkeys(map(text_of, contents_of(layout.rows, column))) if t]
    if len(texts) > _FEW:
        return []
    codes = _CODES if texts[1:] else {}
    verdicts = {
        text: codes.get(text.casefold()) or verdict_on(text, layout.table, None)
        for text in texts
        if len(text.split()) <= _SHORT
    }
    if stated := options.closed_statuses:
        verdicts |= {t: "closed" for t in texts if verdict_on(t, layout.table, stated) == "closed"}
    known = [verdict for verdict in verdicts.values() if verdict != "unknown"]
    if 2 * len(known) < len(texts) or {"closed", "open"}.isdisjoint(known):
        return []
    return [text for text, verdict in verdicts.items() if verdict.endswith("closed")]


def _is_part_of_quantity(layout: Layout, column: int) -> bool:
    """Never above it, and mostly none or all of it. A copy of it is not, nor are 0s and 1s."""
    table, title, quantity = layout.table, layout.title(column), layout.columns.get("quantity")
    if not quantity or aid_titled(table, title):
        return False
    is_open = fits(AIDS[table.title]["Open quantity"], layout.title(quantity))
    if is_open or "Open quantity" in layout.aids.values():
        return False
    pairs = []
    for cell, ordered in zip(
        *(contents_of(layout.rows, c) for c in (column, quantity)), strict=True
    ):
        part, whole = 0 if is_blank(cell) else amount_in(cell), amount_in(ordered)
        if part is None or (whole is not None and not 0 <= part <= whole):
            return False
        pairs.append((part, whole))
    some = [(part, whole) for part, whole in pairs if part]
    partly = [part for part, whole in some if part != whole]
    is_copy = len(some) == len(pairs) and not partly
    is_mark = bool(partly) and all(part <= 1 for part, _ in some)
    return bool(some) and 2 * len(partly) < len(pairs) and not is_copy and not is_mark
