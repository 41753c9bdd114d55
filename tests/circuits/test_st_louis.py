"""The Manufacturers Railway: STOP signs, indicators, the Bevo diamond and Ninth Street's switch."""

import pytest

from tests.circuits.cycles import shown

BROADWAY, BEVO, NINTH = "st-louis-broadway", "st-louis-bevo", "st-louis-ninth-street"
EASTWARD = "10-50 WT; 38-61 7XT; 49-77 MT; 65-88 BXT; 76-115 ET; "
WESTWARD = "10-50 ET; 38-61 BXT; 49-77 MT; 65-88 7XT; 76-115 WT; "
LEAD = "10-50 A; 38-60 XT; 46-90 B; "


@pytest.mark.parametrize(
    ("train", "first", "second"),
    [(EASTWARD, "seventh", "broadway"), (WESTWARD, "broadway", "seventh")],
    ids=["eastward", "westward"],
)
def test_a_train_on_one_street_is_already_warned_for_at_the_next(story, train, first, second):
    street = story(train, BROADWAY)
    for name, span in ((first, (10, 63)), (second, (38, 90))):
        for device in ("lights", "bell", "stop_sign"):
            assert street.spans(f"{name}.{device}") == [span]
        assert shown(street, f"{name}.indicator") == "0 dark, {} green, {} dark".format(*span)
        assert street.spans(f"{name}.alarm") == []


def test_a_lamp_out_turns_that_street_s_indicator_red_and_raises_its_alarm(story):
    street = story(EASTWARD + "20-30 seventh.lamps_proved off", BROADWAY)
    assert shown(street, "seventh.indicator") == "0 dark, 10 green, 20 red, 30.02 green, 63 dark"
    assert street.spans("seventh.lights") == [(10, 63)]
    assert street.spans("seventh.alarm") == [(20.5, None)]
    assert street.spans("broadway.alarm") == []


def test_failed_lamps_show_red_only_while_they_should_be_working(story):
    street = story("5 seventh.lamps_proved off; " + EASTWARD, BROADWAY)
    assert shown(street, "seventh.indicator") == "0 dark, 10 red, 63 dark"


def test_a_power_cut_lights_the_stop_sign_and_shows_the_engineman_red(story):
    street = story("10-20 box.power off", BROADWAY)
    assert street.spans("broadway.stop_sign") == [(10, 22)]
    assert shown(street, "broadway.indicator") == "0 dark, 10 red, 22 dark"


def test_a_train_on_the_bevo_lead_gets_both_greens_and_holds_the_cross_line_at_red(story):
    street = story(LEAD, BEVO)
    assert street.spans("second.stop_sign") == [(10, 62)]
    assert street.spans("second.indicator", "green") == [(10, 62)]
    assert street.spans("second.cross_clear") == [(0, None)]
    assert shown(street, "second.cross_indicator") == "0 dark, 10 red, 62 dark"


def test_a_train_on_the_cross_line_that_came_first_keeps_its_green(story):
    street = story("10-60 CROSS; 30-100 A; 80-110 XT; 90-140 B", BEVO)
    assert street.spans("second.cross_indicator", "green") == [(10, 62)]
    assert street.spans("second.cross_clear", "off") == [(10, 62)]
    assert shown(street, "second.indicator") == "0 dark, 10 red, 62 green, 112 dark"
    assert street.spans("second.lights") == [(30, 112)]


def test_a_train_on_the_cross_line_that_came_second_waits_for_the_lead_to_clear(story):
    street = story(LEAD + "40-100 CROSS", BEVO)
    assert street.spans("second.indicator", "green") == [(10, 40)]
    assert street.spans("second.cross_indicator", "green") == [(62, 102)]


def test_trains_that_reach_the_diamond_together_both_get_red_until_a_button_gives_way(story):
    street = story("10-200 A; 10-100 CROSS; 50-120 A_button on", BEVO, 150)
    assert street.spans("second.cross_indicator", "green") == [(50.02, 102)]
    assert street.spans("second.indicator", "green") == [(120.02, None)]


def test_an_engine_that_fouls_the_diamond_takes_the_cross_line_s_green_away(story):
    street = story("10-100 CROSS; 20-70 A; 50-75 XT; 60-110 B", BEVO)
    assert street.spans("second.cross_indicator", "green") == [(10, 50), (77, 102)]


@pytest.mark.parametrize("cars", ["A", "B"])
def test_a_button_cuts_out_standing_cars_and_shows_red_until_it_is_released(story, cars):
    street = story(f"10-9000 {cars}; 40-8000 {cars}_button on", BEVO, 8100)
    assert street.spans("second.lights") == [(10, 40.02), (8000, None)]
    assert street.spans("second.cut_out") == [(40.02, 8000)]
    assert shown(street, "second.indicator") == "0 dark, 10 green, 40 red, 8000.02 green"
    assert street.spans("second.alarm") == []


