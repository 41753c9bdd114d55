"""What the run relies on: the choice of mutants, the lanes, the comparisons and the reasons."""

import random

import pytest

from crossbox.bench import Bench, BenchError
from crossbuck.compiler.equations import equations
from crossbuck.compiler.scan import load_plain
from crossbuck_circuits.network import Network
from mutants import choice, effects, proofs, reasons
from mutants.changes import by_equation, mutants_of
from mutants.lanes import Lanes, Step
from mutants.ledger import Effect, Ledger
from mutants.twins import Twins
from tests.conftest import shipped
from tests.proof.small import random_network
from tests.stories import TAMPA


def every_mutant(network):
    return [m for text, r in by_equation(network).items() for m in mutants_of("box", text, r)]


def named(name):
    box = shipped(TAMPA)
    return box, next(m for m in every_mutant(box.network) if m.name == f"box: {name}")


def test_each_contact_is_opened_bridged_and_inverted_and_each_timer_shortened():
    network = Network()
    relay = network.timer("T", network.input("a") & ~network.input("b"), 2000)
    made = {}
    for mutant in every_mutant(network):
        with mutant.wired_into(relay):
            (made[mutant.name.removeprefix("box: T: ")],) = equations(network)
    assert made == {
        "a opened": "T = never and not b, for 2 s",
        "a bridged": "T = always and not b, for 2 s",
        "a inverted": "T = not a and not b, for 2 s",
        "not b opened": "T = a and never, for 2 s",
        "not b bridged": "T = a and always, for 2 s",
        "not b inverted": "T = a and b, for 2 s",
        "halved": "T = a and not b, for 1 s",
        "1 ms short": "T = a and not b, for 1.999 s",
    }
    assert list(equations(network)) == ["T = a and not b, for 2 s"]


def test_a_copy_of_a_contact_is_left_out_and_one_that_was_written_apart_is_not():
    ((_, chosen),) = choice.choose([shipped(TAMPA)])
    names = {mutant.name.removeprefix(f"{TAMPA}: ") for mutant in chosen}
    assert "1XT.vacant: halved" in names
    assert "2XT.vacant: halved" not in names
    assert {f"22nd.1.west.entering: {c}.vacant opened" for c in ("1XT", "1ET")} <= names


def on_the_bench(network, steps):
    """The outputs at every millisecond, before and after its inputs. None if the box faults."""
    try:
        bench = Bench(load_plain(network, ""), lambda: 0)
        seen = [bench.begin(0, steps[0].inputs)]
        for step in steps[1:]:
            seen += [bench.run(1), bench.set(step.powered, step.inputs)]
    except BenchError:
        return None
    return seen


@pytest.mark.parametrize("seed", range(6))
def test_the_lanes_differ_for_just_the_mutants_that_differ_in_the_firmware(seed):
    chance = random.Random(seed)
    network, steps = random_network(chance), [Step(0, True, b"\0\0")]
    for time_ms in range(1, 60):
        inputs = bytes(level ^ (chance.random() < 0.15) for level in steps[-1].inputs)
        steps.append(Step(time_ms, chance.random() < 0.95, inputs))
    control, relays, differing = on_the_bench(network, steps), by_equation(network), []
    for mutant in every_mutant(network):
        with mutant.wired_into(relays[mutant.equation]):
            differing += [mutant] * (on_the_bench(network, steps) != control)
    lanes = Lanes(network, every_mutant(network))
    assert list(lanes.within(lanes.differing(steps, lanes.all - 1))) == differing
    assert 0 < len(differing) < len(lanes.mutants)


def test_a_needless_contact_is_proved_equivalent():
    box, mutant = named("22nd.1.west.receding: not 1WT.vacant #2 bridged")
    assert Twins(box).differ(mutant, 10_000).proved


def test_the_solver_finds_inputs_that_shorten_a_warning_and_the_lanes_bear_them_out():
    box, mutant = named("22nd.1.both_call: 22nd.1.west.hold opened")
    rows = Twins(box).shorten(mutant, 100_000).rows
    assert effects.observe(box, Lanes(box.network, [mutant]), rows, 2)[Effect.SHORTENS] == 2
    assert Twins(box).shorten(mutant, 1).proved is False


def test_a_proof_that_runs_out_of_time_is_no_kill():
    box, mutant = named("1XT.vacant: halved")
    ledger = Ledger([(box, [mutant])])
    proofs.prove(ledger, box, [mutant], limit_s=0)
    assert (ledger.caught, ledger.mishaps) == ({}, {mutant: {"unknown"}})


def test_a_survivor_needs_a_reason_and_a_reason_needs_a_survivor():
    box, mutant = named("1XT.vacant: halved")
    ledger = Ledger([(box, [mutant])])
    (unexplained, stale) = reasons.faults(ledger, {"gone": "Why."}, whole=True)
    assert "it survives. No input was found that shows it" in unexplained
    assert stale.startswith("gone: there is no such mutant")
    assert list(reasons.faults(ledger, {mutant.name: "Why."}, whole=True)) == []


@pytest.mark.parametrize("text", ["[[survivors]]\nmutants = ['a']", "survivors = 1", "="])
def test_a_bad_list_is_refused(text, tmp_path):
    (tmp_path / "list.toml").write_text(text)
    with pytest.raises(reasons.BadList, match=r"list\.toml: "):
        reasons.read_list(tmp_path / "list.toml")


def test_the_written_list_names_only_mutants_that_are_made():
    made = {mutant.name for _, chosen in choice.choose(choice.sites()) for mutant in chosen}
    assert reasons.read_list(reasons.LIST).keys() <= made
