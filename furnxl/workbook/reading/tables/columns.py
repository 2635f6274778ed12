"""Which column of a list is read for each field, and which are missing."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby, islice

from furnxl.model.errors import column_letters
from furnxl.words import listed
from furnxl.workbook.fields import Field, title_key
from furnxl.workbook.grid import Content, ErrorCell, Uncalculated
from furnxl.workbook.reading.findings import Findings
from furnxl.workbook.reading.tables.headers import Header, suffice
from furnxl.workbook.reading.tables.place import Layout, Row, content_at, contents_of
from furnxl.workbook.reading.tables.titles import (
    LOOSE,
    NEAR,
    SYNONYM,
    Title,
    slip_for,
    without_brackets,
)
from furnxl.workbook.reading.tables.totals import amount_in
from furnxl.workbook.reading.values.column import is_blank, text_of
from furnxl.workbook.reading.values.dates import read_dates
from furnxl.workbook.schema.abbreviations import mentions
from furnxl.workbook.schema.exports import aid_titled, preference

IsListed = Callable[[str, Content], bool]
"""Whether a sheet, such as Products, lists a name."""

_SAMPLE, _UNPLACED = 200, 99


def choose_columns(
    header: Header, at: Layout, findings: Findings, is_listed: IsListed
) -> tuple[dict[int, Title], dict[str, list[int]]]:
    """One column for each field, and any others that could be its.

    Its own name beats another. Of other names, what the columns hold decides, and then their order
    in the schema. A tie that is left is the user's to break.
    """
    rivals: dict[str, list[tuple[int, Title]]] = defaultdict(list)
    for column, title in _own_titles(header, at, findings).items():
        rivals[title.field.name].append((column, title))
    best = {name: min(title.rank for _, title in titles) for name, titles in rivals.items()}
    ranks = {name: best[name] for name in header.table.one_of if name in best}
    weak = SYNONYM if min(ranks.values(), default=SYNONYM) < SYNONYM else LOOSE
    named = [name for name, rank in ranks.items() if rank < weak]
    dating = [column for name in named for column, _ in rivals[name]]

    def merit(column: int, title: Title) -> tuple[float, ...]:
        if title.rank < SYNONYM:
            return (title.rank,)
        text = without_brackets(text_of(header.cells[column - 1]))[0]
        place = None if title.field.names_from else preference(title.field, text)
        misfit = _misfit(
            title.field, (content_at(cells, column) for _, cells in at.rows), is_listed
        )
        place = _UNPLACED if place is None else place
        return SYNONYM, misfit, title.rank, _describes(text, title), place

    chosen, spares = {}, {}
    for name, titles in rivals.items():
        if named and name in header.table.one_of and name not in named:
            titles = [pair for pair in titles if _takes_turns(pair[0], dating, at.rows)]
        if not titles:
            continue
        merits = {column: merit(column, title) if titles[1:] else () for column, title in titles}
        (first, title), *others = sorted(titles, key=lambda pair: merits[pair[0]])
        chosen[first], field = title, title.field
        others = [(column, one) for column, one in others if not _are_alike(at, first, column, one)]
        if tied := [column for column, _ in others if merits[column] == merits[first]]:
            only_shown = field.kind == "text" and not field.required and title.rank >= SYNONYM
            for column in tied:
                text = _either(header, title, first, column)
                (findings.warn if only_shown else findings.error)(
                    text, at.cell(at.header[0], column)
                )
            if only_shown:
                chosen.pop(first)
            elif field.kind == "name":
                findings.partial.add(header.table.title)
        elif field.kind == "date" and not at.retitled.get(first):
            spares[name] = [column for column, _ in others if merits[column][-1] != _UNPLACED]
            for column in spares[name][:1]:
                ours, theirs = (text_of(header.cells[c - 1]) for c in (first, column))
                text = (
                    f'{field.title} is read from "{ours}", and not from "{theirs}". To choose, '
                    f"enter under Column titles in Settings: {theirs} = {field.title}."
                )
                findings.warn(text, at.cell(at.header[0], first))
    return chosen, spares


def _either(header: Header, title: Title, first: int, other: int) -> str:
    field, letters = title.field.title, column_letters(first)
    ours, theirs = (text_of(header.cells[column - 1]) for column in (first, other))
    if title_key(ours) == title_key(theirs):
        return (
            f"there are two columns {field}, this one and {letters}. "
            "Rename the one that should not be read."
        )
    return (
        f'"{theirs}" and "{ours}" in column {letters} could both be {field}. '
        f"Say which under Column titles in Settings, as in: {ours} = {field}."
    )


def _misfit(field: Field, contents: Iterable[Content], is_listed: IsListed) -> bool:
    """Whether most of a column's first cells are not of the field's kind."""
    filled = [content for content in islice(contents, _SAMPLE) if not is_blank(content)]
    fits = filled
    if field.names_from:
        fits = [one for one in filled if any(is_listed(sheet, one) for sheet in field.listed_on)]
    elif field.kind == "number":
        fits = [content for content in filled if amount_in(content) is not None]
    elif field.kind == "date":
        fits = [date for date in read_dates(filled).values if date]
    return 4 * len(fits) <= len(filled)


def _are_alike(at: Layout, first: int, other: int, title: Title) -> bool:
    """Under another name, a column that only repeats the first is no rival."""
    same = all(content_at(cells, first) == content_at(cells, other) for _, cells in at.rows)
    return same and title.rank >= SYNONYM


def _describes(text: str, title: Title) -> bool:
    """Beside Item code, Item name is only its description."""
    return title.field.title in ("Product", "Material") and text.casefold().endswith("name")


def _takes_turns(column: int, others: Sequence[int], rows: Sequence[Row]) -> bool:
    """Beside Period, a column Date is the user's own, unless it is filled only where that isn't."""
    filled = (
        cells for _, cells in rows if any(map(str.isdigit, text_of(content_at(cells, column))))
    )
    alone = (all(is_blank(content_at(cells, other)) for other in others) for cells in filled)
    return next(alone, False) and all(alone)


def _own_titles(header: Header, at: Layout, findings: Findings) -> dict[int, Title]:
    """Without those of a table beside: one past a blank column that repeats a title of ours."""
    runs = groupby(enumerate(header.cells, 1), key=lambda pair: is_blank(pair[1]))
    blocks = [
        {column: header.titles[column] for column, _ in run if column in header.titles}
        for _, run in runs
    ]
    names = [{title.field.name for title in block.values()} for block in blocks]
    ours = max(names, key=lambda some: (suffice(header.table, some), len(some)))
    titles: dict[int, Title] = {}
    for block, theirs in zip(blocks, names, strict=True):
        rival = theirs >= ours or (len(theirs) > 1 and suffice(header.table, theirs))
        if suffice(header.table, ours) and theirs & ours and not rival:
            text = "this looks like another table, so it is not read."
            findings.warn(text, at.cell(at.header[0], min(block)))
            continue
        titles |= block
    return titles


def report_columns(layout: Layout, header: Header, findings: Findings, is_listed: IsListed) -> None:
    """Columns that are missing, and headers that look like a slip for one."""
    table, row = layout.table, layout.header[0]
    others: dict[str, int] = {}
    for column, content in enumerate(header.cells, 1):
        cell = layout.cell(row, column)
        if isinstance(content, ErrorCell | Uncalculated):
            findings.warn("this header has no value, so its column is not read. Type it in.", cell)
        elif not is_blank(content) and column not in header.titles:
            others[text_of(content)] = column
    needs_one = not layout.columns.keys() & table.one_of
    for field in table.columns:
        if field.name in header.names or (
            layout.across and field.name in (table.wide, *table.one_of)
        ):
            continue
        wanted = [field.title] if field.required else []
        if needs_one and field.name in table.one_of[:1]:
            wanted = [table.column(name).title for name in table.one_of]
        if wanted:
            absent = f"{layout.sheet} has no column {listed(wanted, last='or')}."
            enter = "enter under Column titles in Settings"
            if likely := _likely(field, others, layout, is_listed):
                fix = f'Did you mean "{likely}"? Rename it, or {enter}: {likely} = {wanted[-1]}.'
                column = others.pop(likely)
            else:
                fix = (
                    "Add it to this row of headers. If it is there under another title, "
                    f'{enter} that title, followed by "= {wanted[-1]}".'
                )
                column = next(c for c, cell in enumerate(header.cells, 1) if not is_blank(cell))
            findings.error(f"{absent} {fix}", layout.cell(row, column))
            if field.kind == "name":
                findings.partial.add(table.title)
        elif near := slip_for(field, others, NEAR):
            text = f'the column "{near}" is not read. Did you mean "{field.title}"?'
            findings.warn(text, layout.cell(row, others[near]))


def _likely(field: Field, others: Mapping[str, int], at: Layout, is_listed: IsListed) -> str | None:
    """The title of the column that holds the field's names, or else that is most like its own."""
    fitting = [
        title
        for title, column in others.items()
        if not _misfit(field, contents_of(at.rows, column), is_listed)
    ]
    if not field.names_from:
        word = re.escape(field.title.casefold())
        fitting = [t for t in fitting if mentions(word, t) and not aid_titled(at.table, t)]
    return slip_for(field, fitting, 0.6) or next(iter(fitting), slip_for(field, others, 0.6))
