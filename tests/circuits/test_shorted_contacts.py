"""A gate or a switch whose contacts are closed both ways counts as in neither position."""

import copy
from dataclasses import replace

import pytest

from tests.conftest import shipped
from tests.stories import TAMPA, play, rows_of

QUADRANT, NORTH = "four-quadrant", "santa-fe-north-junction"
FAULTS = {
    "obeying": "10-90 1WT",
    "late down": "10-90 1WT; 0 G up; 18 G moving; 110 G up",
    "lifted": "10-90 1WT; 0 G up; 18 G moving; 30 G down; 32 G moving; 110 G up",
    "late up": "10-90 1WT; 0 G up; 18 G moving; 30 G down; 100 G moving; 120 G up",
    "drooping": "10 G moving; 12 G up",
}


def shorted(site):
    """No recording can say this, so the bench's `moving` is made to close both contacts."""
    signals = copy.deepcopy(site.signals)
    for row in signals.rows:
        if row.value == "moving":
            object.__setattr__(row, "levels", b"\1" * len(row.levels))
    return replace(site, signals=signals)


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize(
    ("name", "gate"), [(TAMPA, "22nd.gate_position"), (QUADRANT, "main.exit_gate_position")]
)
def test_a_gate_that_reads_both_up_and_down_is_moving(name, gate, fault):
    site, rows = shipped(name), rows_of(FAULTS[fault].replace("G", gate))
    assert play(shorted(site), rows) == play(site, rows)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (TAMPA, "10-100 1WT; 20 1SW moving; 40 1SW normal"),
        (TAMPA, "5 1SW reverse; 10-100 1WT; 20 1SW moving; 25 1SW reverse"),
        (NORTH, "10 1AT occupied; 20 SW1.point moving"),
        (NORTH, "1 SW1 reverse; 10 1AT occupied; 20 SW1.point moving"),
    ],
)
def test_a_switch_that_reads_both_normal_and_reverse_is_moving(name, text):
    site, rows = shipped(name), rows_of(text)
    assert play(shorted(site), rows) == play(site, rows)
