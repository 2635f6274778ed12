"""What the ribbon's buttons do. The add-in calls each of these with no arguments.

To add one, write a function of the workbook and a request under `@_button`. It returns what to tell
the user, if anything, and raises a `FurnxlError` for what they should mend.

Each press starts Python afresh, so each imports only what it needs, and Stop acts at once.
"""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import xlwings as xw

from furnxl.excel import native, press, screen
from furnxl.model.errors import NO_MEMORY, FurnxlError, InputError, Message, NoPlanError
from furnxl.words import counted, listed

if TYPE_CHECKING:
    from furnxl.actions.request import Request
    from furnxl.excel.door import OpenWorkbook

_Work = Callable[[xw.Book, "Request"], str | None]

_NOT_ALLOWED = -1743
"""A Mac's error for a program that may not control another."""
_MOST_READ = 20
"""Lines. A message box does not scroll."""
_BUSY = "furnxl is still at work. Wait for it, or press Stop to keep the best plan so far."


class _Cancelled(Exception):
    """The user answered a question with Cancel."""


class _Failed(Exception):
    """A failure that is already in words."""


def _button(doing: str) -> Callable[[_Work], Callable[[], None]]:
    """Show `doing` in the status bar while the work runs, and put any failure in plain words."""

    def decorate(work: _Work) -> Callable[[], None]:
        def pressed() -> None:
            from furnxl.actions.request import Request

            book, app = _caller()
            try:
                with press.alone(app) as stopped, screen.busy(app, doing):
                    request = Request(watch=partial(screen.watching, app), stopped=stopped)
                    text, failed = work(book, request), False
            except press.BusyError:
                text, failed = _BUSY, False
            except _Failed as failure:
                text, failed = str(failure), True
            except _Cancelled:
                text, failed = None, False
            except Exception as error:
                text, failed = _explain(book, error), True
            if text:
                screen.tell(app, text, failed=failed)

        return pressed

    return decorate


def stop() -> None:
    _, app = _caller()
    if not press.stop(app):
        screen.tell(app, "furnxl is not planning, so there is nothing to stop.")


def show_help() -> None:
    from furnxl.excel import help_page

    if not help_page.show():
        screen.tell(_caller()[1], help_page.in_brief())


@_button("Reading the workbook")
def plan(book: xw.Book, request: "Request") -> str | None:
    from furnxl.actions import planning
    from furnxl.excel.door import OpenWorkbook

    door = OpenWorkbook(book)
    door.require_unprotected()
    planning.plan(door, request)
    return _missed(door)


@_button("Reading the plan")
def make_firm(book: xw.Book, request: "Request") -> str | None:
    from furnxl.actions import firm
    from furnxl.excel.door import OpenWorkbook
    from furnxl.excel.sheets import firm_lots

    door = OpenWorkbook(book)
    door.require_unprotected()
    firming = firm.of_shown_plan(door, request, firm_lots.selected_on_sequence(book))
    further = "To go further, select a run of the last period to make firm, on Sequence."
    if not firming.lots:
        return f"There is {firming.outcome}.\n\n{further}"
    firm_lots.require_writable(book, firming)
    runs = counted(len(firming.lots), "run")
    question = f"Make {firming.when} firm? This adds {runs} to {firming.sheet}, and plans again."
    if book.app.alert(f"{question}\n\n{further}", "furnxl", buttons="yes_no") != "yes":
        return None
    firm.firm_and_plan(door, request, firming)
    return f"{firming.outcome}.\n\n{_missed(door) or ''}".rstrip()


@_button("Reading the workbook")
def promise(book: xw.Book, request: "Request") -> str | None:
    from furnxl.actions import promise as promises
    from furnxl.excel.door import OpenWorkbook

    found = promises.promise(
        OpenWorkbook(book),
        request,
        product=lambda: _ask(book, "Which product is the new order for?"),
        quantity=lambda name: _ask(book, f"How many {name[:200]}?"),
    )
    lines = promises.sentences(found) + [promises.doubt(found)] * (not found.proved)
    return "\n".join(lines) + "\n\nThe workbook is unchanged."


