"""What a search has so far: its cheapest plan, and a cost that no plan can beat."""

from furnxl.model.clock import Clock
from furnxl.model.words import amount
from furnxl.sequence.line import Line, Run

CLOSE = 0.002
"""A plan must be this much cheaper to be worth finding: well under half a cent."""


class Best:
    def __init__(self, line: Line, runs: list[Run] | None, clock: Clock) -> None:
        self.line, self.clock = line, clock
        self.runs: list[Run] | None = None
        self.cost, self.bound = line.dearest + 1, 0.0
        self.update(runs)

    @property
    def ceiling(self) -> float:
        """Only a plan that costs less than this is of interest."""
        return self.cost - CLOSE

    @property
    def proved(self) -> bool:
        return self.bound >= self.ceiling

    def update(self, runs: list[Run] | None = None, bound: float = 0) -> None:
        runs = runs and self.line.joined(runs)
        if runs and (cost := self.line.cost(runs)) < self.cost:
            self.runs, self.cost = runs, cost
        self.bound = max(self.bound, bound)
        if self.runs and not self.proved:
            gap = 1 - self.bound / self.cost
            self.clock.report(f"Sequencing: best {amount(self.cost)}, within {gap:.1%}")
