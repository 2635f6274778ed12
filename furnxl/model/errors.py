"""What furnxl tells its user when something is wrong, and which cell it means."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

NO_MEMORY = "There is not enough memory. Try fewer periods or products."
NOT_BEGUN = "It was not planned, since the run was stopped."


@dataclass(frozen=True, slots=True)
class Message:
    """One line for the user, with the cell that it is about, such as `Demand!A4`."""

    text: str
    cell: str | None = None

    def __str__(self) -> str:
        return f"{self.cell}: {self.text}" if self.cell else self.text


class FurnxlError(Exception):
    """A failure that can be put in the user's words. `messages` has every problem found."""

    def __init__(self, messages: str | Iterable[Message]) -> None:
        self.messages = (Message(messages),) if isinstance(messages, str) else tuple(messages)
        super().__init__(self.messages)

    def __str__(self) -> str:
        return "\n".join(map(str, self.messages))


class InputError(FurnxlError):
    """The input is wrong, or could mean two things."""


class NoPlanError(FurnxlError):
    """The input is sound, but no plan obeys all of its rules."""


class OutOfTimeError(NoPlanError):
    """No plan was found in the time, though there may be one."""


@dataclass(frozen=True, slots=True)
class Source:
    """The row that a record was read from. `columns` maps its fields to columns, A being 1."""

    sheet: str
    row: int
    columns: Mapping[str, int]

    def cell(self, field: str) -> str:
        """The cell of `field`, or the row's first where the sheet has no such column."""
        column = self.columns.get(field) or min(self.columns.values(), default=1)
        return cell_name(self.sheet, self.row, column)


def column_letters(column: int) -> str:
    letters = ""
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


def cell_name(sheet: str, row: int, column: int) -> str:
    """A reference as Excel writes it: `Demand!A4` or `'Firm Lots'!B2`."""
    return f"{sheet_prefix(sheet)}{column_letters(column)}{row}"


def sheet_prefix(sheet: str) -> str:
    if not sheet.isidentifier():
        sheet = "'" + sheet.replace("'", "''") + "'"
    return f"{sheet}!"
