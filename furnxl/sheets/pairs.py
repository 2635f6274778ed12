"""Changeovers as a list: a row for each pair, with From, To and Cost."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from furnxl.model.errors import Source
from furnxl.model.known import Known
from furnxl.model.records import MatrixSource, Setups
from furnxl.sheets import schema
from furnxl.sheets.findings import Findings
from furnxl.sheets.place import Layout
from furnxl.sheets.rows import Values


@dataclass(frozen=True)
class _PairSource(MatrixSource):
    pairs: Mapping[tuple[str | None, str], Source]

    def cell(self, before: str | None, after: str) -> str | None:
        """That of the cost or, for a missing pair, of the first row that leaves `before`."""
        if source := self.pairs.get((before, after)):
            return source.cell("cost")
        first = next((at for pair, at in self.pairs.items() if pair[0] == before), None)
        return first.cell("before") if first else None


def read_pairs(
    layout: Layout, rows: Iterable[Values], products: Known, findings: Findings
) -> Setups:
    title = layout.table.title
    costs: dict[str | None, dict[str, float]] = {}
    sources: dict[tuple[str | None, str], Source] = {}
    for values in rows:
        source, before, after = values["source"], values["before"], values["after"]
        if schema.is_start(before) and before not in products:
            before = None
        unknown = {
            field: name
            for field, name in (("before", before), ("after", after))
            if name is not None and name not in products
        }
        if unknown:
            findings.partial.add(title)
            findings.broken_rules(
                products.unknown(name, source.cell(field), title)
                for field, name in unknown.items()
                if name and products.names
            )
        elif before and before.casefold() == schema.START.casefold():
            text = f'this row could be the first run or the product "{before}".'
            findings.error(f"{text} Give the product another name.", source.cell("before"))
        elif (first := sources.setdefault((before, after), source)) is source:
            costs.setdefault(before, {})[after] = values["cost"]
        elif costs[before][after] != values["cost"]:
            findings.error(
                f'the changeover from "{before or schema.START}" to "{after}" has two costs, '
                f"here and in row {first.row}. Keep only one.",
                source.cell("cost"),
            )
    return Setups(
        {before: line for before, line in costs.items() if before is not None},
        costs.get(None),
        source=_PairSource(layout.sheet, {}, {}, sources),
    )
