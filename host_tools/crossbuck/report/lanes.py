"""The history of one signal or relay, to be looked up by time."""

from array import array
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from ..recording import Recording
from ..signal_table import SignalTable

Group = Literal["input", "relay", "output"]
Spell = tuple[int, int, str]  # from, until, and the value


@dataclass(eq=False)
class Lane:
    name: str
    group: Group
    values: tuple[str, ...]  # rest first
    end_ms: int
    times_ms: "array[int]" = field(default_factory=lambda: array("q", [0]))
    states: bytearray = field(default_factory=lambda: bytearray(1))  # places in `values`

    @cached_property
    def has_aspects(self) -> bool:
        """It is a signal or a traffic light, which means something even at rest."""
        return "red" in self.values

    def add(self, time_ms: int, state: int) -> None:
        """Only an instant's net change is kept. Whatever comes before time 0 is the start."""
        if time_ms <= self.times_ms[-1]:
            if len(self.states) == 1:
                self.states[0] = state
                return
            self.times_ms.pop()
            self.states.pop()
        if state != self.states[-1]:
            self.times_ms.append(time_ms)
            self.states.append(state)

    def spell(self, time_ms: int) -> Spell:
        return self._spell(self._place(time_ms))

    def at(self, time_ms: int) -> str:
        return self.values[self.states[self._place(time_ms)]]

    def spells(self, start_ms: int, end_ms: int) -> Iterator[Spell]:
        """Whole, for each that touches this time."""
        return map(self._spell, range(self._place(start_ms), self._place(end_ms) + 1))

    def changes(self, start_ms: int, end_ms: int) -> int:
        """After the start, up to and with the end."""
        return self._place(end_ms) - self._place(start_ms)

    def stirs(self, start_ms: int, end_ms: int) -> bool:
        """It is away from rest at some point in this time."""
        first = self._place(start_ms)
        return self.states[first] != 0 or self._place(end_ms) > first

    def _place(self, time_ms: int) -> int:
        return max(0, bisect_right(self.times_ms, time_ms) - 1)

    def _spell(self, place: int) -> Spell:
        times_ms = self.times_ms
        until_ms = times_ms[place + 1] if place + 1 < len(times_ms) else self.end_ms
        return times_ms[place], until_ms, self.values[self.states[place]]


def lanes_of(trace: Recording, signals: SignalTable, end_ms: int) -> dict[str, Lane]:
    lanes = {
        row.signal: Lane(
            row.signal, "output" if row.is_output else "input", signals.values[row.signal], end_ms
        )
        for row in signals.at_rest
    }
    by_code = [
        (lanes[row.signal].add, signals.values[row.signal].index(row.value)) for row in signals.rows
    ]
    for time_ms, code in zip(trace.times_ms, trace.codes, strict=True):
        add, state = by_code[code]
        add(time_ms, state)
    return lanes
