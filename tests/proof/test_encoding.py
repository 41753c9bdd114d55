"""The Boolean model of a scan, against a direct reading of the network and the generated code."""

import json
import random
import subprocess

import pytest

from crossbuck.compiler.scan import generate
from crossbuck.proof.graph import Graph
from crossbuck.proof.machine import Machine, evaluate
from crossbuck.proof.model import Model
from crossbuck.proof.passes import one_pass
from crossbuck.proof.solver import Solver
from crossbuck.site.loader import shipped_sites
from crossbuck.targets.micropython import interpreter
from tests.conftest import shipped
from tests.crossbuck.test_compiler import closed

DRIVER = """
import json, logic
for inputs, ups, cells, elapsed in json.load(open("states.json")):
    relays, timers = logic.memory()
    for store, values in ((relays, ups), (timers, cells)):
        for place, value in enumerate(values):
            store[place] = value
    outputs = bytearray(logic.OUTPUTS)
    while logic.scan(bytearray(inputs), relays, timers, outputs, elapsed) < 0:
        elapsed = 0
    print(json.dumps([list(outputs), list(timers)]))
"""


@pytest.mark.parametrize("name", shipped_sites())
def test_the_clauses_of_a_pass_agree_with_the_equations(name):
    network, chance, graph = shipped(name).boxes[0].network, random.Random(name), Graph()
    before = {each: graph.variable() for each in (*network.inputs, *network.relays)}
    run_out = {relay: graph.variable() for relay in network.relays if relay.delay_ms}
    after, _ = one_pass(graph, network, before, run_out)
    solver = Solver(graph)
    for _ in range(20):
        state = {each: chance.random() < 0.5 for each in before}
        due = {relay: chance.random() < 0.5 for relay in run_out}
        given = [before[each] if up else -before[each] for each, up in state.items()]
        given += [run_out[relay] if up else -run_out[relay] for relay, up in due.items()]
        for relay in network.relays:
            state[relay] = closed(relay.coil, state) and (state[relay] or due.get(relay, True))
        expected = [after[relay] if state[relay] else -after[relay] for relay in network.relays]
        assert solver.possible([*given, *expected])
        assert not solver.possible(given, [-literal for literal in expected])


@pytest.mark.parametrize("emitter", ["viper", "plain"])
@pytest.mark.parametrize("name", shipped_sites())
def test_a_step_agrees_with_the_generated_scan_from_random_states(name, emitter, tmp_path):
    network, chance = shipped(name).boxes[0].network, random.Random(name)
    model = Model([network])
    # The model makes a latch for each relay, and then for each timer, in the network's order.
    latches = dict(zip(network.relays, model.next, strict=False))
    timers = dict(zip((r for r in network.relays if r.delay_ms), model.timers, strict=True))
    outputs = [model.literal(output.relay) for output in network.outputs]
    cone = model.cone([*model.next, *outputs])
    machine = Machine(model, cone, outputs)

    states, expected = [], []
    for _ in range(60):
        inputs = [int(chance.random() < 0.6) for _ in network.inputs]
        up = {relay: chance.random() < 0.4 for relay in network.relays}
        cells = {
            r: 1 if up[r] else chance.choice([0, chance.randint(1, r.delay_ms)]) for r in timers
        }
        elapsed_ms = chance.choice([0, 1, 10, 1000, 30_000, 4_000_000])
        states.append([inputs, list(map(int, up.values())), list(cells.values()), elapsed_ms])

        true = {latches[relay] for relay in network.relays if up[relay]}
        true |= {timers[relay].counting for relay in timers if cells[relay] and not up[relay]}
        state = machine.blank()._replace(
            latches=tuple(latch in true for latch in cone.latches),
            deadlines_ms=tuple(cells.values()),
        )
        wires = {model.literal(c) for c, level in zip(network.inputs, inputs, strict=True) if level}
        state = machine.scan(state, elapsed_ms, frozenset(wires))
        now = dict(zip(cone.latches, state.latches, strict=True))
        left = [
            deadline_ms - elapsed_ms if now[timer.counting] else int(now[latches[relay]])
            for (relay, timer), deadline_ms in zip(timers.items(), state.deadlines_ms, strict=True)
        ]
        expected.append([list(map(int, state.watched)), left])

        due = {timer.due for relay, timer in timers.items() if cells[relay] <= elapsed_ms}
        holding = evaluate(model, model.graph.cone(outputs), true | wires | due)
        assert tuple(literal in holding for literal in outputs) == state.watched

    (tmp_path / "logic.py").write_text(generate(network, "", emitter))
    (tmp_path / "states.json").write_text(json.dumps(states))
    printed = subprocess.check_output([*interpreter(), "-c", DRIVER], cwd=tmp_path, timeout=60)
    assert [json.loads(line) for line in printed.splitlines()] == expected
