"""What to ask the relays about each broken rule: which output, and at what moment."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from crossbuck_circuits.plan import TrafficLights

from ..rules.findings import ROUNDING_MS, Alarm, Fault, Findings, Movement, Rule
from .history import History

SHORT = (Rule.UNDER_MINIMUM, Rule.UNDER_DESIGN)
_MOST_OUTPUTS = 3
# The devices of a crossing that each rule is about. The first that it has is meant.
_DEVICES = {
    Rule.UNWARNED: ("lights", "preempt"),
    Rule.NEEDLESS_WARNING: ("lights", "preempt"),
    Rule.DARK_GATE: ("lights",),
    Rule.GATE_EARLY: ("gate",),
    Rule.GATE_UP_FOR_TRAIN: ("gate",),
    Rule.SILENT_BELL: ("bell",),
    Rule.NO_PREEMPTION: ("preempt",),
    Rule.ALARM_MISSED: ("alarm",),
    Rule.TRAPPED: ("exit_gate",),
    Rule.WRONG_INDICATION: ("gate_down",),
    Rule.FALSE_PROCEED: ("indicator",),
    Rule.NEEDLESS_STOP: ("indicator",),
    Rule.CONFLICTING_ASPECTS: ("cross_indicator",),
}
# A fault's own words may name another.
_NAMED = {
    "exit gates were left": "exit_gate",
    "still preempted": "preempt",
    "supervisor": "supervisor",
    "cross line": "cross_indicator",
    "shown clear": "cross_clear",
}


@dataclass(frozen=True)
class Question:
    """Why did this output stand as it did?"""

    output: str
    time_ms: int
    late_for: Movement | None = None  # it is the warning, in the last instant before it began
    sent_late: bool = False  # it is the last instant before a change that came too late
    proof: str | None = None  # it was sent, so ask instead about this relay of the gates' contacts

    def times_ms(self, tolerance_ms: int) -> list[int]:
        """Its own, and those at which the logic may have stood as the box then did."""
        return [self.time_ms, self.time_ms - tolerance_ms, self.time_ms + tolerance_ms]


@dataclass
class Incident:
    """The rules that were broken in one place at one instant."""

    time_ms: int
    place: str | None
    movement: Movement | None
    faults: list[Fault] = field(default_factory=list)

    @property
    def kind(self) -> tuple[object, ...]:
        how = self.movement and (self.movement.track, self.movement.move)
        claims = [fault.text for fault in self.faults if fault.rule is Rule.CLAIM]
        return self.place, how, *(fault.rule for fault in self.faults), *claims


def incidents_of(findings: Findings) -> list[Incident]:
    failed: dict[tuple[int, str | None], list[Movement]] = {}
    for each in (each for each in findings.movements if not each.ok):
        failed.setdefault((each.time_ms, each.crossing), []).append(each)
    found: dict[tuple[int, str | None, int], Incident] = {}
    for fault in findings.faults:
        # Trains on two tracks may arrive at one instant.
        arrivals = failed.get((fault.time_ms, fault.crossing), [])
        named = [each for each in arrivals if f" track {each.track} " in fault.text]
        movement = next(iter(named or arrivals), None)
        key = fault.time_ms, fault.crossing, id(movement)
        if key not in found:
            found[key] = Incident(fault.time_ms, fault.crossing, movement)
        found[key].faults.append(fault)
    return list(found.values())


def about_alarm(alarm: Alarm) -> Question:
    return Question(f"{alarm.crossing}.alarm", alarm.time_ms)


def questions(history: History, incident: Incident) -> list[Question]:
    asked = (each for fault in incident.faults for each in _about(history, incident, fault))
    return list({(each.output, each.time_ms): each for each in asked}.values())


def named_signals(history: History, fault: Fault) -> list[str]:
    """The signals that a fault, or the claim that it breaks, speaks of."""
    if fault.rule is Rule.CLAIM:
        claims = [claim for claim in history.site.claims if fault.text.endswith(f": {claim.text}")]
        return sorted({signal for claim in claims for signal in claim.signals})
    if fault.rule is Rule.NO_STANDBY:
        return ["lamp_feed", "ac_power"]
    text = f" {fault.text} ".replace(",", " ")
    named = [name for name in history.signals if f" {name} " in text]
    return sorted(named, key=lambda name: text.index(f" {name} "))


def _about(history: History, incident: Incident, fault: Fault) -> Iterator[Question]:
    time_ms, name = fault.time_ms, fault.crossing or ""
    if (movement := incident.movement) and fault.rule in SHORT:
        warning = history.warning(name).name
        if movement.warning_ms is None:
            yield Question(warning, time_ms)
        else:
            yield Question(warning, time_ms - movement.warning_ms - 1, late_for=movement)
    elif fault.rule in (Rule.GATE_NOT_DOWN, Rule.GATE_LATE, Rule.GATE_SLOW_TO_RISE):
        yield _about_gates(history, fault)
    elif fault.rule is Rule.TRACK_NOT_CLEARED:
        for part in history.parts(name):
            if isinstance(part, TrafficLights) and part.clearance:
                head = history.signals[part.clearance.signal]
                since_ms, _, aspect = head.spell(time_ms)
                late = aspect == "green" and since_ms > 0
                yield Question(head.name, since_ms - 1 if late else time_ms, sent_late=late)
    else:
        for output in _outputs(history, fault)[:_MOST_OUTPUTS]:
            yield Question(output, time_ms)


def _about_gates(history: History, fault: Fault) -> Question:
    crossing, time_ms = history.crossings[fault.crossing or ""], fault.time_ms
    which = "exit_" if fault.text.startswith("the exit gates") else ""
    gate = history.signals[crossing.signal(f"{which}gate")]
    sent_ms, _, sent = gate.spell(time_ms)
    if fault.rule is Rule.GATE_NOT_DOWN and (gates := crossing.gates):
        if sent == "up":
            return Question(gate.name, time_ms)
        if time_ms - sent_ms + ROUNDING_MS < gates.down_ms + gates.minimum_lead_ms:
            return Question(gate.name, sent_ms - 1, sent_late=True)
        time_ms -= gates.minimum_lead_ms * all(
            history.signals[position].at(time_ms) == "down" for position in crossing.gate_positions
        )
    proof = f"{which}proved_down" if sent == "down" else "proved_up"
    return Question(gate.name, time_ms, proof=crossing.signal(proof))


def _outputs(history: History, fault: Fault) -> list[str]:
    signals = history.site.network.signals
    named = [n for n in named_signals(history, fault) if history.signals[n].group == "output"]
    if named or fault.rule is Rule.CLAIM:
        return named
    if fault.crossing in history.crossings:
        devices = [device for words, device in _NAMED.items() if words in fault.text]
        own = [f"{fault.crossing}.{each}" for each in (*devices, *_DEVICES.get(fault.rule, ()))]
        if own := [name for name in own if name in signals]:
            return own[:1]
    if fault.crossing == history.site.plan.sun_relay:
        return ["lamp_level"]
    parts = history.parts(fault.crossing)
    lights = [part for part in parts if isinstance(part, TrafficLights)]
    heads = [phase.signal for each in lights for phase in each.phases]
    return heads or [n for n, s in signals.items() if s.is_output and s.part == fault.crossing]
