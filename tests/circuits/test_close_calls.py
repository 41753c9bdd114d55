"""Moves at the very edge of what may end a warning. Each needs one contact or timer."""

import pytest

from tests.stories import MACY

GARDEN, BEVO, NINTH = "garden-railway", "st-louis-bevo", "st-louis-ninth-street"
SHORT = {"UNDER_MINIMUM", "GATE_NOT_DOWN"}


@pytest.fixture
def down(story):
    return lambda text, breaks=(): story(text, GARDEN, breaks=breaks).spans("lane.gate", "down")


@pytest.mark.parametrize(("lost", "standing"), ["WE", "EW"])
def test_a_key_does_nothing_while_the_other_approach_holds_for_a_lost_shunt(story, lost, standing):
    street = story(f"10-30 1{lost}T; 20-100 1{standing}T; 33-36 1KEY on")
    assert street.spans("22nd.cut_out") == []
    assert street.spans("22nd.gate", "down") == [(15, 110)]


@pytest.mark.parametrize(("thrown", "cut_out"), [(20.019, []), (20.02, [(20.04, 102)])])
def test_a_switch_that_only_bounces_to_normal_at_boot_cuts_out_nothing(story, thrown, cut_out):
    street = story(f"10-20 box.power off; 20-100 1WT; {thrown} 1SW reverse")
    assert street.spans("22nd.cut_out") == cut_out


def test_a_gate_that_has_fallen_by_itself_does_not_silence_the_pre_warning(story):
    text = "10 22nd.gate_position down; 11-50 1WT; 60 22nd.gate_position up"
    assert story(text, breaks={"GATE_SLOW_TO_RISE"}).spans("22nd.bell") == [(11, 15)]


def test_a_switch_that_moves_under_a_crossing_train_leaves_it_no_stick(story):
    street = story("10-50 A; 38-60 AXT; 46-120 C; 52 SW moving; 55 SW normal", NINTH)
    assert street.spans("ninth.lights") == [(10, 130)]


@pytest.mark.parametrize(("clears", "ends"), [(30.019, 60), (30.02, 32.02)])
def test_a_flicker_of_the_island_does_not_stand_for_a_pair_s_train(story, clears, ends):
    assert story(f"10-11 EA; 30-{clears} EXT", MACY).spans("macy.preempt") == [(10, ends)]


@pytest.mark.parametrize(("meets_a", "preempt"), [(11.019, []), (11.02, [(11.02, 61.02)])])
def test_a_truck_is_receding_only_within_the_bounce_time_of_b(story, meets_a, preempt):
    assert story(f"10-11 EB; {meets_a}-12 EA", MACY).spans("macy.preempt") == preempt


@pytest.mark.parametrize(("clears", "ends"), [(17.019, 41), (17.02, 19.02)])
def test_a_flicker_of_the_island_does_not_stand_for_a_remembered_train(down, clears, ends):
    assert down(f"10-11 W; 17-{clears} X") == [(11, ends)]


@pytest.mark.parametrize(("arrives", "ends"), [(13.408, 41), (13.409, 20)])
def test_what_reaches_the_lane_at_over_twice_top_speed_is_not_the_train(down, arrives, ends):
    """50 ft at 10 mph takes 3.409 s."""
    assert down(f"10-11 W; {arrives}-18 X", SHORT) == [(11, ends)]


def test_a_walker_on_the_lane_locks_out_no_detector(down):
    assert down("10-12 X; 20-21 E", SHORT) == [(11, 14), (21, 51)]


def test_with_a_train_from_each_side_neither_is_taken_to_have_crossed(down):
    assert down("10-11 E; 12-13 W; 19-22 X") == [(11, 43)]


def test_a_train_that_passes_a_detector_while_the_lane_is_occupied_waits_out_its_memory(down):
    assert down("10-20 X; 12-13 W; 30-32 X", SHORT) == [(11, 43)]


def test_a_westbound_train_s_lock_out_ends_once_it_has_passed_the_far_detector(down):
    assert down("10-14 E; 17-22 X; 25-29 W; 32-33 W") == [(11, 24), (33, 63)]


def test_the_indicator_is_green_again_only_once_the_lamps_are_steadily_proved(story):
    street = story("10-100 A; 20-30 second.lamps_proved off", BEVO)
    assert street.spans("second.indicator", "green") == [(10, 20), (30.02, 110)]
    assert street.spans("second.alarm") == [(20.5, None)]


@pytest.mark.parametrize(("seen", "again"), [("49-50", []), ("52.001-53", [(53.001, 83)])])
def test_a_westbound_train_s_lock_out_lasts_its_whole_30_s(down, seen, again):
    assert down(f"10-14 E; 17-22 X; {seen} W")[1:] == again


def test_a_lock_out_outlasts_a_train_that_stands_on_the_lane_with_a_gap_at_the_detector(down):
    assert down("10-14 E; 17-60 X; 25-26 W; 55-64 W") == [(11, 62)]


def test_a_train_that_clears_its_detector_and_the_lane_together_has_crossed(down):
    assert down("10-22 W; 17-22 X") == [(11, 24)]


@pytest.mark.parametrize("receding", ["", "10-50 1ET; 40-55 1XT; 45-200 1WT"])
def test_a_key_cuts_out_the_east_approach_if_the_west_does_not_call(story, receding):
    street = story(f"70-150 1ET; 80-83 1KEY on; {receding}")
    assert street.spans("22nd.gate", "down")[-1] == (75, 82)


def test_a_short_receding_train_is_not_held_for_as_if_it_had_vanished(story):
    assert story("10-50 1ET; 40-55 1XT; 45-56 1WT").spans("22nd.gate", "down") == [(15, 57)]


def test_each_train_through_an_approach_of_two_sections_gets_a_stick_of_its_own(story):
    text = "10-50 2WT; 40-55 2XT; 45-65 2ET; 52-80 2EAT; "
    text += "110-150 2WT; 140-155 2XT; 145-165 2ET; 152-180 2EAT"
    assert story(text).spans("22nd.gate", "down") == [(15, 57), (115, 157)]


def test_a_section_that_has_lost_its_shunt_is_not_timed_out(story):
    assert story("10-69 2EAT").spans("22nd.cut_out") == []


def test_a_button_acts_at_whatever_instant_it_is_pressed(story):
    street = story("10 A occupied; 20.007 A_button on", BEVO, 30)
    assert street.spans("second.lights") == [(10, 20.027)]


@pytest.mark.parametrize("cut_out", ["", "10-200 2ET; 20-23 2KEY on"])
def test_a_key_cuts_out_the_west_approach_if_the_east_does_not_call(story, cut_out):
    street = story(f"70-150 2WT; 80-83 2KEY on; {cut_out}")
    assert street.spans("22nd.gate", "down")[-1] == (75, 82)


def test_four_fallen_gates_do_not_silence_the_pre_warning(story):
    text = "10 main.gate_position down; 10 main.exit_gate_position down; 11 1WT occupied"
    street = story(text, "four-quadrant", 20, breaks={"GATE_SLOW_TO_RISE"})
    assert street.spans("main.bell") == [(11, 14)]
