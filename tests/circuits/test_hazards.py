"""The lessons of accidents at crossings. Each story is told to the firmware."""

import pytest

from crossbuck.log.runs import RunReader
from crossbuck.site.loader import load_site
from tests.conftest import shipped
from tests.mock_box import MockBox
from tests.stories import MACY, TAMPA, Street, judge, play, rows_of

QUADRANT = "four-quadrant"
SHORT = {"UNDER_MINIMUM", "GATE_NOT_DOWN"}


def throughout(street, signal, value, start, end):
    return any(a <= start and (b is None or end <= b) for a, b in street.spans(signal, value))


def at_each_second(name, cycle_s, story):
    """On sim alone, for speed. `story` takes the time at which the train comes."""
    site = shipped(name)
    for start in range(10, 10 + cycle_s):
        until_ms = (start + 130) * 1000
        trace = play(site, rows_of(story(start)), until_ms=until_ms)
        street = Street(trace, judge(site, trace, until_ms))
        assert not street.broken, start
        yield start, street


def test_preemption_clears_the_track_from_every_point_of_the_traffic_cycle():
    # Fox River Grove, 1995
    def train(t):
        coming = f"{t}-{t + 20} 1WAT; {t + 15}-{t + 50} 1WT"
        return f"{coming}; {t + 46}-{t + 53} 1XT; {t + 48}-{t + 85} 1ET"

    for start, street in at_each_second(QUADRANT, 88, train):
        gates_down = street.spans("main.gate_position", "down")[0][0]
        assert throughout(street, "junction.northbound", "green", start + 6, start + 21), start
        assert throughout(street, "junction.northbound", "green", start + 6, gates_down), start
        assert gates_down < start + 46 - 5


def test_a_bypass_is_shown_and_raises_the_alarm_if_it_is_left_in(story):
    # McLean, 1999
    street = story("10-5000 1WT; 40-43 1KEY on")
    assert street.spans("22nd.cut_out") == [(42, 5002)]
    assert street.spans("22nd.alarm") == [(3642, None)]


def test_a_bypass_is_recorded(crossbuck, tmp_path):
    # McLean, 1999
    box = MockBox(shipped(TAMPA))
    for signal in ("1WT occupied", "1KEY on", "1KEY off"):
        box.run(3000)
        box.set(*signal.split())
    box.run(3000)
    rows = crossbuck("log", "--from", box.store.save_to(tmp_path / "recorder")).stdout.splitlines()
    changes = [tuple(row.split(",")[1:3]) for row in rows]
    assert changes.index(("1KEY", "on")) < changes.index(("22nd.cut_out", "on"))


def test_traffic_that_faces_the_track_gets_a_steady_red():
    # Burbank, 2003
    def train(t):
        return f"{t}-{t + 1} EA; {t + 0.5}-{t + 1.5} EB; {t + 18}-{t + 40} EXT"

    for start, street in at_each_second(MACY, 67, train):
        for light in ("macy.ns", "macy.ew"):
            assert throughout(street, light, "red", start + 4, start + 42), start


def test_with_poor_shunting_the_island_still_warns_and_an_alarm_latches(story):
    # Charlotte, Michigan, 2004
    street = story("10-10.3 1WT; 40-45 1XT; 46-55 1XT", breaks=SHORT)
    assert throughout(street, "22nd.lights", "on", 40, 57)
    assert street.spans("22nd.alarm") == [(40, None)]


def test_an_edit_that_shortens_the_warning_is_refused(crossbuck, edited, tmp_path):
    # University Park, 2010
    site = edited('1WT = { length = "800 ft" }', '1WT = { length = "500 ft" }')
    assert "17.0 s" in crossbuck("check", site, status=1).stdout
    crossbuck("build", site, "--out", "built", status=1)
    assert not (tmp_path / "built" / "main.py").exists()


def test_the_box_records_which_site_it_runs(edited):
    # University Park, 2010
    sites = shipped(TAMPA), load_site(edited('pre_warning = "5 s"', 'pre_warning = "4 s"'))
    store = None
    for site in sites:
        box = MockBox(site, store)
        box.run(2000)
        assert f"site={site.digest}" in box.ask("hello")
        store = box.store
    assert sites[0].digest != sites[1].digest
    assert [run.digest for run in RunReader().read(store.sectors()).runs] == [
        site.digest for site in sites
    ]


@pytest.mark.parametrize("blunder", ["40 lever4 st", "40 fire on"])
def test_the_road_is_not_released_in_front_of_a_signalled_train(story, blunder):
    # Moreton-on-Lugg, 2010
    street = story(f"10-45 4AT; 35-62 4XT; {blunder}", "richmond")
    assert street.spans("sig4", "green")[0][0] < 35
    for light in ("sixth_byrd.ns", "sixth_byrd.ew"):
        assert throughout(street, light, "red", 20, 64)


