"""Follows a lever and its trains, and judges its rail signal."""

from collections.abc import Iterator

from crossbuck_circuits.plan import Crossing, Lever, Site, Timing, TrafficLights

from ..units import setting
from .findings import FOREVER, LONG_AGO, ROUNDING_MS, SLACK_MS, Findings, Rule
from .judge import POWER, Breach, Judge
from .tracks import Occupancy, Reason, Values


class LeverWatch:
    """Says until when the street must be stopped for a lever, and until when it may be."""

    def __init__(self, plan: Lever, timing: Timing) -> None:
        self.plan, self._timing = plan, timing
        grace_ms = timing.loss_of_shunt_ms
        self._approach = [Occupancy(circuit, grace_ms) for circuit in plan.approach]
        self._island = [Occupancy(plan.island, grace_ms)] if plan.island else []
        self.signals = {POWER, plan.name, plan.signal.name}
        self.signals |= {circuit.name for circuit in (*self._approach, *self._island)}
        self.asked_since = self.asked_until = self.may_ask_until = self.cause_until = LONG_AGO
        self._green_until = self._may_be_green_until = self._thrown_at = self._booted_at = LONG_AGO
        self._locked_at: int | None = None
        self._lock_until = LONG_AGO
        self._may_recede = False

    @property
    def island_until(self) -> int:
        return self._island[0].until if self._island else LONG_AGO

    @property
    def signalled_until(self) -> int:
        """Not even a fire call may let the street go before this."""
        return max(self._green_until + self.plan.release_ms, self._lock_until)

    @property
    def stop_until(self) -> int:
        return max(self.asked_until + self.plan.release_ms, self.signalled_until)

    def may_be_signalled_until(self, fire_at: int) -> int:
        """A signal may have cleared in the very millisecond of the fire call."""
        booted = self._booted_at + self._timing.loss_of_shunt_ms
        green_until = max(self._may_be_green_until, fire_at, booted)
        return max(green_until + self.plan.release_ms, self.island_until)

    def owed(self, start: int, end: int) -> Reason | None:
        return (start, f"{self.plan.name} called") if self.stop_until > start else None

    def observe(self, now: int, changed: Values, state: Values) -> None:
        plan, position = self.plan, state[self.plan.name]
        if min(self.signalled_until, self.island_until) <= now or POWER in changed:
            self._locked_at = None
        self._booted_at = now if POWER in changed else self._booted_at
        self._thrown_at = now if plan.name in changed else self._thrown_at
        was_clear = all(circuit.until <= now for circuit in self._approach)
        for circuit in (*self._approach, *self._island):
            if circuit.name in changed:
                circuit.update(now, changed[circuit.name])
        if was_clear:
            self._may_recede = self.island_until > now

        near_until = max((circuit.until for circuit in self._approach), default=LONG_AGO)
        surely = max(self.island_until, LONG_AGO if self._may_recede else near_until)
        by_hand = {"rr": FOREVER, "st": LONG_AGO}
        self.asked_since = now if self.asked_until <= now else self.asked_since
        self.asked_until = _moved(self.asked_until, by_hand.get(position, surely), now)
        possibly = by_hand.get(position, max(self.island_until, near_until))
        self.may_ask_until = _moved(self.may_ask_until, possibly, now)
        aspect = state[plan.signal.name]
        self._green_until = _moved(self._green_until, FOREVER if aspect == "green" else now, now)
        unseen = FOREVER if aspect != "red" else now
        self._may_be_green_until = _moved(self._may_be_green_until, unseen, now)
        self._follow_lock(now, position == "st")

    def _follow_lock(self, now: int, at_st: bool) -> None:
        plan, island_until = self.plan, self.island_until

        def released(since: int) -> int:
            timed_out = max(since, self._thrown_at) + plan.time_out_ms
            return min(island_until, timed_out if at_st else FOREVER)

        if self._locked_at is None and min(island_until, self._green_until + plan.release_ms) > now:
            self._locked_at = now
        self._lock_until = LONG_AGO if self._locked_at is None else released(self._locked_at)
        booted = self._booted_at + self._timing.loss_of_shunt_ms
        self.cause_until = max(self.may_ask_until, booted) + plan.release_ms
        for circuit in () if at_st else self._approach:
            self.cause_until = max(self.cause_until, circuit.until + self._timing.approach_hold_ms)
        if self._island and (since := self._island[0].since) <= self.cause_until + SLACK_MS:
            self.cause_until = max(self.cause_until, released(max(since, self._booted_at)))


