"""Summary: the whole plan on one screen. Each figure has a fixed cell, whatever the plan."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from furnxl.evaluation.delivery import Delivery
from furnxl.evaluation.differences import cost_change, net_profit_change
from furnxl.model.plan import HALF_CENT, Plan, SequencePlan, ShopPlan
from furnxl.model.problem import Problem
from furnxl.words import amount, counted, day, listed, money
from furnxl.workbook import look, printing
from furnxl.workbook.report import Area, Chart, Series, Sheet, Style
from furnxl.workbook.results import buying, ranges, reserves, styles, tables
from furnxl.workbook.results.blocks import advice, capacity, orders, remarks
from furnxl.workbook.results.blocks.remarks import Remarks
from furnxl.workbook.results.page import HEADER_ROW, Page
from furnxl.workbook.results.sheets import score

TOP = 6
"""The row of the blocks' headers."""
LINE, SHOP, ORDERS, ADVICE = 0, 3, 6, 9
"""The first column of each block."""
WIDTHS = (25, 12, 1.5, 24, 12, 1.5, 21, 7, 1.5, *advice.WIDTHS)
"""The least, in characters: together they fill a laptop's screen."""
BELOW = TOP + 14
"""The row where the chart and the warnings start."""
CHART_ROWS = 9
MOST_WARNINGS, MOST_ROWS = 100, 40
DETAILS, MOST_PIXELS = "Summary Details", 1000

_NO_ZEROS = '#,##0;-#,##0;""'
"""A rule of thumb that gives no plan must not be labelled as costing 0."""
_TOTALS = {"Sequence cost", "Saving", "Shop profit", "Net profit"}

_Figures = dict[str, float | str]


def sheets(plan: Plan, deliveries: Sequence[Delivery], planned_at: dt.datetime) -> list[Sheet]:
    """Summary and, where its long lists would run well past the screen, a sheet for those."""
    whole = _sheet(plan, deliveries, planned_at, _long_lists(plan))
    _, height = printing.size(whole, Area(0, 0, len(whole.rows) - 1, 0))
    if height <= MOST_PIXELS or not plan.problem.read:
        return [whole]
    return [_sheet(plan, deliveries, planned_at, [_in_short(plan)]), _details(plan)]


def _sheet(
    plan: Plan, deliveries: Sequence[Delivery], planned_at: dt.datetime, last: list[Remarks]
) -> Sheet:
    note = f"Planned on {day(planned_at)} at {planned_at:%H:%M}. {_horizon(plan.problem)}."
    page = Page("Summary", note, title="Production plan")
    statuses = Counter(orders.status(delivery, plan) for delivery in deliveries)
    proved = (replace(plan, sequence=None) if plan.replan else plan).proved
    verdict = Style(bold=True, size=14, colour=look.GOOD if proved else look.CAUTION)
    page.say(2, tables.headline(plan), verdict)
    page.heights |= {2: 28, TOP - 1: 8, BELOW - 1: 8}
    page.say(3, _worth(plan) + " What changed, and why, is below." * bool(plan.replan), Style())
    page.say(4, *_service(plan, statuses))
    if plan.score:
        page.say(5, f"{score.verdict(plan, plan.score)} See Score.", Style())
        page.heights[5] = 20

    for column, width in enumerate(WIDTHS):
        page.widen(column, width)
    line = _line(plan.sequence) if plan.sequence else {}
    if plan.sequence and plan.problem.settings.change_cost:
        line["Change cost, apart"] = plan.sequence.change_cost
    shop = _shop(plan, plan.shop) if plan.shop else {}
    title = tables.the_lines(plan.problem).capitalize()
    _block(page, LINE, title, line, "Give setup costs to sequence the line.")
    _block(page, SHOP, "The shop", shop, "Fill in Stages and Routing to plan the shop.")
    _block(page, ORDERS, "Orders and workers", _orders(plan, deliveries, statuses), is_money=False)
    rules = advice.rules_block(page, plan, TOP, ADVICE)
    merged = advice.bottlenecks_block(page, plan, TOP + (len(rules) + 2) * bool(rules), ADVICE)
    charts = _charts(plan, line, shop, len(rules))
    below = _capacity(page, plan, deliveries)
    merged += remarks.write(page, _remarks(plan) + last, below, SHOP if charts else LINE)
    return page.sheet(charts=charts, merged=merged)


