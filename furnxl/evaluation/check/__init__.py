"""The test of every rule, which a plan must pass before anyone sees it.

Each rule is stated again here. Nothing is taken from `Needs`, `Scarcity` or a solver, so that a
mistake in one of them cannot hide itself. What else a Problem derives, such as its net demand, is
shared with the solvers, as is `Evaluation`: docs/architecture.md lists it all.
"""

from furnxl.evaluation.check.fault import Fault
from furnxl.evaluation.check.sequence import cost_if_sound, sequence_faults
from furnxl.evaluation.check.shop import shop_faults

__all__ = ["Fault", "cost_if_sound", "sequence_faults", "shop_faults"]
