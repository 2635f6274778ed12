"""The manual stays true: its links lead somewhere, and its examples run.

A page's `sh` and `python` blocks run in order, in one empty folder and one namespace. A `text`
block straight after one is output: its lines must be printed in that order, and `...` stands for
anything. A command may fail only where that output shows its message. Blocks in `bat`, `yaml` and
`console` cannot run here, but their `furnxl` commands must parse.
"""

import re
import shlex
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

from furnxl import Problem
from furnxl.cli import cli

ROOT = Path(__file__).parents[1]
PAGES = sorted((ROOT / "docs").glob("*.md"))
every_page = pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda p: p.name)

BLOCK = re.compile(
    r"^( *)```(\w*)\n(.*?)^\1```\n(?:\s*^ *```text\n(.*?)^ *```$)?", re.MULTILINE | re.DOTALL
)
COMMAND = re.compile(r"[^\n]*<<-? *['\"]?(\w+).*?\n\1$|[^\n]+", re.DOTALL | re.MULTILINE)
"""A line, or one with its here-document."""
CALL = re.compile(
    r"""(?:^|&&|run:|\S+ -m)[ $]*(?:\S*[/\\])?furnxl"? +((?:"[^"]*"|'[^']*'|[^"'|>&;#\n])*)""",
    re.MULTILINE,
)
"""The arguments of `furnxl`, by whatever path it is called."""


def links(page):
    return re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))


def anchors(page):
    """As GitHub makes them of headings."""
    headings = re.findall("^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@every_page
def test_every_link_leads_somewhere(page):
    for name, anchor in links(page):
        target = page.parent / name if name else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_readme_lists_every_page():
    assert {f"docs/{page.name}" for page in PAGES} <= {
        name for name, _ in links(ROOT / "README.md")
    }


def blocks(page):
    """Each one's language, its code, and the output that it shows."""
    for indent, language, code, output in BLOCK.findall(page.read_text("utf-8")):
        code = re.sub(f"(?m)^{indent}", "", code)
        if language == "sh" and page.name == "README.md" and "-m venv" in code:
            language = "console"
        yield language, code if language == "python" else code.replace("\\\n", " "), output


def shows(printed, output):
    """However the two are spaced."""
    rest = " ".join(printed.split())
    for part in re.split(r"\n|\.\.\.", output):
        if part := " ".join(part.split()):
            _, found, rest = rest.partition(part)
            if not found:
                return False
    return True


def shell(command, given=""):
    if not shutil.which("sh"):
        pytest.skip("There is no sh")
    done = subprocess.run(["sh", "-ec", command], input=given, capture_output=True, text=True)
    assert done.returncode == 0, f"{command}\n{done.stderr}"
    return done.stdout


def run(command, output):
    """What it prints. furnxl runs in this process, since starting it is most of a small plan."""
    assert not re.search("addin (install|remove)", command), "Fence it as console."
    call = CALL.match(command)
    if not call:
        return shell(command)
    arguments, rest = shlex.split(call[1]), command[call.end() :]
    done = CliRunner().invoke(cli, arguments, prog_name="furnxl", catch_exceptions=False)
    if done.exit_code:
        assert any(shows(done.stderr, line) for line in output.splitlines() if line), done.output
    return done.stderr + shell(f"cat {rest}", done.stdout) if rest else done.output


def parse(arguments, command=cli):
    """Raises click's UsageError as the command would, but does not run it."""
    if isinstance(command, click.Group) and arguments[0] in command.commands:
        parse(arguments[1:], command.commands[arguments[0]])
    elif not {"-h", "--help", "--version"} & set(arguments):
        assert not isinstance(command, click.Group), f"There is no command {arguments[0]}."
        command.make_context(command.name, arguments)


@pytest.fixture
def short_search(monkeypatch):
    """A full-size plant gets a Time limit of 2, so a page cannot show what its plan costs."""
    check = Problem.__post_init__

    def shorten(problem):
        check(problem)
        if len(problem.products) > 50 and problem.settings.time_limit > 2:
            object.__setattr__(problem, "settings", replace(problem.settings, time_limit=2))

    monkeypatch.setattr(Problem, "__post_init__", shorten)


@every_page
@pytest.mark.usefixtures("scratch_folder", "short_search")
def test_every_example_runs_and_prints_what_its_page_shows(page, capsys):
    names = {"__name__": "__main__"}
    for language, code, output in blocks(page):
        if language == "sh":
            printed = "".join(run(line[0].strip(), output) for line in COMMAND.finditer(code))
        elif language == "python":
            exec(compile(code, page.name, "exec"), names)
            printed = capsys.readouterr().out
        else:
            for arguments in CALL.findall(code) if language in {"bat", "yaml", "console"} else ():
                parse(shlex.split(arguments))
            continue
        assert shows(printed, output), f"{code}printed:\n{printed}"
