"""Score: My Sequence beside furnxl's, where the difference comes from, and the rules it breaks."""

from collections.abc import Sequence
from dataclasses import replace

from furnxl.evaluation.differences import Difference, earned_by_score
from furnxl.model.plan import Plan
from furnxl.model.score import Score, SequenceCosts
from furnxl.words import counted, money
from furnxl.workbook import look
from furnxl.workbook.report import Cell, Sheet, Style
from furnxl.workbook.results import ranges, styles, tables
from furnxl.workbook.results.page import Content, Page, text_width

NAME = "Score"
TOP = 5
MOST_PROBLEMS = 200
WIDTH = 9
"""The columns that a sentence may run over."""

_KINDS = {
    "setup": "Setups",
    "holding": "Holding",
    "production": "Production",
    "backorder": "Backorders",
    "safety": "Below safety",
}
_SIDES = "Yours", "furnxl's", "Difference"
_Rows = Sequence[Sequence[Content]]


def verdict(plan: Plan, score: Score) -> str:
    """A plan that breaks a rule is never called cheaper: it does not do the same work."""
    words = f"Your sequence costs {money(score.cost)}"
    if score.problems:
        broken = counted(len(score.problems), "problem")
        return f"{words}, but has {broken}, so it cannot be run as it stands."
    more = score.cost - (plan.sequence.cost if plan.sequence else 0)
    words += f", {ranges.more_or_less(Difference(more, more))} furnxl's"
    if not (earned := earned_by_score(plan, score)):
        return f"{words}."
    if compared := ranges.more_or_less(earned):
        return f"{words}, and earns {compared} furnxl's."
    return f"{words}. Which earns more was not settled in the time."


def sheet(plan: Plan, score: Score) -> Sheet:
    note = "My Sequence, costed by the same rules. A difference is yours less furnxl's."
    page = Page(NAME, note, title="Your sequence and furnxl's")
    colour = look.BAD if score.problems else look.INK
    page.say(2, verdict(plan, score), Style(bold=True, size=12, colour=colour))
    page.heights[2] = 26
    page.say(
        3, " ".join(score.notes) or ("" if score.problems else "It keeps every rule."), Style()
    )
    for column in range(WIDTH):
        page.widen(column, 13)

    ours = tables.evaluated(plan).by_product
    row = _table(page, TOP, "By kind", ["Cost", *_SIDES], _by_kind(plan, score, ours))
    page.stress(TOP + 2 + len(_kinds(plan)))
    row = _problems(page, row, score)
    header = ["Product", *_SIDES, *_kinds(plan).values()]
    title = "By product, with the difference in each kind of cost"
    row = _table(page, row, title, header, _by_product(plan, score, ours))
    _table(page, row, "Your runs, as they were costed", *_runs(plan, score))
    return page.sheet()


def _kinds(plan: Plan) -> dict[str, str]:
    return {k: name for k, name in _KINDS.items() if k != "safety" or plan.problem.safety_kept}


def _sides(name: str, yours: float, ours: float) -> list[Content]:
    return [name, yours, ours, yours - ours]


def _by_kind(plan: Plan, score: Score, by_product: dict[str, SequenceCosts]) -> _Rows:
    yours, ours = score.costs, SequenceCosts.added(by_product.values())
    rows = [_sides(name, vars(yours)[k], vars(ours)[k]) for k, name in _kinds(plan).items()]
    rows.append(_sides("Sequence cost", yours.total, ours.total))
    if earned := earned_by_score(plan, score):
        rows.append(["Net profit", score.net_profit, plan.net_profit, ranges.cell(earned)])
    return rows


def _by_product(plan: Plan, score: Score, by_product: dict[str, SequenceCosts]) -> _Rows:
    """The largest loss first."""
    kinds = _kinds(plan)
    pairs = [
        (name, score.by_product.get(name, SequenceCosts()), by_product.get(name, SequenceCosts()))
        for name in {**by_product, **score.by_product}
    ]
    return [
        [*_sides(name, yours.total, ours.total), *(vars(yours)[k] - vars(ours)[k] for k in kinds)]
        for name, yours, ours in sorted(pairs, key=lambda pair: pair[2].total - pair[1].total)
    ]


def _runs(plan: Plan, score: Score) -> tuple[list[str], _Rows]:
    """The header, and the rows."""
    header = ["Product", "Period", "Quantity", "Your row", "Quantity from", "Line"]
    rows: _Rows = [
        [run.product, run.period, run.quantity, run.row, run.remark or None, run.line]
        for run in score.runs
    ]
    return (header, rows) if plan.problem.lines else (header[:-1], [row[:-1] for row in rows])


def _problems(page: Page, top: int, score: Score) -> int:
    lines = [str(problem) for problem in score.problems[:MOST_PROBLEMS]]
    if not lines:
        return top
    if rest := len(score.problems) - len(lines):
        lines.append(f"And {rest:,} more.")
    page.say(top, "Problems", look.HEADING)
    style = Style(size=10, colour=look.BAD, fill=look.BAD_FILL)
    right = page.reach(0, WIDTH - 1, 0.9 * max(map(text_width, lines)))
    for row, line in enumerate(lines, top + 1):
        page.place(row, 0, [Cell(None, style)] * (right + 1))
        page.say(row, line, style)
    return top + len(lines) + 2


def _table(page: Page, top: int, title: str, header: Sequence[str], rows: _Rows) -> int:
    """Returns the row for the next one."""
    page.say(top, title, look.HEADING)
    for column, (name, *values) in enumerate(zip(header, *rows, strict=True)):
        words = column == 0 or name in ("Quantity from", "Line")
        digits = styles.number_format(values, zero="–")
        style = styles.TEXT if words else replace(styles.NUMBER, number_format=digits)
        page.put(top + 1, column, name, styles.TEXT_HEADER if words else styles.NUMBER_HEADER)
        for row, value in enumerate(values, top + 2):
            page.put(row, column, tables.tidy(value) if isinstance(value, float) else value, style)
    return top + len(rows) + 3
