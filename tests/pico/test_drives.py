"""A motor, a servo, inverted pins and an expander, on an emulated Pico."""

from itertools import pairwise

import pytest

from tests.pico.rig import Rig
from tests.quick_sites import DRIVES, write_site

pytestmark = pytest.mark.xdist_group("drives")
PINS = """
[pins]
A = "!GP0"
C = "X0.A1"
servo.bell = "X0.B7"
motor.preempt = "!GP1"
motor.motor_down = "!GP2"
"""
UP, DOWN = "motor.gate_position.up", "motor.gate_position.down"


@pytest.fixture(scope="module")
def booted(image, tmp_path_factory):
    rig = Rig(image, write_site(tmp_path_factory.mktemp("site"), DRIVES + PINS))
    rig.chip = rig.chips[0]
    assert rig.run_until(lambda: rig.history["box.heartbeat"][2:], 3)
    return rig


@pytest.fixture
def rig(booted):
    assert booted.run_until(lambda: booted.fed("motor.lights") and booted.fed("servo.lights"), 1.5)
    return booted


def test_an_inverted_output_is_never_fed_at_boot(booted):
    first_scan = next(time for time, fed in booted.history["box.status"] if fed)
    for name in ("motor.preempt", "motor.motor_down"):
        assert booted.history[name][0][1] is False
        assert all(time > first_scan for time, fed in booted.history[name] if fed)
    assert not booted.lines["A"][0].pulldown_enabled


def test_a_motor_stops_at_its_limits_rests_before_it_reverses_and_stops_if_it_stalls(rig):
    started = rig.now
    rig.set("A", False)
    rig.run(0.001)
    assert not rig.fed("motor.preempt")
    assert rig.run_until(lambda: rig.fed("motor.motor_down"), 0.13)
    rig.set(UP, False)
    rig.set("A", True)
    assert rig.run_until(lambda: rig.fed("motor.motor_up"), 0.3)
    stopped_at = rig.changes("motor.motor_down", started)[-1][0]
    assert not rig.fed("motor.motor_down")
    assert rig.now - stopped_at >= 0.1

    rig.run(0.45)
    (on_at, _), (off_at, _) = rig.changes("motor.motor_up", started)
    assert off_at - on_at == pytest.approx(0.4, abs=0.015)
    assert not rig.fed("motor.lights")

    rig.set("A", False)
    assert rig.run_until(lambda: rig.fed("motor.motor_down"), 0.15)
    rig.set(DOWN, True)
    assert rig.run_until(lambda: not rig.fed("motor.motor_down"), 0.015)
    rig.set("A", True)
    rig.set(DOWN, False)
    rig.set(UP, True)


def test_a_servo_travels_smoothly_and_the_lights_run_until_it_is_up(rig):
    rig.run(0.05)
    started = rig.now
    rig.set("B", False)
    rig.run(0.6)
    pulses = pairwise(rig.changes("servo.servo", started))
    widths = [round((end - start) * 1e6) for (start, high), (end, _) in pulses if high]
    assert len(widths) == pytest.approx(0.6 * 50, abs=2)
    assert (widths[0], widths[-1]) == pytest.approx((2000, 1000), abs=2)
    steps = [earlier - later for earlier, later in pairwise(widths) if earlier - later > 1]
    assert len(steps) >= 17
    assert max(steps[0], steps[-1]) < max(steps) / 3
    assert rig.fed("servo.lights") is False

    cleared_at = rig.now
    rig.set("B", True)
    assert rig.run_until(lambda: rig.fed("servo.lights"), 0.5)
    assert rig.now - cleared_at >= 0.1 + 0.2


def test_an_expander_carries_a_circuit_and_a_bell_and_a_bus_error_reads_occupied(rig):
    assert rig.chip.output(15) == 1
    rig.chip.drive(1, 1)
    assert rig.run_until(lambda: not rig.fed("servo.lights") and rig.chip.output(15) == 0, 0.03)
    rig.chip.drive(1, 0)

    # rp2040py's I2C does not get over a missing chip, so that fault comes last.
    for fault in (rig.chip.reset, lambda: setattr(rig.chip, "present", False)):
        assert rig.run_until(lambda: rig.fed("servo.lights"), 1.2)
        fault()
        assert rig.run_until(lambda: not rig.fed("servo.lights"), 0.03)
        assert rig.chip.output(15) is None
        assert rig.fed("motor.lights")