def _moved(until: int, new: int, now: int) -> int:
    """When something ends. If it is not going on, that is when it last stopped."""
    return new if new > now else min(until, now)


class LeverJudge(Judge):
    def __init__(self, plan: Lever, site: Site, state: Values, findings: Findings) -> None:
        self._watch, self._timing = LeverWatch(plan, site.timing), site.timing
        self._signal = plan.signal.name
        self._lights = [each for each in site.traffic_lights if each.name in plan.lights]
        self._crossings = [each for each in site.crossings if each.name in plan.crossings]
        self._cross = [name for each in self._crossings for name in _cross_line(each)]
        self._reds = [(head, each) for each in self._lights for head in _heads(each)]
        for each in site.preempted_for(plan):
            self._reds += [(head, each) for head in _heads(each) if head != each.dwell]
        self._fires = [each.fire for each in self._lights if each.fire]
        signals = [*self._watch.signals, *self._fires, *self._cross]
        signals += [head for head, _ in self._reds]
        signals += [name for crossing in self._crossings for name in _closed(crossing)]
        super().__init__(plan.name, state, findings, signals)
        self._shown = "red"

    def _follow(self, now: int, changed: Values) -> None:
        self._watch.observe(now, changed, self._state)
        before, self._shown = self._shown, self._state[self._signal]
        if (before, self._shown) == ("red", "green"):
            for fire in self._fires:
                if self._state[fire] == "on" and fire not in changed:
                    self._fault(now, Rule.FALSE_PROCEED, f"{self._signal} cleared in a fire call")

    def _standing(self, start: int, end: int) -> Iterator[Breach]:
        watch, signal = self._watch, self._signal
        if self._shown == "green":
            restored = self._state[watch.plan.name] == "st"
            due = start if restored else watch.may_ask_until + SLACK_MS
            yield Rule.FALSE_PROCEED, due, f"{signal} was green, and nothing asked for it"
            for name in self._cross:
                if (value := self._state[name]) in ("occupied", "green"):
                    yield Rule.FALSE_PROCEED, start, f"{signal} was green while {name} was {value}"
            for text in self._open_streets(start):
                yield Rule.SIGNAL_AGAINST_STREET, start, f"{signal} was green while {text}"
        elif self._shown == "red" and self._powered and not self._crossings:
            booted = self._last_change() + self._timing.loss_of_shunt_ms
            due = max(watch.asked_since, booted, self._last_change(*self._fires)) + SLACK_MS
            due += max(each.yellow_ms + each.all_red_ms for each in self._lights)
            due += self._timing.bounce_ms
            calm = all(self._state[fire] == "off" for fire in self._fires)
            if calm and max(due, start) < watch.asked_until:
                yield Rule.NEEDLESS_STOP, due, f"{signal} stayed red, though it was asked for"

    def _open_streets(self, now: int) -> Iterator[str]:
        for head, lights in self._reds:
            if self._state[head] != "red":
                yield f"{head} was {self._state[head]}"
            elif self._too_new(head, now, lights.all_red_ms):
                yield f"{head} had not been red for {setting(lights.all_red_ms)}"
        for crossing in self._crossings:
            for name, (value, for_ms) in _closed(crossing).items():
                if self._state[name] != value or self._too_new(name, now, for_ms):
                    yield f"{name} had not been {value} for {setting(for_ms)}"

    def _too_new(self, signal: str, now: int, for_ms: int) -> bool:
        """Nothing shows when the values that open a trace began."""
        since = self._last_change(signal)
        return since > 0 and now + ROUNDING_MS < since + for_ms


def _heads(lights: TrafficLights) -> list[str]:
    return [phase.signal for phase in lights.phases]


def _cross_line(crossing: Crossing) -> list[str]:
    circuits = [circuit.name for circuit in crossing.cross_line]
    return circuits + [crossing.signal("cross_indicator")] * bool(circuits)


def _closed(crossing: Crossing) -> dict[str, tuple[str, int]]:
    """What a crossing must have shown, and for how long, before a train is signalled over it."""
    warning = crossing.signal("lights" if crossing.lights else "preempt")
    lead_ms = crossing.gates.minimum_lead_ms if crossing.gates else 0
    gates = dict.fromkeys(crossing.gate_positions, ("down", lead_ms))
    if crossing.gates and crossing.gates.exit:
        gates[crossing.signal("exit_gate_position")] = ("down", lead_ms)
    return {warning: ("on", crossing.warning_ms), **gates}
