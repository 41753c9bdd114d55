"""Every timer of the shipped sites runs out across the wrap of the clock, on MicroPython."""

import pytest

from crossbox.bench import Bench
from crossbuck.compiler.scan import load_plain
from crossbuck.replay import Replay
from tests.conftest import shipped
from tests.stories import MACY, TAMPA, play, recording_of, rows_of

G = "22nd.gate_position"
STORIES = {
    TAMPA: [
        "10-50 1WT; 40-55 1XT; 45-1100 1ET; 1200-1201 22nd.reset on; 1300-1310 test on",
        "10-50 1ET; 40-55 1XT; 45-1100 1WT; 1200-1210 3XT; 1300-16000 ac_power off",
        "10-50 2WT; 40-55 2XT; 45-1100 2ET; 1200-1210 box.power off",
        "10-50 2ET; 40-55 2XT; 45-1100 2WT; 1200-5000 2EAT",
        "10-4000 1WT; 10-4000 2WT; 20-23 1KEY on; 20-23 2KEY on",
        "10-4000 1ET; 10-4000 2ET; 10-4000 2EAT; 20-23 1KEY on; 20-23 2KEY on",
        "10-100 1WT; 20 1SW reverse; 30 1SW normal",
        f"10-100 3XT; 30 {G} down; 40 {G} moving; 200 {G} up; 210 {G} moving",
    ],
    MACY: [
        "10-4000 EA; 10-4000 EB; 5000-5010 EXT; 5100-5101 macy.reset on",
        "10-4000 WA; 10-4000 WB; 5000-5010 WXT; 5100-5110 box.power off; 5200-20000 ac_power off",
    ],
}


def times_of_running_out(site, rows):
    """When each timer ran out, by its number."""
    logic, found = load_plain(site.network, site.digest), {}
    scan = logic.scan

    def watching(inputs, relays, timers, outputs, elapsed_ms):
        before = list(timers)
        due_ms = scan(inputs, relays, timers, outputs, elapsed_ms)
        for number, (was, now) in enumerate(zip(before, timers, strict=True)):
            if was > 1 and now == 1 and bench.port.now < 2**29:  # past time 0
                found.setdefault(number, bench.port.now)
        return due_ms

    logic.scan = watching
    bench = Bench(logic, lambda: 0)
    list(Replay(site, bench).play(recording_of(site, rows), rows[-1][0] + 120_000, wrap_at_ms=0))
    return found


@pytest.mark.parametrize("name", STORIES)
def test_every_timer_runs_across_the_wrap(name):
    site = shipped(name)
    timers = [relay for relay in site.network.relays if relay.delay_ms]
    untried = {n: timer.name for n, timer in enumerate(timers) if timer.delay_ms > 10}
    for rows in map(rows_of, STORIES[name]):
        ends = times_of_running_out(site, rows)
        unwrapped = play(site, rows, wrap_at_ms=2**29)
        for end_ms in {end_ms for number, end_ms in ends.items() if untried.pop(number, None)}:
            assert play(site, rows, "micropython", wrap_at_ms=end_ms - 10) == unwrapped
    assert untried == {}


def test_a_train_after_two_idle_weeks_is_treated_like_the_first(story):
    street = story("10-30 1WT; 1300010-1300030 1WT")
    assert street.spans("22nd.gate", "down") == [(15, 40), (1300015, 1300040)]
