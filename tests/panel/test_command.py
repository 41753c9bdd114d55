"""The real command: whom it answers, what it refuses, and how it ends."""

import json
import os
import signal
import socket
import struct
from pathlib import Path

import pytest

from crossbuck.targets.micropython import unix_box
from tests.conftest import shipped
from tests.panel.rig import serving
from tests.stories import TAMPA

TEST_ON = json.dumps({"do": "work", "signal": "test", "value": "on"})
TRAIN = {"do": "send", "way": 0, "side": "west", "length": "300 ft", "speed": "20 mph"}


@pytest.fixture(scope="module")
def panel():
    with serving(TAMPA) as served:
        yield served


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "elsewhere.invalid"},
        {"Host": "127.0.0.1.elsewhere.invalid"},
        {"Host": ""},
        {"Host": "elsewhere.invalid", "Origin": "http://elsewhere.invalid"},
        {"Origin": "http://elsewhere.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "document"},
    ],
    ids=str,
)
def test_other_hosts_and_origins_can_neither_read_nor_work_it(panel, headers):
    assert panel.request("state", headers=headers)[0] == 403
    assert panel.request("order", TEST_ON, headers)[0] == 403
    assert panel.until()["values"]["test"] == "off"


def test_it_is_on_loopback_and_a_link_may_lead_to_it_but_a_form_may_not(panel):
    assert panel.url == f"http://127.0.0.1:{panel.port}/"
    link = {"Host": "localhost", "Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert panel.request("", headers=link)[0] == 200
    assert panel.request("order", TEST_ON, {"X-Crossbuck": None})[0] == 403
    assert panel.request("../server.py")[0] == 404


def test_beyond_loopback_the_address_holds_a_key():
    with serving(TAMPA, "--host", "0.0.0.0") as served:
        assert served.request("state")[0] == 200
        assert served.request("state", root="/")[0] == 403
        assert served.request("order", TEST_ON, root="/0123456789abcdef/")[0] == 403


@pytest.mark.parametrize(
    ("order", "cause"),
    [
        ("{", "cannot read that order"),
        ({"do": "fly"}, "cannot read that order"),
        ({"do": "work", "signal": "22nd.lights", "value": "off"}, "no input '22nd.lights'"),
        ({"do": "work", "signal": "1KEY", "value": "up"}, "Use off or on"),
        ({"do": "press", "signal": "1WT"}, "Use clear or occupied"),
        ({"do": "free", "signal": "1WT"}, "not the position of a gate"),
        ({"do": "stop", "train": 7}, "train 7 has left"),
        ({"do": "pace", "rate": 0}, "0.01 to 100,000"),
        (TRAIN | {"way": -1}, "no such way"),
        (TRAIN | {"side": "north"}, "no such way"),
        (TRAIN | {"speed": "20"}, "has no unit"),
        (TRAIN | {"length": "90 km"}, "1000 vehicles at most"),
    ],
)
def test_a_bad_order_gets_its_cause(panel, order, cause):
    status, text = panel.request("order", order if order == "{" else json.dumps(order))
    assert status == 400
    assert cause in text
    assert not panel.until()["unsaved"]


def test_a_bad_recording_is_refused_by_its_own_name_and_nothing_is_lost(panel):
    before = panel.until(lambda state: state["now_ms"] > 100)
    status, text = panel.request("upload?name=day.csv", "time,signal,value\n1,1WX,occupied\n")
    assert status == 400
    assert text.startswith("day.csv: line 2: ")
    _, text = panel.request("upload?name=day.csv", "time,signal,value\n1,1WT,1\n")
    assert "--one-means" in text
    assert "Give that option to crossbuck replay" in text
    assert panel.request("play?name=../x", "")[0] == 400
    assert panel.request("upload", "", {"Content-Length": "50000001"})[0] == 413
    assert panel.until()["now_ms"] >= before["now_ms"]


def test_a_page_that_hangs_up_does_not_end_it(panel):
    for linger in (0, 1):
        with socket.create_connection(("127.0.0.1", panel.port)) as page:
            page.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", linger, 0))
            page.sendall(b"GET /site HTTP/1.1\r\nHost: localhost\r\n\r\n" * 20)
    panel.process.send_signal(signal.SIGPIPE)  # which a hang-up brings only if its timing is right
    start_ms = panel.until()["now_ms"]
    panel.until(lambda state: state["now_ms"] > start_ms + 300)
    assert panel.process.poll() is None


def test_a_busy_port_and_bad_options_get_status_2(panel, crossbuck):
    for arguments, cause in (
        ([TAMPA, "--http-port", panel.port], "another program is using it"),
        ([TAMPA, "--port", "8000"], "use --http-port 8000"),
    ):
        assert cause in crossbuck("panel", *arguments, status=2).stderr


def test_one_box_plays_the_whole_sites_day_and_ctrl_c_ends_it():
    with serving("tampa-corridor", "--box", "50th", "--target", "micropython") as served:
        assert served.request("play?name=simulated-day", "")[0] == 200
        state = served.until(lambda state: "occupied" in state["values"].values())
        assert "13th.lights" not in state["values"]
        assert served.ended(signal.SIGINT) == (0, "")


def test_a_lost_box_ends_it_and_what_was_done_is_kept(tmp_path):
    with (
        unix_box(shipped(TAMPA)) as box,
        serving(TAMPA, "--port", box.device, "--real-time", TMPDIR=str(tmp_path)) as served,
    ):
        assert served.do("work", signal="test", value="on")["values"]["22nd.lights"] == "on"
        assert served.request("order", '{"do": "pace", "rate": 2}')[0] == 400
        os.killpg(box.process.pid, signal.SIGKILL)
        status, said = served.ended()
    assert status == 2
    assert "the box has gone" in said
    assert ",test,on\n" in Path(said.split()[-1]).read_text()
