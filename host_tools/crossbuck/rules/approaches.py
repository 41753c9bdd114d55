"""Follows the trains on a track with approach circuits.

An occupied approach is owed a warning unless the trace holds an excuse: a train that has crossed
and is receding, a control that was worked over it, its time-out, a slow run over its pre-timer,
or a switch that is lined away. Where the history is doubtful the excuse is allowed, and the train
is still timed when it reaches the street.
"""

from dataclasses import dataclass

from crossbuck_circuits.plan import OPPOSITE, Approach, Circuit, Timing, Track

from .findings import FOREVER, LONG_AGO, SLACK_MS, Move
from .tracks import Arrival, IslandTrack, Occupancy, Reason, Values, earlier


class _Section(Occupancy):
    def __init__(self, circuit: Circuit, grace_ms: int) -> None:
        super().__init__(circuit, grace_ms)
        self.time_out_ms = circuit.time_out_ms
        # When each excuse begins. One in the future stands only if nothing happens first.
        self.by_hand_at = self.timed_out_at = FOREVER
        self.held_by: str | None = None  # the button whose release ends the cut-out by hand
        self.ignored = False  # its train was timed as slow, or a switch leads elsewhere

    def calls_until(self) -> int:
        return LONG_AGO if self.ignored else min(self.until, self.by_hand_at, self.timed_out_at)


class _Side:
    def __init__(self, plan: Approach, timing: Timing) -> None:
        self.plan = plan
        self.timing_circuit = plan.pre_timer and Occupancy(
            plan.pre_timer.circuit, timing.loss_of_shunt_ms
        )
        self.slow = False
        self.towards = OPPOSITE[plan.side]
        self.sections = [_Section(circuit, timing.loss_of_shunt_ms) for circuit in plan.sections]
        self.near = self.sections[0]
        self.until = self.receding_until = self.held_until = LONG_AGO
        self.move = Move.THROUGH  # what a train from this side would be

    def owed(self, start: int, end: int) -> Reason | None:
        if self.held_until > start:
            return start, "an approach had cleared before its train reached the island"
        start = max(start, self.receding_until)
        if start < end and start < self.until:
            for section in self.sections:
                if section.calls_until() > start:
                    return start, section.reason
        return None


@dataclass
class _Control:
    name: str
    rest: str
    thrown: str
    delay_ms: int
    sections: list[_Section]
    stays_on: bool = False
    armed: bool = True
    acts_at: int = FOREVER


