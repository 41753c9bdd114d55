"""Typical circuits that a user adds to a crossing of their own, here Twenty-second Street."""

import pytest

from crossbuck.faults.campaign import run_campaign
from crossbuck.proof.prover import prove_site
from crossbuck.site.loader import load_site
from tests.circuits.cycles import shown
from tests.stories import judge, play, rows_of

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


SIDING = """
format = 1
max_speed = "10 mph"
circuits = { XT = { length = "80 ft" }, CR = { length = "400 ft" } }
levers.lever = { signal = "sig", stops = "x" }
[crossings.x]
tracks = [{ island = "XT" }]
"""
GATES = 'gates = { down = "10 s", up = "8 s" }\n'
DIAMOND = 'indicator = true\ncross_line = "CR"\n'
LIGHTS = """preempt = true
[traffic_lights.corner]
phases = { a = "30 s", b = "30 s" }
preempted_by = "x"
"""
CLEARANCE = GATES + LIGHTS + 'track_clearance = { phase = "b", green = "35 s" }\ndwell = "a"\n'
UNLIT = "lights = false\n" + LIGHTS + 'yellow = "6 s"\nall_red = "3 s"\nfire = "fire"\n'
UNLIT = 'minimum_warning = "6 s"\nwarning_time = "6 s"\n' + UNLIT
EXIT = 'gates = { down = "10 s", up = "8 s", exit = { delay = "12 s", loop = "loop" } }\n'


@pytest.fixture
def siding(tmp_path):
    def write(keys):
        (tmp_path / "siding.toml").write_text(SIDING + keys)
        return tmp_path / "siding.toml"

    return write


def test_a_lever_does_not_signal_across_a_train_on_the_cross_line(story, siding):
    street = story("10-100 CR; 15 lever rr; 150 lever st", siding(DIAMOND))
    assert street.spans("x.cross_indicator", "green") == [(10, 102)]
    assert street.spans("sig", "green") == [(102, 150)]


def test_a_cross_train_that_comes_second_waits_for_the_lever_to_be_restored(story, siding):
    street = story("10 lever rr; 50-200 CR; 100 lever st", siding(DIAMOND))
    assert street.spans("sig", "green") == [(30, 50)]
    assert street.spans("x.cross_indicator", "green") == [(105, 202)]


def test_a_lever_s_signal_waits_for_the_queue_s_green_and_its_all_red(story, siding):
    street = story("10 lever rr; 100 lever st", siding(CLEARANCE))
    assert street.spans("corner.b", "green")[0] == (0, 45)
    assert street.spans("sig", "green") == [(51, 100)]


def test_a_lever_s_signal_waits_for_the_all_red_of_preempted_lights(story, siding):
    street = story("10 lever rr; 100 lever st", siding(UNLIT))
    assert street.spans("sig", "green") == [(19, 100)]


def test_a_lever_s_signal_waits_for_the_exit_gates_and_drops_for_a_vehicle(story, siding):
    street = story("10 lever rr; 60-200 loop; 100 lever st", siding(EXIT))
    ((down, _),) = street.spans("x.exit_gate_position", "down")
    assert street.spans("sig", "green") == [(pytest.approx(down + 5.02), 60)]


@pytest.mark.parametrize("keys", [DIAMOND, CLEARANCE, UNLIT, EXIT], ids=range(4))
def test_such_a_lever_is_proved_and_passes_its_single_faults(siding, keys):
    site = load_site(siding(keys))
    assert [v.claim.text for v in prove_site(site) if v.answer != "proved"] == []
    campaign = run_campaign(site)
    assert (campaign.passed, campaign.cut_short) == (True, [])


@pytest.mark.parametrize(
    ("keys", "text", "fault", "claim"),
    [
        (DIAMOND, "5-99 CR", "CR was occupied", "never clear against the cross line"),
        (CLEARANCE, "", "corner.b was green", "once corner has been preempted"),
        (UNLIT, "", "had not been red for 3 s", "once corner has been preempted"),
        (EXIT, "", "x.exit_gate_position had not been down", "once the street has stood stopped"),
    ],
    ids=range(4),
)
def test_a_signal_that_waits_only_for_the_warning_is_caught(siding, keys, text, fault, claim):
    site = load_site(siding(keys))
    relays = {relay.name: relay for relay in site.network.relays}
    relays["sig.green"].coil = relays["x.fully_warned"] & relays["lever.steady"]
    faults = judge(site, play(site, rows_of(f"10 lever rr; {text}")), 100_000).faults
    assert any(fault in each.text for each in faults)
    assert any(claim in v.claim.text for v in prove_site(site) if v.answer == "false")
