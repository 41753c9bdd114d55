"""Alarms and their reset, loss of mains, and loss of the box's own supply."""

import pytest

THROUGH = "10-50 1WT; 40-55 1XT; 45-80 1ET"
SHORT = {"UNDER_MINIMUM", "GATE_NOT_DOWN"}


def test_a_short_warning_latches_an_alarm_until_it_is_reset(story):
    street = story("10-35 1WT; 25-40 1XT; 30-60 1ET; 500-501 22nd.reset on", breaks=SHORT)
    assert street.spans("22nd.alarm") == [(25, 500.02)]


@pytest.mark.parametrize(("arrives", "alarm"), [(29.999, [(29.999, None)]), (30, [])])
def test_the_alarm_is_for_under_20_s(story, edited, arrives, alarm):
    site = edited('gates = { down = "12 s", up = "10 s" }', "", '"25 s"', '"20 s"')
    assert story(f"10-50 1WT; {arrives}-55 1XT; 45-80 1ET", site).spans("22nd.alarm") == alarm


def test_a_train_that_never_shunts_the_approach_is_warned_by_the_island_with_an_alarm(story):
    street = story("40-55 1XT", breaks=SHORT)
    assert street.spans("22nd.lights")[0][0] == 40
    assert street.spans("22nd.alarm") == [(40, None)]


def test_an_approach_that_clears_and_is_reoccupied_within_its_hold_raises_the_alarm(story):
    street = story("10-20 1WT; 26-50 1WT; 40-55 1XT; 45-80 1ET")
    assert street.spans("22nd.gate", "down") == [(15, 57)]
    assert street.spans("22nd.alarm") == [(26, None)]


def test_so_does_a_train_that_reappears_on_the_island_within_the_hold(story):
    assert story("10-35 1WT; 40-55 1XT").spans("22nd.alarm") == [(40, None)]


def test_a_cut_out_older_than_an_hour_raises_an_alarm_that_cannot_be_reset_while_it_lasts(story):
    street = story("10-5000 1WT; 40-43 1KEY on; 4000-4001 22nd.reset on; 5100-5101 22nd.reset on")
    assert street.spans("22nd.alarm") == [(3642, 5100.02)]


def test_a_reset_button_that_sticks_does_not_swallow_later_alarms(story):
    assert story("5 22nd.reset on; 40-55 1XT", breaks=SHORT).spans("22nd.alarm") == [(40, None)]


def test_a_gate_that_sticks_up_keeps_the_bell_ringing_and_raises_the_alarm(story):
    street = story("0 22nd.gate_position up; " + THROUGH, breaks={"GATE_NOT_DOWN", "GATE_LATE"})
    assert street.spans("22nd.bell") == street.spans("22nd.lights") == [(10, 57)]
    assert street.spans("22nd.alarm") == [(32.001, None)]


def test_a_gate_just_5_s_late_raises_no_alarm(story):
    gate = "16 G moving; 32 G down; 58 G moving; 67 G up; ".replace("G", "22nd.gate_position")
    assert story("0 22nd.gate_position up; " + gate + THROUGH).spans("22nd.alarm") == []


def test_a_gate_that_sticks_down_keeps_the_lights_on_and_raises_the_alarm(story):
    street = story(THROUGH + "; 30 22nd.gate_position down", breaks={"GATE_SLOW_TO_RISE"})
    assert street.spans("22nd.lights") == [(10, None)]
    assert street.spans("22nd.bell") == [(10, 27.02)]
    assert street.spans("22nd.alarm") == [(72.001, None)]


def test_a_gate_knocked_off_its_position_lights_up_and_raises_the_alarm(story):
    street = story(
        "100 22nd.gate_position moving; 103 22nd.gate_position up", breaks={"GATE_SLOW_TO_RISE"}
    )
    assert street.spans("22nd.lights") == [(100, 103.02)]
    assert street.spans("22nd.alarm") == [(100.5, None)]


def test_a_gate_lifted_in_front_of_a_train_starts_the_bell_again(story):
    gate = "; 30 G moving; 31 G down; 57 G moving; 67 G up".replace("G", "22nd.gate_position")
    street = story(THROUGH + gate)
    assert street.spans("22nd.bell") == [(10, 27.02), (30, 31.02)]
    assert street.spans("22nd.alarm") == [(30.5, None)]


def test_without_mains_the_lamps_move_to_the_battery_and_the_crossing_works_the_same(story):
    street = story(THROUGH + "; 20-100 ac_power off")
    assert street.spans("lamp_feed", "battery") == [(20, 100.02)]
    assert street.spans("22nd.lights") == [(10, 67.02)]


def test_mains_that_stay_off_raise_the_alarm_and_a_shorter_failure_does_not(story, edited):
    site = edited(append='[timing]\nmains_alarm = "10 min"\n')
    street = story("10-609 ac_power off; 700-1400 ac_power off; 1500-1501 22nd.reset on", site)
    assert street.spans("22nd.alarm") == [(1300, 1500.02)]


def test_a_box_that_has_never_seen_the_mains_raises_no_alarm_for_them(story):
    street = story("1-2 box.power off; 1 ac_power off", until=20_000)
    assert street.spans("22nd.alarm") == []


def test_the_crossing_warns_through_a_power_cut_and_the_boot(story):
    street = story("10-60 box.power off")
    assert street.spans("22nd.gate", "down") == [(10, 62)]
    assert street.spans("22nd.lights") == [(10, 72.02)]
    assert street.spans("22nd.alarm") == []


def test_a_power_cut_in_front_of_a_train_neither_lifts_the_gates_nor_raises_an_alarm(story):
    street = story(THROUGH + "; 30-31 box.power off")
    assert street.spans("22nd.gate", "down") == [(15, 57)]
    assert street.spans("22nd.alarm") == []


def test_a_boot_drops_the_stick(story):
    street = story("10-50 1WT; 40-55 1XT; 45-300 1ET; 100-101 box.power off")
    assert street.spans("22nd.gate", "down") == [(15, 57), (100, 310)]


@pytest.mark.parametrize("control", ["40 1KEY on", "40 1SW reverse"])
def test_a_boot_drops_a_cut_out_and_its_control_must_be_seen_at_rest(story, control):
    street = story(f"10-300 1WT; {control}; 100-101 box.power off")
    assert street.spans("22nd.gate", "down")[1:] == [(100, 310)]


def test_a_key_works_again_after_a_boot_once_it_has_been_at_rest(story):
    street = story("10-300 1WT; 40-150 1KEY on; 100-101 box.power off; 160-163 1KEY on")
    assert street.spans("22nd.cut_out") == [(42, 100), (162, 302)]


def test_a_power_cut_does_not_reset_an_alarm(story):
    street = story("40-55 1XT; 100-110 box.power off; 200-201 22nd.reset on", breaks=SHORT)
    assert street.spans("22nd.alarm") == [(40, 200.02)]
