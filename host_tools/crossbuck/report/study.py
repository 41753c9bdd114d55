"""Goes over a finished replay once more, to learn what its relays did."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from ..commands.results import Result
from ..recording import Recording
from ..rules.findings import Alarm
from ..several_boxes import share_out
from ..trace import REAL_TIME_TOLERANCE_MS, Difference
from .history import History
from .lanes import lanes_of
from .questions import Incident, about_alarm, incidents_of, questions
from .relays import RelayRoom

MOST_EXPLAINED = 3000  # incidents, and as many alarms

_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Study:
    result: Result
    history: History
    rooms: list[RelayRoom]  # of each box
    incidents: list[Incident]  # in order of time
    explained: list[Incident]  # those for which the relays were kept, the most wanted first
    alarms: list[Alarm]  # likewise
    departure: Difference | None  # where the box first did other than the logic
    tolerance_ms: int

    def room(self, output: str) -> RelayRoom:
        return next(room for room in self.rooms if output in room.box.signals.values)


def study(result: Result, trace: Recording, progress: Callable[[float], None]) -> Study:
    site, findings, end_ms = result.site, result.outcome.findings, result.outcome.end_ms
    history = History(site, end_ms, lanes_of(trace, site.signals, end_ms))
    incidents = incidents_of(findings)
    explained = _varied(incidents, lambda incident: incident.kind)
    alarms = _varied(findings.alarms, lambda alarm: (alarm.crossing, alarm.likely_cause))
    asked = [question for incident in explained for question in questions(history, incident)]
    asked += map(about_alarm, alarms)

    def share_of(boxes_done: int, share: float) -> None:
        progress((boxes_done + share) / len(site.boxes))

    rooms: list[RelayRoom] = []
    departures = []
    tolerance_ms = REAL_TIME_TOLERANCE_MS if result.real_time else 0
    for box, share in zip(site.boxes, share_out(trace, site, site.boxes), strict=True):
        own = [question for question in asked if question.output in box.signals.values]
        times_ms = [time_ms for question in own for time_ms in question.times_ms(tolerance_ms)]
        times_ms += [question.time_ms + 1 for question in own if question.late_for]
        room = RelayRoom(box, times_ms, end_ms)
        comparison = room.follow(share, tolerance_ms, partial(share_of, len(rooms)))
        departures.append(comparison.first_difference())
        history.relays |= room.lanes
        rooms.append(room)
    departure = min(filter(None, departures), key=lambda each: each.time_ms, default=None)
    return Study(result, history, rooms, incidents, explained, alarms, departure, tolerance_ms)


def _varied(items: Sequence[_Item], kind: Callable[[_Item], Hashable]) -> list[_Item]:
    """The first of each kind, then the second of each, and so on: no rare one is crowded out."""
    seen: Counter[Hashable] = Counter()

    def turn(item: _Item) -> int:
        seen[kind(item)] += 1
        return seen[kind(item)]

    return sorted(items, key=turn)[:MOST_EXPLAINED]
