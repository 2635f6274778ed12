"""Start a workbook from a template, or add the input sheets to one that exists."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from furnxl.model.errors import InputError, Message
from furnxl.words import listed, nearest
from furnxl.workbook.shipped import EVERY_SHEET
from furnxl.workbook.shipped import template_path as template_path

if TYPE_CHECKING:
    from furnxl.workbook.fields import Table
    from furnxl.workbook.grid import Book

NAMES = ("casegoods", "factory", "thesis", "pulaski", "formulas", "blank")


@dataclass(frozen=True)
class Addition:
    template: str
    sheets: list[str]
    own_input: bool = False
    newer: Sequence[str] = ()
    """The sheets that were not added, since the workbook's Format version would not read them."""
    warnings: Sequence[Message] = ()
    by_name: bool = False

    @property
    def not_added(self) -> list[str]:
        """A sentence about those, if there are any."""
        from furnxl.workbook.schema import FORMAT_VERSION

        fix = f"enter Format version {FORMAT_VERSION} in Settings, and add the sheets again."
        return [f"To get {listed(self.newer)}, {fix}"] if self.newer else []


def create(path: Path, template: str | None = None) -> str:
    """Copy a template to a path where there is nothing yet, and return the template's name."""
    if path.suffix.lower() != ".xlsx":
        raise InputError(f'A new workbook\'s name must end in .xlsx. Try "{path.stem}.xlsx".')
    template = template or NAMES[0]
    content = template_path(template).read_bytes()
    path.parent.mkdir(parents=True, exist_ok=True)
    write_new(path, content)
    return template


def write_new(path: Path, content: bytes) -> None:
    """It never takes the place of a file, and leaves none behind if it fails."""
    file = path.open("xb")
    try:
        with file:
            file.write(content)
    except BaseException:
        path.unlink()
        raise


def tables_named(names: Sequence[str]) -> "list[Table]":
    """The input sheets of those names, and those that they cannot do without."""
    from furnxl.workbook import schema

    titles, tables = [table.title for table in schema.TABLES], []
    for name in names:
        if not (table := schema.table_for(name) or schema.table_like(name)):
            guess = f' Did you mean "{near}"?' if (near := nearest(name, titles)) else ""
            every = listed(titles, most=len(titles))
            raise InputError(f'furnxl has no input sheet "{name}".{guess} It has {every}.')
        tables += [table, *schema.COMPANIONS.get(table.title, ())]
    return tables


def add_to(
    path: Path,
    template: str | None = None,
    cells: "Book | None" = None,
    only: "Sequence[Table]" = (),
) -> Addition:
    """Add the template's sheets that the workbook lacks, or `only` some of them.

    Beside a user's own Products or Demand, an example's rows would name products that are not
    there, or bring in costs that are not theirs. So the default is then blank, which here gives
    every input sheet. `cells` are the workbook's, where the file has only its sheets' names.
    """
    from furnxl.workbook.reading.tables.choice import held_tables
    from furnxl.workbook.reading.versions import tables_left_alone
    from furnxl.xlsx.files import open_workbook
    from furnxl.xlsx.protection import on_adding
    from furnxl.xlsx.reading.read import read_book
    from furnxl.xlsx.writing.write import add_sheets

    held = held_tables(cells := cells or read_book(path))
    newer = [table for table in tables_left_alone(cells) if table not in held]
    own_input = any(table.since == 1 for table in held)
    template = template or ("blank" if own_input or only else NAMES[0])
    content = template_path(EVERY_SHEET if template == "blank" else template).read_bytes()
    before = open_workbook(path)
    titles = [table.title for table in only]
    added = add_sheets(content, path, [*held, *newer] if own_input else (), titles, _lists(cells))
    refused = [table.title for table in newer if table in only or not only]
    return Addition(template, added, own_input, refused, on_adding(before, added), bool(only))


def _lists(cells: "Book") -> list[str]:
    """The sheets that have their names where a template's drop-downs look: under A1."""
    from furnxl.workbook.schema import table_for

    return [
        grid.name
        for grid in cells.grids
        if (table := table_for(grid.name))
        for number, row in grid.rows[:1]
        if (number, row[0]) == (1, table.columns[0].title)
    ]