def _horizon(problem: Problem) -> str:
    words, settings = counted(problem.periods, "period"), problem.settings
    if settings.start_date is None:
        return words
    length = counted(settings.period_length.count, settings.period_length.unit)
    return f"{words} of {length}, from {day(settings.start_date)}"


def _worth(plan: Plan) -> str:
    if plan.sequence is None:
        profit, problem = plan.net_profit or 0, plan.problem
        prices = [each.price for each in problem.products] + [rate.price for rate in problem.rates]
        if profit < 0 and not any(prices):
            return f"The shop's work costs {money(-profit)}. Fill in Price to see its profit."
        return f"The shop makes a {'loss' if profit < 0 else 'profit'} of {money(abs(profit))}."
    cost, usual = plan.sequence.cost, plan.sequence.as_demanded_cost
    words = f"The sequence costs {money(cost)}"
    penalties = {
        "being late" if plan.problem.expected else "late orders": plan.sequence.backorder_cost,
        "being below Safety stock": plan.sequence.safety_cost,
    }
    if paid := [f"{money(n)} for {what}" for what, n in penalties.items() if n > HALF_CENT]:
        words += f", with {listed(paid)}"
    if usual is None:
        return f"{words}. Producing each order in its due period would break a rule."
    if usual - cost <= HALF_CENT:
        same = "the same as" if cost - usual <= HALF_CENT else "more than"
        return f"{words}, {same} producing as demanded."
    saving = f"{money(usual - cost)} ({amount(round(100 * (usual - cost) / usual, 1))}%)"
    return f"{words}, which saves {saving} over producing as demanded."


def _service(plan: Plan, statuses: Counter[str]) -> tuple[str, Style]:
    """Whatever needs the scheduler's attention, in one line."""
    amiss = [orders.tally(name, count) for name, count in statuses.items() if name != "On time"]
    words, colour = "Every order is on time." if statuses else "There are no orders.", None
    if amiss:
        words = f"Of {counted(statuses.total(), 'order')}: {listed(amiss)}. See Order Status."
        failed = statuses.keys() & {"Short", "Late", "Late and short", orders.OPEN}
        colour = look.BAD if failed else look.CAUTION
    if warnings := len(_all_warnings(plan)):
        words += f" See {counted(warnings, 'warning')} below."
    return words, Style(colour=colour, bold=bool(amiss))


def _line(sequence: SequencePlan) -> _Figures:
    usual = sequence.as_demanded_cost
    return {
        "Setups": sequence.setup_cost,
        "Holding": sequence.holding_cost,
        "Production": sequence.production_cost,
        **_with_safety("Backorders", sequence.backorder_cost, sequence.safety_cost),
        "Sequence cost": sequence.cost,
        "Producing as demanded": "Not possible" if usual is None else usual,
        "Saving": "–" if usual is None else usual - sequence.cost,
        "No sequence costs less than": min(sequence.bound, sequence.cost),
    }


def _shop(plan: Plan, shop: ShopPlan) -> _Figures:
    costs, net = shop.costs, plan.net_profit or 0
    line = "Line setups and holding"
    if plan.sequence and (plan.sequence.safety_cost or plan.sequence.backorder_cost):
        line = f"Line setups, holding, {'etc.' if plan.sequence.safety_cost else 'late'}"
    turnover = "Hiring, lay-offs and moves" if costs.moving else "Hiring and lay-offs"
    return {
        "Revenue": shop.revenue,
        "Material": costs.material,
        "Regular pay": costs.regular_pay,
        "Overtime pay": costs.overtime_pay,
        "Idle pay": costs.idle_pay,
        turnover: costs.hiring + costs.firing + costs.moving,
        "Holding in the shop": costs.holding,
        **_with_safety("Late deliveries", costs.backorders, costs.safety),
        "Shortages": costs.shortages,
        "Shop profit": shop.profit,
        line: shop.profit - net,
        "Net profit": net,
    }


