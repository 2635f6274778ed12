import subprocess
import sys
import zipfile
from types import SimpleNamespace

import pytest

from furnxl.excel.addin import install_places
from furnxl.solvers import lines
from furnxl.solvers.lines.compiling import PREPARING
from tests.cli.test_cli import run


@pytest.fixture(autouse=True)
def _no_compiling(monkeypatch):
    monkeypatch.setattr(lines, "prepare", lambda progress: progress(PREPARING))


@pytest.fixture
def pretend(tmp_path, monkeypatch):
    for name, folder in {"HOME": "", "USERPROFILE": "", "APPDATA": "Roaming"}.items():
        monkeypatch.setenv(name, str(tmp_path / folder))
    return lambda name: monkeypatch.setattr(install_places, "sys", SimpleNamespace(platform=name))


def test_build_writes_the_addin(tmp_path):
    out = tmp_path / "new/furnxl.xlam"
    assert run("addin", "build", str(out)).exit_code == 0
    assert "xl/vbaProject.bin" in zipfile.ZipFile(out).namelist()


def test_build_never_replaces_a_workbook(tmp_path):
    book = tmp_path / "plan.xlsx"
    book.write_text("mine")
    assert run("addin", "build", str(book)).exit_code == 2
    assert book.read_text() == "mine"


def test_doctor_follows_install_and_remove_on_a_mac(pretend, tmp_path):
    pretend("darwin")
    assert run("doctor").exit_code == 1
    assert run("addin", "install").exit_code == 0
    doctor = run("doctor")
    assert doctor.exit_code == 0
    assert "Not checked" in doctor.stdout
    assert run("addin", "remove").exit_code == 0
    assert not list(tmp_path.iterdir())


def test_install_compiles_the_search_and_says_so(pretend):
    pretend("darwin")
    assert f"{PREPARING}\nThe search for large plans is compiled" in run("addin", "install").stdout


def test_install_outlives_a_search_that_does_not_compile(pretend, monkeypatch):
    def fail(_):
        raise ImportError("no numba")

    pretend("darwin")
    monkeypatch.setattr(lines, "prepare", fail)
    done = run("addin", "install")
    assert (done.exit_code, "is compiled" in done.stdout) == (0, False)
    assert "could not be compiled (ImportError: no numba)" in done.stderr


def test_install_on_windows_says_at_once_what_is_missing(pretend, tmp_path):
    """xlwings brings its DLL files only to a real Windows."""
    pretend("win32")
    assert "xlwings64-0.37.8.dll" in run("addin", "install").stdout
    assert (tmp_path / "Roaming/Microsoft/Excel/XLSTART/furnxl.xlam").is_file()
    assert sys.executable in (tmp_path / ".furnxl/furnxl.conf").read_text()
    assert run("addin", "remove").exit_code == 0
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("command", "status"), [("addin install", 1), ("addin remove", 1), ("doctor", 0)]
)
def test_linux_gets_a_plain_sentence(pretend, tmp_path, command, status):
    pretend("linux")
    result = run(*command.split())
    assert result.exit_code == status
    assert "needs Excel for Windows or Mac" in result.output
    assert not list(tmp_path.iterdir())


def test_importing_furnxl_and_planning_do_not_import_xlwings(tmp_path):
    code = """
import sys, furnxl
from furnxl.cli import cli
for command in "new a.xlsx --template formulas", "plan a.xlsx", "convert a.xlsx -o b.xlsx":
    try:
        cli(command.split())
    except SystemExit as end:
        assert not end.code
print(*sys.modules)
"""
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True, cwd=tmp_path).split()
    assert "furnxl.solvers.planner" in loaded
    assert "xlwings" not in loaded
    assert "furnxl.xlsx.reading.exports" not in loaded


def test_the_stop_button_does_not_wait_for_the_planner_to_load():
    code = "import sys, furnxl.excel.buttons; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"furnxl.solvers.planner", "furnxl.workbook.reading"}.isdisjoint(loaded)
