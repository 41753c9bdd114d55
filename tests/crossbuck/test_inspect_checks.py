"""The periodic test passes a sound box, and each of its checks fails on a wrong one."""

import random
from dataclasses import replace

import pytest

from crossbox.bench import Bench
from crossbuck.compiler.scan import load_plain
from crossbuck.inspection import stopwatch
from crossbuck.inspection.inspection import Inspection
from crossbuck.inspection.trials import TIMERS, WARNING_TIME, Period
from crossbuck.site.design import check_design
from crossbuck.site.loader import load_site, shipped_sites
from crossbuck.targets import target
from crossbuck.targets.connect import Connection, connect
from crossbuck_circuits.network import ALWAYS, NEVER
from crossbuck_circuits.site import wire_site
from tests.circuits.test_random_combinations import combined_site
from tests.conftest import shipped
from tests.quick_sites import write_site
from tests.random_sites import as_toml
from tests.stories import TAMPA

# No other train can wait clear of these routes, so nothing outside the box shows their timers.
UNSEEN = {"1W.time_lock", "6P/2.time_out", "5W/2.time_lock", "11N.time_lock"}
ONE_OF_EACH_KIND = [
    TAMPA,
    "alameda-florence-avenue",
    "four-quadrant",
    "garden-railway",
    "pacific-electric",
    "richmond",
    "santa-fe-north-junction",
    "st-louis-broadway",
    "st-louis-ninth-street",
]


def inspected(site, spoil=lambda network: None):
    """The bench's checks, by name, on boxes that announce this site and have been spoilt."""
    inspection = Inspection(site, Period.yearly, on_port=False, real_time=False)
    for box in site.boxes:
        network = wire_site(box.plan)
        spoil(network)
        with connect(replace(box, network=network), "sim") as connection:
            inspection.test(box, connection, lambda share: None)
    return {c.id: c for c in inspection.record.checks if c.by or c.setting is not None}


def having(checks, result):
    return {name for name, check in checks.items() if check.result == result}


def timers(checks):
    return {name for name, check in checks.items() if check.source == TIMERS.source} - UNSEEN


def scaled(share, name=None):
    def spoil(network):
        for relay in network.relays:
            if name in (None, relay.name):
                relay.delay_ms = round(relay.delay_ms * share)

    return spoil


@pytest.mark.parametrize("name", shipped_sites())
def test_a_shipped_site_passes_and_its_timers_read_true(name):
    checks = inspected(shipped(name))
    assert having(checks, "pass") == checks.keys() - UNSEEN
    assert having(checks, "not checked") == checks.keys() & UNSEEN
    for check in (checks[each] for each in timers(checks)):
        assert check.measured is None or check.measured == pytest.approx(check.setting, abs=0.002)


@pytest.mark.parametrize("name", ONE_OF_EACH_KIND)
def test_every_timers_check_fails_when_it_is_short_and_when_it_is_long(name):
    for share in (0.87, 1.13):
        checks = inspected(shipped(name), scaled(share))
        assert timers(checks) - having(checks, "fail") == set()


@pytest.mark.parametrize("name", ONE_OF_EACH_KIND)
def test_every_other_check_fails_on_a_box_that_hears_nothing(name):
    site = shipped(name)

    def freeze(network):
        for row in (row for row in site.signals.at_rest if row.is_output):
            for output, level in zip(network.outputs[row.wires], row.levels, strict=True):
                output.relay.coil, output.relay.delay_ms = ALWAYS if level else NEVER, 0

    assert having(inspected(site, freeze), "pass") == set()


@pytest.mark.parametrize(
    ("relay", "name"),
    [
        ("22nd.pre_warned", "22nd.pre_warning"),
        ("22nd.2.east.2EAT.time_out", "22nd.2.2EAT.time_out"),
        ("22nd.1.west.stick_limit", "22nd.1.west.stick_limit"),
        ("ac_power.lost", "22nd.mains_alarm"),
    ],
)
def test_one_timer_is_held_to_between_90_and_110_percent(relay, name):
    for share, failed in ((0.899, {name}), (0.9, set()), (1.1, set()), (1.101, {name})):
        checks = inspected(shipped(TAMPA), scaled(share, relay))
        assert having(checks, "fail") & timers(checks) == failed
        assert checks[name].measured == pytest.approx(share * checks[name].setting, abs=0.001)


