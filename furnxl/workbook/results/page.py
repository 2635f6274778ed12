"""The layout that result sheets share: a title, a line beneath it, and a table from A4."""

import datetime as dt
import math
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from furnxl.model.problem import Problem
from furnxl.workbook import look
from furnxl.workbook.report import Area, Cell, Sheet, Style
from furnxl.workbook.results import styles
from furnxl.workbook.results.periods import is_finer, period_start
from furnxl.workbook.results.tables import Table

HEADER_ROW = 3
"""Users point formulas at the main tables, so these never move."""

WIDEST = 44
"""Longer text wraps, in characters."""

MOST_COLOURED_ROWS = 2_000
"""A longer list keeps one style a column, which an open workbook can take in one step."""

ROWS_A_SCREEN = 22

MOST_CHARACTERS = 32_767
"""Excel's limit for a cell."""

NEEDS_SHOP = "The shop is not planned. Fill in the sheets Stages and Routing to see {}."

BLANK = Cell()

Content = str | float | dt.datetime | None


@dataclass(frozen=True)
class Column:
    name: str
    values: Sequence[Content]
    fills: Mapping[str, str] | None = None
    """Colours for some of its texts."""
    day: str = look.DATE
    """The format of its dates, without the time of day."""
    counts: bool = False
    """Its numbers are labels, such as periods: centred, and without separators."""


def columns_of(table: Table) -> dict[str, Column]:
    return {
        str(name): Column(
            str(name), [row[n] for row in table.rows], counts=name in ("Period", "Shop period")
        )
        for n, name in enumerate(table.header)
    }


def start_dates(problem: Problem, periods: Sequence[Any], shop: bool = False) -> list[Column]:
    """A column of the periods' first days, or none without a Start date."""
    if problem.settings.start_date is None:
        return []
    starts = {period: period_start(problem, period, shop) for period in set(periods)}
    return [
        Column(
            "Shop period starts" if shop and is_finer(problem) else "Period starts",
            [starts[period] for period in periods],
        )
    ]


def text_width(text: str) -> float:
    """Roughly, in digits: capitals are wider, and East Asian characters twice as wide."""
    if text.isascii():
        return 0.95 * len(text) + 0.3 * sum(map(str.isupper, text))
    return sum(
        2 if unicodedata.east_asian_width(c) in "WF" else 1 + 0.3 * c.isupper() for c in text
    )


def fitted(values: Iterable[Content], style: Style) -> float:
    """The width in which none of `values` is cut off or shown as ####."""
    distinct = set(values)
    widths = [text_width(value) for value in distinct if isinstance(value, str)]
    if any(isinstance(value, dt.datetime) for value in distinct):
        widths.append(len(style.number_format) + 1)
    if numbers := [value for value in distinct if isinstance(value, int | float)]:
        decimals = 2 if "." in style.number_format else 0
        widths += [len(f"{end:,.{decimals}f}") for end in (min(numbers), max(numbers))]
    return max(widths, default=0) * (1.05 if style.bold else 1) + 1.3 * style.indent + 1


