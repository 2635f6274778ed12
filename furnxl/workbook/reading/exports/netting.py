"""What is still owed of each order, in the units that are made."""

import math
import re
from typing import Any

from furnxl.words import listed
from furnxl.workbook.reading.exports.sheet import Export
from furnxl.workbook.reading.tables.place import Layout
from furnxl.workbook.reading.tables.totals import amount_in
from furnxl.workbook.reading.values.column import Unreadable, text_of
from furnxl.workbook.reading.values.names import name_key
from furnxl.workbook.schema.abbreviations import mentions, words_of

_PACKS = r"(box|boxes|bx|cases?|cs|cartons?|ctn|packs?|pk|pkg|pallets?|plt|bundles?|bags?|crates?)"
_SIZED = re.compile(rf"(?:{_PACKS}|set) ?(?:of |x ?)?(?P<n>\d+)( \w+)?|(?P<m>\d+) ?(per )?{_PACKS}")
_PACK = re.compile(rf"{_PACKS}|pairs?|pr")
_DOZEN = re.compile("dozens?|doz|dz")
_SINGLE = re.compile("ea|each|pcs?|pieces?|units?|nos?")

Amounts = list[float | None]


def net(export: Export, listing: Layout | None) -> None:
    """`listing` is the sheet that lists what is ordered, and may give its unit."""
    if export.across or not (column := export.columns.get("quantity")):
        return
    aids = "Open quantity", "Delivered", "Cancelled", "Stock quantity", "Units in each", "Unit"
    if not any(map(export.candidates, aids)) and "reference" not in export.columns:
        return
    ordered = _amounts(export, column, tell=False)
    owed, why = _owed(export, column, ordered)
    units, unit_why = _in_stock_units(export, column, ordered, owed, _own_units(export, listing))
    reasons, returns = {}, []
    changed = units != ordered
    if changed:  # All are then numbers, since fewer texts might no longer show their form.
        texts = any(isinstance(content, str) for content in export.contents(column))
        if texts and all(one is not None for one in ordered):
            _amounts(export, column)
    for place, (before, left, after) in enumerate(zip(ordered, owed, units, strict=True)):
        row = export.rows[place][0]
        if after is None:
            continue
        if before is not None and before < 0:
            returns += [row] * ("reference" in export.columns)
        elif after <= 0 and before != 0:
            reasons[row] = "nothing is left to deliver"
        elif after != before:
            said = " and ".join([why] * (left != before) + [unit_why] * (after != left))
            export.put(place, column, float(after), f"Quantity is {said}")
        elif changed:
            export.put(place, column, float(after))
    export.warn(
        returns, column, "a negative quantity, in {rows}, is taken for a return, and left out."
    )
    export.leave_out(reasons | dict.fromkeys(returns, "a return"))


def _amounts(export: Export, column: int, tell: bool = True) -> Amounts:
    values: list[Any] = export.values(column, export.table.column("quantity"), tell=tell)
    return [None if isinstance(value, Unreadable) else value for value in values]


def _aid(export: Export, aid: str) -> tuple[int, Amounts] | None:
    """The first column of that title, unless it holds no numbers, as one of dates would not."""
    for column in export.candidates(aid):
        has_numbers = any(amount_in(one) is not None for one in set(export.contents(column)))
        if has_numbers and not _is_money(export, column):
            export.use(column, aid)
            return column, _amounts(export, column)
    return None


def _is_money(export: Export, column: int) -> bool:
    """`Balance` may be what is owed in money, which is more than was ordered in units."""
    if mentions("qty|quantity|units|pcs", export.title(column)):
        return False
    if not export.is_titled_as(column, "Open quantity"):
        return False
    both = (_amounts(export, one, tell=False) for one in (column, export.columns["quantity"]))
    return any((left or 0) > (whole or math.inf) > 0 for left, whole in zip(*both, strict=True))


def _owed(export: Export, column: int, ordered: Amounts) -> tuple[Amounts, str]:
    if export.is_titled_as(column, "Open quantity"):
        return ordered, ""
    owed, gone = list(ordered), []
    still_open = _aid(export, "Open quantity")
    unknown = [n for n, one in enumerate(still_open[1]) if one is None] if still_open else None
    for aid in ("Delivered", "Cancelled") if unknown != [] else ():
        if found := _aid(export, aid):
            gone.append(f'"{export.title(found[0])}"')
            owed = [
                a and float(f"{a - (b or 0):.15g}") for a, b in zip(owed, found[1], strict=True)
            ]
    if not still_open:
        return owed, f"less {listed(gone)}"
    if unknown and not gone:
        text = f"{export.title(still_open[0])} is blank in {{rows}}, so the whole order is planned."
        export.warn([export.rows[place][0] for place in unknown], still_open[0], text)
    owed = [rest if left is None else left for left, rest in zip(still_open[1], owed, strict=True)]
    return owed, f'"{export.title(still_open[0])}"'


