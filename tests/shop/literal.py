"""The shop's model written out in full, with no shortcuts: the peer of the compact program.

It uses only the records of a `Problem`, and PuLP's own link to HiGHS.
"""

from collections import defaultdict

import pulp


def best_profit(problem, lots=None):
    """The optimum, or None where no plan fits."""
    model = literal_model(problem, lots)
    model.solve(pulp.HiGHS(msg=False, gapRel=0, gapAbs=1e-4))
    return model.objective.value() if model.status == pulp.LpStatusOptimal else None


def literal_model(problem, lots=None):
    settings, last = problem.settings, problem.periods
    periods = range(1, last + 1)
    model = pulp.LpProblem("literal", pulp.LpMaximize)
    names = iter(range(10**9))

    def new(most=None, cat=pulp.LpContinuous):
        return model.add_variable(f"v{next(names)}", 0, most, cat)

    def q(step):
        day = settings.regular_hours + settings.overtime_hours
        return step.units_per_worker or day / step.hours_per_unit

    demand, unsold, spare = _demand(problem, lots)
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
            model += stock[last] <= stock[0]
            owed = 0
            for t in periods:
                profit.append(-problem.material_cost(step, t) * x[i, j, t])
                profit.append(-holding * (stock[t - 1] + stock[t]) / 2)
                if following:
                    model += stock[t - 1] + x[i, j, t] == stock[t] + x[i, following.stage, t]
                    continue
                price, sold = problem.price(i, t), demand[i, t] - unsold[i, t]
                priced = price or product.price or product.shortage_cost
                short = new(sold if settings.shortages_allowed and priced else 0)
                back = new(0 if product.backorder_cost is None or t == last else None)
                use = pulp.lpSum(part.quantity * x[part.product, part.stage, t] for part in uses)
                model += (
                    stock[t - 1] - owed + x[i, j, t] == stock[t] - back + demand[i, t] - short + use
                )
                model += back <= owed + demand[i, t] - short
                profit.append(price * (sold - short) - product.shortage_cost * short)
                profit.append(-(product.backorder_cost or 0) * back)
                owed = back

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
            busy = pulp.lpSum(x[s.product, j, t] / q(s) for s in steps)
            model += regular <= settings.regular_hours * w[j, t]
            model += overtime <= settings.overtime_hours * w[j, t]
            model += busy <= w[j, t]
            for used, most in (
                (regular, stage.max_regular_hours),
                (overtime, stage.max_overtime_hours),
                (w[j, t], stage.max_workers),
            ):
                if most is not None:
                    model += used <= most
            if stage.hourly_wage:
                paid_hours = settings.regular_hours * w[j, t] + premium * overtime
                profit.append(-stage.hourly_wage * paid_hours)
            else:
                profit.append(-idle_pay * (w[j, t] - busy))
                for s in steps:
                    at = s.product, j, t
                    profit.append(-s.pay_per_unit * (xr[at] + premium * xo[at]))

    stages = [stage.name for stage in problem.stages]
    for pool in [stages] if settings.workers_can_move else [[j] for j in stages]:
        for t in periods:
            hired, fired = new(), new()
            model += pulp.lpSum(w[j, t] - w[j, t - 1] for j in pool) == hired - fired
            profit.append(-settings.hiring_cost * hired - settings.firing_cost * fired)
    model.setObjective(pulp.lpSum(profit))
    return model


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
