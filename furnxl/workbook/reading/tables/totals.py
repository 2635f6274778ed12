"""Telling a total by its label, or by its figures."""

import math
import re
from collections import defaultdict, deque
from collections.abc import Sequence
from functools import lru_cache
from itertools import product

from furnxl.workbook.grid import Content, Padded, Percent
from furnxl.workbook.reading.tables.place import Row, content_at
from furnxl.workbook.reading.values.cells import text_of
from furnxl.workbook.reading.values.number_forms import rough_number

_WORD = (
    r"(?:(?:grand|sub|page|report|running|row|column|overall)[ -]?)?"
    r"(?:totals?|totale?s?|totaal|totalt|sum|summe|somme|gesamt(?:summe|ergebnis)?|ergebnis|"
    r"zwischensumme|sous-total|total général|razem|итого|合计|合計|总计|小计|小計|σ|"
    r"average|avg|count|(?:carried|brought) forward)"
)
_WITHIN = re.compile(rf"(?<!\w){_WORD}(?!\w)", re.IGNORECASE)
_MARKS = ".,"


def total_of(content: Content) -> str | None:
    """What a label is the total of: `Chest` for `Chest Total`, and nothing for `Grand total:`."""
    return _subject(content) if isinstance(content, str) else None


@lru_cache(maxsize=4096)
def _subject(label: str) -> str | None:
    if not _WITHIN.search(label):
        return None
    rest = _WITHIN.sub("", label).strip(" *:=-–.()>\xa0")
    return re.sub(r"^(for|of) ", "", rest, flags=re.IGNORECASE)


def amount_in(content: Content, mark: str = ".") -> float | None:
    if isinstance(content, float) or type(content) is int:
        return content
    if isinstance(content, str):
        return rough_number(content, mark)
    return content.number if isinstance(content, Padded) else None


class Sums:
    """The running sums of a growing list of rows, each row being added once at most.

    They are kept for both decimal marks, as the columns have not been read yet.
    """

    def __init__(self, rows: Sequence[Row], columns: Sequence[int]) -> None:
        self._rows, self._columns, self._added = rows, columns, 0
        self._sums: dict[tuple[int, str], float] = defaultdict(float)
        self._marks: deque[tuple[int, dict[tuple[int, str], float]]] = deque(maxlen=12)

    def mark(self) -> None:
        """A total stands here, so the next may count from here."""
        self._catch_up()
        self._marks.append((self._added, self._sums.copy()))

    def are(self, cells: Sequence[Content], fewest: int = 2) -> bool:
        """Whether `cells` add up at least `fewest` rows: all so far, or those since a total."""
        self._catch_up()
        return any(self._are(cells, fewest, mark) for mark in _MARKS)

    def _are(self, cells: Sequence[Content], fewest: int, mark: str) -> bool:
        given = {
            (c, mark): n for c in self._columns if (n := amount_in(content_at(cells, c), mark))
        }
        return bool(given) and any(
            self._added - count >= fewest
            and all(math.isclose(n, self._sums[c] - then.get(c, 0)) for c, n in given.items())
            for count, then in [(0, {}), *self._marks]
        )

    def _catch_up(self) -> None:
        for _, cells in self._rows[self._added :]:
            for column, mark in product(self._columns, _MARKS):
                self._sums[column, mark] += amount_in(content_at(cells, column), mark) or 0
        self._added = len(self._rows)


def with_percent_signs(contents: list[Content]) -> list[Content]:
    """Under `Scrap %`, 2 is 2%, and 0.2 is 0.2%. A cell that shows its own % sign keeps it."""
    return [f"{text_of(content)}%" if is_bare(content) else content for content in contents]


def is_bare(content: Content) -> bool:
    has_sign = isinstance(content, Percent) or "%" in text_of(content)
    return bool(amount_in(content)) and not has_sign
