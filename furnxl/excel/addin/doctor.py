"""Look for each known reason why the add-in would fail, and say how to mend it."""

import os
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Literal, NamedTuple

from furnxl.excel.addin import build
from furnxl.excel.addin import install_settings as settings
from furnxl.excel.addin.install_places import Places, script_name

_INSTALL = "Close Excel and run: furnxl addin install"
_REINSTALL = "Install furnxl again, as docs/install.md shows."
_PLAIN_FOLDER = "Install furnxl in a folder such as C:\\furnxl, as docs/install.md shows."
_PATIENCE = 120
_PLANNER = "furnxl.solvers.planner, furnxl.solvers.shop.solve, furnxl.xlsx.writing.write"
# Without the mends, xlwings would end by killing Excel.
_ADDIN = "furnxl.excel.mends, furnxl.excel.buttons, furnxl.excel.door"
_REPORT = (
    "import sysconfig; from importlib.metadata import version; "
    "print(version('furnxl'), version('xlwings'), sysconfig.get_platform())"
)


@dataclass(frozen=True, slots=True)
class Finding:
    """A Problem stops something from working. A Warning may."""

    level: Literal["OK", "Warning", "Problem"]
    text: str
    remedy: str = ""


class _Report(NamedTuple):
    """What a Python says of itself."""

    furnxl: str
    xlwings: str
    platform: str


def examine(places: Places | None, python: Path) -> Iterator[Finding]:
    """`python` is the one running now. Without `places`, there is only the command line."""
    if places is None:
        yield _try_python(python, _PLANNER)[0]
        return
    try:
        yield from _examine(places, python)
    except OSError as error:
        yield Finding(
            "Problem",
            f"Cannot read {error.filename}: {error.strerror}.",
            "Close Excel, run this again, and allow access if you are asked.",
        )


def _examine(places: Places, running: Path) -> Iterator[Finding]:
    yield from _settings(places)
    python = settings.interpreter(places)
    report = None
    if python is None:
        yield Finding("Problem", "Excel has not been told where furnxl's Python is.", _INSTALL)
    elif not python.is_file():
        yield Finding("Problem", f"Excel is set to use {python}, which is gone.", _INSTALL)
    else:
        finding, report = _try_python(python, f"{_PLANNER}, {_ADDIN}")
        yield finding
        if not python.parent.samefile(running.parent):
            yield Finding(
                "Warning",
                f"Excel uses another copy of furnxl than this command, which runs in {running}.",
                f"To use this one in Excel too: {_INSTALL}",
            )
    yield _addin(places.addin, report.xlwings if report else None)
    if places.scripts and report:
        yield _script(places.scripts / script_name(report.xlwings))
    elif python and report:
        yield _libraries(python, report)
        yield from _windows(places, python)


def _try_python(python: Path, modules: str) -> tuple[Finding, _Report | None]:
    """Start Python as the add-in does. Also returns its report, if it ran."""
    command = [str(python), "-P", "-B", "-c", f"import {modules}; {_REPORT}"]
    try:
        run = subprocess.run(
            command, capture_output=True, text=True, errors="replace", timeout=_PATIENCE
        )
    except subprocess.TimeoutExpired:
        remedy = "Ask IT whether the virus scanner is holding it up."
        return Finding("Problem", f"{python} did not answer in {_PATIENCE} seconds.", remedy), None
    except OSError as error:
        return Finding("Problem", f"{python} does not start: {error.strerror}.", _REINSTALL), None
    words = run.stdout.split()[-3:]
    if run.returncode or len(words) != 3:
        reason = run.stderr.strip().rpartition("\n")[2] or "it gives no reason"
        return Finding("Problem", f"{python} cannot load furnxl ({reason}).", _REINSTALL), None
    report = _Report(*words)
    if report.furnxl != (ours := metadata.version("furnxl")):
        text = f"Excel would run furnxl {report.furnxl}, but this is furnxl {ours}."
        return Finding("Problem", text, _INSTALL), report
    return Finding("OK", f"furnxl {ours} and its solvers load in {python}."), report


def _settings(places: Places) -> Iterator[Finding]:
    if not places.settings.exists():
        return
    if not settings.is_tidy(places):
        text = f"{places.settings} has a blank line, or is in an encoding that Excel misreads."
        yield Finding("Problem", text, _INSTALL)
    elif places.mac and b"\r\n" in places.settings.read_bytes():
        text = f"{places.settings} has Windows' line ends, which Excel for Mac may misread."
        yield Finding("Warning", text, _INSTALL)
    for line in settings.broken_lines(places):
        text = f"{places.settings} has a line that Excel would misread: {line}"
        yield Finding("Problem", text, 'Delete the line, or write it as "NAME","value".')
    if settings.values(places).get("DEBUG UDFS", "").lower() == "true":
        text = "DEBUG UDFS is on, so formulas wait for a Python that nobody has started."
        yield Finding("Problem", text, f"Delete that line from {places.settings}.")


