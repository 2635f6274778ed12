"""The options of `check`, `plan` and `convert`, and what each prints for one book.

It is plain data, to send to a process.
"""

from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from threading import Event

from furnxl.actions import firm, planning
from furnxl.actions.orders import Orders
from furnxl.actions.request import Request
from furnxl.cli import as_json, console, summary
from furnxl.cli.batch import Done, PartlyDone
from furnxl.xlsx.door import WorkbookFile
from furnxl.xlsx.files import SaveError, check_writable, save_beside

_ELSEWHERE = "Or save elsewhere with -o."


@dataclass(frozen=True, kw_only=True)
class Job:
    overrides: Sequence[str] = ()
    orders: Orders | None = None
    json: bool = False
    freeze: bool = False
    firm: int | None = None
    processes: int = 1
    """For this book's scenarios."""
    bar: bool = True

    def check(self, book: str) -> Done:
        found = planning.check(WorkbookFile(Path(book)), self.request)
        done = found.warnings, summary.checked(book, found)
        if found.no_plan:
            raise PartlyDone(found.no_plan, done)
        return done

    def plan(self, book: str, target: Path, stopped: Event | None = None) -> Done:
        try:
            check_writable(target)
        except SaveError as error:
            raise SaveError(f"{error} {_ELSEWHERE}") from error
        file, firmed = WorkbookFile(Path(book)), None
        request = replace(self.request, stopped=stopped)
        if self.firm:
            plan, firming = firm.plan_and_firm(file, request, self.firm)
            firmed = firming.outcome
        else:
            plan = planning.plan(file, request, freeze=self.freeze)
        plan = replace(plan, warnings=(*plan.warnings, *file.warnings))
        # Saving comes last, so that any failure leaves the file as it was.
        if self.json:
            lines = [as_json.planned(book, plan)]
        else:
            saved = summary.Saved(target, file.first_sheet, file.calculated, self.freeze, firmed)
            lines = summary.planned(book, plan, saved)
        target.parent.mkdir(parents=True, exist_ok=True)
        _save(file, target)
        return plan.warnings, lines

    @property
    def request(self) -> Request:
        return Request(
            overrides=self.overrides,
            orders=self.orders,
            watch=console.progress_bar if self.bar else console.no_bar,
            pool=_workers,
            processes=self.processes,
        )


def _save(file: WorkbookFile, target: Path) -> None:
    """A search may have taken long, so a plan that cannot go to `target` is kept beside it."""
    try:
        file.save(target)
    except SaveError as error:
        advice = _ELSEWHERE
        with suppress(SaveError):
            advice = f"The plan is kept in {save_beside(file.workbook.package, target)}."
        raise SaveError(f"{error} {advice}") from error


def _workers(count: int) -> Executor:
    from furnxl.cli.workers import Workers

    return Workers(count)
