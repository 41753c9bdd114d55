"""The pre-timer at Fiftieth Street, which lets a slow westbound train warn from A7T."""

import pytest

SITE = "tampa-50th-street"
SHORT = {"UNDER_MINIMUM", "GATE_NOT_DOWN"}


def westward(timing_from, at):
    """It enters 7T at `at`, A7T 30 s later and the street 60 s later. The gates rise at 82 s."""
    return (
        f"{timing_from}-{at + 10} RAT; {at}-{at + 40} 7T; {at + 30}-{at + 70} A7T; "
        f"{at + 60}-{at + 80} XT; {at + 70}-{at + 130} WT; "
    )


@pytest.fixture
def lights(story):
    return lambda text: story(text, SITE).spans("50th.lights")


def test_the_timing_circuit_never_warns(lights):
    assert lights("10-20 RAT; 100-200 RAT; 300-1000 RAT") == []


@pytest.mark.parametrize("took", [13.6, 29.999, 300.001, 350])
def test_a_train_that_was_too_quick_or_too_long_on_the_timing_circuit_warns_from_7t(lights, took):
    assert lights(westward(round(400 - took, 3), 400)) == [(400, 492.02)]


@pytest.mark.parametrize("took", [30, 100, 299.999])
def test_a_slow_train_warns_from_a7t(story, took):
    street = story(westward(round(400 - took, 3), 400), SITE)
    assert street.spans("50th.lights") == [(430, 492.02)]
    assert street.spans("50th.gate", "down") == [(435, 482)]
    assert street.spans("50th.alarm") == []


def test_a_train_that_the_timing_circuit_missed_warns_from_7t(lights):
    assert lights("10-50 7T; 40-80 A7T; 70-90 XT; 80-140 WT") == [(10, 102.02)]


def test_a_slow_yard_move_that_pulls_into_7t_and_backs_out_never_warns(lights):
    assert lights("10-200 RAT; 60-150 7T") == []


def test_an_engine_that_backs_out_of_7t_has_used_its_verdict(lights):
    assert lights("10-200 RAT; 60-80 7T; 150-170 7T") == [(150, 190.02)]


def test_a_fast_train_does_not_inherit_the_verdict_of_a_slow_one(lights):
    assert lights(westward(10, 60) + westward(286, 300)) == [(90, 152.02), (300, 392.02)]


def test_each_slow_train_earns_a_verdict_of_its_own(lights):
    assert lights(westward(10, 60) + westward(250, 300)) == [(90, 152.02), (330, 392.02)]


def test_an_engine_that_left_the_timing_circuit_leaves_no_verdict_behind(lights):
    assert lights("10-80 RAT; " + westward(86, 100)) == [(100, 192.02)]


def test_a_brief_loss_of_shunt_does_not_restart_the_timing(lights):
    assert lights("10-40 RAT; " + westward(41.9, 60)) == [(90, 152.02)]


def test_a_slow_train_that_backs_off_a7t_is_still_warned_for(lights):
    assert lights("10-70 RAT; 60-200 7T; 90-110 A7T") == [(90, 220.02)]


def test_a_slow_train_that_speeds_up_raises_the_alarm(story):
    text = "10-70 RAT; 60-100 7T; 90-110 A7T; 104-120 XT; 108-150 WT"
    assert story(text, SITE, breaks=SHORT).spans("50th.alarm") == [(104, None)]


def test_a_slow_verdict_does_not_hide_an_eastward_train(lights):
    assert lights("10-300 RAT; 60-280 7T; 100-130 WT") == [(100, 150.02)]


def test_an_eastward_train_recedes_over_all_three_circuits(lights):
    text = "10-45 WT; 37-50 XT; 41-63 A7T; 55-77 7T; 68-90 RAT"
    assert lights(text) == [(10, 62.02)]


def test_a_power_cut_forgets_a_slow_verdict(story):
    street = story("10-70 RAT; 60-200 7T; 100-101 box.power off", SITE)
    assert street.spans("50th.gate", "down") == [(100, 210)]


def test_a_train_found_on_the_timing_circuit_at_boot_is_not_taken_for_slow(lights):
    assert lights(westward(10, 400) + "300-320 box.power off") == [(300, 332.02), (400, 492.02)]