def _in_stock_units(
    export: Export, column: int, ordered: Amounts, owed: Amounts, own: list[str]
) -> tuple[Amounts, str]:
    if export.is_titled_as(column, "Stock quantity"):
        return owed, ""
    if found := _aid(export, "Open stock quantity"):
        units = [rest if one is None else one for one, rest in zip(found[1], owed, strict=True)]
        return units, f'"{export.title(found[0])}"'
    named = next(iter(export.candidates("Unit")), 0)
    words = [words_of(text_of(c)) for c in export.contents(named)] if named else [""] * len(owed)
    words = ["" if _is_same(word, unit) else word for word, unit in zip(words, own, strict=True)]
    sizes, source = _stated_sizes(export, ordered, words)
    if named:
        export.use(named, "Unit")
        unsized = [(n, word) for n, word in enumerate(words) if sizes[n] is None and owed[n]]
        guessed = {n: size for n, word in unsized if (size := _size_in(word))}
        sizes = [guessed.get(n, size) for n, size in enumerate(sizes)]
        cure = "To be sure, add the quantity in stock units to the export."
        text = f"Quantity in {{rows}} is multiplied by the size that its unit names. {cure}"
        export.warn([export.rows[n][0] for n in guessed], named, text)
        text = f"the unit in {{rows}} may hold several pieces, but each counts as one. {cure}"
        packs = [n for n, word in unsized if _PACK.fullmatch(word) and not own[n]]
        export.warn([export.rows[n][0] for n in packs], named, text)
        text = f"the unit in {{rows}} is not that of Materials, and is not converted. {cure}"
        others = [n for n, word in unsized if word and own[n] and n not in guessed]
        export.warn([export.rows[n][0] for n in others], named, text)
    units = [a and float(f"{a * (b or 1):.12g}") for a, b in zip(owed, sizes, strict=True)]
    return units, f'in pieces, by "{export.title(source or named)}"' if source or named else ""


def _own_units(export: Export, listing: Layout | None) -> list[str]:
    """For each row, the unit that its material is counted in."""
    if not listing or "unit" not in listing.columns:
        return [""] * len(export.rows)
    units = dict(zip(map(name_key, listing.texts("name")), listing.texts("unit"), strict=False))
    names = export.layout.texts(export.table.key.name)
    return [words_of(units.get(name_key(name), "")) for name in names]


def _is_same(unit: str, other: str) -> bool:
    singles = _SINGLE.fullmatch(unit) and _SINGLE.fullmatch(other)
    return bool(singles) or unit in (other, f"{other}s", f"{other}es", other.removesuffix("s"))


def _stated_sizes(export: Export, ordered: Amounts, words: list[str]) -> tuple[Amounts, int]:
    """The pieces in each unit that was ordered, and the column that tells."""
    several = [bool(_size_in(word) or _PACK.fullmatch(word) or word == "set") for word in words]
    for aid in "Stock quantity", "Units in each":
        for column in export.candidates(aid):
            sizes = _amounts(export, column, tell=False)
            if aid == "Stock quantity":
                sizes = [b / a if a and b else None for a, b in zip(ordered, sizes, strict=True)]
            if re.search("base|per u|uom|conversion|eaches", words_of(export.title(column))):
                is_conversion = True
            else:  # Stock qty may be what is in stock, and Pack size how single pieces are packed.
                singles = (size for size, many in zip(sizes, several, strict=True) if not many)
                is_conversion = any(several) and (
                    aid != "Stock quantity" or {*singles} <= {1, None}
                )
                sizes = [size if many else None for size, many in zip(sizes, several, strict=True)]
            if is_conversion:
                export.use(column, aid)
                _amounts(export, column)
                return sizes, column
    return [None] * len(ordered), 0


def _size_in(unit: str) -> float | None:
    if sized := _SIZED.fullmatch(unit):
        return float(sized["n"] or sized["m"]) or None
    return 12 if _DOZEN.fullmatch(unit) else None
