"""Causes of the alarm that must hold on every side of every track."""

import pytest

from tests.stories import MACY

SHORT = {"UNDER_MINIMUM", "GATE_NOT_DOWN"}


@pytest.mark.parametrize(("near", "far"), ["WE", "EW"])
def test_a_stick_that_reaches_its_limit_warns_again_and_alarms(story, near, far):
    street = story(f"10-50 1{near}T; 40-55 1XT; 45-1000 1{far}T")
    assert street.spans("22nd.gate", "down") == [(15, 57), (962, 1010)]
    assert street.spans("22nd.alarm") == [(957, None)]


@pytest.mark.parametrize("section", ["1WT", "1ET", "2WT", "2ET"])
def test_a_train_that_reappears_within_the_hold_alarms(story, section):
    assert story(f"10-20 {section}; 25-40 {section}").spans("22nd.alarm") == [(25, None)]


@pytest.mark.parametrize("section", ["1WT", "2ET"])
def test_a_train_that_is_1_ms_short_of_its_minimum_warning_alarms(story, section):
    text = f"10-35 {section}; 29.999-40 {section[0]}XT"
    street = story(text, breaks={"UNDER_DESIGN", "GATE_NOT_DOWN"})
    assert street.spans("22nd.alarm") == [(29.999, None)]


@pytest.mark.parametrize("section", ["1WT", "2ET"])
def test_a_cut_out_does_not_excuse_a_later_train_s_short_warning(story, section):
    track = section[0]
    text = f"10-50 {section}; 20-23 {track}KEY on; 100-115 {section}; 110-120 {track}XT"
    assert story(text, breaks=SHORT).spans("22nd.alarm") == [(110, None)]


def test_a_short_warning_alarms_at_a_crossing_without_gates(story):
    street = story(
        "10-25 A; 20-30 XT; 100-101 second.reset on", "st-louis-bevo", breaks={"UNDER_MINIMUM"}
    )
    assert street.spans("second.alarm") == [(20, 100.02)]


def test_a_slow_verdict_that_is_an_hour_old_alarms(story):
    street = story("10-50 RAT; 45-4000 7T", "tampa-50th-street")
    assert street.spans("50th.alarm") == [(3645, None)]


def test_a_gate_that_sticks_part_way_up_alarms(story):
    text = "10-40 3XT; 0 G up; 15 G moving; 27 G down; 42 G moving; 100 G up"
    street = story(text.replace("G", "22nd.gate_position"), breaks={"GATE_SLOW_TO_RISE"})
    assert street.spans("22nd.alarm") == [(57.001, None)]


@pytest.mark.parametrize("detector", "WE")
def test_a_spot_detector_that_is_occupied_for_an_hour_alarms(story, detector):
    assert story(f"10-4000 {detector}", "garden-railway").spans("lane.alarm") == [(3610, None)]


def test_a_pair_s_first_section_alarms_too_if_it_stays_shunted(story):
    assert story("10-3700 EA", MACY).spans("macy.alarm") == [(3610, None)]


@pytest.mark.parametrize(("arrives", "alarm"), [(59.999, []), (60.001, [(72, None)])])
def test_a_pair_is_blinded_only_for_a_train_that_comes_after_its_time_element(
    story, arrives, alarm
):
    assert story(f"10-200 EA; {arrives}-70 EXT", MACY).spans("macy.alarm") == alarm


@pytest.mark.parametrize(
    ("text", "broken", "alarm"),
    [
        ("10-90 1WT; 0 G up; 18 G moving; 110 G up", "GATE_LATE", 35.001),
        ("10-90 1WT; 0 G up; 18 G moving; 30 G down; 32 G moving; 110 G up", "GATE_LATE", 32.5),
        (
            "10-90 1WT; 0 G up; 18 G moving; 30 G down; 100 G moving; 120 G up",
            "GATE_SLOW_TO_RISE",
            115.001,
        ),
        ("10 G moving; 12 G up", "GATE_SLOW_TO_RISE", 10.5),
    ],
    ids=["late down", "lifted", "late up", "drooping"],
)
def test_an_exit_gate_that_is_out_of_place_alarms(story, text, broken, alarm):
    street = story(text.replace("G", "main.exit_gate_position"), "four-quadrant", breaks={broken})
    assert street.spans("main.alarm") == [(alarm, None)]
