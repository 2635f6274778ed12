"""What is made, and what it costs and sells for."""

from dataclasses import replace

from furnxl.model.records import (
    Product,
    Rate,
)
from furnxl.workbook.fields import Field, Table
from furnxl.workbook.schema.columns import (
    count,
    field,
    limit,
    lot_rule,
    number,
    one_of,
    optional,
    scrap,
    since,
)

OWN_SETUP = ("setup_cost", "setup_hours")
"""The columns that give a product changeovers of its own."""

# fmt: off
PRODUCTS = Table("Products", "products", "One row for each product, and for each part.", (
    Field("Product", "name", "name", "The name or code that the other sheets use.", required=True),
    number("Holding cost", "The cost of keeping one finished unit for one period."),
    number("Production cost", "The cost of making one unit on the line."),
    number("Price", "What one unit sells for."),
    number("Shortage cost", "The cost of a unit that is never delivered, beyond the lost sale."),
    limit("Backorder cost", "The cost of one unit being one period late.",
          "never late"),
    number("On hand", "Finished units in stock now. They serve the earliest orders."),
    replace(field("Family", "name", "Its suite. Setups can price a whole family at once."),
            blank="none", blank_is_none=True),
    limit("Min lot", "The fewest units in a run. What no order needs yet goes into stock."),
    lot_rule(limit("Max lot", "The most units in a run.")),
    lot_rule(limit("Lot multiple", "Runs come in multiples of this, such as a full pallet.",
                   "any size")),
    number("Line hours per unit", "The hours of the line that one unit takes."),
    scrap("The share of the units started that is lost, where the product has no Routing."),
    since(2, limit("Setup cost", "The cost of changing to it, from any other product or from the "
                   "start. Setup Rules add to it.", "none of its own")),
    since(2, limit("Setup hours", "The hours of that changeover. Setup Rules add to them.",
                   "none of its own")),
    since(2, number("Lead time", "Calendar days from the end of a run until it can ship. Its "
                    "orders are due that much earlier.")),
    since(2, replace(number("Safety stock", "Units to keep in stock. Orders may draw on them."),
                     timeless=True)),
    since(2, optional("Below safety cost", "The cost of one unit of Safety stock being missing at "
                      "a period's end.", "four times Holding cost")),
), record=Product, required=True)

RATES = Table("Rates", "rates", "Costs and prices that hold for one period only.", (
    one_of("Products", "Product", "The product whose cost or price differs."),
    replace(count("Period", "The period in which it differs."), required=True),
    optional("Production cost", "The cost of making one unit in that period.", "as in Products"),
    optional("Price", "What one unit sells for in that period.", "as in Products"),
    one_of("Stages", "Stage", "The stage that Material cost is for.", "no Material cost"),
    optional("Material cost", "That stage's material for one unit then.", "as in Routing"),
), record=Rate)
# fmt: on
