"""The gate drives, the heartbeat, the status LED and the bench strap, on mock pins."""

from itertools import pairwise

import pytest

from crossbuck.emulator.mcp23017 import Mcp23017
from tests.conftest import shipped
from tests.mock_box import MockBox, Reset
from tests.quick_sites import DRIVES, write_site
from tests.stories import TAMPA

AT_REST = "11111111100011001"


@pytest.fixture
def tampa():
    box = MockBox(shipped(TAMPA))
    box.run(3000)
    assert box.fed("22nd.lights")
    return box


@pytest.fixture
def drives(tmp_path):
    box = MockBox(write_site(tmp_path, DRIVES))
    box.run(1000)
    return box


def motor(box):
    return box.fed("motor.motor_up"), box.fed("motor.motor_down")


def set_contacts(box, up, down):
    wire = box.site.network.signals["motor.gate_position"].first_wire
    box.contacts[wire : wire + 2] = up, down


def test_a_motor_is_never_fed_both_ways_and_always_rests_between(drives):
    set_contacts(drives, 0, 0)
    for ms in range(10, 400, 10):
        for value in ("occupied", "clear"):
            drives.set("A", value)
            drives.run(ms)
    runs = sorted(
        (start, end, way)
        for way in ("motor.motor_up", "motor.motor_down")
        for (start, fed), (end, _) in pairwise(drives.changes(way))
        if fed
    )
    assert len({way for _, _, way in runs}) == 2
    assert min(later[0] - earlier[1] for earlier, later in pairwise(runs)) == 100


def test_a_stalled_motor_stops_and_tries_again_only_when_it_is_sent_again(drives):
    drives.set("A", "occupied")
    drives.run(5000)
    (started, _), (stopped, _) = drives.changes("motor.motor_down")[-2:]
    assert stopped - started == 400
    assert drives.fed("motor.alarm")
    drives.set("A", "clear")
    drives.run(500)
    drives.set("A", "occupied")
    drives.run(200)
    assert motor(drives) == (False, True)


def test_a_gate_that_droops_is_driven_back(drives):
    set_contacts(drives, 0, 0)
    drives.run(20)
    assert motor(drives) == (True, False)
    assert not drives.fed("motor.lights")


def test_a_contact_that_sticks_closed_does_not_stop_the_gate_short(drives):
    set_contacts(drives, 1, 1)
    drives.run(1000)
    drives.set("A", "occupied")
    drives.run(50)
    set_contacts(drives, 0, 1)  # it has left the top, and the down contact is lying
    drives.run(200)
    assert motor(drives) == (False, True)


def test_a_servo_that_is_turned_round_goes_back_from_where_it_is(drives):
    assert drives.changes("servo.servo")[0][1] == 1000  # it boots down
    assert drives.fed("servo.servo") == 2000
    drives.set("B", "occupied")
    drives.run(200)
    drives.set("B", "clear")
    drives.run(1000)
    widths = [width for _, width in drives.changes("servo.servo")]
    assert max(abs(later - earlier) for earlier, later in pairwise(widths)) <= 76
    assert 1400 < min(widths[widths.index(2000) :]) < 1600
    assert widths[-1] == 2000
    assert not drives.fed("servo.alarm")


def test_the_heartbeat_waits_a_second_so_that_a_box_that_keeps_restarting_gives_none():
    box = MockBox(shipped(TAMPA))
    box.run(1000)
    assert not any(fed for _, fed in box.changes("box.heartbeat"))
    box.run(1000)
    assert sum(fed for _, fed in box.changes("box.heartbeat")) == 50


def test_an_exception_outside_the_scan_is_a_fault_too(tampa):
    tampa.strapped = lambda: 1 / 0
    feeds = tampa.feeds
    with pytest.raises(Reset):
        tampa.run(10)
    assert not tampa.fed("22nd.lights")
    assert tampa.feeds == feeds
    del tampa.strapped
    tampa.power_on("a restart")
    tampa.ask("hello")
    assert tampa.ask("faults") == "ok 1 ZeroDivisionError: division by zero"


def blink_codes(box, lit=True):
    """What a maintainer would count."""
    box.run(5000)
    started = box.now
    box.run(30_000)
    blinks = [time for time, fed in box.changes("box.status") if fed == lit and time > started]
    pauses = [n for n, (a, b) in enumerate(pairwise(blinks)) if b - a > 1000]
    return {later - earlier for earlier, later in pairwise(pauses)}


