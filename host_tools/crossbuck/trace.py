"""Writes traces and recordings, and compares a run with an earlier trace."""

import csv
import io
import math
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TextIO

from crossbuck_circuits.signals import TRAFFIC_LIGHT

from .recording import COLUMNS, Recording
from .signal_table import Row, SignalTable
from .units import stamp

REAL_TIME_TOLERANCE_MS = 250
LOG_TOLERANCE_MS = 500  # a flash erase can hold a timer up for 400 ms


class TraceWriter:
    def __init__(self, file: TextIO, signals: SignalTable) -> None:
        self._file = file
        self._endings = [_csv_line(("", row.signal, row.value)) for row in signals.rows]
        file.write(_csv_line(COLUMNS))

    def add(self, time_ms: int, rows: Sequence[Row]) -> None:
        time = stamp(time_ms)
        self._file.write("".join([time + self._endings[row.code] for row in rows]))


def _csv_line(cells: Sequence[str]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(cells)
    return text.getvalue()


@dataclass(frozen=True)
class Difference:
    """A signal's next change in each trace, as (time_ms, value). None: it changes no more."""

    signal: str
    expected: tuple[int, str] | None
    actual: tuple[int, str] | None

    @property
    def time_ms(self) -> int:
        return min(change[0] for change in (self.expected, self.actual) if change)


class Comparison:
    """Holds each signal's changes to those of an earlier trace, through to the end of both."""

    def __init__(self, expected: Recording, signals: SignalTable, tolerance_ms: int) -> None:
        self._rows = signals.rows
        self._expected = expected
        self._tolerance_ms = tolerance_ms
        self._places = {signal: array("I") for signal in signals.values}
        for place, code in enumerate(expected.codes):
            places = self._places[signals.rows[code].signal]
            if not places or expected.codes[places[-1]] != code:
                places.append(place)
        self._matched = dict.fromkeys(signals.values, 0)
        self._differences: dict[str, Difference] = {}
        self._ignored_until_ms: dict[str, float] = {}
        # A site may have gained its traffic lights since the trace was stored.
        lights = [name for name, kind in signals.kinds.items() if kind is TRAFFIC_LIGHT]
        others = [row.signal for row in signals.at_rest if row.signal not in lights]
        gained = not any(map(self._places.get, lights)) and all(map(self._places.get, others))
        self.unknown = lights if gained else []
        # A box records a switch's point and rod, and not whether they agree.
        for signal in self.unknown + (signals.rod_switches if expected.from_box else []):
            self._ignored_until_ms[signal] = math.inf
        if expected.from_box:
            self._tolerance_ms = max(tolerance_ms, LOG_TOLERANCE_MS)
            for signal in signals.latched:
                self._skip_old_alarm(signal)

    def leave_out(self, signals: Sequence[str]) -> None:
        self._ignored_until_ms |= dict.fromkeys(signals, math.inf)
        self._places |= {signal: array("I") for signal in signals}

    def _skip_old_alarm(self, signal: str) -> None:
        """A log may start with an alarm latched, and a replay never does."""
        if self._next(signal) == (0, "on"):
            self._matched[signal] += 1
            reset = self._next(signal)
            self._matched[signal] += reset is not None
            self._ignored_until_ms[signal] = reset[0] + self._tolerance_ms if reset else math.inf

    def add(self, time_ms: int, rows: Sequence[Row]) -> None:
        for row in rows:
            ignored = time_ms <= self._ignored_until_ms.get(row.signal, -1)
            if ignored or row.signal in self._differences:
                continue
            wanted = self._next(row.signal)
            if wanted and wanted[1] == row.value and abs(wanted[0] - time_ms) <= self._tolerance_ms:
                self._matched[row.signal] += 1
            else:
                self._differences[row.signal] = Difference(row.signal, wanted, (time_ms, row.value))

    def first_difference(self) -> Difference | None:
        """Call this once the run is over."""
        unmet = [
            Difference(signal, wanted, None)
            for signal in self._places
            if signal not in self._differences and (wanted := self._next(signal))
        ]
        first = min([*self._differences.values(), *unmet], key=lambda d: d.time_ms, default=None)
        if first and self._expected.from_box:
            # The box may have been just about to make a change when its log was taken.
            past_the_end = first.time_ms > self._expected.end_ms - self._tolerance_ms
            return None if past_the_end and first.expected is None else first
        return first

    def _next(self, signal: str) -> tuple[int, str] | None:
        places, matched = self._places[signal], self._matched[signal]
        if matched == len(places):
            return None
        place = places[matched]
        return self._expected.times_ms[place], self._rows[self._expected.codes[place]].value
