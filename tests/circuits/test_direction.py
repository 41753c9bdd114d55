"""The directional stick: when it lets the street go, and when it must not."""

from tests.conftest import shipped
from tests.stories import play, rows_of

EASTBOUND_2 = "10-50 2WT; 40-55 2XT; 45-65 2ET"


def down(street):
    return street.spans("22nd.gate", "down")


def test_a_receding_train_that_stops_keeps_the_street_open(story):
    assert down(story("10-50 1WT; 40-55 1XT; 45-600 1ET")) == [(15, 57)]


def test_the_stick_drops_when_the_approach_clears_so_the_train_is_warned_coming_back(story):
    street = story("10-50 1WT; 40-55 1XT; 45-80 1ET; 82-130 1ET; 120-135 1XT; 125-160 1WT")
    assert street.spans("22nd.lights") == [(10, 67.02), (82, 147.02)]


def test_the_stick_has_a_limit_so_a_failed_circuit_cannot_hide_trains_for_long(story):
    street = story("10-50 1WT; 40-55 1XT; 45 1ET occupied", until=1200)
    assert street.spans("22nd.lights") == [(10, 67.02), (957, None)]
    assert street.spans("22nd.alarm") == [(957, None)]


def test_a_train_that_comes_back_into_a_nearer_section_drops_the_stick(story):
    street = story(EASTBOUND_2 + "; 52-110 2EAT; 100-140 2ET; 130-145 2XT; 135-170 2WT")
    assert street.spans("22nd.lights") == [(10, 67.02), (100, 157.02)]


def test_a_train_that_backs_out_of_the_outer_section_drops_the_stick(story):
    street = story("10-50 2WT; 40-55 2XT; 45-140 2ET; 60-100 2EAT; 130-145 2XT; 135-170 2WT")
    assert street.spans("22nd.lights") == [(10, 67.02), (102, 157.02)]


def test_a_train_that_reverses_inside_one_circuit_is_seen_at_the_island(story):
    street = story(
        "10-50 1WT; 40-55 1XT; 45-210 1ET; 200-215 1XT; 205-240 1WT",
        breaks={"UNDER_MINIMUM", "GATE_NOT_DOWN"},
    )
    assert street.spans("22nd.lights") == [(10, 67.02), (200, 227.02)]
    assert street.spans("22nd.alarm") == [(200, None)]


def test_a_switcher_in_the_east_approach_does_not_hide_a_through_train(story):
    street = story("10-40 1ET; 30-70 1WT; 60-75 1XT; 65-100 1ET")
    assert down(street) == [(15, 77)]


def test_a_train_waiting_beyond_the_island_is_not_taken_for_the_receding_one(story):
    street = story("10-50 1WT; 20-300 1ET; 40-55 1XT")
    assert down(street) == [(15, 310)]


def test_an_engine_that_backs_off_the_island_does_not_cut_out_a_train_from_beyond(story):
    street = story("10-70 1WT; 40-60 1XT; 50-110 1ET; 100-115 1XT; 105-140 1WT")
    assert down(street) == [(15, 117)]


def test_a_train_that_enters_the_outer_section_while_another_crosses_is_not_cut_out(story):
    street = story("10-50 2WT; 40-55 2XT; 42-100 2EAT; 45-90 2ET")
    assert down(street) == [(15, 110)]


def test_a_train_that_skips_a_section_of_a_long_approach_is_not_the_receding_one(story, edited):
    site = edited(
        '"2ET", "2EAT"]', '"2ET", "2EAT", "FAR"]', "3XT = {", 'FAR = { length = "300 ft" }\n3XT = {'
    )
    street = story("10-50 2WT; 40-55 2XT; 45-200 2ET; 100-150 FAR", site)
    assert down(street) == [(15, 57), (105, 210)]


def test_a_train_that_parts_over_the_street_leaves_no_stick(story):
    street = story("10-200 1WT; 40-55 1XT; 45-300 1ET")
    assert down(street) == [(15, 310)]


def test_a_following_train_is_warned_while_the_first_recedes(story):
    street = story("10-50 1WT; 40-55 1XT; 45-100 1ET; 80-130 1WT; 120-135 1XT; 125-160 1ET")
    assert street.spans("22nd.lights") == [(10, 67.02), (80, 147.02)]


def test_a_stick_on_one_track_does_not_touch_the_other(story):
    street = story("10-50 1WT; 40-55 1XT; 45-600 1ET; 100-130 2EAT")
    assert street.spans("22nd.lights") == [(10, 67.02), (100, 150.02)]


def test_a_track_with_one_approach_has_no_stick(story, edited):
    street = story("10-30 1XT; 20-60 1WT", edited('east = ["1ET"]', ""))
    assert down(street) == [(15, 70)]
    assert street.spans("22nd.alarm") == []


def test_a_gap_that_opens_as_the_island_clears_does_not_restart_the_pre_warning():
    rows = rows_of("1-3 2-WT; 2-3 2-13XT; 2.5-60 2-13ET; 2.5-3 2-5XT; 2.5-60 2-5ET")
    trace = play(shipped("tampa-13th-street"), rows, until_ms=50_000)
    assert [(ms, value) for ms, name, value in trace if name == "13th.gate"] == [
        (0, "up"),
        (6000, "down"),
    ]
