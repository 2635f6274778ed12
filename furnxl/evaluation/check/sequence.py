"""The rules of a sequence, one function each. docs/models.md states them."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

from furnxl.evaluation.check.fault import TOLERANCE, Fault, the_run
from furnxl.evaluation.check.sizes import Sizes
from furnxl.evaluation.materials import shortfalls, used_by_runs, users_of
from furnxl.evaluation.sequence import Evaluation, firm_lots
from furnxl.model.plan import Lot
from furnxl.model.problem import Problem
from furnxl.words import amount, counted, on


def cost_if_sound(problem: Problem, lots: Sequence[Lot]) -> float | None:
    """`None` where the lots break a rule."""
    plan = _Runs(problem, lots)
    return None if any(_faults(plan)) else plan.costs.total


def sequence_faults(problem: Problem, lots: Sequence[Lot]) -> Iterator[Fault]:
    """Each rule that the lots break. A rule is tested only once those before it have been read."""
    return _faults(_Runs(problem, lots))


def _faults(plan: "_Runs") -> Iterator[Fault]:
    if strays := list(_names_exist(plan.problem, plan.lots)):
        yield from strays
        return
    for rule in (
        _inside_the_plan,
        _listed_in_order,
        _line_can_run_it,
        _runs_per_period,
        _line_hours,
        _firm_lots_open_their_period,
        _only_firm_lots_are_marked,
        _on_time,
        _storage_limit,
        _materials,
        _lot_sizes,
    ):
        yield from rule(plan)


class _Runs(Evaluation):
    """With the indexes of the lots, grouped as the rules need them."""

    @cached_property
    def of_line(self) -> dict[tuple[str | None, int], list[int]]:
        """By line and period."""
        runs = defaultdict(list)
        for run, lot in enumerate(self.lots):
            runs[lot.line, lot.period].append(run)
        return dict(runs)

    @cached_property
    def of_product(self) -> dict[str, list[int]]:
        runs = defaultdict(list)
        for run, lot in enumerate(self.lots):
            runs[lot.product].append(run)
        return dict(runs)


def _names_exist(problem: Problem, lots: Sequence[Lot]) -> Iterator[Fault]:
    for run, lot in enumerate(lots):
        if lot.product not in problem.product:
            yield Fault(f"{the_run(lot)} is of no product in Products.", run, "product")
        if lot.line not in problem.line:
            yield Fault(f"{the_run(lot)} is on no line of the plant.", run, "line")


def _inside_the_plan(plan: _Runs) -> Iterator[Fault]:
    last = plan.problem.periods
    for run, lot in enumerate(plan.lots):
        if not 1 <= lot.period <= last:
            yield Fault(f"{the_run(lot)} lies outside periods 1 to {last}.", run)
        if not lot.quantity > 0:
            yield Fault(f"{the_run(lot)} is empty.", run, "quantity", is_empty=True)


def _listed_in_order(plan: _Runs) -> Iterator[Fault]:
    place = {name: number for number, name in enumerate(plan.problem.line)}
    for run, (earlier, later) in enumerate(pairwise(plan.lots), 1):
        if later.period < earlier.period:
            yield Fault(f"{the_run(later)} follows a run in period {earlier.period}.", run)
        elif later.period == earlier.period and place[later.line] < place[earlier.line]:
            yield Fault(f"{the_run(later)} is listed after a run on {earlier.line}.", run, "line")


def _line_can_run_it(plan: _Runs) -> Iterator[Fault]:
    for run, lot in enumerate(plan.lots):
        if lot.product not in plan.problem.line[lot.line].product:
            text = f"{the_run(lot)} is on a line that Line Products does not list for it."
            yield Fault(text, run, "line")


def _runs_per_period(plan: _Runs) -> Iterator[Fault]:
    for (name, period), runs in plan.of_line.items():
        line = plan.problem.line[name]
        most = line.runs_per_period
        if line.hours(period) == 0:
            run, rule = runs[0], "the line is shut then"
        elif most is not None and len(runs) > most:
            run, rule = runs[most], f"Runs per period is {most}"
        else:
            continue
        yield Fault(f"Period {period}{on(name)} has {counted(len(runs), 'run')}, but {rule}.", run)


def _line_hours(plan: _Runs) -> Iterator[Fault]:
    for (name, period), runs in plan.of_line.items():
        most = plan.problem.line[name].hours(period)
        if most and (hours := plan.hours[name, period]) > most + TOLERANCE:
            takes = f"takes {counted(hours, 'hour')}, and has only {amount(most)}"
            yield Fault(f"Period {period}{on(name)} {takes}.", runs[-1])


def _firm_lots_open_their_period(plan: _Runs) -> Iterator[Fault]:
    lots, waiting = plan.lots, dict[tuple[str | None, int], list[int]]()
    for firm in firm_lots(plan.problem):
        at = firm.line, firm.period
        left = waiting.setdefault(at, list(plan.of_line.get(at, ())))
        run = next((run for run in left if lots[run] == firm), None)
        if run is None:
            other = next((run for run in left if lots[run].product == firm.product), None)
            yield Fault(f"{the_run(firm)} is firm, but is left out.", other, "quantity")
            continue
        if run != left[0]:
            rule = "must open its period, in the order of Firm Lots"
            yield Fault(f"{the_run(firm)} is firm, so it {rule}.", run)
        if not lots[run].firm:
            yield Fault(f"{the_run(firm)} is firm, but is not marked so.", run)
        left.remove(run)


def _only_firm_lots_are_marked(plan: _Runs) -> Iterator[Fault]:
    """The mark frees a run from the rules on sizes."""
    rows: dict[Lot, int] = defaultdict(int)
    for firm in firm_lots(plan.problem):
        rows[firm] += 1
    for run, lot in enumerate(plan.lots):
        if lot.firm:
            rows[lot] -= 1
            if rows[lot] < 0:
                yield Fault(f"{the_run(lot)} is marked firm, but is no row of Firm Lots.", run)


def _on_time(plan: _Runs) -> Iterator[Fault]:
    """The run to look at is the product's next, which is too late, or else its last."""
    problem = plan.problem
    for spell in (spell for spell in plan.spells if spell.stock < 0):
        owed = f"{amount(-spell.stock)} {spell.product}"
        if problem.product[spell.product].backorder_cost is None:
            text = f"{owed} due by period {spell.first} are not made by then."
        elif spell.last == problem.periods and not problem.settings.orders_may_stay_open:
            text = f"{owed} are not made by the last period, {spell.last}."
        else:
            continue
        runs = plan.of_product.get(spell.product, [])
        later = bisect_right(runs, spell.first, key=lambda run: plan.lots[run].period)
        if later < len(runs):
            yield Fault(text, runs[later])
        else:
            yield Fault(text, runs[-1] if runs else None, "quantity", spell.product)


