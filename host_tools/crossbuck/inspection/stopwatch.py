"""Holds a box's own clock against this computer's.

A box times its own trace, so by the trace alone a slow clock would seem perfect.
"""

import time
from collections import deque
from dataclasses import dataclass

from ..targets.target import Reports, Target

_READINGS = 25  # at each end of a run; the one with the quickest answer is used
_STOPPED_MS = 3000


class ClockStopped(Exception):
    pass


@dataclass(frozen=True, order=True)
class _Reading:
    doubt_ms: float  # half the time between the question and the answer
    host_ms: float
    box_ms: int


class Stopwatch:
    """Stands between a replay and its box. Its totals are over all runs on the box's own clock."""

    def __init__(self, box: Target) -> None:
        self._box = box
        self._free = False
        self._now_ms = 0
        self._first: list[_Reading] = []
        self._last: deque[_Reading] = deque(maxlen=_READINGS)
        self.box_ms = self.host_ms = self.doubt_ms = 0.0

    def begin(self, ticks: int, inputs: bytes) -> Reports:
        self._free = False
        return self._box.begin(ticks, inputs)

    def free(self) -> None:
        self._box.free()
        self._free, self._now_ms = True, 0
        self._first.clear()
        self._last.clear()

    def run(self, limit_ms: int) -> Reports:
        asked = time.monotonic()
        return self._note(asked, self._box.run(limit_ms))

    def set(self, powered: bool, inputs: bytes) -> Reports:
        asked = time.monotonic()
        return self._note(asked, self._box.set(powered, inputs))

    def stop(self) -> None:
        """Add the run that has just ended to the totals."""
        if self._last:
            first, last = min(self._first), min(self._last)
            self.box_ms += last.box_ms - first.box_ms
            self.host_ms += last.host_ms - first.host_ms
            self.doubt_ms += first.doubt_ms + last.doubt_ms + 1

    @property
    def stretch(self) -> float | None:
        """How long the box's second is, once that is known to within 2%."""
        known = self.box_ms and self.doubt_ms < 0.02 * self.host_ms
        return self.host_ms / self.box_ms if known else None

    def _note(self, asked: float, reports: Reports) -> Reports:
        if self._free:
            answered = time.monotonic()
            self._now_ms += sum(elapsed_ms for elapsed_ms, _ in reports)
            reading = _Reading((answered - asked) * 500, (answered + asked) * 500, self._now_ms)
            (self._first if len(self._first) < _READINGS else self._last).append(reading)
            if asked * 1000 - self._first[0].host_ms > 2 * self._now_ms + _STOPPED_MS:
                raise ClockStopped
        return reports
