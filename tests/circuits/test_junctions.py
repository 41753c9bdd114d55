"""The Santa Fe's automatic interlockings. A section counts as clear 5.1 s after its last shunt."""

from dataclasses import dataclass

import pytest

from tests.circuits.cycles import shown

NORTH, SOUTH = "santa-fe-north-junction", "santa-fe-south-junction"


def run(at, *sections):
    """A train enters a section every 10 s, and is on each for 15 s."""
    return "".join(f"{at + 10 * n}-{at + 10 * n + 15} {s}; " for n, s in enumerate(sections))


def cleared(street, signal):
    return street.spans(signal, "yellow")


@pytest.fixture
def freight(story):
    """When 1404F is clear for a freight that waits on 4FAT from 20 s."""
    return lambda text: cleared(story("20 4FAT occupied; " + text, NORTH, 400), "1404F")


@pytest.mark.parametrize("lies", ["normal", "reverse"])
@pytest.mark.parametrize("section", ["2T1", "2T2", "5BAT"])
def test_1404f_is_held_by_its_own_route_however_switch_3_lies(story, section, lies):
    street = story(f"1 SW3 {lies}; 10 4FAT occupied; 20-50 {section}", NORTH)
    assert cleared(street, "1404F") == [(10, 20), (55.1, None)]


@pytest.mark.parametrize(
    "fault", ["SW3 moving", "SW3.point moving", "SW3.rod moving", "SW3.point reverse"]
)
def test_1404f_is_held_while_switch_3_is_proved_in_neither_position(freight, fault):
    assert freight(f"30 {fault}; 50 {fault.split()[0]} normal") == [(20, 30), (50.02, None)]


def test_point_and_rod_prove_a_switch_only_once_both_have_moved(freight):
    assert freight("30 SW3.rod reverse; 33 SW3.point reverse") == [(20, 30), (33.02, None)]


@pytest.mark.parametrize("section", ["3T1", "4T2A", "4T2B", "4T1"])
def test_1404f_is_held_by_a_train_of_unknown_direction_with_switch_3_normal(freight, section):
    assert freight(f"10-50 {section}") == [(55.1, None)]


@pytest.mark.parametrize("reverse", ["1 SW3 reverse", "1 SW3.point reverse; 1 SW3.rod reverse"])
def test_with_switch_3_reversed_nothing_on_the_passenger_side_holds_1404f(freight, reverse):
    sections = ["8AT1", "8AT2", "6PAT2", "6PAT1", "4T1", "4T2B", "4T2A", "3T1"]
    alone = "".join(f"{100 + 30 * n}-{110 + 30 * n} {s}; " for n, s in enumerate(sections))
    assert freight(f"{reverse}; {run(10, *sections)}{alone}") == [(20, None)]


def test_1404f_is_held_by_an_eastward_train_all_the_way_through_the_junction(freight):
    assert freight(run(10, "4T1", "4T2B", "4T2A", "3T1", "2T2", "5BAT")) == [(80.1, None)]


def test_a_westward_freight_over_the_crossover_does_not_hold_1404f(story):
    text = "1 SW1 reverse; 5 4FAT occupied; " + run(10, "1AT", "1T", "3T1", "4T2A", "4T2B", "3FT")
    street = story(text, NORTH)
    assert cleared(street, "1404F") == [(5, None)]
    assert cleared(street, "1W") == [(10, 20)]


def test_a_westward_train_that_turns_back_holds_1404f(freight):
    text = "1 SW1 reverse; " + run(10, "1AT", "1T", "3T1") + "40-110 4T2A; 100-130 3T1"
    assert freight(text) == [(20, 100), (135.1, None)]


def test_a_boot_forgets_that_a_train_was_westward(freight):
    text = "1 SW1 reverse; " + run(10, "1AT", "1T", "3T1") + "40-200 4T2A; 70-71 box.power off"
    assert freight(text) == [(20, 70), (205.1, None)]


@pytest.mark.parametrize("section", ["8AT1", "8AT2", "6PAT2"])
def test_1404f_is_held_by_the_passenger_approach_with_switches_3_and_14_normal(freight, section):
    assert freight(f"10-50 {section}") == [(55.1, None)]


@pytest.mark.parametrize("reverse", ["1 SW14 reverse", "1 SW14.point reverse; 1 SW14.rod reverse"])
def test_with_switch_14_reversed_the_passenger_approach_does_not_hold_1404f(freight, reverse):
    assert freight(f"{reverse}; 10-50 8AT1; 100-150 6PAT2") == [(20, None)]


