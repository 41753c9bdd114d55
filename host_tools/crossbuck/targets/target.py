"""What a replay asks of a box on the bench, and the pacing of one that keeps its own clock."""

import time
from typing import Protocol

from ..errors import BoxError

Reports = list[tuple[int, bytes]]  # ms since the report before, and the outputs then

_POLL_MS = 4
_CLOCK_ERROR_MS = 3000


class Target(Protocol):
    """The calls of `crossbox.bench.Bench`."""

    def begin(self, ticks: int, inputs: bytes) -> Reports: ...
    def run(self, limit_ms: int) -> Reports: ...
    def set(self, powered: bool, inputs: bytes) -> Reports: ...
    def free(self) -> None: ...


class RealTime:
    """Sets the box's clock running, and waits instead of stepping it."""

    def __init__(self, box: Target, emulated: bool = False) -> None:
        self._box = box
        self._ms_a_second = 0 if emulated else 999  # crystals differ, so allow 0.1%
        self.begin, self.free = box.begin, box.free
        box.free()
        self._started = time.monotonic()
        self._box_ms = 0
        self._polled = self._started

    def run(self, limit_ms: int) -> Reports:
        # Other boxes of the same replay may have used up the wait.
        time.sleep(max(0, self._polled + min(limit_ms, _POLL_MS) / 1000 - time.monotonic()))
        asked = self._polled = time.monotonic()
        reports = self._count(self._box.run(0))
        if self._box_ms < (asked - self._started) * self._ms_a_second - _CLOCK_ERROR_MS:
            raise BoxError("the box's clock has stopped or runs slow. Restart the box.")
        return reports

    def set(self, powered: bool, inputs: bytes) -> Reports:
        return self._count(self._box.set(powered, inputs))

    def _count(self, reports: Reports) -> Reports:
        self._box_ms += sum(elapsed_ms for elapsed_ms, _ in reports)
        return reports
