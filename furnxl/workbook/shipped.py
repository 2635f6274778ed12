"""Where the template workbooks are."""

from pathlib import Path

EVERY_SHEET = "inputs"
"""The workbook that empty input sheets are copied from. It is not offered as a template."""


def template_path(name: str) -> Path:
    """The wheel holds the templates inside the package. A checkout holds them beside it."""
    package = Path(__file__).parents[1]
    shipped = package / "workbook_templates" / f"{name}.xlsx"
    return shipped if shipped.exists() else package.parent / "workbook_templates" / shipped.name
