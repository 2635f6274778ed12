"""The whole of `furnxl plan`, from start to saved workbook: `python -m benchmarks.commands`."""

import json
import sys
import tempfile
import time
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import furnxl
from benchmarks import books, peers
from benchmarks.measure import Result, attempt, command, each, peak_megabytes, python
from benchmarks.table import Table, money, options, positive, sample
from furnxl.solvers import planner
from furnxl.templates import template_path

THESIS = Path(__file__).parent.parent / "tests" / "thesis"
EXPLAINED = "casegoods explained"
_LIST_MODULES = """
import atexit, sys
atexit.register(lambda: print("\\n", *(name for name, module in list(sys.modules.items())
                                      if getattr(module, "__file__", None))))
from furnxl.cli import main
main()
"""


def libraries(sheets: books.Sheets) -> list[str]:
    """The modules that planning this book loads, other than furnxl's and Python's own."""
    with tempfile.TemporaryDirectory() as folder:
        book = Path(folder, "book.xlsx")
        books.save(sheets, book)
        loaded = python("-c", _LIST_MODULES, "plan", str(book))[1].splitlines()[-1].split()
    own = {"furnxl", *sys.stdlib_module_names}
    return [name for name in loaded if name[0] != "_" and name.split(".")[0] not in own]


def importing(modules: list[str]) -> Result:
    code = "import sys\nfor name in sys.argv[1:]: __import__(name)"
    return Result(seconds=python("-c", code, *modules)[0])


def casegoods(explained: bool) -> Result:
    """The solve alone, with its libraries loaded, where the explanations' share is largest."""
    solve = furnxl.solve if explained else planner.solve
    seconds = []
    for _ in range(4):
        problem = replace(furnxl.read(template_path("casegoods")), scenarios=())
        start = time.process_time()
        plan = solve(problem)
        seconds.append(time.process_time() - start)
    cost = -(plan.net_profit or 0)
    return Result(cost, cost, min(seconds), peak_megabytes())


def best(results: Iterable[Result]) -> Result:
    """The quickest, unless one went wrong."""
    return min(results, key=lambda result: (not result.fault, result.seconds))


def main() -> None:
    parser = options(__doc__, seconds=30)
    parser.add_argument(
        "--repeats", type=positive, default=3, help="tries, of which the best counts"
    )
    parser.add_argument("--shop", default="shop 50 52 1", help="the shop's book")
    asked = parser.parse_args()

    def measure(name: str) -> tuple[Result, Result, str]:
        peer: tuple[Any, ...]
        own: tuple[Any, ...]
        if name == EXPLAINED:
            own, peer, words = (casegoods, True), (casegoods, False), "the plan alone"
        elif name == asked.shop:
            sheets = books.named(name)
            own = command, sheets, asked.seconds
            peer, words = (peers.interior_point, sheets), "HiGHS's interior point alone"
        else:
            sheets = json.loads((THESIS / f"{name.split()[1]}.json").read_text("utf-8"))
            own, modules = (command, sheets, asked.seconds), libraries(sheets)
            packages = ", ".join(sorted({module.split(".")[0] for module in modules}))
            peer, words = (importing, modules), f"importing {packages}"
        # In turns, so that a busy moment slows both alike.
        tries = [(attempt(*own), attempt(*peer)) for _ in range(asked.repeats)]
        ours, theirs = map(best, zip(*tries, strict=True))
        return ours.beside(theirs.cost), theirs.beside(ours.cost), words

    names = sample([asked.shop, "thesis run-01", EXPLAINED], asked)
    table = Table(
        "Problem", "Profit or cost", "Seconds", "Peak MB", "Peer", "Peer seconds", "Ratio"
    )
    for name, (ours, peer, words) in zip(names, each(measure, names, asked.jobs), strict=True):
        ratio = ours.seconds / peer.seconds
        amount = money(-ours.cost if name in (asked.shop, EXPLAINED) else ours.cost)
        used = f"{ours.seconds:.2f}", f"{ours.megabytes:.0f}"
        table.row(name, amount, *used, words, f"{peer.seconds:.2f}", f"{ratio:.2f}")
        table.check(name, ours, peer)
        most = {asked.shop: 1, EXPLAINED: 1.2}.get(name, 2)
        if name == EXPLAINED:  # Its whole crews are not proved.
            table.target(f"{name} at a ratio under {most}", ratio < most)
        else:
            table.target(f"{name} proved, at a ratio under {most}", ours.proved and ratio < most)
    table.close(asked)


if __name__ == "__main__":
    main()
