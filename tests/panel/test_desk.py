"""What the user does at the panel, what it shows, and that a replay shows the same."""

import random
import time
from itertools import pairwise
from math import dist
from types import SimpleNamespace

import pytest

from crossbuck.errors import Refusal
from crossbuck.panel import driving, scene
from crossbuck.panel.layout import describe
from crossbuck.panel.ways import ways_of
from crossbuck.simulation.plan import usual_vehicle_m
from crossbuck.simulation.train import Timeline, Train
from crossbuck.site.loader import shipped_sites
from crossbuck.targets.connect import Connection
from crossbuck.targets.serial_box import SerialBox
from tests.conftest import shipped
from tests.mock_box import MockBox
from tests.panel.rig import Operator, operating, trace_of
from tests.stories import MACY, TAMPA, recording_of, rows_of

GATE = "22nd.gate_position"


@pytest.fixture
def tampa():
    with operating(TAMPA) as operator:
        yield operator


def meddle(operator, chance, moves):
    site, trains = operator.site, operator.desk.trains
    inputs = [row for row in site.signals.rows if not row.is_output]
    for _ in range(moves):
        luck = chance.random()
        if luck < 0.2 and len(trains.running) < 4:
            way = chance.randrange(len(trains.ways))
            operator.send(way, chance.choice(list(trains.ways[way].routes)))
        elif luck < 0.4 and trains.running:
            what = chance.choice(["stop", "go", "reverse", "remove", "speed"])
            operator.do(what, train=chance.choice(list(trains.running)), speed="9 mph")
        elif luck < 0.5 and operator.desk.scene.arms:
            operator.do("free", signal=chance.choice(list(operator.desk.scene.arms)))
        elif operator["box.power"] == "off":
            operator.work("box.power", "on")
        else:
            row = chance.choice(inputs)
            operator.work(row.signal, row.value)
        operator.wait(chance.choice([0, 0.001, 0.019, 2, 5, 12]), chance.choice([700, 9000]))


@pytest.mark.parametrize(
    ("site", "target"), [*((name, "sim") for name in shipped_sites()), (TAMPA, "micropython")]
)
def test_whatever_is_done_replays_to_what_was_shown(site, target):
    with operating(site, target) as operator:
        meddle(operator, random.Random(site), 45)
        outputs = {row.signal for row in operator.site.signals.rows if row.is_output}
        assert sum(ms > 0 and name in outputs for ms, name, _ in operator.shown) > 3
        assert sorted(operator.shown) == sorted(operator.replayed())


@pytest.mark.parametrize("site", [TAMPA, "santa-fe-north-junction"])
def test_a_recording_plays_as_it_replays(site):
    with operating(site) as operator:
        day = operator.files.read_shipped("simulated-day")
        operator.play(day)
        until_ms = day.end_ms
        operator.wait(until_ms / 1000, 600_000)
        assert sorted(operator.shown) == sorted(trace_of(operator.site, day, until_ms))


@pytest.mark.parametrize("site", [TAMPA, MACY, "garden-railway"])
def test_a_train_shunts_as_the_simulators_does(site):
    with operating(site) as operator:
        operator.send(length="100 m", speed="7 m/s")
        operator.wait(120, 333)
        loaded, timeline = operator.site, Timeline(operator.site.signals)
        route = ways_of(loaded)[0].routes["west"]
        Train(timeline, route, 0.001, 100, usual_vehicle_m(loaded.plan), 7).leave()
        circuits = {circuit.name for circuit in loaded.plan.circuits}
        assert sorted(row for row in operator.shown if row[0] and row[1] in circuits) == sorted(
            (ms, row.signal, row.value) for ms, row in timeline.rows()
        )
        assert not operator.desk.trains.running


def test_a_train_stops_is_keyed_out_and_backs_away(tampa):
    tampa.send()
    tampa.wait(10)
    tampa.do("stop", train=1)
    tampa.wait(60)
    assert (tampa["1WT"], tampa["1XT"], tampa[GATE]) == ("occupied", "clear", "down")
    tampa.work("1KEY", "on")
    tampa.wait(20)
    assert (tampa["22nd.cut_out"], tampa["22nd.lights"]) == ("on", "off")
    tampa.do("reverse", train=1)
    tampa.do("go", train=1)
    tampa.wait(11)
    assert tampa["1WT"] == "clear"
    assert not tampa.desk.trains.running


def test_letting_go_of_a_circuit_does_not_hide_the_train_on_it(tampa):
    tampa.work("1WT", "occupied")
    tampa.send()
    tampa.work("1WT", "clear")
    assert tampa["1WT"] == "occupied"
    tampa.work("1WT", "occupied")
    tampa.do("remove", train=1)
    assert tampa["1WT"] == "occupied"