@_button("Checking the workbook")
def check(book: xw.Book, request: "Request") -> str:
    from furnxl.actions import planning
    from furnxl.actions.wording import problem_size
    from furnxl.excel.door import OpenWorkbook

    problem, warnings, no_plan = planning.check(OpenWorkbook(book), request)
    if no_plan:
        told = [Message(f"Warning: {warning}") for warning in warnings]
        verdict = screen.point_out(book, [*no_plan.messages, *told])
    elif warnings:
        lines = screen.point_out(book, warnings)
        verdict = f"No errors, but {counted(len(warnings), 'warning')}.\n\n{lines}"
    else:
        verdict = f"No problems found. The workbook has {problem_size(problem)}."
    read = [line for sheet in problem.read for line in sheet.in_words()]
    if len(read) > _MOST_READ:
        read[_MOST_READ - 1 :] = ["After Plan, Summary lists the rest."]
    text = "\n".join([verdict, "", "What was read:", *read])
    if no_plan:
        raise _Failed(text)
    return text


@_button("Adding the planning sheets")
def add_sheets(book: xw.Book, _: "Request") -> str:
    from furnxl.excel.sheets.input_sheets import add_input_sheets

    addition = add_input_sheets(book)
    if not addition.sheets:
        every = f"every planning sheet{' of its Format version' if addition.newer else ''}"
        unchanged = f"This workbook already has {every}, so it is unchanged."
        return "\n\n".join([unchanged, *addition.not_added])
    step = (
        "Fill them in, then press Plan."
        if addition.template == "blank"
        else "They hold an example. Type your own figures over it, or press Plan to try it."
    )
    added = f"Added {listed(addition.sheets, most=len(addition.sheets))}."
    return "\n\n".join([added, step, *addition.not_added])


@_button("Opening the example")
def open_example(book: xw.Book, _: "Request") -> None:
    from furnxl.excel import copies

    copies.open_example(book.app)


@_button("Planning a copy with values")
def save_values(book: xw.Book, request: "Request") -> str:
    from furnxl.excel import copies

    screen.calculate_if_manual(book.app)
    path, found = copies.save_values(book, request)
    saved = f"Saved a copy with the plan, and with values in place of FURN_ formulas:\n\n{path}"
    return f"{saved}\n\n{screen.as_list(found.warnings)}".rstrip()


def _caller() -> tuple[xw.Book, xw.App]:
    try:
        book = xw.Book.caller()
        app = book.app
        # A Mac knows the caller by its place among the open workbooks, which may change.
        return app.books[book.name] if native.on_mac(book) else book, app
    except Exception as error:
        if getattr(error, "errornumber", None) == _NOT_ALLOWED:
            screen.tell_without_excel(
                "This Mac does not let furnxl work in Excel. In System Settings, open Privacy & "
                "Security, then Automation, and allow all that is listed under Microsoft Excel."
            )
        screen.tell_without_excel(
            "furnxl cannot reach the workbook. Finish any cell that you are editing, choose Enable "
            f"Editing if Excel offers it, and try again.\n\n{_for_a_report(error)}"
        )


def _ask(book: xw.Book, question: str) -> str:
    if (answer := native.ask(book, question)) is None:
        raise _Cancelled
    return answer


def _missed(door: "OpenWorkbook") -> str | None:
    if not door.missed:
        return None
    return (
        f"The plan's figures are all there, but Excel would not take its {listed(door.missed)}. "
        "For those, close the workbook and plan it with the command furnxl plan."
    )


def _explain(book: xw.Book, error: Exception) -> str:
    if isinstance(error, FurnxlError):
        lines = screen.point_out(book, error.messages)
        if isinstance(error, InputError | NoPlanError) and len(error.messages) > 1:
            return f"furnxl found {len(error.messages):,} problems.\n\n{lines}"
        return lines
    if isinstance(error, OSError) and error.strerror:
        return f"furnxl cannot use {error.filename or 'a file'}: {error.strerror}."
    if isinstance(error, MemoryError):
        return NO_MEMORY
    return (
        "furnxl could not finish. If a cell is being edited or a dialog is open, close it and "
        f"try again.\n\n{_for_a_report(error)}"
    )


def _for_a_report(error: Exception) -> str:
    return (
        "If you report this, quote: " + " ".join(f"{type(error).__name__}: {error}".split())[:200]
    )
