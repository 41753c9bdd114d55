"""Richmond's levers, with the fire call, the watchman's panel and the radio."""

import pytest

from tests.circuits.cycles import from_green, shown

SITE = "richmond"
PLAIN = [5, 8, 9, 10, 11]
TIMED = [(4, "sixth_byrd"), (6, "seventh_canal"), (12, "ninth_canal")]
AUTOMATIC = TIMED[:2]


@pytest.fixture
def at(story):
    """The story starts as the junction's `ns` turns green. Left alone, `ew` follows at 36 s."""
    return lambda lights, text, until: from_green(story, SITE, f"{lights}.ns", text, until)


@pytest.fixture
def sixth(at):
    return lambda text, until: at("sixth_byrd", text, until)


def released(street, lights="sixth_byrd"):
    return street.spans(f"{lights}.ew", "green")[0][0]


@pytest.mark.parametrize("n", PLAIN)
def test_a_lever_stops_its_own_street_and_then_signals_the_engine(story, n):
    street = story(f"10 lever{n} rr; 40 lever{n} st", SITE, 60)
    assert shown(street, f"street{n}") == "0 green, 10 yellow, 14 red, 45 green"
    assert shown(street, f"sig{n}") == "0 red, 16 green, 40 red"
    for other in set(PLAIN) - {n}:
        assert shown(street, f"street{other}") == "0 green"
        assert shown(street, f"sig{other}") == "0 red"


@pytest.mark.parametrize(("restored", "green"), [(10.5, 16), (13, 18), (15.999, 20.999)])
def test_a_lever_restored_early_signals_nothing_and_shortens_nothing(story, restored, green):
    street = story(f"10 lever5 rr; {restored} lever5 st", SITE, 60)
    assert shown(street, "street5") == f"0 green, 10 yellow, 14 red, {green} green"
    assert shown(street, "sig5") == "0 red"


def test_a_lever_thrown_again_before_the_street_goes_keeps_it_stopped(story):
    street = story("10 lever5 rr; 40 lever5 st; 44 lever5 rr; 60 lever5 st", SITE, 80)
    assert street.spans("street5", "red") == [(14, 65)]
    assert street.spans("sig5", "green") == [(16, 40), (44.02, 60)]


def test_a_lever_thrown_again_just_after_the_street_goes_starts_from_yellow(story):
    street = story("10 lever5 rr; 40 lever5 st; 45.1 lever5 rr", SITE, 80)
    assert street.spans("street5", "yellow") == [(10, 14), (45.1, 49.1)]
    assert street.spans("sig5", "green") == [(16, 40), (51.1, None)]


@pytest.mark.parametrize(("n", "lights"), TIMED)
def test_a_lever_interrupts_a_timed_cycle_which_resumes_afterwards(at, n, lights):
    street = at(lights, f"10 lever{n} rr; 100 lever{n} st", 145)
    assert shown(street, f"{lights}.ns") == "0 green, 10 yellow, 14 red, 141 green"
    assert shown(street, f"{lights}.ew") == "0 red, 105 green, 135 yellow, 139 red"
    assert street.spans(f"sig{n}", "green") == [(16, 100)]


@pytest.mark.parametrize("thrown", [31, 35])
def test_a_lever_thrown_between_greens_signals_as_the_all_red_ends(at, thrown):
    street = at("ninth_canal", f"{thrown} lever12 rr", 60)
    assert shown(street, "ninth_canal.ew") == "0 red"
    assert street.spans("sig12", "green") == [(36, None)]


def test_lever_8_brings_canal_street_to_green_and_holds_it(at):
    street = at("eighth_canal", "10 lever8 rr; 200 lever8 st", 220)
    assert shown(street, "eighth_canal.ns") == "0 green, 10 yellow, 14 red, 211 green"
    assert street.spans("eighth_canal.ew", "green") == [(16, 205)]


def test_lever_8_keeps_canal_street_green_if_it_is_so_already(at):
    street = at("eighth_canal", "50 lever8 rr", 200)
    assert shown(street, "eighth_canal.ew") == "0 red, 36 green"


def test_lever_8_lets_canal_street_s_yellow_run_out_before_it_gives_the_green_back(at):
    street = at("eighth_canal", "67 lever8 rr", 200)
    assert shown(street, "eighth_canal.ew") == "0 red, 36 green, 66 yellow, 70 red, 72 green"


