"""The sheet Scenarios."""

from dataclasses import replace

from furnxl.model.measures import PERIOD
from furnxl.workbook.fields import Field, Table
from furnxl.workbook.schema.changeovers import SETUP_RULES
from furnxl.workbook.schema.columns import (
    count,
    field,
    line,
    one_of,
)
from furnxl.workbook.schema.demand import DEMAND, FORECAST
from furnxl.workbook.schema.lines import (
    CALENDAR,
    FIRM_LOTS,
    LINE_PRODUCTS,
    LINES,
    SETUP_HOURS,
    SETUPS,
)
from furnxl.workbook.schema.materials import MATERIALS, RECEIPTS
from furnxl.workbook.schema.products import PRODUCTS, RATES
from furnxl.workbook.schema.settings import SETTINGS
from furnxl.workbook.schema.shop import PARTS, ROUTING, STAGES
from furnxl.workbook.schema.times import HOLIDAYS, SHIFTS

# fmt: off
SCENARIOS = Table("Scenarios", "scenarios", "What-ifs, each planned beside the base plan.", (
    Field("Scenario", "scenario", "name", "Its name. Rows with one name are changed together.",
          required=True),
    Field("Sheet", "sheet", "choice", "The sheet to change.", required=True, choices=tuple(
        table.title for table in (SETTINGS, PRODUCTS, DEMAND, FORECAST, SETUPS, SETUP_HOURS,
                                  SETUP_RULES, LINES, LINE_PRODUCTS, SHIFTS, HOLIDAYS, STAGES,
                                  ROUTING, MATERIALS, RECEIPTS, PARTS, RATES, CALENDAR,
                                  FIRM_LOTS))),
    Field("Row", "row", "name", "The setting, product, family, line, stage, material, attribute, "
          "order number, customer or supplier. On Setups, the product that the line leaves. On "
          "Shifts, the Days.", blank="every row"),
    Field("Column", "column", "name", "The title of the column to change. On Setups, the product "
          "that the line changes to. A setting needs none."),
    field("Set", "text", 'The new value, or "no limit" or "blank". Give this, Add or Multiply.'),
    field("Add", "text", "An amount to add, which may be negative. It is days for a date, and "
          "hours for a time."),
    field("Multiply", "number", "A factor: 1.1 is a tenth more."),
    one_of("Stages", "Stage", "Changes only that stage's rows.", "every stage"),
    replace(count("Period", "Changes only that period's rows, and adds one if there is none.",
                  "every period"), measure=PERIOD),
    line("Changes only that line's rows, or gives it rows of its own.", "every line"),
), known_by=("sheet", "set", "add", "multiply"))
# fmt: on
