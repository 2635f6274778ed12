"""Fit the rates of work to processor time: `python -m benchmarks.calibrate`.

The time between two charges on the clock is put down to the second. It prints how much of its
nominal time each book took, and then the rates that fit best, for furnxl/solvers/work.py.
"""

import math
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from unittest.mock import patch

import numpy as np

import furnxl
from benchmarks import books, limits
from benchmarks.table import Table, options, sample
from furnxl.solvers import clock, work

TARGET = 0.8
"""Processor seconds for each nominal one. The rest is left for a slower or a busier machine."""

_NAMED = (
    *("sparse 100 260 1", "dense 30 52 1", "dense 100 104 1", "dense 200 156 1"),
    *("plant 4 6 1", "plant 15 13 1", "plant 50 26 1", "shop 50 52 1", "shop 200 26 1"),
)
BOOKS: dict[str, Callable[[], books.Sheets]] = {
    **{name: partial(books.named, name) for name in _NAMED},
    **limits.BOOKS,
}


class _Charge(float):
    rate: work.Rate
    counts: list[float]


class Meter:
    def __init__(self) -> None:
        self.samples: dict[work.Rate, dict[object, list[float]]] = defaultdict(dict)
        """By book and size of charge: the seconds taken, the steps, and each of the counts."""

    def measure(self, name: str, task: Callable[[], object]) -> tuple[float, float]:
        """The processor seconds and the nominal seconds of a task, which has no deadline."""
        price, spend = work.Rate.__call__, clock.Clock.spend
        start = last = time.process_time()
        nominal, after_rate = 0.0, False

        def priced(rate: work.Rate, **counts: float) -> float:
            charge = _Charge(price(rate, **counts))
            charge.rate, charge.counts = rate, [1, *(counts[what] for what in rate.each)]
            return charge

        def spent(on: clock.Clock, seconds: float) -> None:
            nonlocal last, nominal, after_rate
            taken, nominal = time.process_time() - last, nominal + seconds
            spend(on, seconds)
            if isinstance(seconds, _Charge) and seconds and after_rate:
                new, key = [taken, *seconds.counts], (name, round(math.log2(seconds)))
                old = self.samples[seconds.rate].get(key, [0.0] * len(new))
                self.samples[seconds.rate][key] = [a + b for a, b in zip(old, new, strict=True)]
            last, after_rate = time.process_time(), isinstance(seconds, _Charge)

        with (
            patch.object(work.Rate, "__call__", priced),
            patch.object(clock.Clock, "spend", spent),
            patch.object(clock, "LEEWAY", math.inf),
        ):
            task()
        return time.process_time() - start, nominal

    def fitted(self, rate: work.Rate) -> str:
        """Multiplicative updates keep every rate positive, and the total right."""
        table = np.array(list(self.samples[rate].values()))
        taken, counts = 1e6 * table[:, 0] / TARGET, table[:, 1:]
        rates = np.array([rate.step, *rate.each.values()], dtype=float)
        for _ in range(500):
            wanted = counts.T @ (taken / (counts @ rates))
            rates *= np.divide(wanted, counts.sum(axis=0), np.ones_like(rates), where=wanted > 0)
        step, *each = (f"{float(f'{figure:.2g}'):g}" for figure in rates)
        return f"Rate({', '.join([step, *map('{}={}'.format, rate.each, each)])})"


def main() -> None:
    asked = options(__doc__, seconds=30).parse_args()
    meter, table = Meter(), Table("Problem", "Processor seconds", "Nominal seconds", "Ratio")
    for name in sample(BOOKS, asked):
        problem = books.problem(books.limited(BOOKS[name](), asked.seconds))
        taken, nominal = meter.measure(name, partial(furnxl.solve, problem))
        table.row(name, f"{taken:.1f}", f"{nominal:.1f}", f"{taken / nominal:.2f}")
    print()
    for name, rate in vars(work).items():
        if isinstance(rate, work.Rate) and rate in meter.samples:
            print(f"{name} = {meter.fitted(rate)}")


if __name__ == "__main__":
    main()
