"""The generated scans, against a direct reading of the network."""

import json
import random
import subprocess
import sys

import pytest

from crossbuck.compiler.equations import equations
from crossbuck.compiler.scan import generate, load_plain
from crossbuck.site.loader import shipped_sites
from crossbuck.targets.micropython import interpreter
from crossbuck_circuits.network import (
    LONGEST_TIMER_MS,
    Network,
    Not,
    Parallel,
    Relay,
    Series,
    contacts,
)
from tests.conftest import shipped
from tests.stories import MACY, TAMPA

DRIVER = """
import json, logic
relays, timers = logic.memory()
outputs = bytearray(logic.OUTPUTS)
for inputs, elapsed in json.load(open("steps.json")):
    due = logic.scan(bytearray(inputs), relays, timers, outputs, elapsed)
    while due < 0:
        due = logic.scan(bytearray(inputs), relays, timers, outputs, 0)
    print(json.dumps([list(outputs), due]))
"""
ONE_PASS = """
import json
for inputs, ups, cells, elapsed in json.load(open("states.json")):
    relays, timers = logic.memory()
    for memory, values in ((relays, ups), (timers, cells)):
        for place, value in enumerate(values):
            memory[place] = value
    outputs = bytearray(logic.OUTPUTS)
    due = logic.scan(bytearray(inputs), relays, timers, outputs, elapsed)
    print(json.dumps([list(outputs), list(relays), list(timers), due]))
"""


def closed(expr, state):
    if isinstance(expr, Not):
        return not closed(expr.term, state)
    if isinstance(expr, Series | Parallel):
        return (all if isinstance(expr, Series) else any)(closed(t, state) for t in expr.terms)
    return state.get(expr, False)


def directly(network, steps):
    """Repeats passes until nothing at all changes, with timers as absolute deadlines."""
    state, deadlines, now = {}, {}, 0
    for inputs, elapsed in steps:
        now += elapsed
        state.update(zip(network.inputs, map(bool, inputs), strict=True))
        before = None
        while before != state:
            before = dict(state)
            for relay in network.relays:
                if fed := closed(relay.coil, state):
                    deadlines.setdefault(relay, now + relay.delay_ms)
                else:
                    deadlines.pop(relay, None)
                state[relay] = fed and deadlines[relay] <= now
        due = min([at - now for at in deadlines.values() if at > now] + [2**28])
        yield [[int(state[output.relay]) for output in network.outputs], due]


@pytest.mark.parametrize("emitter", ["viper", "plain"])
@pytest.mark.parametrize("name", [TAMPA, MACY])
def test_the_scan_agrees_with_the_network(name, emitter, tmp_path):
    network, chance = shipped(name).network, random.Random(1)
    inputs, steps = [1] * len(network.inputs), []
    for _ in range(1000):
        wire = chance.randrange(len(inputs))
        inputs[wire] = int(chance.random() < 0.75)
        steps.append((list(inputs), chance.choice([0, 1, 20, 1999, 2000, 5000, 60_000, 900_000])))
    (tmp_path / "logic.py").write_text(generate(network, "", emitter))
    (tmp_path / "steps.json").write_text(json.dumps(steps))
    printed = subprocess.check_output([*interpreter(), "-c", DRIVER], cwd=tmp_path, timeout=60)
    scanned = [json.loads(line) for line in printed.splitlines()]
    assert scanned == list(directly(network, steps))
    assert len({str(outputs) for outputs, _ in scanned}) > 3


def random_state(chance, network):
    """Any at all, reachable or not. A timer is reset, counting or up."""
    share = chance.choice([0.1, 0.5, 0.9])
    up = {each: chance.random() < share for each in (*network.inputs, *network.relays)}
    left = {
        relay: 1 if up[relay] else chance.choice([0, 1, 20, chance.randint(1, relay.delay_ms)])
        for relay in network.relays
        if relay.delay_ms
    }
    return up, left, chance.choice([0, 1, 19, 20, 2000, 900_000])


def one_pass(network, up, left, elapsed):
    up, left = dict(up), dict(left)
    for relay in network.relays:
        fed = closed(relay.coil, up)
        if relay.delay_ms and not fed:
            left[relay] = 0
        elif relay.delay_ms and not up[relay]:
            remaining = left[relay] - elapsed if left[relay] else relay.delay_ms
            fed, left[relay] = remaining <= 0, max(remaining, 1)
        up[relay] = fed
    return up, left


@pytest.mark.parametrize("name", shipped_sites())
def test_both_scans_agree_with_the_network_from_random_states(name, tmp_path):
    network = max((box.network for box in shipped(name).boxes), key=lambda n: len(n.relays))
    chance = random.Random(name)
    states = [random_state(chance, network) for _ in range(40)]
    while len(states) < 60:  # few states are near enough to rest for one pass to settle them
        up, left, elapsed = states[-20]
        states.append((*one_pass(network, *one_pass(network, up, left, 0), 0), elapsed))
    given = [
        [[int(up[each]) for each in group] for group in (network.inputs, network.relays)]
        + [list(left.values()), elapsed]
        for up, left, elapsed in states
    ]
    (tmp_path / "states.json").write_text(json.dumps(given))
    read, remembered = set(), set()
    for relay in network.relays:
        read.update(contact for contact, _ in contacts(relay.coil))
        remembered.update([relay] if relay in read or relay.delay_ms else [])
    expected = [one_pass(network, *state) for state in states]

    for emitter, python in (("viper", interpreter()), ("plain", [sys.executable, "-S"])):
        (tmp_path / f"{emitter}.py").write_text(generate(network, "", emitter))
        driver = f"import {emitter} as logic{ONE_PASS}"
        printed = subprocess.check_output([*python, "-c", driver], cwd=tmp_path, timeout=60)
        scanned = [json.loads(line) for line in printed.splitlines()]
        for (outputs, relays, timers, due), (up, left) in zip(scanned, expected, strict=True):
            assert outputs == [up[output.relay] for output in network.outputs]
            assert timers == list(left.values())
            for relay, level in zip(network.relays, relays, strict=True):
                # Plain code stores only the relays that the next pass needs.
                assert level == up[relay] or (emitter == "plain" and relay not in remembered)
            if due >= 0:
                assert one_pass(network, up, left, 0) == (up, left)
                assert due == min([ms for r, ms in left.items() if ms and not up[r]] + [2**28])
        assert {due >= 0 for *_, due in scanned} == {True, False}


def test_a_name_cannot_become_code():
    network = Network()
    network.output("out", network.relay("x\nraise SystemExit # \u2028'''", network.input("in")))
    logic, outputs = load_plain(network, "'"), bytearray(1)
    logic.scan(bytearray([1]), *logic.memory(), outputs, 0)
    assert outputs == b"\1"


def test_equations_read_aloud():
    network = Network()
    slow = network.timer("TE", ~network.input("TR"), 60_000)
    network.stick("XS", pick=slow, hold=~network.input("IR"))
    assert list(equations(network)) == ["TE = not TR, for 60 s", "XS = not IR and (TE or XS)"]


def test_a_timer_too_long_for_its_counter_is_refused():
    with pytest.raises(ValueError, match="more than a timer can count"):
        Network().timer("T", Relay("R"), LONGEST_TIMER_MS + 1)


def test_contacts_cannot_be_joined_by_python_keywords():
    with pytest.raises(TypeError, match="join contacts"):
        _ = Relay("A") and Relay("B")
