"""An alternative's costs, and what stands in its way, in the scheduler's words."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from furnxl.model.plan import HALF_CENT
from furnxl.model.score import SequenceCosts
from furnxl.questions.alternatives import Obstacle
from furnxl.words import listed, money, spans

Blocked = Mapping[int, Mapping[str | None, Obstacle]]
"""By period and line."""

_KINDS = {
    "setup": "setups",
    "holding": "holding",
    "production": "production cost",
    "backorder": "backorder cost",
    "safety": "safety cost",
}
_OBSTACLES = {
    Obstacle.SHUT: "{lines} shut in {periods}",
    Obstacle.NO_RUN: "no run is free{on} in {periods}",
    Obstacle.NO_HOURS: "too few hours are left for it{on} in {periods}",
    Obstacle.LOT_SIZE: "the rules on lots do not allow it{on} in {periods}",
    Obstacle.STORAGE: "Storage limit leaves no room to make it{on} in {periods}",
    Obstacle.MATERIAL: "there is too little {materials} for it in {periods}",
}


def obstacles(blocked: Blocked, materials: Iterable[str]) -> str:
    """Lines that meet the same obstacle in the same periods are named together."""
    when: dict[tuple[Obstacle, str | None], list[int]] = defaultdict(list)
    for period, by_line in blocked.items():
        for line, obstacle in by_line.items():
            when[obstacle, line].append(period)
    where: dict[tuple[Obstacle, str], list[str]] = defaultdict(list)
    for (obstacle, line), periods in when.items():
        where[obstacle, spans(periods)] += [line] if line else []
    return listed(
        _OBSTACLES[obstacle].format(
            lines=f"{listed(lines) or 'the line'} {'are' if lines[1:] else 'is'}",
            on=f" on {listed(lines, last='or')}" if lines else "",
            periods=periods,
            materials=listed(materials),
        )
        for (obstacle, periods), lines in where.items()
    )


def trade(extra: SequenceCosts) -> str:
    """From the plan's side: what the alternative costs more, the plan saves."""
    words = []
    for verb, sign in ("saves", 1), ("adds", -1):
        costs = {kind: sign * cost for kind, cost in vars(extra).items()}
        if told := [f"{money(c)} of {_KINDS[kind]}" for kind, c in costs.items() if c >= HALF_CENT]:
            words.append(f"{verb} {listed(told)}")
    return ", ".join(words)
