"""The time that a solver may take, and its way of saying how it is getting on."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

Progress = Callable[[str], None]
"""Takes a short line, such as `Sequencing: best 12,435, within 1.2%`."""


@dataclass(frozen=True)
class Clock:
    limit: float
    report: Progress = lambda _: None
    started: float = field(default_factory=time.monotonic)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def left(self) -> float:
        return max(0.0, self.limit - self.elapsed)

    def share(self, fraction: float) -> "Clock":
        """A clock that starts now, with that fraction of the time left."""
        return replace(self, limit=fraction * self.left, started=time.monotonic())
