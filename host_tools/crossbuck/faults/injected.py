"""The single faults, and what each does to the bench's wires."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from crossbuck_circuits import signals
from crossbuck_circuits.signals import Signal

from ..signal_table import POWER
from ..units import setting
from .rig import JAMMED, Step
from .subjects import Subject

LONG_LOSS_MS = 5000  # 49 CFR 236.309
POWER_CUT_MS = 1000
_CHATTERS = 3

Pattern = tuple[tuple[int, bytes | None], ...]  # ms from its start, and the levels; None: sound


@dataclass(frozen=True)
class Fault:
    signal: str
    kind: str  # open, closed, chatter, loss_of_shunt, stuck_gate or power_cut
    title: str
    wire: int  # the first that it holds
    pattern: Pattern

    @property
    def lasts_ms(self) -> int | None:
        """None: until it is mended."""
        return self.pattern[-1][0] if self.pattern[-1][1] is None else None

    def steps(self, at_ms: int, wires: bytes, later: Sequence[Step]) -> list[Step]:
        """What the box is given from `at_ms` on. The true wires are these, and then `later`."""
        steps: list[Step] = []
        place, first = 0, self.wire
        ends_ms = [at_ms + after_ms for after_ms, _ in self.pattern[1:]] + [later[-1][0] + 1]
        for (after_ms, levels), end_ms in zip(self.pattern, ends_ms, strict=True):
            true = [(at_ms + after_ms, wires)]
            while place < len(later) and later[place][0] < end_ms:
                true.append(later[place])
                wires = later[place][1]
                place += 1
            if levels is not None:
                last = first + len(levels)
                true = [(time_ms, each[:first] + levels + each[last:]) for time_ms, each in true]
            steps += true
        return steps


def faults_of(subject: Subject) -> Iterator[Fault]:
    timing = subject.box.plan.timing
    for signal in subject.inputs:
        for wire, meaning in enumerate(signal.kind.wires, signal.first_wire):
            contact = f"{meaning} contact " if len(signal.kind.wires) > 1 else ""
            for kind, level in (("open", 0), ("closed", 1)):
                title = f"{contact}stuck {_reading(signal, level) or kind}"
                yield Fault(signal.name, kind, title, wire, ((0, bytes([level])),))
            beat_ms = max(1, timing.bounce_ms * 3 // 4)
            beats = [(n * beat_ms, bytes([n % 2])) for n in range(2 * _CHATTERS)]
            pattern = (*beats, (len(beats) * beat_ms, None))
            yield Fault(signal.name, "chatter", f"{contact}chatter", wire, pattern)
        name, wire = signal.name, signal.first_wire
        if signal.kind is signals.TRACK_CIRCUIT:
            for loss_ms in sorted({timing.loss_of_shunt_ms * 3 // 4, LONG_LOSS_MS} - {0}):
                title = f"loss of shunt, {setting(loss_ms)}"
                yield Fault(name, "loss_of_shunt", title, wire, ((0, b"\1"), (loss_ms, None)))
        if signal.kind in signals.POSITIONS:
            yield Fault(name, "stuck_gate", "gate stuck", wire, ((0, bytes([JAMMED] * 2)),))
    supply, title = subject.box.signals.input_wires - 1, f"power cut, {setting(POWER_CUT_MS)}"
    yield Fault(POWER, "power_cut", title, supply, ((0, b"\0"), (POWER_CUT_MS, None)))


def _reading(signal: Signal, level: int) -> str | None:
    """What a signal of one contact reads as."""
    value = next((value for value, own in signal.kind.values.items() if own == (level,)), None)
    return f"at {value}" if signal.kind is signals.LEVER else value


def value_of(signal: Signal, levels: Sequence[int]) -> str:
    """Contacts that are closed both ways read as the logic takes them."""
    values = signal.kind.values
    found = (value for value, own in values.items() if own == tuple(levels))
    return next(found, "moving" if "moving" in values else "st")
