"""Remakes the manual's pictures from the templates: `python docs/build_pictures.py`.

It needs LibreOffice, poppler's pdftoppm and ImageMagick's convert on the PATH.
"""

import datetime as dt
import subprocess
import tempfile
from pathlib import Path

import furnxl
from furnxl.solvers import clock
from furnxl.templates import template_path
from furnxl.workbook.report import Sheet
from furnxl.workbook.results import report
from furnxl.xlsx.writing.draw import draw

PLANNED_AT = dt.datetime(2027, 1, 1, 8, 30)
DOTS_PER_INCH = {
    "casegoods": {"Sequence": 170, "Workforce": 170},
    "factory": {"Summary": 170, "Gantt": 170, "Run Sheet": 150},
}
PAGE = {"Gantt": 4}
"""Where it is not the first."""


def main() -> None:
    clock.LEEWAY = 3600  # So that a busy machine draws the same plan.
    for template, dots in DOTS_PER_INCH.items():
        for sheet in report(furnxl.solve(furnxl.read(template_path(template))), PLANNED_AT):
            if sheet.name in dots:
                picture(sheet, dots[sheet.name])


def picture(sheet: Sheet, dots: int) -> None:
    """Of one of its pages."""
    name = sheet.name.lower().replace(" ", "-")
    with tempfile.TemporaryDirectory() as folder:

        def run(words: str, *more: str) -> None:
            subprocess.run([*words.split(), *more], cwd=folder, check=True, capture_output=True)

        Path(folder, "plan.xlsx").write_bytes(draw([sheet]))
        profile = f"-env:UserInstallation={Path(folder, 'profile').as_uri()}"
        run("soffice --headless --convert-to pdf plan.xlsx", profile)
        run(f"pdftoppm -png -singlefile -f {PAGE.get(sheet.name, 1)} -r {dots} plan.pdf page")
        run(
            "convert page.png -gravity south -chop 0x7% -trim +repage "  # Without the footer.
            "-bordercolor white -border 24 +dither -colors 255",
            f"PNG8:{Path(__file__).resolve().with_name(f'{name}.png')}",
        )


if __name__ == "__main__":
    main()
