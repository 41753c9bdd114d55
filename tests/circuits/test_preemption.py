"""Advance preemption and track clearance. At time 0 the avenue, `ew`, turns green.

Left alone it is green to 35 s, northbound from 41 to 61 s, and southbound from 67 to 82 s.
"""

import pytest

from tests.circuits.cycles import from_green, green_ms, later, loaded, shown, since
from tests.stories import Street, judge, play, rows_of

SITE = "four-quadrant"
AVENUE, CLEARANCE, OPPOSING = "junction.ew", "junction.northbound", "junction.southbound"


def train(at, track=1, near="W", far="E"):
    """The warning starts 15 s after the call. The gates are down at 31 s, and rise at 59 s."""
    text = f"0-25 {track}{near}AT; 15-55 {track}{near}T; 46-57 {track}XT; "
    text += f"48-88 {track}{far}T; 79-103 {track}{far}AT"
    return later(text, round(at * 1000)) + "; "


@pytest.fixture
def junction(story):
    def tell(text, until, site=SITE, breaks=()):
        return from_green(story, site, AVENUE, text, until, breaks)

    return tell


def test_the_three_phases_take_turns(junction):
    street = junction("1 ac_power off", 90)
    assert shown(street, AVENUE) == "0 green, 35 yellow, 39 red, 88 green"
    assert shown(street, CLEARANCE) == "0 red, 41 green, 61 yellow, 65 red"
    assert shown(street, OPPOSING) == "0 red, 67 green, 82 yellow, 86 red"


@pytest.mark.parametrize("way", [(1, "W", "E"), (1, "E", "W"), (2, "W", "E"), (2, "E", "W")])
def test_a_train_gets_transfer_track_clearance_dwell_and_exit(junction, way):
    street = junction(train(10, *way), 115)
    assert street.spans("main.preempt") == [(10, 79.02)]
    assert street.spans("main.supervisor") == [(10, 79.02)]
    assert street.spans("main.lights") == [(25, 79.02)]
    assert street.spans(AVENUE, "green") == [(0, 10), (47.02, 79.02)]
    assert street.spans(CLEARANCE, "green") == [(16, 41.02), (85.02, 105.02)]
    assert street.spans(OPPOSING, "green") == [(111.02, None)]


def clearance_starts_ms(call_ms):
    """A green ends at once, and a yellow and its all-red run their whole time."""
    for green_from, green_to in [(0, 35_000), (41_000, 61_000), (67_000, 82_000)]:
        if green_from < call_ms < green_to:
            return green_from if green_from == 41_000 else call_ms + 6000
        if green_to <= call_ms <= green_to + 6000:
            return green_to + 6000
    raise AssertionError(f"{call_ms} ms is outside the cycle")


def test_preemption_clears_the_track_from_every_point_of_the_traffic_cycle():
    site, start_ms = loaded(SITE), green_ms(SITE, AVENUE)
    changes = [35, 39, 41, 61, 65, 67, 82, 86]
    edges = [second * 1000 + off for second in changes for off in (-1, 1)]
    for call_ms in [1, 41_000, *edges, *range(500, 88_000, 1000)]:
        end_ms = start_ms + call_ms + 110_000
        trace = play(site, rows_of(train((start_ms + call_ms) / 1000)), "sim", end_ms)
        street = Street(since(trace, start_ms), judge(site, trace, end_ms))
        assert street.broken == set(), call_ms

        def greens(light, street=street, call_ms=call_ms):
            spans = street.spans(light, "green")
            spans = [(round(a * 1000), round(b * 1000)) for a, b in spans if b]
            return [(a, b) for a, b in spans if b > call_ms and a < call_ms + 75_020]

        assert greens(CLEARANCE) == [(clearance_starts_ms(call_ms), call_ms + 31_020)], call_ms
        assert greens(AVENUE) == [(call_ms + 37_020, call_ms + 69_020)], call_ms
        assert greens(OPPOSING) == [], call_ms


@pytest.mark.parametrize(
    ("call", "green"), [(36, 41), (40, 41), (50, 41), (62, 67), (66, 67), (70, 76), (83, 88)]
)
def test_track_clearance_waits_only_for_a_whole_yellow_and_all_red(junction, call, green):
    street = junction(train(call), call + 60)
    assert street.spans(CLEARANCE, "green")[-1] == (green, round(call + 31.02, 2))


def test_a_red_stays_red_for_a_call_at_the_instant_that_it_was_to_turn_green(junction):
    assert shown(junction(train(67), 130), OPPOSING) == "0 red"


