"""The manual stays true: its links lead somewhere, and its first plan is the one you get."""

import re
import textwrap
from pathlib import Path

import pytest
from click.testing import CliRunner

from furnxl.cli.commands import cli

ROOT = Path(__file__).parents[1]
PAGES = sorted((ROOT / "docs").glob("*.md"))


def links(page):
    return re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))


def anchors(page):
    """As GitHub makes them of headings."""
    headings = re.findall("^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for name, anchor in links(page):
        target = page.parent / name if name else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_readme_lists_every_page():
    assert {f"docs/{page.name}" for page in PAGES} <= {
        name for name, _ in links(ROOT / "README.md")
    }


def test_the_first_plan_prints_what_its_page_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    CliRunner().invoke(cli, ["new", "plan.xlsx"])
    printed = CliRunner().invoke(cli, ["plan", "plan.xlsx"]).stdout
    assert printed
    assert textwrap.indent(printed, "    ") in (ROOT / "docs" / "first-plan.md").read_text("utf-8")
