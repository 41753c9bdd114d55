"""The real command, a real serial device and real MicroPython, with trouble on the line."""

import json
import os
import select
import shlex
import signal
import subprocess
import sys
import threading
import time
import tty
from contextlib import contextmanager

import pytest
import serial

from crossbox import frames
from crossbuck.site.loader import load_site
from crossbuck.targets.line import open_line
from crossbuck.targets.micropython import interpreter, unix_box
from tests.conftest import shipped
from tests.stories import TAMPA

TRAIN = "time,signal,value\n10,1WT,occupied\n40,1XT,occupied\n45,1ET,occupied\n"
TRAIN += "50,1WT,clear\n55,1XT,clear\n80,1ET,clear\n"


@pytest.fixture(autouse=True)
def train(tmp_path):
    (tmp_path / "train.csv").write_text(TRAIN)


@pytest.fixture
def box():
    with unix_box(shipped(TAMPA)) as running:
        yield running


@contextmanager
def cable(device, tamper):
    """A second device that leads to the box. `tamper(number, line)` gives what gets through."""
    near, host_end = os.openpty()
    tty.setraw(host_end)
    far = os.open(device, os.O_RDWR | os.O_NOCTTY)
    stop = threading.Event()

    def carry():
        partial, number = {near: b"", far: b""}, 0
        while not stop.is_set():
            for end in select.select([near, far], [], [], 0.05)[0]:
                try:
                    *lines, partial[end] = (partial[end] + os.read(end, 4096)).split(b"\n")
                    for line in lines:
                        number += 1
                        os.write(near if end == far else far, tamper(number, line + b"\n"))
                except OSError:
                    return

    thread = threading.Thread(target=carry)
    thread.start()
    try:
        yield os.ttyname(host_end)
    finally:
        stop.set()
        thread.join()
        for descriptor in (near, host_end, far):
            os.close(descriptor)


def rewritten(line, old, new):
    """A reply with other text and a good CRC."""
    for sequence, text in frames.Reader(frames.REPLY, 999).feed(line):
        return frames.encode(frames.REPLY, sequence, text.replace(old, new))
    return line


def test_a_port_writes_the_same_trace_as_sim_and_the_box_can_be_used_again(
    crossbuck, box, tmp_path
):
    crossbuck("replay", TAMPA, "train.csv", "--trace", "sim.csv")
    for _ in range(2):
        crossbuck("replay", TAMPA, "train.csv", "--port", box.device, "--trace", "port.csv")
        assert (tmp_path / "port.csv").read_bytes() == (tmp_path / "sim.csv").read_bytes()


def test_a_shipped_day_gives_the_same_bytes_on_sim_and_micropython(crossbuck, tmp_path):
    site = TAMPA
    crossbuck("replay", site, "simulated-day", "--trace", "sim.csv")
    arguments = ("--target", "micropython", "--trace", "mp.csv", "--json")
    box = json.loads(crossbuck("replay", site, "simulated-day", *arguments).stdout)["box"]
    assert (tmp_path / "mp.csv").read_bytes() == (tmp_path / "sim.csv").read_bytes()
    assert box["python"].startswith("micropython-")
    assert box["scan"] == "viper"


def test_lost_damaged_and_doubled_frames_are_made_good(crossbuck, box):
    def tamper(number, line):
        damaged = line[:9] + bytes([line[9] ^ 1]) + line[10:]
        return {0: b"", 3: damaged, 7: line * 2, 9: b"\x03\xff<>" + line, 12: line[:8]}.get(
            number % 17, line
        )

    crossbuck("replay", TAMPA, "train.csv", "--trace", "sim.csv")
    with cable(box.device, tamper) as device:
        result = crossbuck("replay", TAMPA, "train.csv", "--port", device, "--expect", "sim.csv")
    assert "sent again" in result.stdout


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGSTOP])
def test_a_box_that_dies_or_hangs_gives_status_2_and_no_trace(crossbuck, box, tmp_path, how):
    def tamper(number, line):
        if number == 41:
            box.process.send_signal(how)
            time.sleep(0.1)
        return line

    (tmp_path / "trace.csv").write_text("kept")
    with cable(box.device, tamper) as device:
        result = crossbuck(
            "replay", TAMPA, "train.csv", "--port", device, "--trace", "trace.csv", status=2
        )
    assert "no answer" in result.stderr
    assert "PASS" not in result.stdout
    assert (tmp_path / "trace.csv").read_text() == "kept"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["trace.csv", "train.csv"]


def test_a_box_that_another_host_speaks_to_fails_the_run(crossbuck, box):
    def tamper(number, line):
        intruder = frames.encode(frames.REQUEST, (int(line[1:].split()[0]) + 99) % 65536, "hello")
        return intruder + line if number > 20 and line.startswith(b">") else line

    with cable(box.device, tamper) as device:
        assert (
            "another host"
            in crossbuck("replay", TAMPA, "train.csv", "--port", device, status=2).stderr
        )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("firmware=", "firmware=9", "runs firmware"),
        ("protocol=1", "protocol=2", "speaks protocol"),
        ("ok 5000:", "ok 999999:", "makes no sense"),
        ("ok 5000:", "ok 0:", "makes no sense"),
        (":111001", ":111", "makes no sense"),
    ],
)
def test_a_box_that_says_the_wrong_thing_is_refused(crossbuck, box, old, new, message):
    with cable(box.device, lambda _, line: rewritten(line, old, new)) as device:
        assert message in crossbuck("replay", TAMPA, "train.csv", "--port", device, status=2).stderr


