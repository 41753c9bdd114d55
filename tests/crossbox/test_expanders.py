"""MCP23017 expanders, against a model of the chip."""

import pytest

from crossbuck.emulator.mcp23017 import GPINTEN, IODIR, Mcp23017
from tests.mock_box import MockBox
from tests.quick_sites import quick_tampa_text, write_site

PINS = """
[box]
pull_resistors = true
[pins]
3XT = "X0.A0"
1WT = "!X1.B2"
22nd.bell = "X0.B7"
22nd.gate = "!X1.A0"
"""
BELL, GATE = 15, 0


@pytest.fixture
def chips():
    first, second = Mcp23017(), Mcp23017()
    first.pins = 0  # every contact on it is closed
    return first, second


@pytest.fixture
def box(chips, tmp_path):
    box = MockBox(write_site(tmp_path, quick_tampa_text() + PINS), chips=chips)
    box.run(200)
    assert box.fed("22nd.lights")
    return box


def test_it_reads_and_writes_in_either_polarity(box, chips):
    assert (chips[0].output(BELL), chips[1].output(GATE)) == (1, 0)
    chips[1].drive(10, 0)
    box.run(10)
    assert chips[0].output(BELL) == 0
    box.run(200)
    assert chips[1].output(GATE) == 1


def test_no_output_is_fed_while_it_is_being_set_up(box, chips):
    for chip, bit, fed_level in ((chips[0], BELL, 1), (chips[1], GATE, 0)):
        driven = [
            latch >> bit & 1 for directions, latch in chip.history if not directions >> bit & 1
        ]
        assert driven[0] != fed_level


def test_gpa7_and_gpb7_are_never_inputs(box, chips):
    assert [chip.word(IODIR) & 0x8080 for chip in chips] == [0, 0]


def test_a_pulse_between_two_reads_is_not_lost_and_nor_is_the_next(box, chips):
    for _ in range(3):
        chips[0].drive(0, 1)
        chips[0].drive(0, 0)
        box.run(10)
        assert not box.fed("22nd.lights")
        box.run(200)
        assert box.fed("22nd.lights")


def test_an_interrupt_left_over_from_before_a_restart_blocks_nothing(box, chips):
    box.bus.release = lambda running: None  # as if RESET were not wired
    chips[0].drive(0, 1)
    chips[0].drive(0, 0)
    box.power_on()
    box.run(200)
    chips[0].drive(0, 1)
    chips[0].drive(0, 0)
    box.run(10)
    assert not box.fed("22nd.lights")


@pytest.mark.parametrize("fault", ["missing", "restarted", "reads zeros", "reads ones"])
def test_a_bus_fault_reads_occupied_lets_go_of_the_outputs_and_mends_itself(box, chips, fault):
    if fault == "missing":
        chips[1].present = False
    elif fault == "restarted":
        chips[1].reset()
    else:
        chips[1].read = lambda register: 0xFF * (fault == "reads ones")
    box.run(10)
    assert not box.fed("22nd.lights")
    assert (chips[0].output(BELL), chips[1].output(GATE)) == (None, None)

    chips[1].present = True
    vars(chips[1]).pop("read", None)
    box.run(1000)
    assert box.fed("22nd.lights")
    assert chips[1].word(GPINTEN) >> 10 & 1
    assert b"the expanders failed" in box.store.sectors()[0]