def test_the_cut_out_alarm_waits_12_h_at_the_bevo_plant(story):
    street = story("10 A occupied; 40 A_button on", BEVO, 44_000)
    assert street.spans("second.alarm") == [(43_240.02, None)]


def test_a_button_leaves_the_other_approach_protected(story):
    street = story("10-300 A; 40-290 A_button on; 100-130 B", BEVO, 190)
    assert street.spans("second.lights") == [(10, 40.02), (100, 140)]


def test_cars_pulled_out_against_the_red_are_warned_for_at_the_island_with_no_alarm(story):
    street = story("10-120 A; 40 A_button on; 100-130 XT; 110-160 B", BEVO)
    assert street.spans("second.lights") == [(10, 40.02), (100, 132)]
    assert street.spans("second.indicator", "red") == [(40, None)]
    assert street.spans("second.alarm") == []


def test_a_button_left_on_never_cuts_out_a_later_train(story):
    street = story("10-60 A; 40 A_button on; 100-200 A", BEVO)
    assert street.spans("second.lights") == [(10, 40.02), (100, 210)]
    assert street.spans("second.indicator", "red") == [(40, None)]


def test_a_button_left_on_whose_contact_bounces_does_not_cut_out_a_later_train(story):
    street = story("5 A_button on; 100-200 A; 110-110.01 A_button off", BEVO)
    assert street.spans("second.lights") == [(100, 210)]


def test_after_a_boot_a_button_must_be_released_before_it_cuts_out_again(story):
    text = "10-300 A; 40-150 A_button on; 100-101 box.power off; 160 A_button on"
    assert story(text, BEVO).spans("second.lights") == [(10, 40.02), (100, 160.02)]


def test_a_boot_gives_neither_railway_a_green_until_the_circuits_have_been_read(story):
    street = story("10-100 CROSS; 30-40 box.power off", BEVO)
    assert street.spans("second.cross_indicator", "green") == [(10, 30), (42, 102)]
    assert street.spans("second.indicator", "green") == []


def pull_out(lead, until):
    return f"10-50 {lead}; 38-60 {lead}XT; 46-{until} C; "


def test_an_engine_that_pulls_from_a_into_c_is_receding(story):
    assert story(pull_out("A", 300), NINTH).spans("ninth.lights") == [(10, 62)]


@pytest.mark.parametrize(
    ("first", "second", "lies", "thrown"),
    [("A", "B", "normal", "reverse"), ("B", "A", "reverse", "normal")],
)
def test_throwing_the_switch_warns_for_the_push_up_the_other_lead(
    story, first, second, lies, thrown
):
    push = f"100 SW moving; 103 SW {thrown}; 130-150 {second}XT; 138-180 {second}"
    street = story(f"1 SW {lies}; " + pull_out(first, 142) + push, NINTH)
    assert street.spans("ninth.lights") == [(10, 62), (100, 152)]
    assert street.spans("ninth.indicator", "green") == [(10, 62), (100, 152)]
    assert street.spans("ninth.alarm") == []


def test_a_switch_that_is_only_half_thrown_drops_the_stick_too(story):
    street = story(pull_out("A", 200) + "100 SW moving; 101 SW normal", NINTH)
    assert street.spans("ninth.lights") == [(10, 62), (100, 210)]


def test_a_switch_thrown_and_thrown_back_is_not_taken_for_a_poor_shunt(story):
    throws = "100 SW moving; 102 SW reverse; 106 SW moving; 108 SW normal"
    street = story(pull_out("A", 200) + throws, NINTH)
    assert street.spans("ninth.lights") == [(10, 62), (100, 210)]
    assert street.spans("ninth.alarm") == []


@pytest.mark.parametrize("lies", ["normal", "reverse", "moving"])
def test_a_train_that_comes_in_by_c_is_warned_for_however_the_switch_lies(story, lies):
    assert story(f"1 SW {lies}; 10-50 C", NINTH).spans("ninth.lights") == [(10, 60)]


def test_an_engine_receding_in_c_does_not_hide_one_on_the_other_lead(story):
    street = story(pull_out("A", 300) + "100-130 B", NINTH)
    assert street.spans("ninth.lights") == [(10, 62), (100, 140)]


def test_an_engine_that_trails_the_switch_from_the_wrong_lead_keeps_the_warning_on(story):
    assert story(pull_out("B", 200), NINTH).spans("ninth.lights") == [(10, 210)]


def test_a_boot_drops_the_stick_at_ninth_street(story):
    street = story(pull_out("A", 200) + "100-101 box.power off", NINTH)
    assert street.spans("ninth.lights") == [(10, 62), (100, 210)]
