"""Judges a crossing's further devices: exit gates, signs, indicators and the interconnect."""

from collections.abc import Iterator

from crossbuck_circuits.plan import Crossing, ExitGates, Gates, Timing

from ..units import setting
from .crossings import CrossingJudge
from .findings import GATE_RISE_MS, LONG_AGO, ROUNDING_MS, SLACK_MS, Findings, Rule
from .judge import Breach, Judge
from .tracks import Occupancy, Values

_DEVICES = ("stop_sign", "autoflag", "gate_down", "supervisor", "interconnect", "lamps_proved")


def device_judges(
    crossing: CrossingJudge, timing: Timing, state: Values, findings: Findings
) -> Iterator[Judge]:
    plan = crossing.plan
    if plan.gates and plan.gates.exit:
        yield _ExitGateJudge(crossing, plan.gates, plan.gates.exit, timing, state, findings)
    if any((plan.stop_sign, plan.autoflag, plan.indicator, plan.supervised)) or (
        plan.gates and plan.gates.repeated
    ):
        yield _RepeatJudge(plan, timing, state, findings)
    if plan.indicator:
        yield _IndicatorJudge(plan, timing, state, findings)


class _ExitGateJudge(Judge):
    def __init__(
        self,
        crossing: CrossingJudge,
        gates: Gates,
        exits: ExitGates,
        timing: Timing,
        state: Values,
        findings: Findings,
    ) -> None:
        plan = crossing.plan
        self._plan, self._gates, self._exits, self._timing = plan, gates, exits, timing
        self._gate, self._exit, self._position, self._lights = map(
            plan.signal, ("gate", "exit_gate", "exit_gate_position", "lights")
        )
        self._islands = [Occupancy(t.island, timing.loss_of_shunt_ms) for t in plan.tracks]
        self._loop = [exits.loop] if exits.loop else []
        own = (self._gate, self._exit, self._position, self._lights, *plan.gate_positions)
        self._callers = crossing.signals.difference(own)
        signals = (*own, *self._loop, *self._callers)
        super().__init__(plan.name, state, findings, signals)
        self._closing_since: int | None = None

    def _follow(self, now: int, changed: Values) -> None:
        state = self._state
        for island in self._islands:
            if island.name in changed:
                island.update(now, changed[island.name])
        left_up = all(state[position] != "up" for position in self._plan.gate_positions)
        if state[self._gate] == "up" or not left_up or not self._powered:
            self._closing_since = None
        elif self._closing_since is None:
            self._closing_since = now

    def _standing(self, start: int, end: int) -> Iterator[Breach]:
        state, timing, closing = self._state, self._timing, self._closing_since
        sent, position = state[self._exit], state[self._position]
        vehicle = any(state[loop] == "occupied" for loop in self._loop)
        if sent == "down":
            if closing is None or start + ROUNDING_MS < closing + self._exits.delay_ms:
                text = "the exit gates were sent down before traffic had had its time to leave"
                yield Rule.TRAPPED, start, text
            if vehicle:
                booted = self._last_change() + timing.loss_of_shunt_ms
                train_until = max(booted, *(island.until for island in self._islands))
                text = "the exit gates were down with a vehicle on the loop"
                yield Rule.TRAPPED, train_until + SLACK_MS, text
        elif closing is not None and not vehicle:
            vacant = self._last_change(*self._loop) + timing.loss_of_shunt_ms
            # A warning can end and another begin in one millisecond, which starts the delay again.
            since = max(closing, self._last_change(*self._callers))
            due = max(since + self._exits.delay_ms, vacant) + SLACK_MS
            yield Rule.GATE_UP_FOR_TRAIN, due, "the exit gates were left up, with the way in closed"
        if position != "up" and state[self._lights] == "off":
            yield Rule.DARK_GATE, start, "the lights were off while the exit gates were not upright"
        if position != sent:
            up = sent == "up"
            allowed_ms = GATE_RISE_MS if up else self._gates.down_ms + timing.gate_late_ms
            text = f"the exit gates were not {sent}, over {setting(allowed_ms)} after being sent"
            due = self._changed_at[self._exit] + allowed_ms + SLACK_MS
            yield Rule.GATE_SLOW_TO_RISE if up else Rule.GATE_LATE, due, text


