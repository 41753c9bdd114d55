import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from crossbuck.site.loader import load_site, site_path
from tests.stories import TAMPA, Street

pytest_plugins = ["crossbuck.pytest_plugin"]

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent
shipped = cache(load_site)


@pytest.hookimpl(tryfirst=True)
def pytest_configure(config):
    """Our stories run on both Pythons, unless the command line says otherwise."""
    config.option.crossbuck_target = config.option.crossbuck_target or "sim,micropython"


@pytest.fixture
def edited(tmp_path):
    """Writes a shipped site with some text replaced, and gives its path."""

    def edit(*replacements, site=TAMPA, append=""):
        text = site_path(site).read_text()
        for old, new in zip(replacements[::2], replacements[1::2], strict=True):
            assert old in text
            text = text.replace(old, new)
        path = tmp_path / "edited.toml"
        path.write_text(text + append)
        return path

    return edit


@pytest.fixture
def story(crossbuck_story):
    """The plugin's story, at Tampa unless another site is named, and with the findings."""

    def tell(text, site=TAMPA, until=None, breaks=()):
        __tracebackhide__ = True
        seen = crossbuck_story(site, text, until=until or None, breaks=breaks)
        return Street(seen._trace, seen._findings)

    return tell


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium")):
        pytest.skip("install Chromium, as `chromium` on PATH, to test the pages")
    from playwright.sync_api import sync_playwright

    offline = "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1, EXCLUDE localhost"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=program, args=["--disable-gpu", "--disable-quic", offline]
        )


@pytest.fixture
def crossbuck(tmp_path):
    """Runs the command in a scratch folder, and insists on the status and on no traceback."""

    def run(*arguments, status=0, timeout=120, **env):
        result = subprocess.run(
            [sys.executable, "-m", "crossbuck", *map(str, arguments)],
            cwd=tmp_path,
            env=os.environ | {"CROSSBUCK_DEBUG": "1"} | env,
            capture_output=True,
            text=True,
            timeout=timeout,
        )
        assert "Traceback (most" not in result.stderr, result.stderr
        assert result.returncode == status, result.stdout + result.stderr
        return result

    return run
