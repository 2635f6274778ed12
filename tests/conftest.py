import os
import shutil
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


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
