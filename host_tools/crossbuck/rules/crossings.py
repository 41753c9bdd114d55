"""Judges one crossing: what the street saw, against what its tracks were owed."""

from dataclasses import replace

from crossbuck_circuits.plan import Crossing, Site, Timing, Track

from ..units import seconds, setting
from .approaches import ApproachTrack
from .findings import (
    FOREVER,
    GATE_RISE_MS,
    LONG_AGO,
    ROUNDING_MS,
    SLACK_MS,
    UNTIMED,
    Alarm,
    Fault,
    Findings,
    Move,
    Movement,
    Rule,
)
from .levers import LeverWatch
from .spots import SpotTrack
from .tracks import Arrival, Contact, IslandTrack, PairTrack, Reason, Values, earlier

_Broken = dict[Rule, Reason]


def _follower(track: Track, timing: Timing) -> IslandTrack:
    """Of the circuits that start the warning."""
    if track.approaches:
        inner = tuple(replace(a, sections=a.warning_sections, advance=0) for a in track.approaches)
        return ApproachTrack(replace(track, approaches=inner), timing)
    return (PairTrack if track.pairs else SpotTrack if track.spots else IslandTrack)(track, timing)


class CrossingJudge:
    """Call `review` before `state` changes, and `observe` after."""

    def __init__(self, plan: Crossing, site: Site, state: Values, findings: Findings) -> None:
        timing = site.timing
        self._plan, self._timing, self._state, self._findings = plan, timing, state, findings
        self._tracks = [_follower(track, timing) for track in plan.tracks]
        self._advance = [
            ApproachTrack(track, timing)
            for track in plan.tracks
            if any(approach.advance for approach in track.approaches)
        ]
        others: list[LeverWatch | Contact] = [Contact(relay, "on") for relay in plan.warn_on]
        others += [LeverWatch(each, timing) for each in site.levers if plan.name in each.crossings]
        self._callers = [*self._tracks, *others]
        # These may keep a warning on, but owe it only with the interconnect broken.
        self._causes = [*self._callers, *self._advance]
        self._unheard = [Contact(plan.signal("interconnect"), "off")] if plan.supervised else []
        self._bystanders = [*others, *self._advance, *self._unheard]
        for track in (*self._tracks, *self._advance):
            track.signals.add("box.power")
        self._warning = plan.signal("lights" if plan.lights else "preempt")
        self._bell, self._gate, self._preempt, self._alarm = map(
            plan.signal, ("bell", "gate", "preempt", "alarm")
        )
        self._positions = plan.gate_positions
        self._exit = plan.signal("exit_gate_position") if plan.gates and plan.gates.exit else ""
        self._position = "up" if plan.gates else None  # of all the gates that face the traffic
        own = (self._warning, self._bell, self._gate, self._preempt, self._alarm, self._exit)
        self.signals = {name for name in (*own, plan.test, plan.reset) if name and name in state}
        self.signals.update(self._positions, *(c.signals for c in self._causes + self._unheard))
        self.last_movement: Movement | None = None

        self._since = 0
        self._warning_at = self._lapsed_at = self._gate_at = self._position_at = LONG_AGO
        self._exit_at = LONG_AGO
        self._test_until = self._boot_until = self._reset_until = LONG_AGO
        self._spans_a_cut = False
        self._ongoing: _Broken = {}
        self._this_closure: list[Movement] = []

    @property
    def plan(self) -> Crossing:
        return self._plan

    @property
    def closed(self) -> bool:
        if self._plan.gates:
            return self._position == self._state[self._gate] == "down"
        return self._state[self._warning] == "on"

    def called(self, start: int, end: int) -> Reason | None:
        """When, from `start` until `end`, warning or advance preemption is first owed."""
        return earlier(self._owed(start, end), self._advance_owed(start, end))

    def review(self, end: int) -> None:
        """Judge the time since the last change, through which `state` has stood."""
        start, self._since = self._since, end
        if start == end:
            return
        broken: _Broken = {}
        if self._state[self._warning] == "on":
            self._review_warning(start, end, broken)
        elif owed := self._owed(start, end):
            broken[Rule.UNWARNED] = owed[0], f"there was no warning while {owed[1]}"
        if self._advance or self._unheard:
            self._review_advance(start, end, broken)
        if self._plan.gates:
            self._review_gates(start, end, self._plan.gates.down_ms, broken)
        for rule, (time_ms, text) in broken.items():
            if rule not in self._ongoing:
                self._fault(time_ms, rule, text)
        self._ongoing = broken

    def _owed(self, start: int, end: int) -> Reason | None:
        if self._boot_until == FOREVER:
            return start, "the box had no power"
        if self._test_until == FOREVER:
            return start, "the test handle was on"
        first = None
        for caller in self._callers:
            if caller.cause_until > start:
                first = earlier(first, caller.owed(start, end))
        if self._unheard and self._unheard[0].cause_until == FOREVER:
            first = earlier(first, self._advance_owed(start, end))
        return first

    def _advance_owed(self, start: int, end: int) -> Reason | None:
        first = None
        for track in self._advance:
            first = earlier(first, track.owed(start, end))
        return first

    def _review_advance(self, start: int, end: int, broken: _Broken) -> None:
        if self._state[self._preempt] == "off":
            if owed := self._advance_owed(start, end):
                broken[Rule.NO_PREEMPTION] = owed[0], f"there was no preemption while {owed[1]}"
        elif self._state[self._warning] == "off":
            causes = [track.cause_until for track in self._advance]
            cause = max(self._boot_until, *causes, *(c.cause_until for c in self._unheard))
            if (due := cause + self._timing.bounce_ms + SLACK_MS) < end:
                text = "the traffic lights were still preempted, with no train to account for it"
                broken[Rule.NEEDLESS_WARNING] = max(start, due), text

    def _review_warning(self, start: int, end: int, broken: _Broken) -> None:
        plan, state = self._plan, self._state
        position = self._position
        gates_up = plan.gates is not None and state[self._gate] == "up"
        silent = plan.lights and state[self._bell] == "off" and position != "down"
        if silent and (owed := self._owed(start, end)):
            broken[Rule.SILENT_BELL] = owed[0], f"the bell was silent while {owed[1]}"
        if plan.preempt and state[self._preempt] == "off" and (owed := self._owed(start, end)):
            broken[Rule.NO_PREEMPTION] = owed[0], f"there was no preemption while {owed[1]}"
        pre_warning_from = max(self._warning_at, self._lapsed_at)
        # A warning can end and another begin in one millisecond, and a trace shows no gap.
        if position == "up" and not self._owed(end, end + 1):
            self._lapsed_at = end
        if plan.gates and gates_up:
            due = max(start, pre_warning_from + plan.gates.pre_warning_ms + SLACK_MS)
            if due < end and (owed := self._owed(due, end)):
                broken[Rule.GATE_UP_FOR_TRAIN] = owed[0], f"the gates were sent up while {owed[1]}"
            if position != "up" or state.get(self._exit, "up") != "up":
                return  # the lights rightly run until the gates are upright

        for caller in self._causes:
            if caller.cause_until >= end:
                return
        cause = max(self._test_until, self._boot_until, *(c.cause_until for c in self._causes))
        upright_at = max(self._position_at, self._exit_at) if gates_up else cause
        due = max(cause, upright_at) + self._timing.bounce_ms + SLACK_MS
        if due < end:
            text = "the street was still stopped, with no train or test to account for it"
            broken[Rule.NEEDLESS_WARNING] = max(start, due), text

    def _review_gates(self, start: int, end: int, down_ms: int, broken: _Broken) -> None:
        sent, position = self._state[self._gate], self._position
        if position != "up" and self._state[self._warning] == "off":
            broken[Rule.DARK_GATE] = start, "the lights were off while the gates were not upright"
        if position != sent:
            allowed_ms = GATE_RISE_MS if sent == "up" else down_ms + self._timing.gate_late_ms
            if (due := self._gate_at + allowed_ms + SLACK_MS) < end:
                rule = Rule.GATE_SLOW_TO_RISE if sent == "up" else Rule.GATE_LATE
                text = (
                    f"the gates were not {sent}, over {setting(allowed_ms)} after being sent {sent}"
                )
                if self._position_at > due:
                    text = f"the gates left the {sent} position without being sent"
                broken[rule] = max(start, due), text

    def observe(self, now: int, changed: Values) -> None:
        self._note_inputs(now, changed)
        if self._warning in changed:
            self._warning_changed(now, changed[self._warning] == "on")
        if not changed.keys().isdisjoint(self._positions):
            each = {self._state[position] for position in self._positions}
            if (position := each.pop() if len(each) == 1 else "moving") != self._position:
                self._position, self._position_at = position, now
        if self._exit in changed:
            self._exit_at = now
        if self._gate in changed and (gates := self._plan.gates):
            self._gate_at = now
            warned_ms = self._warned_ms(now) or 0
            early = warned_ms < gates.minimum_pre_warning_ms and not self._spans_a_cut
            if early and changed[self._gate] == "down":
                text = f"the gates started down {seconds(warned_ms)} after the lights, not"
                least = setting(gates.minimum_pre_warning_ms)
                self._fault(now, Rule.GATE_EARLY, f"{text} {least} or more")

        for bystander in self._bystanders:
            if not bystander.signals.isdisjoint(changed):
                bystander.observe(now, changed, self._state)
        movement = None
        for track in self._tracks:
            if not track.signals.isdisjoint(changed) and (
                arrival := track.observe(now, changed, self._state)
            ):
                if changed.get("box.power") == ("on" if now else "off"):
                    arrival = Move.FOUND_AT_BOOT, None  # as a box's log shows it
                movement = self.last_movement = self._arrived(now, track.plan, arrival)
        if self._alarm in changed:
            self._alarm_changed(now, changed, movement)

    def _note_inputs(self, now: int, changed: Values) -> None:
        if "box.power" in changed:
            booted = changed["box.power"] == "on"
            self._boot_until = now + self._timing.loss_of_shunt_ms if booted else FOREVER
            self._spans_a_cut = True
        if self._plan.test and self._plan.test in changed:
            self._test_until = FOREVER if changed[self._plan.test] == "on" else now
        if self._plan.reset in changed:
            self._reset_until = FOREVER if changed[self._plan.reset] == "on" else now

    def _warned_ms(self, now: int) -> int | None:
        return now - self._warning_at if self._state[self._warning] == "on" else None

    def _warning_changed(self, now: int, on: bool) -> None:
        if on:
            self._warning_at = now
            return
        for movement in self._this_closure:
            movement.closed_ms = now - self._warning_at
        self._findings.warnings_without_train += not self._this_closure
        self._this_closure = []
        self._spans_a_cut = False

    def _arrived(self, now: int, track: Track, arrival: Arrival) -> Movement:
        plan, (move, towards) = self._plan, arrival
        gates_down = self._position == "down"
        movement = Movement(
            time_ms=now,
            crossing=plan.name,
            track=track.name,
            towards=towards,
            move=move,
            warning_ms=self._warned_ms(now),
            required_ms=None if move in UNTIMED else max(plan.warning_ms, plan.minimum_warning_ms),
            gates_down_ms=now - self._position_at if gates_down else None,
        )
        self._findings.movements.append(movement)
        if movement.warning_ms is not None:
            self._this_closure.append(movement)
        faults = len(self._findings.faults)
        if movement.required_ms is not None:
            self._time(
                movement, movement.required_ms, alarmed=bool(track.approaches or track.spots)
            )
        movement.ok = movement.warning_ms is not None and faults == len(self._findings.faults)
        return movement

    def _time(self, movement: Movement, required_ms: int, alarmed: bool) -> None:
        now, warned_ms = movement.time_ms, movement.warning_ms or 0
        train = f"a train on track {movement.track}"
        if movement.move is not Move.THROUGH:
            train += f" ({movement.move.value})"
        if warned_ms + ROUNDING_MS < required_ms:
            short = warned_ms + ROUNDING_MS < self._plan.minimum_warning_ms
            text = (
                f"{train} had {setting(warned_ms)} of warning, and is owed {setting(required_ms)}"
            )
            self._fault(now, Rule.UNDER_MINIMUM if short else Rule.UNDER_DESIGN, text)
            if short and alarmed and not self._spans_a_cut and self._state[self._alarm] == "off":
                self._fault(now, Rule.ALARM_MISSED, "that short warning raised no alarm")
        down_ms = movement.gates_down_ms
        lead_ms = self._plan.gates.minimum_lead_ms if self._plan.gates else 0
        if (down_ms or 0) + ROUNDING_MS < lead_ms:
            brief = f"down for {setting(down_ms or 0)}, not {setting(lead_ms)},"
            gates = "not down" if down_ms is None else brief
            self._fault(now, Rule.GATE_NOT_DOWN, f"the gates were {gates} when {train} arrived")

    def _alarm_changed(self, now: int, changed: Values, movement: Movement | None) -> None:
        state, signal = self._state, self._plan.signal
        gates = self._position, state.get(self._exit)
        if changed[self._alarm] == "off":
            if self._reset_until < now:
                self._fault(now, Rule.ALARM_MISSED, "the alarm went off without being reset")
            return
        if movement:
            cause = "a train arrived with a short warning, or after it had lost its shunt"
        elif "occupied" in changed.values():
            cause = "an approach cleared and was occupied again: a train may be shunting poorly"
        elif state.get(signal("lamps_proved")) == "off":
            cause = "a lamp was out"
        elif state.get(signal("interconnect")) == "off":
            cause = "the interconnect to the traffic lights had failed"
        elif gates != (state.get(self._gate), state.get(signal("exit_gate"))):
            cause = "a gate was late, or off its position"
        elif state.get("ac_power") == "off":
            cause = "the mains had been off for too long, or a circuit was out of the controls"
        else:
            cause = (
                "a cut-out, a stick or a detector kept a circuit out of the controls for too long"
            )
        self._findings.alarms.append(Alarm(now, self._plan.name, cause))

    def _fault(self, time_ms: int, rule: Rule, text: str) -> None:
        self._findings.faults.append(Fault(time_ms, self._plan.name, rule, text))
