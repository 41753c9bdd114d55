"""Why a fault did harm: no controller could have seen it, or a mask hid it, or neither."""

from collections.abc import Sequence
from itertools import pairwise

from crossbuck_circuits import signals
from crossbuck_circuits.plan import Crossing, Junction, Lever

from .injected import Fault, value_of
from .moves import Move
from .outcomes import FOR_EVER, Harm, Outcome, Views, spans, touches
from .rig import Step
from .subjects import Mask, Subject

NO_TRAIN = "It reads just as it would with no train there."
BY_HAND = "It reads just as it would if someone had worked it."
_WORKED = (signals.KEY, signals.PUSH_BUTTON, signals.SWITCH, signals.CONTACT)
_LEVERS = (signals.LEVER, signals.AUTO_LEVER)


def unseeable(
    subject: Subject, move: Move, truth: Sequence[Step], fault: Fault, at_ms: int, harm: Harm
) -> str | None:
    """The reason, if the box's inputs were those of a railway with no fault and no danger."""
    signal = subject.box.network.signals.get(fault.signal)
    if signal is None or at_ms > harm.span[1]:
        return None
    if isinstance(subject.part, Lever) and harm.outcome is Outcome.FALSE_PROCEED:
        return None  # the box works both the signal and the street
    if signal.kind is signals.TRACK_CIRCUIT:
        lasts_ms = fault.lasts_ms or FOR_EVER
        hides = fault.kind in ("closed", "loss_of_shunt")
        if not hides or lasts_ms <= _bridged_ms(subject, fault.signal):
            return None
        earliest = next((run for run in move.runs if run.until_ms >= harm.span[0]), move.runs[-1])
        hidden = max(at_ms, earliest.since_ms), min(at_ms + lasts_ms, harm.span[1])
        occupied = move.occupied.get(fault.signal, [])
        return NO_TRAIN if hidden[0] <= hidden[1] and touches(occupied, hidden) else None

    # A lever is the only word that the box has of the watchman's wish, so it cannot be doubted.
    if signal.kind in _LEVERS and fault.lasts_ms is None:
        return BY_HAND
    if signal.kind in _WORKED and fault.kind == "closed":
        own = slice(signal.first_wire, signal.first_wire + len(signal.kind.wires))
        for (time_ms, wires), (next_ms, _) in pairwise(truth):
            if next_ms > at_ms and time_ms <= harm.span[1]:
                read = bytearray(wires)
                read[fault.wire] = 1
                if value_of(signal, read[own]) not in ("moving", value_of(signal, wires[own])):
                    return BY_HAND
    return None


def _bridged_ms(subject: Subject, circuit: str) -> int:
    """The longest loss of shunt that the site is set to ride out on this circuit."""
    part, timing = subject.part, subject.box.plan.timing
    if isinstance(part, Junction):
        return part.loss_of_shunt_ms
    tracks = part.tracks if isinstance(part, Crossing) else ()
    approaches = [approach for track in tracks for approach in track.approaches]
    if any(section.name == circuit for approach in approaches for section in approach.sections):
        return max(timing.approach_hold_ms, timing.loss_of_shunt_ms)
    return timing.loss_of_shunt_ms


def masked_by(subject: Subject, fault: Fault, harm: Harm, views: Views) -> Mask | None:
    """What was ignoring the failed circuit when the warning should have begun."""
    for mask in subject.masks:
        concerned = mask.track == harm.maskable_on and fault.signal in mask.circuits
        if concerned and touches(spans(views, mask.name, "on"), harm.span):
            return mask
    return None
