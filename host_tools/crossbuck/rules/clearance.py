"""Judges track clearance: the green that empties a queue from the tracks before a train."""

from collections.abc import Iterator

from crossbuck_circuits.plan import TrackClearance, TrafficLights

from ..units import setting
from .crossings import CrossingJudge
from .findings import ROUNDING_MS, SLACK_MS, Findings, Rule
from .judge import POWER, Breach, Judge
from .tracks import Values


class ClearanceJudge(Judge):
    """It must be told of each change after the crossing's own judge."""

    def __init__(
        self,
        lights: TrafficLights,
        plan: TrackClearance,
        crossing: CrossingJudge,
        state: Values,
        findings: Findings,
    ) -> None:
        self._plan, self._crossing = plan, crossing
        self._transfer_ms = lights.yellow_ms + lights.all_red_ms
        self._preempt = crossing.plan.signal("preempt")
        super().__init__(lights.name, state, findings, [plan.signal, *crossing.signals])
        self._exposed_since: int | None = (
            None  # a train calls, and traffic can still join the queue
        )
        self._served = self._spans_a_cut = self._green = False

    def _standing(self, start: int, end: int) -> Iterator[Breach]:
        crossing = self._crossing
        called = crossing.called(start, end)
        if not called or crossing.closed or not self._powered:
            self._exposed_since = None
            return
        since = called[0] if self._exposed_since is None else self._exposed_since
        self._exposed_since = since if crossing.called(end, end + 1) else None
        self._served = False
        due = max(start, since + self._transfer_ms + SLACK_MS)
        if not self._green and due < end and crossing.called(due, end):
            text = (
                f"{self._plan.signal} was not green, with a train coming and the way in still open"
            )
            yield Rule.PREEMPT_TRAP, due, text

    def _follow(self, now: int, changed: Values) -> None:
        plan, state = self._plan, self._state
        was_green, self._green = self._green, state[plan.signal] == "green"
        preempted = state[self._preempt] == "on" and self._preempt not in changed
        if POWER in changed:
            self._spans_a_cut, self._exposed_since = True, None
        if not preempted:
            self._served = False
            self._spans_a_cut &= state[self._preempt] == "on"
        elif was_green and POWER not in changed:
            green_ms = now - self._last_change(plan.signal, self._preempt)
            self._served = green_ms + ROUNDING_MS >= plan.green_ms
            if not self._green and not self._served:
                text = f"the queue had {setting(green_ms)} of green, not {setting(plan.green_ms)}"
                self._fault(now, Rule.TRACK_NOT_CLEARED, text)

        train = self._crossing.last_movement
        excused = self._served or self._spans_a_cut
        if train and train.time_ms == now and train.required_ms and not excused:
            train.ok = False
            text = f"a train arrived on track {train.track} before the queue had had its green"
            self._fault(now, Rule.TRACK_NOT_CLEARED, text)
