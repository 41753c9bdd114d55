"""Makes the trials on one box, and gives each its result."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..events import Event, run_events
from ..rules.findings import Findings, Rule
from ..site.loader import Installation
from ..targets.connect import Connection
from ..units import setting, stamp
from .record import FAIL, NOT_CHECKED, PASS, Check, Clock, Maker, Result
from .stopwatch import ClockStopped, Stopwatch
from .trials import BRACKET, TIMERS, Lap, Mark, Move, Trial

LEAST, MOST = 0.9, 1.1  # 49 CFR 234.265
SHORTEST_REAL_MS = 250  # a box scans every 10 ms, which would be too large a part of less
LONGEST_REAL_MS = 300_000  # nobody waits an hour for an alarm
_CLOCK_RUN_MS = 3000
_UNTIMED = "the box answered too slowly to be timed"
# A test shunt is no train, so it is owed no warning time.
_OF_TRAINS = (Rule.UNDER_MINIMUM, Rule.UNDER_DESIGN, Rule.GATE_NOT_DOWN, Rule.TRACK_NOT_CLEARED)


class Bench:
    def __init__(
        self, box: Installation, connection: Connection, maker: Maker, real_time: bool
    ) -> None:
        self._box, self._maker, self._real_time = box, maker, real_time
        self._watch = Stopwatch(connection.box)
        # An emulator's clock is meant to lag ours. Any other is the stopwatch's to judge.
        self._timed = real_time and not connection.emulated
        watched = self._watch if self._timed else connection.box
        self._connection = replace(connection, box=watched, emulated=True)
        self._own_clock: Clock = "real" if maker == "bench box" else "simulated"
        self._stopped = False

    def check_clock(self, check: Check) -> None:
        """Call this first: the timers are scaled by what it finds."""
        if not self._timed:
            return
        self._play(Move(self._box.plan.timing).wait(_CLOCK_RUN_MS), real_time=True)
        stretch = self._watch.stretch
        if self._stopped:
            check.settle(FAIL, self._maker, "it has stopped, or runs at under half speed")
        elif stretch is None:
            check.detail = _UNTIMED
        elif not LEAST <= stretch <= MOST or self._own_clock == "real":
            found = f"its second lasts {stretch:.3f} s by this computer's clock"
            check.settle(PASS if LEAST <= stretch <= MOST else FAIL, self._maker, found)
            check.measured, check.setting, check.unit = round(stretch, 3), 1, "s"
        check.clock = self._own_clock if check.by else None

    def make(self, trial: Trial, check: Check) -> None:
        real_time = self._real_time and not self._stopped and in_real_time(trial)
        faults, unmet, hidden, found = [], [], [], ""
        lap_ms: int | None = None
        for move in trial.moves:
            trace, findings, notes = self._play(move, real_time)
            if real_time and self._stopped:
                faults.append("the box's clock stopped")
                break
            faults += _faults(trial, findings)
            missed = list(_unmet(move, trace))
            if move.lap and isinstance(lap := _lap(move.lap, trace), str):
                missed.append(lap)
            elif move.lap and isinstance(lap, int):
                lap_ms = lap
            unmet += [" ".join([f"{text}.", *notes]).rstrip(".") for text in missed]
            hidden += [each for each in trial.masks if _first(trace, each, 0) is not None]
            if trial.arrival:
                found = _warning_time(trial, findings, check, faults)

        # What hides a timer could also stand in for it, so even a good reading is not taken.
        if hidden and not faults and (unmet or trial.set_ms is not None):
            check.detail = f"{hidden[0]} works the street too, which hides this"
            return
        result: Result = FAIL if faults or unmet else PASS
        if result == FAIL:
            found = [*faults, *unmet][0]
        elif trial.set_ms is not None:
            stretch = self._watch.stretch if real_time and self._timed else 1
            result, found = _reading(trial.set_ms, lap_ms, stretch, check)
        if result == NOT_CHECKED:
            check.detail = found
            return
        check.settle(result, self._maker, found)
        check.clock = self._own_clock if real_time else "stepped"

    def _play(self, move: Move, real_time: bool) -> tuple[list[Event], Findings, list[str]]:
        try:
            trace, outcome = run_events(
                self._box, move.events, [self._connection], move.now_ms, real_time
            )
        except ClockStopped:
            self._stopped = True
            return [], Findings(), []
        if real_time and self._timed:
            self._watch.stop()
        return trace, outcome.findings, outcome.notes


def in_real_time(trial: Trial) -> bool:
    """Whether --real-time applies to it."""
    brief = trial.set_ms is not None and trial.set_ms < SHORTEST_REAL_MS
    return not brief and all(move.now_ms <= LONGEST_REAL_MS for move in trial.moves)


def _reading(
    set_ms: int, lap_ms: int | None, stretch: float | None, check: Check
) -> tuple[Result, str]:
    """Judges a timer that was timed, or else bracketed, on a clock whose second is `stretch`."""
    if stretch is None:
        return NOT_CHECKED, _UNTIMED
    if lap_ms is None:
        low, high = (share * stretch for share in BRACKET)
        found = f"between {low:.0%} and {high:.0%} of {setting(set_ms)}"
    else:
        check.measured = round(lap_ms * stretch / 1000, 3)
        low = high = lap_ms * stretch / set_ms if set_ms else 1 + lap_ms
        found = f"{check.measured:.3f} s, {low:.1%} of {setting(set_ms)}"
    if high < LEAST or low > MOST:
        return FAIL, found
    if low < LEAST or high > MOST:
        return NOT_CHECKED, f"{found}, which settles nothing"
    return PASS, found


def _faults(trial: Trial, findings: Findings) -> Iterator[str]:
    """A timer's move may stage a fault, such as a stuck gate, so only its reading counts."""
    for fault in findings.faults if trial.kind is not TIMERS else ():
        if fault.rule not in _OF_TRAINS or (trial.arrival and trial.arrival[0] == fault.crossing):
            yield f"{fault.rule.fault} at {stamp(fault.time_ms)} s: {fault.text}"


def _warning_time(trial: Trial, findings: Findings, check: Check, faults: list[str]) -> str:
    for each in findings.movements:
        if (each.crossing, each.track) == trial.arrival and each.required_ms is not None:
            check.measured = (each.warning_ms or 0) / 1000
            check.setting, check.unit = each.required_ms / 1000, "s"
            return f"{check.measured:.1f} s of warning, {setting(each.required_ms)} owed"
    faults.append("the test train was not seen to arrive as a through train")
    return ""


def _unmet(move: Move, trace: Sequence[Event]) -> Iterator[str]:
    for time_ms, wanted in move.expected:
        if _first(trace, wanted, time_ms - 1) != time_ms - 1:
            yield f"expected {wanted} at {stamp(time_ms)} s"


def _lap(lap: Lap, trace: Sequence[Event]) -> int | str:
    """Its time, or what was missing."""
    times_ms = [lap.from_ms]
    for wanted in lap.marks:
        if (time_ms := _first(trace, wanted, times_ms[-1])) is None:
            return f"{wanted} did not come in time"
        times_ms.append(time_ms)
    return times_ms[-1] - times_ms[1 + lap.start]


def _first(trace: Sequence[Event], wanted: Mark, from_ms: int) -> int | None:
    """The first time, at `from_ms` or after, at which this is so."""
    state = {}
    events = [event for event in trace if event[1] in wanted.signals]
    for time_ms, signal, value in events:
        if time_ms <= from_ms:
            state[signal] = value
    if any(value in wanted.values for value in state.values()):
        return from_ms
    return next((ms for ms, _, value in events if ms > from_ms and value in wanted.values), None)
