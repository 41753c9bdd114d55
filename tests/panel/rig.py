"""A desk in this process, and the real command behind its HTTP port."""

import http.client
import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.parse import urlsplit

from crossbuck.panel.desk import Desk
from crossbuck.panel.driving import Driving
from crossbuck.panel.orders import read_order
from crossbuck.panel.recordings import Recordings
from crossbuck.panel.scene import Scene
from crossbuck.targets.connect import connect_all
from tests.conftest import shipped
from tests.stories import play


class Operator:
    """Gives a page's orders, and keeps each change that a page is shown."""

    def __init__(self, site, connections):
        self.site, self.desk = site, Desk(site, connections)
        self.driving = Driving(self.desk, site.metric)
        self.files = Recordings(site, site)
        self._follow()

    def _follow(self):
        scene = self.desk.scene
        self.shown = [(0, name, value) for name, value in scene.values.items()]

        def see(time_ms, values):
            before = dict(scene.values)
            Scene.see(scene, time_ms, values)
            self.shown += [(time_ms, n, v) for n, v in scene.values.items() if v != before[n]]

        scene.see = see

    def do(self, do, **fields):
        self.driving.obey(read_order(json.dumps({"do": do, **fields}).encode()))

    def work(self, signal, value):
        self.do("work", signal=signal, value=value)

    def send(self, way=0, side="west", length="300 ft", speed="20 mph"):
        self.do("send", way=way, side=side, length=length, speed=speed)

    def play(self, recording):
        self.driving.play("day", recording)
        self._follow()

    def wait(self, seconds, stride_ms=7001):
        left_ms = round(seconds * 1000)
        while left_ms:
            left_ms -= self.desk.step(min(left_ms, stride_ms))

    def __getitem__(self, signal):
        return self.driving.state()["values"][signal]

    @property
    def timers(self):
        return {(t["owner"], t["purpose"]): t["left_ms"] for t in self.driving.state()["timers"]}

    def replayed(self):
        """The trace of the saved file."""
        saved = self.files.read_upload("saved.csv", self.files.as_csv(self.driving.recording()))
        return trace_of(self.site, saved, saved.end_ms)


def trace_of(site, recording, until_ms):
    rows = map(site.signals.rows.__getitem__, recording.codes)
    story = [(ms, row.signal, row.value) for ms, row in zip(recording.times_ms, rows, strict=True)]
    return play(site, story, until_ms=until_ms)


@contextmanager
def operating(site, target="sim"):
    site = shipped(site) if isinstance(site, str) else site
    with connect_all(site, target) as connections:
        yield Operator(site, connections)


class Served:
    def __init__(self, process):
        self.process = process
        self.first_line = process.stdout.readline()
        assert "http://" in self.first_line, process.stderr.read()
        self.url = self.first_line.split()[-1]
        self.port, self.root = urlsplit(self.url).port, urlsplit(self.url).path

    def request(self, route, body=None, headers=(), root=None):
        """The status and the text. A header that is None is left out."""
        headers = {"X-Crossbuck": "1", **dict(headers)}
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            connection.request(
                "GET" if body is None else "POST",
                (root or self.root) + route,
                body,
                {name: value for name, value in headers.items() if value is not None},
            )
            reply = connection.getresponse()
            return reply.status, reply.read().decode()
        finally:
            connection.close()

    def do(self, do, **fields):
        status, text = self.request("order", json.dumps({"do": do, **fields}))
        assert status == 200, text
        return json.loads(text)

    def until(self, wanted=lambda state: True, patience_s=30):
        give_up = time.monotonic() + patience_s
        while not wanted(state := json.loads(self.request("state")[1])):
            assert time.monotonic() < give_up, state
            time.sleep(0.03)
        return state

    def ended(self, stop=None):
        """Its status and its standard error."""
        if stop:
            self.process.send_signal(stop)
        said = self.process.communicate(timeout=30)[1]
        assert "Traceback" not in said
        return self.process.returncode, said


@contextmanager
def serving(*arguments, **env):
    with subprocess.Popen(
        [sys.executable, "-m", "crossbuck", "panel", "--http-port", "0", *map(str, arguments)],
        env=os.environ | {"CROSSBUCK_DEBUG": "1", "PYTHONUNBUFFERED": ""} | env,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # CI may ignore it
    ) as process:
        try:
            yield Served(process)
        finally:
            process.terminate()
