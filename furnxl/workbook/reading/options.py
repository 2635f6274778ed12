"""The settings that say how the other sheets are to be read, and so are needed before them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from furnxl.model.settings import Settings
from furnxl.workbook.fields import title_key
from furnxl.workbook.reading.values.cells import Habits


@dataclass(frozen=True)
class Options:
    settings: Settings = field(default_factory=Settings)
    """Only Start date and Not made are filled in."""
    closed_statuses: frozenset[str] | None = None
    titles: Mapping[str, str] = field(default_factory=dict)
    """By the key of a title, the column that it is to be read as."""
    habits: Habits = field(default_factory=Habits)

    @classmethod
    def of(cls, values: Mapping[str, Any], date1904: bool) -> "Options":
        statuses = values.get("closed_statuses")
        pairs = (entry.partition("=") for entry in entries(values.get("column_titles")))
        order, mark = values.get("date_order"), values.get("decimal_mark")
        weeks = values.get("week_numbers")
        return cls(
            Settings(start_date=values.get("start_date"), not_made=entries(values.get("not_made"))),
            frozenset(map(title_key, entries(statuses))) if statuses else None,
            {title_key(theirs): ours.strip() for theirs, _, ours in pairs},
            Habits(
                date1904,
                day_first=order and order == "Day first",
                decimal_point=mark and mark == "Point",
                us_weeks=weeks and weeks == "US",
            ),
        )


def entries(text: str | None) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, re.split("[,;]", text or ""))))
