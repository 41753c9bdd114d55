"""Every shipped site is proved, and each kind of claim is found false of a spoiled network."""

from dataclasses import replace

import pytest

from crossbuck.proof.claims import built_in
from crossbuck.proof.claims.trains import ASSUMPTIONS
from crossbuck.proof.prover import prove_claims, prove_network, prove_site
from crossbuck.site.loader import shipped_sites
from crossbuck_circuits.network import ALWAYS, NEVER
from crossbuck_circuits.site import wire_site
from tests.conftest import shipped
from tests.stories import MACY, TAMPA

FIFTIETH, BEVO, GARDEN = "tampa-50th-street", "st-louis-bevo", "garden-railway"
QUADRANT, JUNCTION, LINE = "four-quadrant", "santa-fe-south-junction", "pacific-electric"


@pytest.mark.parametrize("name", shipped_sites())
def test_a_shipped_site_is_proved(name):
    verdicts = prove_site(shipped(name), time_limit_s=3000)
    assert [(v.claim.text, v.answer) for v in verdicts if v.answer != "proved"] == []
    may_assume_time = ("from any point of the cycle", "it is keyed only by a button")
    assert [v for v in verdicts if v.on_time and not v.claim.text.startswith(may_assume_time)] == []
    claimed = {verdict.claim.part for verdict in verdicts}
    plan = shipped(name).plan
    assert claimed >= {part.name for part in plan.parts if part not in plan.relays}


@pytest.mark.parametrize("assumption", ASSUMPTIONS)
def test_the_tampa_claim_needs_each_assumption(assumption):
    site = shipped(TAMPA)
    claim = next(claim for claim in built_in(site, [assumption]) if claim.assumptions)
    assert set(claim.assumptions) == set(ASSUMPTIONS) - {assumption}
    assert prove_claims(site, [claim])[0].answer == "false"


def spoiled(name, relay_name, how):
    """A timer is put out by 1 ms. Or a relay is stuck, buzzes, or is fed by the one `how` names."""
    network = wire_site(shipped(name).plan)
    relays = {relay.name: relay for relay in network.relays}
    relay = relays[relay_name]
    if how in ("short", "long"):
        relay.delay_ms += 1 if how == "long" else -1
    else:
        relay.coil = {"up": ALWAYS, "down": NEVER, "buzzing": relay.coil & ~relay, **relays}[how]
        relay.delay_ms = 0
    return network


