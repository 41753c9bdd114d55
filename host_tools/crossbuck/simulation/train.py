"""A train as its axles, and the times at which they shunt each circuit."""

import math
from collections import defaultdict
from collections.abc import Iterator

from ..signal_table import Row, SignalTable
from ..stamps import LONGEST_MS
from .route import Route

MOST_VEHICLES = 1000
LINING_S = 10  # how long before a train its switches are thrown, and how long after, restored
# Where a vehicle's four axles lie along it: two trucks, each of two axles.
_AXLES = (0.045, 0.155, 0.845, 0.955)


class Timeline:
    """What every train and crew has done to each signal."""

    def __init__(self, signals: SignalTable) -> None:
        self.signals = signals
        self._shunts: dict[str, list[tuple[int, int]]] = defaultdict(list)
        self._worked: list[tuple[int, int]] = []

    def shunt(self, circuit: str, start_s: float, end_s: float) -> None:
        start_ms, end_ms = _ms(start_s), _ms(end_s) if end_s < math.inf else LONGEST_MS + 1
        if start_ms < end_ms:
            self._shunts[circuit].append((start_ms, end_ms))

    def work(self, time_s: float, row: Row) -> None:
        self._worked.append((_ms(time_s), row.code))

    def rows(self) -> Iterator[tuple[int, Row]]:
        changes = list(self._worked)
        for circuit, shunts in self._shunts.items():
            occupied, clear = (self.signals.row(circuit, v).code for v in ("occupied", "clear"))
            for start_ms, end_ms in _merged(shunts):
                changes.append((start_ms, occupied))
                if end_ms <= LONGEST_MS:
                    changes.append((end_ms, clear))
        changes.sort(key=lambda change: change[0])
        return ((time_ms, self.signals.rows[code]) for time_ms, code in changes)


def _ms(time_s: float) -> int:
    if time_s * 1000 > LONGEST_MS:
        raise ValueError("this would run for over 100 years. Check the speeds and the waits.")
    return round(time_s * 1000)


def _merged(intervals: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    intervals.sort()
    start, end = intervals[0]
    for next_start, next_end in intervals:
        if next_start > end:
            yield start, end
            start = next_start
        end = max(end, next_end)
    yield start, end


class Train:
    """Its head is the axle that led it in. It starts with that at the first circuit's edge."""

    def __init__(
        self,
        timeline: Timeline,
        route: Route,
        time_s: float,
        length_m: float,
        vehicle_m: float,
        speed_mps: float,
    ) -> None:
        count = max(1, round(length_m / vehicle_m))
        if count > MOST_VEHICLES:
            raise ValueError(f"a train may have {MOST_VEHICLES} vehicles at most. Shorten it.")
        self.timeline, self.route = timeline, route
        self.time_s, self.speed_mps = time_s, speed_mps
        self.head_m = route.start_m
        self.forward = True
        # Each axle's distance behind the head, scaled so that the last is at `length_m`.
        scale = length_m / (count - 1 + _AXLES[-1] - _AXLES[0])
        self._axles = [(n + at - _AXLES[0]) * scale for n in range(count) for at in _AXLES]
        self._main_m = (-math.inf, math.inf)  # beyond a lined turnout, axles are on a siding
        self._thrown = route.thrown
        for name, value in route.thrown:
            timeline.work(max(0, time_s - LINING_S), timeline.signals.row(name, value))
        self._left: list[tuple[list[float], float, float]] = []  # axles, head_m, time_s

    @property
    def length_m(self) -> float:
        return self._axles[-1]

    def run(self, distance_m: float) -> None:
        self._move(distance_m if self.forward else -distance_m, distance_m / self.speed_mps)

    def wait(self, duration_s: float) -> None:
        self._move(0, duration_s)

    def take_siding(self) -> None:
        """Line a turnout just ahead, so that the train runs off the circuits there."""
        if self.forward:
            self._main_m = (-math.inf, self.head_m + 0.01)
        else:
            self._main_m = (self.head_m - self.length_m - 0.01, math.inf)

    def take_main(self) -> None:
        if not self._main_m[0] <= self.head_m - self.length_m <= self.head_m <= self._main_m[1]:
            raise ValueError("the train is still in the siding. Reverse, and run back out first.")
        self._main_m = (-math.inf, math.inf)

    def uncouple(self, vehicles: int) -> None:
        """Leave the vehicles furthest from the head standing."""
        kept = len(self._axles) - 4 * vehicles
        if not 0 < kept < len(self._axles):
            raise ValueError(
                f"this train can leave from 1 to {len(self._axles) // 4 - 1} vehicles."
            )
        self._left.append((self._axles[kept:], self.head_m, self.time_s))
        self._axles = self._axles[:kept]

    def couple(self) -> None:
        """Back up to the vehicles that were last left, and take them on again."""
        if not self._left:
            raise ValueError("no vehicles have been left. Uncouple some first.")
        axles, head_m, left_s = self._left[-1]
        self._move(head_m - self.head_m, abs(head_m - self.head_m) / self.speed_mps)
        self._left.pop()
        self._shunt(axles, head_m, 0, left_s, self.time_s)
        self._axles += axles

    def leave(self) -> None:
        """Run on until it is clear of every circuit."""
        if self.forward:
            self.run(max(0, self.route.end_m + self.length_m - self.head_m))
        else:
            self.run(max(0, self.head_m - self.route.start_m))
        for axles, head_m, left_s in self._left:
            self._shunt(axles, head_m, 0, left_s, math.inf)
        signals = self.timeline.signals
        for name, _ in self._thrown:
            self.timeline.work(self.time_s + LINING_S, signals.row(name, signals.values[name][0]))

    def _move(self, distance_m: float, duration_s: float) -> None:
        if self._left and self.head_m + distance_m < self._left[-1][1] - 1e-6:
            raise ValueError("the train would back into the vehicles that it left. Couple first.")
        self._shunt(self._axles, self.head_m, distance_m, self.time_s, self.time_s + duration_s)
        self.head_m += distance_m
        self.time_s += duration_s

    def _shunt(
        self, axles: list[float], head_m: float, distance_m: float, start_s: float, end_s: float
    ) -> None:
        for span in self.route.spans:
            near_m, far_m = max(span.start_m, self._main_m[0]), min(span.end_m, self._main_m[1])
            if near_m >= far_m:
                continue
            for first_m, last_m in _runs(axles, far_m - near_m, span.beam):
                # The head is between these two places while one of these axles is in the span.
                enter_m, exit_m = near_m + first_m - head_m, far_m + last_m - head_m
                if distance_m:
                    begin, end = sorted((enter_m / distance_m, exit_m / distance_m))
                    if end > 0 and begin < 1:
                        duration_s = end_s - start_s
                        began_s = start_s + duration_s * max(begin, 0)
                        ended_s = end_s if end >= 1 else start_s + duration_s * end
                        self.timeline.shunt(span.circuit, began_s, ended_s)
                elif enter_m <= 0 < exit_m:
                    self.timeline.shunt(span.circuit, start_s, end_s)


def _runs(axles: list[float], span_m: float, beam: bool) -> Iterator[tuple[float, float]]:
    """Groups of axles that are close enough together never to leave a span this long empty.

    A beam sees each vehicle whole, from its first axle to its last.
    """
    first = previous = axles[0]
    for number, axle in enumerate(axles):
        if axle - previous > span_m and not (beam and number % len(_AXLES)):
            yield first, previous
            first = axle
        previous = axle
    yield first, previous
