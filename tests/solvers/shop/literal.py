"""The shop's model written out in full, with no shortcuts: the peer of the compact program.

It uses only the records of a `Problem`, and PuLP's own link to HiGHS.
"""

import math
from collections import defaultdict
from itertools import permutations

import pulp


def best_profit(problem, lots=None):
    """The optimum, or None where no plan fits."""
    model = literal_model(problem, lots)
    model.solve(pulp.HiGHS(msg=False, gapRel=0, gapAbs=1e-4))
    return model.objective.value() if model.status == pulp.LpStatusOptimal else None


def objective(problem, lots, plan):
    """The plan's profit as the model counts it: short surplus is charged its Price too."""
    n, (_, unsold, _) = problem.settings.shop_periods_per_period, _demand(problem, lots)
    return plan.profit - sum(
        problem.price(i, t) * min(units, unsold[i, t])
        for i, t, units in ((s.product, s.period // n, s.quantity) for s in plan.shortages)
    )


def literal_model(problem, lots=None):
    """`t` counts shop periods, `n` to a period."""
    settings, n = problem.settings, problem.settings.shop_periods_per_period
    last = problem.periods * n
    periods = range(1, last + 1)
    whole = {t: math.ceil(t / n) for t in periods}
    model = pulp.LpProblem("literal", pulp.LpMaximize)
    names = iter(range(10**9))

    def new(most=None, cat=pulp.LpContinuous):
        return model.add_variable(f"v{next(names)}", 0, most, cat)

    def q(step):
        day = settings.regular_hours + settings.overtime_hours
        return step.units_per_worker or day / step.hours_per_unit

    def dated(field, t, usual, stage=None):
        rows = [row for row in problem.calendar if (row.period, row.stage) == (whole[t], stage)]
        return next((v for row in rows if (v := getattr(row, field)) is not None), usual)

    *tables, spare = _demand(problem, lots)
    demand, unsold = (
        defaultdict(float, {(i, t * n): units for (i, t), units in table.items()})
        for table in tables
    )
    xr, xo = defaultdict(new), defaultdict(new)
    x = {
        (s.product, s.stage, t): xr[s.product, s.stage, t] + xo[s.product, s.stage, t]
        for s in problem.routing
        for t in periods
    }
    profit = []

    for i, route in problem.route.items():
        product = problem.product[i]
        uses = [part for part in problem.parts if part.part == i]
        for step, following in zip(route, [*route[1:], None], strict=True):
            j, holding = step.stage, step.holding_cost
            if holding is None:
                holding = 0 if following else product.holding_cost
            stock = [step.on_hand + (spare[i] if uses and not following else 0)]
            stock += [new() for _ in periods]
            kept = 0 if following or (lots is not None and not uses) else product.safety_stock
            outside = [
                _outside(problem, product, t // n, spare[i] * bool(uses)) for t in range(last + 1)
            ]
            model += stock[last] <= max(stock[0], kept - outside[last])
            owed = 0
            for t in periods:
                profit.append(-problem.material_cost(step, whole[t]) * x[i, j, t])
                profit.append(-holding / n * (stock[t - 1] + stock[t]) / 2)
                good = (1 - step.scrap) * x[i, j, t]
                if following:
                    model += stock[t - 1] + good == stock[t] + x[i, following.stage, t]
                    continue
                if kept:
                    model += (below := new()) >= kept - outside[t] - stock[t]
                    profit.append(
                        -(product.below_safety / n + product.production_cost * (t == last)) * below
                    )
                price, sold = problem.price(i, whole[t]), demand[i, t] - unsold[i, t]
                priced = price or product.price or product.shortage_cost
                short = new(demand[i, t] if settings.shortages_allowed and priced else 0)
                back = new(0 if product.backorder_cost is None or t == last else None)
                use = pulp.lpSum(part.quantity * x[part.product, part.stage, t] for part in uses)
                model += stock[t - 1] - owed + good == stock[t] - back + demand[i, t] - short + use
                model += back <= owed + demand[i, t] - short
                profit.append(price * (sold - short) - product.shortage_cost * short)
                profit.append(-(product.backorder_cost or 0) / n * back)
                owed = back

    for material in problem.materials:
        rows = [part for part in problem.parts if part.part == material.name]
        for t in (t for t in periods if 7 * (whole[t] - 1) < material.lead_time):
            own = (
                r for r in problem.receipts if r.material == material.name and r.period <= whole[t]
            )
            model += pulp.lpSum(
                row.quantity / (1 - row.scrap) * x[row.product, row.stage, earlier + 1]
                for row in rows
                for earlier in range(t)
            ) <= material.on_hand + sum(receipt.quantity for receipt in own)

    on_piece_rates = [s for s in problem.routing if not problem.stage[s.stage].hourly_wage]
    idle_pay = settings.idle_pay
    if idle_pay is None:
        idle_pay = sum(s.pay_per_unit * q(s) for s in on_piece_rates) / max(1, len(on_piece_rates))
    premium = 1 + settings.overtime_premium
    w = {}
    for stage in problem.stages:
        j = stage.name
        steps = [step for step in problem.routing if step.stage == j]
        w[j, 0] = stage.workers
        for t in periods:
            w[j, t] = new(cat=pulp.LpInteger if settings.whole_workers else pulp.LpContinuous)
            regular = pulp.lpSum(s.hours_per_unit * xr[s.product, j, t] for s in steps)
            overtime = pulp.lpSum(s.hours_per_unit * xo[s.product, j, t] for s in steps)
            busy = pulp.lpSum(n * x[s.product, j, t] / q(s) for s in steps)
            usual = dated("regular_hours", t, settings.regular_hours)
            extra = dated("overtime_hours", t, settings.overtime_hours)
            there = (usual + extra) / (settings.regular_hours + settings.overtime_hours) * w[j, t]
            model += regular <= usual / n * w[j, t]
            model += overtime <= extra / n * w[j, t]
            model += busy <= there
            for used, most in (
                (n * regular, stage.max_regular_hours),
                (n * overtime, stage.max_overtime_hours),
                (w[j, t], dated("max_workers", t, stage.max_workers, j)),
            ):
                if most is not None:
                    model += used <= most
            if stage.hourly_wage:
                paid_hours = usual / n * w[j, t] + premium * overtime
                profit.append(-stage.hourly_wage * paid_hours)
            else:
                profit.append(-idle_pay / n * (there - busy))
                for s in steps:
                    at = s.product, j, t
                    profit.append(-s.pay_per_unit * (xr[at] + premium * xo[at]))

    stages = [stage.name for stage in problem.stages]
    pairs = list(permutations(stages, 2)) if settings.workers_can_move else []
    for t in periods:
        moved = {pair: new() for pair in pairs}
        profit.append(-settings.move_cost * pulp.lpSum(moved.values()))
        for j in stages:
            hired, fired = new(), new()
            came = pulp.lpSum(m * ((to == j) - (away == j)) for (away, to), m in moved.items())
            model += w[j, t] - w[j, t - 1] == hired - fired + came
            profit.append(-settings.hiring_cost * hired - settings.firing_cost * fired)
    model.setObjective(pulp.lpSum(profit))
    return model


def _outside(problem, product, period, inside):
    """The On hand that orders have left by then, and that is not in the shop's own stock."""
    own = (order for order in problem.orders if order.product == product.name)
    return max(product.on_hand - sum(o.quantity for o in own if o.period <= period), 0) - inside


def _demand(problem, lots):
    """The shop's demand, the part of it that no order needs, and the On hand left over."""
    orders, unsold = defaultdict(float), defaultdict(float)
    spare = {product.name: product.on_hand for product in problem.products}
    for order in sorted(problem.orders, key=lambda order: order.period):
        if order.period <= problem.periods:
            orders[order.product, order.period] += max(0, order.quantity - spare[order.product])
            spare[order.product] = max(0, spare[order.product] - order.quantity)
    if lots is None:
        return orders, unsold, spare
    demand = defaultdict(float)
    for lot in lots:
        demand[lot.product, lot.period] += lot.quantity
    for i in spare:
        excess = sum(demand[i, t + 1] - orders[i, t + 1] for t in range(problem.periods))
        for t in range(problem.periods, 0, -1):
            unsold[i, t] = min(max(excess, 0), demand[i, t])
            excess -= unsold[i, t]
    return demand, unsold, spare
