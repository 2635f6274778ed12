"""The commands and their options."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from furnxl import templates
from furnxl.cli import batch, summary
from furnxl.cli.options import input_options, job_for

if TYPE_CHECKING:
    from furnxl.cli.job import Job

_VALUES = ".values"
_json = click.option("--json", is_flag=True, help="Print each plan as one line of JSON.")
_books = click.argument("books", metavar="BOOK...", nargs=-1, required=True)
_jobs = click.option(
    "-j",
    "--jobs",
    metavar="N",
    type=click.IntRange(min=1),
    default=1,
    help="Plan up to N books and scenarios at once. Use no more than the computer has cores.",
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
@click.option(
    "--add",
    "sheets",
    metavar="SHEET",
    multiple=True,
    help="Add only this input sheet, empty, with any that it needs. May be repeated.",
)
def new(book: str, template: str | None, sheets: Sequence[str]) -> None:
    """Create BOOK from a template. If BOOK exists, add only the input sheets that it lacks."""

    def start(book: str) -> batch.Done:
        path, only = Path(book), templates.tables_named(sheets)
        if path.exists():
            addition = templates.add_to(path, template, only=only)
            return addition.warnings, summary.added(book, addition)
        name = templates.create(path, template or ("blank" if only else None))
        added = templates.add_to(path, only=only).sheets if only else []
        return (), summary.created(book, name, added)

    sys.exit(batch.run([book], start))


@cli.command(short_help="List every problem in the input.")
@_books
@input_options
def check(books: Sequence[str], **options: Any) -> None:
    """List every problem in each BOOK's input, and change nothing."""
    sys.exit(batch.run(batch.expand(books), job_for(**options).check))


@cli.command(short_help="Plan, and write the result sheets.")
@_books
@click.option(
    "-o",
    "--out",
    metavar="OUT",
    help="Leave BOOK as it is, and write to this file or, for several books, this folder.",
)
@_json
@input_options
@click.option(
    "--firm",
    metavar="N",
    type=click.IntRange(min=1),
    help="Also copy the runs of the first N periods to the sheet Firm Lots, so that they stay.",
)
@_jobs
def plan(books: Sequence[str], out: str | None, jobs: int, **options: Any) -> None:
    """Plan each BOOK, and write the result sheets and the values of FURN_ formulas into it.

    Ctrl-C during the search keeps the best plan so far, and begins no other BOOK.
    """
    books = batch.expand(books)
    sys.exit(_plan_all(books, batch.Destination(out, books), job_for(**options), jobs))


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
@input_options
@_jobs
def convert(books: Sequence[str], out: str | None, jobs: int, **options: Any) -> None:
    """Plan each BOOK, and save a copy in which FURN_ formulas are plain values.

    The copy needs no add-in. BOOK is never changed.
    """
    books = batch.without_copies(batch.expand(books), _VALUES)
    destination = batch.Destination(out, books, _VALUES)
    sys.exit(_plan_all(books, destination, job_for(freeze=True, **options), jobs))


def _plan_all(books: Sequence[str], destination: batch.Destination, job: "Job", jobs: int) -> int:
    """The books share out the processes. Any left over go to their scenarios."""
    job = replace(job, processes=max(1, jobs // len(books)))
    if jobs == 1 or len(books) == 1:
        return batch.run_in_turn(books, destination, job.plan, json=job.json)
    return batch.run_at_once(books, destination, replace(job, bar=False).plan, jobs, json=job.json)
