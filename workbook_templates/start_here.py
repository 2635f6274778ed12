"""The first sheet of a template: what it holds, and what to do with it."""

from furnxl.workbook import look
from furnxl.workbook.report import Area, Cell, Sheet, Style
from workbook_templates.template import Template

_STEPS = {
    "1. Fill in": (
        "Settings, Products and Demand. A Setup cost for each product is enough to get the line's "
        "sequence. The other sheets are optional. Point at a header to read its note."
    ),
    "2. Plan": (
        "Press Plan on Excel's furnxl tab. Or save and close this workbook, and run furnxl plan "
        "with its file name. If anything is wrong, furnxl names the cell and changes nothing."
    ),
    "3. Read": (
        "Begin at Summary, which has the costs and the bottlenecks. Each plan replaces the result "
        "sheets, so keep notes of your own on another sheet."
    ),
    "4. Question": (
        "The column Why on Sequence and Shortages gives the plan's reasons. The sheet My Sequence "
        "has your own plan scored, and Scenarios compares what-ifs."
    ),
    "5. Release": (
        "Press Make firm, or add --firm 1 to furnxl plan, and later plans keep the runs of "
        "period 1."
    ),
    "6. Promise": (
        "Press Promise, or run furnxl promise, to learn when a new order could be ready and what "
        "it would cost."
    ),
}
_WHEN = {
    "Forecast": "You make some products before they are ordered.",
    "Setups": "You know what each changeover costs, from one product or family to another.",
    "Setup Hours": "You also know how long each of those takes.",
    "Setup Rules": "A change of species, finish or the like makes a changeover longer or dearer.",
    "Setup Log": "You have a record of past changeovers, from which to estimate them all.",
    "Lines": "You have more than one line.",
    "Line Products": "Some products run only on some lines, or at another speed there.",
    "Shifts": "You want a day and a time for every run.",
    "Holidays": "The plant, or one line, is shut on some days.",
    "Stages": "You want the shop's workforce, overtime and shortages planned. It needs Routing.",
    "Routing": "You have Stages: it gives each product's hours at each of them.",
    "Materials": "You want a list of purchases, and no run before its material. It needs Parts.",
    "Receipts": "Some materials are already on order.",
    "Parts": "Products take parts or materials, or are sold in sets.",
    "Rates": "A cost or a price differs in some period.",
    "Calendar": "Some period has more or fewer hours than usual.",
    "Firm Lots": "Some runs are released, and must not move. Make firm adds it for you.",
    "My Sequence": "You want your own plan scored beside furnxl's.",
    "Scenarios": "You want to compare what-ifs.",
}
_HOW_TO_ADD = (
    "Press Add planning sheets to get them all. Or save and close this workbook, and name those "
    'that you want: furnxl new BOOK.xlsx --add Shifts --add "Setup Rules"'
)


def start_here(template: Template) -> Sheet:
    label = Style(bold=True, colour=look.INK, rule_below=look.RULE)
    text = Style(wrap=True, rule_below=look.RULE)
    rows = [
        [Cell(template.title, look.TITLE)],
        [Cell(template.about, Style(wrap=True, colour=look.MUTED))],
        [],
        *([Cell(step, label), Cell(words, text)] for step, words in _STEPS.items()),
        [],
        [Cell("Sheet", look.HEADER), Cell("What goes there", look.HEADER)],
        *([Cell(table.title, label), Cell(table.note, text)] for table in template.inputs),
    ]
    heights = {0: 32, 1: 50} | {3 + step: 38 for step in range(len(_STEPS))}
    if template.left_out:
        rows += [[], [Cell("Further sheet", look.HEADER), Cell("Add it when", look.HEADER)]]
        rows += [[Cell(t.title, label), Cell(_WHEN[t.title], text)] for t in template.left_out]
        heights[len(rows)] = 38
        rows.append([Cell("To add them", label), Cell(_HOW_TO_ADD, text)])
    return Sheet(
        name="Start Here",
        rows=rows,
        widths=[15, 92],
        heights=heights,
        merged=[Area(0, 0, 0, 1), Area(1, 0, 1, 1)],
        tab_colour=look.ACCENT,
    )
