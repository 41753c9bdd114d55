"""One move on one part of a box: first with no fault, and then with any fault at any step."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise
from operator import itemgetter

from crossbuck_circuits.plan import Crossing, Junction, Lever

from ..signal_table import Row
from .causes import masked_by, unseeable
from .crossing_moves import crossing_moves
from .injected import Fault
from .moves import Move
from .outcomes import FOR_EVER, Harm, Judge, Outcome, Views, spans
from .rig import Rig, State, Step, Trace
from .saving import as_rows
from .signal_judge import JunctionJudge, LineJudge
from .signal_moves import junction_moves, lever_moves, line_moves
from .street_judge import CrossingJudge, LeverJudge
from .subjects import Mask, Subject

FIRST_FAULT_MS = 1000
_SAFE = Harm(Outcome.SAFE, "every train is protected")


@dataclass(frozen=True)
class Verdict:
    harm: Harm
    alarm: bool
    mask: Mask | None = None
    unseeable: str | None = None  # why

    @property
    def is_defect(self) -> bool:
        excused = self.unseeable or (self.mask and self.alarm)
        return self.harm.outcome.is_dangerous and not excused

    @property
    def gravity(self) -> tuple[bool, Outcome, bool]:
        return self.is_defect, self.harm.outcome, not self.unseeable


@dataclass(frozen=True)
class Exposure:
    """With no other train, and from the moment that the mask came up. None: it never does."""

    ends_ms: int | None
    alarm_ms: int | None


def moves_of(subject: Subject) -> Iterator[Move]:
    part = subject.part
    if isinstance(part, Crossing):
        return crossing_moves(subject, part)
    if isinstance(part, Lever):
        return lever_moves(subject, part)
    return (
        junction_moves(subject, part) if isinstance(part, Junction) else line_moves(subject, part)
    )


def fault_times_ms(move: Move) -> list[int]:
    """A moment in each step: in the middle, but for the first, which is long before any train."""
    times_ms = [*move.steps_ms, move.end_ms]
    middles = [(a + b) // 2 for a, b in pairwise(times_ms) if a < move.faults_until_ms - 1]
    return [FIRST_FAULT_MS, *middles]


class Trial:
    def __init__(self, subject: Subject, rig: Rig, move: Move) -> None:
        self.subject, self.move, self._rig = subject, move, rig
        self.times_ms = fault_times_ms(move)
        self._truth: list[Step] = [(0, rig.at_rest)]
        wires = bytearray(rig.at_rest)
        changes = {time_ms: list(rows) for time_ms, rows in groupby(move.rows, itemgetter(0))}
        for time_ms in move.steps_ms:
            for _, row in changes.get(time_ms, ()):
                wires[row.wires] = row.levels
            self._truth.append((time_ms, bytes(wires)))
        self._truth.append((move.end_ms, bytes(wires)))

        trace: Trace = [(0, rig.settled.shown)]
        self._before: list[tuple[State, Trace]] = [(rig.settled, trace[:])]
        for (now_ms, _), step in pairwise(self._truth):
            self._before.append((rig.run(self._before[-1][0], now_ms, [step], trace), trace[:]))
        usual = self._views(trace)
        self._alarms = [
            name for each in subject.crossings if (name := each.signal("alarm")) in usual[0][1]
        ]
        self._judge = self._choose_judge(usual)
        self._judged: dict[tuple[tuple[int, bytes], ...], list[Harm]] = {}
        worst = max(self._judge(usual), key=lambda harm: harm.outcome, default=_SAFE)
        self.usual = Verdict(worst, self._alarmed(trace))

        timing = subject.box.plan.timing
        tracks = [track for crossing in subject.crossings for track in crossing.tracks]
        limits_ms = [a.pre_timer.limit_ms for t in tracks for a in t.approaches if a.pre_timer]
        self._patience_ms = 60_000 + max(timing.stick_limit_ms, timing.cut_out_alarm_ms, *limits_ms)

    def _choose_judge(self, usual: Views) -> Judge:
        subject, part, move = self.subject, self.subject.part, self.move
        if isinstance(part, Crossing):
            return CrossingJudge(subject, part, move, usual)
        if isinstance(part, Lever):
            return LeverJudge(subject, part, move, usual)
        if isinstance(part, Junction):
            return JunctionJudge(part, move, usual)
        return LineJudge(part, move, usual)

    def is_new(self, fault: Fault, step: int) -> bool:
        """False if it would change nothing at this step, or only what it does at the next."""
        level = self._truth[step][1][fault.wire]
        if fault.kind == "loss_of_shunt":
            return level == 0
        if fault.kind in ("open", "closed") and step + 1 < len(self.times_ms):
            held = fault.kind == "closed"
            return level != held or self._truth[step + 1][1][fault.wire] != held
        return True

    def verdict(self, fault: Fault, step: int) -> Verdict:
        state, trace = self._run(fault, step, self._truth[step + 1 :])
        if (harms := self._judged.get(key := tuple(trace))) is None:
            harms = self._judged[key] = self._judge(self._views(trace))
        alarm = self._alarmed(trace) and not self.usual.alarm
        if not harms:
            return Verdict(_SAFE, alarm)
        verdicts = [self._explain(harm, fault, step, state, trace, alarm) for harm in harms]
        return max(verdicts, key=lambda verdict: verdict.gravity)

    def _explain(
        self, harm: Harm, fault: Fault, step: int, state: State, trace: Trace, alarm: bool
    ) -> Verdict:
        if harm.outcome < Outcome.PARTIAL_ACTIVATION:
            return Verdict(harm, alarm)
        subject, at_ms = self.subject, self.times_ms[step]
        if why := unseeable(subject, self.move, self._truth, fault, at_ms, harm):
            return Verdict(harm, alarm, unseeable=why)
        mask = masked_by(subject, fault, harm, self._views(trace))
        if mask and not alarm and not self.usual.alarm:  # it may come when the mask grows old
            later: Trace = [(0, state.shown)]
            self._rig.run(state, 0, [(self._patience_ms, state.wires)], later)
            alarm = self._alarmed(later)
        return Verdict(harm, alarm, mask)

    def exposure(self, fault: Fault, step: int, verdict: Verdict) -> Exposure:
        """How long the mask would have hidden the fault, had the harmed train not come."""
        assert verdict.mask
        cut_ms = max(self.move.run_at(verdict.harm.span[1]).since_ms, self.times_ms[step] + 1)
        later = [each for each in self._truth[step + 1 :] if each[0] < cut_ms]
        later.append((cut_ms + self._patience_ms, (later or [self._truth[step]])[-1][1]))
        views = self._views(self._run(fault, step, later)[1])
        masked = spans(views, verdict.mask.name, "on") or [(cut_ms, cut_ms)]
        since_ms, until_ms = max(masked, key=lambda span: span[1] - span[0])
        alarms_ms = [first for name in self._alarms for first, _ in spans(views, name, "on")]
        return Exposure(
            None if until_ms == FOR_EVER else until_ms - since_ms,
            max(0, min(alarms_ms) - since_ms) if alarms_ms else None,
        )

    def views(self, fault: Fault, step: int) -> Views:
        return self._views(self._run(fault, step, self._truth[step + 1 :])[1])

    def recording(self, fault: Fault, step: int) -> list[tuple[int, Row]]:
        (_, wires), later = self._truth[step], self._truth[step + 1 :]
        steps = self._truth[: step + 1] + fault.steps(self.times_ms[step], wires, later)
        return list(as_rows(self.subject.box, fault, steps, self.views(fault, step)))

    def _run(self, fault: Fault, step: int, later: list[Step]) -> tuple[State, Trace]:
        (state, trace), (now_ms, wires) = self._before[step], self._truth[step]
        trace = trace[:]
        steps = fault.steps(self.times_ms[step], wires, later)
        return self._rig.run(state, now_ms, steps, trace), trace

    def _views(self, trace: Trace) -> Views:
        view = self._rig.view
        return [(time_ms, view(shown)) for time_ms, shown in trace]

    def _alarmed(self, trace: Trace) -> bool:
        view = self._rig.view(trace[-1][1])  # an alarm latches
        return any(view[name] == "on" for name in self._alarms)
