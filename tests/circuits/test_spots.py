"""Spot detectors on the garden railway, which see a train only while it is over them."""

import pytest

SITE = "garden-railway"
SHORT = {"UNDER_MINIMUM", "GATE_NOT_DOWN"}


def cars(at, detector):
    """Three cars take 4 s to pass, and the beam shows the gaps."""
    return "".join(f"{at + 1.5 * n}-{at + 1.5 * n + 1} {detector}; " for n in range(3))


def train(at, first="W", last="E"):
    return cars(at, first) + f"{at + 7}-{at + 12} X; " + cars(at + 15, last)


@pytest.fixture
def down(story):
    return lambda text, breaks=(): story(text, SITE, breaks=breaks).spans("lane.gate", "down")


@pytest.mark.parametrize("way", ["WE", "EW"])
def test_a_train_is_remembered_to_the_lane_and_does_not_warn_again_as_it_leaves(story, way):
    street = story(train(10, *way), SITE)
    assert street.spans("lane.lights") == [(10, 26.02)]
    assert street.spans("lane.bell") == [(10, 13.02)]
    assert street.spans("lane.gate", "down") == [(11, 24)]
    assert street.spans("lane.alarm") == []


def test_a_train_that_never_arrives_is_forgotten_30_s_after_its_last_car(down):
    assert down(cars(10, "W")) == [(11, 44)]


def test_a_train_that_stands_over_a_detector_is_not_forgotten(down):
    assert down("10-200 W; 205-210 X; 215-220 E") == [(11, 212)]


def test_a_train_that_stands_on_the_lane_is_not_forgotten(down):
    assert down(cars(10, "W") + "17-200 X; " + cars(203, "E")) == [(11, 202)]


def test_a_train_longer_than_the_detectors_are_apart_warns_once(down):
    assert down("10-40 W; 17-47 X; 25-55 E") == [(11, 49)]


def test_a_gap_between_cars_on_the_lane_does_not_lift_the_gates(down):
    assert down(cars(10, "W") + cars(17, "X") + cars(25, "E")) == [(11, 23)]


def test_a_forgotten_train_warns_again_at_the_lane_and_raises_the_alarm(story):
    street = story(cars(10, "W") + "100-105 X", SITE, breaks=SHORT)
    assert street.spans("lane.lights") == [(10, 46.02), (100, 109.02)]
    assert street.spans("lane.alarm") == [(100, None)]


def test_the_lock_out_ends_2_s_after_the_far_detector_clears(down):
    assert down(train(10) + train(31.001, "E", "W")) == [(11, 24), (32.001, 45.001)]


def test_a_car_within_2_s_of_the_last_belongs_to_the_train_that_is_leaving(down):
    assert down(train(10) + "30.9-32 E") == [(11, 24)]


@pytest.mark.parametrize(("seen", "again"), [("49-49.9", []), ("52.001-53", [(53.001, 83)])])
def test_the_lock_out_ends_30_s_after_the_lane_cleared(down, seen, again):
    assert down(cars(10, "W") + f"17-22 X; {seen} E")[1:] == again


def test_a_train_that_stays_over_the_far_detector_outlasts_its_lock_out(down):
    assert down(cars(10, "W") + "17-22 X; 25-100 E") == [(11, 24), (53, 130)]


def test_the_lock_out_does_not_hide_a_follower(down):
    assert down(train(10) + train(28)) == [(11, 24), (29, 42)]


@pytest.mark.parametrize("follower", [16.5, 20, 23])
def test_a_follower_that_is_already_past_the_detector_keeps_the_gates_down(story, follower):
    text = train(10) + f"{follower}-{follower + 1} W; 35-37 X"
    assert story(text, SITE, 38).spans("lane.gate", "down") == [(11, None)]


def test_a_train_from_the_other_side_is_not_forgotten_as_the_first_clears_the_lane(down):
    assert down(cars(10, "W") + cars(12, "E") + "17-22 X") == [(11, 46)]


def test_a_train_that_backs_off_the_lane_is_taken_for_a_new_one_at_its_own_detector(down):
    assert down(cars(10, "W") + "17-22 X; " + cars(30, "W")) == [(11, 24), (31, 64)]


def test_something_on_the_lane_too_soon_to_be_the_train_does_not_lift_the_gates(story):
    """The train needs 6.8 s to reach the beam, which anyone who walks over the lane breaks."""
    street = story("10-11 W; 11.5-12 X; 20-22 X", SITE, 23, breaks=SHORT)
    assert street.spans("lane.gate", "down") == [(11, None)]


def test_a_train_that_the_lock_out_of_one_that_backed_off_has_hidden_raises_the_alarm(story):
    street = story("10-11 W; 17-22 X; 29-30 W; 48-49 E; 65-70 X", SITE, 71, breaks=SHORT)
    assert street.spans("lane.gate", "down") == [(11, 24), (30, 60), (66, None)]
    assert street.spans("lane.alarm") == [(65, None)]


def test_a_boot_remembers_a_train_that_may_be_between_the_detectors(down):
    assert down("10-20 box.power off") == [(10, 50)]


def test_a_boot_ends_a_lock_out(down):
    text = cars(10, "W") + "17-22 X; 28-29 box.power off; " + cars(40, "E")
    assert down(text) == [(11, 24), (28, 74)]


def test_the_minimum_warning_is_the_site_s_own(story):
    assert story("10-11 W; 16.9-18 X; 25-26 E", SITE).spans("lane.alarm") == []
