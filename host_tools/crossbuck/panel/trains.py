"""The trains that the user drives. They are the simulator's, moved a little at a time."""

from collections import defaultdict
from dataclasses import dataclass, replace

from ..errors import Refusal
from ..simulation.plan import usual_vehicle_m
from ..simulation.train import LINING_S, Timeline, Train
from ..site.loader import Installation
from ..units import show_length, show_speed
from .scene import Json
from .ways import ways_of

MOST_TRAINS = 20
LINING_MS = LINING_S * 1000


@dataclass
class Driven:
    number: int
    way: int
    side: str
    train: Train
    thrown: tuple[tuple[str, str], ...]
    lining_ms: int  # left to wait, short of its first circuit, while its switches are thrown
    stopped: bool = False

    @property
    def gone(self) -> bool:
        train, route = self.train, self.train.route
        return not route.start_m <= train.head_m <= route.end_m + train.length_m

    def move(self, timeline: Timeline, duration_ms: int) -> None:
        waited_ms = min(self.lining_ms, duration_ms)
        self.lining_ms -= waited_ms
        train, duration_s = self.train, (duration_ms - waited_ms) / 1000
        train.timeline, train.time_s = timeline, waited_ms / 1000
        if self.stopped:
            train.wait(duration_s)
        elif duration_s:
            train.run(train.speed_mps * duration_s)


class Trains:
    def __init__(self, site: Installation) -> None:
        self._site = site
        self.ways = ways_of(site)
        self.running: dict[int, Driven] = {}
        self._sent = 0
        self._shunted: set[str] = set()

    def clear(self) -> None:
        self.running, self._sent, self._shunted = {}, 0, set()

    def send(self, way: int, side: str, length_m: float, speed_mps: float) -> Driven:
        if not 0 <= way < len(self.ways) or side not in self.ways[way].routes:
            raise Refusal("this site has no such way. Reload the page.")
        if len(self.running) >= MOST_TRAINS:
            raise Refusal(f"the panel runs {MOST_TRAINS} trains at most. Remove one.")
        route, vehicle_m = self.ways[way].routes[side], usual_vehicle_m(self._site.plan)
        timeline = Timeline(self._site.signals)
        train = Train(timeline, replace(route, thrown=()), 0, length_m, vehicle_m, speed_mps)
        self._sent += 1
        driven = Driven(self._sent, way, side, train, route.thrown, LINING_MS * bool(route.thrown))
        self.running[driven.number] = driven
        return driven

    def find(self, number: int) -> Driven:
        if number not in self.running:
            raise Refusal(f"train {number} has left.")
        return self.running[number]

    def move(self, duration_ms: int) -> dict[int, dict[str, bool]]:
        """Whether each circuit is shunted, at each millisecond from now at which that changes."""
        timeline = Timeline(self._site.signals)
        for driven in self.running.values():
            driven.move(timeline, duration_ms)
        changes: dict[int, dict[str, bool]] = defaultdict(dict)
        changes[0] = dict.fromkeys(self._shunted, False)  # unless a train is still there
        for time_ms, row in timeline.rows():
            if time_ms < duration_ms:
                changes[time_ms][row.signal] = row.value == "occupied"
        last = {name: shunted for each in changes.values() for name, shunted in each.items()}
        self._shunted = {name for name, shunted in last.items() if shunted}
        return changes

    def state(self) -> list[Json]:
        metric = self._site.metric
        return [
            {
                "number": each.number,
                "way": each.way,
                "side": each.side,
                "head_m": each.train.head_m,
                "length_m": each.train.length_m,
                "length": show_length(each.train.length_m, metric),
                "speed": show_speed(each.train.speed_mps, metric),
                "forward": each.train.forward,
                "stopped": each.stopped,
                "lining_ms": each.lining_ms,
            }
            for each in self.running.values()
        ]