def test_a_box_that_holds_another_site_is_refused(crossbuck, box, edited):
    shorter = edited('1WT = { length = "800 ft" }', '1WT = { length = "790 ft" }')
    result = crossbuck("replay", shorter, "train.csv", "--port", box.device, status=2)
    assert shipped(TAMPA).digest in result.stderr
    assert load_site(edited("# the maintainer's handle", "")).digest == shipped(TAMPA).digest


def test_a_box_in_service_is_refused(crossbuck):
    with unix_box(shipped(TAMPA), strap=False) as box:
        assert (
            "strap"
            in crossbuck("replay", TAMPA, "train.csv", "--port", box.device, status=2).stderr
        )


def test_a_port_that_is_missing_busy_or_not_a_port_is_named(crossbuck, box):
    def refusal(device):
        return crossbuck("replay", TAMPA, "train.csv", "--port", device, status=2).stderr

    assert "ttyGONE: cannot open the port: there is no such device" in refusal("ttyGONE")
    assert "not a serial port" in refusal("train.csv")
    with serial.Serial(box.device, exclusive=True):
        assert "another program" in refusal(box.device)


def test_a_box_goes_on_scanning_through_noise_and_a_host_that_does_not_read(box):
    with serial.Serial(box.device, write_timeout=20) as port:
        for number in range(3000):  # far more replies than a terminal's buffer holds
            port.write(b"\x03\x04\xff" + frames.encode(frames.REQUEST, number, "hello"))
    with open_line(box.device) as line:
        assert line.ask("hello").startswith("ok")
        assert line.ask("faults") == "ok 0"


def on_path(tmp_path, script):
    fake = tmp_path / "bin" / "micropython"
    fake.parent.mkdir()
    fake.write_text(f"#!/bin/sh\n{script}\n")
    fake.chmod(0o755)
    return f"{fake.parent}{os.pathsep}{os.environ['PATH']}"


def test_a_micropython_that_will_not_run_is_reported_in_its_own_words(crossbuck, tmp_path):
    path = on_path(tmp_path, "echo no libffi >&2; exit 7")
    result = crossbuck("demo", status=2, PATH=path)
    assert "status 7" in result.stderr
    assert "no libffi" in result.stderr


def test_a_micropython_with_no_native_emitter_runs_the_plain_scan(crossbuck, tmp_path):
    script = "sed -i s/micropython.viper/micropython.none/ logic_viper.py\n"
    script += f'exec {shlex.join(interpreter())} "$@"'
    arguments = ("replay", TAMPA, "train.csv", "--target", "micropython", "--json")
    result = crossbuck(*arguments, PATH=on_path(tmp_path, script))
    assert json.loads(result.stdout)["box"]["scan"] == "plain"


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_host_that_is_stopped_leaves_no_box_running_and_no_trace(tmp_path, how):
    path = on_path(tmp_path, f'echo $$ > {tmp_path}/pid\nexec {shlex.join(interpreter())} "$@"')
    command = [sys.executable, "-m", "crossbuck", "replay", TAMPA, "train.csv", "--real-time"]
    command += ["--target", "micropython", "--trace", "trace.csv"]
    environment = os.environ | {"PATH": path, "TMPDIR": str(tmp_path)}
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        env=environment,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as host:
        assert eventually(lambda: (tmp_path / "pid").exists())
        time.sleep(0.5)
        host.send_signal(how)
    assert host.returncode not in (0, 1)
    pid = (tmp_path / "pid").read_text().strip()
    assert eventually(lambda: not is_running(pid))
    assert not (tmp_path / "trace.csv").exists()
    assert how == signal.SIGKILL or not list(tmp_path.glob("*crossbuck-*"))


def is_running(pid):
    try:
        with open(f"/proc/{pid}/stat") as stat:
            return stat.read().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def eventually(condition):
    for _ in range(600):
        if condition():
            return True
        time.sleep(0.05)
    return False


@pytest.mark.parametrize("target", ["sim", "micropython"])
def test_in_real_time_the_box_times_the_crossing_by_its_own_clock(
    crossbuck, tmp_path, edited, target
):
    site = edited('"5 s"', '"3 s"', '"12 s"', '"0.5 s"')
    (tmp_path / "short.csv").write_text("time,signal,value\n0.2,1WT,occupied\n")
    arguments = ("--real-time", "--target", target, "--until", 4, "--trace", "real.csv")
    started = time.monotonic()
    subprocess.run(
        [sys.executable, "-m", "crossbuck", "replay", site, "short.csv", *map(str, arguments)],
        cwd=tmp_path,
        timeout=60,
    )
    assert time.monotonic() - started >= 4
    rows = [line.split(",") for line in (tmp_path / "real.csv").read_text().splitlines()[1:]]
    at = {(signal, value): round(float(time) * 1000) for time, signal, value in rows}
    assert at["22nd.lights", "on"] == at["1WT", "occupied"] >= 200
    assert at["22nd.gate", "down"] - at["22nd.lights", "on"] >= 3000
