"""The rules for Materials, the names in Parts, and Safety stock. The input may be unsound."""

from collections.abc import Iterator

from furnxl.model.bill import inner_parts
from furnxl.model.errors import Message
from furnxl.model.inputs import Inputs
from furnxl.model.sets import set_names
from furnxl.model.validation.known import Known, is_name

_BOUGHT = " If it is bought, list it in Materials."


def material_faults(problem: Inputs, products: Known) -> Iterator[Message]:
    for material in problem.materials:
        if material.name in products:
            cell = problem.product[material.name].cell("name")
            also = f" ({cell})" if cell else ""
            yield Message(
                f'"{material.name}" is both a material and a product{also}. '
                "Keep it in Materials if it is bought, and in Products if it is made.",
                material.cell("name"),
            )
    if problem.parts and problem.products:
        yield from _names_in_parts(problem, products)


def _names_in_parts(problem: Inputs, products: Known) -> Iterator[Message]:
    """A part need be listed nowhere, unless it is a set's: a slip would lose part of an order."""
    sets = set_names(problem)
    inner = inner_parts(
        [r for r in problem.parts if r.product not in sets], [*problem.parts, *problem.sets]
    )
    used, true_sets = {row.part for row in problem.parts}, sets - inner
    for number, row in enumerate(problem.parts, 1):
        where, listed = (
            f"Parts entry {number}",
            row.part in products or row.part in problem.material,
        )
        if row.product in problem.material and row.product not in products:
            yield Message(
                f'"{row.product}" is in Materials, so it is bought and has no parts. '
                "Remove this row or, if it is made, take it off Materials.",
                row.cell("product"),
            )
        elif row.product not in products and row.product not in used:
            yield products.unknown(row.product, row.cell("product"), where)
        if not is_name(row.part) or (not listed and row.product in true_sets):
            yield products.unknown(row.part, row.cell("part"), where, _BOUGHT)


def safety_faults(problem: Inputs) -> Iterator[Message]:
    for product in problem.products:
        if product.safety_stock > 0 and product.below_safety == 0:
            blank = product.below_safety_cost is None
            yield Message(
                f'"{product.name}" has Safety stock, but being below it costs nothing'
                f"{', since its Holding cost is 0' * blank}. Enter a Below safety cost above 0.",
                product.cell("safety_stock" if blank else "below_safety_cost"),
            )
