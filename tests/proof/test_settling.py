"""Relay loops that a scan cannot finish."""

import subprocess
import sys

import pytest

from crossbox.bench import Bench, BenchError
from crossbox.box import MOST_PASSES
from crossbuck.compiler.scan import load_plain
from crossbuck.proof.settling import unsettled
from crossbuck.site.loader import shipped_sites
from crossbuck_circuits.network import Network, Relay
from tests.conftest import shipped


@pytest.mark.parametrize("name", shipped_sites())
def test_a_shipped_site_settles_from_any_state(name):
    assert unsettled(shipped(name).network) == []


def test_a_buzzer_is_named_and_a_stick_is_not():
    network = Network()
    key, a, b = network.input("key"), Relay("A"), Relay("B")
    network.stick("S", pick=key)
    network.wire(a, key & ~b)
    network.wire(b, a)
    assert unsettled(network) == [a, b]


def test_a_timer_in_the_loop_makes_it_a_flasher():
    network, flasher = Network(), Relay("F")
    network.wire(flasher, ~flasher, 500)
    assert unsettled(network) == []


def test_a_loop_that_only_a_timer_starts_is_found():
    network, buzzer = Network(), Relay("B")
    network.wire(buzzer, network.timer("T", network.input("key"), 1000) & ~buzzer)
    assert unsettled(network) == [buzzer]


@pytest.mark.parametrize("length", [MOST_PASSES - 1, MOST_PASSES, MOST_PASSES + 1])
def test_a_chain_wired_backwards_is_too_long_just_when_the_runtime_finds_it_so(length):
    network = Network()
    chain = [Relay(f"R{n}") for n in range(length)]
    for relay, coil in zip(chain, [*chain[1:], network.input("key")], strict=True):
        network.wire(relay, coil)
    bench = Bench(load_plain(network, ""), lambda: 0)
    bench.begin(0, b"\0")
    try:
        bench.set(True, b"\1")
        faulted = False
    except BenchError:
        faulted = True
    assert bool(unsettled(network)) == faulted == (length > MOST_PASSES)


def test_the_solver_is_not_loaded_until_it_is_asked():
    code = "import sys, crossbuck.cli, crossbuck.proof.settling; print('pysat' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], timeout=60) == b"False\n"
