"""Rewrite the sheet reference in workbook.md from the schema: `python docs/build_reference.py`."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from furnxl.model import limits
from furnxl.model.measures import LARGEST
from furnxl.workbook import schema, synonyms
from furnxl.workbook.fields import Field, Table

PAGE = Path(__file__).with_name("workbook.md")
BEGIN = "<!-- From here to the end mark, written by docs/build_reference.py. -->"
END = "<!-- End mark. -->"
_VERSION_MARKS = {2: "²"}
"""The page says what each one means."""


def current_page() -> str:
    before, _, rest = PAGE.read_text("utf-8").partition(BEGIN)
    sections = [*map(_section, schema.TABLES), _other_names(), _limits()]
    return "\n\n".join([before + BEGIN, *sections, END + rest.partition(END)[2]])


def _section(table: Table) -> str:
    text = table.note
    if table.matrix:
        text += f" {table.columns[0].note} Each cell: {table.matrix.note}"
    if table.long:
        text += f" {table.long.note}"
    noun = "Column"
    if table is schema.SETTINGS:
        titles = " and ".join(f"**{column.title}**" for column in table.columns)
        noun, text = "Setting", f"{text} Its columns are {titles}."
    if names := synonyms.of_sheet(table.title):
        text += f" Also called {', '.join(names)}."
    rows = [(_title(field, table), _meaning(field), field.if_blank) for field in _fields(table)]
    heading = f"### {table.title}{_VERSION_MARKS[table.since] if table.since > 1 else ''}"
    return f"{heading}\n\n{text}\n\n{_markdown((noun, 'Meaning', 'If blank'), rows)}"


def _fields(table: Table) -> Sequence[Field]:
    return schema.SETTING_FIELDS if table is schema.SETTINGS else (table.long or table).columns


def _title(field: Field, table: Table) -> str:
    mark = _VERSION_MARKS[field.since] if field.since > table.since else ""
    return (f"**{field.title}**" if field.required else field.title) + mark


def _meaning(field: Field) -> str:
    if field.kind != "choice":
        return field.note
    return f"{field.note} One of: {', '.join(field.choices)}."


def _other_names() -> str:
    """Each title once: the names that hold on any sheet, then those that hold on some."""
    anywhere: dict[str, list[str]] = {}
    sheets: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for table in schema.TABLES:
        for field in _fields(table):
            anywhere[field.title] = synonyms.of_field(replace(field, also=()))
            if field.also:
                sheets[field.title][", ".join(field.also)].append(table.title)
    rows = []
    for title in sorted(anywhere):
        parts = [f"*on {', '.join(on)}:* {names}" for names, on in sheets[title].items()]
        if names := "; ".join(filter(None, [", ".join(anywhere[title]), *parts])):
            rows.append((title, names))
    return f"## Other names\n\n{_markdown(('Column or setting', 'Also called'), rows)}"


def _limits() -> str:
    most = {
        "Products": limits.MOST_PRODUCTS,
        "Periods": limits.MOST_PERIODS,
        "Stages": limits.MOST_STAGES,
        "Lines": limits.MOST_LINES,
        "Lines times products": limits.MOST_LINE_PRODUCTS,
        "Filled rows on a sheet": limits.MOST_ROWS,
        "Rows of Routing times the shop's periods": limits.MOST_STEP_PERIODS,
        "Any number": LARGEST,
    }
    table = _markdown(("What", "At most"), [(what, f"{n:,.0f}") for what, n in most.items()])
    return f"## Limits\n\nPast a limit, furnxl refuses the workbook before it plans.\n\n{table}"


def _markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


if __name__ == "__main__":
    PAGE.write_text(current_page(), "utf-8")