def test_the_crossing_warns_throughout_a_boot_and_an_update(edited):
    # Madison, 2012
    def dark(box):
        return [box.fed(f"22nd.{device}") for device in ("lights", "gate")]

    old = MockBox(shipped(TAMPA))
    old.run(3000)
    assert dark(old) == [True, True]
    old.station.stop("an update")
    assert dark(old) == [False, False]

    new = MockBox(load_site(edited('pre_warning = "5 s"', 'pre_warning = "4 s"')), old.store)
    new.run(1000)
    new.set("1WT", "occupied")  # a train comes before the box has proved the track clear
    new.run(30_000)
    for device in ("lights", "gate"):
        assert [fed for _, fed in new.changes(f"22nd.{device}")] == [False]


def test_loss_of_mains_is_reported_before_the_battery_is_flat(story):
    # Butterswood, 2013. The field box's battery is sized for a day.
    street = story("10 ac_power off", until=86_400)
    assert street.spans("lamp_feed", "battery") == [(10, None)]
    assert street.spans("22nd.alarm") == [(10 + 4 * 3600, None)]


@pytest.mark.parametrize("bypass", ["40 1KEY on", "40 1SW reverse"])
def test_a_new_train_is_not_hidden_by_an_old_bypass(story, bypass):
    # North Salt Lake, 2017
    street = story(f"10-100 1WT; {bypass}; 200-250 1WT; 230-255 1XT; 245-280 1ET")
    assert [end for _, end in street.spans("22nd.cut_out")] == [102]
    assert street.spans("22nd.gate", "down")[-1] == (205, 257)


@pytest.mark.parametrize(
    ("site", "train", "warning"),
    [
        (TAMPA, "10-90000 2EAT; 25-90000 2ET; 40-90000 2XT", "22nd.lights"),
        (MACY, "10-11 EA; 10.5-11.5 EB; 30-90000 EXT", "macy.preempt"),
        ("garden-railway", "10-12 W; 17-90000 X", "lane.lights"),
    ],
)
def test_no_timer_ends_the_warning_with_the_island_occupied(story, site, train, warning):
    # Stainforth Road, 2018
    assert throughout(story(train, site), warning, "on", 10, 90_002)


def test_a_short_warning_latches_an_alarm(story):
    # Mokena, 2018
    later = "200-240 1WT; 230-245 1XT; 235-270 1ET; 300-301 box.power off"
    street = story(f"10-35 1WT; 25-40 1XT; 30-60 1ET; {later}", breaks=SHORT)
    assert street.spans("22nd.alarm") == [(25, None)]


def test_an_approach_that_clears_before_the_train_arrives_holds_the_warning(story):
    # Norwich Road, 2019
    street = story("10-31 1WT; 40-55 1XT; 45-80 1ET")
    assert street.spans("22nd.gate", "down")[0][0] == 15
    assert throughout(street, "22nd.gate_position", "down", 27, 57)


def test_taking_one_track_out_of_service_leaves_the_other_protected(story):
    # North Geelong, 2019
    out_of_service = "10 1WT occupied; 40 1KEY on; 45 1SW reverse"
    street = story(f"{out_of_service}; 200-250 2WT; 230-255 2XT; 245-280 2ET; 260-290 2EAT")
    assert street.spans("22nd.cut_out") == [(42, None)]
    assert street.spans("22nd.gate", "down")[-1] == (205, 257)


def test_no_combination_of_overrides_defeats_the_island():
    # Werribee, 2020
    site = shipped(TAMPA)
    overrides = [
        "40 1KEY on",
        "40 2KEY on",
        "40 1SW reverse",
        "40 22nd.reset on",
        "10 2EAT occupied",
    ]
    for chosen in range(2 ** len(overrides)):
        worked = "; ".join(row for n, row in enumerate(overrides) if chosen >> n & 1)
        rows = rows_of(f"10 1WT occupied; {worked}; 200-220 1XT; 300-320 2XT; 400-420 3XT")
        street = Street(play(site, rows), None)
        for start in (200, 300, 400):
            assert throughout(street, "22nd.lights", "on", start, start + 22), worked
            assert throughout(street, "22nd.gate", "down", start + 5, start + 22), worked


def test_gates_are_proved_down_and_not_assumed(story):
    # Craven Arms, 2024
    train = "10-30 1WAT; 25-60 1WT; 56-63 1XT; 58-95 1ET"
    stuck = "0 main.gate_position up; 29 main.gate_position moving; 66 main.gate_position up"
    street = story(f"{train}; {stuck}", QUADRANT, breaks={"GATE_NOT_DOWN", "GATE_LATE"})
    assert street.spans("main.gate_down") == []
    assert throughout(street, "main.bell", "on", 25, 63)
    assert street.spans("main.alarm") == [(46.001, None)]
    assert story(train, QUADRANT).spans("main.gate_down") == [(41.02, 65)]
