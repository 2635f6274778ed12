"""Time limit and memory on the largest books allowed: `python -m benchmarks.limits`."""

from dataclasses import replace
from functools import partial

from benchmarks import books
from benchmarks.measure import Result, attempt, each, fresh, prepare_search, solve
from benchmarks.table import RESULT, Table, cells, options, sample
from furnxl.model.limits import MOST_PERIODS, MOST_PRODUCTS, MOST_ROWS, MOST_STEP_PERIODS

MOST_OVERRUN = 1.1
MOST_MEGABYTES = 2_000

_line = partial(books.line, seed=1, holding=(0.5, 2.25))
_FULL = int(MOST_ROWS / MOST_PERIODS / 0.9) - 1  # Nine runs in ten have an order.
_SHOP = MOST_STEP_PERIODS // 6
BOOKS = {
    "many products": partial(_line, MOST_PRODUCTS, 260, runs=10),
    "many periods": partial(books.dense, 100, MOST_PERIODS, 1),
    "many runs": partial(_line, 300, 52, runs=200),
    "many orders": partial(_line, _FULL, MOST_PERIODS, runs=_FULL),
    "long plant": partial(books.plant, 200, MOST_PERIODS, 1),
    "wide shop": partial(books.shop, MOST_PRODUCTS, _SHOP // MOST_PRODUCTS, 1),
    "long shop": partial(books.shop, _SHOP // MOST_PERIODS, MOST_PERIODS, 1),
}


def _make_and_solve(name: str, seconds: float) -> Result:
    """Without the runs, which would swell the parent, and so each later row's memory."""
    return replace(solve(BOOKS[name](), seconds), runs=())


def main() -> None:
    asked = options(__doc__, seconds=30).parse_args()
    names, results = sample(BOOKS, asked), []
    fresh(prepare_search)
    table = Table("Problem", "Products", "Periods", *RESULT, "Seconds / limit")
    solved = each(lambda name: attempt(_make_and_solve, name, asked.seconds), names, asked.jobs)
    for name, result in zip(names, solved, strict=True):
        size = (f"{count:,}" for count in BOOKS[name].args[:2])
        table.row(name, *size, *cells(result), f"{result.seconds / asked.seconds:.2f}")
        table.check(name, result)
        results.append(result)
    on_time = all(one.seconds <= MOST_OVERRUN * asked.seconds for one in results)
    table.target("a valid plan for each, within a tenth over Time limit", on_time)
    table.target("under 2 GB each", all(one.megabytes < MOST_MEGABYTES for one in results))
    table.close(asked)


if __name__ == "__main__":
    main()