def test_an_eastward_engine_works_sixth_street_from_the_approach(sixth):
    street = sixth("10-50 4AT; 38-80 4XT", 100)
    assert street.spans("sig4", "green") == [(16, 82)]
    assert released(street) == 87
    assert street.spans("4AT_lamp") == [(10, 52)]
    assert street.spans("4XT_lamp") == [(38, 82)]
    assert street.spans("approach_bell") == [(10, 13)]


@pytest.mark.parametrize(("n", "lights"), AUTOMATIC)
def test_an_engine_that_creeps_onto_the_crossing_circuit_gets_its_signal(at, n, lights):
    street = at(lights, f"10-60 {n}XT", 80)
    assert street.spans(f"sig{n}", "green") == [(16, 62)]
    assert street.spans(f"{n}XT_lamp") == [(10, 62)]
    assert released(street, lights) == 67


def test_a_westward_engine_does_not_hold_sixth_street_from_the_approach(sixth):
    street = sixth("10-60 4XT; 45-150 4AT", 140)
    assert street.spans("sig4", "green") == [(16, 62)]
    assert released(street) == 67
    assert street.spans("approach_bell") == []


def test_an_engine_that_has_stood_on_the_approach_for_15_min_is_no_longer_receding(story):
    street = story("10-60 4XT; 45 4AT occupied", SITE, 1000)
    assert street.spans("sig4", "green")[1:] == [(951, None)]


def test_an_eastward_engine_after_a_westward_one_is_signalled(sixth):
    street = sixth("10-60 4XT; 45-75 4AT; 80-150 4AT", 140)
    assert street.spans("sig4", "green") == [(16, 62), (86, None)]


def test_a_brief_loss_of_shunt_does_not_drop_the_signal(sixth):
    assert sixth("10-30 4XT; 31.9-60 4XT", 80).spans("sig4", "green") == [(16, 62)]


def test_an_approach_that_clears_short_of_the_crossing_holds_the_street_for_10_s(sixth):
    assert released(sixth("10-30 4AT", 60)) == 40


@pytest.mark.parametrize(("n", "lights"), AUTOMATIC)
def test_at_st_an_engine_may_stand_on_the_circuit_and_at_rr_it_is_signalled(at, n, lights):
    text = f"5 lever{n} st; 10-80 {n}XT; 50 lever{n} rr; 90 lever{n} auto"
    street = at(lights, text, 100)
    assert street.spans(f"{lights}.ew", "green") == [(36, 50)]
    assert street.spans(f"sig{n}", "green") == [(56, 90)]
    assert street.spans(f"{lights}.ns", "green") == [(0, 30), (95, None)]


def test_at_st_the_approach_rings_the_bell_and_lights_its_lamp_but_stops_nothing(sixth):
    street = sixth("5 lever4 st; 10-50 4AT", 60)
    assert street.spans("approach_bell") == [(10, 13)]
    assert street.spans("4AT_lamp") == [(10, 52)]
    assert shown(street, "sig4") == "0 red"
    assert released(street) == 36


@pytest.mark.parametrize(("clears", "goes"), [(40, 42), (200, 60)])
def test_st_under_a_signalled_train_releases_the_street_as_it_clears_or_after_30_s(
    sixth, clears, goes
):
    street = sixth(f"10-{clears} 4XT; 30 lever4 st", 80)
    assert street.spans("sig4", "green") == [(16, 30)]
    assert released(street) == goes


def test_st_before_the_signal_has_cleared_does_not_lock_the_street(sixth):
    street = sixth("10-200 4XT; 12 lever4 st", 80)
    assert shown(street, "sig4") == "0 red"
    assert released(street) == 17


def test_an_engine_that_overruns_a_signal_just_put_to_red_holds_the_street(sixth):
    assert released(sixth("10-40 4AT; 30 lever4 st; 33-50 4XT", 80)) == 52


def test_a_fire_call_flashes_every_light_and_leaves_by_way_of_yellow_and_red(story):
    street = story("100-200 fire on", SITE, 220)
    assert street.spans("fire_lamp") == [(100, 200)]
    for n in PLAIN:
        assert shown(street, f"street{n}") == (
            "0 green, 100.02 flashing_yellow, 200 yellow, 204 red, 206 green"
        )
    for lights in ["sixth_byrd", "seventh_canal", "eighth_canal", "ninth_canal"]:
        for light in (f"{lights}.ns", f"{lights}.ew"):
            assert [end for _, end in street.spans(light, "flashing_yellow")] == [200]
            assert street.spans(light, "yellow")[-1] == (200, 204)


