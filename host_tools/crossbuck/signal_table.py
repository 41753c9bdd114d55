"""Numbers every (signal, value) of a site, so that long recordings stay small and quick."""

from dataclasses import dataclass

from crossbuck_circuits import signals
from crossbuck_circuits.case import Case

POWER = "box.power"


@dataclass(frozen=True, slots=True)
class Row:
    """A signal at one of its values: a row of a trace, less its time."""

    code: int  # rows of one instant are listed in this order
    signal: str
    value: str
    is_output: bool
    wires: slice  # of the box's outputs, or of the bench's inputs
    levels: bytes


Change = tuple[int, list[Row]]  # a time in ms, and the rows of that instant


class SignalTable:
    """The bench's inputs are the box's own, then one more wire for the box's supply."""

    def __init__(self, network: Case) -> None:
        supply = signals.Signal(POWER, signals.SUPPLY, False, len(network.inputs))
        # Causes come before their effects: inputs, outputs, then the gates' answer.
        ordered = sorted(
            [*network.rod_switches.values(), *network.signals.values(), supply],
            key=lambda signal: (signal.kind in signals.POSITIONS, signal.is_output),
        )
        self.kinds = {signal.name: signal.kind for signal in ordered}
        self.values = {signal.name: tuple(signal.kind.values) for signal in ordered}
        self.rows: list[Row] = []
        for signal in ordered:
            wires = slice(signal.first_wire, signal.first_wire + len(signal.kind.wires))
            for value, levels in signal.kind.values.items():
                code = len(self.rows)
                self.rows.append(
                    Row(code, signal.name, value, signal.is_output, wires, bytes(levels))
                )
        self._by_name = {(row.signal, row.value): row for row in self.rows}
        self.at_rest = [self.row(name, values[0]) for name, values in self.values.items()]
        self.latched = [
            signal.name
            for signal in ordered
            if signal.is_output and network.outputs[signal.first_wire].latched
        ]
        self.rod_switches = list(network.rod_switches)
        self.input_wires = len(network.inputs) + 1
        self.output_wires = len(network.outputs)

    def row(self, signal: str, value: str) -> Row:
        return self._by_name[signal, value]
