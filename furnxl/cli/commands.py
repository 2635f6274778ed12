"""The commands and their options."""

import datetime as dt
import sys
from collections.abc import Sequence
from pathlib import Path

import click

from furnxl import templates
from furnxl.cli import as_json, batch, console, summary
from furnxl.model.problem import Problem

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

    def check_book(book: str) -> batch.Done:
        from furnxl import planner

        problem = _read(book, overrides)
        warnings = planner.check(problem)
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
@click.option("--json", is_flag=True, help="Print each plan as one line of JSON.")
@_overrides
def plan(books: Sequence[str], out: str | None, json: bool, overrides: Sequence[str]) -> None:
    """Plan each BOOK, and write the result sheets into it.

    Ctrl-C during the search keeps the best plan so far.
    """
    books = batch.expand(books)
    destination = batch.Destination(out, books)

    def plan_book(book: str) -> batch.Done:
        from furnxl import planner
        from furnxl.sheets.results import report
        from furnxl.xlsx.write import write_results

        target = destination.claim(book)
        problem = _read(book, overrides)
        with console.progress_bar(problem.settings.time_limit) as progress:
            plan = planner.solve(problem, progress=progress)
        # Saving comes last, so that any failure leaves the file as it was.
        lines = [as_json.planned(book, plan)] if json else summary.planned(book, plan, target)
        target.parent.mkdir(parents=True, exist_ok=True)
        write_results(report(plan, dt.datetime.now()), Path(book), target)
        return plan.warnings, lines

    sys.exit(batch.run(books, plan_book, json=json))


def _read(book: str, overrides: Sequence[str]) -> Problem:
    from furnxl.sheets.parse import parse
    from furnxl.xlsx.read import read_book

    return parse(read_book(Path(book)), overrides)
