"""The setting Column titles, which spares the user from renaming an export's columns each week."""

from collections.abc import Iterator, Mapping

from furnxl.words import nearest
from furnxl.workbook import schema
from furnxl.workbook.fields import Table, title_key
from furnxl.workbook.reading.tables.place import HEADER_WITHIN, Row
from furnxl.workbook.reading.tables.titles import Titles
from furnxl.workbook.schema.exports import AIDS

_IGNORE, IGNORED = "ignore", "(ignored)"


def with_titles(
    table: Table, rows: list[Row], titles: Mapping[str, str]
) -> tuple[list[Row], dict[int, str]]:
    """The rows, with the first that has such titles retitled, and its own titles by column."""
    known = Titles(table.columns)
    names = {title_key(name): name for name in _names(table)}
    wanted = {
        theirs: names[ours] for theirs, text in titles.items() if (ours := title_key(text)) in names
    }
    for place, (row, cells) in enumerate(rows[:HEADER_WITHIN] if wanted else ()):
        keys = {c: title_key(text) for c, text in enumerate(cells, 1) if isinstance(text, str)}
        new = {column: wanted[key] for column, key in keys.items() if key in wanted}
        if not new:
            continue
        for column in keys.keys() - new.keys():
            rival = known.match(str(cells[column - 1]))
            if rival and rival.field.title in new.values():
                new[column] = _IGNORE
        own = {column: str(cells[column - 1]) for column in new}
        header = [new.get(column, cell) for column, cell in enumerate(cells, 1)]
        header = [IGNORED if cell == _IGNORE else cell for cell in header]
        return [*rows[:place], (row, header), *rows[place + 1 :]], own
    return rows, {}


def faults(titles: Mapping[str, str]) -> Iterator[str]:
    names = {
        name for table in (*schema.TABLES, schema.STOCK) for name in _names(table.long or table)
    }
    for ours in titles.values():
        if not ours:
            yield "write each of Column titles as your title, = and furnxl's: Promised = Due date."
        elif title_key(ours) not in map(title_key, names):
            meant = nearest(ours, sorted(names))
            fix = f'Did you mean "{meant}"?' if meant else "Your own title goes before the =."
            yield f'furnxl has no column "{ours}". {fix}'


def _names(table: Table) -> list[str]:
    if table is schema.SETTINGS:
        return []
    return [*AIDS.get(table.title, ()), *(field.title for field in table.columns), _IGNORE]
