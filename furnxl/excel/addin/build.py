"""Make furnxl.xlam from the text in source/ and the VBA of the xlwings that is installed.

xlwings' module needs `Dictionary` (MIT, Tim Hall) on a Mac. Its BSD licence goes in as a module of
comments: Excel opens every file in its start-up folder, so it cannot lie beside the add-in.
"""

import json
import re
import subprocess
import sys
import zipfile
import zlib
from contextlib import suppress
from importlib.metadata import distribution, version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from furnxl.excel.addin.patches import patched
from furnxl.model.errors import FurnxlError
from furnxl.xlsx.parts.package import Package

_SOURCE = Path(__file__).with_name("source")
_RIBBON = "customUI/customUI14.xml"
_RIBBON_LINK = "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"
_PROPERTIES = "docProps/core.xml"


class Versions(NamedTuple):
    furnxl: str
    xlwings: str


def build(out: Path) -> None:
    """Write the add-in to `out`. If that fails, a file that was there is left as it was."""
    if out.suffix.lower() != ".xlam":
        raise FurnxlError(f"{out} is no name for an add-in. Give one that ends in .xlam.")
    package = Package(_workbook_with_vba())
    package.write(_RIBBON, (_SOURCE / "ribbon.xml").read_bytes())
    package.link("", _RIBBON, _RIBBON_LINK)
    properties = _text(_SOURCE / "properties.xml")
    versions = {name: version(name) for name in Versions._fields}
    package.write(_PROPERTIES, properties.format_map(versions).encode())
    _save(package, out)


def built_with(path: Path) -> Versions | None:
    """The versions that made an add-in, or None if it is missing, damaged or not furnxl's."""
    try:
        with zipfile.ZipFile(path) as package:
            properties = package.read(_PROPERTIES).decode(errors="replace")
    except (OSError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return None
    found = re.search(r"Built by furnxl (\S+) with xlwings ([^\s<]+)", properties)
    return Versions(*found.groups()) if found else None


def _workbook_with_vba() -> bytes:
    from pyopenvba import ExcelFile, VBAModuleKind

    modules = {
        "xlwings": patched(_xlwings_file("xlwings_custom_addin.bas")),
        "xlwings_licence": _licence(),
        "furnxl_ribbon": _text(_SOURCE / "furnxl_ribbon.bas"),
        "furnxl_sign": _text(_SOURCE / "furnxl_sign.bas"),
        **_formula_modules(),
    }
    with TemporaryDirectory() as folder:
        path = Path(folder, "furnxl.xlam")
        with ExcelFile.create_new(path) as workbook:
            project = workbook.vba_project()
            for name, source in modules.items():
                project.add_module(name, _crlf(source))
            dictionary = _crlf(_xlwings_file("addin/Dictionary.cls"))
            project.add_module("Dictionary", dictionary, kind=VBAModuleKind.other)
            project.delete_module("Module1")
            workbook.set_module("ThisWorkbook", _crlf(_text(_SOURCE / "ThisWorkbook.cls")))
            workbook.save()
        return path.read_bytes()


def _formula_modules() -> dict[str, str]:
    command = [sys.executable, "-P", "-m", "furnxl.excel.addin.wrappers"]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if done.returncode:
        reason = done.stderr.strip().rpartition("\n")[2]
        raise FurnxlError(
            f"The FURN_ formulas could not be added to the add-in ({reason}). Install furnxl again."
        )
    return dict(json.loads(done.stdout.splitlines()[-1]))


def _licence() -> str:
    """As comments, since Excel would open a text file that lay beside the add-in."""
    licence = distribution("xlwings").read_text("licenses/LICENSE.txt")
    if not licence:
        raise FurnxlError("xlwings is installed without its licence. Install furnxl again.")
    return "".join(f"' {line}".rstrip(" _") + "\n" for line in licence.splitlines())


def _xlwings_file(name: str) -> str:
    return _text(Path(str(distribution("xlwings").locate_file(f"xlwings/{name}"))))


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def _crlf(source: str) -> str:
    return source.replace("\n", "\r\n")


def _save(package: Package, out: Path) -> None:
    draft = out.with_name(f".{out.name}.tmp")
    try:
        with draft.open("wb") as file:
            package.save(file)
        draft.replace(out)
    except OSError as error:
        raise FurnxlError(
            f"{out} could not be written ({error.strerror}). Close Excel, and check that the "
            "folder exists and that you may write to it."
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()
