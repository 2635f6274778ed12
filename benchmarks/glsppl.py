"""A real plant's eight books, beside published costs and HiGHS: `python -m benchmarks.glsppl`."""

import math
from dataclasses import replace

from benchmarks import books, peers
from benchmarks.authors import authors_cost
from benchmarks.measure import Result, attempt, each, fresh, prepare_search, solve
from benchmarks.recost import WrongError
from benchmarks.table import RESULT, Table, cells, money, options, published_costs, ratio, sample

PUBLISHED = {"company": "company", "cplex_3600s": "CPLEX", "best": "best"}
"""The columns of published.csv, and what the table calls them."""
MOST_ABOVE_BEST = 0.02
LEAST_BELOW_BEST = 6


def main() -> None:
    parser = options(__doc__, seconds=60)
    parser.add_argument("--no-peer", action="store_true", help="leave HiGHS out")
    asked = parser.parse_args()
    published = published_costs("glsppl", *PUBLISHED)

    def measure(name: str) -> tuple[Result, float, Result | None]:
        """furnxl's plan, its cost by the authors' rules, and HiGHS's plan."""
        sheets = books.named(f"glsppl {name}")
        ours, cost = attempt(solve, sheets, asked.seconds), math.inf
        if not ours.fault:
            try:
                cost = authors_cost(sheets, ours.runs)
            except WrongError as error:
                ours = replace(ours, fault=repr(error))
        if asked.no_peer:
            return ours, cost, None
        peer = peers.mip(sheets, asked.seconds)
        return ours.beside(peer.cost), cost, peer.beside(ours.cost)

    names, below = sample(published, asked), 0
    fresh(prepare_search)
    table = Table(
        *("Problem", *RESULT, "Authors' cost"),
        *(f"/ {title}" for title in PUBLISHED.values()),
        *("HiGHS cost", "HiGHS bound", "Cost / HiGHS"),
    )
    for name, (ours, cost, peer) in zip(names, each(measure, names, asked.jobs), strict=True):
        known, theirs = published[name], [""] * 3
        if peer is peers.STOPPED:
            theirs[0] = "stopped"
        elif peer:
            theirs = [money(peer.cost), money(peer.bound), ratio(ours.cost, peer.cost)]
            table.check(f"{name}, HiGHS", peer)
        ratios = (ratio(cost, known[column]) for column in PUBLISHED)
        table.row(name, *cells(ours), money(cost), *ratios, *theirs)
        table.check(name, ours)
        table.target(f"{name} cheaper than the company's plan", cost < known["company"])
        near = cost <= (1 + MOST_ABOVE_BEST) * known["best"]
        table.target(f"{name} at most {MOST_ABOVE_BEST:.0%} above the best published", near)
        table.in_limits(name, ours, asked.seconds)
        below += cost < known["best"]
    words = f"below the best published on {LEAST_BELOW_BEST} books ({below} of {len(names)})"
    table.target(words, below >= LEAST_BELOW_BEST)
    table.close(asked)


if __name__ == "__main__":
    main()
