"""A Problem to a Plan: sequence the line, plan the shop, and check the result.

The solvers are imported when they are needed, since a workbook may have no use for one of them.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from threading import Event

from furnxl.evaluation.as_demanded import as_demanded
from furnxl.evaluation.check import cost_if_sound
from furnxl.evaluation.forecast import bare_orders
from furnxl.evaluation.purchases import purchases
from furnxl.evaluation.steadiness import Steadiness
from furnxl.evaluation.warnings.forecast import forecast_warnings
from furnxl.evaluation.warnings.lines import line_warnings
from furnxl.evaluation.warnings.materials import early_runs, material_warnings
from furnxl.evaluation.warnings.shop import shop_warnings
from furnxl.model.errors import InputError, Message, NoPlanError, OutOfTimeError
from furnxl.model.plan import Plan, SequencePlan
from furnxl.model.problem import Problem, with_periods
from furnxl.solvers import work
from furnxl.solvers.checked import checked_sequence, checked_shop
from furnxl.solvers.clock import Clock, Progress
from furnxl.solvers.ctrl_c import stopped_by_ctrl_c
from furnxl.words import amount, counted

LINE_SHARE = 0.7
"""The part of Time limit that the sequence may take when the shop has yet to be planned."""
BEFORE_REPLAN = 0.4
"""The part of that for a sequence that cannot be proved, which Replan will search again."""
FORECAST_SHARE = 0.3
"""The most of Time limit for finding how much of the forecast the shop can make."""
CUT_SHORT = (
    "This computer was too slow or too busy to finish the search within Time limit, "
    "so planning again may give another plan."
)


def check(problem: Problem) -> tuple[Message, ...]:
    """The warnings, without a search. Raises `NoPlanError` where counting alone shows it."""
    if problem.line:
        from furnxl.solvers.lines import check_room

        periods = problem.periods
        with suppress(InputError):  # Firm lots may need the forecast, to keep within Storage limit.
            periods = check_room(bare_orders(problem)).periods
        longer = with_periods(problem, periods) if periods > problem.periods else problem
        return tuple(_warnings(longer, problem))
    return warnings_of(problem)


def warnings_of(problem: Problem) -> tuple[Message, ...]:
    """Those that hold whether or not a plan fits."""
    return tuple(_warnings(problem, problem))


def solve(
    problem: Problem, *, progress: Progress | None = None, stopped: Event | None = None
) -> Plan:
    """Ctrl-C sets `stopped`, so that a caller with more to do can see it, even after an error."""
    report = progress or (lambda _: None)
    return solve_on(Clock(problem.settings.time_limit, report, stopped or Event()), problem)


def solve_on(clock: Clock, problem: Problem) -> Plan:
    """For a caller with more to do in the same Time limit."""
    with stopped_by_ctrl_c(clock.stopped):
        try:
            plan = _planned(problem, clock)
        except NoPlanError as error:  # The lines and the shop may each fit more than both do.
            if isinstance(error, OutOfTimeError) or not (problem.stages and problem.expected):
                raise
            plan = _planned(bare_orders(problem), clock)
    asked, problem = problem, plan.problem
    plan = replace(plan, purchases=purchases(plan))
    warnings = [*_warnings(problem, asked), *early_runs(plan)]
    if clock.stopped.is_set():
        warnings.append(Message("The search was stopped early. This is the best plan so far."))
    elif clock.cut_short:
        warnings.append(Message(CUT_SHORT, problem.settings.cells.get("time_limit")))
    return replace(plan, warnings=(*warnings, *plan.warnings))


def _planned(problem: Problem, clock: Clock) -> Plan:
    periods, sequence = problem.periods, None
    if problem.stages and problem.expected:
        from furnxl.solvers.shop.forecast import within_the_shop

        problem = within_the_shop(problem, clock.share(FORECAST_SHARE))
    if problem.line:
        problem, sequence = _sequence(problem, clock.share(LINE_SHARE if problem.stages else 1))
        clock = replace(clock, report=partial(_report_with, sequence, clock.report))
    added = problem.periods - periods
    plan = Plan(problem=problem, sequence=sequence, shop=None, periods_added=added)
    if problem.stages and sequence and sequence.lots:
        from furnxl.solvers.joint import shop_or_replan

        return shop_or_replan(plan, sequence, clock)
    if problem.stages:
        lots = sequence.lots if sequence else None
        return replace(plan, shop=checked_shop(problem, lots, clock.share(1)))
    return plan


def _sequence(problem: Problem, clock: Clock) -> tuple[Problem, SequencePlan]:
    from furnxl.solvers.lines import sequence_lines

    plain = as_demanded(problem)
    plain_cost = cost_if_sound(problem, plain)
    clock.spend(work.STATING(runs=len(plain)))
    search = replace(clock, limit=clock.limit - work.CHECKING(runs=len(plain)))
    effort = BEFORE_REPLAN if problem.stages and problem.settings.replan else 1
    asked = problem
    problem, (lots, bound, proved) = sequence_lines(problem, search, effort)
    if problem is not asked:
        plain_cost = cost_if_sound(problem, plain := as_demanded(problem))
    clock.spend(work.CHECKING(runs=len(plain)))
    checked = partial(checked_sequence, problem, bound=bound, as_demanded_cost=plain_cost)
    found = checked(lots, seconds=clock.seconds, proved=proved)
    to_beat = found.cost + found.change_cost - Steadiness(problem).cost(plain)
    if plain_cost is not None and plain_cost < to_beat - 1e-9:
        found = checked(plain, seconds=clock.seconds)
    return problem, found


def _report_with(sequence: SequencePlan, report: Progress, line: str) -> None:
    """The sequence's figures stay in view while the shop is planned."""
    gap = f"within {sequence.gap:.1%}" if sequence.gap else "proved"
    report(f"{line} (best sequence {amount(sequence.cost)}, {gap})")


def _warnings(problem: Problem, asked: Problem) -> Iterator[Message]:
    """`problem` is `asked` with any periods that late orders need."""
    yield from problem.warnings
    if problem.periods > asked.periods:
        yield Message(
            f"The orders do not all fit by period {asked.periods}, "
            f"so the plan runs on to period {problem.periods}."
        )
    later = [order for order in problem.orders if order.period > problem.periods and order.quantity]
    if later:
        yield Message(
            f"{counted(len(later), 'order')} due after period {problem.periods} "
            f"{'is' if len(later) == 1 else 'are'} left out. Raise Periods to plan further ahead.",
            later[0].cell("period"),
        )
    yield from line_warnings(problem)
    yield from shop_warnings(problem)
    yield from material_warnings(problem)
    yield from forecast_warnings(problem)
