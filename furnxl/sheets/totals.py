"""Telling a total by its label, or by its figures."""

import math
import re
from collections import defaultdict, deque
from collections.abc import Sequence

from furnxl.sheets.fields import Field
from furnxl.sheets.grid import Content
from furnxl.sheets.place import Row, content_at
from furnxl.sheets.values import Unreadable, is_blank, read_value

_WORD = (
    r"(?:(?:grand|sub|page|report|running|row|column|overall)[ -]?)?"
    r"(?:totals?|totale?s?|totaal|totalt|sum|summe|somme|gesamt(?:summe|ergebnis)?|ergebnis|"
    r"zwischensumme|sous-total|total général|razem|итого|合计|合計|总计|小计|小計|σ|"
    r"average|avg|count|(?:carried|brought) forward)"
)
_WITHIN = re.compile(rf"(?<!\w){_WORD}(?!\w)", re.IGNORECASE)
_AMOUNT = Field("Amount", "amount", "number", "")


def total_of(content: Content) -> str | None:
    """What a label is the total of: `Chest` for `Chest Total`, and nothing for `Grand total:`."""
    if not isinstance(content, str) or not _WITHIN.search(content):
        return None
    rest = _WITHIN.sub("", content).strip(" *:=-–.()>\xa0")
    return re.sub(r"^(for|of) ", "", rest, flags=re.IGNORECASE)


def amount_in(content: Content) -> float | None:
    if type(content) is float or type(content) is int:
        return content
    try:
        return None if is_blank(content) else float(read_value(content, _AMOUNT))
    except Unreadable:
        return None


class Sums:
    """The running sums of a growing list of rows, each row being added once at most."""

    def __init__(self, rows: Sequence[Row], columns: Sequence[int]) -> None:
        self._rows, self._columns, self._added = rows, columns, 0
        self._sums: dict[int, float] = defaultdict(float)
        self._marks: deque[tuple[int, dict[int, float]]] = deque(maxlen=12)

    def mark(self) -> None:
        """A total stands here, so the next may count from here."""
        self._catch_up()
        self._marks.append((self._added, self._sums.copy()))

    def are(self, cells: Sequence[Content], fewest: int = 2) -> bool:
        """Whether `cells` add up at least `fewest` rows: all so far, or those since a total."""
        given = {c: n for c in self._columns if (n := amount_in(content_at(cells, c)))}
        self._catch_up()
        return bool(given) and any(
            self._added - count >= fewest
            and all(math.isclose(n, self._sums[c] - then.get(c, 0)) for c, n in given.items())
            for count, then in [(0, {}), *self._marks]
        )

    def _catch_up(self) -> None:
        for _, cells in self._rows[self._added :]:
            for column in self._columns:
                self._sums[column] += amount_in(content_at(cells, column)) or 0
        self._added = len(self._rows)
