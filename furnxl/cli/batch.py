"""Work through several books: find them, say where each goes, and outlive one that fails."""

import glob
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from threading import Event

import click

from furnxl.cli import as_json, console
from furnxl.model.errors import NO_MEMORY, NOT_BEGUN, FurnxlError, InputError, Message, NoPlanError
from furnxl.solvers.ctrl_c import stopped_by_ctrl_c


def expand(patterns: Sequence[str]) -> list[str]:
    """The books that were meant. Windows' shells leave `*` and `?` to the program."""
    books = []
    for pattern in patterns:
        wild = ("*" in pattern or "?" in pattern) and not os.path.lexists(pattern)
        found = glob.glob(pattern.replace("[", "[[]")) if wild else []  # noqa: PTH207
        books += sorted(found) or [pattern]
    # While plan.xlsx is open, Excel keeps a lock file called ~$plan.xlsx beside it.
    return [book for book in books if not Path(book).name.startswith(("~$", ".~lock."))] or books


def without_copies(books: Sequence[str], tag: str) -> list[str]:
    """A wildcard also finds the copies that the last run made of these books."""
    copies = {_tagged(Path(book), tag) for book in books}
    return [book for book in books if Path(book) not in copies]


def _tagged(book: Path, tag: str) -> Path:
    return book.parent / f"{book.stem}{tag}{book.suffix}"


class Destination:
    """Where results go: to the file or folder that `-o` names, or else to BOOK with `tag`."""

    def __init__(self, out: str | None, books: Sequence[str], tag: str = "") -> None:
        self._books, self._tag = books, tag
        self._out = None if out is None else Path(out)
        self._folder = out is not None and _is_folder(out, several=len(books) > 1)
        self._claimed: dict[str, str] = {}
        if out == "":
            raise click.UsageError("-o needs the name of a file or a folder.")
        if self._out and not self._folder and len(books) > 1:
            raise click.UsageError(f"With several workbooks, -o must name a folder, not {out}.")

    def claim(self, book: str) -> Path:
        """The file for `book`, which is no other book's. A tagged copy replaces no book at all."""
        from furnxl.xlsx.files import check_copy

        target = self._target(book)
        for source in self._books if self._tag else ():
            check_copy(Path(source), target)
        return target

    def _target(self, book: str) -> Path:
        from furnxl.xlsx.files import check_ending

        source = Path(book)
        if self._out is None:
            return _tagged(source, self._tag)
        target = self._out / source.name if self._folder else self._out
        # Windows and macOS take Plan.xlsx and plan.xlsx for one file.
        first = self._claimed.setdefault(target.name.casefold(), book)
        if Path(first).resolve() != source.resolve():
            raise InputError(
                f"Its plan would replace that of {first} as {target}. "
                "Rename one of the two, or plan them into different folders."
            )
        check_ending(source, target)
        return target


def _is_folder(out: str, several: bool) -> bool:
    """A name without an extension is a folder even for one book, as a wildcard may find one."""
    from furnxl.xlsx.files import ENDINGS

    path = Path(out)
    if out.endswith(("/", os.sep)) or path.is_dir():
        return True
    if path.exists():
        return False
    return path.suffix.lower() not in ENDINGS if several else not path.suffix


Done = tuple[Sequence[Message], Sequence[str]]
"""A book's warnings, and its lines for standard output."""


class PartlyDone(Exception):
    """A failure that leaves something to tell all the same."""

    def __init__(self, error: FurnxlError, done: Done) -> None:
        super().__init__(error, done)
        self.error, self.done = error, done


def run(books: Sequence[str], work: Callable[[str], Done], *, json: bool = False) -> int:
    """Do `work` on every book, and return the exit status of the first to fail."""
    status = 0
    for book in books:
        prefix = f"{book}: " if len(books) > 1 else ""
        messages: Sequence[Message] = ()
        try:
            warnings, lines = work(book)
        except PartlyDone as partly:
            status, messages = status or _status(partly.error), partly.error.messages
            warnings, lines = partly.done
        except Exception as error:
            status, messages = status or _status(error), _explain(error)
            warnings, lines = (), [as_json.failed(book, messages)] if json else []
        for message in messages:
            console.tell(f"{prefix}{message}")
        for warning in warnings:
            console.tell(f"{prefix}Warning: {warning}")
        for line in lines:
            console.show(line)
    return status


def run_in_turn(
    books: Sequence[str],
    destination: Destination,
    work: Callable[[str, Path, Event], Done],
    *,
    json: bool,
) -> int:
    """As `run`. Ctrl-C during a search sets the event, and no later book is begun."""
    stopped = Event()

    def begin(book: str) -> Done:
        _refuse_if(stopped)
        return work(book, destination.claim(book), stopped)

    return run(books, begin, json=json)


def run_at_once(
    books: Sequence[str],
    destination: Destination,
    work: Callable[[str, Path], Done],
    processes: int,
    *,
    json: bool,
) -> int:
    """As `run_in_turn`, but in other processes. Books are still told in order."""
    from furnxl.cli.workers import Workers

    stopped = Event()  # The first Ctrl-C reaches the workers too, which keep their best plans.
    with Workers(processes, lambda: _refuse_if(stopped)) as workers, stopped_by_ctrl_c(stopped):
        started, files = {}, set[str]()
        for book in books:
            with suppress(FurnxlError, OSError):  # It is told when the book's turn comes.
                target = destination.claim(book)
                used = {os.path.realpath(path).casefold() for path in (book, target)}
                if files.isdisjoint(used):  # Otherwise it waits for the books before it.
                    started[book] = workers.submit(work, book, target)
                files |= used

        def finish(book: str) -> Done:
            task = started.pop(book, None) or workers.submit(work, book, destination.claim(book))
            return task.result()

        return run(books, finish, json=json)


def _refuse_if(stopped: Event) -> None:
    if stopped.is_set():
        raise FurnxlError(NOT_BEGUN)


def _status(error: Exception) -> int:
    return 2 if isinstance(error, InputError) else 3 if isinstance(error, NoPlanError) else 1


def _explain(error: Exception) -> Sequence[Message]:
    if isinstance(error, FurnxlError):
        return error.messages
    if isinstance(error, OSError) and error.strerror:
        return [Message(f"Cannot use {error.filename or 'the file'}: {error.strerror}.")]
    if isinstance(error, MemoryError):
        return [Message(NO_MEMORY)]
    fault = f"{type(error).__name__}: {error}"
    return [Message(f"furnxl met a fault of its own ({fault}). The workbook is unchanged.")]
