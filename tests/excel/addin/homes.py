"""A temporary home folder, as Windows or a Mac lays it out."""

import functools
import tempfile
from pathlib import Path

import pytest

from furnxl.excel.addin import build, install_places

_build = build.build


@functools.cache
def _addin():
    with tempfile.TemporaryDirectory() as scratch:
        _build(Path(scratch, "furnxl.xlam"))
        return Path(scratch, "furnxl.xlam").read_bytes()


@pytest.fixture(name="home")
def home_folder(tmp_path, monkeypatch):
    """The real add-in is built once, and then copied."""
    monkeypatch.setattr(build, "build", lambda out: out.write_bytes(_addin()))
    home = tmp_path / "Zoë Müller"
    home.mkdir()
    return home


def windows(home):
    return install_places.windows(home, home / "AppData/Roaming", "cp1252")


mac = install_places.mac
both = pytest.mark.parametrize("system", [windows, mac])


def tree(home):
    return {
        path.relative_to(home).as_posix(): path.is_file() and path.read_bytes()
        for path in home.rglob("*")
    }


def put(path, data=b"theirs"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    return path
