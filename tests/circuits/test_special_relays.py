"""A site's own relays and timers, which can add warning and can never take the island's away."""

import pytest

from crossbuck.site.loader import load_site
from tests.circuits.cycles import shown

THROUGH = "10-50 1WT; 40-55 1XT; 45-90 1ET; "


@pytest.fixture
def special(edited):
    def site(*relays, warn_on=None):
        warns = f'warn_on = "{warn_on}"\n' if warn_on else ""
        return edited(
            "[circuits]",
            'contacts = ["plunger", "cancel"]\n[circuits]',
            "[crossings.22nd]\n",
            f"[crossings.22nd]\n{warns}",
            append="\n[relays]\n" + "\n".join(relays) + "\n",
        )

    return site


def test_a_relay_drives_an_output_and_leaves_the_warning_alone(story, special):
    site = special('west = { when = "1WT is occupied or 2WT is occupied", output = true }')
    street = story(THROUGH, site)
    assert street.spans("west") == [(10, 52)]
    assert street.spans("22nd.lights") == [(10, 67.02)]


def test_and_binds_tighter_than_or_and_brackets_tighter_still(story, special):
    site = special(
        'bare = "plunger is on or cancel is on and not ac_power is on"',
        'bracketed = "(plunger is on or cancel is on) and not ac_power is on"',
    )
    street = story("10-20 plunger on; 30-40 cancel on; 15-35 ac_power off", site)
    assert street.spans("bare") == [(10, 20), (30, 35)]
    assert street.spans("bracketed") == [(15, 20), (30, 35)]


def test_a_timer_picks_up_after_its_whole_time_and_drops_at_once(story, special):
    site = special('held = { when = "plunger is on", after = "5 s" }')
    assert story("10-14.999 plunger on; 20-30 plunger on", site).spans("held") == [(25, 30)]


def test_a_relay_can_stick_until_it_is_cancelled_or_the_power_is_cut(story, special):
    site = special('stuck = "(plunger is on or stuck is on) and cancel is off"')
    text = "10-11 plunger on; 30-31 cancel on; 50-51 plunger on; 70-80 box.power off"
    assert story(text, site).spans("stuck") == [(10, 30), (50, 70)]


def test_a_relay_can_read_one_that_is_written_after_it(story, special):
    site = special('second = "first is on"', 'first = "plunger is on"')
    assert story("10-20 plunger on", site).spans("second") == [(10, 20)]


def test_a_relay_can_read_an_output_a_gate_and_a_switch(story, special):
    site = special(
        'lowering = "22nd.gate is down and 22nd.gate_position is moving"',
        'open = "not 1SW is normal"',
    )
    street = story(THROUGH + "100 1SW moving; 102 1SW reverse; 110 1SW normal", site)
    assert street.spans("lowering") == [(15, 27)]
    assert street.spans("open") == [(100, 110)]


def test_a_relay_adds_a_whole_warning_with_its_pre_warning(story, special):
    street = story("10-50 plunger on", special('extra = "plunger is on"', warn_on="extra"))
    assert street.spans("22nd.lights") == [(10, 60.02)]
    assert street.spans("22nd.bell") == [(10, 27.02)]
    assert street.spans("22nd.gate", "down") == [(15, 50)]


def test_a_relay_that_drops_under_a_train_does_not_end_its_warning(story, special):
    site = special('extra = "plunger is on"', warn_on="extra")
    street = story(THROUGH + "5-20 plunger on; 42-44 plunger on", site)
    assert street.spans("22nd.gate", "down") == [(10, 57)]


def test_a_relay_that_the_island_drops_cannot_take_the_island_s_warning_away(story, special):
    site = special('extra = "plunger is on and 3XT is clear"', warn_on="extra")
    street = story("10-60 plunger on; 40-100 3XT; 200-230 3XT", site)
    assert street.spans("extra") == [(10, 40)]
    assert street.spans("22nd.gate", "down") == [(15, 102), (205, 232)]


def test_a_key_does_not_cut_out_a_relay_s_warning(story, special):
    site = special('extra = "1WT is occupied"', warn_on="extra")
    street = story("10-100 1WT; 40-43 1KEY on", site)
    assert street.spans("22nd.cut_out") == [(42, 102)]
    assert street.spans("22nd.gate", "down") == [(15, 102)]


def test_a_timer_starts_again_after_a_boot(story, special):
    site = special('held = { when = "plunger is on", after = "20 s" }')
    street = story("10 plunger on; 50-60 box.power off", site)
    assert shown(street, "held") == "0 off, 30 on, 50 off, 80 on"


def test_a_relay_that_takes_over_a_call_does_not_start_the_pre_warning_again(story, edited):
    relays = '\n[relays]\nwaiting = "3XT is clear and 1KEY is on"\n'
    site = edited('test = "test"', 'warn_on = "waiting"', append=relays)
    street = story("10-11 3XT; 12-40 1KEY on", site)
    assert street.spans("22nd.gate", "down") == [(15, 40)]


def test_a_relay_cannot_pass_for_one_of_a_typical_circuit(story, special):
    site = special('"22nd.call" = "plunger is on"')
    names = [relay.name for relay in load_site(site).network.relays]
    assert len(names) == len(set(names))
    street = story("10-20 plunger on", site)
    assert (street.spans("22nd.call"), street.spans("22nd.lights")) == ([(10, 20)], [])
