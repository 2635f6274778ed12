"""The lines: which product each runs when, and how much."""

from furnxl.solvers.lines.forecast import sequence_lines
from furnxl.solvers.lines.horizon import check_room
from furnxl.solvers.lines.methods import prepare, try_to_prove
from furnxl.solvers.lines.plant import Plant

__all__ = [
    "Plant",
    "check_room",
    "prepare",
    "sequence_lines",
    "try_to_prove",
]
