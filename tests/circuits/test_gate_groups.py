"""Three crossings in one box, one of them with three gates."""

import pytest

SITE = "tampa-13th-street"
STREETS = ["13th", "5th", "14th"]
GATES = ["13th.gate_position", "13th.gate2_position", "13th.gate3_position"]
EASTWARD = (
    "10-46 1-WT; 36-50 1-13XT; 40-54 1-13ET; 44-58 1-5XT; 48-62 1-5ET; 52-66 1-14XT; 56-92 1-14ET; "
)
WESTWARD = (
    "10-46 2-14ET; 36-50 2-14XT; 40-54 2-5ET; 44-58 2-5XT; 48-62 2-13ET; 52-66 2-13XT; 56-92 2-WT; "
)


def down(street):
    return [street.spans(f"{name}.gate", "down") for name in STREETS]


def test_an_eastward_train_closes_the_group_together_and_opens_each_street_behind_it(story):
    street = story(EASTWARD, SITE)
    assert down(street) == [[(15, 52)], [(15, 60)], [(15, 68)]]
    assert [street.spans(f"{name}.alarm") for name in STREETS] == [[], [], []]


def test_a_westward_train_opens_the_streets_in_the_other_order(story):
    assert down(story(WESTWARD, SITE)) == [[(15, 68)], [(15, 60)], [(15, 52)]]


def test_trains_that_meet_hold_each_street_until_both_have_crossed_it(story):
    assert down(story(EASTWARD + WESTWARD, SITE)) == [[(15, 68)], [(15, 60)], [(15, 68)]]


def test_a_follower_is_warned_for_while_the_first_train_recedes(story):
    street = story(EASTWARD + "75-120 1-WT", SITE)
    assert street.spans("13th.gate", "down") == [(15, 52), (80, 130)]
    assert street.spans("14th.gate", "down") == [(15, 68), (75, 130)]


def test_a_train_that_comes_back_towards_a_street_it_has_left_closes_it_again(story):
    text = EASTWARD.replace("56-92", "56-210") + "200-230 1-14XT"
    street = story(text, SITE, 215, breaks={"UNDER_MINIMUM", "GATE_NOT_DOWN"})
    assert street.spans("13th.lights") == [(10, 62.02), (200, None)]
    assert street.spans("5th.lights") == [(10, 70.02), (200, None)]


def test_a_key_opens_its_own_street_and_no_other(story):
    street = story("10-200 1-WT; 40-43 13th.key1 on", SITE)
    assert down(street) == [[(15, 42)], [(15, 210)], [(15, 210)]]


def test_a_test_handle_works_its_own_street_and_no_other(story):
    assert down(story("10-50 5th.test on", SITE)) == [[], [(15, 50.02)], []]


@pytest.mark.parametrize("gate", GATES)
def test_the_bell_waits_for_the_last_gate_down_and_the_lights_for_the_last_up(story, gate):
    slow = f"0 {gate} up; 15 {gate} moving; 30 {gate} down; 52 {gate} moving; 63 {gate} up"
    street = story(EASTWARD + slow, SITE)
    assert street.spans("13th.bell") == [(10, 30.02)]
    assert street.spans("13th.lights") == [(10, 63.02)]
    assert street.spans("13th.alarm") == []


@pytest.mark.parametrize("gate", GATES)
def test_any_one_gate_that_sticks_up_keeps_the_bell_ringing_and_raises_the_alarm(story, gate):
    street = story(EASTWARD + f"0 {gate} up", SITE, breaks={"GATE_LATE", "GATE_NOT_DOWN"})
    assert street.spans("13th.bell") == [(10, 52)]
    assert street.spans("13th.alarm") == [(32.001, None)]
    assert street.spans("5th.alarm") == []


def test_a_power_cut_closes_all_three_streets(story):
    assert down(story("10-40 box.power off", SITE)) == [[(10, 42)]] * 3
