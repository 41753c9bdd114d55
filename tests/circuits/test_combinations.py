"""Typical circuits that a user adds to a crossing of their own, here Twenty-second Street."""

import pytest

from tests.circuits.cycles import shown

THROUGH = "10-50 1WT; 40-55 1XT; 45-90 1ET; "
LEVER = '\n[levers.lever]\nsignal = "sig"\nstops = "22nd"\n'
CROSSING = "[crossings.22nd]\n"


def down(street):
    return street.spans("22nd.gate", "down")


@pytest.fixture
def lever(edited):
    return edited(append=LEVER)


def test_a_lever_signals_only_once_the_street_has_had_its_whole_warning(story, lever):
    street = story("10 lever rr; 60 lever st", lever)
    assert down(street) == [(15, 65)]
    assert street.spans("sig", "green") == [(35, 60)]


def test_a_lever_left_at_rest_changes_nothing_for_a_train(story, lever):
    street = story(THROUGH, lever)
    assert down(street) == [(15, 57)]
    assert shown(street, "sig") == "0 red"


def test_restoring_a_lever_does_not_open_the_street_under_a_train(story, lever):
    street = story("10 lever rr; 40-100 3XT; 50 lever st", lever)
    assert down(street) == [(15, 102)]


def test_a_key_does_not_open_the_street_under_a_lever_s_signal(story, lever):
    street = story("10 lever rr; 20-200 1WT; 50-53 1KEY on; 100 lever st", lever)
    assert down(street) == [(15, 105)]


def test_a_lever_does_not_signal_over_a_gate_that_sticks_up(story, lever):
    street = story("0 22nd.gate_position up; 10 lever rr", lever, breaks={"GATE_LATE"})
    assert shown(street, "sig") == "0 red"


def test_a_gate_that_is_lifted_puts_the_lever_s_signal_to_red(story, lever):
    gate = "0 G up; 15 G moving; 27 G down; 50 G moving; 52 G down"
    text = "10 lever rr; " + gate.replace("G", "22nd.gate_position")
    street = story(text, lever, breaks={"GATE_LATE"})
    assert street.spans("sig", "green") == [(35, 50), (57.02, None)]


def test_a_lever_thrown_as_the_gates_rise_waits_for_them_to_be_down_again(story, lever):
    street = story(THROUGH + "62 lever rr", lever)
    assert down(street) == [(15, 57), (62, None)]
    ((closed, _),) = street.spans("22nd.gate_position", "down")[1:]
    assert street.spans("sig", "green") == [(round(closed + 5.02, 3), None)]


def test_after_a_boot_a_lever_s_signal_waits_for_a_whole_warning_again(story, lever):
    street = story("10 lever rr; 50-60 box.power off", lever)
    assert down(street) == [(15, None)]
    assert street.spans("sig", "green") == [(35, 50), (85, None)]


def test_an_automatic_lever_signals_an_engine_that_stops_on_the_side_track(story, edited):
    street = story("10-60 3XT", edited(append=LEVER + 'island = "3XT"\n'))
    assert street.spans("sig", "green") == [(35, 62)]
    assert down(street) == [(15, 67)]


def test_a_lever_at_st_does_not_cut_out_the_crossing_s_island(story, edited):
    street = story("5 lever st; 10-200 3XT", edited(append=LEVER + 'island = "3XT"\n'))
    assert shown(street, "sig") == "0 red"
    assert down(street) == [(15, 202)]


def test_a_lever_does_not_signal_while_a_proved_lamp_is_out(story, edited):
    site = edited(CROSSING, CROSSING + "indicator = true\n", append=LEVER)
    street = story("10 lever rr; 20-50 22nd.lamps_proved off", site)
    assert street.spans("sig", "green") == [(50.02, None)]


@pytest.fixture
def pre_timer(edited):
    return edited(
        "[circuits]\n",
        '[circuits]\nRAT = { length = "400 ft" }\n',
        'key = "2KEY"',
        'key = "2KEY"\npre_timers = { side = "east", circuit = "RAT", slow = "30 s" }',
    )


@pytest.mark.parametrize(("timed_from", "warned_from"), [(86, 100), (50, 140)])
def test_a_pre_timer_delays_the_warning_only_for_a_slow_train(
    story, pre_timer, timed_from, warned_from
):
    text = f"{timed_from}-110 RAT; 100-150 2EAT; 140-180 2ET; 170-190 2XT; 180-250 2WT"
    assert story(text, pre_timer).spans("22nd.lights") == [(warned_from, 202.02)]


def test_a_slow_verdict_leaves_the_other_track_protected(story, pre_timer):
    assert down(story("50-110 RAT; 100-140 2EAT; 105-130 1ET", pre_timer)) == [(110, 140)]


def test_an_indicator_and_a_stop_sign_work_with_the_lights_of_a_gated_crossing(story, edited):
    site = edited(CROSSING, CROSSING + "indicator = true\nstop_sign = true\n")
    street = story(THROUGH + "20-30 22nd.lamps_proved off", site)
    assert shown(street, "22nd.indicator") == "0 dark, 10 green, 20 red, 30.02 green, 67.02 dark"
    assert street.spans("22nd.stop_sign") == [(10, 67.02)]
    assert down(street) == [(15, 57)]


def test_a_push_button_and_a_key_each_keep_their_own_cut_out(story, edited):
    site = edited('key = "1KEY"', 'key = "1KEY"\nbutton_cut_outs = { hold = "1WT" }')
    street = story("10-300 1WT; 40-60 hold on; 100-103 1KEY on; 150-160 hold on", site)
    assert street.spans("22nd.cut_out") == [(40.02, 60), (102, 302)]


def test_a_traffic_light_stays_red_until_the_gates_are_up(story, edited):
    site = edited(
        CROSSING,
        CROSSING + "preempt = true\n",
        append='\n[traffic_lights.avenue]\npreempted_by = "22nd"\n',
    )
    assert shown(story(THROUGH, site), "avenue") == "0 green, 10 yellow, 14 red, 67.02 green"


def test_exit_gates_can_be_added_to_a_crossing(story, edited):
    site = edited('up = "10 s" }', 'up = "10 s", exit = { delay = "3 s" } }')
    assert story(THROUGH, site).spans("22nd.exit_gate", "down") == [(18, 57)]


def test_a_block_signal_still_sees_a_train_that_a_key_has_cut_out(story, edited):
    line = '\n[lines.main]\ntowards = "east"\nbeyond = "1ET"\n'
    line += 'blocks = [{ signal = "home", over = ["1WT", "1XT"] }]\n'
    street = story("10-100 1WT; 40-43 1KEY on", edited(append=line))
    assert down(street) == [(15, 42)]
    assert shown(street, "home") == "0 green, 10 red, 102 green"
