"""Whether a name is a real one, before any sheet has been read into records."""

from collections.abc import Callable, Iterable
from functools import cache, lru_cache

from furnxl.workbook import schema
from furnxl.workbook.fields import Table
from furnxl.workbook.grid import Content
from furnxl.workbook.reading.tables.body import IsName
from furnxl.workbook.reading.tables.place import Layout, Row, content_at, contents_of
from furnxl.workbook.reading.tables.titles import SETTING_TITLES
from furnxl.workbook.reading.tables.totals import Sums, amount_in, total_of
from furnxl.workbook.reading.values.column import is_blank, text_of
from furnxl.workbook.reading.values.names import Names


def name_test(table: Table, done: dict[str, Layout], found: list[Layout]) -> IsName:
    """Whether a row's first name is real: listed on its own sheet or, on that, used by another."""
    if table is schema.SETTINGS:
        return lambda content: SETTING_TITLES.match(text_of(content)) is not None
    if sheet := table.key.names_from:
        is_listed = listed_on(done.get(sheet), families=table.key.or_family or not table.record)
        if table.key.or_part:
            own = (at for at in found if at.table.title == table.title and "part" in at.columns)
            is_part = _names_test(c for at in own for c in contents_of(at.rows, at.columns["part"]))
            return lambda content: is_listed(content) or is_part(content)
        if table.record:
            return is_listed
        return lambda content: is_listed(content) or schema.is_start(text_of(content))
    uses = cache(lambda: _names_test(name for at in found for name in _used(at, table.title)))
    return lambda content: isinstance(content, str) and uses()(content)


def _used(layout: Layout, sheet: str) -> Iterable[Content]:
    """The names of `sheet` that a table refers to, other than in what may be a row of totals."""
    table, columns = layout.table, layout.columns
    when = [columns[name] for name in table.one_of if name in columns]
    needed = [columns[f.name] for f in table.columns if f.required and f.name in columns]
    places = [columns[f.name] for f in table.columns if sheet in f.listed_on and f.name in columns]
    amounts = [columns[f.name] for f in table.columns if f.kind == "number" and f.name in columns]
    amounts += layout.across
    above: list[Row] = []
    sums = Sums(above, amounts)
    for row, cells in layout.rows if places else ():
        names = [content_at(cells, column) for column in places]
        again = names[0] == content_at(layout.header[1], places[0])
        if again or all(amount_in(content_at(cells, column)) is None for column in amounts):
            continue
        if any(total_of(name) is not None for name in names) and (
            any(is_blank(content_at(cells, column)) for column in needed)
            or (when and all(is_blank(content_at(cells, column)) for column in when))
            or sums.are(cells, 1)
        ):
            sums.mark()
        else:
            above.append((row, cells))
            yield from names


def listed_on(layout: Layout | None, families: bool) -> IsName:
    if not layout or "name" not in layout.columns:
        return _names_test(())
    fields = layout.columns.keys() & (("name", "family") if families else ("name",))
    columns = [layout.columns[field] for field in fields]
    return _names_test(content_at(cells, c) for _, cells in layout.rows for c in columns)


def _names_test(contents: Iterable[Content]) -> Callable[[Content], bool]:
    names = Names()
    for text in set(map(text_of, set(contents))) - {""}:
        names.add(text)

    @lru_cache(maxsize=None, typed=True)
    def is_name(content: Content) -> bool:
        return text_of(content) in names

    return is_name
