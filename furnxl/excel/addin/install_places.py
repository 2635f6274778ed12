"""Where Excel looks for the add-in and its helpers, on Windows and on a Mac."""

import locale
import os
import sys
from dataclasses import dataclass
from pathlib import Path

from furnxl.model.errors import FurnxlError

NO_EXCEL = (
    "The add-in needs Excel for Windows or Mac. On this computer, use furnxl plan and "
    "furnxl convert, which need no Excel."
)


@dataclass(frozen=True, slots=True)
class Places:
    """All are in the user's own folders, so none needs an administrator."""

    addin: Path
    settings: Path
    scripts: Path | None
    """The folder of AppleScripts that Excel may run; Windows has none."""
    encoding: str
    """The one in which VBA reads the settings."""

    @property
    def mac(self) -> bool:
        return self.scripts is not None

    @property
    def receipt(self) -> Path:
        return self.settings.with_name("furnxl-receipt.json")


def windows(home: Path, appdata: Path, encoding: str) -> Places:
    addin = appdata / "Microsoft/Excel/XLSTART/furnxl.xlam"
    return Places(addin, home / ".furnxl/furnxl.conf", None, encoding)


def mac(home: Path) -> Places:
    office = home / "Library/Group Containers/UBF8T346G9.Office"
    return Places(
        office / "User Content.localized/Startup.localized/Excel/furnxl.xlam",
        home / "Library/Containers/com.microsoft.Excel/Data/furnxl.conf",
        home / "Library/Application Scripts/com.microsoft.Excel",
        "mac_roman",
    )


def has_excel() -> bool:
    return sys.platform in ("win32", "darwin")


def here() -> Places:
    if not has_excel():
        raise FurnxlError(NO_EXCEL)
    if sys.platform == "darwin":
        return mac(Path.home())
    home = Path(os.environ.get("USERPROFILE") or Path.home())
    appdata = Path(os.environ.get("APPDATA") or home / "AppData/Roaming")
    return windows(home, appdata, locale.getencoding())


def script_name(xlwings_version: str) -> str:
    return f"xlwings-{xlwings_version}.applescript"