def _with_safety(name: str, late: float, safety: float) -> _Figures:
    """The two share a row, so that the totals under them stay in their cells."""
    if safety > HALF_CENT:
        name = "Late, and below safety" if late else "Below Safety stock"
    return {name: late + safety}


def _orders(plan: Plan, deliveries: Sequence[Delivery], statuses: Counter[str]) -> _Figures:
    """An order that is both late and short counts as short, so that the counts add up."""
    late, kinds = orders.behind(statuses)
    figures: _Figures = {
        "Orders": len(deliveries),
        "On time": statuses["On time"],
        late: kinds.total(),
        "Short": statuses["Short"] + statuses["Late and short"],
        "After the last period": statuses["Not planned"],
        "Units short": sum(delivery.short for delivery in deliveries),
        "Runs": len(plan.sequence.lots) if plan.sequence else "–",
    }
    if plan.shop:
        crews = zip(*tables.figures(tables.workforce(plan)), strict=True)
        figures |= {
            "Workers at the start": sum(stage.workers for stage in plan.problem.stages),
            "Workers at the peak": max(map(sum, crews), default=0),
            "Hired": sum(plan.shop.hires),
            "Laid off": sum(plan.shop.layoffs),
            "Overtime hours": sum(map(sum, tables.figures(tables.overtime_hours(plan)))),
        }
    return figures


def _block(
    page: Page, left: int, title: str, figures: _Figures, missing: str = "", is_money: bool = True
) -> None:
    page.put(TOP, left, title, styles.TEXT_HEADER)
    page.put(TOP, left + 1, None, styles.TEXT_HEADER)
    page.heights[TOP] = 20
    if not figures:
        page.say(TOP + 1, missing, look.NOTE, left)
    for row, (name, value) in enumerate(figures.items(), TOP + 1):
        digits = styles.number_format(figures.values() if is_money else [value])
        label, number = styles.TEXT, replace(styles.NUMBER, number_format=digits)
        if name in _TOTALS:
            label, number = styles.total(label), styles.total(number)
        page.put(row, left, name, label)
        page.put(row, left + 1, value if isinstance(value, str) else tables.tidy(value), number)


def _capacity(page: Page, plan: Plan, deliveries: Sequence[Delivery]) -> int:
    """Returns the first free row under its blocks, which only some workbooks have."""
    if not plan.sequence:
        return BELOW
    evaluation = tables.evaluated(plan)
    rows = max(
        capacity.lines_block(page, evaluation, BELOW, (SHOP, SHOP + 1, ORDERS, ORDERS + 1)),
        capacity.stock_block(page, evaluation, deliveries, BELOW, ADVICE),
    )
    return BELOW + rows + bool(rows)


def _charts(plan: Plan, line: _Figures, shop: _Figures, rules: int) -> list[Chart]:
    """The plan beside the rules of thumb or, if none of them differs, the shop's costs."""
    thumbs = plan.rules_of_thumb.rules if plan.rules_of_thumb else ()
    differ = any(rule.cost not in (None, line.get("Sequence cost")) for rule in thumbs)
    if rules and (differ or not plan.shop):
        title = f"The {advice.cost_title(plan).lower()}, by rule of thumb"
        left, first, last = ADVICE, TOP + 1, TOP + rules
    elif plan.shop and plan.shop.cost:
        title, left = "The shop's costs", SHOP
        first, last = (TOP + 1 + list(shop).index(name) for name in ("Material", "Shortages"))
    else:
        return []
    series = Series("Cost", Area(first, left + 1, last, left + 1), look.ACCENT)
    top = max(TOP + 2, TOP + len(line) + 1) + 1
    place = Area(top, LINE, max(top + CHART_ROWS, TOP + len(shop) + 4), LINE + 1)
    return [Chart("bar", title, Area(first, left, last, left), [series], place, _NO_ZEROS)]


