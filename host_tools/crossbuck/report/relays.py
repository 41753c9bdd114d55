"""The relays of a box, which its serial link does not carry.

The same logic is run in this process on the inputs of the trace, and watched pass by pass.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from crossbox.bench import Bench
from crossbox.box import TICK_MASK
from crossbuck_circuits.network import Input, Relay

from ..compiler.scan import load_plain
from ..recording import Recording
from ..replay import Replay, settling_ms
from ..rules.findings import FOREVER
from ..site.loader import Installation
from ..targets.target import Reports
from ..trace import Comparison
from .lanes import Lane
from .roles import is_charted

Contact = Input | Relay


@dataclass(frozen=True, slots=True)
class Pass:
    """Each state has a byte for every input contact, and then for every relay."""

    time_ms: int
    before: bytes
    after: bytes


@dataclass(frozen=True)
class Moment:
    time_ms: int
    state: bytes
    moved_in: list[Pass | None]  # the pass in which each contact last changed
    left_ms: dict[Relay, int]  # of each timer that is running


class RelayRoom:
    """Stands in for one box. It keeps the sticks' histories, and all else at chosen moments."""

    def __init__(self, box: Installation, times_ms: Iterable[int], end_ms: int) -> None:
        self.box, self._end_ms = box, end_ms
        network = box.network
        everything: list[Contact] = [*network.inputs, *network.relays]
        self.places = {contact: place for place, contact in enumerate(everything)}
        self.relays = {relay.name: relay for relay in network.relays}
        self.lanes = {
            relay.name: Lane(relay.name, "relay", ("down", "up"), end_ms)
            for relay in network.relays
            if is_charted(relay)
        }
        self.moments: dict[int, Moment] = {}
        self.at_rest = self._state = bytes(len(everything))
        self._lane_at = {self.places[self.relays[name]]: lane for name, lane in self.lanes.items()}
        self._moved_in: list[Pass | None] = [None] * len(everything)
        self._wanted = sorted(set(times_ms), reverse=True)
        self._timers = [relay for relay in network.relays if relay.delay_ms]
        self._cells: list[int] = []
        self._now_ms = self._scanned_ms = self._ticks = 0

        logic: Any = load_plain(network, box.digest, every_relay=True)
        self._one_pass, logic.scan = logic.scan, self._watched_pass
        self._bench = Bench(logic, lambda: 0)

    def follow(
        self, trace: Recording, tolerance_ms: int, progress: Callable[[float], None]
    ) -> Comparison:
        """Run the trace's inputs, and compare the outputs with its own."""
        comparison = Comparison(trace, self.box.signals, tolerance_ms)
        replay = Replay(self.box, self)
        replay.settle()
        self.at_rest = self._state
        for count, (time_ms, rows) in enumerate(replay.follow(trace, self._end_ms, False)):
            comparison.add(time_ms, rows)
            if not count & 0xFF:
                progress(time_ms / (self._end_ms or 1))
        self._keep_moments(FOREVER)
        return comparison

    def begin(self, ticks: int, inputs: bytes) -> Reports:
        self._now_ms, self._ticks = -settling_ms(self.box.plan), ticks
        return self._bench.begin(ticks, inputs)

    def run(self, limit_ms: int) -> Reports:
        reports = self._bench.run(limit_ms)
        self._keep_time()
        return reports

    def set(self, powered: bool, inputs: bytes) -> Reports:
        if not powered:
            self._cells = []
            self._see(inputs.ljust(len(self._state), b"\0"))
        return self._bench.set(powered, inputs)

    def free(self) -> None:
        self._bench.free()

    def _watched_pass(
        self, inputs: bytearray, relays: list[int], timers: list[int], outputs: bytearray, ms: int
    ) -> int:
        if ms:
            self._keep_time()
        due: int = self._one_pass(inputs, relays, timers, outputs, ms)
        self._cells, self._scanned_ms = timers, self._now_ms
        self._see(bytes(inputs) + bytes(relays))
        return due

    def _keep_time(self) -> None:
        ticks = self._bench.port.now
        self._now_ms += (ticks - self._ticks) & TICK_MASK
        self._ticks = ticks
        self._keep_moments(self._now_ms)

    def _keep_moments(self, before_ms: int) -> None:
        while self._wanted and self._wanted[-1] < before_ms:
            time_ms = self._wanted.pop()
            left_ms = {
                timer: cell - (time_ms - self._scanned_ms)
                for timer, cell in zip(self._timers, self._cells, strict=False)
                if cell and not self._state[self.places[timer]]
            }
            self.moments[time_ms] = Moment(time_ms, self._state, self._moved_in.copy(), left_ms)

    def _see(self, state: bytes) -> None:
        if state == self._state:
            return
        this = Pass(self._now_ms, self._state, state)
        moved = (int.from_bytes(state) ^ int.from_bytes(self._state)).to_bytes(len(state))
        self._state, place = state, -1
        while (place := moved.find(1, place + 1)) >= 0:
            self._moved_in[place] = this
            if lane := self._lane_at.get(place):
                lane.add(self._now_ms, state[place])
