"""Grouped reports and pivot tables: headings with their sums, and labels that stand only once."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from furnxl.workbook.grid import Content
from furnxl.workbook.reading.exports.sheet import Export
from furnxl.workbook.reading.tables.body import IsName, is_footer
from furnxl.workbook.reading.tables.place import Row, content_at
from furnxl.workbook.reading.tables.totals import Sums, amount_in, total_of
from furnxl.workbook.reading.values.column import is_blank, text_of

_LEVELS = 4
_OUTLINED = ("Demand", "Forecast", "Routing", "Parts", "Stock")
_OF_THE_ORDER = ("reference", "customer", "period", "due_date")


def flatten(export: Export, is_name: IsName) -> None:
    """Leave out the headings, and give every row the labels that it shares with those above."""
    table = export.table
    if table.key.name in export.columns and table.title in _OUTLINED:
        _Outline(export, is_name).flatten()


class _Outline:
    def __init__(self, export: Export, is_name: IsName) -> None:
        self._export, self._is_name, table, columns = export, is_name, export.table, export.columns
        fields = [field for field in table.columns if field.name in columns]
        self._key, self._order = columns[table.key.name], columns.get("reference", 0)
        self._when = [columns[name] for name in table.one_of if name in columns]
        self._needed = [columns[f.name] for f in fields if f.required and f.kind != "number"]
        self._amounts = [columns[f.name] for f in fields if f.required and f.kind == "number"]
        self._amounts += export.across
        labels = [columns[f.name] for f in fields if f.kind not in ("number", "percent")]
        self._labels = sorted([*labels, *export.candidates("Place")])
        self._of_order = [columns[name] for name in _OF_THE_ORDER if name in columns]
        self._statuses = export.candidates("Status")
        self._descriptions = export.candidates("Description")

    def flatten(self) -> None:
        export = self._export
        headings = self._headings() if export.table.wide else set()
        doubtful = [row[0] for row in export.rows if row[0] in headings and self._is_whole(row)]
        text = "{rows}: taken for the sum of the rows below, and not for an order of its own."
        export.warn(doubtful, self._key, text)
        left_out = dict.fromkeys(headings, "a heading, with the sum of its group")
        numbered_once = self._is_numbered_once()
        if numbered_once or not all(map(self._is_whole, export.rows)):
            left_out |= self._fill_down(headings, numbered_once)
        export.leave_out(dict(sorted(left_out.items())))

    def _is_whole(self, row: Row) -> bool:
        cells = row[1]
        return not is_blank(content_at(cells, self._key)) and not self._is_undated(cells)

    def _is_undated(self, cells: Sequence[Content]) -> bool:
        for column in self._when:
            if not is_blank(content_at(cells, column)):
                return False
        return bool(self._when)

    def _shape(self, cells: Sequence[Content]) -> tuple[bool, ...]:
        """Which labels are blank. A period and a date count as one."""
        others = (column for column in self._labels if column not in self._when)
        return self._is_undated(cells), *(is_blank(content_at(cells, c)) for c in others)

    def _sizes(self, cells: Sequence[Content]) -> list[float]:
        return [amount_in(content_at(cells, column)) or 0 for column in self._amounts]

    def _is_furniture(self, cells: Sequence[Content]) -> bool:
        labelled = any(total_of(content) is not None or is_footer(content) for content in cells)
        return labelled and not self._is_name(content_at(cells, self._key))

    def _headings(self) -> set[int]:
        """A grouped report begins with its headings, one for each level. The innermost is last."""
        found: set[int] = set()

        def figures() -> Iterator[Row]:
            for row in self._export.rows:
                if (
                    row[0] not in found
                    and any(self._sizes(row[1]))
                    and not self._is_furniture(row[1])
                ):
                    yield row

        leading = [self._shape(row[1]) for row, _ in zip(figures(), range(_LEVELS), strict=False)]
        for shape in reversed(dict.fromkeys(leading)):
            if any(shape):
                found |= self._sums_of_groups(figures(), shape)
        return found

    def _sums_of_groups(self, rows: Iterator[Row], shape: tuple[bool, ...]) -> set[int]:
        """The rows with those labels blank, if each is the sum of some rows that follow it."""
        found: set[int] = set()
        heading: Row | None = None
        rest: list[float] = []
        for row in rows:
            own = self._shape(row[1])
            if own == shape:
                if heading:
                    return set()
                heading, rest = row, self._sizes(row[1])
            elif heading and self._belongs(row, own, heading, shape):
                rest = [left - size for left, size in zip(rest, self._sizes(row[1]), strict=True)]
                if all(math.isclose(left, 0, abs_tol=1e-6) for left in rest):
                    found.add(heading[0])
                    heading = None
            elif heading or (not found and self._is_whole(row) and not any(own)):
                return set()
        return set() if heading and self._is_whole(heading) else found

    def _belongs(
        self, row: Row, own: tuple[bool, ...], heading: Row, shape: tuple[bool, ...]
    ) -> bool:
        """It has a label that the heading lacks, and is of no other product or date."""
        pairs = (
            (content_at(row[1], c), content_at(heading[1], c)) for c in (self._key, *self._when)
        )
        differs = any(
            a != b and not is_blank(a) and not is_blank(b) and self._is_whole(heading)
            for a, b in pairs
        )
        product, above = content_at(row[1], self._key), content_at(heading[1], self._key)
        another = self._is_name(above) and not is_blank(product) and product != above
        return any(b and not a for a, b in zip(own, shape, strict=True)) and not (
            differs or another
        )

    def _fill_down(self, headings: set[int], numbered_once: bool) -> dict[int, str]:
        """Returns the rows that turn out to be no records."""
        export, left_out = self._export, {}
        above: dict[int, Content] = {}
        label_row, guessed, kept = 0, [], list[Row]()
        sums = Sums(kept, self._amounts)
        for place, (row, cells) in enumerate(export.rows):
            if self._is_furniture(cells):
                sums.mark()
                continue
            is_figure = any(self._sizes(cells)) and row not in headings
            taken = self._inherited(cells, above, numbered_once) if is_figure else []
            if self._key in taken and self._is_other_thing(cells, above):
                left_out[row] = "it has a description, but no product"
                text = "{rows} has a quantity but no product, so it is left out."
                export.warn([row], self._key, text)
                continue
            if self._key in taken and self._may_be_total(cells, above, sums):
                continue
            for column in taken:
                why = f"{export.title(column)} is that of the row above"
                export.put(place, column, above[column], why)
            if taken and label_row:
                left_out[label_row] = "a heading"
            if self._key in taken or (set(self._when) & set(taken) and self._order not in taken):
                guessed.append(row)
            cells = export.rows[place][1]
            is_label = not is_figure and row not in headings and not self._is_whole((row, cells))
            label_row = row if is_label else 0
            above = self._passed_on(cells, above, is_figure)
            kept += [export.rows[place]] * is_figure
        text = "a blank label in {rows} is taken to be the one above it, as in a pivot table."
        export.warn(guessed, self._key, text)
        return left_out

    def _passed_on(
        self, cells: Sequence[Content], above: dict[int, Content], is_figure: bool
    ) -> dict[int, Content]:
        """A heading adds to what is known, unless it begins another order."""
        columns = (*self._labels, *self._statuses, *self._descriptions)
        own = {c: content for c in columns if not is_blank(content := content_at(cells, c))}
        if not self._is_name(own.get(self._key)) and self._key in own:
            return own if is_figure else {}
        is_new = is_figure or own.get(self._order, above.get(self._order)) != above.get(self._order)
        return own if is_new else above | own

    def _inherited(
        self, cells: Sequence[Content], above: dict[int, Content], numbered_once: bool
    ) -> list[int]:
        """The blank labels that repeat those above."""
        empty = [c for c in (*self._labels, *self._statuses) if is_blank(content_at(cells, c))]
        taken = []
        if not self._is_whole((0, cells)):
            for column in self._labels:  # In a pivot table, those left of the first that is new.
                content = content_at(cells, column)
                if column in empty:
                    taken.append(column)
                elif column == self._key or column in self._when or content != above.get(column):
                    break
            else:
                taken = [] if all(column in empty for column in self._labels) else taken
            if not any(column not in empty for column in self._labels) and self._export.across:
                taken = list(self._labels)
        order = content_at(cells, self._order) if self._order in above else None
        continues = self._order in above and (is_blank(order) or order == above[self._order])
        if continues and (self._is_undated(cells) or (numbered_once and is_blank(order))):
            taken += [c for c in (*self._of_order, *self._statuses) if c in empty]
        if not self._is_undated(cells):
            taken = [column for column in taken if column not in self._when]
        taken = [column for column in dict.fromkeys(taken) if column in above]
        lacking = [c for c in self._needed if c in empty and c not in taken]
        undated = self._is_undated(cells) and not set(self._when) & set(taken)
        return [] if lacking or undated else taken

    def _is_numbered_once(self) -> bool:
        """Whether an order's number stands on its first row alone, as other labels show."""
        export = self._export
        numbers = export.contents(self._order) if self._order else []
        given = [number for number in numbers if not is_blank(number)]
        if not given or is_blank(numbers[0]) or any(a == b for a, b in pairwise(given)):
            return False
        unnumbered = [is_blank(number) for number in numbers]
        others = [*self._statuses, *(self._of_order if self._order < self._key else ())]
        return any(
            unnumbered == [is_blank(content) for content in export.contents(column)]
            for column in others
            if column != self._order
        )

    def _is_other_thing(self, cells: Sequence[Content], above: dict[int, Content]) -> bool:
        texts = ((text_of(content_at(cells, c)), text_of(above.get(c))) for c in self._descriptions)
        return any(own and own != other for own, other in texts)

    def _may_be_total(
        self, cells: Sequence[Content], above: dict[int, Content], sums: Sums
    ) -> bool:
        """It adds up the rows above, and has no label that tells it from them."""
        given = ((content_at(cells, column), above.get(column)) for column in self._labels)
        return all(is_blank(own) or own == other for own, other in given) and sums.are(cells)