@pytest.mark.parametrize(
    ("relay", "coil", "name"),
    [
        ("22nd.1.west.1WT.by_hand", NEVER, "22nd.1.1WT.1KEY.cut_out"),
        ("22nd.2.east.2EAT.by_time", ALWAYS, "22nd.2.2EAT.time_out.cut_out"),
        ("22nd.3.call", NEVER, "22nd.3.shunts"),
        ("22nd.bell:off", ALWAYS, "22nd.bell"),
        ("22nd.lower", NEVER, "22nd.gates"),
        ("ac_power.steady", ALWAYS, "box.transfer"),
    ],
)
def test_one_wrong_relay_fails_its_check(relay, coil, name):
    def spoil(network):
        (found,) = (each for each in network.relays if each.name == relay)
        found.coil = coil

    assert inspected(shipped(TAMPA), spoil)[name].result == "fail"


def test_an_approach_that_is_too_short_fails_the_warning_time(edited):
    checks = inspected(load_site(edited('1WT = { length = "800 ft"', '1WT = { length = "600 ft"')))
    assert having(checks, "fail") == {"22nd.1.west.warning_time"}
    assert checks["22nd.1.west.warning_time"].measured == pytest.approx(600 / 29.333, abs=0.01)


@pytest.mark.parametrize("seed", [0, 3])
def test_a_sound_box_fails_nothing_on_any_combination_of_parts(seed, tmp_path):
    site = write_site(tmp_path, as_toml(combined_site(random.Random(seed))))
    checks = inspected(site)
    failed = {checks[name].source for name in having(checks, "fail")}
    assert failed <= ({WARNING_TIME.source} if check_design(site.plan, True).faults else set())
    assert len(having(checks, "pass")) > len(checks) / 2


def test_a_timer_that_a_lever_could_stand_in_for_is_not_checked(edited):
    lever = '[levers.L]\nsignal = "S"\nstops = ["22nd"]\nisland = "3XT"\nrelease = "0.1 s"\n'
    check = inspected(load_site(edited(append=lever)))["22nd.3.loss_of_shunt"]
    assert (check.result, check.measured) == ("not checked", None)


class Time:
    """Stands in for the host's clock, so that real time takes none."""

    now = 0.0

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += 0.01


@pytest.mark.parametrize(
    ("speed", "result"), [(1, "pass"), (0.95, "pass"), (0.85, "fail"), (1.2, "fail"), (0, "fail")]
)
def test_real_time_holds_the_boxs_clock_against_the_hosts(speed, result, tmp_path, monkeypatch):
    text = 'format = 1\nmax_speed = "5 mph"\ncircuits.X.length = "9 m"\n'
    site = write_site(tmp_path, text + 'crossings.c.tracks = [{ island = "X" }]')
    clock = Time()
    monkeypatch.setattr(stopwatch, "time", clock)
    monkeypatch.setattr(target, "time", clock)
    box = Bench(load_plain(site.network, site.digest), lambda: round(clock.now * 1000 * speed))
    inspection = Inspection(site, Period.yearly, on_port=True, real_time=True)
    inspection.test(site, Connection(box, {"firmware": "", "site": ""}, None), lambda share: None)

    checks = {check.id: check for check in inspection.record.checks}
    assert (checks["box.clock"].result, checks["box.clock"].clock) == (result, "real")
    assert checks["c.mains_alarm"].clock == "stepped"
    if speed:
        timer = checks["c.1.loss_of_shunt"]
        assert (timer.result, timer.clock) == (result, "real")
        assert timer.measured == pytest.approx(2 / speed, abs=0.03)
