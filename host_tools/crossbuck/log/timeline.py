"""Lays a site's runs end to end, as the rows that a replay of them should give."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from crossbox.recorder import records

from ..signal_table import POWER
from .legend import Legend
from .runs import Event, Run

UNKNOWN_OUTAGE_MS = 1000
REST_MS = 5000
_FOLLOW_INPUTS = ("lamp_feed", "lamp_level")


@dataclass
class Instant:
    time_ms: int
    wall_ms: int | None
    values: dict[str, str] = field(default_factory=dict)  # those that change
    notes: list[str] = field(default_factory=list)
    boots: bool = False
    moved: int = 0  # a bit for each wire that changes


class Timeline:
    def __init__(self, legend: Legend, runs: Sequence[Run]) -> None:
        self.instants: list[Instant] = []
        self._signals = legend.signals
        self._by_wire = {s.wire + n: s for s in legend.signals for n in range(len(s.rest_levels))}
        self._shown: dict[str, str] = {}
        for run in runs:
            self._add_run(run)

    def starts(self) -> Iterator[int]:
        """The instants from which a replay would do the same: a boot, or a box that is at rest."""
        outputs = [s for s in self._signals if s.output and not (s.latched or s.cycles)]
        must_rest = {
            signal.name: signal.settled or signal.rest
            for signal in self._signals
            if "occupied" in signal.values
            or (signal in outputs and signal.name not in _FOLLOW_INPUTS)
        } | {POWER: "on"}
        restless = set(must_rest)
        for place, instant in enumerate(self.instants[:-1]):
            for name, value in instant.values.items():
                (restless.discard if must_rest.get(name, value) == value else restless.add)(name)
            following = self.instants[place + 1]
            if following.boots or (not restless and following.time_ms - instant.time_ms >= REST_MS):
                yield place

    def _add_run(self, run: Run) -> None:
        first = run.events[0]
        last = self.instants[-1] if self.instants else None
        start_ms, notes = 0, []
        if last or run.cause is not None:
            off = self._power_off(first.wires, last)
            began_ms = run.wall_ms(first.uptime_ms)
            if off.wall_ms is not None and began_ms is not None and began_ms > off.wall_ms:
                start_ms = off.time_ms + began_ms - off.wall_ms
            else:
                start_ms = off.time_ms + UNKNOWN_OUTAGE_MS
                notes += ["how long it was off is not known"] if last else []
        cause = f"boot after {run.cause}" if run.cause else "the record starts here"
        instant = Instant(start_ms, run.wall_ms(first.uptime_ms), notes=[cause, *notes])
        instant.boots, instant.moved = run.cause is not None, -1
        self._put(instant, {POWER: "on", **self._values(first.wires)})
        for before, event in zip(run.events, run.events[1:], strict=False):
            if event.code == records.MARK and event is not run.events[-1]:
                continue  # only the last says anything
            time_ms = start_ms + event.uptime_ms - first.uptime_ms
            self._add_event(time_ms, run.wall_ms(event.uptime_ms), event, before)

    def _power_off(self, wires_at_boot: int, last: Instant | None) -> Instant:
        """The gates are taken to have moved at once, and everything else just before the boot."""
        at_boot = self._values(wires_at_boot)
        values = {POWER: "off"}
        for signal in self._signals:
            if signal.output and not signal.latched:
                values[signal.name] = signal.value(0)
            elif last is None or {"moving", "down"} <= signal.values.keys():
                values[signal.name] = at_boot[signal.name]
        instant = Instant(0, None)
        if last:
            instant = Instant(last.time_ms + 1, last.wall_ms and last.wall_ms + 1)
            instant.notes.append("the box stopped, at this time or later")
        self._put(instant, values)
        return instant

    def _add_event(self, time_ms: int, wall_ms: int | None, event: Event, before: Event) -> None:
        values = {}
        if event.code >= records.WIRE:
            if signal := self._by_wire.get((event.code - records.WIRE) >> 1):
                values[signal.name] = signal.value(event.wires)
        elif event.wires != before.wires:
            values = self._values(event.wires)

        instant = self.instants[-1]
        # Rows with one time are one change, so a pulse of under a millisecond is given one.
        # Two lamps of one signal are recorded in turn, and are no pulse.
        moved = event.wires ^ before.wires
        if time_ms > instant.time_ms or moved & instant.moved:
            instant = Instant(max(time_ms, instant.time_ms + 1), wall_ms)
        instant.moved |= moved
        if note := self._note(event):
            instant.notes.append(note)
        self._put(instant, values)

    def _note(self, event: Event) -> str | None:
        if event.code == records.CHATTER:
            signal = self._by_wire.get(int(event.text)) if event.text.isdigit() else None
            return f"chatter on {signal.name if signal else 'a wire'}: not every change is recorded"
        if event.code == records.HALT:
            return f"stopping: {event.text}"
        if event.code == records.NOTE:
            return f"note: {event.text}"
        return {records.CLOCK: "the clock was set", records.MARK: "running"}.get(event.code)

    def _values(self, wires: int) -> dict[str, str]:
        return {signal.name: signal.value(wires) for signal in self._signals}

    def _put(self, instant: Instant, values: dict[str, str]) -> None:
        changes = {name: value for name, value in values.items() if self._shown.get(name) != value}
        self._shown |= changes
        instant.values |= changes
        is_new = not self.instants or instant is not self.instants[-1]
        if is_new and (instant.values or instant.notes):
            self.instants.append(instant)
