"""`crossbuck flash`, through mpremote, onto an emulated Pico. The tests follow one board's life."""

import os
import subprocess
import sys
import time

import pytest

from crossbuck.deploy.build import board_files
from crossbuck.emulator.pico import FILE_SYSTEM, file_system
from crossbuck.targets.rp2040 import bridged
from tests.pico.pacing import pace_host
from tests.pico.rig import Rig, files_in
from tests.quick_sites import quick_tampa_text, write_site

pytestmark = pytest.mark.xdist_group("flash")
TRAIN = "time,signal,value\n1,1WT,occupied\n2,1XT,occupied\n3,1WT,clear\n4,1XT,clear\n"
# It starts a watchdog, which would reset the board in the middle of the upload.
THEIRS = (
    b"import machine, time\ndog = machine.WDT(timeout=200)\nwhile 1: dog.feed(); time.sleep(.1)"
)


@pytest.fixture(scope="module")
def rig(image, tmp_path_factory):
    rig = Rig(image, write_site(tmp_path_factory.mktemp("site"), quick_tampa_text()), blank=True)
    rig.pico.mcu.flash[FILE_SYSTEM] = file_system({"main.py": THEIRS})
    assert rig.run_until(lambda: rig.pico.connected, 1)
    rig.run(0.1)
    return rig


@pytest.fixture(scope="module")
def paced(rig, tmp_path_factory):
    return pace_host(rig.pico, tmp_path_factory.mktemp("host"))


@pytest.fixture
def on_port(rig, paced, crossbuck):
    def run(*arguments, status=0):
        with bridged(rig.pico) as device:
            return crossbuck(*arguments, "--port", device, status=status, timeout=900, **paced)

    return run


def holds(rig, site):
    return board_files(site, rig.plan).items() <= files_in(rig.flash()).items()


def is_open(rig):
    return rig.fed("22nd.lights") and rig.fed("22nd.gate")


def test_one_command_makes_a_working_crossing(rig, on_port):
    result = on_port("flash", rig.site.path, "--force")
    assert "MicroPython 1." in result.stdout
    assert "The box is running Tampa" in result.stdout
    assert "main.py is kept on it as main.py.1" in result.stdout
    assert files_in(rig.flash())["main.py.1"] == THEIRS
    assert holds(rig, rig.site)
    assert rig.run_until(lambda: is_open(rig), 1)


def test_a_box_in_service_is_left_running(rig, on_port):
    started = rig.now
    result = on_port("flash", rig.site.path, "--force", status=2)
    assert "this box is in service" in result.stderr
    assert rig.changes("22nd.lights", started) == []


def test_its_log_comes_down_in_service_with_the_time_that_flash_set(rig, on_port):
    rows = on_port("log").stdout.splitlines()
    assert rows[0] == "time,signal,value,recorded_utc,note"
    assert rows[-1].split(",")[3].startswith(time.strftime("%Y-", time.gmtime()))


def test_what_was_flashed_writes_the_same_trace_as_sim(rig, on_port, crossbuck, tmp_path):
    (tmp_path / "train.csv").write_text(TRAIN)
    rig.set("box.strap", True)
    rig.run(0.02)
    on_port("replay", rig.site.path, "train.csv", "--trace", "pico.csv", status=1)
    crossbuck("replay", rig.site.path, "train.csv", "--trace", "sim.csv", status=1)
    assert "22nd.gate,down" in (tmp_path / "sim.csv").read_text()
    assert (tmp_path / "pico.csv").read_bytes() == (tmp_path / "sim.csv").read_bytes()


def test_an_edit_that_would_move_the_wires_is_refused(rig, on_port, tmp_path):
    edited = write_site(tmp_path, quick_tampa_text().replace('key = "1KEY"', ""))
    result = on_port("flash", edited.path, "--force", status=2)
    assert "this would move 2KEY from GP11 to GP10" in result.stderr
    assert holds(rig, rig.site)
    assert rig.run_until(lambda: not rig.pico.connected, 0.2)
    assert rig.run_until(lambda: is_open(rig), 2)


def test_an_interrupted_flash_leaves_a_box_that_warns_and_can_be_flashed(
    rig, paced, on_port, tmp_path
):
    edited = write_site(tmp_path, quick_tampa_text().replace('"60 s"', '"70 s"'))
    writes, recorded = [], files_in(rig.flash())["recorder/00000001.log"].rstrip(b"\xff")
    rig.on_flash_write(writes.append)
    with bridged(rig.pico) as device:
        command = [sys.executable, "-m", "crossbuck", "flash", edited.path, "--force"]
        with subprocess.Popen(
            [*command, "--port", device], stdout=subprocess.DEVNULL, env=os.environ | paced
        ) as host:
            give_up = time.monotonic() + 900
            while len(writes) < 25 and host.poll() is None and time.monotonic() < give_up:
                time.sleep(0.01)
            host.kill()
    assert len(writes) >= 25
    assert not rig.fed("22nd.lights")

    cut_at = rig.now
    rig.pico.cycle_power()
    rig.set("box.strap", False)
    rig.run(1.5)
    assert not any(fed for name in rig.history for _, fed in rig.changes(name, cut_at))
    assert rig.changes("22nd.lamp_left", cut_at)  # boot.py has lit the lamps

    on_port("flash", edited.path, "--force")
    assert holds(rig, edited)
    assert files_in(rig.flash())["recorder/00000001.log"].startswith(recorded)
    assert rig.run_until(lambda: is_open(rig), 1)