@pytest.mark.parametrize("fault", ["SW14 moving", "SW14.point reverse", "SW14.rod reverse"])
def test_switch_14_must_be_proved_reversed_to_let_1404f_clear(freight, fault):
    assert freight(f"1 {fault}; 10-50 8AT1") == [(55.1, None)]


def test_a_train_leaving_westward_along_the_passenger_approach_does_not_hold_1404f(freight):
    assert freight("10-25 6PAT1; 20-150 6PAT2; 140-200 8AT2; 190-250 8AT1") == [(90.1, None)]


@pytest.mark.parametrize("lies", ["normal", "reverse"])
def test_the_spotting_section_holds_1404f_for_any_time_however_switch_14_lies(freight, lies):
    assert freight(f"1 SW14 {lies}; 10-300 6PAT1") == [(305.1, None)]


def test_the_3_min_run_across_all_three_sections_of_the_approach(freight):
    assert freight("10-80 8AT1; 70-140 8AT2; 130 6PAT2 occupied") == [(250, None)]


def test_a_switch_thrown_in_front_of_a_passenger_train_leaves_its_route_locked(story):
    street = story("10 8AT1 occupied; 20 4FAT occupied; 30 SW14 reverse", NORTH)
    assert cleared(street, "6P") == [(10, 30.02)]
    assert cleared(street, "1404F") == [(90.02, None)]


def test_a_train_that_closes_up_on_one_of_unknown_direction_counts_as_eastward(freight):
    first = "10-50 8AT2; " + run(40, "6PAT2", "6PAT1", "4T1", "4T2B", "4T2A", "3T1", "2T2", "5BAT")
    assert freight(first + "30-150 8AT1") == [(155.1, None)]


@pytest.mark.parametrize("cut", ["", "70-71 box.power off"], ids=["powered", "across a boot"])
def test_a_route_stays_locked_under_its_train_though_a_switch_ahead_is_thrown(story, cut):
    text = "1 SW1 reverse; 1 SW3 reverse; " + run(10, "6PAT1", "4T1", "4T2B", "4T2A")
    street = story(text + f"50 3T1 occupied; 60 SW1 normal; 200 1AT occupied; {cut}", NORTH)
    assert cleared(street, "6P") == [(10, 20)]
    assert cleared(street, "1W") == []


def test_an_engine_is_signalled_back_along_the_freight_main_with_switch_2_reversed(story):
    street = story("1 SW2 reverse; " + run(10, "5BAT", "2T2", "2T1", "4FAT"), NORTH)
    assert cleared(street, "5W") == [(10, 20)]
    assert cleared(street, "1404F") == []


def test_the_train_indicator_warns_the_yard_of_an_inbound_train(story):
    street = story(run(10, "1AT", "1T", "1BT") + "100-110 box.power off", NORTH)
    assert street.spans("train_indicator") == [(10, 37), (100, 112)]


def test_the_indicator_at_switch_14_shows_an_outbound_passenger_train(story):
    street = story(run(10, "8AT1", "8AT2", "6PAT2", "6PAT1"), NORTH)
    assert street.spans("SW14_indicator") == [(10, 47)]


@dataclass
class Junction:
    """The same parts, as each junction names them."""

    site: str
    passenger: str
    outer: str
    middle: str
    spotting: str
    passenger_route: str
    freight: str
    freight_approach: str
    freight_route: str
    inbound: str
    inbound_approach: str
    inbound_route: str
    crossover_route: str
    crossover: str
    spring: str
    engine: str
    exit: str


JUNCTIONS = [
    Junction(
        NORTH,
        *("6P", "8AT2", "6PAT2", "6PAT1", "4T1 4T2B 4T2A 3T1 2T2 5BAT"),
        *("1404F", "4FAT", "2T1 2T2 5BAT"),
        *("1W", "1AT", "1T 1BT", "1T 3T1 4T2A 4T2B 3FT", "SW1", "SW2"),
        *("5W", "5BAT"),
    ),
    Junction(
        SOUTH,
        *("16P", "18AT", "16PAT2", "16PAT1", "15T 13T 12T2 15BAT"),
        *("1412F", "12FAT", "12T1 12T2 15BAT"),
        *("11N", "11AT", "11T 11BT", "11T 13T 15T 13FT", "SW11", "SW12"),
        *("15N", "15BAT"),
    ),
]


