"""The scheduler's own sequence, costed by the same rules as furnxl's."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from furnxl.model.errors import Message


@dataclass(frozen=True)
class SequenceCosts:
    setup: float = 0
    holding: float = 0
    production: float = 0
    backorder: float = 0
    safety: float = 0

    @property
    def total(self) -> float:
        return self.setup + self.holding + self.production + self.backorder + self.safety

    @classmethod
    def added(cls, parts: Iterable["SequenceCosts"]) -> "SequenceCosts":
        kinds = zip(*(vars(part).values() for part in parts), strict=True)
        return cls(*(float(sum(kind)) for kind in kinds))


def net_profit(shop_profit: float, sequence: SequenceCosts) -> float:
    """The shop's profit less the lines' costs. The shop has already paid for production."""
    return shop_profit - (sequence.total - sequence.production)


@dataclass(frozen=True, slots=True)
class ScoredRun:
    period: int
    product: str
    quantity: float
    row: int | None
    """Its row of My Sequence, if it has one."""
    remark: str
    """Where the quantity comes from, unless it was typed."""
    line: str | None = None


@dataclass(frozen=True, kw_only=True)
class Score:
    runs: tuple[ScoredRun, ...]
    """As they were costed, by period, then by line, and then in running order."""
    by_product: Mapping[str, SequenceCosts]
    """A changeover counts for the product that it changes to."""
    problems: tuple[Message, ...]
    """Each rule that it breaks."""
    net_profit: float | None = None
    """`None` without a shop, where it breaks a rule, or where `notes` says why not."""
    net_profit_bound: float | None = None
    """The most that these runs can earn. It is `net_profit` where the shop's plan is proved."""
    same_shop: bool = False
    """Whether they ask of the shop just what furnxl's runs do, and so share its plan."""
    notes: tuple[str, ...] = ()

    @property
    def costs(self) -> SequenceCosts:
        return SequenceCosts.added(self.by_product.values())

    @property
    def cost(self) -> float:
        return self.costs.total
