"""A box's running timers. The link does not carry them, so a copy of its logic runs here."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from crossbox.bench import LONGEST_RUN_MS, Bench
from crossbox.box import TICK_MASK

from ..compiler.scan import load_plain
from ..site.loader import Installation

_SHORTEST_MS = 1000  # anything shorter is a filter, and is over before it can be read
_PURPOSES = {  # by the end of the relay's name
    r"vacant(_\d+_ms)?": "counts as clear",
    "pre_warned": "pre-warning",
    "warned": "minimum warning",
    "fully_warned": "full warning",
    "gates_settled": "gates' lead",
    "exit_delay": "exit gates wait",
    "down_late": "gates due down",
    "up_late": "gates due up",
    "exit_down_late": "exit gates due down",
    "exit_up_late": "exit gates due up",
    "hold_over": "approach hold",
    "stick_limit": "direction memory",
    "time_out": "time-out",
    "acts": "key hold",
    "forgotten": "cut-out alarm",
    "slow_timed": "pre-timer",
    "slow_stale": "pre-timer's limit",
    "time_element": "time element",
    "last_pulse_aged": "following train",
    "stale": "shunted too long",
    "dead_space_time": "start-up warning",
    "settled": "start-up",
    "lost": "alarm",
    "quiet": "detector memory",
    "due": "soonest arrival",
    "lock_out_limit": "detector locked out",
    "green_over": "green",
    "yellow_over": "yellow",
    "all_red": "all red",
    "queue_served": "track clearance green",
    "signal_stood_red": "release after red",
    "restored": "release",
    "bell_rung": "bell",
    "stuck": "longest press",
    "time_lock_over": "time lock",
    "boot_lock_over": "start-up lock",
    "dusk": "lamps dim",
}


@dataclass(frozen=True)
class Timer:
    relay: str
    owner: str
    purpose: str
    delay_ms: int


Running = tuple[Timer, int]  # and the milliseconds that it has left


class Shadow:
    """The box's logic, given the same inputs at the same times. Only its timers are shown."""

    def __init__(self, site: Installation) -> None:
        logic = load_plain(site.network, site.digest)
        memory = logic.memory()
        self._cells = memory[1]
        logic.memory = lambda: memory
        self.bench = Bench(logic, lambda: 0)
        special = {relay.name for relay in site.plan.relays}
        relays = (relay for relay in site.network.relays if relay.delay_ms)
        self._timers = [
            (cell, Timer(relay.name, *_words(relay.name, special), relay.delay_ms))
            for cell, relay in enumerate(relays)
            # A key's hold is timed again for each section, and once is enough to show.
            if relay.name in special
            or (relay.delay_ms >= _SHORTEST_MS and ".over_" not in relay.name)
        ]

    def wait(self, duration_ms: int) -> None:
        while duration_ms > 0:
            duration_ms -= self.bench.run(min(duration_ms, LONGEST_RUN_MS))[-1][0]

    def running(self) -> Iterator[Running]:
        box = self.bench.box
        since_scan_ms = (self.bench.port.now - box.scanned_at) & TICK_MASK
        for cell, timer in self._timers if box.running else ():
            if self._cells[cell] > 1:
                yield timer, self._cells[cell] - since_scan_ms


def _words(relay: str, special: set[str]) -> tuple[str, str]:
    if relay in special:
        return relay, "picks up"
    owner, _, role = relay.rpartition(".")
    purposes = (words for pattern, words in _PURPOSES.items() if re.fullmatch(pattern, role))
    return owner, next(purposes, role.replace("_", " "))