@pytest.fixture(params=JUNCTIONS, ids=["north", "south"])
def j(request):
    return request.param


@pytest.fixture
def signals(story, j):
    """Each signal that cleared, and when."""

    def tell(text, until=None):
        street = story(text, j.site, until)
        names = (j.passenger, j.freight, j.inbound, j.engine)
        return {name: cleared(street, name) for name in names if cleared(street, name)}

    return tell


def test_each_train_clears_its_own_signal_on_approach_and_no_other_as_it_leaves(signals, j):
    text = run(10, j.outer, j.middle, j.spotting, *j.passenger_route.split())
    text += run(200, j.freight_approach, *j.freight_route.split())
    text += run(300, j.inbound_approach, *j.inbound_route.split())
    assert signals(text) == {
        j.passenger: [(10, 40)],
        j.freight: [(200, 210)],
        j.inbound: [(300, 310)],
    }


def test_a_passenger_train_outranks_a_freight_that_arrives_with_it(signals, j):
    text = f"10 {j.freight_approach} occupied; 10 {j.outer} occupied"
    assert signals(text) == {j.passenger: [(10, None)]}


def test_a_passenger_train_takes_a_freight_s_signal_and_waits_out_its_time_lock(signals, j):
    text = f"10 {j.freight_approach} occupied; 30 {j.outer} occupied"
    assert signals(text) == {j.freight: [(10, 30)], j.passenger: [(90, None)]}


def test_a_freight_that_cannot_stop_keeps_the_route_until_it_has_left_it(signals, j):
    first, second, last = j.freight_route.split()
    text = f"10-50 {j.freight_approach}; 30 {j.outer} occupied; "
    text += f"35-120 {first}; 110-140 {second}; 130-160 {last}"
    assert signals(text) == {j.freight: [(10, 30)], j.passenger: [(165.1, None)]}


def test_a_passenger_train_keeps_its_signal_while_no_freight_waits(signals, j):
    text = f"10 {j.outer} occupied; 400 {j.freight_approach} occupied"
    assert signals(text) == {j.passenger: [(10, 400)], j.freight: [(460, None)]}


def test_a_passenger_train_loses_its_signal_after_3_min_and_regains_it_by_spotting(signals, j):
    text = f"10 {j.middle} occupied; 20-275 {j.freight_approach}; "
    text += run(270, *j.freight_route.split()) + f"400 {j.spotting} occupied"
    assert signals(text) == {j.passenger: [(10, 190), (400, None)], j.freight: [(250, 270)]}


def test_a_passenger_train_does_not_lose_its_turn_to_a_move_against_the_current(signals, j):
    text = f"10 {j.middle} occupied; 200-220 {j.exit}"
    assert signals(text) == {j.passenger: [(10, 200), (225.1, None)]}


def test_spotting_before_the_freight_is_signalled_regains_the_signal_at_once(signals, j):
    text = f"10 {j.middle} occupied; 20 {j.freight_approach} occupied; 200 {j.spotting} occupied"
    assert signals(text, 600) == {j.passenger: [(10, 190), (200, None)]}


def test_spotting_puts_the_freight_s_signal_to_red_and_waits_out_its_time_lock(signals, j):
    text = f"10 {j.middle} occupied; 20 {j.freight_approach} occupied; 260 {j.spotting} occupied"
    assert signals(text) == {j.passenger: [(10, 190), (320, None)], j.freight: [(250, 260)]}


def test_spotting_does_not_regain_the_signal_while_the_freight_is_in_its_route(signals, j):
    first, second, last = j.freight_route.split()
    text = f"10 {j.middle} occupied; 20-275 {j.freight_approach}; 280 {j.spotting} occupied; "
    text += f"260-400 {first}; 390-420 {second}; 410-440 {last}"
    assert signals(text) == {j.passenger: [(10, 190), (445.1, None)], j.freight: [(250, 260)]}


def test_a_loss_of_shunt_of_5_s_on_the_approach_changes_nothing(signals, j):
    text = f"10-40 {j.outer}; 45 {j.outer} occupied; 20 {j.freight_approach} occupied"
    assert signals(text, 200) == {j.passenger: [(10, 190)]}


