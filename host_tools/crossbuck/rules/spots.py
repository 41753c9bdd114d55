"""Follows the trains on a track with spot detectors."""

from crossbuck_circuits.plan import OPPOSITE, Spot, Timing, Track

from .findings import FOREVER, LONG_AGO, SLACK_MS, Move
from .tracks import Arrival, IslandTrack, Occupancy, Reason, Values, earlier


class _Detector(Occupancy):
    def __init__(self, spot: Spot, timing: Timing) -> None:
        super().__init__(spot.detector, timing.loss_of_shunt_ms)
        self.towards = OPPOSITE[spot.side]
        self.expected_until = LONG_AGO  # a train has passed inbound, and has yet to cross
        self.possible_until = LONG_AGO  # or may have
        self.trains = 0  # that passed it while one was expected
        self.leaving_until = LONG_AGO  # what it sees before this may be a train that has crossed
        self.left = False  # it has seen that train


class SpotTrack(IslandTrack):
    def __init__(self, track: Track, timing: Timing) -> None:
        super().__init__(track, timing)
        self._detectors = [_Detector(spot, timing) for spot in track.spots]
        self.signals |= {detector.name for detector in self._detectors}
        self._on_island: list[_Detector] = []  # those whose train this may be
        self._boot_until = LONG_AGO

    def _excused_until(self, detector: _Detector) -> int:
        passed = max(detector.until, self.island.until) if detector.left else FOREVER
        return min(detector.leaving_until, passed)

    def _expected_until(self, detector: _Detector) -> int:
        crossed = detector in self._on_island and detector.trains < 2
        return min(detector.expected_until, self.island.until if crossed else FOREVER)

    def owed(self, start: int, end: int) -> Reason | None:
        first = super().owed(start, end)
        if self._boot_until > start:
            return start, "a train could have passed a detector during the power cut"
        for detector in self._detectors:
            if self._expected_until(detector) > start:
                return start, f"a train had passed {detector.name}"
            if (seen := max(start, self._excused_until(detector))) < min(end, detector.until):
                first = earlier(first, (seen, detector.reason))
        return first

    def observe(self, now: int, changed: Values, state: Values) -> Arrival | None:
        memory_ms = self.timing.detector_memory_ms
        for detector in self._detectors:
            if self._excused_until(detector) <= now or "box.power" in changed:
                detector.leaving_until, detector.left = LONG_AGO, False
            if self._expected_until(detector) <= now or "box.power" in changed:
                detector.expected_until, detector.trains = LONG_AGO, 0
        if self.island.until <= now:
            self._on_island = []

        before = [detector for detector in self._detectors if detector.expected_until > now]
        arrived = super().observe(now, changed, state)
        for detector in self._detectors:
            if value := changed.get(detector.name):
                self._see(now, detector, value)
        if "box.power" in changed:
            self._boot_until = now + memory_ms
            for detector in self._detectors:
                detector.possible_until = max(detector.possible_until, self._boot_until)

        possible = [each for each in self._detectors if max(each.possible_until, each.until) > now]
        if arrived:
            self._on_island = possible
        for detector in self._detectors:
            if arrived and any(other is not detector for other in possible):
                detector.leaving_until, detector.left = FOREVER, detector.until > now
            if self.island.name in changed and detector.leaving_until > now:
                cleared = changed[self.island.name] == "clear"
                detector.leaving_until = now + memory_ms + SLACK_MS if cleared else FOREVER
        self.cause_until = max(
            self.island.until, *(max(each.possible_until, each.until) for each in self._detectors)
        )
        if not arrived:
            return None
        if before:
            return Move.THROUGH, before[0].towards if len(before) == 1 else None
        return (Move.UNSEEN if len(self._detectors) == 2 else Move.NO_PULSE), None

    def _see(self, now: int, detector: _Detector, value: str) -> None:
        fresh = detector.update(now, value)
        until = FOREVER if value == "occupied" else now + self.timing.detector_memory_ms
        detector.possible_until = until
        if detector.leaving_until > now:
            detector.left = True
            detector.expected_until = min(detector.expected_until, until)
        elif fresh or detector.expected_until > now:
            detector.expected_until = until
            detector.trains += fresh
