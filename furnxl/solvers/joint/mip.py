"""The line and the shop as one mixed-integer program, which settles a small book."""

from collections.abc import Sequence
from itertools import pairwise

from furnxl.model.plan import Lot
from furnxl.model.shop_periods import shop_periods
from furnxl.solvers.clock import Clock
from furnxl.solvers.joint.program import OpenProgram
from furnxl.solvers.lines.mip import Mip
from furnxl.solvers.lines.plant import Plant
from furnxl.solvers.lp.program import AT_LEAST, AT_MOST, EQUALS, Terms, scaled


class JointMip(Mip):
    """It minimises the line's cost less the shop's profit."""

    def __init__(self, plant: Plant, shop: OpenProgram) -> None:
        super().__init__(plant)
        self.shop = shop
        self.join(shop)
        self.rule([(missed, 1) for missed in shop.missed], AT_MOST, 0)
        self._the_shop_makes_the_lots()
        for product in range(len(plant.names)):
            self._the_last_units_are_unsold(product)

    def best(self, clock: Clock, start: Sequence[Lot] | None) -> tuple[list[Lot] | None, bool]:
        """The best lots found, and whether the search came to its end."""
        lots, _ = self.solve(clock, start)
        return lots, clock.left > 0

    def spare_the_surplus(self) -> None:
        """Let unsold units be short at no lost sale, as they are in the shop's accounts."""
        refunds: Terms = []
        for (name, period), unsold in self.shop.unsold.items():
            problem = self.plant.problem
            if (at := (name, shop_periods(problem, period)[-1])) in self.shop.shortages:
                refund = self.variable()
                self.rule([(refund, 1), (unsold, -1)], AT_MOST, 0)
                self.rule([(refund, 1), (self.shop.shortages[at], -1)], AT_MOST, 0)
                refunds.append((refund, problem.price(name, period)))
        self.add_costs(scaled(refunds, -1))

    def _the_shop_makes_the_lots(self) -> None:
        for product, name in enumerate(self.plant.names):
            for period, units in enumerate(self.made(product)):
                lot = self.shop.lots[name, period + 1]
                self.rule([*units, (lot, -1)], EQUALS, -self.plant.firm[product, period])

    def _the_last_units_are_unsold(self, product: int) -> None:
        plant, needs = self.plant, self.plant.needs[product]
        keys = [(plant.names[product], period + 1) for period in range(plant.periods)]
        unsold = [self.shop.unsold[key] for key in keys]
        if not (plant.rounds_up[product] or needs.firm):
            self.rule([(units, 1) for units in unsold], AT_MOST, 0)
            return
        ordered = float(plant.ordered[product])
        sold: list[Terms] = [[(self.shop.lots[k], 1), (self.shop.unsold[k], -1)] for k in keys]
        total = [term for terms in sold for term in terms]
        self.rule(total, AT_MOST, ordered)
        rules = [line.needs[product] for line in plant.lines if product in line.needs]
        most = max(own.fit(ordered + own.top_up) + own.smallest for own in rules)
        most += sum(needs.firm.values())
        all_sold = [self.choice() for _ in keys]
        self.rule([*total, (all_sold[-1], -ordered)], AT_LEAST, 0)
        for units, done, later in zip(unsold, all_sold, [*sold[1:], []], strict=True):
            self.rule([(units, 1), (done, -most)], AT_MOST, 0)
            self.rule([*later, (done, ordered)], AT_MOST, ordered)
        for done, still in pairwise(all_sold):
            self.rule([(done, 1), (still, -1)], AT_MOST, 0)