def test_a_loss_of_shunt_of_5_s_in_the_route_changes_nothing(signals, j):
    first = j.passenger_route.split()[0]
    text = f"10-25 {j.spotting}; 15 {j.freight_approach} occupied; 20-100 {first}; 105-150 {first}"
    assert signals(text) == {j.passenger: [(10, 20)], j.freight: [(155.1, None)]}


def test_an_inbound_and_an_outbound_passenger_train_are_signalled_together(signals, j):
    text = f"10 {j.outer} occupied; 20 {j.inbound_approach} occupied"
    assert signals(text) == {j.passenger: [(10, None)], j.inbound: [(20, None)]}


def test_an_inbound_freight_is_signalled_over_the_crossover_only_after_the_time_lock(signals, j):
    text = f"10-105 {j.inbound_approach}; 30 {j.crossover} moving; 33 {j.crossover} reverse; "
    text += run(100, *j.crossover_route.split())
    assert signals(text) == {j.inbound: [(10, 30), (90, 100)]}


def test_an_inbound_freight_waits_for_an_outbound_passenger_train(signals, j):
    text = f"1 {j.crossover} reverse; 10-50 {j.outer}; 20 {j.inbound_approach} occupied"
    assert signals(text) == {j.passenger: [(10, 55.1)], j.inbound: [(55.1, None)]}


def test_a_freight_outranks_a_move_against_the_current(signals, j):
    text = f"1 {j.crossover} reverse; 10 {j.exit} occupied; 30 {j.inbound_approach} occupied"
    assert signals(text) == {j.engine: [(10, 30)], j.inbound: [(90, None)]}


def test_an_engine_that_stands_in_a_better_route_is_let_out_of_it(signals, j):
    text = f"10 {j.exit} occupied; 20 {j.freight_approach} occupied; 30 {j.outer} occupied"
    assert signals(text) == {j.engine: [(10, None)]}


def test_the_spotting_section_holds_every_conflicting_signal(signals, j):
    text = f"1 {j.crossover} reverse; 10 {j.spotting} occupied; 20 {j.freight_approach} occupied; "
    text += f"20 {j.inbound_approach} occupied; 300 {j.exit} occupied"
    assert signals(text, 900) == {j.passenger: [(10, 300)]}


def test_spring_points_that_do_not_close_behind_a_train_hold_the_signals_over_them(signals, j):
    text = f"5 {j.spring}.point moving; 10 {j.outer} occupied; 50 {j.spring}.point normal"
    assert signals(text) == {j.passenger: [(50.02, None)]}


def test_a_boot_keeps_every_route_locked_for_60_s(signals, j):
    text = (
        f"10 {j.freight_approach} occupied; 30-40 box.power off; 50 {j.inbound_approach} occupied"
    )
    assert signals(text) == {j.freight: [(10, 30), (100, None)], j.inbound: [(100, None)]}


def test_a_boot_starts_the_3_min_again_once_the_spotting_section_is_proved_clear(signals, j):
    text = f"10 {j.outer} occupied; 20 {j.freight_approach} occupied; 100-110 box.power off"
    assert signals(text, 400) == {
        j.passenger: [(10, 100), (170, 295.1)],
        j.freight: [(355.1, None)],
    }


def test_a_freight_that_follows_one_found_in_the_route_at_boot_gets_its_signal(signals, j):
    first, second, last = j.freight_route.split()
    text = f"10-25 {j.freight_approach}; 20-120 {first}; 40-41 box.power off; "
    text += f"100 {j.freight_approach} occupied; 110-140 {second}; 130-160 {last}"
    assert signals(text) == {j.freight: [(10, 20), (165.1, None)]}


def test_the_switch_indicator_shows_an_inbound_train(story, j):
    street = story(run(10, j.inbound_approach, *j.inbound_route.split()), j.site)
    assert street.spans(f"{j.crossover}_indicator") == [(10, 37)]


def test_the_lamps_dim_at_night_but_not_for_a_passing_shadow(story, j):
    street = story("10 sun night; 15 sun day; 100 sun night; 500 sun day", j.site)
    assert shown(street, "lamp_level") == "0 bright, 110 dim, 500 bright"


def test_without_mains_the_lamps_move_to_the_battery_and_the_signal_stays_clear(story, j):
    street = story(f"10 {j.freight_approach} occupied; 20-50 ac_power off", j.site)
    assert street.spans("lamp_feed", "battery") == [(20, 50.02)]
    assert cleared(street, j.freight) == [(10, None)]
