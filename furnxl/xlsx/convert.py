"""A copy of a workbook for people without the add-in."""

from pathlib import Path

from furnxl.model.errors import InputError
from furnxl.model.plan import Plan
from furnxl.xlsx.draft import plan_file
from furnxl.xlsx.files import check_ending


def convert(source: Path, target: Path) -> Plan:
    """Save `source` as `target`, planned, with values in place of its FURN_ formulas.

    The plan's warnings name each formula that could not be replaced.
    """
    check_copy(source, target)
    check_ending(source, target)
    draft = plan_file(source, freeze=True)
    draft.save(target)
    return draft.plan


def check_copy(source: Path, target: Path) -> None:
    if source.exists() and target.exists() and target.samefile(source):
        raise InputError(
            f"The copy would replace {source}, whose formulas would be lost. "
            "Give the copy another name or folder."
        )
