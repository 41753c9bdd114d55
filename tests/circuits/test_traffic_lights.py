"""Alameda Street's traffic cycle, and the trains that interrupt it. At time 0 `ns` turns green.

Left alone it is green to 30 s, and `ew` from 36 to 61 s.
"""

import pytest

from tests.circuits.cycles import from_green, green_ms, later, loaded, shown, since
from tests.stories import MACY, Street, judge, play, rows_of

FLORENCE = "alameda-florence-avenue"


def truck(at, first="EA", second="EB"):
    return later(f"0-0.75 {first}; 0.5-1.25 {second}", round(at * 1000)) + "; "


def train(at):
    """It preempts for 28 s."""
    return truck(at) + later("18-26 EXT", round(at * 1000)) + "; "


@pytest.fixture
def macy(story):
    return lambda text, until: from_green(story, MACY, "macy.ns", text, until)


@pytest.fixture
def florence(story):
    return lambda text, until: from_green(story, FLORENCE, "florence.ns", text, until)


def test_the_streets_take_turns_with_4_s_of_yellow_and_2_s_of_all_red(macy):
    street = macy("1 ac_power off", 100)
    assert shown(street, "macy.ns") == "0 green, 30 yellow, 34 red, 67 green, 97 yellow"
    assert shown(street, "macy.ew") == "0 red, 36 green, 61 yellow, 65 red"


def test_a_train_brings_both_streets_to_red_and_the_cycle_resumes_behind_it(macy):
    street = macy(train(10), 100)
    assert shown(street, "macy.ns") == "0 green, 10 yellow, 14 red, 69 green, 99 yellow"
    assert shown(street, "macy.ew") == "0 red, 38 green, 63 yellow, 67 red"


@pytest.mark.parametrize("at", [32, 35, 36])
def test_a_train_between_greens_shortens_no_yellow_and_the_red_stays_red(macy, at):
    street = macy(train(at), 70)
    assert shown(street, "macy.ns") == "0 green, 30 yellow, 34 red"
    assert shown(street, "macy.ew") == f"0 red, {at + 28} green"


def test_both_streets_are_red_4_s_after_a_pulse_at_any_point_of_the_cycle():
    site, start_ms = loaded(MACY), green_ms(MACY, "macy.ns")
    for call_ms in range(250, 67_000, 1000):
        at_ms = start_ms + call_ms
        trace = play(site, rows_of(train(at_ms / 1000)), "sim", at_ms + 40_000)
        street = Street(since(trace, at_ms + 4000), judge(site, trace, at_ms + 40_000))
        assert street.broken == set(), call_ms
        reds = {street.spans(light, "red")[0] for light in ("macy.ns", "macy.ew")}
        assert reds == {(0, 24), (0, None)}, call_ms


def test_the_briefest_preemption_still_gets_a_whole_yellow_and_all_red(macy):
    street = macy("10-10.1 EXT", 30)
    assert shown(street, "macy.ns") == "0 green, 10 yellow, 14 red"
    assert shown(street, "macy.ew") == "0 red, 16 green"


def test_a_train_that_stops_short_lets_the_street_go_and_stops_it_again_as_it_moves(macy):
    street = macy(truck(10) + train(70), 100)
    assert shown(street, "macy.ew") == "0 red, 60 green, 70 yellow, 74 red"
    assert street.spans("macy.ns", "green") == [(0, 10), (98, None)]


def test_a_receding_train_leaves_the_cycle_alone(macy):
    assert shown(macy(truck(10, "EB", "EA"), 60), "macy.ns") == "0 green, 30 yellow, 34 red"


def test_the_street_waits_for_the_later_of_two_trains(macy):
    street = macy(train(10) + truck(30, "WA", "WB") + "48-56 WXT", 70)
    assert shown(street, "macy.ew") == "0 red, 58 green"


def test_the_lights_are_red_through_a_power_cut_and_for_50_s_after_it(macy):
    street = macy("10-20 box.power off", 80)
    assert shown(street, "macy.ns") == "0 green, 10 red, 70 green"
    assert shown(street, "macy.ew") == "0 red"


@pytest.mark.parametrize(
    ("pair", "island"), [("E", "EXT"), ("W", "WXT"), ("T", "EXT"), ("C", "WXT")]
)
def test_each_pair_at_florence_avenue_stops_the_street_until_its_train_has_crossed(
    florence, pair, island
):
    street = florence(truck(10, f"{pair}A", f"{pair}B") + f"28-36 {island}", 50)
    assert street.spans("florence.preempt") == [(10, 38)]
    assert shown(street, "florence.ns") == "0 green, 10 yellow, 14 red"
    assert shown(street, "florence.ew") == "0 red, 38 green"


def test_moves_away_from_florence_avenue_over_the_auxiliary_pairs_do_not_stop_it(florence):
    street = florence(truck(5, "TB", "TA") + truck(15, "CB", "CA"), 60)
    assert street.spans("florence.preempt") == []


def test_a_switching_move_that_never_crosses_holds_florence_avenue_for_50_s(florence):
    assert florence(truck(10, "TA", "TB"), 80).spans("florence.preempt") == [(10, 60)]


def test_an_engine_out_of_the_turnout_is_not_forgotten_as_a_main_line_train_clears(florence):
    street = florence(train(10) + truck(33, "TA", "TB") + "55-60 EXT", 80)
    assert street.spans("florence.preempt") == [(10, 62)]
