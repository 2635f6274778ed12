"""The manual stays true: its links lead somewhere, and its examples run.

A page's `sh` and `python` blocks run in order, in one empty folder and one namespace. A `text`
block straight after one is output: its lines must be printed in that order, and `...` stands for
anything. A command may fail only where that output shows its message. Blocks in `bat`, `yaml` and
`console` cannot run here, but their `furnxl` commands must parse.

A comment above a table plays the reader: `<!-- Type into mine.xlsx: Demand -->` enters its rows on
that sheet, and `<!-- Find in mine.xlsx: Sequence -->` expects them there. `<!-- Continues
first-plan.md -->` first does what that page does.
"""

import datetime as dt
import re
import shlex
import shutil
import subprocess
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

import click
import openpyxl
import pytest
from click.testing import CliRunner

from furnxl import Problem
from furnxl.cli import cli

ROOT = Path(__file__).parents[1]
PAGES = sorted((ROOT / "docs").glob("*.md"))
every_page = pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda p: p.name)

RUN = "sh", "python"
STEP = re.compile(
    r"^(?P<indent> *)```(?P<language>\w*)\n(?P<code>.*?)^(?P=indent)```\n"
    r"(?:\s*^ *```text\n(?P<output>.*?)^ *```$)?"
    r"|<!-- (?P<verb>Type into|Find in) (?P<file>\S+): (?P<sheet>[\w ]+) -->\s+(?P<table>.*?)\n\n"
    r"|<!-- Continues (?P<before>\S+) -->",
    re.MULTILINE | re.DOTALL,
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


def value(text):
    """As Excel takes it when it is typed."""
    for kind in int, float, dt.datetime.fromisoformat:
        with suppress(ValueError):
            return kind(text)
    return text or None


def records(table):
    lines = [[value(cell.strip()) for cell in line.split("|")[1:-1]] for line in table.splitlines()]
    return [dict(zip(lines[0], line, strict=True)) for line in lines[2:]]


def type_into(file, title, rows):
    """A row changes the one that its first cell names. Demand is cleared, as for an export."""
    workbook = openpyxl.load_workbook(file)
    sheet = workbook[title]
    if title == "Demand":
        sheet.delete_rows(2, sheet.max_row)
    columns = {cell.value: cell.column for cell in sheet[1]}
    key = next(iter(rows[0]))
    cells = (sheet.cell(number, columns[key]) for number in range(2, sheet.max_row + 1))
    known = {cell.value: cell.row for cell in cells if cell.value is not None}
    free = count(max(known.values(), default=1) + 1)
    for row in rows:
        number = known.get(row[key]) or next(free)
        for column, typed in row.items():
            sheet.cell(number, columns[column]).value = typed
    workbook.save(file)


def find_in(file, title, rows):
    """The rows are the sheet's whole table, in some of its columns."""
    header, *body = openpyxl.load_workbook(file)[title].iter_rows(min_row=4, values_only=True)
    assert [{name: row[header.index(name)] for name in rows[0]} for row in body] == rows


@every_page
def test_no_block_is_passed_over(page):
    text = page.read_text("utf-8")
    found = [step["language"] for step in STEP.finditer(text) if step["language"] in RUN]
    assert found == re.findall(f"(?m)^ *```({'|'.join(RUN)})$", text)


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
        command.make_context(command.name, arguments, **cli.context_settings)


@pytest.fixture
def short_search(monkeypatch):
    """A full-size plant gets a Time limit of 2, so a page cannot show what its plan costs."""
    check = Problem.__post_init__

    def shorten(problem):
        check(problem)
        if len(problem.products) > 50 and problem.settings.time_limit > 2:
            object.__setattr__(problem, "settings", replace(problem.settings, time_limit=2))

    monkeypatch.setattr(Problem, "__post_init__", shorten)


def follow(page, names, capsys):
    for step in STEP.finditer(page.read_text("utf-8")):
        if step["before"]:
            follow(page.with_name(step["before"]), names, capsys)
        elif step["verb"]:
            action = type_into if step["verb"] == "Type into" else find_in
            action(step["file"], step["sheet"], records(step["table"]))
        else:
            language, output = step["language"], step["output"] or ""
            code = re.sub(f"(?m)^{step['indent']}", "", step["code"])
            commands = code.replace("\\\n", " ")
            sets_up = page.name == "README.md" and "-m venv" in code
            if language in {"bat", "yaml", "console"} or sets_up:
                for arguments in CALL.findall(commands):
                    parse(shlex.split(arguments))
            elif language == "sh":
                printed = "".join(run(one[0].strip(), output) for one in COMMAND.finditer(commands))
                assert shows(printed, output), f"{code}printed:\n{printed}"
            elif language == "python":
                exec(compile(code, page.name, "exec"), names)
                printed = capsys.readouterr().out
                assert shows(printed, output), f"{code}printed:\n{printed}"


@every_page
@pytest.mark.usefixtures("scratch_folder", "short_search")
def test_every_example_runs_and_prints_what_its_page_shows(page, capsys):
    follow(page, {"__name__": "__main__"}, capsys)
