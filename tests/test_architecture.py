"""What the maintainers' pages say of the code is true. `lint-imports` holds the rest."""

import ast
import re
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "furnxl"
PAGES = "architecture.md", "models.md"
PATH = re.compile(r"[\w./]+/|[\w./]+\.(py|bas|xml|csv|toml)|\.ci/\w+")


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def quoted(text):
    return re.findall("`([^`\n]+)`", text)


def nodes(*paths):
    return [node for path in paths for node in ast.walk(ast.parse(path.read_text("utf-8")))]


def defined(path):
    """Its functions and classes, and whatever it assigns to."""
    for node in nodes(path):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Store):
            yield node.id if isinstance(node, ast.Name) else node.attr


def named_paths(text):
    """Each with the name after its `::`, and the folders in which it may lie.

    A table that is headed "In `folder/`" names the files of that folder.
    """
    for paragraph in text.split("\n\n"):
        heading = re.match(r"\s*\| In `(.+?)`", paragraph)
        folders = [PACKAGE / heading[1]] if heading else [PACKAGE, ROOT]
        for words in quoted(paragraph)[bool(heading) :]:
            path, _, name = words.partition("::")
            if PATH.fullmatch(path):
                yield path, name, folders


@pytest.mark.parametrize("name", PAGES)
def test_every_file_that_a_page_names_exists_and_defines_what_it_is_said_to(name):
    named = list(named_paths(page(name)))
    assert len(named) > 50
    for path, member, folders in named:
        found = [folder / path for folder in folders if (folder / path).exists()]
        assert found, path
        assert not member or member in defined(found[0]), f"{path}::{member}"


def test_every_other_name_on_those_pages_is_in_the_code():
    files = [*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.bas"), *(ROOT / ".ci").iterdir()]
    code = set(re.findall(r"\w+", " ".join(file.read_text("utf-8") for file in files)))
    names = {words for name in PAGES for words in quoted(page(name)) if words.isidentifier()}
    assert "Evaluation" in names
    assert not names - code


def test_the_table_of_layers_is_the_one_that_is_enforced():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    [layers] = (c["layers"] for c in project["tool"]["importlinter"]["contracts"] if "layers" in c)
    table = page("architecture.md").partition("| Layer |")[2].partition("\n\n")[0]
    shown = [
        " | ".join(Path(path).stem for path in quoted(row.split("|")[1]))
        for row in table.splitlines()[2:]
    ]
    assert ["__main__", *shown] == layers


def test_the_check_reads_none_of_the_solvers_forms_of_a_rule():
    """They hang on the problem, where no rule on imports can see them."""
    folder = PACKAGE / "evaluation"
    helpers = (folder / f"{name}.py" for name in ("sequence", "shop_ledger", "materials"))
    tree = nodes(*(folder / "check").glob("*.py"), *helpers)
    read = {node.attr for node in tree if isinstance(node, ast.Attribute)}
    assert "demand" in read
    assert not read & {"needs", "may_split", "safety_gaps", "supply"}


def test_of_the_solvers_only_the_clock_reads_the_time():
    reading = [
        path.name
        for path in (PACKAGE / "solvers").rglob("*.py")
        if re.search(r"^\s*(import|from) (time|datetime)\b", path.read_text("utf-8"), re.MULTILINE)
    ]
    assert reading == ["clock.py"]