@pytest.mark.parametrize(
    ("name", "relay", "how", "words"),
    [
        (TAMPA, "22nd.1.east.entering", "buzzing", "every scan settles"),
        (TAMPA, "ac_power.steady", "up", "on the battery"),
        (TAMPA, "3XT.vacant", "short", "3XT warns whenever"),
        (TAMPA, "22nd.1.west.train", "down", "1WT warns while"),
        (TAMPA, "22nd.1.west.hold_over", "short", "vanishes in the west approach to 1XT"),
        (TAMPA, "22nd.1.west.entering", "up", "22nd.1.east.receding picks up only"),
        (TAMPA, "22nd.1.east.crossing", "up", "by the east approach to 1XT"),
        (TAMPA, "22nd.2.east.doubt", "down", "by the east approach to 2XT"),
        (TAMPA, "22nd.1.east.stick_limit", "long", "22nd.1.east.receding never outlives"),
        (TAMPA, "22nd.1.west.1WT.by_hand", "up", "1WT never outlives"),
        (TAMPA, "1KEY.armed", "up", "only 1KEY cuts out"),
        (TAMPA, "22nd.2.east.2EAT.time_out", "short", "time-out cuts out"),
        (TAMPA, "22nd.1.west.1WT.forgotten", "long", "1WT is shown, and alarms"),
        (TAMPA, "22nd.1.both_call", "down", "1KEY cuts out nothing"),
        (TAMPA, "test.stowed", "up", "while test is on"),
        (TAMPA, "22nd.proved_down", "up", "the bell rings"),
        (TAMPA, "22nd.1.call", "down", "never sent up"),
        (TAMPA, "22nd.proved_up", "up", "while a gate is not up"),
        (TAMPA, "22nd.pre_warned", "long", "are sent down once"),
        (TAMPA, "22nd.pre_warned", "short", "never sent down on less"),
        (TAMPA, "22nd.down_late", "long", "late for a train"),
        (TAMPA, "22nd.reset.acts", "up", "the alarm stays on"),
        (FIFTIETH, "50th.1.east.slow_timed", "short", "is slow only if"),
        (FIFTIETH, "50th.1.east.slow", "up", "a slow verdict ends"),
        (GARDEN, "W.quiet", "short", "a train at W warns"),
        (GARDEN, "lane.1.west.lock_out_limit", "long", "W is locked out only"),
        (BEVO, "second.red", "down", "green only with the lamps proved"),
        (BEVO, "A_button.at_rest", "up", "is red with the lamps out"),
        (BEVO, "second.cross_proceed", "up", "never show proceed together"),
        (BEVO, "second.cross_proceed", "up", "never shows proceed across"),
        (BEVO, "CROSS.vacant", "short", "cross line clear"),
        (MACY, "macy.E.time_element", "short", "meets EA first"),
        (MACY, "macy.E.last_pulse_aged", "up", "that warning from EA"),
        (MACY, "box.dead_space_time", "short", "after a boot it warns"),
        (MACY, "macy.ew.green", "up", "one of its aspects"),
        (MACY, "macy.ew.yellow", "macy.ns.green", "macy.ns is green only with"),
        (MACY, "macy.all_red", "short", "macy.ns turns green only"),
        (MACY, "macy.ns.seen", "long", "macy.ns goes to red only"),
        (MACY, "macy.yellow_over", "short", "yellow of macy.ns"),
        (MACY, "macy.ns.wanted", "up", "none is green"),
        (QUADRANT, "main.1.west.advance.train", "down", "anywhere in the west approach to 1XT"),
        (QUADRANT, "main.interconnect.steady", "up", "a broken interconnect"),
        (QUADRANT, "main.proved_down", "up", "the gate-down output"),
        (QUADRANT, "main.exit_delay", "short", "the exit gates wait"),
        (QUADRANT, "main.proved_up", "up", "an exit gate is not up"),
        (QUADRANT, "loop.vacant", "up", "on a vehicle"),
        (QUADRANT, "junction.all_red", "long", "any point of the cycle"),
        (QUADRANT, "junction.queue_served", "short", "that green lasts"),
        ("richmond", "sig5.green", "up", "sig5 is clear only once"),
        ("richmond", "lever5.steady", "up", "sig5 is clear only while"),
        ("richmond", "lever4.signal_stood_red", "up", "after sig4 goes to red"),
        ("richmond", "lever4.time_out", "short", "signalled train on 4XT"),
        ("richmond", "sig5.green", "up", "sig5 does not clear while"),
        ("richmond", "radio_key.talk5.stuck", "long", "keyed only by a button"),
        (JUNCTION, "13T.vacant_5100_ms", "short", "11N clears only"),
        (JUNCTION, "16P.clear", "up", "no signal clears for"),
        (JUNCTION, "1412F.ready", "up", "16P stays locked ahead"),
        (JUNCTION, "1412F.clear", "16P.clear", "16P is never clear together"),
        (JUNCTION, "11N.time_lock_over", "short", "of a train, 11N stays locked"),
        (JUNCTION, "16PAT1.vacant_5100_ms", "short", "a train on 16PAT1"),
        (JUNCTION, "11T.vacant", "short", "what it repeats"),
        (JUNCTION, "sun.dusk", "up", "never dim by day"),
        (LINE, "11.block_clear", "up", "11 shows proceed only"),
        (LINE, "41:red_off", "up", "41 is never dark"),
    ],
)
def test_a_claim_is_false_of_a_spoiled_network(name, relay, how, words):
    box = replace(shipped(name), network=spoiled(name, relay, how))
    claims = [claim for claim in built_in(box) if words in claim.text]
    assert "false" in {verdict.answer for verdict in prove_claims(box, claims)}


def test_a_mutant_is_dropped_at_its_first_false_claim():
    network = spoiled(TAMPA, "1XT.vacant", "short")
    verdicts = prove_network(shipped(TAMPA), network, stop_early=True)
    answers = [verdict.answer for verdict in verdicts]
    first = answers.index("false")
    assert verdicts[first].claim.text == "1XT warns whenever it is occupied"
    assert (set(answers[:first]), set(answers[first + 1 :])) == ({"proved"}, {"unknown"})