class ApproachTrack(IslandTrack):
    def __init__(self, track: Track, timing: Timing) -> None:
        super().__init__(track, timing)
        self._sides = [_Side(approach, timing) for approach in track.approaches]
        self._side_of = {s.name: (side, s) for side in self._sides for s in side.sections}
        sections = [section for _, section in self._side_of.values()]
        self._controls = [
            _Control(switch, "normal", "reverse", timing.bounce_ms, [self._side_of[circuit][1]])
            for switch, circuit in track.switch_cut_outs
        ]
        self._controls += [
            _Control(button, "off", "on", timing.bounce_ms, [self._side_of[circuit][1]], True)
            for button, circuit in track.button_cut_outs
        ]
        if track.key:
            self._controls.append(_Control(track.key, "off", "on", timing.key_hold_ms, sections))
        self._control_names = {control.name for control in self._controls}
        self.signals |= {*self._side_of, *self._control_names}
        self._selective = [s for s in self._sides if s.timing_circuit or s.plan.turnouts]
        for side in self._selective:
            self.signals |= {turnout.switch for turnout in side.plan.turnouts}
            self.signals |= {side.timing_circuit.name} if side.timing_circuit else set()
        self._timed = any(section.time_out_ms for section in sections)
        self._worked = False  # a key or a switch has a cut-out in force, or on its way
        self._came_from: _Side | None = None
        self._seen_at = self._booted_at = LONG_AGO

    def owed(self, start: int, end: int) -> Reason | None:
        first = super().owed(start, end)
        for side in self._sides:
            if first and first[0] == start:
                break
            first = earlier(first, side.owed(start, end))
        return first

    def observe(self, now: int, changed: Values, state: Values) -> Arrival | None:
        if self._worked or self._timed:
            self._note_cut_outs(now)
        island = changed.get(self.island.name)
        arrival = self._arrive(now) if island == "occupied" and self.island.until <= now else None
        if island:
            self.island.update(now, island)
        for side in self._selective:
            self._pre_time(now, side, changed)
        for name, value in changed.items():
            if name in self._side_of:
                self._section_changed(now, *self._side_of[name], value)
        if island:
            self._island_changed(now, island)
        if "box.power" in changed:
            self._forget(now, state)
        for side in self._selective:
            self._select(now, side, changed, state)
        if self._worked or not self._control_names.isdisjoint(changed):
            self._follow_controls(now, changed, state)
        if self._timed:
            self._follow_time_outs(now)

        sides_until = max(self._sides[0].until, self._sides[-1].until)
        self.cause_until = max(self.island.until, sides_until + self.timing.approach_hold_ms)
        self._seen_at = now
        return arrival

    def _note_cut_outs(self, now: int) -> None:
        """Remember a cut-out that was in force with the island clear: its train starts from it."""
        start = max(self._seen_at, self.island.until)
        for side, section in self._side_of.values():
            if now < section.by_hand_at and now < section.timed_out_at:
                continue
            end = min(now, section.until)
            if max(start, section.by_hand_at) <= end:
                side.move = Move.FROM_CUT_OUT
            elif max(start, section.timed_out_at) <= end and side.move is Move.THROUGH:
                side.move = Move.AFTER_TIME_OUT

    def _arrive(self, now: int) -> Arrival:
        present = [side for side in self._sides if max(side.until, side.held_until) > now]
        adjacent = [side for side in present if side.near.until > now]
        alone = len(adjacent) == 1 and sum(side.until > now for side in present) == 1
        self._came_from = adjacent[0] if alone else None

        # Of two trains, take the one that is owed more: a standing or receding one explains less.
        likely = [side for side in adjacent if side.move is not Move.FROM_CUT_OUT] or adjacent
        likely = [side for side in likely if side.receding_until <= now] or likely
        side = next(iter(likely or present), None)
        towards = side.towards if side and len(likely or present) == 1 else None
        if side is None:
            move = Move.UNSEEN if len(self._sides) == 2 else Move.NO_APPROACH
        elif not adjacent:
            move = Move.THROUGH
        elif side.receding_until > now and side.move is not Move.FROM_CUT_OUT:
            move = Move.TURNED_BACK
        else:
            move = side.move
        for each in self._sides:
            each.move = Move.THROUGH
        return move, towards

    def _section_changed(self, now: int, side: _Side, section: _Section, value: str) -> None:
        island_clear = self.island.until <= now
        called = section.calls_until() > now >= side.receding_until
        left_since_crossing = section.until > self.island.until
        if section.update(now, value):
            section.by_hand_at = section.timed_out_at = FOREVER
            if side.until <= now:
                side.move = Move.TIMED_AS_SLOW if side.slow else Move.THROUGH
            if island_clear and (side.until <= now or left_since_crossing):
                side.receding_until = LONG_AGO
        side.until = max([each.until for each in side.sections])
        vanished = side.until != FOREVER and called and island_clear
        if vanished:
            side.held_until = now + self.timing.approach_hold_ms
        elif value == "occupied":
            side.held_until = LONG_AGO

    def _pre_time(self, now: int, side: _Side, changed: Values) -> None:
        timer, circuit, outer = side.plan.pre_timer, side.timing_circuit, side.sections[-1]
        if not (timer and circuit):
            return
        if circuit.name in changed:
            circuit.update(now, changed[circuit.name])
        if outer.until <= now:
            timed = timer.slow_ms - SLACK_MS <= now - circuit.since <= timer.limit_ms + SLACK_MS
            alone = max(outer.until, self._booted_at) <= circuit.since + SLACK_MS
            side.slow = outer.name in changed and circuit.until + SLACK_MS > now and timed and alone

    def _select(self, now: int, side: _Side, changed: Values, state: Values) -> None:
        """Which of a side's sections can be ignored for now."""
        nearer_until = max(each.until for each in (self.island, *side.sections[:-1]))
        side.slow &= nearer_until <= now and "box.power" not in changed
        turnouts = side.plan.turnouts
        for place, section in enumerate(side.sections):
            section.ignored = any(t.place <= place and state[t.switch] == t.away for t in turnouts)
        side.sections[-1].ignored |= side.slow
        if any(state[turnout.switch] != turnout.lined for turnout in turnouts):
            side.receding_until = LONG_AGO

    def _island_changed(self, now: int, value: str) -> None:
        behind = self._came_from
        crossed = value == "clear" and behind is not None and behind.near.until != FOREVER
        for side in self._sides:
            side.held_until = side.receding_until = LONG_AGO
            if crossed and side is not behind:
                side.receding_until = self.island.until + self.timing.stick_limit_ms + SLACK_MS

    def _forget(self, now: int, state: Values) -> None:
        """No excuse survives a power cut."""
        self._booted_at, self._came_from = now, None
        for side, section in self._side_of.values():
            side.held_until = side.receding_until = LONG_AGO
            side.move = Move.THROUGH
            section.by_hand_at = section.timed_out_at = FOREVER
        for control in self._controls:
            control.armed, control.acts_at = state[control.name] == control.rest, FOREVER

    def _follow_controls(self, now: int, changed: Values, state: Values) -> None:
        sections = [section for _, section in self._side_of.values()]
        for section in sections:
            released = section.held_by is not None and state[section.held_by] == "off"
            if section.by_hand_at > now or section.until <= now or released:
                section.by_hand_at, section.held_by = FOREVER, None
        for control in self._controls:
            if control.acts_at <= now:
                control.armed, control.acts_at = False, FOREVER
            if value := changed.get(control.name):
                control.armed |= value == control.rest
                acts = value == control.thrown and control.armed
                control.acts_at = now + control.delay_ms if acts else FOREVER
        for control in sorted(self._controls, key=lambda control: control.acts_at):
            at = control.acts_at
            if at == FOREVER or (control.name == self.plan.key and self._both_call(at)):
                continue
            for section in control.sections:
                if section.until == FOREVER and section.since <= at - control.delay_ms:
                    alone = control.stays_on and section.by_hand_at == FOREVER
                    section.held_by = control.name if alone else None
                    section.by_hand_at = min(section.by_hand_at, at)
        self._worked = any(s.by_hand_at != FOREVER for s in sections) or any(
            control.acts_at != FOREVER for control in self._controls
        )

    def _both_call(self, at: int) -> bool:
        return sum(side.owed(at, at + 1) is not None for side in self._sides) == 2

    def _follow_time_outs(self, now: int) -> None:
        for side in self._sides:
            nearer_until = max(self.island.until, self._booted_at)
            for section in side.sections:
                if section.time_out_ms and section.timed_out_at > now:
                    section.timed_out_at = max(section.since, nearer_until) + section.time_out_ms
                nearer_until = max(nearer_until, section.until)
