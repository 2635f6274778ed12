"""Things that an ERP lists on several rows, and amounts that it gives for a whole batch."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import chain

from furnxl.model.measures import LOSS, NUMBER
from furnxl.workbook.fields import Field
from furnxl.workbook.grid import Percent
from furnxl.workbook.reading.exports.sheet import Export
from furnxl.workbook.reading.tables.place import content_at
from furnxl.workbook.reading.values.column import text_of
from furnxl.workbook.schema.abbreviations import words_of

_ADDING = {
    "Products": ("on_hand",),
    "Stock": ("on_hand",),
    "Materials": ("on_hand",),
    "Parts": ("quantity",),
    "Routing": ("hours_per_unit", "material_cost", "pay_per_unit"),
}
_UNFIT = re.compile(r"quarantin|damag|scrap|reject|repair|return|block|\bq[ac]\b", re.IGNORECASE)


def per_unit(export: Export) -> None:
    """Std hours for a Batch size of 100, unless its own title says that it is for one unit."""
    for batch in export.candidates("Batch size")[:1]:
        field = export.table.column(_ADDING[export.table.title][0])
        if not (column := export.columns.get(field.name)):
            return
        if re.search(
            r"\b(per|unit|each|piece)\b", words_of(export.title(column)).replace("per batch", "")
        ):
            return
        export.use(batch, "Batch size")
        sizes, rows = export.values(batch, replace(field, measure=NUMBER)), []
        amounts = export.values(column, field, tell=False)
        for place, (size, amount) in enumerate(zip(sizes, amounts, strict=True)):
            if _are_numbers(size, amount) and size > 0 and size != 1:
                why = f'{field.title} is divided by "{export.title(batch)}"'
                export.put(place, column, amount / size, why)
                rows.append(export.rows[place][0])
        text = (
            f"{export.title(column)} in {{rows}} is taken to be for a batch, and is divided by "
            f"{export.named(batch)}. If it is for one unit, enter under Column titles in Settings: "
            f"{export.title(batch)} = ignore."
        )
        export.warn(rows, column, text)


def add_up(export: Export) -> None:
    """A row for each warehouse, for each place in a bill, or for each operation at a stage."""
    table, columns = export.table, export.columns
    if table.title not in _ADDING or table.key.name not in columns:
        return
    adding = [table.column(name) for name in _ADDING[table.title] if name in columns]
    keys = [columns[f.name] for f in table.columns if f.name in columns and _is_key(f)]
    groups: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for place, (_, cells) in enumerate(export.rows):
        groups[tuple(text_of(content_at(cells, c)).casefold() for c in keys)].append(place)
    places = export.candidates("Place")
    amounts = {
        field.name: export.values(columns[field.name], field, tell=False) for field in adding
    }
    scrap = columns.get("scrap", 0) if table.title == "Parts" else 0
    losses = export.values(scrap, table.column("scrap"), tell=False) if scrap else []
    others = [c for name, c in columns.items() if name not in amounts and c not in (*keys, scrap)]
    unread = set(range(1, export.width + 1)) - {*columns.values()}
    merged: dict[int, str] = {}
    for first, *rest in (group for key, group in groups.items() if group[1:] and key[0]):
        rows = [export.rows[place][1] for place in (first, *rest)]
        agreed = {c: {content_at(cells, c) for cells in rows} - {None, ""} for c in others}
        sizes = {name: [values[n] or 0 for n in (first, *rest)] for name, values in amounts.items()}
        if any(len(one) > 1 for one in agreed.values()) or not _are_numbers(
            *chain(*sizes.values())
        ):
            continue
        lost = [losses[n] or 0 for n in (first, *rest)] if scrap else []
        if not all(LOSS.holds(share) for share in lost):
            continue
        is_stock = "on_hand" in _ADDING[table.title]
        sites = {tuple(content_at(cells, column) for column in places) for cells in rows}
        by_place = len(sites) == len(rows) or table.record is None
        telling = unread if is_stock and table.record else range(1, export.width + 1)
        apart = {tuple(content_at(cells, column) for column in telling) for cells in rows}
        if len(apart) < len(rows) and table.title in ("Products", "Materials", "Routing"):
            continue  # With nothing to tell its rows apart, it is a slip.
        if is_stock and not by_place and any(len(set(each)) > 1 for each in sizes.values()):
            continue
        for name, each in sizes.items() if by_place or not is_stock else ():
            why = f"{table.column(name).title} is the sum of several rows"
            export.put(first, columns[name], float(sum(each)), why)
        for column, (content,) in ((c, one) for c, one in agreed.items() if one):
            export.put(first, column, content)
        if len(set(lost)) > 1 and (used := sum(sizes.get("quantity", ()))) > 0:
            taken = sum(n / (1 - share) for n, share in zip(sizes["quantity"], lost, strict=True))
            export.put(first, scrap, Percent(1 - used / taken), "Scrap is that of several rows")
        merged |= {export.rows[place][0]: "taken together with an earlier row" for place in rest}
    for column in places if merged or table.record is None else ():
        export.use(column, "Place")
        unfit = [
            r
            for (r, _), c in zip(export.rows, export.contents(column), strict=True)
            if _UNFIT.search(text_of(c))
        ]
        export.warn(unfit, column, "the stock in {rows} counts, though it may not be fit to ship.")
    if not places and table.record:
        text = "what is in {rows} is listed further up as well. Both rows are taken together."
        export.warn(list(merged), keys[0], text)
    export.leave_out(merged)


def mend_limits(export: Export) -> None:
    """An ERP writes 0 for no limit, and lets stock go below nothing."""
    for field in export.table.columns:
        column = export.columns.get(field.name)
        if not column or not (field.zero_is_blank or field.name == "on_hand"):
            continue
        below = []
        for place, value in enumerate(export.values(column, field, tell=False)):
            is_dash = not re.search(r"\d", text_of(content_at(export.rows[place][1], column)))
            if field.zero_is_blank and value == 0 and not is_dash:
                export.put(place, column, None, f"A {field.title} of 0 is none")
            elif not field.zero_is_blank and _are_numbers(value) and value < 0:
                export.put(place, column, 0.0, "On hand cannot be below 0")
                below.append(export.rows[place][0])
        text = "On hand is below 0 in {rows}, and is taken as 0. Units that are owed need an order."
        export.warn(below, column, text)


def _is_key(field: Field) -> bool:
    return field.kind == "name" and (field.required or field.name == "stage")


def _are_numbers(*values: object) -> bool:
    return all(isinstance(value, int | float) for value in values)
