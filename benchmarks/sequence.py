"""Sparse and dense order books, beside HiGHS on the MIP: `python -m benchmarks.sequence`."""

from functools import cache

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


def main() -> None:
    parser = options(__doc__, seconds=30)
    parser.add_argument("--seeds", type=positive, default=1, help="books of each size")
    parser.add_argument("--peer-seconds", type=float, default=300, help="HiGHS's time limit")
    asked = parser.parse_args()

    @cache
    def highs(seed: str) -> Result:
        return attempt(peers.mip, books.named(f"{YARDSTICK} {seed}"), asked.peer_seconds)

    def measure(name: str) -> tuple[Result, Result | None]:
        sheets, again = books.named(name), name.startswith(YARDSTICK)
        ours = attempt(solve, sheets, asked.seconds)
        return ours, attempt(command, sheets, asked.seconds) if again else None

    names = sample(seeded(GAPS, asked.seeds), asked)
    table = Table("Book", *RESULT, "HiGHS seconds", "HiGHS / solve", "HiGHS / command")
    for name, (ours, whole) in zip(names, each(measure, names, asked.jobs), strict=True):
        size, seed = name.rsplit(" ", 1)
        most, ratios = GAPS[size], ["", "", ""]
        table.target(f"{name} {f'within {most:.1%}' if most else 'proved'}", ours.gap <= most)
        if size.startswith("sparse"):
            peer = highs(seed)
            over, faster = "" if peer.proved else "over ", peer.seconds / ours.seconds
            ratios[:2] = f"{over}{peer.seconds:.1f}", f"{over}{faster:.1f}"
            if whole:
                in_all = peer.seconds / whole.seconds
                ratios[2] = f"{over}{in_all:.1f}"
                table.target(f"{name} solved 50 times as fast as by HiGHS", faster >= 50)
                table.target("its whole command 10 times as fast as HiGHS's solve", in_all >= 10)
                best = min(ours.cost, whole.cost, peer.cost)
                ours, whole, peer = (one.beside(best) for one in (ours, whole, peer))
                table.check(f"{name}, the command", whole)
            else:
                table.target(f"{name} in less time than HiGHS needs for {YARDSTICK}", faster > 1)
            table.check(f"{YARDSTICK} {seed}, HiGHS", peer)
        table.row(name, *cells(ours), *ratios)
        table.check(name, ours)
    table.close(asked)


if __name__ == "__main__":
    main()
