"""What North Junction makes of the order of shunts, and of trains that compete at its east end."""

import pytest


@pytest.fixture
def cleared(story):
    def tell(text, until=None):
        street = story(text, "santa-fe-north-junction", until)
        return street.spans("1W", "yellow"), street.spans("6P", "yellow")

    return tell


def test_an_engine_that_has_left_eastward_gets_no_signal_back_for_15_min(cleared):
    text = "1000-1015 3T1; 1010-1025 1T; 1020 1AT occupied"
    assert cleared(text, 2000) == ([(1920, None)], [])


def test_a_train_of_unknown_heading_counts_as_approaching(cleared):
    assert cleared("10-25 1T; 20 1AT occupied") == ([(30.1, None)], [])


def test_a_westward_train_that_backs_toward_the_crossover_holds_the_passenger_signal(cleared):
    text = "10-25 1AT; 20-35 1T; 30 1BT occupied; 45 SW1 reverse; 50 1T occupied; 60 8AT2 occupied"
    assert cleared(text) == ([(10, 20)], [])


@pytest.mark.parametrize("behind", ["", "20-30 1AT"])
def test_a_train_that_is_found_in_a_section_takes_no_heading_from_one_behind_it(cleared, behind):
    assert cleared(f"10-50 1T; 40-70 1BT; 60-90 1T; 80 1AT occupied; {behind}") == ([], [])


def test_a_switch_is_proved_again_only_once_its_rod_has_stopped_bouncing(cleared):
    text = "10 1AT occupied; 20 SW1.rod moving; 30 SW1.rod normal"
    assert cleared(text) == ([(10, 20), (30.02, None)], [])


def test_a_passenger_train_that_dawdles_loses_its_turn_to_an_inbound_freight(cleared):
    text = "1 SW1 reverse; 10 8AT2 occupied; 210 1AT occupied"
    assert cleared(text) == ([(270, None)], [(10, 210)])


def test_it_does_not_lose_it_to_an_inbound_train_that_keeps_to_the_main(cleared):
    assert cleared("10 8AT2 occupied; 210 1AT occupied") == ([(210, None)], [(10, None)])


@pytest.mark.parametrize("section", ["4T1", "8AT1"])
def test_an_inbound_freight_waits_for_a_train_on_the_passenger_side(cleared, section):
    assert cleared(f"1 SW1 reverse; 10-50 {section}; 20 1AT occupied")[0] == [(55.1, None)]


def test_a_passenger_train_takes_an_inbound_freight_s_signal(cleared):
    text = "1 SW1 reverse; 10 1AT occupied; 20 8AT1 occupied"
    assert cleared(text) == ([(10, 20)], [(80, None)])


@pytest.mark.parametrize(
    "text",
    [
        "10-20 box.power off; 15 1T occupied",
        "1 SW1 reverse; 10-45 1AT; 20 SW1 normal; 30 1T occupied",
    ],
    ids=["found there at boot", "past a signal that was put to red"],
)
def test_a_train_that_may_be_taking_the_crossover_locks_it_however_the_switch_lies(story, text):
    street = story(text + "; 100 5BAT occupied", "santa-fe-north-junction")
    assert street.spans("5W", "yellow") == []


def test_a_train_that_follows_another_out_eastward_clears_no_signal(cleared):
    assert cleared("10 3T1 occupied; 20-40 1T; 30-60 1AT; 50-80 1T; 70 1AT occupied") == ([], [])


def test_a_train_that_leaves_westward_over_the_spotting_section_clears_no_signal(cleared):
    assert cleared("10-30 4T1; 20 6PAT1 occupied") == ([], [])


def test_a_train_with_no_signal_holds_another_s_if_the_crossover_lies_its_way(story):
    street = story("1 SW1 reverse; 10 5BAT occupied; 30 1T occupied", "santa-fe-north-junction")
    assert street.spans("5W", "yellow") == [(10, 30)]
