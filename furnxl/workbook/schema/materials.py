"""What is bought, and what is on its way."""

from furnxl.model.records import Material, Receipt
from furnxl.workbook.fields import Field, Table
from furnxl.workbook.schema.columns import count, field, limit, lot_rule, needed, number, one_of

# fmt: off
MATERIALS = Table("Materials", "materials", "One row for each thing that is bought.", (
    Field("Material", "name", "name", "The name or code that Parts and Receipts use.",
          required=True),
    number("On hand", "How much of it is in stock now."),
    number("Lead time", "Calendar days from ordering it until it can be used."),
    number("Price", "What one unit costs. It values Purchases, and is no part of profit."),
    limit("Min order", "The least that can be ordered."),
    lot_rule(limit("Order multiple", "It is ordered in multiples of this, such as a full box.",
                   "any amount")),
    field("Unit", "text", "What it is counted in, on every sheet, to show in Purchases."),
    field("Supplier", "text", "Whom it is bought from, to show in Purchases."),
), record=Material, since=2)

RECEIPTS = Table("Receipts", "receipts", "Purchases already placed, and still to arrive.", (
    one_of("Materials", "Material", "The material that is on order."),
    count("Period", "The first period in which it can be used. Give this or Due date."),
    field("Due date", "date", "The day on which it arrives. Needs the setting Start date."),
    needed("Quantity", "How much is still to arrive."),
    Field("Order", "reference", "text", "Your purchase order number."),
), record=Receipt, one_of=("period", "due_date"), since=2)
# fmt: on
