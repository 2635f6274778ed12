"""The header of a list: which row it is, and what its titles may mean."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from furnxl.workbook.fields import Table
from furnxl.workbook.grid import Content
from furnxl.workbook.reading.tables.period_labels import label_of
from furnxl.workbook.reading.tables.place import HEADER_WITHIN, Row, content_at
from furnxl.workbook.reading.tables.titles import EXACT, Title, Titles
from furnxl.workbook.reading.values.column import is_blank, text_of
from furnxl.workbook.reading.values.number_forms import is_dash
from furnxl.workbook.reading.values.units import is_multiple, is_unit
from furnxl.workbook.schema.abbreviations import words_of
from furnxl.workbook.schema.exports import aid_titled


@dataclass(frozen=True)
class Header:
    """A row, read as if it were the header of `table`."""

    table: Table
    cells: Sequence[Content]
    titles: dict[int, Title]
    across: Sequence[int]

    @classmethod
    def of(cls, table: Table, known: Titles, cells: Sequence[Content]) -> "Header":
        matches = ((c, known.match(text)) for c, text in enumerate(cells, 1) if type(text) is str)
        titles = {column: title for column, title in matches if title}
        names = {title.field.name for title in titles.values()}
        across = []
        if table.wide and "product" in names and not {table.wide, *table.one_of[:1]} <= names:
            across = [c for c, text in enumerate(cells, 1) if c not in titles and label_of(text)]
        if table.wide in names and (len(across) < 2 or names.intersection(table.one_of)):
            across = []
        if across:
            long = (table.wide, *table.one_of)
            titles = {c: title for c, title in titles.items() if title.field.name not in long}
        return cls(table, cells, titles, across)

    @property
    def names(self) -> set[str]:
        return {title.field.name for title in self.titles.values()}

    @property
    def complete(self) -> bool:
        return bool(self.across) or suffice(self.table, self.names)

    @property
    def score(self) -> tuple[int, int]:
        exact = sum(title.rank == EXACT for title in self.titles.values())
        return len(self.names) + 2 * bool(self.across), exact


def suffice(table: Table, names: set[str]) -> bool:
    required = {field.name for field in table.columns if field.required}
    return required <= names and not (table.one_of and names.isdisjoint(table.one_of))


def find_header(table: Table, rows: Sequence[Row]) -> tuple[int, int, Header] | None:
    """The header's row number, the place in `rows` at which its body begins, and the header.

    It is the first row that names all that is needed, or else the one that names the most.
    """
    known = Titles(table.columns)
    found = []
    for place, (number, cells) in enumerate(rows[:HEADER_WITHIN]):
        header, body = Header.of(table, known, cells), place + 1
        if not header.titles:
            continue
        if body < len(rows) and rows[body][0] == number + 1 and _continues(header, rows[body][1]):
            header = Header.of(table, known, _joined(table, known, cells, rows[body][1]))
            number, body = number + bool(header.across), body + 1
        elif place and rows[place - 1][0] == number - 1:
            both = Header.of(
                table, known, _joined(table, known, rows[place - 1][1], cells, above=True)
            )
            if both.score[0] > header.score[0] or (both.across and header.across):
                header = both
        found.append((number, body, header))
        if header.complete and header.score[0] > 1:
            return found[-1]
    return max(found, key=lambda candidate: candidate[2].score, default=None)


def _continues(header: Header, cells: Sequence[Content]) -> bool:
    """Whether `cells` are the header's second row: no name, and no amounts."""
    key = header.table.key.name
    for column, title in header.titles.items():
        under = content_at(cells, column)
        if title.field.name == key and text_of(under).casefold() not in ("", "code", "name", "no"):
            return False
    filled = [content for content in cells if not is_blank(content)]
    may_be_wide = header.table.wide and key in header.names and not header.complete
    if may_be_wide and all(map(label_of, filled[-2:-1])):
        return sum(label_of(content) is not None for content in filled) > 1
    if header.across:
        return all(isinstance(c, dt.datetime) or _is_wording(c) for c in filled)
    return all(map(_is_wording, filled)) and header.table.record is not None


def _is_wording(content: Content) -> bool:
    return isinstance(content, str) and (is_multiple(content) or not any(map(str.isdigit, content)))


def _aid(table: Table, known: Titles, top: str, word: str) -> str | None:
    """The title of a column that is no field, such as Delivered, over a dash or `(pcs)`."""
    counts = words_of(word) in ("qty", "quantity", "pcs", "pieces", "units", "ea", "each")
    title = top if is_dash(word) else f"{top} Qty" if counts else ""
    return title if aid_titled(table, title) and not known.match(title) else None


def _joined(
    table: Table,
    known: Titles,
    upper: Sequence[Content],
    lower: Sequence[Content],
    above: bool = False,
) -> list[Content]:
    """One title a column. An upper title, merged or not, spans the blanks on its right."""
    titles: list[Content] = []
    group, banner = "", above and sum(not is_blank(content) for content in upper) == 1
    for top, bottom in zip_longest(upper, lower):
        group, word = text_of(top) or group, text_of(bottom)
        if not word:
            titles.append(None if banner else top)
        elif aid := _aid(table, known, text_of(top), word):
            titles.append(aid)
        elif above and known.match(word) and not label_of(top):
            both = known.match(f"{group} {word}") if top and not banner else None
            titles.append(f"{group} {word}" if both and both.rank == EXACT else bottom)
        else:
            own = known.match(word)
            unit = is_unit(word) and not (own and own.rank == EXACT)
            united = f"{group} ({word.strip('()[]')})" if unit else None
            choices = [f"{group} {word}", f"{word} {group}", united, bottom, top]
            both = known.match(f"{group} {word}")
            if own and own.rank == EXACT and not (both and not both.unit):
                choices = [bottom]
            if label_of(top) and not above and not is_unit(word):
                choices.insert(0, top)
            meant = (c for c in choices if known.match(text_of(c)) or label_of(c))
            titles.append(next(meant, bottom))
    return titles
