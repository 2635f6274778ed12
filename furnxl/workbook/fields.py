"""The terms in which the schema declares a sheet, a column or a setting."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Literal

from furnxl.model.measures import NUMBER, Measure, measures
from furnxl.model.records import Record

Kind = Literal[
    "name", "text", "number", "whole number", "percent", "date", "time", "yes or no", "choice",
    "length",
]  # fmt: skip


@dataclass(frozen=True)
class Field:
    """A column, or a setting. `name` is what the model calls it."""

    title: str
    name: str
    kind: Kind
    note: str
    _: KW_ONLY
    required: bool = False
    default: str | float | None = None
    """The value that a blank stands for, as the user would type it."""
    blank: str = ""
    """What a blank means, where no value says it."""
    blank_is_none: bool = False
    """A blank means that there is no such thing or no limit, and not that another value holds."""
    dash_is_zero: bool = False
    """Even though a blank means something else than 0."""
    measure: Measure = NUMBER
    """For a number. A column or a setting takes it from the model's field of its name."""
    choices: Sequence[str] = ()
    """For a drop-down. Those of a `length` are only the usual ones."""
    names_from: str | None = None
    """The title of the sheet whose first column lists the names allowed here."""
    also: Sequence[str] = ()
    """Other words for it on its own sheet alone. Those that hold anywhere are in synonyms.py."""
    patterns: Sequence[str] = ()
    """What ERPs call it, as in schema/exports.py. Of several such columns, the first is read."""
    last_resort: str = ""
    """Such a pattern, for a column that is read only where no other could be."""
    zero_is_blank: bool = False
    """An ERP writes 0 where there is no such limit."""
    for_reading: bool = False
    """A setting that says how the other sheets are read. No scenario can change it."""
    or_family: bool = False
    """A Family may stand in place of a product."""
    or_part: bool = False
    """So may a material, or a part that no sheet lists."""
    timeless: bool = False
    """A time in its title would mean so many days' worth, which is no number of units."""
    bare: bool = False
    """No unit follows its title, which is the first word of others: `Line hrs` is not a Line."""
    since: int = 1
    """The Format version that brought it."""

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("number", "whole number", "percent")

    @property
    def listed_on(self) -> tuple[str, ...]:
        """The titles of all the sheets that may list its names."""
        return (self.names_from, *["Materials"] * self.or_part) if self.names_from else ()

    @property
    def if_blank(self) -> str:
        if self.default is None:
            return self.blank
        return f"{self.default:.0%}" if self.kind == "percent" else str(self.default)

    @property
    def help(self) -> str:
        """The whole note, for a header or the row of a setting."""
        if self.required:
            return f"{self.note} Required."
        return f"{self.note} If blank: {self.if_blank}." if self.if_blank else self.note


def measured(kind: type, fields: Iterable[Field]) -> tuple[Field, ...]:
    """Each with the measure that the dataclass `kind` declares for it."""
    return tuple(replace(f, measure=measures(kind).get(f.name, f.measure)) for f in fields)


def title_key(title: str) -> str:
    """What counts in the title of a sheet, column or setting: its letters and digits."""
    return "".join(filter(str.isalnum, title.casefold()))


@dataclass(frozen=True)
class Table:
    """An input sheet. `name` is the field of Problem that it fills."""

    title: str
    name: str
    note: str
    columns: Sequence[Field]
    _: KW_ONLY
    record: type[Record] | None = None
    """What each row becomes."""
    required: bool = False
    one_of: Sequence[str] = ()
    """The names of columns of which each row must fill at least one."""
    known_by: Sequence[str] = ()
    """The names of columns without any of which a sheet of this title is the user's own."""
    matrix: Field | None = None
    """What the cells hold, where the sheet is a matrix with `columns[0]` in its corner."""
    long: "Table | None" = None
    """A matrix's other form: a list with a row for each of its cells."""
    wide: str | None = None
    """The name of the column that may instead be spread out, one column to a period."""
    since: int = 1
    """The Format version that brought it."""

    def __post_init__(self) -> None:
        if self.record:
            object.__setattr__(self, "columns", measured(self.record, self.columns))

    @property
    def key(self) -> Field:
        """The column that says what a row is about: its Product, first name, or first column."""
        names = [column for column in self.columns if column.kind == "name" and column.required]
        return min(names, key=lambda column: column.name != "product", default=self.columns[0])

    def without(self, names: Container[str | None]) -> "Table":
        """As it was before those columns came."""
        if self.long:
            return replace(self, long=self.long.without(names))
        columns = [column for column in self.columns if column.name not in names]
        if len(columns) == len(self.columns):
            return self
        one_of = [name for name in self.one_of if name not in names]
        if len(one_of) == 1:
            columns = [replace(c, required=True) if c.name in one_of else c for c in columns]
        return replace(self, columns=columns, one_of=one_of if one_of[1:] else ())

    def column(self, name: str) -> Field:
        return next(column for column in self.columns if column.name == name)
