"""One scenario's changes, made to each sheet's values as it is read.

That is before units are converted and dates are put into periods, so whatever would follow from
typing in the cell follows here too.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from furnxl.model.limits import MOST_PERIODS
from furnxl.model.problem import Problem
from furnxl.model.records import Setups
from furnxl.model.settings import Settings
from furnxl.model.time.weekdays import weekdays
from furnxl.words import counted, nearest
from furnxl.workbook import schema
from furnxl.workbook.fields import Table, title_key
from furnxl.workbook.reading.scenarios.by_line import spelt_out
from furnxl.workbook.reading.scenarios.change import Change, period_of
from furnxl.workbook.reading.scenarios.changeovers import in_force, with_changeovers
from furnxl.workbook.reading.scenarios.settings import with_settings
from furnxl.workbook.reading.sheets.rows import PERIOD_UNIT, Values
from furnxl.workbook.reading.tables.place import Layout

_CARRIED_OVER = (schema.DEMAND, schema.RECEIPTS, schema.FIRM_LOTS)
"""What is overdue on these is in period 1."""
_PARTIES = ("reference", "customer", "supplier")


class Edits:
    """Without changes, it leaves everything as it is. A change that cannot be made raises."""

    def __init__(
        self,
        layouts: dict[str, Layout],
        changes: Sequence[Change] = (),
        base: Problem | None = None,
    ) -> None:
        self._layouts, self._changes, self._base = layouts, changes, base
        self._notes: dict[int, str] = {}

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(one.words + self._notes.get(one.source.row, "") for one in self._changes)

    def settings(self, overrides: Sequence[str]) -> tuple[Layout | None, Sequence[str]]:
        layout = self._layouts.get(schema.SETTINGS.title)
        if self._base and (changes := self._of(schema.SETTINGS)):
            return with_settings(layout, overrides, changes, self._base)
        return layout, overrides

    def rows(
        self, table: Table, rows: Iterable[Values], settings: Settings, parts: dict[str, Any]
    ) -> Iterable[Values]:
        """`parts` are the lists that have been read so far."""
        for change in self._of(table):
            assert self._base
            rows, name = (
                spelt_out(list(rows), change, settings, parts, self._base),
                change.field.name,
            )
            chosen = [row for row in rows if _is_chosen(row, change, settings)]
            if change.period and table in (schema.CALENDAR, schema.RATES) and change.field.blank:
                chosen = [row for row in chosen if name in row]
            added = list(_new_rows(change, chosen, parts))
            if not (chosen := chosen + added):
                raise _no_rows(change, rows)
            scale = self._scale(change, settings)
            usuals = (_usual(row, change, settings, parts) for row in chosen)
            olds = [
                row.get(name, old and old / scale) for row, old in zip(chosen, usuals, strict=True)
            ]
            if change.how != "set" and (blanks := olds.count(None)):
                if blanks == len(olds):
                    raise change.all_blank()
                self._notes[change.source.row] = f" ({counted(blanks, 'blank')} left blank)"
            elif change.period and any(row.get("month") for row in chosen):
                self._notes[change.source.row] = f" (all of {_month_of(change, settings)})"
            elif added and table in (schema.DEMAND, schema.RECEIPTS):
                self._notes[change.source.row] = " (a new order)"
            elif added and table is schema.SHIFTS:
                self._notes[change.source.row] = " (a new shift)"
            elif added and table is schema.LINE_PRODUCTS:
                self._notes[change.source.row] = " (new to that line)"
            for row, old in zip(chosen, olds, strict=True):
                _put(row, change, change.applied(old))
            rows += added
        for change in (change for change in self._of(table) if change.days):
            if any(not {"start", "end"} <= row.keys() for row in rows):
                raise change.error("a new shift needs a row that sets Start, and one for End.")
        return rows

    def changeovers(self, table: Table, parts: dict[str, Any]) -> Setups | None:
        """`parts` are all the arguments of the Problem."""
        setups, settings = parts.get(table.name), parts["settings"]
        if self._of(table):
            setups = in_force(parts, "cost" if table is schema.SETUPS else "hours") or setups
        for change in self._of(table):
            if setups is None:
                raise _no_rows(change, ())
            if change.how != "multiply":
                change = replace(change, value=change.value * self._scale(change, settings))
            assert self._base
            if (setups := with_changeovers(setups, change, self._base)) is None:
                raise _no_rows(change, ())
        return setups

    def _scale(self, change: Change, settings: Settings) -> float:
        sheet = self._layouts.get(change.table.title)
        if not sheet and change.table is schema.SETUP_HOURS:  # They are a column of Setups.
            sheet = self._layouts.get(schema.SETUPS.title)
        return change.scale(sheet.units.get(change.field.name, "") if sheet else "", settings)

    def _of(self, table: Table) -> list[Change]:
        return [change for change in self._changes if change.table is table]


def _is_chosen(row: Values, change: Change, settings: Settings) -> bool:
    period = period_of(row, settings) if change.period else None
    if period is not None and change.table in _CARRIED_OVER:
        period = max(1, period)
    if period is None and row.get("month") and (month := _month_of(change, settings)):
        period = change.period if f"{row['month']:%B %Y}" == month else None
    return (
        (not change.labels or row.get("product", row.get("name")) in change.labels)
        and (not change.stage or row.get("stage", row.get("name")) == change.stage)
        and (not change.line or row.get("line", row.get("name")) == change.line)
        and (not change.attribute or title_key(row["attribute"]) == title_key(change.attribute))
        and (not change.order or change.order in map(row.get, _PARTIES))
        and (not change.material or change.material in map(row.get, ("name", "material", "part")))
        and (not change.days or weekdays(row["days"]) == weekdays(change.days))
        and period == change.period
    )


def _month_of(change: Change, settings: Settings) -> str | None:
    """Of a forecast by month, a Period chooses the month in which it begins."""
    sound = not settings.period_length.fault()
    day = (
        settings.period_start(min(change.period, MOST_PERIODS)) if change.period and sound else None
    )
    return f"{day:%B %Y}" if day else None


def _new_rows(change: Change, chosen: list[Values], parts: dict[str, Any]) -> Iterator[Values]:
    """A change for one period needs no row to be there already, nor one for a product on a line."""
    if change.days and change.field.kind == "time" and change.how == "set" and not chosen:
        yield {"days": change.days, "line": change.line, "source": change.as_source}
    if change.value is None or change.field.kind != "number":
        return
    when = {"period": change.period} if change.period else {}
    for key in _keys(change, parts):
        named = key.keys() - {change.field.name}
        if not any(all(row.get(k) == key[k] for k in named) for row in chosen):
            yield key | when | {"source": change.as_source}


def _keys(change: Change, parts: dict[str, Any]) -> list[Values]:
    """What tells apart the rows that a change must find."""
    table, name = change.table, change.field.name
    products = [p.name for p in parts["products"] if not change.labels or p.name in change.labels]
    on_line = {"line": change.line} if change.line else {}
    if table is schema.LINE_PRODUCTS and change.line and change.labels and change.how == "set":
        return [{"product": product} | on_line for product in products]
    if not change.period:
        return []
    stages = [s.name for s in parts.get("stages", ()) if change.stage in (None, s.name)]
    if name == "material_cost":
        steps = [s for s in parts.get("routing", ()) if s.product in products and s.stage in stages]
        return [{"product": step.product, "stage": step.stage} for step in steps]
    if table is schema.CALENDAR and change.line and name != "line_hours":
        raise change.error(f"{change.field.title} is the shop's, not a line's. Name none.", "line")
    if name == "max_workers":
        return [{"stage": stage} for stage in stages]
    if change.stage:
        raise change.error(f"{change.field.title} holds for all stages. Name none.", "stage")
    if table is schema.CALENDAR:
        lines = [line.name for line in parts["lines"] if change.line in (None, line.name)]
        return [{"line": line} for line in lines if name == "line_hours"] or [{}]
    if table is schema.RATES:
        return [{"product": product} for product in products]
    if change.material and change.how != "multiply":
        return [{"material": change.material, "quantity": 0}]
    if len(change.labels or ()) == 1 and change.how != "multiply":
        return [{"product": products[0], "quantity": 0} | on_line]
    return []


def _usual(row: Values, change: Change, settings: Settings, parts: dict[str, Any]) -> Any:
    """The number that a blank stands for, if there is one."""
    name, table = change.field.name, change.table
    if name in row or change.how == "set":
        return None
    if name == "period":
        period = period_of(row, settings)
        return (
            max(1, period)
            if period is not None and table in (schema.DEMAND, schema.RECEIPTS)
            else period
        )
    inherited = (getattr(owner, name, None) for owner in _owners(row, change, settings, parts))
    usual = next((value for value in inherited if value is not None), change.field.default)
    if usual is None and name == "runs_per_period":
        return 1 if row.get("line_hours", settings.line_hours) is None else None
    return 0 if usual is None and name == "min_lot" else usual


def _owners(row: Values, change: Change, settings: Settings, parts: dict[str, Any]) -> list[Any]:
    """Those whose figure a blank in the row stands for, the nearest first."""
    name, table = change.field.name, change.table
    if table is schema.LINES:
        return [settings] if change.field.is_numeric else []
    if table is not schema.LINE_PRODUCTS and not (
        table in (schema.CALENDAR, schema.RATES) and change.period
    ):
        return []
    if name == "max_workers":
        return [stage for stage in parts.get("stages", ()) if stage.name == row["stage"]]
    if name == "material_cost":
        step = row["product"], row["stage"]
        return [one for one in parts.get("routing", ()) if (one.product, one.stage) == step]
    if table is schema.CALENDAR:
        return [*(line for line in parts["lines"] if line.name == row.get("line")), settings]
    return [product for product in parts["products"] if product.name == row["product"]]


def _put(row: Values, change: Change, value: Any) -> None:
    """A row that is given a period loses its date, and the other way round."""
    name = change.field.name
    if value is None:
        row.pop(name, None)
        if change.table.one_of and row.keys().isdisjoint(change.table.one_of):
            raise change.error("this leaves a row with neither a period nor a date.", change.how)
        return
    if name in change.table.one_of:
        for other in (*change.table.one_of, PERIOD_UNIT):
            row.pop(other, None)
    row[name] = value


def _no_rows(change: Change, rows: Iterable[Values]) -> Exception:
    text = f"{change.table.title} has nothing that this row would change."
    if change.order:
        names = {row.get(column) or "" for row in rows for column in _PARTIES}
        if change.order not in names:
            meant = nearest(change.order, names)
            sold = change.table is schema.DEMAND
            what = "product, order or customer" if sold else "material or order"
            text = f'there is no {what} "{change.order}".'
            text += f' Did you mean "{meant}"?' if meant else ""
    return change.error(text)
