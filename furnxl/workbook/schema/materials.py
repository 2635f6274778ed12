"""What is bought, and what is on its way."""

from dataclasses import replace

from furnxl.model.records import Material, Receipt
from furnxl.workbook.fields import Field, Table
from furnxl.workbook.schema import exports
from furnxl.workbook.schema.columns import count, limit, lot_rule, needed, number, one_of

# fmt: off
MATERIALS = Table("Materials", "materials", "One row for each thing that is bought.", (
    Field("Material", "name", "name", "The name or code that Parts and Receipts use.",
          required=True, also=("Name", "Component", "Raw material"), patterns=exports.MATERIAL),
    replace(number("On hand", "How much of it is in stock now."), patterns=exports.ON_HAND),
    replace(number("Lead time", "Calendar days from ordering it until it can be used."),
            also=("LT", "Supplier lead time", "Vendor lead time", "Purchase lead time",
                  "Delivery lead time", "Delivery time", "Planned delivery time")),
    replace(number("Price", "What one unit costs. It values Purchases, and is no part of profit."),
            also=("Cost", "Unit cost", "Purchase price")),
    replace(limit("Min order", "The least that can be ordered."),
            also=("MOQ", "Minimum order", "Min order quantity", "Minimum order quantity")),
    replace(lot_rule(limit("Order multiple", "It is ordered in multiples of this, such as a box.",
                           "any amount")), also=("Multiple", "Order increment")),
    Field("Unit", "unit", "text", "What it is counted in, on every sheet. Purchases shows it.",
          also=("UoM", "UM", "Unit of measure", "Base unit")),
    Field("Supplier", "supplier", "text", "Whom it is bought from. Purchases shows it.",
          also=("Vendor", "Supplier name", "Vendor name")),
), record=Material, since=2)

RECEIPTS = Table("Receipts", "receipts", "Purchases already placed, and still to arrive.", (
    replace(one_of("Materials", "Material", "The material that is on order."),
            also=("Component", "Raw material"), patterns=exports.MATERIAL),
    count("Period", "The first period in which it can be used. Give this or Due date."),
    Field("Due date", "due_date", "date", "The day on which it arrives. Needs the setting Start "
          "date.", patterns=exports.ARRIVAL),
    replace(needed("Quantity", "How much is still to arrive."), patterns=exports.PURCHASED),
    Field("Order", "reference", "text", "Your purchase order number.",
          patterns=exports.PURCHASE_ORDER),
), record=Receipt, one_of=("period", "due_date"), since=2)
# fmt: on
