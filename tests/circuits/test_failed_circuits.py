"""A circuit that fails or flickers must not hide a train unnoticed."""

from tests.stories import MACY

GARDEN = "garden-railway"


def test_a_flicker_of_the_island_does_not_release_the_street_before_a_slow_train(story):
    street = story("10-11 EA; 10.5-11.5 EB; 30-30.015 EXT; 45-55 EXT", MACY)
    assert street.spans("macy.preempt") == [(10, 57)]


def test_nor_does_it_end_the_memory_of_a_train_that_has_passed_a_detector(story):
    street = story("10-12 W; 20-20.015 X; 30-33 X", GARDEN)
    assert street.spans("lane.gate", "down") == [(11, 35)]


def test_a_pair_that_has_failed_shunted_raises_the_alarm_after_the_first_train_that_it_hides(story):
    street = story("10 EB occupied; 200-210 EXT", MACY)
    assert street.spans("macy.preempt") == [(200, 212)]
    assert street.spans("macy.alarm") == [(212, None)]


def test_a_train_that_stands_on_a_pair_and_then_goes_on_raises_none(story):
    street = story("10-203 EA; 10.5-203.5 EB; 200-230 EXT", MACY)
    assert street.spans("macy.alarm") == []
