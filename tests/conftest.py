import gc
import os
import shutil
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from furnxl import Settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """LibreOffice is slow. Started last, its tests would leave the other workers idle."""
    items.sort(key=lambda item: "soffice" not in item.fixturenames)


def pytest_collection_finish():
    """As in the command, garbage is sought seldom, and never among the modules and tests."""
    gc.set_threshold(50_000)
    gc.freeze()


@pytest.fixture(autouse=True)
def _no_short_caps(monkeypatch):
    """Explanations and a formula's promise get Time limit, so a busy machine cuts none short."""
    for cap in (
        "questions.bottlenecks.SECONDS",
        "questions.explain.GRACE",
        "questions.rules_of_thumb.SEARCH_SECONDS",
        "actions.formulas.workbook.SECONDS",
    ):
        monkeypatch.setattr(f"furnxl.{cap}", Settings().time_limit)


@pytest.fixture(autouse=True)
def _no_deadline(monkeypatch):
    """Only the count of work ends a search, so it gets as far on a busy machine."""
    monkeypatch.setattr("furnxl.solvers.clock.LEEWAY", 3600)


@pytest.fixture
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def no_pauses(monkeypatch):
    """A file in use is tried again as often, but at once."""
    monkeypatch.setattr("furnxl.xlsx.swap.sleep", lambda _: None)


@pytest.fixture
def usual_ctrl_c():
    """A run in the background starts with Ctrl-C ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture(scope="session")
def data():
    """The folder of other people's files, which the project does not hold."""
    if not os.environ.get("FURNXL_DATA"):
        pytest.skip("FURNXL_DATA does not name the folder of outside test data")
    return Path(os.environ["FURNXL_DATA"])


@pytest.fixture(scope="session")
def soffice():
    return shutil.which("soffice") or pytest.skip("LibreOffice is not installed")