def test_a_timer_reaches_zero_as_the_firmware_acts(tampa):
    tampa.work("test", "on")
    tampa.wait(1.5)
    assert tampa.timers["22nd", "pre-warning"] == 3500
    tampa.wait(3.499)
    assert tampa["22nd.gate"] == "up"
    tampa.wait(0.001)
    assert tampa["22nd.gate"] == "down"
    assert ("22nd", "pre-warning") not in tampa.timers
    tampa.wait(3)
    assert tampa.driving.state()["gates"] == {GATE: 0.25}
    tampa.work("box.power", "off")
    assert not tampa.timers


def test_a_stuck_gate_raises_the_alarm_and_once_freed_can_be_reset(tampa):
    tampa.work(GATE, "up")
    tampa.work("test", "on")
    tampa.wait(30)
    assert (tampa[GATE], tampa["22nd.alarm"]) == ("up", "on")
    tampa.do("free", signal=GATE)
    tampa.wait(15)
    assert tampa[GATE] == "down"
    tampa.do("press", signal="22nd.reset")
    tampa.work("test", "off")
    tampa.wait(60)
    assert (tampa[GATE], tampa["22nd.alarm"], tampa["22nd.reset"]) == ("up", "off", "off")


def test_a_trains_switch_is_thrown_before_it_comes_and_restored_after():
    with operating("st-louis-ninth-street") as operator:
        operator.send(way=1)
        operator.wait(9)
        assert (operator["SW"], operator["B"]) == ("reverse", "clear")
        operator.wait(2)
        assert operator["B"] == "occupied"
        operator.wait(60)
        assert operator["SW"] == "normal"


def test_quiet_time_is_skipped_but_a_train_is_not(tampa):
    tampa.play(recording_of(tampa.site, rows_of("9000-9030 1WT; 20000-20030 2WT")))
    give_up = time.monotonic() + 20
    while tampa.desk.quiet_ms() and time.monotonic() < give_up:
        tampa.driving.tick()
    assert 8_997_000 < tampa.desk.scene.now_ms < 9_020_000
    tampa.wait(3)
    assert (tampa["1WT"], tampa.desk.quiet_ms()) == ("occupied", 0)


def test_a_saved_recording_runs_on_to_the_moment_of_saving(tampa):
    tampa.work("2EAT", "occupied")
    tampa.wait(600)
    saved = tampa.files.as_csv(tampa.driving.recording()).decode()
    assert saved.split() == ["time,signal,value", "0.001,2EAT,occupied", "600.001,box.power,on"]


def test_a_board_does_not_go_back_to_its_pins_during_a_pause(monkeypatch):
    site = shipped(TAMPA)
    board = MockBox(site)
    board.strap = True
    board.run(100)
    monkeypatch.setattr(driving, "time", SimpleNamespace(monotonic=lambda: board.now / 1000))
    operator = Operator(site, [Connection(SerialBox(board, site), {}, None)])
    operator.do("pace", paused=True)
    for _ in range(24):
        board.run(500)
        operator.driving.tick()
    operator.work("test", "on")
    assert (operator["22nd.lights"], operator.desk.scene.now_ms) == ("on", 1)


def test_a_full_recording_stops_the_clock_and_is_kept(tampa, monkeypatch):
    monkeypatch.setattr(scene, "MOST_ROWS", 1)
    tampa.work("test", "on")
    assert tampa.desk.step(1000) == 0
    with pytest.raises(Refusal, match="Save it"):
        tampa.work("test", "off")
    assert tampa.files.as_csv(tampa.driving.recording()) == b"time,signal,value\n0.001,test,on\n"
    tampa.do("restart")
    assert tampa["test"] == "off"


@pytest.mark.parametrize("name", shipped_sites())
def test_every_signal_is_on_a_card_and_every_train_is_drawn_all_the_way(name):
    site = shipped(name)
    ways = ways_of(site)
    page = describe(site, ways)
    on_cards = {signal for card in page["cards"] for signal in card["signals"] + card["faults"]}
    assert on_cards == set(site.signals.values)
    assert len({way.name for way in ways}) == len(ways)
    routes = [route for way in ways for route in way.routes.values()]
    assert {s.circuit for route in routes for s in route.spans} == {
        circuit.name for circuit in site.plan.circuits
    }
    for way, shown in zip(ways, page["ways"], strict=True):
        for side, route in way.routes.items():
            legs = shown["legs"][side]
            assert sum(min(end, route.end_m) - start for start, end, *_ in legs) == pytest.approx(
                route.end_m - route.start_m
            )
            jumps = [dist(a[3], b[2]) for a, b in pairwise(legs)]
            assert all(jump < 1 or jump > 500 for jump in jumps)  # or to the next strip
