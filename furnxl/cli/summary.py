"""The few lines that each command prints for a person to read."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from furnxl.actions.request import Checked
from furnxl.actions.wording import problem_size
from furnxl.evaluation.delivery import Delivery, deliveries
from furnxl.evaluation.sequence import Evaluation
from furnxl.evaluation.times import days_late
from furnxl.model.plan import Outcome, Plan, SequencePlan, ShopPlan, Shortfall
from furnxl.templates import Addition
from furnxl.words import amount, counted, listed

_MOST_ROWS = 1_000
_Rows = Iterator[tuple[str, str]]
"""Each a label and its text."""


@dataclass(frozen=True)
class Saved:
    """What a plan did to its workbook."""

    target: Path
    first_sheet: str = "Summary"
    formulas: int = 0
    frozen: bool = False
    firmed: str | None = None


def created(book: str, template: str, added: Sequence[str] = ()) -> list[str]:
    more = f", with {listed(added, most=len(added))}" if added else ""
    return [f"Created {book} from the {template} template{more}.", _next_step(book, template)]


def added(book: str, addition: Addition) -> list[str]:
    if not addition.sheets:
        every = f"every input sheet{' of its Format version' if addition.newer else ''}"
        if addition.by_name:
            return addition.not_added or [f"{book} already has what you named, so it is unchanged."]
        return [f"{book} already has {every}, so it is unchanged.", *addition.not_added]
    sheets = listed(addition.sheets, most=len(addition.sheets))
    return [
        f"Added {sheets} to {book}, from the {addition.template} template.",
        _next_step(book, addition.template, addition.own_input),
        *addition.not_added,
    ]


def checked(book: str, result: Checked) -> list[str]:
    problem, warnings, no_plan = result
    verdict = "no plan fits" if no_plan else "no errors" if warnings else "no problems"
    found = f"{verdict}, {counted(len(warnings), 'warning')}" if warnings else verdict
    lines = [f"{book}: {found}. It has {problem_size(problem)}."]
    for first, *steps in (sheet.in_words(_MOST_ROWS) for sheet in problem.read):
        lines += [f"  {first}", *(f"    {step}" for step in steps)]
    return lines


def planned(book: str, plan: Plan, saved: Saved) -> list[str]:
    from furnxl.workbook.results.sheets.score import verdict
    from furnxl.workbook.results.sheets.summary import in_brief
    from furnxl.workbook.results.tables import headline, replan_story, steadiness

    rows, served = [("Plan", headline(plan))], deliveries(plan)
    if plan.sequence:
        rows += _line(plan.sequence)
        rows += [("Changes", steadiness(plan))] if plan.problem.settings.change_cost else []
        rows += _capacity(Evaluation(plan.problem, plan.sequence.lots))
        rows += _lateness(plan, plan.sequence, served)
        rows += _after_their_dates(plan, served) if plan.problem.shifts else []
    rows += _orders(plan, served)
    if plan.shop:
        rows += _shop(plan, plan.shop, served)
    if plan.sequence and plan.net_profit is not None:
        rows.append(("Net profit", _money(plan.net_profit)))
    rows += [(name, text) for name, text, _ in in_brief(plan)]
    rows += [("" if n else "Replan", sentence) for n, sentence in enumerate(replan_story(plan)[0])]
    rows += [("" if n else "Scenarios", _scenario(one)) for n, one in enumerate(plan.scenarios)]
    if plan.score:
        rows.append(("My Sequence", verdict(plan, plan.score)))
        rows += [("", str(problem)) for problem in plan.score.problems[:3]]
    if saved.formulas:
        done = "replaced by values" if saved.frozen else "brought up to date"
        rows.append(("Formulas", f"{saved.formulas:,} {done}"))
    if saved.firmed:
        rows.append(("Firm", saved.firmed))
    rows.append(("Saved in", f"{saved.target}; begin at its {saved.first_sheet} sheet"))
    return [
        f"{book}: {problem_size(plan.problem)}",
        *(f"  {name:<13}{text}" for name, text in rows),
    ]


def _next_step(book: str, template: str, own_input: bool = False) -> str:
    command = f'furnxl plan "{book}"' if " " in book else f"furnxl plan {book}"
    if template == "formulas" and own_input:
        return f"To store the formulas' values, run: {command}"
    if template == "blank":
        return f"Fill in the input sheets, then run: {command}"
    return f"Type your own figures over the example's, or try it as it is: {command}"


def _orders(plan: Plan, served: Sequence[Delivery]) -> _Rows:
    """Summary's count, and what it is made of."""
    from furnxl.workbook.results.blocks.orders import behind, status, tally

    title, kinds = behind(Counter(status(each, plan) for each in served))
    if kinds:
        parts = listed(tally(name, count) for name, count in kinds.items())
        whole = f"{kinds.total():,} of {len(served):,} {title.lower()}"
        yield "Orders", f"{whole}: {parts}" if len(kinds) > 1 else f"{parts}, of {len(served):,}"


