"""How a rule that may be broken is charged for."""

from furnxl.model.needs import TOLERANCE
from furnxl.solvers.lines.annealing.kernels.compiled import kernel

BROKEN = TOLERANCE / 2


@kernel
def excess(amount: float, least: float) -> float:
    """By how much a limit is passed. A hair over counts as `least`, or no penalty would mend it."""
    return amount + least if amount > BROKEN else 0.0


@kernel
def adapted(weight: float, broken: bool, usual: float, rise: float, fall: float) -> float:
    """A penalty grows while its rule is broken, and fades while it is kept."""
    return min(weight * rise, usual * 1e7) if broken else max(weight * fall, usual)
