"""The commands and their options."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from furnxl import templates
from furnxl.cli import as_json, batch, console, summary
from furnxl.model.errors import InputError
from furnxl.model.plan import Plan
from furnxl.model.problem import Problem
from furnxl.sheets.grid import Book

if TYPE_CHECKING:
    from furnxl.xlsx.order_file import OrderFile

_VALUES = ".values"
_json = click.option("--json", is_flag=True, help="Print each plan as one line of JSON.")
_books = click.argument("books", metavar="BOOK...", nargs=-1, required=True)
_overrides = click.option(
    "--set",
    "overrides",
    metavar='"SETTING=VALUE"',
    multiple=True,
    help='Change a setting for this run alone, as in --set "Time limit=5". May be repeated.',
)
_demand = click.option(
    "--demand",
    metavar="ORDERS.csv",
    help="Take the orders from this file, in place of the Demand sheet, for this run alone.",
)
_encoding = click.option(
    "--encoding",
    metavar="NAME",
    help="That of ORDERS.csv, such as cp1250. Needed only if furnxl says that it is unsure.",
)


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="furnxl", message="%(prog)s %(version)s")
def cli() -> None:
    """Production planning for furniture plants, inside Excel.

    \b
    To try it:
      furnxl new plan.xlsx
      furnxl plan plan.xlsx

    Exit status: 0 done, 2 bad input, 3 no plan fits, 1 anything else.
    """


@cli.command(short_help="Start a workbook, or add the input sheets to yours.")
@click.argument("book")
@click.option(
    "--template",
    type=click.Choice(templates.NAMES, case_sensitive=False),
    help="The default is casegoods, or blank if BOOK has input sheets of its own.",
)
def new(book: str, template: str | None) -> None:
    """Create BOOK from a template. If BOOK exists, add only the input sheets that it lacks."""

    def start(book: str) -> batch.Done:
        if Path(book).exists():
            return (), summary.added(book, templates.add_to(Path(book), template))
        return (), summary.created(book, templates.create(Path(book), template))

    sys.exit(batch.run([book], start))


@cli.command(short_help="List every problem in the input.")
@_books
@_overrides
@_demand
@_encoding
def check(
    books: Sequence[str], overrides: Sequence[str], demand: str | None, encoding: str | None
) -> None:
    """List every problem in each BOOK's input, and change nothing."""

    from furnxl import planner
    from furnxl.sheets.parse import parse
    from furnxl.xlsx.draft import from_ranges
    from furnxl.xlsx.read import read_book

    orders = _order_file(demand, encoding)

    def check_book(book: str) -> batch.Done:
        cells = read_book(Path(book))
        if orders:
            with orders.named_in_errors():
                problem = orders.parse(cells, overrides)
                named = orders.named(planner.check(problem))
            return named, summary.checked(book, problem, named)
        try:
            problem = parse(cells, overrides)
            warnings = planner.check(problem)
        except InputError:
            if not (draft := from_ranges(Path(book), cells, partial(_solve, overrides))):
                raise
            problem, warnings = draft.plan.problem, draft.plan.warnings
        return warnings, summary.checked(book, problem, warnings)

    sys.exit(batch.run(batch.expand(books), check_book))


@cli.command(short_help="Plan, and write the result sheets.")
@_books
@click.option(
    "-o",
    "--out",
    metavar="OUT",
    help="Leave BOOK as it is, and write to this file or, for several books, this folder.",
)
@_json
@_overrides
@_demand
@_encoding
@click.option(
    "--firm",
    metavar="N",
    type=click.IntRange(min=1),
    help="Also copy the runs of the first N periods to the sheet Firm Lots, so that they stay.",
)
def plan(
    books: Sequence[str],
    out: str | None,
    json: bool,
    overrides: Sequence[str],
    demand: str | None,
    encoding: str | None,
    firm: int | None,
) -> None:
    """Plan each BOOK, and write the result sheets and the values of FURN_ formulas into it.

    Ctrl-C during the search keeps the best plan so far.
    """
    books = batch.expand(books)
    _plan_all(
        books,
        batch.Destination(out, books),
        json,
        overrides,
        _order_file(demand, encoding),
        freeze=False,
        firm=firm,
    )


