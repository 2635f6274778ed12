"""Ctrl-C with several books: the search under way keeps its plan, and no other is begun."""

import json
import signal
import time
from pathlib import Path

import pytest

from furnxl.cli import workers
from furnxl.solvers import lines
from tests.books import save
from tests.cli.test_cli import run, small

pytestmark = pytest.mark.usefixtures("scratch_folder", "usual_ctrl_c")
NOT_PLANNED = [{"cell": None, "message": "It was not planned, since the run was stopped."}]


def planned(*options):
    books = [str(save(small(), f"{name}.xlsx")) for name in "abc"]
    before = Path("c.xlsx").read_bytes()
    result = run("plan", *books, "--json", *options)
    assert (result.exit_code, Path("c.xlsx").read_bytes()) == (1, before)
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_in_turn(monkeypatch):
    def interrupted(*arguments):
        found = search(*arguments)
        signal.raise_signal(signal.SIGINT)
        return found

    search = lines.sequence_lines
    monkeypatch.setattr(lines, "sequence_lines", interrupted)
    a, b, c = planned()
    assert (a["sequence"]["cost"], b["errors"], c["errors"]) == (302, NOT_PLANNED, NOT_PLANNED)


def test_at_once(monkeypatch):
    def interrupted(pool, work, book, target):
        if book == "c.xlsx":
            while len(pool._pools) < 2:  # Until both others have begun.
                time.sleep(0.01)
            signal.raise_signal(signal.SIGINT)
        return submit(pool, work, book, target)

    submit = workers.Workers.submit
    monkeypatch.setattr(workers.Workers, "submit", interrupted)
    a, b, c = planned("--jobs", "2")
    assert (a["sequence"]["cost"], b["sequence"]["cost"], c["errors"]) == (302, 302, NOT_PLANNED)
