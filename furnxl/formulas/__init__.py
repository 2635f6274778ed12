"""What each FURN_ formula means, in Excel and in a file alike."""

from furnxl.formulas.arguments import Argument, Cells
from furnxl.formulas.catalogue import FORMULAS, Formula, Parameter
from furnxl.formulas.evaluation import Spill, calculate, evaluate
from furnxl.formulas.workbook import SECONDS, Plans, Workbook

__all__ = [
    "FORMULAS",
    "SECONDS",
    "Argument",
    "Cells",
    "Formula",
    "Parameter",
    "Plans",
    "Spill",
    "Workbook",
    "calculate",
    "evaluate",
]
