"""What Replan changed and why, in a scheduler's words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from furnxl.model.needs import TOLERANCE
from furnxl.model.plan import HALF_CENT, SequencePlan, ShopPlan
from furnxl.model.problem import Problem
from furnxl.model.shop_periods import plan_period
from furnxl.words import amount, counted, listed, money, spans

MOST_PRODUCTS, MOST_STAGES = 8, 3
"""Those that get words of their own."""


def story(
    problem: Problem,
    cheapest: SequencePlan,
    first: ShopPlan | None,
    best: tuple[SequencePlan, ShopPlan],
    full: Sequence[tuple[str, int]],
) -> tuple[str, ...]:
    """`first` is the shop's plan for the cheapest sequence."""
    sequence, shop = best
    trouble = "could not make all that is due"
    if first:
        trouble = f"would be {_behind(first)}" if _behind(first) else "would cost more to run"
    cause = _cause(problem, full) if first is None or _behind(first) else ""
    dearer = _line_cost(sequence) - _line_cost(cheapest)
    last = ", backorders and Safety stock" if problem.safety_kept else " and backorders"
    sums = f"The sequence's setups, holding{last} cost {_change(dearer)}"
    if first:
        gain = shop.profit - first.profit
        net = f"{money(abs(gain - dearer))} {'lower' if gain < dearer - HALF_CENT else 'higher'}"
        sums += f", and the shop earns {_change(gain)}: net profit is {net}"
    if cheapest.steady:
        sums += f". Change cost is {_change(sequence.change_cost - cheapest.change_cost)}"
    behind, found = _behind(shop), "" if cheapest.proved else " found"
    found += ", counting Change cost" * bool(cheapest.steady)
    return (
        f"With the cheapest sequence{found}, the shop {trouble}{cause}.",
        *_changes(cheapest, sequence),
        f"{sums}.",
        f"The shop is still {behind}." if behind else "The shop now makes every lot on time.",
    )


def _behind(shop: ShopPlan) -> str:
    """A unit that is owed for several periods in a row counts once."""
    short = sum(row.quantity for row in shop.shortages)
    owed = {(row.product, row.period): row.quantity for row in shop.backorders}
    late = sum(max(0, units - owed.get((name, t - 1), 0)) for (name, t), units in owed.items())
    kinds = ((short, "short"), (late, "late"))
    return listed(f"{counted(units, 'unit')} {kind}" for units, kind in kinds if units)


def _cause(problem: Problem, full: Sequence[tuple[str, int]]) -> str:
    periods: dict[str, set[int]] = defaultdict(set)
    for stage, period in full:
        periods[stage].add(plan_period(problem, period))
    stages: dict[str, list[str]] = defaultdict(list)
    for stage in list(periods)[:MOST_STAGES]:
        stages[spans(sorted(periods[stage]))].append(stage)
    causes = [
        f"{listed(names)} {'are' if names[1:] else 'is'} full in {when}"
        for when, names in stages.items()
    ]
    periods_planned = range(1, problem.periods + 1)
    shut = {t for t in periods_planned if not problem.worker_hours(t)}
    if shut and not causes:
        causes = [f"it is shut in {spans(sorted(shut))}"]
    return f", since {'; '.join(causes) or 'making it all on time would cost more than it earns'}"


def _changes(old: SequencePlan, new: SequencePlan) -> Iterator[str]:
    """A sentence for each product whose runs changed, those with the most units moved first."""
    before, after = _units(old), _units(new)
    changed = []
    for name in {**before, **after}:
        was, now = before[name], after[name]
        periods = [t for t in sorted({*was, *now}) if abs(was[t] - now[t]) > TOLERANCE]
        if periods:
            moved = sum(abs(was[t] - now[t]) for t in periods)
            text = f"{name} now runs {_runs(now, periods)}, in place of {_runs(was, periods)}."
            changed.append((moved, name, text))
    changed.sort(key=lambda change: -change[0])
    yield from (text for _, _, text in changed[:MOST_PRODUCTS])
    if others := [name for _, name, _ in changed[MOST_PRODUCTS:]]:
        yield f"Runs of {listed(others)} changed too."


def _units(sequence: SequencePlan) -> dict[str, dict[int, float]]:
    units: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for lot in sequence.lots:
        units[lot.product][lot.period] += lot.quantity
    return units


def _runs(units: dict[int, float], periods: list[int]) -> str:
    return listed(f"{amount(units[t])} in period {t}" for t in periods if units[t]) or "nothing"


def _line_cost(sequence: SequencePlan) -> float:
    return sequence.cost - sequence.production_cost


def _change(more: float) -> str:
    if abs(more) < HALF_CENT:
        return "the same"
    return f"{money(abs(more))} {'more' if more > 0 else 'less'}"
