"""The shop: its stages, and each product's way through them."""

from dataclasses import replace

from furnxl.model.records import (
    Part,
    Stage,
    Step,
)
from furnxl.workbook.fields import Field, Table
from furnxl.workbook.schema import exports
from furnxl.workbook.schema.columns import (
    limit,
    needed,
    number,
    one_of,
    optional,
    scrap,
    since,
)

# fmt: off
STAGES = Table("Stages", "stages", "One row for each stage of the shop, in the order of flow.", (
    Field("Stage", "name", "name", "The name that the other sheets use.", required=True),
    needed("Workers", "How many work at this stage now."),
    limit("Max workers", "The most workers that the stage has room for."),
    optional("Hourly wage", "Pay for a regular hour, whether or not there is work.",
             "the stage is paid by Pay per unit in Routing"),
    limit("Max regular hours", "The most regular hours in a period, for the whole stage."),
    limit("Max overtime hours", "The most overtime hours in a period, for the whole stage."),
), record=Stage)

ROUTING = Table("Routing", "routing", "One row for each stage that a product passes through.", (
    one_of("Products", "Product", "The product that is worked on."),
    one_of("Stages", "Stage", "The stage that works on it. It skips stages that have no row."),
    needed("Hours per unit", "Hours of labour that one unit takes at this stage."),
    optional("Units per worker", "The most that one worker makes in a period, with overtime.",
             "as many as the worker's hours allow"),
    number("Material cost", "The cost of the material that this stage adds to one unit."),
    number("Pay per unit", "Pay for one unit, where the stage has no Hourly wage."),
    replace(optional("Holding cost",
                     "The cost of one unit waiting for one period after this stage.",
                     "the product's own after its last stage, and 0 before"), dash_is_zero=True),
    number("On hand", "Units that have already passed this stage."),
    scrap("The share of the units worked on that is lost at this stage."),
), record=Step)

PARTS = Table("Parts", "parts", "One row for each part or material of a product, or of a set.", (
    replace(one_of("Products", "Product", "The product, or the part, that uses it."), or_part=True,
            last_resort=exports.PARENT),
    one_of("Stages", "Stage", "The stage at which the part goes in.",
           "the product's first stage or, without a shop, its run"),
    replace(one_of("Products", "Part", "A product, a material, or a part with rows of its own."),
            or_part=True, also=("Material",), last_resort=exports.COMPONENT),
    needed("Quantity", "How many of the part go into one unit."),
    since(2, replace(scrap("The share of the parts taken that is lost."),
                     also=("Waste", "Wastage", "Component scrap"))),
), record=Part)
# fmt: on
