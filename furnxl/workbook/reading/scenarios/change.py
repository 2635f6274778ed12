"""A row of Scenarios, and what it does to one value."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import Any

from furnxl.model.errors import InputError, Message, Source
from furnxl.model.settings import PeriodLength, Settings
from furnxl.workbook.fields import Field, Table
from furnxl.workbook.reading.findings import Findings
from furnxl.workbook.reading.sheets.rows import Values
from furnxl.workbook.reading.values.dates import LAST_YEAR
from furnxl.workbook.reading.values.units import Units


@dataclass(frozen=True, kw_only=True)
class Change:
    scenario: str
    source: Source
    table: Table
    field: Field
    """The column, the setting, or what the cells of a matrix hold."""
    how: str
    """`set`, `add` or `multiply`."""
    value: Any
    """`None` clears the cell."""
    words: str
    labels: frozenset[str | None] | None = None
    """The products that Row names, with the family if it is one. `None` in it is the row Start."""
    columns: frozenset[str | None] | None = None
    """Likewise, the columns of a matrix."""
    order: str | None = None
    """The order number, customer or supplier that Row names."""
    material: str | None = None
    """Or on Parts, anything that is not a product."""
    attribute: str | None = None
    """That of the rows of Setup Rules."""
    days: str | None = None
    """Those of the rows of Shifts."""
    stage: str | None = None
    line: str | None = None
    period: int | None = None

    @property
    def as_source(self) -> Source:
        """That of a row which the change adds: whatever is wrong with it is told at the value."""
        return replace(self.source, columns={self.field.name: self.source.columns[self.how]})

    def applied(self, old: Any) -> Any:
        """The new value. A blank that stands for no number, such as no limit, stays as it is."""
        if self.how != "set" and old is None:
            return None
        new = self.value if self.how == "set" else self._worked_out(old)
        if new is not None and (fault := self._fault(new)):
            raise self.error(f"after this change, {fault}", self.how)
        return new

    def scale(self, unit: str, settings: Settings) -> float:
        """What turns an amount in `unit` into the model's."""
        units = Units(Findings(()), settings.period_length)
        return units.converter(self.field, unit, None).factor

    def error(self, text: str, column: str = "row") -> InputError:
        return InputError([Message(text, self.source.cell(column))])

    def all_blank(self) -> InputError:
        meaning = f" ({self.field.blank})" if self.field.blank else ""
        verb = "add to" if self.how == "add" else self.how
        text = f"{self.field.title} is blank{meaning}, so there is nothing to {verb}. Use Set."
        return self.error(text, self.how)

    def _worked_out(self, old: Any) -> Any:
        if isinstance(old, PeriodLength):
            return replace(old, count=self._worked_out(old.count))
        if isinstance(old, dt.datetime):
            try:
                return old + dt.timedelta(days=self.value)
            except OverflowError:
                raise self.error("that is too many days to add to a date.", self.how) from None
        if isinstance(old, dt.time):
            later = dt.timedelta(hours=self.value % 24)
            return (dt.datetime.combine(dt.date.min, old) + later).time()
        exact = old + self.value if self.how == "add" else old * self.value
        typed = float(f"{exact:.15g}")  # As Excel keeps it: 100 times 1.1 is 110.
        return int(typed) if typed.is_integer() else typed

    def _fault(self, new: Any) -> str | None:
        if self.field.is_numeric:
            return self.field.measure.fault(self.field.title, new)
        if self.field.kind == "date" and new.year > LAST_YEAR:
            return f"{self.field.title} is in the year {new.year}. Enter an earlier date."
        return new.fault() if isinstance(new, PeriodLength) else None


def period_of(row: Values, settings: Settings) -> int | None:
    date = row.get("due_date") or row.get("date")
    if "period" in row or not (date and settings.start_date):
        return row.get("period")
    return settings.period_length.period_of(date, settings.start_date)
