"""A second train, or a second call, while the first is still being dealt with."""

import pytest

QUADRANT, RICHMOND = "four-quadrant", "richmond"
UNANNOUNCED = {"UNDER_MINIMUM", "GATE_NOT_DOWN", "TRACK_NOT_CLEARED"}  # it appears on the island


@pytest.fixture
def quadrant(story):
    return lambda text, until=None: story(text, QUADRANT, until, breaks=UNANNOUNCED)


def test_another_train_on_the_island_does_not_account_for_one_that_vanishes_far_out(quadrant):
    assert quadrant("10-30 1WAT; 20-30 1XT").spans("main.gate", "down") == [(24, 40)]


def test_the_gates_stay_down_through_the_hold_of_a_second_train_s_advance_call(quadrant):
    assert quadrant("10-30 1XT; 20-40 1WAT").spans("main.gate", "down") == [(14, 50)]


def test_a_second_train_during_the_rise_has_its_own_track_clearance(quadrant):
    street = quadrant("10-50 2XT; 56-70 1WAT; 65-110 1WT", 120)
    assert street.spans("junction.northbound", "green")[1:] == [(16, 31), (62, 81.02)]


def test_a_second_call_has_its_whole_green_though_the_first_s_is_nearly_over(quadrant):
    street = quadrant("10-20 2XT; 24-30 1WAT; 25-100 1WT", 100)
    assert street.spans("junction.northbound", "green")[1:] == [(16, 39)]


def test_a_short_train_keeps_its_stick_though_the_sections_ahead_of_it_are_clear(story):
    text = "10-50 1-WT; 45-55 1-13XT; 50-65 1-13ET; 60-70 1-5XT; 65-80 1-5ET; 75-85 1-14XT; "
    street = story(text + "80-110 1-14ET", "tampa-13th-street")
    assert street.spans("13th.gate", "down") == [(15, 57)]


def test_so_does_a_short_westbound_train(story):
    text = "10-50 1-14ET; 45-55 1-14XT; 50-65 1-5ET; 60-70 1-5XT; 65-80 1-13ET; 75-85 1-13XT; "
    street = story(text + "80-110 1-WT", "tampa-13th-street")
    assert street.spans("5th.gate", "down") == [(15, 72)]


@pytest.mark.parametrize(
    ("text", "greens"),
    [
        ("10-30 4AT; 20-30 4XT; 40 4AT occupied", [(16, 32), (46, None)]),
        ("10-20 4XT; 23 4XT occupied", [(16, 22), (23.02, None)]),
        ("10-30 4AT; 20-40 4XT; 35 4AT occupied", [(16, None)]),
    ],
    ids=["after the street was let go", "before that", "with the first still on the island"],
)
def test_a_lever_at_auto_signals_a_second_train(story, text, greens):
    assert story(text, RICHMOND).spans("sig4", "green") == greens


def test_a_lever_s_time_out_starts_only_once_a_signalled_train_is_on_the_island(story):
    street = story("10-20 4XT; 24 lever4 st; 26 4XT occupied", RICHMOND, 60)
    assert street.spans("sixth_byrd.ew", "green") == [(56, None)]


def test_the_flashing_of_a_fire_call_ends_in_a_whole_yellow_before_a_train_is_signalled(story):
    street = story("10-16 fire on; 14 4XT occupied", RICHMOND, 30)
    assert street.spans("sixth_byrd.ns", "flashing_yellow") == [(10.02, 16)]
    assert street.spans("sixth_byrd.ns", "yellow") == [(16, 20)]
    assert street.spans("sig4", "green") == [(22, None)]
