"""What is ordered, and what is expected to be."""

from dataclasses import replace

from furnxl.model.records import Forecast, Order
from furnxl.workbook.fields import Field, Table
from furnxl.workbook.schema import exports
from furnxl.workbook.schema.columns import count, field, needed, one_of

# fmt: off
DEMAND = Table("Demand", "orders", "One row for each order, with a period or a due date.", (
    replace(one_of("Products", "Product", "The product that is ordered."),
            patterns=exports.PRODUCT),
    count("Period", "The period in which it is due, counting from 1. Give this or Due date."),
    replace(field("Due date", "date", "The day on which it is due. Needs the setting Start date."),
            patterns=exports.DUE_DATE),
    replace(needed("Quantity", "How many units are ordered."), patterns=exports.QUANTITY),
    Field("Order", "reference", "text", "Your order number, to show in the plan.",
          patterns=exports.ORDER),
    replace(field("Customer", "text", "Whom it is for, to show in the plan."),
            patterns=exports.CUSTOMER),
), record=Order, required=True, one_of=("period", "due_date"), wide="quantity")

FORECAST = Table("Forecast", "forecast", "What you expect to sell, orders included.", (
    replace(DEMAND.column("product"), note="The product that is expected to sell."),
    replace(count("Period", "The period that it is for. Give this, Due date or Month."),
            also=("Forecast period", "Forecast week")),
    Field("Due date", "due_date", "date", "Any day of that period. Needs the setting Start date.",
          also=("Forecast date", "Day", "Week of", "Week starting", "Week commencing",
                "Week ending")),
    Field("Month", "month", "date", "A month, such as Jan 2027, to spread it over. Needs the "
          "setting Start date.", also=("Forecast month", "Year month", "Month year")),
    replace(needed("Quantity", "How many units in all. That period's or month's orders use it up."),
            also=("Forecast", "Forecast demand", "Sales forecast")),
), record=Forecast, one_of=("period", "due_date", "month"), wide="quantity", since=2)
# fmt: on
