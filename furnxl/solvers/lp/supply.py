"""The rule on materials as part of a program, for the lines' and the shop's alike."""

from collections.abc import Callable

from furnxl.model.scarcity import Scarcity, User
from furnxl.solvers.lp.program import EQUALS, Program, Rule, Terms, scaled


def keep_within(
    program: Program, scarcity: Scarcity[User], made: Callable[[User, int], Terms]
) -> dict[tuple[str, int], Rule]:
    """`made` gives a user's units in a period, from 1. Returns each material's balances."""
    balances = {}
    left: list[Terms] = [[] for _ in scarcity.pools]
    for period in range(1, scarcity.periods + 1):
        drawn: list[Terms] = [[] for _ in scarcity.pools]
        for user, draws in scarcity.draws.items():
            units = made(user, period)
            for number, each in draws.items():
                drawn[number] += scaled(units, each)
        for number, (name, supply, passes) in enumerate(scarcity.pools):
            if period > len(supply):
                continue
            if passes:
                passed = program.variable()
                drawn[number].append((passed, -1))
                for below, each in passes.items():
                    drawn[below].append((passed, each))
            before, left[number] = left[number], [(program.variable(), 1)]
            arriving = supply[period - 1] - (supply[period - 2] if period > 1 else 0)
            rule = program.rule(drawn[number] + left[number] + scaled(before, -1), EQUALS, arriving)
            if not passes:
                balances[name, period] = rule
    return balances
