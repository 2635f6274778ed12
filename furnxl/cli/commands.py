"""The commands and their options."""

import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import click

from furnxl import templates
from furnxl.cli import as_json, batch, console, summary
from furnxl.model.errors import InputError
from furnxl.model.plan import Plan
from furnxl.sheets.grid import Book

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
def check(books: Sequence[str], overrides: Sequence[str]) -> None:
    """List every problem in each BOOK's input, and change nothing."""

    from furnxl import planner
    from furnxl.sheets.parse import parse
    from furnxl.xlsx.draft import from_ranges
    from furnxl.xlsx.read import read_book

    def check_book(book: str) -> batch.Done:
        cells = read_book(Path(book))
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
def plan(books: Sequence[str], out: str | None, json: bool, overrides: Sequence[str]) -> None:
    """Plan each BOOK, and write the result sheets and the values of FURN_ formulas into it.

    Ctrl-C during the search keeps the best plan so far.
    """
    books = batch.expand(books)
    _plan_all(books, batch.Destination(out, books), json, overrides, freeze=False)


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
def convert(books: Sequence[str], out: str | None, json: bool, overrides: Sequence[str]) -> None:
    """Plan each BOOK, and save a copy in which FURN_ formulas are plain values.

    The copy needs no add-in. BOOK is never changed.
    """
    books = batch.without_copies(batch.expand(books), _VALUES)
    _plan_all(books, batch.Destination(out, books, _VALUES), json, overrides, freeze=True)


def _solve(overrides: Sequence[str], cells: Book) -> Plan:
    from furnxl import planner
    from furnxl.sheets.parse import parse

    problem = parse(cells, overrides)
    with console.progress_bar(problem.settings.time_limit) as progress:
        return planner.solve(problem, progress=progress)


def _plan_all(
    books: Sequence[str],
    destination: batch.Destination,
    json: bool,
    overrides: Sequence[str],
    *,
    freeze: bool,
) -> None:
    from furnxl.xlsx.convert import check_copy
    from furnxl.xlsx.draft import plan_file
    from furnxl.xlsx.files import SaveError

    def plan_book(book: str) -> batch.Done:
        target = destination.claim(book)
        for source in books if freeze else ():
            check_copy(Path(source), target)
        draft = plan_file(Path(book), partial(_solve, overrides), freeze=freeze)
        # Saving comes last, so that any failure leaves the file as it was.
        if json:
            lines = [as_json.planned(book, draft.plan)]
        else:
            lines = summary.planned(book, draft.plan, target, draft.done, freeze)
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.save(target)
        except SaveError as error:
            raise SaveError(f"{error} Or save elsewhere with -o.") from error
        return draft.plan.warnings, lines

    sys.exit(batch.run(books, plan_book, json=json))
