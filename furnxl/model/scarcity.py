"""The rule on materials, as all solvers read it. The check has it in evaluation/materials.py.

By the end of each period, no more may have been drawn from a material's pool than its supply.
Stock of a part is a pool too: what is drawn beyond it is passed on to that part's own materials.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from furnxl.model.bill import Node, Takes
from furnxl.model.inputs import Inputs

User = TypeVar("User", bound=Hashable)
Draws = dict[int, float]
"""By pool, for one unit."""


class Pool(NamedTuple):
    name: str
    supply: Sequence[float]
    """By period from the first, for as long as it matters."""
    passes: Draws
    """Empty for a material."""


class Scarcity(Generic[User]):
    """A pool comes before those that it passes on to. It is false if nothing can run out."""

    def __init__(
        self,
        problem: Inputs,
        users: Mapping[User, Takes],
        most: Mapping[User, float] | None = None,
        staged: bool = True,
    ) -> None:
        """A material is left out if it lasts for `most` of every user.

        Unless `staged`, the shop's own parts are left out: it makes them, and they use theirs.
        """
        bill = problem.bill
        graph = bill.takes if problem.supply else {}
        takes = {(name, stage): own for (name, stage), own in graph.items() if staged or not stage}
        supply = {(name, ""): units for name, units in problem.supply.items()}
        drawn = _drawn(takes, users, most or dict.fromkeys(users, 1))
        supply = {n: own for n, own in supply.items() if drawn[n] > (own[0] if most else 0)}
        self.periods = max(map(len, supply.values()), default=0)
        """After so many, nothing is scarce."""
        reach: dict[Node, Takes] = {node: {node: 1} for node in supply}
        pools: dict[Node, tuple[Sequence[float], Takes]] = {n: (supply[n], {}) for n in supply}
        for node in reversed(takes):
            if drawn[node] and (below := _through(takes[node], reach)):
                reach[node] = {node: 1} if node in bill.stock else below
                if node in bill.stock:
                    pools[node] = [bill.stock[node]] * self.periods, below
        place = {node: number for number, node in enumerate(reversed(pools))}

        def draws(own: Takes) -> Draws:
            return {place[node]: units for node, units in own.items()}

        self.pools = [Pool(node[0], pools[node][0], draws(pools[node][1])) for node in place]
        self.draws = {user: draws(own) for user in users if (own := _through(users[user], reach))}

    def __bool__(self) -> bool:
        return bool(self.pools)

    def over(self, made: Mapping[User, float], period: int) -> list[float]:
        """[pool] What `made` draws beyond the supply by a period. Below 0, what it leaves."""
        over = [-own[period - 1] if period <= len(own) else -math.inf for _, own, _ in self.pools]
        for user, units in made.items():
            for number, each in self.draws.get(user, {}).items():
                over[number] += each * units
        for number, pool in enumerate(self.pools):
            for below, each in pool.passes.items():
                over[below] += each * max(over[number], 0)
        return over

    def lacking(
        self, made: Mapping[User, float], period: int
    ) -> Iterator[tuple[str, float, float]]:
        """Each material, its need and its supply, that does not last for `made` by `period`."""
        for (name, supply, passes), over in zip(self.pools, self.over(made, period), strict=True):
            if not passes and over > 0 and over > 1e-6 * max(over + supply[period - 1], 1):
                yield name, over + supply[period - 1], supply[period - 1]

    def flattened(self) -> Iterator[tuple[Pool, dict[User, float], float]]:
        """Each material, what a unit of each user has in it, and how much is in stocked parts.

        A plan needs no more than the supply and that stock, and the supply alone is always enough.
        """
        for number, pool in enumerate(self.pools):
            if not pool.passes:
                holds = {number: 1.0}
                for above in reversed(range(number)):
                    holds[above] = _share(self.pools[above].passes, holds)
                credit = sum(
                    each * self.pools[n].supply[0] for n, each in holds.items() if n != number
                )
                users = {user: _share(own, holds) for user, own in self.draws.items()}
                yield pool, {user: units for user, units in users.items() if units}, credit


def of_runs(problem: Inputs, most: Mapping[str, float] | None = None) -> Scarcity[str]:
    """For the lines. A run needs all its materials in its own period, its parts' too."""
    names = (most or problem.product) if problem.supply else ()
    return Scarcity(problem, {name: problem.bill.of_a_run(name) for name in names}, most)


def _drawn(
    takes: Mapping[Node, Takes], users: Mapping[User, Takes], most: Mapping[User, float]
) -> dict[Node, float]:
    drawn: dict[Node, float] = defaultdict(float)
    for user, own in users.items():
        for node, units in own.items():
            drawn[node] += units * most[user]
    for node, own in takes.items():
        for below, units in own.items():
            drawn[below] += units * drawn[node]
    return drawn


def _through(takes: Takes, reach: Mapping[Node, Takes]) -> Takes:
    """The nearest pools, passing through the nodes that have no stock."""
    found: Takes = defaultdict(float)
    for node, units in takes.items():
        for pool, each in reach.get(node, {}).items() if units else ():
            found[pool] += units * each
    return found


def _share(draws: Draws, holds: Draws) -> float:
    return sum(each * holds.get(pool, 0) for pool, each in draws.items())