def _storage_limit(plan: _Runs) -> Iterator[Fault]:
    """Where On hand alone is more, nothing may be added. The run to look at is the latest."""
    problem, limit = plan.problem, plan.problem.settings.storage_limit
    if limit is None:
        return
    for period in range(1, problem.periods + 1):
        if plan.stored[period] > max(limit, problem.stock_on_hand[period]) + TOLERANCE:
            stock = f"{counted(plan.stored[period], 'unit')} in stock"
            text = f"Period {period} ends with {stock}, but Storage limit is {amount(limit)}."
            yield Fault(text, _last_into_stock(plan, period), "quantity")


def _last_into_stock(plan: _Runs, period: int) -> int | None:
    held = {s.product for s in plan.spells if s.stock > 0 and s.first <= period <= s.last}
    made = bisect_right(plan.lots, period, key=lambda lot: lot.period)
    return next((run for run in reversed(range(made)) if plan.lots[run].product in held), None)


def _materials(plan: _Runs) -> Iterator[Fault]:
    """The run to look at is the latest by then that uses the material."""
    problem = plan.problem
    longest = max((material.lead_time for material in problem.materials), default=0)
    if periods := min(problem.settings.period_length.covering(longest), problem.periods):
        for name, period, used, there in shortfalls(
            problem, used_by_runs(problem, plan.lots, periods)
        ):
            users = users_of(problem, name)
            runs = (
                n
                for n, lot in enumerate(plan.lots)
                if lot.period <= period and lot.product in users
            )
            text = (
                f"The runs up to period {period} need {amount(used)} {name}, but only "
                f"{amount(there)} can be there by then."
            )
            yield Fault(text, max(runs), "quantity")


def _lot_sizes(plan: _Runs) -> Iterator[Fault]:
    sizes, faults = Sizes(plan.problem), list[tuple[int, str]]()
    for runs in plan.of_product.values():
        free = [run for run in runs if not plan.lots[run].firm and plan.lots[run].quantity > 0]
        faults += [(free[at], text) for at, text in sizes.faults([plan.lots[run] for run in free])]
    for run, text in sorted(faults, key=lambda fault: fault[0]):
        yield Fault(f"{the_run(plan.lots[run])} {text}.", run, "quantity")
