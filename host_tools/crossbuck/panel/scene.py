"""What the panel shows of a site, and the record of the inputs that led to it."""

from collections import deque
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from crossbuck_circuits.plan import Crossing

from ..recording import Recording
from ..signal_table import POWER
from ..site.loader import Installation
from ..stamps import LONGEST_MS
from ..units import seconds
from .arms import arms_of
from .timers import Running

Json = dict[str, Any]

MOST_ROWS = 5_000_000
MOST_EVENTS = 100
_MOST_TIMERS = 50
_numbers = count(1)  # never used twice, so that a page can tell which events are new to it


def warning_signal(crossing: Crossing) -> str:
    return crossing.signal("lights" if crossing.lights else "preempt")


class Scene:
    def __init__(self, site: Installation) -> None:
        self._signals = site.signals
        self.now_ms = 0
        self.values: dict[str, str] = {}
        self.arms = arms_of(site.plan, site.signals)
        self._record = Recording()
        self._events: deque[Json] = deque(maxlen=MOST_EVENTS)
        self._outputs = {row.signal for row in site.signals.at_rest if row.is_output}
        self._changed_ms: dict[str, int] = {}
        self._warnings = {c.name: warning_signal(c) for c in site.plan.crossings}
        self._streets = {t.island.name: c.name for c in site.plan.crossings for t in c.tracks}

    @property
    def full(self) -> bool:
        return len(self._record.codes) >= MOST_ROWS or self.now_ms >= LONGEST_MS

    @property
    def warning(self) -> bool:
        return any(self.values.get(signal) == "on" for signal in self._warnings.values())

    def see(self, time_ms: int, values: Mapping[str, str]) -> None:
        """The first call gives every signal."""
        if not self.values:
            self.values.update(values)
        self.now_ms = time_ms
        for position, arm in self.arms.items():
            arm.move(time_ms, self.values[position], self.values[arm.command])
        for signal, value in values.items():
            if self.values[signal] != value:
                self.values[signal], self._changed_ms[signal] = value, time_ms
                kind = "output" if signal in self._outputs else "input"
                self._add_event(kind, signal, value, self._remark(signal, value))

    def note(self, text: str) -> None:
        self._add_event("note", text, "", "")

    def record(self, rows: Recording) -> None:
        self._record.times_ms += rows.times_ms
        self._record.codes += rows.codes

    def recording(self) -> Recording:
        """A copy. Its last row changes nothing, and makes a replay run at least until now."""
        kept = self._record
        copy = replace(kept, times_ms=kept.times_ms[:], codes=kept.codes[:])
        if not copy.codes or copy.end_ms < self.now_ms:
            copy.times_ms.append(self.now_ms)
            copy.codes.append(self._signals.row(POWER, self.values[POWER]).code)
        return copy

    def state(self, timers: Iterable[Running]) -> Json:
        soonest = sorted(timers, key=lambda running: running[1])[:_MOST_TIMERS]
        return {
            "now_ms": self.now_ms,
            "values": self.values,
            "gates": {name: arm.shown_depth(self.values[name]) for name, arm in self.arms.items()},
            "warned_ms": {name: self._warned_ms(name) for name in self._warnings},
            "timers": [vars(timer) | {"left_ms": left_ms} for timer, left_ms in soonest],
            "events": list(self._events),
            "full": self.full,
        }

    def _warned_ms(self, crossing: str) -> int | None:
        """None if it is not warning, or already was when the panel first saw it."""
        signal = self._warnings[crossing]
        if self.values.get(signal) == "on" and signal in self._changed_ms:
            return self.now_ms - self._changed_ms[signal]
        return None

    def _remark(self, signal: str, value: str) -> str:
        street = self._streets.get(signal)
        if street and value == "occupied" and (warned_ms := self._warned_ms(street)):
            return f"after {seconds(warned_ms)} of warning"
        return ""

    def _add_event(self, kind: str, subject: str, value: str, remark: str) -> None:
        words = {"kind": kind, "subject": subject, "value": value, "remark": remark}
        self._events.append({"number": next(_numbers), "time_ms": self.now_ms, **words})