class _RepeatJudge(Judge):
    """Outputs that repeat another, and contacts that prove a device."""

    def __init__(self, plan: Crossing, timing: Timing, state: Values, findings: Findings) -> None:
        self._plan, self._timing = plan, timing
        names = map(plan.signal, (*_DEVICES, "lights", "gate", "preempt", "alarm"))
        signals = [name for name in names if name in state]
        super().__init__(plan.name, state, findings, [*signals, *plan.gate_positions])

    def _standing(self, start: int, end: int) -> Iterator[Breach]:
        plan, state, signal = self._plan, self._state, self._plan.signal
        for device, fitted in (("stop_sign", plan.stop_sign), ("autoflag", plan.autoflag)):
            if fitted and state[signal(device)] != state[signal("lights")]:
                missing = state[signal(device)] == "off"
                rule = Rule.DEVICE_IDLE if missing else Rule.NEEDLESS_WARNING
                yield rule, start, f"{signal(device)} did not work with the lights"
        if not self._powered:
            return
        if plan.gates and plan.gates.repeated:
            gates = (signal("gate"), *plan.gate_positions)
            down = all(state[name] == "down" for name in gates)
            if down != (state[signal("gate_down")] == "on"):
                due = self._last_change(*gates) + self._timing.bounce_ms + SLACK_MS
                text = "the gate-down output did not agree with the gates"
                yield Rule.WRONG_INDICATION, due if down else start, text
        if plan.supervised:
            if state[signal("supervisor")] != state[signal("preempt")]:
                yield (
                    Rule.NO_PREEMPTION,
                    start,
                    "the supervisor circuit did not agree with the call",
                )
            if state[signal("interconnect")] == "off" and state[signal("preempt")] == "off":
                yield Rule.NO_PREEMPTION, start, "the interconnect had failed, and gave no call"
        for device, fitted in (("interconnect", plan.supervised), ("lamps_proved", plan.indicator)):
            if fitted and state[signal(device)] == "off" and state[signal("alarm")] == "off":
                due = self._last_change(signal(device)) + self._timing.proving_ms + SLACK_MS
                yield Rule.ALARM_MISSED, due, f"{signal(device)} was off, and raised no alarm"


class _IndicatorJudge(Judge):
    def __init__(self, plan: Crossing, timing: Timing, state: Values, findings: Findings) -> None:
        self._plan, self._timing = plan, timing
        self._indicator, self._lights, self._proved, self._clear, self._other = map(
            plan.signal, ("indicator", "lights", "lamps_proved", "cross_clear", "cross_indicator")
        )
        grace_ms = timing.loss_of_shunt_ms
        self._cross = [Occupancy(circuit, grace_ms) for circuit in plan.cross_line]
        self._islands = [Occupancy(track.island, grace_ms) for track in plan.tracks]
        signals = [self._indicator, self._lights, self._proved, *plan.buttons]
        signals += [each.name for each in (*self._cross, *self._islands)]
        super().__init__(plan.name, state, findings, signals)
        if self._cross:
            self.signals |= {self._clear, self._other}

    def _follow(self, now: int, changed: Values) -> None:
        for circuit in (*self._cross, *self._islands):
            if circuit.name in changed:
                circuit.update(now, changed[circuit.name])

    def _standing(self, start: int, end: int) -> Iterator[Breach]:
        state, timing, buttons = self._state, self._timing, self._plan.buttons
        shown, working = state[self._indicator], state[self._lights] == "on"
        crossed_until = max((circuit.until for circuit in self._cross), default=LONG_AGO)
        causes = {
            "the box had no power": not self._powered,
            "the lamps were not proved": working and state[self._proved] == "off",
            "a cut-out button was on": any(state[button] == "on" for button in buttons),
            "the crossing railway was occupied": crossed_until > start,
        }
        cause = next((text for text, true in causes.items() if true), None)
        if cause and shown != "red":
            yield Rule.FALSE_PROCEED, start, f"the indicator was {shown} while {cause}"
        if shown == "green" and not working:
            yield Rule.FALSE_PROCEED, start, "the indicator was green with the lights off"
        if not cause and shown != ("green" if working else "dark"):
            steady = self._last_change(self._proved, *buttons) + timing.bounce_ms
            due = max(steady, self._last_change() + timing.loss_of_shunt_ms) + SLACK_MS
            yield Rule.NEEDLESS_STOP, max(due, start + SLACK_MS), f"the indicator stayed {shown}"
        if self._cross:
            yield from self._cross_line(start, crossed_until)

    def _cross_line(self, start: int, crossed_until: int) -> Iterator[Breach]:
        state = self._state
        if state[self._clear] == "on" and (crossed_until > start or not self._powered):
            yield Rule.FALSE_PROCEED, start, "the crossing railway was wrongly shown clear"
        if state[self._other] == "green":
            if state[self._indicator] == "green":
                yield Rule.CONFLICTING_ASPECTS, start, "both lines were shown proceed"
            if not self._powered or any(island.until > start for island in self._islands):
                yield (
                    Rule.FALSE_PROCEED,
                    start,
                    "the cross line had green, and the way was not clear",
                )
        elif (due := start + SLACK_MS) < crossed_until and state[self._lights] == "off":
            yield Rule.NEEDLESS_STOP, due, "the cross line was held, with nothing in its way"
