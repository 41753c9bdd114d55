"""Chooses the lanes of each timing chart, and the time that it spans."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from crossbuck_circuits.plan import Crossing, Junction, Lever, Part, Track, TrafficLights, leaves

from ..rules.findings import FOREVER, Movement
from ..signal_table import POWER
from .chart import Scene
from .history import History
from .lanes import Lane

_MARGIN_MS = 2000
_LONGEST_LEAD_MS = 600_000  # so that an engine that stood for an hour leaves its arrival readable
_LONGEST_SPAN_MS = 1_200_000
_AROUND_MS = 60_000
_MOST_LANES = 48
_DEVICES = ("lights", "bell", "gate", "preempt")


@dataclass(frozen=True)
class _Cast:
    always: list[Lane]
    every: list[Lane]  # in the order of the chart

    def during(self, start_ms: int, end_ms: int, also: Iterable[Lane] = ()) -> list[Lane]:
        kept = dict.fromkeys([*also, *self.always])
        kept |= dict.fromkeys(lane for lane in self.every if lane.stirs(start_ms, end_ms))
        shown = set(list(kept)[:_MOST_LANES])
        return [lane for lane in dict.fromkeys([*self.every, *kept]) if lane in shown]


class Scenes:
    def __init__(self, history: History) -> None:
        self._history = history
        self._casts: dict[tuple[str | None, str | None], _Cast] = {}

    def of_movement(
        self, movement: Movement, also: Iterable[Lane] = (), since_ms: int = FOREVER
    ) -> Scene:
        """It takes in the lanes `also`, and the time from `since_ms`, if that is not too long."""
        history, time_ms = self._history, movement.time_ms
        cast = self._cast(movement.crossing, history.track(movement))
        circuits = [lane for lane in cast.always if lane.group == "input"]
        followed = [*circuits, history.warning(movement.crossing)]
        start_ms = time_ms - max(movement.warning_ms or 0, movement.required_ms or 0, 10_000)
        busy_ms = _busy_since(followed, min(time_ms, since_ms), time_ms - _LONGEST_LEAD_MS)
        start_ms = max(min(start_ms, busy_ms), time_ms - _LONGEST_LEAD_MS) - _MARGIN_MS
        latest_ms = time_ms + min(max(4 * (time_ms - start_ms), 180_000), _LONGEST_LEAD_MS)
        end_ms = _busy_until(followed, time_ms, latest_ms) + _MARGIN_MS
        lanes = cast.during(start_ms, end_ms, also)
        return Scene(lanes, start_ms, time_ms, end_ms, "at the street", movement.required_ms)

    def of_moment(self, place: str | None, time_ms: int, event: str, also: list[Lane]) -> Scene:
        start_ms = max(0, time_ms - _AROUND_MS)
        end_ms = min(self._history.end_ms, time_ms + _AROUND_MS // 2)
        if not self._history.parts(place):  # a claim, say: take the part that it speaks of
            place = next((lane.name for lane in also if self._history.parts(lane.name)), None)
        lanes = self._cast(place, None).during(start_ms, end_ms, also)
        return Scene(lanes, start_ms, time_ms, end_ms, event)

    def of_span(self, place: str, from_ms: int, until_ms: int, event: str) -> Scene:
        start_ms = max(0, from_ms - _MARGIN_MS)
        end_ms = min(until_ms + 5 * _MARGIN_MS, from_ms + _LONGEST_SPAN_MS, self._history.end_ms)
        lanes = self._cast(place, None).during(start_ms, end_ms)
        return Scene(lanes, start_ms, from_ms, end_ms, event)

    def _cast(self, place: str | None, track: Track | None) -> _Cast:
        key = place, track.name if track else None
        if key not in self._casts:
            signals, parts = self._history.signals, self._history.parts(place)
            always = [signals[name] for name in _circuits(track)] if track else []
            for part in parts:
                always += self._devices(part)
            every = [lane for part in (*parts, *self._tied_to(parts)) for lane in self._own(part)]
            every += [signals[n] for n in (POWER, "ac_power", "lamp_feed") if n in signals]
            self._casts[key] = _Cast(always, list(dict.fromkeys(always + every)))
        return self._casts[key]

    def _devices(self, part: Part) -> list[Lane]:
        signals = self._history.signals
        if isinstance(part, Crossing):
            names = (*part.gate_positions, *map(part.signal, _DEVICES))
            return [signals[name] for name in names if name in signals]
        return [lane for lane in self._own(part) if lane.group == "output"]

    def _own(self, part: Part) -> Iterator[Lane]:
        history = self._history
        owners = {part.name}
        if isinstance(part, Crossing):
            yield from (history.signals[n] for track in part.tracks for n in _circuits(track))
        elif isinstance(part, Junction):
            owners |= {route.name for home in part.signals for route in home.routes}
        yield from (history.signals[name] for name in leaves(part) if name in history.signals)
        for name, signal in history.site.network.signals.items():
            if signal.part == part.name:
                yield history.signals[name]
        prefixes = tuple(f"{owner}." for owner in owners)
        yield from (lane for name, lane in history.relays.items() if name.startswith(prefixes))

    def _tied_to(self, parts: list[Part]) -> Iterator[Part]:
        """Crossings, their traffic lights and the levers that stop them explain each other."""
        names = {part.name for part in parts}
        wanted = {name for part in parts for name in _ties(part)}
        for other in self._history.site.plan.parts:
            if other.name in wanted or not names.isdisjoint(_ties(other)):
                yield other


def _ties(part: Part) -> tuple[str, ...]:
    if isinstance(part, TrafficLights):
        return part.preempted_by
    return (*part.lights, *part.crossings) if isinstance(part, Lever) else ()


def _circuits(track: Track) -> list[str]:
    """From one end to the other."""

    def outward(side: str) -> Iterator[str]:
        for approach in (each for each in track.approaches if each.side == side):
            yield from (section.name for section in approach.sections)
            if approach.pre_timer:
                yield approach.pre_timer.circuit.name
        yield from (c.name for pair in track.pairs if pair.side == side for c in (pair.b, pair.a))
        yield from (spot.detector.name for spot in track.spots if spot.side == side)

    first, second = (list(outward(side)) for side in track.ends)
    return [*reversed(first), track.island.name, *second]


def _busy_since(lanes: list[Lane], time_ms: int, earliest_ms: int) -> int:
    """Since when one or another of these has been away from rest."""
    while time_ms > earliest_ms:
        spells = [(lane.spell(time_ms - 1), lane.values[0]) for lane in lanes]
        since_ms = min((spell[0] for spell, rest in spells if spell[2] != rest), default=time_ms)
        if since_ms >= time_ms:
            break
        time_ms = since_ms
    return max(time_ms, earliest_ms)


def _busy_until(lanes: list[Lane], time_ms: int, latest_ms: int) -> int:
    while time_ms < latest_ms:
        spells = [(lane.spell(time_ms), lane.values[0]) for lane in lanes]
        until_ms = max((spell[1] for spell, rest in spells if spell[2] != rest), default=time_ms)
        if until_ms <= time_ms:
            break
        time_ms = until_ms
    return min(time_ms, latest_ms)