class Page:
    """A sheet being filled in. Its columns widen to fit what is `put` in them."""

    def __init__(self, name: str, note: str, title: str | None = None) -> None:
        self.name = name
        self.rows: list[list[Cell]] = []
        self.widths: list[float] = []
        self.heights: dict[int, float] = {0: 26}
        self.say(0, title or name, look.TITLE)
        self.say(1, note, look.NOTE)

    def say(self, row: int, text: str, style: Style, column: int = 0) -> None:
        """A line of text that runs on over the empty cells beside it."""
        self.place(row, column, [Cell(text[:MOST_CHARACTERS], style)])

    def place(self, row: int, left: int, cells: Sequence[Cell]) -> None:
        self.rows += [[] for _ in range(row + 1 - len(self.rows))]
        line = self.rows[row]
        line += [BLANK] * (left - len(line))
        line[left : left + len(cells)] = cells

    def put(self, row: int, column: int, value: Content, style: Style) -> None:
        self.place(row, column, [Cell(value, style)])
        self.widen(column, fitted([value], style))

    def widen(self, column: int, width: float) -> None:
        self.widths += [0] * (column + 1 - len(self.widths))
        self.widths[column] = max(self.widths[column], round(min(width, WIDEST), 1))

    def reach(self, left: int, right: int, width: float) -> int:
        """`right`, or the later column that gives a chart from `left` at least `width`."""
        while sum(self.widths[left : right + 1]) < width:
            right += 1
            self.widen(right, 10)
        return right

    def chart_edge(self, right: int, least: float, most: float) -> int:
        """`right`, or the nearest column that keeps a chart from column A between two widths."""
        right = self.reach(0, right, least)
        while sum(self.widths[: right + 1]) > most:
            right -= 1
        return right

    def listing(self, columns: Sequence[Column], filtered: bool = False) -> Area:
        """The main table, a record a row, under headers of two lines."""
        cells = [self._column(place, column, filtered) for place, column in enumerate(columns)]
        for row, line in enumerate(zip(*cells, strict=True), HEADER_ROW + 1):
            self.place(row, 0, line)
        self.heights[HEADER_ROW] = 33
        return Area(HEADER_ROW, 0, HEADER_ROW + len(cells[0]), len(columns) - 1)

    def period_header(
        self,
        problem: Problem,
        row: int,
        left: int,
        periods: range,
        dated: bool = True,
        shop: bool = False,
    ) -> None:
        """Numbers of periods or `shop` periods, under their first days if there is a Start date."""
        starts = [period_start(problem, period, shop) if dated else None for period in periods]
        small = Style(styles.date_format(starts, "d mmm"), size=9, colour=look.MUTED, align="right")
        if problem.settings.period_length.unit == "month" and not (shop and is_finer(problem)):
            small = replace(small, number_format="mmm yy")
        for column, (period, start) in enumerate(zip(periods, starts, strict=True), left):
            self.put(row, column, period, styles.NUMBER_HEADER)
            if start:
                self.place(row - 1, column, [Cell(start, small)])
                self.widen(column, len(small.number_format) + 1.5)
        self.heights.setdefault(row, 20)

    def labels(self, top: int, column: int, names: Iterable[str], fills: Mapping[str, str]) -> None:
        for row, name in enumerate(names, top):
            style = replace(styles.TEXT, wrap=fitted([name], styles.TEXT) > WIDEST)
            self.put(row, column, name, styles.filled(style, fills.get(name)))
            self._make_room(row, name)

    def numbers(
        self, top: int, left: int, rows: Sequence[Sequence[float]], style: Style, zeros: bool = True
    ) -> None:
        """A block of figures in one format and one width. Without `zeros`, those stay empty."""
        distinct = {value for row in rows for value in row}
        style = replace(style, number_format=styles.number_format(distinct, zero="–"))
        cells = {value: Cell(value, style) if value or zeros else BLANK for value in distinct}
        for row, values in enumerate(rows, top):
            self.place(row, left, [cells[value] for value in values])
        width = fitted(distinct, style)
        for column in range(left, left + max(map(len, rows), default=0)):
            self.widen(column, width)

    def stress(self, row: int) -> None:
        """Mark a row as a total."""
        self.rows[row] = [Cell(cell.value, styles.total(cell.style)) for cell in self.rows[row]]

    def rule_off(self, table: Area, groups: Sequence[object]) -> None:
        """Draw a line under each row of the table whose group is not that of the next."""
        pairs = pairwise(groups) if len(groups) <= MOST_COLOURED_ROWS else ()
        for row, (group, following) in enumerate(pairs, table.top + 1):
            if group != following:
                cells = self.rows[row][: table.right + 1]
                self.place(row, 0, [Cell(c.value, styles.ruled(c.style)) for c in cells])

    def name_again(self, column: int) -> None:
        """Repeat each heading beside its table, for a screen or a page that starts further down."""
        heading, top = "", 0
        for row, cells in enumerate(self.rows):
            if _is_heading(cells):
                heading, top = str(cells[0].value), row
            elif heading and cells[1:] and (row - top) % ROWS_A_SCREEN == 0:
                self.put(row, column, heading, replace(look.NOTE, align="left", indent=1))

    def sheet(self, **layout: Any) -> Sheet:
        """`layout` is any other fields of the `Sheet`."""
        return Sheet(
            name=self.name,
            rows=self.rows,
            widths=[width or 2.5 for width in self.widths],
            heights=self.heights,
            one_page=True,
            tab_colour=look.INK,
            **layout,
        )

    def in_sections(self, **layout: Any) -> Sheet:
        """A sheet of several tables, each of which is kept on one printed page if it can be."""
        lone = {row: cells[0] for row, cells in enumerate(self.rows) if len(cells) == 1}
        longest = max(text_width(str(cell.value)) * cell.style.size / 11 for cell in lone.values())
        self.reach(0, len(self.widths) - 1, 0.9 * longest)  # What runs on would not be printed.
        headings = [row for row, cells in enumerate(self.rows) if _is_heading(cells)]
        return self.sheet(sections=headings, **layout)

    def _make_room(self, row: int, text: str) -> None:
        """Heighten a row for wrapped text, which not every spreadsheet program does itself."""
        width = text_width(text) + 2.3
        if width > WIDEST:
            lines = min(6, math.ceil(width / (0.9 * WIDEST)))
            self.heights[row] = max(self.heights.get(row, 0), 15 * lines)

    def _column(self, place: int, column: Column, filtered: bool) -> list[Cell]:
        distinct = set(column.values)
        style, header = styles.TEXT, styles.TEXT_HEADER
        indent = 2 if filtered else 1  # Keeps a filter's button off a header at the right.
        if any(isinstance(value, dt.datetime) for value in distinct):
            style = replace(style, number_format=styles.date_format(distinct, column.day))
        elif column.counts:
            style = replace(styles.NUMBER, number_format="0", align="center", indent=0)
            header = replace(header, align="center", indent=0)
        elif any(isinstance(value, int | float) for value in distinct):
            digits = styles.number_format(distinct, zero="–")
            style = replace(styles.NUMBER, number_format=digits, indent=indent)
            header = replace(styles.NUMBER_HEADER, indent=indent)
        self.place(HEADER_ROW, place, [Cell(column.name, replace(header, wrap=True))])
        lines = column.name.rsplit(" ", 1)
        button = 0 if not filtered or header.align == "right" else 3.5 if column.counts else 2
        self.widen(place, fitted(lines, header) + button)
        width = fitted(distinct, style)
        self.widen(place, width)
        if width > WIDEST:
            style = replace(style, wrap=True)
            for row, value in enumerate(column.values, HEADER_ROW + 1):
                self._make_room(row, str(value))
        fills = column.fills if column.fills and len(column.values) <= MOST_COLOURED_ROWS else {}
        cells = {
            value: Cell(value[:MOST_CHARACTERS], styles.filled(style, fills.get(value)))
            if isinstance(value, str)
            else Cell(value, style)
            for value in distinct
        }
        return [cells[value] for value in column.values]


def _is_heading(cells: Sequence[Cell]) -> bool:
    return bool(cells) and cells[0].style is look.HEADING


def one_line(name: str, text: str) -> Sheet:
    """A sheet that has nothing to show, and says why."""
    page = Page(name, "")
    page.rows[1] = [Cell(text)]
    page.widths = [text_width(text) + 2]
    return page.sheet()