def _line(sequence: SequencePlan) -> _Rows:
    yield "Sequence", f"{counted(len(sequence.lots), 'run')} for {_money(sequence.cost)}"
    usual = sequence.as_demanded_cost
    if usual and (saving := round(usual - sequence.cost, 2)) > 0:
        yield "Saving", f"{_money(saving)} ({saving / usual:.1%}) over producing as demanded"


def _capacity(evaluation: Evaluation) -> _Rows:
    from furnxl.workbook.results.loads import fullest, line_loads

    for number, load in enumerate(line_loads(evaluation)):
        if load.line.name is not None:
            hours = f"; hours: {load.in_words}" if load.line.hours_count else ""
            runs = counted(len(load.runs), "run")
            yield "" if number else "Lines", f"{load.line.name}: {runs}{hours}"
        elif load.line.hours_count:
            yield "Line hours", load.in_words
    if (limit := evaluation.problem.settings.storage_limit) is not None:
        period, most = fullest(evaluation)
        yield "Storage", f"at most {amount(most)} of {amount(limit)}, in period {period}"


def _lateness(plan: Plan, sequence: SequencePlan, served: Sequence[Delivery]) -> _Rows:
    if all(product.backorder_cost is None for product in plan.problem.products):
        return
    cost = _money(sequence.backorder_cost)
    left = [each.open for each in served if each.open]
    waits = [
        max((share.asked for share in each.shares), default=0) - each.order.period
        for each in served
        if not each.open
    ]
    apart = left or (plan.problem.expected and sequence.backorder_cost)
    if late := [wait for wait in waits if wait > 0]:
        how = f"{counted(len(late), 'order')}, by up to {counted(max(late), 'period')}"
        yield "Run late", how if apart else f"{how}, for {cost}"
    if left:
        yield "Left open", f"{counted(sum(left), 'unit')}, of {counted(len(left), 'order')}"
    if apart:
        yield "Backorders", cost + ", late forecast included" * bool(plan.problem.expected)


def _after_their_dates(plan: Plan, served: Sequence[Delivery]) -> _Rows:
    from furnxl.workbook.results.blocks.orders import AFTER_ITS_DATE, status

    if days := [days_late(plan, each) for each in served if status(each, plan) == AFTER_ITS_DATE]:
        how = f"{counted(len(days), 'order')}, by up to {counted(max(days), 'day')}"
        yield "After date", f"{how}, though made in the due period"


def _shop(plan: Plan, shop: ShopPlan, served: Sequence[Delivery]) -> _Rows:
    yield "Shop profit", _money(shop.profit)
    moved = f", {amount(sum(shop.moves))} moved" if plan.problem.settings.move_cost else ""
    hired, laid_off = amount(sum(shop.hires)), amount(sum(shop.layoffs))
    yield "Workforce", f"{hired} hired, {laid_off} laid off{moved}"
    short = sum(row.quantity for row in shop.shortages)
    words = f"{counted(short, 'unit')}, of {_names(shop.shortages)}" if short else "none"
    if short and (spare := round(short - sum(each.short for each in served), 2)) > 0:
        words += f"; no order needs {amount(spare)} of them"
    yield "Shortages", words
    if shop.backorders:
        no_order = plan.problem.expected and not any(each.late for each in served)
        yield "Late", _names(shop.backorders) + "; no order waits for it" * bool(no_order)


def _scenario(outcome: Outcome) -> str:
    if outcome.plan is None:
        return f"{outcome.name}: no plan"
    net, cost = outcome.net_profit, outcome.sequence_cost or 0
    figure = f"costs {_money(cost)}" if net is None else f"net profit {_money(net)}"
    return f"{outcome.name}: {figure}{'' if outcome.plan.proved else ', not proved the best'}"


def _names(rows: Sequence[Shortfall]) -> str:
    return listed(dict.fromkeys(f'"{row.product}"' for row in rows), most=4)


def _money(sum_: float) -> str:
    return f"{round(sum_, 2) + 0.0:,.2f}"
