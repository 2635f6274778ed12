"""The lines: which product each runs when, and how much."""

from furnxl.solvers.lines.forecast import sequence_with_forecast
from furnxl.solvers.lines.horizon import check_room, sequence_lines
from furnxl.solvers.lines.methods import prepare, try_to_prove
from furnxl.solvers.lines.plant import Plant

__all__ = [
    "Plant",
    "check_room",
    "prepare",
    "sequence_lines",
    "sequence_with_forecast",
    "try_to_prove",
]
