"""Judges repeaters, radio keying and dimming."""

from collections.abc import Iterator

from crossbuck_circuits.plan import Radio, Repeater, Timing

from .findings import LONG_AGO, SLACK_MS, Findings, Rule
from .judge import POWER, Breach, Judge
from .tracks import Occupancy, Values

_DUSK_MS = 60_000  # by when the lamps must have been dimmed


class RepeaterJudge(Judge):
    def __init__(self, plan: Repeater, timing: Timing, state: Values, findings: Findings) -> None:
        self._plan, self._timing = plan, timing
        self._circuits = [Occupancy(circuit, timing.loss_of_shunt_ms) for circuit in plan.circuits]
        signals = [plan.name, *plan.contacts, *(circuit.name for circuit in plan.circuits)]
        super().__init__(plan.name, state, findings, signals)

    def _follow(self, now: int, changed: Values) -> None:
        for circuit in self._circuits:
            if circuit.name in changed:
                circuit.update(now, changed[circuit.name])

    def _standing(self, start: int, end: int) -> Iterator[Breach]:
        name, plan = self._name, self._plan
        until = max((circuit.until for circuit in self._circuits), default=LONG_AGO)
        closed = any(self._state[contact] == "on" for contact in plan.contacts)
        if self._state[name] == "off":
            if (closed or until > start) if self._powered else plan.fails_on:
                yield Rule.WRONG_INDICATION, start, f"{name} was off, and should have been on"
        elif self._powered and not closed:
            due = max(until, self._last_change() + self._timing.loss_of_shunt_ms) + SLACK_MS
            yield Rule.WRONG_INDICATION, due, f"{name} stayed on with nothing to show"


class RadioJudge(Judge):
    def __init__(self, plan: Radio, timing: Timing, state: Values, findings: Findings) -> None:
        self._plan, self._timing = plan, timing
        super().__init__(plan.name, state, findings, [plan.name, *plan.buttons])
        self._pressed_from_rest: set[str] = set()

    def _follow(self, now: int, changed: Values) -> None:
        if POWER in changed:
            self._pressed_from_rest.clear()
        for button in self._plan.buttons:
            if button in changed:
                rested = now - self._last_change(button) > self._timing.bounce_ms
                sure = rested and changed[button] == "on" and POWER not in changed
                (self._pressed_from_rest.add if sure else self._pressed_from_rest.discard)(button)

    def _standing(self, start: int, end: int) -> Iterator[Breach]:
        lag_ms, talk_ms = self._timing.bounce_ms + SLACK_MS, self._plan.time_out_ms
        pressed = [self._changed_at[b] for b in self._plan.buttons if self._state[b] == "on"]
        if self._state[self._name] == "on":
            due = max(pressed, default=LONG_AGO) + talk_ms + lag_ms
            yield (
                Rule.WRONG_INDICATION,
                due,
                "the radio stayed keyed, with no button or past its time",
            )
        elif self._powered:
            for since in map(self._changed_at.__getitem__, self._pressed_from_rest):
                if max(start, since + lag_ms) < since + talk_ms:
                    yield Rule.WRONG_INDICATION, since + lag_ms, "a button did not key the radio"


class DimmerJudge(Judge):
    def __init__(self, sun_relay: str, state: Values, findings: Findings) -> None:
        super().__init__(sun_relay, state, findings, [sun_relay, "lamp_level"])

    def _standing(self, start: int, end: int) -> Iterator[Breach]:
        night = self._powered and self._state[self._name] == "night"
        if self._state["lamp_level"] == "dim" and not night:
            yield Rule.WRONG_INDICATION, start, "the lamps were dim by day"
        elif self._state["lamp_level"] == "bright" and night:
            due = self._last_change(self._name) + _DUSK_MS
            yield Rule.WRONG_INDICATION, due, "the lamps stayed bright at night"