def test_a_fire_call_shortens_neither_a_yellow_nor_an_all_red(at):
    street = at("ninth_canal", "31 fire on", 60)
    assert shown(street, "ninth_canal.ns") == "0 green, 30 yellow, 34 red, 36 flashing_yellow"


def test_no_signal_clears_during_a_fire_call(story):
    street = story("10-50 fire on; 20 lever5 rr; 20-100 6XT", SITE, 80)
    assert street.spans("street5", "flashing_yellow") == [(10.02, 50)]
    assert street.spans("sig5", "green") == [(56, None)]
    assert street.spans("sig6", "green") == [(56, None)]


@pytest.mark.parametrize("fire", [12, 15.999])
def test_a_fire_call_stops_a_signal_that_was_about_to_clear(story, fire):
    street = story(f"10 lever5 rr; {fire} fire on", SITE, 60)
    assert shown(street, "sig5") == "0 red"
    assert street.spans("street5", "flashing_yellow") == [(max(16, round(fire + 0.02, 3)), None)]


def test_a_signalled_move_keeps_its_signal_and_its_street_through_a_fire_call(story):
    street = story("10 lever5 rr; 20 fire on; 40 lever5 st; 60 lever5 rr", SITE, 80)
    assert street.spans("sig5", "green") == [(16, 40)]
    assert shown(street, "street5") == "0 green, 10 yellow, 14 red, 45 flashing_yellow"
    assert street.spans("street9", "flashing_yellow") == [(20.02, None)]


def test_a_fire_call_never_releases_the_street_onto_a_signalled_train(sixth):
    street = sixth("10-300 4XT; 20 fire on", 320)
    assert shown(street, "sixth_byrd.ew") == "0 red, 307 flashing_yellow"


def test_a_power_cut_shows_red_everywhere_and_the_boot_holds_all_red(story):
    street = story("10 lever5 rr; 30-40 box.power off", SITE, 80)
    assert street.spans("sig5", "green") == [(16, 30), (42, None)]
    assert street.spans("street5", "red") == [(14, None)]
    assert shown(street, "street9") == "0 green, 30 red, 45 green"
    assert shown(street, "sig4") == shown(street, "sig6") == "0 red"
    assert street.spans("approach_bell") == []


def test_a_boot_does_not_release_the_street_onto_a_train_that_may_have_been_signalled(sixth):
    street = sixth("10-200 4XT; 20 lever4 st; 22-25 box.power off", 70)
    assert street.spans("sixth_byrd.ns", "green") == [(0, 10), (55, None)]
    assert shown(street, "sixth_byrd.ew") == "0 red"


def test_a_boot_during_a_fire_call_clears_no_signal(story):
    street = story("10 lever5 rr; 20 fire on; 30-40 box.power off", SITE, 80)
    assert street.spans("sig5", "green") == [(16, 30)]
    assert street.spans("street5", "flashing_yellow") == [(45, None)]


def test_the_time_switch_lights_its_lamp_and_locks_no_lever(story):
    street = story("10-100 time_switch on; 20 lever5 rr", SITE, 110)
    assert street.spans("no_switching_lamp") == [(10, 100)]
    assert street.spans("sig5", "green") == [(26, None)]


def test_each_call_box_keys_the_radio(story):
    street = story("; ".join(f"{n}0-{n}5 talk{n} on" for n in range(1, 6)), SITE, 60)
    assert street.spans("radio_key") == [(n * 10 + 0.02, n * 10 + 5) for n in range(1, 6)]


def test_a_stuck_button_is_timed_out_and_silences_neither_the_others_nor_itself_later(story):
    street = story("10-200 talk1 on; 100-105 talk2 on; 210-215 talk1 on", SITE, 220)
    assert street.spans("radio_key") == [(10.02, 70.02), (100.02, 105), (210.02, 215)]


def test_a_button_found_pressed_at_boot_does_not_key_the_radio(story):
    street = story("10-100 talk1 on; 20-30 box.power off", SITE, 110)
    assert street.spans("radio_key") == [(10.02, 20)]
