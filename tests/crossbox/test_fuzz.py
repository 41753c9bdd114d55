"""No bytes on the link, and none in the store, can stop the scan or work an output."""

import shutil
import subprocess

import pytest

from crossbuck.compiler.scan import load_plain
from crossbuck.targets.micropython import interpreter, write_firmware
from tests.conftest import shipped
from tests.crossbox import fuzz_checks
from tests.stories import TAMPA

CHECKS = [name for name in dir(fuzz_checks) if name.startswith("check_")]


@pytest.fixture(scope="module")
def firmware(tmp_path_factory):
    folder = tmp_path_factory.mktemp("firmware")
    write_firmware(shipped(TAMPA), folder)
    shutil.copy(fuzz_checks.__file__, folder)
    return folder


@pytest.mark.parametrize("check", CHECKS)
def test_on_cpython(check):
    site = shipped(TAMPA)
    getattr(fuzz_checks, check)(load_plain(site.network, site.digest))


@pytest.mark.parametrize("check", CHECKS)
def test_on_micropython(check, firmware):
    code = f"import fuzz_checks as f, logic_viper as logic; f.{check}(logic, 99); print('done')"
    result = subprocess.run(
        [*interpreter(), "-c", code], cwd=firmware, capture_output=True, text=True, timeout=120
    )
    assert result.stdout + result.stderr == "done\n"