@cli.command(short_help="Plan, and save a copy with values for formulas.")
@_books
@click.option(
    "-o",
    "--out",
    metavar="OUT",
    help="The copy's name or, for several books, folder. The default is BOOK.values.xlsx, "
    "with BOOK's own extension.",
)
@_json
@_overrides
@_demand
@_encoding
def convert(
    books: Sequence[str],
    out: str | None,
    json: bool,
    overrides: Sequence[str],
    demand: str | None,
    encoding: str | None,
) -> None:
    """Plan each BOOK, and save a copy in which FURN_ formulas are plain values.

    The copy needs no add-in. BOOK is never changed.
    """
    books = batch.without_copies(batch.expand(books), _VALUES)
    _plan_all(
        books,
        batch.Destination(out, books, _VALUES),
        json,
        overrides,
        _order_file(demand, encoding),
        freeze=True,
    )


def _order_file(demand: str | None, encoding: str | None) -> "OrderFile | None":
    from furnxl.xlsx.order_file import OrderFile

    if demand is None and encoding:
        raise click.UsageError("--encoding is that of the file which --demand names. Give both.")
    return None if demand is None else OrderFile(Path(demand), encoding)


def _read(orders: "OrderFile | None", overrides: Sequence[str], cells: Book) -> Problem:
    from furnxl.sheets.parse import parse

    if not orders:
        return parse(cells, overrides)
    with orders.named_in_errors():
        return orders.parse(cells, overrides)


def _solve(overrides: Sequence[str], cells: Book) -> Plan:
    return _search(_read(None, overrides, cells))


def _solve_with(orders: "OrderFile", overrides: Sequence[str], cells: Book) -> Plan:
    with orders.named_in_errors():
        found = _search(orders.parse(cells, overrides))
    return replace(found, warnings=orders.named(found.warnings))


def _search(problem: Problem) -> Plan:
    from furnxl.study import study

    with console.progress_bar(problem.settings.time_limit) as progress:
        return study(problem, progress=progress)


@contextmanager
def _suggesting_out() -> Iterator[None]:
    from furnxl.xlsx.files import SaveError

    try:
        yield
    except SaveError as error:
        raise SaveError(f"{error} Or save elsewhere with -o.") from error


def _plan_all(
    books: Sequence[str],
    destination: batch.Destination,
    json: bool,
    overrides: Sequence[str],
    orders: "OrderFile | None",
    *,
    freeze: bool,
    firm: int | None = None,
) -> None:
    from furnxl.xlsx.convert import check_copy
    from furnxl.xlsx.draft import plan_file
    from furnxl.xlsx.files import check_writable

    def plan_book(book: str) -> batch.Done:
        target = destination.claim(book)
        for source in books if freeze else ():
            check_copy(Path(source), target)
        with _suggesting_out():
            check_writable(target)
        sheets = partial(_solve_with, orders, overrides) if orders else None
        solve, firmed = partial(_solve, overrides), None
        if firm:
            from furnxl.xlsx.firm import plan_and_firm

            read, blank = partial(_read, orders, overrides), templates.template_path("blank")
            draft, firming = plan_and_firm(Path(book), firm, read, sheets or solve, solve, blank)
            firmed = firming.outcome
        else:
            draft = plan_file(Path(book), solve, freeze=freeze, sheets=sheets)
        # Saving comes last, so that any failure leaves the file as it was.
        if json:
            lines = [as_json.planned(book, draft.plan)]
        else:
            lines = summary.planned(book, draft, target, freeze, firmed)
        target.parent.mkdir(parents=True, exist_ok=True)
        with _suggesting_out():
            draft.save(target)
        return draft.plan.warnings, lines

    sys.exit(batch.run(books, plan_book, json=json))
