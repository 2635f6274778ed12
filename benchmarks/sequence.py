"""Sparse and dense order books, beside HiGHS on the MIP: `python -m benchmarks.sequence`."""

import math
from collections import defaultdict
from functools import cache
from statistics import median

from benchmarks import books, peers
from benchmarks.measure import Result, attempt, command, each, solve
from benchmarks.table import RESULT, Table, cells, options, positive, sample, seeded

YARDSTICK = "sparse 30 104"
"""The one book here that HiGHS proves in a bearable time."""
GAPS = {
    YARDSTICK: 0,
    "sparse 100 260": 0,
    "dense 15 26": 0,
    "dense 30 52": 0.005,
    "dense 100 104": 0.05,
}
TIMES_AS_FAST = {
    f"{YARDSTICK}, HiGHS / solve": 50,
    f"{YARDSTICK}, HiGHS / command": 10,
    "sparse 100 260, HiGHS / solve": 1,
}
"""The least median of each ratio over the seeds."""


def main() -> None:
    parser = options(__doc__, seconds=30)
    parser.add_argument("--seeds", type=positive, default=5, help="books of each size")
    parser.add_argument("--peer-seconds", type=float, default=300, help="HiGHS's time limit")
    asked = parser.parse_args()

    @cache
    def highs(seed: str) -> Result:
        return peers.mip(books.named(f"{YARDSTICK} {seed}"), asked.peer_seconds)

    def measure(name: str) -> tuple[Result, Result | None]:
        sheets, again = books.named(name), name.startswith(YARDSTICK)
        ours = attempt(solve, sheets, asked.seconds)
        return ours, attempt(command, sheets, asked.seconds) if again else None

    names = sample(seeded(GAPS, asked.seeds), asked)
    table = Table("Problem", *RESULT, "HiGHS seconds", "HiGHS / solve", "HiGHS / command")
    speeds: dict[str, list[tuple[float, bool]]] = defaultdict(list)
    for name, (ours, whole) in zip(names, each(measure, names, asked.jobs), strict=True):
        size, seed = name.rsplit(" ", 1)
        most, ratios = GAPS[size], ["", "", ""]
        table.target(f"{name} {f'within {most:.1%}' if most else 'proved'}", ours.gap <= most)
        if size.startswith("sparse"):
            peer = highs(seed)
            over, faster = "" if peer.proved else "over ", peer.seconds / ours.seconds
            ratios[:2] = f"{over}{peer.seconds:.1f}", f"{over}{faster:.1f}"
            speeds[f"{size}, HiGHS / solve"].append((faster, peer.proved))
            if whole:
                in_all = peer.seconds / whole.seconds
                ratios[2] = f"{over}{in_all:.1f}"
                speeds[f"{size}, HiGHS / command"].append((in_all, peer.proved))
                best = min(ours.cost, whole.cost, peer.cost)
                ours, whole, peer = (one.beside(best) for one in (ours, whole, peer))
                table.check(f"{name}, the command", whole)
            table.check(f"{YARDSTICK} {seed}, HiGHS", peer)
        table.row(name, *cells(ours), *ratios)
        table.check(name, ours)
    if speeds:
        _over_the_seeds(table, speeds)
    table.close(asked)


def _over_the_seeds(table: Table, speeds: dict[str, list[tuple[float, bool]]]) -> None:
    """A ratio comes with whether HiGHS had its proof. If not, the true ratio is higher."""
    table.begin("Ratio", "Seeds", "Proved by HiGHS", "Median", "Lowest", "Highest")
    for name, seeds in speeds.items():
        ratios = [ratio for ratio, _ in seeds if math.isfinite(ratio)]
        figures = [figure(ratios or [math.nan]) for figure in (median, min, max)]
        proofs = sum(proved for _, proved in seeds)
        table.row(name, len(ratios), proofs, *(f"{figure:.1f}" for figure in figures))
        least = TIMES_AS_FAST[name]
        table.target(f"a median of at least {least} for {name}", figures[0] >= least)


if __name__ == "__main__":
    main()
