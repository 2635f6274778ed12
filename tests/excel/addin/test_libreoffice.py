import json
import os
import shutil
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest

from tests.excel.addin.built import COMMANDS, addin, callbacks

SYSTEM_PYTHON = "/usr/bin/python3"


@pytest.fixture
def office():
    soffice = shutil.which("soffice")
    probe = [SYSTEM_PYTHON, "-c", "import uno"]
    if soffice and shutil.which(SYSTEM_PYTHON) and not subprocess.run(probe).returncode:
        return soffice
    stop = pytest.fail if os.environ.get("FURNXL_CI") else pytest.skip
    return stop("LibreOffice and python3-uno are not both installed")


def test_each_callback_asks_for_its_own_command(office, tmp_path):
    driver = Path(__file__).with_name("press_in_libreoffice.py")
    copy = shutil.copy(addin(), tmp_path)
    command = [SYSTEM_PYTHON, driver, office, tmp_path / "profile", copy, *callbacks().values()]
    with subprocess.Popen(command, stdout=subprocess.PIPE, start_new_session=True) as process:
        try:
            printed, _ = process.communicate(timeout=180)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)  # LibreOffice is in the driver's group.
    assert dict(zip(callbacks(), json.loads(printed), strict=True)) == COMMANDS
