"""The bills of material as one graph, from a product's run down to what is bought.

A node is a name and a stage. With a stage it is a good unit that has passed that stage. Without one
it is something bought, or a part with no routing, which passes its needs on to its own parts.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from graphlib import TopologicalSorter

from furnxl.model.records import Part, Product, Step

Node = tuple[str, str]
Takes = dict[Node, float]
"""What one unit takes."""


def inner_parts(parts: Sequence[Part], sets: Sequence[Part]) -> set[str]:
    """The names that go into something made, at any depth, and not merely into a set."""
    inner = {row.part for row in parts}
    while more := {row.part for row in sets if row.product in inner} - inner:
        inner |= more
    return inner


class Bill:
    def __init__(
        self,
        parts: Sequence[Part],
        products: Mapping[str, Product],
        routes: Mapping[str, Sequence[Step]],
        spare: Mapping[str, float],
    ) -> None:
        """`spare` is the On hand that no order takes."""
        self._products, self._routes = products, routes
        self._rows: dict[str, list[Part]] = defaultdict(list)
        for row in parts:
            self._rows[row.product].append(row)
        self._parts, self._spare = parts, spare

    @cached_property
    def components(self) -> list[Part]:
        """What the shop makes and builds in, through any parts that have no routing."""
        return [
            Part(row.product, row.stage, name, units * row.gross)
            for row in self._parts
            if row.product in self._routes
            for name, units in self._made_in.get(row.part, {row.part: 1}).items()
            if name in self._routes
        ]

    @cached_property
    def stock(self) -> dict[Node, float]:
        """What spares a node's parts. Where it stands for parts of the shop, it cannot."""
        stock = {(s.product, s.stage): s.on_hand for own in self._routes.values() for s in own}
        passing = (name for name in self._made_in if not self.stands_for_components(name))
        for name in {*passing, *(row.part for row in self.components)} & self._spare.keys():
            stock[self._node(name)] = stock.get(self._node(name), 0) + self._spare[name]
        return {node: units for node, units in stock.items() if units}

    @cached_property
    def takes(self) -> dict[Node, Takes]:
        """For each node that takes anything, each before those that it takes."""
        takes = {(name, ""): self._own(name) for name in self._rows if name not in self._routes}
        for name, route in self._routes.items() if self._parts else ():
            for before, step in zip([None, *route], route, strict=False):
                own = self._summed(
                    row for row in self._rows.get(name, ()) if row.stage == step.stage
                )
                own |= {(name, before.stage): 1} if before else {}
                takes[name, step.stage] = {n: units / (1 - step.scrap) for n, units in own.items()}
        order = reversed(list(TopologicalSorter(takes).static_order()))
        return {node: takes[node] for node in order if takes.get(node)}

    def of_a_run(self, name: str) -> Takes:
        """For one good unit."""
        return {self._node(name): 1} if name in self._routes else self._own(name)

    def of_work(self, step: Step) -> Takes:
        """For one unit that a stage works on, without the parts that the shop makes itself."""
        rows = (row for row in self._rows.get(step.product, ()) if row.stage == step.stage)
        return {node: units for node, units in self._summed(rows).items() if not node[1]}

    def stands_for_components(self, name: str) -> bool:
        return any(part in self._routes for part in self._made_in.get(name, ()))

    @cached_property
    def _made_in(self) -> dict[str, dict[str, float]]:
        """For each part with no routing, what it comes to once all such are passed through."""
        passing = {name: rows for name, rows in self._rows.items() if name not in self._routes}
        uses = {name: [row.part for row in rows] for name, rows in passing.items()}
        found: dict[str, dict[str, float]] = {}
        for name in (name for name in TopologicalSorter(uses).static_order() if name in passing):
            own: dict[str, float] = defaultdict(float)
            for (part, _), units in self._own(name).items():
                for inner, each in found.get(part, {part: 1}).items():
                    own[inner] += units * each
            found[name] = own
        return found

    def _own(self, name: str) -> Takes:
        """Of something with no routing, whose Scrap is that of Products."""
        good = 1 - self._products[name].scrap if name in self._products else 1
        return {node: n / good for node, n in self._summed(self._rows.get(name, ())).items()}

    def _summed(self, rows: Iterable[Part]) -> Takes:
        takes: Takes = {}
        for row in rows:
            takes[self._node(row.part)] = takes.get(self._node(row.part), 0) + row.gross
        return takes

    def _node(self, name: str) -> Node:
        return name, self._routes[name][-1].stage if name in self._routes else ""
