"""A box in service, on mock pins."""

from types import SimpleNamespace

import pytest

from crossbuck.errors import Refusal
from crossbuck.panel import watching
from crossbuck.panel.orders import Work
from crossbuck.recording import Recording
from tests.conftest import shipped
from tests.mock_box import MockBox
from tests.panel.rig import trace_of
from tests.stories import TAMPA


class Watched(MockBox):
    def __init__(self):
        super().__init__(shipped(TAMPA))
        super().ask("hello")
        self.asked = set()
        self.run(5000)

    def ask(self, request, patience_s=0):
        self.asked.add(request)
        return super().ask(request)

    def watch(self):
        self.panel = watching.Watching(self.site, self)

    def after(self, ms):
        for _ in range(ms // 50):
            self.panel.tick()
            self.run(50)
        self.panel.tick()
        return self.panel.state()


@pytest.fixture
def box(monkeypatch):
    box = Watched()
    monkeypatch.setattr(watching, "time", SimpleNamespace(monotonic=lambda: box.now / 1000))
    return box


def test_it_shows_the_pins_and_only_ever_asks_for_the_state(box):
    box.watch()
    box.after(1000)
    box.set("1WT", "occupied")
    state = box.after(2000)
    assert (state["values"]["1WT"], state["values"]["22nd.lights"]) == ("occupied", "on")
    assert {t["relay"]: t["left_ms"] for t in state["timers"]}["22nd.pre_warned"] == 3000
    with pytest.raises(Refusal, match="only watches"):
        box.panel.obey(Work(do="work", signal="1WT", value="clear"))
    with pytest.raises(Refusal, match="only watches"):
        box.panel.play("day", Recording())
    assert box.asked == {"state"}

    assert box.after(4000)["values"]["22nd.gate"] == "down"
    saved = box.panel.recording()
    later = [row for row in trace_of(box.site, saved, saved.end_ms) if row[0]]
    events = box.panel.state()["events"]
    assert later == [(e["time_ms"], e["subject"], e["value"]) for e in events]


def test_it_shows_no_timers_for_a_box_that_remembers_what_it_did_not_see(box):
    for signal, value in ("1WT", "occupied"), ("1KEY", "on"), ("1KEY", "off"):
        box.set(signal, value)
        box.run(2200)
    box.watch()
    state = box.after(1000)
    assert state["values"]["22nd.cut_out"] == "on"
    assert (state["out_of_step"], state["timers"]) == (True, [])


def test_a_halted_box_is_shown_warning(box):
    box.watch()
    box.station.stop("a test")
    values = box.after(50)["values"]
    assert (values["box.power"], values["22nd.lights"]) == ("off", "on")
