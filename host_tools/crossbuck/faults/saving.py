"""Turns one case into the rows of a recording."""

from collections.abc import Iterator, Sequence

from crossbuck_circuits.signals import POSITIONS

from ..signal_table import POWER, Row
from ..site.loader import Installation
from .injected import Fault, value_of
from .outcomes import Views
from .rig import FOLLOWS, Step


def as_rows(
    box: Installation, fault: Fault, steps: Sequence[Step], views: Views
) -> Iterator[tuple[int, Row]]:
    """What the box was told. `replay` moves the gates, but for one that the fault is on."""
    told = [
        signal
        for signal in box.network.signals.values()
        if not signal.is_output and (signal.kind not in POSITIONS or signal.name == fault.signal)
    ]
    wires_at, view_at = dict(steps), dict(views)
    wires, view = steps[0][1], views[0][1]
    shown = {row.signal: row.value for row in box.signals.at_rest if row.signal != fault.signal}
    for time_ms in sorted({*wires_at, *view_at}):
        wires, view = wires_at.get(time_ms, wires), view_at.get(time_ms, view)
        values = {POWER: "on" if wires[-1] else "off"}
        for signal in told:
            levels = list(wires[signal.first_wire :][: len(signal.kind.wires)])
            if signal.kind in POSITIONS:
                real = signal.kind.values[view[signal.name]]
                levels = [r if n >= FOLLOWS else n for n, r in zip(levels, real, strict=True)]
            values[signal.name] = value_of(signal, levels)
        for name, value in values.items():
            if shown.get(name) != value:
                yield time_ms, box.signals.row(name, value)
        shown |= values
