"""What a formula is given between its brackets."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from furnxl.model.errors import InputError, Message, cell_name
from furnxl.model.words import listed, nearest
from furnxl.sheets.grid import Content, ErrorCell, Uncalculated
from furnxl.sheets.titles import title_key
from furnxl.sheets.values import is_blank, text_of


@dataclass(frozen=True)
class Cells:
    """A rectangle, with its top left cell counted from 1. An array constant has no sheet."""

    rows: Sequence[Sequence[Content]]
    sheet: str | None = None
    row: int = 1
    column: int = 1

    @property
    def first_cell(self) -> str | None:
        return cell_name(self.sheet, self.row, self.column) if self.sheet else None


Argument = Content | Cells
"""An omitted argument is `None`."""


def as_cells(argument: Argument) -> Cells:
    return argument if isinstance(argument, Cells) else Cells([[argument]])


def choice(
    argument: Argument,
    noun: str,
    choices: Collection[str],
    synonyms: Mapping[str, str] | None = None,
) -> str | None:
    """The choice that the argument names, whatever its case and spaces, or `None` for a blank."""
    cells = as_cells(argument)

    def fault(text: str) -> InputError:
        return InputError([Message(text, cells.first_cell)])

    filled = [content for row in cells.rows for content in row if not is_blank(content)]
    if not filled:
        return None
    if len(filled) > 1:
        raise fault(f"give one {noun}, not a range of {len(filled):,}.")
    if isinstance(filled[0], ErrorCell):
        raise fault(f"the {noun} is the error {filled[0].code}. Type its name, in quotes.")
    if isinstance(filled[0], Uncalculated):
        raise fault(f"the {noun} is a formula with no stored value. Type its name.")
    text = text_of(filled[0])
    names = {name: name for name in choices} | dict(synonyms or {})
    for key in (str.casefold, title_key):  # The stages "A-1" and "A_1" differ by the first alone.
        matches = [names[name] for name in names if key(name) == key(text)]
        if len(matches) == 1:
            return matches[0]
    meant = nearest(text, choices)
    options = listed((f'"{name}"' for name in choices), most=9, last="or")
    fix = f'Did you mean "{meant}"?' if meant else f"Use {options}."
    raise fault(f'there is no {noun} "{text}". {fix}')