def _addin(addin: Path, xlwings: str | None) -> Finding:
    if not addin.is_file():
        return Finding("Problem", f"The add-in is not installed: there is no {addin}.", _INSTALL)
    built_with = build.built_with(addin)
    if built_with is None:
        return Finding("Problem", f"{addin} is damaged.", _INSTALL)
    for name, now in ("xlwings", xlwings), ("furnxl", metadata.version("furnxl")):
        if now and now != (then := getattr(built_with, name)):
            text = f"The add-in was made for {name} {then}, but Python now has {now}."
            if name == "furnxl" and _numbers(then) < _numbers(now):
                text += " It still works, but it lacks the newer buttons, and is slower."
                return Finding("Warning", text, _INSTALL)
            return Finding("Problem", text, _INSTALL)
    return Finding("OK", f"The add-in is in Excel's start folder, as {addin}.")


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]


def _script(script: Path) -> Finding:
    if script.is_file():
        return Finding("OK", "The AppleScript through which Excel starts Python is in place.")
    return Finding("Problem", f"Excel cannot start Python without {script}.", _INSTALL)


def _libraries(python: Path, report: _Report) -> Finding:
    """Excel looks beside Python, then one folder up, where a virtual environment has them."""
    folders = python.parent, python.parent.parent
    names = [f"xlwings{bits}-{report.xlwings}.dll" for bits in (64, 32)]
    missing = [name for name in names if not any((folder / name).is_file() for folder in folders)]
    if not missing:
        return Finding("OK", "The DLL files that formulas need are in place.")
    if report.platform == "win-arm64":
        return Finding(
            "Problem",
            f"Formulas cannot work, as {python} is a Python for ARM64 processors, and xlwings "
            "comes without its DLL files for those. The buttons do not need them.",
            "Close Excel, and double-click install-windows.bat in furnxl's download. It fetches "
            "a Python for x64 processors, which Windows 11 also runs on this computer.",
        )
    return Finding(
        "Problem" if names[0] in missing else "Warning",  # Few still have a 32-bit Excel.
        f'Formulas may say "Could not load": {folders[0]} and the folder above it lack '
        f"{' and '.join(missing)}.",
        f"A virus scanner, or pip's --user option, can cause this. {_REINSTALL}",
    )


def _windows(places: Places, python: Path) -> Iterator[Finding]:
    if signs := " and ".join(sign for sign in "&%^" if sign in str(python)):
        text = f"The {signs} in {python} can cut short the command that starts Python."
        yield Finding("Warning", text, _PLAIN_FOLDER)
    if not settings.can_spell(str(places.settings), places):
        yield Finding(
            "Warning",
            f"Excel's macros may not open {places.settings}, as some of its letters are not in "
            "the language that Windows uses for older programs.",
            "Ask IT to match the system locale (Region > Administrative) to your user name.",
        )
    local = os.environ.get("LOCALAPPDATA")
    if local and Path(local, "Packages/Microsoft.Office.Desktop_8wekyb3d8bbwe").is_dir():
        yield Finding(
            "Warning",
            "Office seems to come from the Microsoft Store, where formulas are known to hang.",
            "If they do, install Office from your Microsoft account's page instead.",
        )


def unchecked(places: Places) -> list[tuple[str, str]]:
    """What shows only inside Excel, as (what the user sees, what to do)."""
    no_tab = "There is no furnxl tab"
    if places.mac:
        return [
            (no_tab, "Quit Excel with Cmd-Q, open it again, and enable macros if it asks."),
            (
                "A button does nothing",
                "Allow Excel under System Settings > Privacy & Security > Automation.",
            ),
            (
                "FURN_ formulas show an error",
                "Excel for Mac cannot run them. Use the Plan button, or furnxl convert.",
            ),
        ]
    return [
        (
            no_tab,
            "Restart Excel. Look under File > Options > Add-ins > Manage: Disabled Items. "
            "If it is not there, ask IT whether macros are blocked.",
        ),
        (
            'Error 70, or "Access is denied"',
            "Microsoft Defender is stopping Office from creating child processes, and only IT "
            "can allow it. Until then, use furnxl plan.",
        ),
        (
            'A long wait, then "Could not activate Python COM server"',
            "The known causes are Office from the Microsoft Store, and lacking the right to run "
            f'Python. To see the reason, add the line "SHOW CONSOLE","True" to {places.settings}.',
        ),
        ("A formula shows one value in place of a table", "Delete the @ after its = sign."),
        ("A formula does not follow your edits", "Press F9; calculation may be set to Manual."),
    ]
