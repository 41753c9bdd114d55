"""A move: what its trains and crews really do, whatever the box is told."""

from collections import defaultdict
from dataclasses import dataclass, replace

from crossbuck_circuits import plan

from ..signal_table import Row
from ..simulation.plan import usual_vehicle_m
from ..simulation.route import Route
from ..simulation.train import LINING_S, Timeline, Train
from .subjects import Subject

VEHICLES = 3
MARGIN_S = 5
THROW_S = 3  # a switch is between its positions for this long

Span = tuple[int, int]  # from one time in ms, to just before another


@dataclass(frozen=True)
class Run:
    """One train's time among the circuits."""

    since_ms: int
    until_ms: int
    timed: bool  # it is owed the whole warning


@dataclass(frozen=True)
class Passage:
    """A train passes a rail signal."""

    signal: str
    since_ms: int  # it began to approach
    at_ms: int
    until_ms: int  # it is clear of all that the signal protects
    route: plan.Route | None = None


@dataclass(frozen=True)
class Move:
    title: str
    rows: list[tuple[int, Row]]
    runs: list[Run]
    passages: list[Passage]
    occupied: dict[str, list[Span]]  # by circuit
    steps_ms: list[int]  # when each step but the first begins
    faults_until_ms: int  # a later train is there only to meet what the fault has left
    end_ms: int

    def run_at(self, time_ms: int) -> Run:
        """The last to have begun."""
        return next((run for run in self.runs[::-1] if run.since_ms <= time_ms), self.runs[0])


class Script:
    """Makes a move, one train after another. `now_s` is when the next may come."""

    def __init__(self, subject: Subject, gap_s: float, lead_s: float = 0) -> None:
        self._site = subject.box
        self._timeline = Timeline(subject.box.signals)
        self._gap_s = max(gap_s, 2 * LINING_S) + MARGIN_S
        self._runs: list[Run] = []
        self._faults_until_s: float | None = None
        self.passages: list[Passage] = []
        self.marks_s: list[float] = []  # a step begins at each, though no input changes
        self.vehicle_m = usual_vehicle_m(subject.box.plan)
        self.now_s = self._gap_s + lead_s

    def train(self, route: Route, speed_mps: float, at_s: float | None = None) -> Train:
        start_s = self.now_s if at_s is None else at_s
        length_m = VEHICLES * self.vehicle_m
        return Train(self._timeline, route, start_s, length_m, self.vehicle_m, speed_mps)

    def leave(self, train: Train, since_s: float | None = None, timed: bool = True) -> None:
        train.leave()
        since_s = self.now_s if since_s is None else since_s
        self._runs.append(Run(ms(since_s), ms(train.time_s), timed))
        self.now_s = max(self.now_s, train.time_s + self._gap_s)

    def work(self, time_s: float, signal: str, value: str) -> None:
        self._timeline.work(time_s, self._site.signals.row(signal, value))

    def throw(self, time_s: float, switch: str, position: str) -> None:
        self.work(time_s, switch, "moving")
        self.work(time_s + THROW_S, switch, position)

    def no_more_faults(self) -> None:
        self._faults_until_s = self.now_s

    def move(self, title: str) -> Move:
        rows = list(self._timeline.rows())
        occupied: dict[str, list[Span]] = defaultdict(list)
        end_ms = ms(self.now_s)
        for time_ms, row in rows:
            if row.value == "occupied":
                occupied[row.signal].append((time_ms, end_ms))
            elif row.value == "clear":
                occupied[row.signal][-1] = (occupied[row.signal][-1][0], time_ms)
        until_ms = ms(self._faults_until_s or self.now_s)
        runs = sorted(self._runs, key=lambda run: run.since_ms)
        steps_ms = sorted({*(time_ms for time_ms, _ in rows), *map(ms, self.marks_s)})
        return Move(title, rows, runs, self.passages, dict(occupied), steps_ms, until_ms, end_ms)


def ms(time_s: float) -> int:
    return round(time_s * 1000)


def run_to(train: Train, place_m: float) -> None:
    train.run(max(0, place_m - train.head_m))


def unlined(route: Route) -> Route:
    """The same way, for a move that works its switches and levers itself."""
    return replace(route, thrown=())
