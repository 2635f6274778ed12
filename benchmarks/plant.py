"""A line with hours, late orders, Min lot and a shutdown: `python -m benchmarks.plant`."""

from benchmarks import books, peers
from benchmarks.measure import Result, attempt, each, fresh, prepare_search, solve
from benchmarks.table import RESULT, Table, cells, money, options, positive, ratio, sample, seeded

SMALL, MIDDLE, LARGE = "plant 4 6", "plant 15 13", "plant 50 26"
GAPS = {MIDDLE: 0.15, LARGE: 0.25}
AIM = 0.05


def main() -> None:
    parser = options(f"{__doc__} {LARGE} gets twice the Time limit.", seconds=30)
    parser.add_argument("--seeds", type=positive, default=1, help="books of each larger size")
    parser.add_argument("--peer-seconds", type=float, default=120, help="HiGHS's time limit")
    asked = parser.parse_args()

    def measure(name: str) -> tuple[Result, Result | None]:
        sheets = books.named(name)
        if name.startswith(LARGE):
            return attempt(solve, sheets, 2 * asked.seconds), None
        ours = attempt(solve, sheets, asked.seconds)
        peer = peers.mip(sheets, asked.peer_seconds)
        return ours.beside(peer.cost), peer.beside(ours.cost)

    names = sample(seeded([SMALL], 10) + seeded([MIDDLE, LARGE], asked.seeds), asked)
    fresh(prepare_search)
    table = Table("Problem", *RESULT, "HiGHS cost", "HiGHS bound", "HiGHS seconds", "Cost / HiGHS")
    small = []
    for name, (ours, peer) in zip(names, each(measure, names, asked.jobs), strict=True):
        size, theirs = name.rsplit(" ", 1)[0], [""] * 4
        if peer:
            against = ratio(ours.cost, peer.cost)
            theirs = [money(peer.cost), money(peer.bound), f"{peer.seconds:.1f}", against]
            table.check(f"{name}, HiGHS", peer)
        table.row(name, *cells(ours), *theirs)
        table.check(name, ours)
        if size == SMALL:
            small.append(ours.proved)
            continue
        if peer:
            words = f"{name} cheaper than by HiGHS in {asked.peer_seconds:g} s"
            table.target(words, ours.cost < peer.cost)
        for most in GAPS[size], AIM:
            table.target(f"{name} within {most:.0%} of its bound", ours.gap <= most)
    if small:
        table.target(f"{SMALL} proved for each seed ({sum(small)} of {len(small)})", all(small))
    table.close(asked)


if __name__ == "__main__":
    main()
