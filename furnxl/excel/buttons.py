"""What the ribbon's buttons do. The add-in calls each of these with no arguments.

To add one, write a function of the workbook under `@_button`. It returns what to tell the user, if
anything, and raises a `FurnxlError` for what they should mend.
"""

import datetime as dt
from collections.abc import Callable

import xlwings as xw

from furnxl import planner
from furnxl.excel import copies, help_page, screen
from furnxl.excel.input_sheets import add_input_sheets
from furnxl.excel.marks import owners
from furnxl.excel.read import read_book
from furnxl.excel.write import require_unprotected, write_results
from furnxl.model.errors import FurnxlError, InputError, NoPlanError
from furnxl.model.problem import Problem
from furnxl.model.words import counted, listed
from furnxl.sheets.parse import parse
from furnxl.sheets.results import report

_Work = Callable[[xw.Book], str | None]


def _button(doing: str) -> Callable[[_Work], Callable[[], None]]:
    """Show `doing` in the status bar while the work runs, and put any failure in plain words."""

    def decorate(work: _Work) -> Callable[[], None]:
        def press() -> None:
            try:
                book = xw.Book.caller()
                app = book.app
            except Exception:
                raise SystemExit(
                    "furnxl cannot reach the workbook. Finish any cell that you are editing, "
                    "choose Enable Editing if Excel offers it, and try again."
                ) from None
            screen.status(app, doing)
            try:
                text, failed = work(book), False
            except Exception as error:
                text, failed = _explain(book, error), True
            finally:
                screen.status(app, None)
            if text:
                screen.tell(app, text, failed=failed)

        return press

    return decorate


@_button("Reading the workbook")
def plan(book: xw.Book) -> str | None:
    require_unprotected(book, owners(book))  # Said before the search, not after it.
    problem = _read(book)
    screen.status(book.app, "Planning")
    found = planner.solve(problem, progress=screen.progress(book.app))
    screen.status(book.app, "Writing the results")
    if missed := write_results(report(found, dt.datetime.now()), book):
        return (
            f"The plan's figures are all there, but Excel would not draw its {listed(missed)}. "
            "For those, close the workbook and plan it with the command furnxl plan."
        )
    return None


@_button("Checking the workbook")
def check(book: xw.Book) -> str:
    problem = _read(book)
    if warnings := planner.check(problem):
        lines = screen.point_out(book, warnings)
        return f"No errors, but {counted(len(warnings), 'warning')}.\n\n{lines}"
    size = [
        counted(len(problem.products), "product"),
        counted(len(problem.orders), "order"),
        counted(problem.periods, "period"),
    ]
    return f"No problems found. The workbook has {listed(size)}."


@_button("Adding the planning sheets")
def add_sheets(book: xw.Book) -> str:
    addition = add_input_sheets(book)
    if not addition.sheets:
        return "This workbook already has every planning sheet, so it is unchanged."
    step = (
        "Fill them in, then press Plan."
        if addition.template == "blank"
        else "They hold an example. Type your own figures over it, or press Plan to try it."
    )
    return f"Added {listed(addition.sheets, most=len(addition.sheets))}.\n\n{step}"


@_button("Opening the example")
def open_example(book: xw.Book) -> None:
    copies.open_example(book.app)


@_button("Planning a copy with values")
def save_values(book: xw.Book) -> str:
    screen.calculate_if_manual(book.app)
    path, found = copies.save_values(book)
    saved = f"Saved a copy with the plan, and with values in place of FURN_ formulas:\n\n{path}"
    return f"{saved}\n\n{screen.as_list(found.warnings)}".rstrip()


@_button("Opening the help")
def show_help(book: xw.Book) -> str | None:
    return None if help_page.show() else help_page.in_brief()


def _read(book: xw.Book) -> Problem:
    screen.calculate_if_manual(book.app)  # Input cells may hold formulas.
    cells = read_book(book)
    if not cells.grids:
        raise FurnxlError(
            "This workbook has no planning sheets, such as Products and Demand. "
            "Press Add planning sheets, or Open example to see a finished workbook."
        )
    return parse(cells)


def _explain(book: xw.Book, error: Exception) -> str:
    if isinstance(error, FurnxlError):
        lines = screen.point_out(book, error.messages)
        if isinstance(error, InputError | NoPlanError) and len(error.messages) > 1:
            return f"furnxl found {len(error.messages):,} problems.\n\n{lines}"
        return lines
    if isinstance(error, OSError) and error.strerror:
        return f"furnxl cannot use {error.filename or 'a file'}: {error.strerror}."
    if isinstance(error, MemoryError):
        return "There is not enough memory. Try fewer periods or products."
    detail = " ".join(f"{type(error).__name__}: {error}".split())[:200]
    return (
        "furnxl could not finish. If a cell is being edited or a dialog is open, close it and "
        f"try again.\n\nIf you report this, quote: {detail}"
    )