def test_track_clearance_stays_green_for_a_slow_train_until_the_gates_are_down(junction):
    street = junction("10-250 1WAT; 200-300 1WT", 240)
    assert street.spans("main.lights") == [(200, None)]
    assert street.spans(CLEARANCE, "green") == [(16, 216.02)]


def test_track_clearance_has_its_whole_green_though_the_gates_are_down_sooner(junction):
    street = junction("10-100 1WT", 60)
    assert street.spans("main.gate_down") == [(26.02, None)]
    assert street.spans(CLEARANCE, "green") == [(16, 31)]


def test_track_clearance_never_ends_under_gates_that_stick_up(junction):
    text = "1 main.gate_position up; " + train(10)
    street = junction(text, 68, breaks={"GATE_LATE", "GATE_NOT_DOWN"})
    assert street.spans(CLEARANCE, "green") == [(16, None)]


def test_a_gate_that_is_lifted_during_the_dwell_brings_track_clearance_back(junction):
    gate = "1 G up; 14 G moving; 26 G down; 60 G moving; 61 G down"
    text = "10-200 1WT; " + gate.replace("G", "main.gate_position")
    street = junction(text, 100, breaks={"GATE_LATE"})
    assert street.spans(CLEARANCE, "green") == [(16, 31), (66, 81)]


def test_a_second_call_while_the_gates_rise_restarts_track_clearance(junction):
    street = junction(train(10) + train(75, 2, "E", "W"), 140)
    assert street.spans("main.preempt") == [(10, None)]
    assert street.spans("main.gate", "down") == [(29, 69), (94, 134)]
    assert street.spans(CLEARANCE, "green") == [(16, 41.02), (81, 106.02)]


def test_a_second_call_during_the_exit_phase_holds_that_green(junction):
    street = junction(train(10) + train(100, 2), 150)
    assert street.spans(CLEARANCE, "green") == [(16, 41.02), (85.02, 131.02)]


def test_the_gates_do_not_rise_in_front_of_a_second_train_that_has_called(junction):
    street = junction(train(10) + train(65, 2, "E", "W"), 130)
    assert street.spans("main.gate", "down") == [(29, 124)]
    assert street.spans(OPPOSING, "green") == []


def test_an_advance_call_that_vanishes_holds_preemption_for_10_s_and_never_warns(junction):
    street = junction("10-30 1WAT", 80)
    assert street.spans("main.preempt") == [(10, 40)]
    assert street.spans("main.lights") == []


def test_the_test_handle_preempts_as_a_train_would(junction):
    street = junction("10-60 test on", 80)
    assert street.spans("main.preempt") == [(10, 70.04)]
    assert street.spans(CLEARANCE, "green") == [(16, 31), (76.04, None)]


def test_a_broken_interconnect_preempts_and_raises_the_alarm(junction):
    street = junction("10-60 main.interconnect off", 80)
    assert street.spans("main.preempt") == [(10, 60.02)]
    assert street.spans("main.alarm") == [(10.5, None)]
    assert street.spans("main.lights") == []


def test_a_train_still_gets_track_clearance_while_the_interconnect_is_broken(junction):
    street = junction("10 main.interconnect off; " + train(100), 150)
    assert street.spans("main.lights") == [(100, None)]
    assert street.spans(CLEARANCE, "green") == [(16, 31), (106, 121)]


def test_a_boot_in_front_of_a_train_holds_all_red_and_then_clears_the_track_again(junction):
    street = junction("10-200 1WT; 60-70 box.power off", 100)
    assert shown(street, AVENUE) == "0 green, 10 yellow, 14 red, 37 green, 60 red, 93 green"
    assert street.spans(CLEARANCE, "green") == [(16, 31), (72, 87)]


def test_a_train_outranks_a_fire_call(junction, edited):
    site = edited('dwell = "ew"', 'fire = "fire"\ndwell = "ew"', site=SITE)
    street = junction("5 fire on; " + train(10), 75, site)
    assert street.spans(OPPOSING, "flashing_yellow") == [(5.02, 10)]
    assert street.spans(OPPOSING, "yellow") == [(10, 14)]
    assert street.spans(CLEARANCE, "green") == [(16, 41.02)]


def test_a_lever_that_closes_the_crossing_clears_the_track_before_it_signals(junction, edited):
    site = edited(site=SITE, append='[levers.lever]\nsignal = "sig"\nstops = "main"\n')
    street = junction("10 lever rr", 60, site)
    assert street.spans(CLEARANCE, "green") == [(16, 31)]
    assert street.spans("sig", "green") == [(40, None)]
