"""The prover's answers, against every state of small networks, and on claims that rest on time."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from crossbuck.proof.prover import prove_claims, stated
from crossbuck.site.claims import parse_claim
from crossbuck.site.loader import load_site
from crossbuck_circuits import signals
from crossbuck_circuits.network import Relay
from tests.proof.small import blank_case, box_of, never, random_network, reachable
from tests.stories import MACY, TAMPA, judge, play


def test_each_answer_for_a_small_network_is_the_one_that_trying_every_state_gives():
    answers = Counter()
    for seed in range(30):
        chance = random.Random(seed)
        network = random_network(chance)
        states = [dict(enumerate(outputs)) for outputs in reachable(network)]
        patterns = [
            {n: chance.randrange(2) for n in chance.sample(range(6), chance.randint(2, 5))}
            for _ in range(8)
        ]
        claims = [
            never(network, **{f"R{n}": ("off", "on")[up] for n, up in pattern.items()})
            for pattern in patterns
        ]
        for pattern, verdict in zip(patterns, prove_claims(box_of(network), claims), strict=True):
            reached = any(pattern.items() <= state.items() for state in states)
            assert verdict.answer == ("false" if reached else "proved"), (seed, pattern)
            answers[verdict.answer] += 1
    assert min(answers["false"], answers["proved"]) > 40


@pytest.mark.parametrize(
    ("whole_ms", "answer", "on_time"),
    [(5000, "proved", True), (4999, "false", False), (2000, "false", False)],
)
def test_two_timers_in_a_row_are_weighed_against_one_to_the_millisecond(whole_ms, answer, on_time):
    case = blank_case()
    key = case.contact("a")
    case.drive("chain", signals.RELAY, case.timer("second", case.timer("first", key, 2000), 3000))
    case.drive("whole", signals.RELAY, case.timer("one", key, whole_ms))
    (verdict,) = prove_claims(box_of(case), [never(case, whole="on", chain="off")])
    assert (verdict.answer, verdict.on_time) == (answer, on_time)


def test_a_short_timer_beats_a_long_one_however_late_the_scans():
    case = blank_case()
    for name, delay_ms in (("short", 3_599_999), ("long", 3_600_000)):
        case.drive(name, signals.RELAY, case.timer(name, case.contact("a"), delay_ms))
    claims = [never(case, long="on", short="off"), never(case, long="off", short="on")]
    true, false = prove_claims(box_of(case), claims)
    assert (true.answer, true.on_time) == ("proved", False)
    assert false.counterexample.broken_ms - false.counterexample.rows[0][0] == 3_599_999


@pytest.mark.parametrize(("latched", "answer"), [(True, "false"), (False, "proved")])
def test_only_a_latched_relay_outlives_a_power_cut(latched, answer):
    case, stick = blank_case(), Relay("stick")
    running = case.running_for("running", 1000)
    case.wire(stick, (case.contact("a") & running) | stick)
    case.drive("stick", signals.RELAY, stick, latched=latched)
    case.drive("running", signals.RELAY, running)
    (verdict,) = prove_claims(box_of(case), [never(case, stick="on", running="off")])
    assert verdict.answer == answer


RECEDING = "1ET is occupied and 22nd.lights is off and 22nd.cut_out is off"
CYCLING = "macy.ns is not green and macy.preempt is off"
NO_PAIRS = " and ".join(f"{name} is clear" for name in ("EA", "EB", "WA", "WB"))


@pytest.mark.parametrize(
    ("site", "when", "after", "claim", "soonest_s"),
    [
        (TAMPA, RECEDING, "15 min", "T is on", None),
        (TAMPA, RECEDING, "899.999 s", "T is on", 899.999),
        (TAMPA, "1XT is occupied", "5 s", "T is on and 22nd.gate is up", None),
        (TAMPA, "1XT is occupied", "4.999 s", "T is on and 22nd.gate is up", 4.999),
        (MACY, "macy.preempt is on", "4 s", "T is on and macy.ns is not red", None),
        (MACY, "macy.preempt is on", "3.999 s", "T is on and macy.ns is not red", 3.999),
        (MACY, CYCLING, "42 s", "T is on", None),
        (MACY, CYCLING, "36 s", "T is on", 0),
        (MACY, CYCLING, "1 s", f"macy.alarm is on and macy.ns is yellow and {NO_PAIRS}", 3600),
    ],
)
def test_a_claim_that_rests_on_time(edited, site, when, after, claim, soonest_s):
    relay = f'\n[relays]\nT = {{ when = "{when}", after = "{after}" }}\n'
    loaded = load_site(edited(site=site, append=relay))
    parsed = parse_claim(claim, loaded.signals.values)
    (verdict,) = prove_claims(loaded, stated(loaded, [parsed]))
    assert verdict.answer == ("proved" if soonest_s is None else "false")
    if found := verdict.counterexample:
        assert found.broken_ms >= soonest_s * 1000
        rows = [(time_ms, row.signal, row.value) for time_ms, row in found.rows]
        trace = play(loaded, rows, "micropython", found.broken_ms)
        faults = judge(replace(loaded, claims=(parsed,)), trace, found.broken_ms).faults
        assert [fault.time_ms for fault in faults if fault.rule.name == "CLAIM"] == [
            found.broken_ms
        ]
