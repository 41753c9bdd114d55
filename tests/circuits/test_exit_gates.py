"""Exit gates, which must never pen a vehicle in."""

import pytest

SITE = "four-quadrant"
TRAIN = "10-35 1WAT; 25-65 1WT; 56-67 1XT; 58-98 1ET; 89-113 1EAT; "


@pytest.fixture
def exits(story):
    return lambda text, site=SITE: story(text, site).spans("main.exit_gate", "down")


def test_the_exit_gates_follow_the_entrance_gates_down_and_rise_with_them(story):
    street = story(TRAIN, SITE)
    assert street.spans("main.gate", "down") == [(29, 69)]
    assert street.spans("main.exit_gate", "down") == [(33, 69)]
    assert street.spans("main.gate_down") == [(41.02, 69)]
    assert street.spans("main.bell") == [(25, 45.02)]
    assert street.spans("main.lights") == [(25, 79.02)]
    assert street.spans("main.alarm") == []


def test_without_a_loop_they_descend_on_time_alone(exits, edited):
    site = edited('delay = "4 s", loop = "loop"', 'delay = "7 s"', site=SITE)
    assert exits(TRAIN, site) == [(36, 69)]


def test_a_vehicle_on_the_loop_holds_them_up_until_it_has_gone(exits):
    assert exits(TRAIN + "28-36 loop") == [(38, 69)]


def test_a_gap_in_the_loop_s_detection_does_not_lower_them(exits):
    assert exits(TRAIN + "28-33 loop; 34.9-36 loop") == [(38, 69)]


def test_a_vehicle_that_reaches_the_loop_as_they_descend_sends_them_back_up(exits):
    assert exits(TRAIN + "35-36 loop") == [(33, 35), (38, 69)]


def test_a_vehicle_that_stalls_on_the_loop_keeps_its_way_out_and_the_way_in_still_shuts(story):
    street = story(TRAIN + "20-200 loop", SITE)
    assert street.spans("main.exit_gate", "down") == []
    assert street.spans("main.gate", "down") == [(29, 69)]
    assert street.spans("main.gate_down") == [(41.02, 69)]


def test_the_train_does_not_lift_them_by_working_the_loop(exits):
    assert exits(TRAIN + "57-66 loop") == [(33, 69)]


def test_they_stay_up_if_the_entrance_gates_stick_up(story):
    street = story(TRAIN + "0 main.gate_position up", SITE, breaks={"GATE_LATE", "GATE_NOT_DOWN"})
    assert street.spans("main.exit_gate", "down") == []
    assert street.spans("main.gate_down") == []
    assert street.spans("main.alarm") == [(46.001, None)]


def test_an_exit_gate_that_sticks_down_keeps_the_lights_on_and_raises_the_alarm(story):
    stuck = "0 G up; 33 G moving; 45 G down; 100 G moving; 110 G up"
    text = TRAIN + stuck.replace("G", "main.exit_gate_position")
    street = story(text, SITE, breaks={"GATE_SLOW_TO_RISE"})
    assert street.spans("main.lights") == [(25, 110.02)]
    assert street.spans("main.alarm") == [(84.001, None)]


def test_a_train_during_the_rise_gives_the_exit_gates_their_delay_again(story):
    street = story(TRAIN + "74-120 2WT", SITE)
    assert street.spans("main.gate", "down") == [(29, 69), (74, 130)]
    assert street.spans("main.exit_gate", "down") == [(33, 69), (78, 130)]


def test_without_power_the_entrance_gates_fall_and_the_exit_gates_rise(story):
    street = story("10-200 1WT; 60-90 box.power off", SITE)
    assert street.spans("main.gate", "down") == [(14, 210)]
    assert street.spans("main.exit_gate", "down") == [(18, 60), (94, 210)]
    assert street.spans("main.alarm") == []