def test_the_status_led_counts_out_each_thing_that_is_wrong(tampa):
    assert blink_codes(tampa) == {1}
    tampa.set("ac_power", "off")
    assert blink_codes(tampa) == {6}
    tampa.set("2EAT", "occupied")
    tampa.run(61_000)  # it times out, and meanwhile the gate has not come down
    tampa.store.worn = True
    tampa.set("ac_power", "on")
    assert blink_codes(tampa) == {2, 3, 4}


def test_on_the_bench_the_led_is_lit_and_winks(tampa):
    tampa.strap = True
    assert blink_codes(tampa, lit=False) == {1}
    spans = pairwise(tampa.changes("box.status")[-9:])
    assert max((end - start, fed) for (start, fed), (end, _) in spans)[1] is True


def test_with_the_strap_in_and_no_host_the_pins_work(tampa):
    tampa.strap = True
    tampa.run(20)
    tampa.set("3XT", "occupied")
    assert not tampa.fed("22nd.lights")


def test_a_host_may_inject_only_while_the_strap_is_in(tampa):
    for strap in (False, True, False):
        tampa.strap = strap
        tampa.run(10)
        tampa.ask("hello")
        assert tampa.ask(f"begin 0 {AT_REST}").startswith("ok" if strap else "error strap")
        tampa.run(10)


def test_a_host_that_falls_silent_gives_the_box_back_and_cannot_then_pass(tampa):
    tampa.strap = True
    tampa.run(10)
    tampa.ask("hello")
    tampa.ask(f"begin 0 {AT_REST}")
    beats = len(tampa.changes("box.heartbeat"))
    tampa.run(1000)
    assert not tampa.fed("22nd.lights")
    assert len(tampa.changes("box.heartbeat")) <= beats + 1  # none on a stepped clock

    tampa.set("3XT", "occupied")
    tampa.ask("free")
    tampa.run(9900)
    assert tampa.fed("22nd.lights")
    tampa.run(200)
    assert not tampa.fed("22nd.lights")
    assert tampa.ask("run 0").startswith("error fault the strap was pulled or the host fell silent")


def test_an_alarm_outlasts_a_power_cut(tampa):
    tampa.set("1XT", "occupied")
    tampa.run(1100)
    tampa.set("1XT", "clear")
    tampa.power_on()
    tampa.run(3000)
    assert tampa.fed("22nd.alarm")
    tampa.set("22nd.reset", "on")
    tampa.run(1100)
    tampa.power_on()
    assert not tampa.fed("22nd.alarm")


@pytest.mark.parametrize(
    "request_",
    ["read ../main.py 0", "read /etc/passwd 0", "read .log 0", "read 1.log x", "clock 5"],
)
def test_the_link_reads_only_the_recorder(tampa, request_):
    tampa.ask("hello")
    assert tampa.ask(request_).startswith("error request")


def test_a_flashing_yellow_flashes_on_a_pin_and_on_an_expander_and_a_steady_one_does_not(tmp_path):
    lights = '[traffic_lights]\nnear = { fire = "fire" }\nfar = { fire = "fire" }\n'
    pins = '[pins]\nfar.yellow = "X0.A0"\n'
    chip = Mcp23017()
    site = write_site(tmp_path, f'format = 1\nmax_speed = "5 mph"\n{lights}{pins}')
    box = MockBox(site, chips=[chip])
    box.run(3000)

    def lamps(periods):
        return [(box.run(10), box.fed("near.yellow"), chip.output(0))[1:] for _ in range(periods)]

    assert set(lamps(50)) == {(0, 0)}
    box.set("fire", "on")
    box.run(30)
    minute = lamps(6000)
    assert set(minute) == {(0, 0), (1, 1)}
    assert 50 <= sum(before < after for before, after in pairwise(minute)) <= 60
    box.set("fire", "off")
    assert set(lamps(390)) == {(1, 1)}


def test_each_of_several_gates_has_a_servo_of_its_own():
    box = MockBox(shipped("garden-railway"))
    box.run(33_000)
    assert box.fed("lane.lights")
    assert box.changes("lane.servo") == box.changes("lane.servo2")
    assert len(box.changes("lane.servo2")) > 50
