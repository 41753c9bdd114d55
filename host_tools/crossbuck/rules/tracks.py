"""Follows the trains on one track, to say when a warning is owed and when one has a cause."""

from collections.abc import Mapping

from crossbuck_circuits.plan import OPPOSITE, Circuit, Timing, Track

from .findings import FOREVER, LONG_AGO, Move

Values = Mapping[str, str]
Reason = tuple[int, str]  # from when a warning is owed, and why
Arrival = tuple[Move, str | None]  # and the way that it is heading, if the circuits show that


def earlier(one: Reason | None, other: Reason | None) -> Reason | None:
    return other if one is None or (other is not None and other[0] < one[0]) else one


class Occupancy:
    """One circuit. A gap shorter than its grace does not end an occupancy."""

    def __init__(self, circuit: Circuit, grace_ms: int) -> None:
        self.name = circuit.name
        self.reason = f"{circuit.name} was occupied"
        self.since = LONG_AGO
        self.until = LONG_AGO  # it counts as occupied before this; FOREVER while it is shunted
        self._grace_ms = grace_ms

    def update(self, now: int, value: str) -> bool:
        """True if this begins a new occupancy."""
        fresh = value == "occupied" and self.until <= now
        if fresh:
            self.since = now
        self.until = FOREVER if value == "occupied" else now + self._grace_ms
        return fresh


class Contact:
    """Something that calls for warning for as long as it has one value."""

    def __init__(self, name: str, value: str) -> None:
        self.signals = {name}
        self.cause_until = LONG_AGO
        self._name, self._value = name, value

    def observe(self, now: int, changed: Values, state: Values) -> None:
        calling = state[self._name] == self._value
        self.cause_until = FOREVER if calling else min(self.cause_until, now)

    def owed(self, start: int, end: int) -> Reason | None:
        return (start, f"{self._name} was {self._value}") if self.cause_until > start else None


class IslandTrack:
    """A side track. Other kinds of track add to it."""

    def __init__(self, track: Track, timing: Timing) -> None:
        self.plan = track
        self.timing = timing
        self.island = Occupancy(track.island, timing.loss_of_shunt_ms)
        self.signals = {track.island.name}
        self.cause_until = LONG_AGO  # a warning after this is none of this track's doing

    def observe(self, now: int, changed: Values, state: Values) -> Arrival | None:
        name = self.island.name
        arrived = name in changed and self.island.update(now, changed[name])
        self.cause_until = self.island.until
        return (Move.SIDE_TRACK, None) if arrived else None

    def owed(self, start: int, end: int) -> Reason | None:
        """The first moment from `start` until `end` at which this track must have a warning."""
        return (start, self.island.reason) if self.island.until > start else None


class PairTrack(IslandTrack):
    def __init__(self, track: Track, timing: Timing) -> None:
        super().__init__(track, timing)
        self._pairs = [
            (Occupancy(p.a, timing.bounce_ms), Occupancy(p.b, timing.bounce_ms), OPPOSITE[p.side])
            for p in track.pairs
        ]
        self.signals |= {section.name for a, b, _ in self._pairs for section in (a, b)}
        self._pulse_at = self._expected_until = self._possible_until = self._boot_until = LONG_AGO
        self._towards: str | None = None

    def observe(self, now: int, changed: Values, state: Values) -> Arrival | None:
        run_out = now + self.timing.time_element_ms
        booted = changed.get("box.power") == "on"
        expected = self._expected_until > now
        if booted:
            self._boot_until = self._possible_until = run_out
        for a, b, towards in self._pairs:
            if changed.get(a.name) == "occupied" and b.until != FOREVER:
                self._possible_until = run_out
                settled = run_out - self._boot_until >= self.timing.bounce_ms
                if a.until <= now and b.until <= now and settled and state["box.power"] == "on":
                    self._pulse_at, self._expected_until, self._towards = now, run_out, towards
            for section in (a, b):
                if section.name in changed:
                    section.update(now, changed[section.name])

        arrived = super().observe(now, changed, state)
        cleared = changed.get(self.island.name) == "clear"
        if booted or (cleared and now - self._pulse_at >= self.plan.following_ms):
            self._expected_until = LONG_AGO
        self.cause_until = max(self.cause_until, self._possible_until)
        if not arrived:
            return None
        return (Move.THROUGH, self._towards) if expected else (Move.NO_PULSE, None)

    def owed(self, start: int, end: int) -> Reason | None:
        if self._expected_until > start:
            return start, "a train had passed the directional pair"
        if self._boot_until > start:
            return start, "a train could have passed the directional pair during the power cut"
        return super().owed(start, end)