def _all_warnings(plan: Plan) -> list[str]:
    return list(dict.fromkeys(map(str, [*plan.problem.warnings, *plan.warnings])))


def _scenarios(plan: Plan) -> list[str]:
    """One line, if there are any."""
    if not plan.scenarios:
        return []
    gains = {
        each.name: net_profit_change(plan, each.plan)
        if plan.shop
        else -cost_change(plan, each.plan)
        for each in plan.scenarios
        if each.plan
    }
    words = f"{counted(len(plan.scenarios), 'scenario')}."
    exact = all(gain.exact for gain in gains.values())
    best = max(gains, key=lambda name: gains[name].low, default="")
    if gains and gains[best].low > (HALF_CENT if gains[best].exact else 1):
        verb, change = ("earns", gains[best]) if plan.shop else ("costs", -gains[best])
        which = f'The best, "{best}",' if exact else f'"{best}"'
        words += f" {which} {verb} {ranges.more_or_less(change)} this plan."
    elif gains:
        verb = "earns more" if plan.shop else "costs less"
        words += f" None {verb} than this plan{'' if exact else ' for certain'}."
    if failed := len(plan.scenarios) - len(gains):
        words += f" {failed:,} {'has' if failed == 1 else 'have'} no plan."
    return [f"{words} See Comparison."]


def in_brief(plan: Plan) -> Iterator[tuple[str, str, str]]:
    """What only some plans have: its name, a few words on it, and the sheet that shows it."""
    if plan.held_back:
        yield "Materials", buying.held_back(plan), "Purchases"
    if plan.problem.forecast:
        yield "Forecast", reserves.forecast_in_words(plan), "Lot Sizes"
    if reserves.keeps_safety(plan):
        yield "Safety stock", reserves.safety_in_words(plan), "Lot Sizes"
    if buying.applies(plan):
        yield "Purchases", buying.in_words(plan), "Purchases"


def _remarks(plan: Plan) -> list[Remarks]:
    warnings = _all_warnings(plan)
    if len(warnings) > MOST_WARNINGS:
        more = f"And {len(warnings) - MOST_WARNINGS:,} more. The command furnxl check lists them."
        warnings[MOST_WARNINGS:] = [more]
    steady = plan.sequence and plan.sequence.steady
    return [
        Remarks("", [f"{tables.steadiness(plan)} See Changes."] if steady else []),
        Remarks("", _scenarios(plan)),
        Remarks("", [f"{name}: {text}. See {at}." for name, text, at in in_brief(plan)]),
        Remarks("For this run only", plan.problem.overrides, remarks.ALERT),
        Remarks("Changed to suit the shop", tables.replan_story(plan)[0]),
        Remarks("Warnings", warnings, remarks.ALERT),
    ]


def _long_lists(plan: Plan) -> list[Remarks]:
    read = [line for sheet in plan.problem.read for line in sheet.in_words(MOST_ROWS)]
    return [
        Remarks("The runs that changed", tables.replan_story(plan)[1]),
        Remarks("What was read", read),
    ]


def _in_short(plan: Plan) -> Remarks:
    """In place of the long lists. It still names each sheet that had rows left out."""
    read = plan.problem.read
    partly = "".join(f" {sheet.in_brief}" for sheet in read if sheet.left_out)
    text = f"What was read: {counted(len(read), 'sheet')}.{partly} See {DETAILS}."
    return Remarks("", [text])


def _details(plan: Plan) -> Sheet:
    page = Page(DETAILS, "The lists that are too long for Summary.")
    page.widen(0, 150)
    return page.sheet(merged=remarks.write(page, _long_lists(plan), HEADER_ROW, 0))
