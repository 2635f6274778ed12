"""Build the templates: `python -m workbook_templates.build`. Run it when the schema changes."""

import json
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from furnxl.actions.planning import plan
from furnxl.actions.request import Request
from furnxl.workbook import schema
from furnxl.workbook.shipped import EVERY_SHEET
from furnxl.xlsx.door import WorkbookFile
from furnxl.xlsx.writing.write import draw_template
from workbook_templates.casegoods import CASEGOODS
from workbook_templates.factory import FACTORY
from workbook_templates.formulas import FORMULAS
from workbook_templates.layout import sheets
from workbook_templates.template import Rows, Template, Value

FOLDER = Path(__file__).parent
_CREDIT = "From Kristen G. Hoff's 1991 Virginia Tech thesis on lot-sizing in wood furniture."
_CEILINGS = {
    "Rough mill": 71,
    "Shaping": 142,
    "Preassembly": 36,
    "Cabinet room": 66,
    "Finishing": 141,
    "Shipping": 35,
}
_HARD: Rows = [
    ["Hard limits", "Stages", stage, "Max workers", most, None] for stage, most in _CEILINGS.items()
]
_EXPERIMENTS: Rows = [
    ["Scenario", "Sheet", "Row", "Column", "Set", "Stage"],
    ["Soft limits", "Stages", None, "Max workers", "no limit", None],
    *_HARD,
    ["Stock in process", "Routing", 4, "On hand", 270, "Preassembly"],
    ["Stock in process", "Routing", 5, "On hand", 200, "Rough mill"],
    ["Stock in process", "Routing", 5, "On hand", 115, "Shaping"],
]
"""The thesis's three. The second is the base plan, until its user changes the limits there."""


def _from_thesis(case: str, title: str, about: str, **more: Rows) -> Template:
    """One of the cases that the tests hold to their right answers."""
    cells = json.loads((FOLDER.parent / "tests" / "thesis" / f"{case}.json").read_text("utf-8"))
    tables = {name: [list(map(_as_typed, row)) for row in rows] for name, rows in cells.items()}
    settings = {str(setting): value for setting, value in tables.pop("Settings")[1:]}
    return Template(
        title=title, about=f"{about} {_CREDIT}", settings=settings, tables=tables | more
    )


def _as_typed(value: Value) -> Value:
    """Excel makes a number of a typed 7, and a drop-down that lists the text `7` refuses it."""
    return int(value) if isinstance(value, str) and value.isdigit() else value


_BLANK = Template(
    title="Your plant",
    about=(
        "A first plan needs only these sheets. In Products, give each product a Holding cost and "
        "a Setup cost, which is what changing the line over to it costs. In Demand, type or paste "
        "your orders. In Settings, give the Start date, and Runs per period or Line hours."
    ),
    settings={"Runs per period": None, "Whole workers": "Yes"},
    left_out=[table for table in schema.TABLES if not (table.required or table is schema.SETTINGS)],
)

TEMPLATES = {
    "casegoods": CASEGOODS,
    "factory": FACTORY,
    "thesis": _from_thesis(
        "run-01",
        "The thesis's first run",
        "The line alone: ten products and nineteen orders, over twenty periods of four weeks.",
    ),
    "pulaski": _from_thesis(
        "pulaski-hard",
        "Pulaski Furniture, with more orders than hands",
        "The shop alone: five products and six stages, over eight periods of four hours. The due "
        "periods and overtime hours are inferred from the thesis's tables, and the overtime "
        "premium is assumed. Scenarios holds the thesis's three experiments.",
        Scenarios=_EXPERIMENTS,
    ),
    "formulas": FORMULAS,
    "blank": _BLANK,
    EVERY_SHEET: replace(_BLANK, about="Leave empty the sheets that you do not need.", left_out=()),
}


def build(name: str) -> bytes:
    """Formulas are planned once, so that their values show wherever nothing is calculated."""
    template = TEMPLATES[name]
    drawn = draw_template(sheets(template))
    if not any(sheet.formulas for sheet in template.extras):
        return drawn
    with TemporaryDirectory() as folder:
        (path := Path(folder, f"{name}.xlsx")).write_bytes(drawn)
        plan(file := WorkbookFile(path), Request())
        return bytes(file.workbook.package)


if __name__ == "__main__":
    for name in TEMPLATES:
        (FOLDER / f"{name}.xlsx").write_bytes(build(name))
