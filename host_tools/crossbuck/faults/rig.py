"""The firmware on a bench that can be put back to any earlier moment.

Most faults soon lead to a state that another case has been in, so each step is run only once.
"""

from array import array
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from crossbox.box import TICK_MASK, Box, describe
from crossbox.ports.bench import BenchPort
from crossbuck_circuits.signals import POSITIONS

from ..compiler.scan import load_plain
from ..errors import BoxError
from ..replay import settling_ms
from .subjects import Subject

# The bench's wires are 0 or 1. Those of a gate's contacts may be one of these instead.
FOLLOWS, JAMMED = 2, 3
_MOST_REMEMBERED = 100_000
_POSITIONS = {b"\1\0": "up", b"\0\0": "moving", b"\0\1": "down"}

Step = tuple[int, bytes]  # a time in ms, and the bench's wires from then on
Trace = list[tuple[int, bytes]]  # a time in ms, and what `Rig.view` reads from then on


class State(NamedTuple):
    relays: bytes
    timers: bytes
    due_ms: int
    wires: bytes
    shown: bytes  # the outputs, and then where each gate really is
    depths: tuple[int, ...]


@dataclass(frozen=True)
class _Gate:
    position: str
    wire: int  # the first of its two contacts
    command: int  # among the outputs
    lowered_by: int  # that output's level
    down_ms: int
    up_ms: int


class Rig:
    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        logic = load_plain(subject.network, subject.box.digest)
        self._relays, self._timers = memory = logic.memory()
        vars(logic)["memory"] = lambda: memory
        self._port = BenchPort(logic)
        self._box = Box(logic, self._port)
        self._places: dict[str, int] = {}
        wire = 0
        for signal in subject.outputs:
            self._places[signal.name] = wire
            wire += len(signal.kind.wires)
        self._gates = list(self._find_gates())
        self._steps: dict[tuple[State, int, bytes], tuple[State, Trace]] = {}
        self._views: dict[bytes, dict[str, str]] = {}

        wires = bytearray(subject.box.signals.input_wires)
        for row in subject.box.signals.at_rest:
            if not row.is_output:
                wires[row.wires] = row.levels
        for gate in self._gates:
            wires[gate.wire : gate.wire + 2] = FOLLOWS, FOLLOWS
        self.at_rest = bytes(wires)
        self._wires, self._depths = self.at_rest[:-1] + b"\0", [0] * len(self._gates)
        self._positions = [b"\1\0"] * len(self._gates)
        self._shown = bytes(logic.OUTPUTS) + b"".join(self._positions)
        booted = self._step(self._save(), 0, self.at_rest)[0]
        self.settled = self._step(booted, settling_ms(subject.box.plan), self.at_rest)[0]

    def run(self, state: State, now_ms: int, steps: Iterable[Step], trace: Trace) -> State:
        """Add to the trace, and give the state after the last step."""
        known = self._steps
        if len(known) > _MOST_REMEMBERED:
            known.clear()
        for time_ms, wires in steps:
            key = (state, time_ms - now_ms, wires)
            if (found := known.get(key)) is None:
                found = known[key] = self._step(*key)
            state, changes = found
            for after_ms, shown in changes:
                if trace and trace[-1][0] == now_ms + after_ms:
                    trace.pop()
                trace.append((now_ms + after_ms, shown))
            now_ms = time_ms
        return state

    def view(self, shown: bytes) -> dict[str, str]:
        """The value of each output, of each mask, and of each gate's real position."""
        if shown not in self._views:
            view = self._views[shown] = {}
            for signal in self._subject.outputs:
                levels = tuple(shown[self._places[signal.name] :][: len(signal.kind.wires)])
                values = (value for value, own in signal.kind.values.items() if own == levels)
                view[signal.name] = next(values, "no aspect")
            gates_from = len(self._subject.network.outputs)
            masks = self._subject.masks
            for mask, level in zip(masks, shown[gates_from - len(masks) :], strict=False):
                view[mask.name] = "on" if level else "off"
            for number, gate in enumerate(self._gates):
                view[gate.position] = _POSITIONS[shown[gates_from + 2 * number :][:2]]
        return self._views[shown]

    def _find_gates(self) -> Iterable[_Gate]:
        signals = self._subject.box.network.signals
        for crossing in self._subject.crossings:
            for signal in signals.values():
                if crossing.gates and signal.part == crossing.name and signal.kind in POSITIONS:
                    is_exit = signal.name not in crossing.gate_positions
                    command = self._places[crossing.signal("exit_gate" if is_exit else "gate")]
                    times_ms = crossing.gates.down_ms, crossing.gates.up_ms
                    yield _Gate(signal.name, signal.first_wire, command, is_exit, *times_ms)

    def _save(self) -> State:
        memory = bytes(self._relays), array("i", self._timers).tobytes()
        return State(*memory, self._box.due_ms, self._wires, self._shown, tuple(self._depths))

    def _restore(self, state: State) -> None:
        box, port = self._box, self._port
        self._relays[:], self._timers[:] = state.relays, array("i", state.timers)
        self._wires, self._shown, self._depths = state.wires, state.shown, list(state.depths)
        count = len(port.outputs)
        port.outputs[:] = state.shown[:count]
        self._positions = [state.shown[n : n + 2] for n in range(count, len(state.shown), 2)]
        box.running, box.due_ms = bool(state.wires[-1]), state.due_ms
        box.scanned_at = port.now = 0

    def _step(self, state: State, wait_ms: int, wires: bytes) -> tuple[State, Trace]:
        """Let the time pass, and then change the wires."""
        self._restore(state)
        box, now_ms = self._box, 0
        changes: Trace = []
        while True:
            timer_ms = box.due_ms if box.running else wait_ms + 1
            pass_ms = min(wait_ms - now_ms, timer_ms)
            if self._gates:
                pass_ms = self._move_gates(pass_ms)
            now_ms += pass_ms
            self._port.now = now_ms & TICK_MASK
            if now_ms < wait_ms or pass_ms == timer_ms:
                self._scan(now_ms, changes)
            if now_ms == wait_ms:
                self._wires = wires
                self._scan(now_ms, changes)
                return self._save(), changes

    def _move_gates(self, most_ms: int) -> int:
        """Move them for this long, or until one reaches the end of its travel. Gives the time."""
        moving = []
        for number, gate in enumerate(self._gates):
            if self._positions[number] == b"\0\0" and self._wires[gate.wire] != JAMMED:
                depth, full = self._depths[number], gate.down_ms * gate.up_ms
                if self._port.outputs[gate.command] == gate.lowered_by:
                    rate, left = gate.up_ms, full - depth
                else:
                    rate, left = -gate.down_ms, depth
                most_ms = min(most_ms, -(-left // abs(rate)))
                moving.append((number, rate, full))
        for number, rate, full in moving:
            self._depths[number] = min(max(self._depths[number] + rate * most_ms, 0), full)
        return most_ms

    def _place_gates(self) -> bool:
        """Whether any has reached an end of its travel, or left one."""
        before = self._positions[:]
        for number, gate in enumerate(self._gates):
            if self._wires[gate.wire] == JAMMED:
                continue
            depth = self._depths[number]
            if self._port.outputs[gate.command] == gate.lowered_by:
                self._positions[number] = b"\0\1" if depth == gate.down_ms * gate.up_ms else b"\0\0"
            else:
                self._positions[number] = b"\0\0" if depth else b"\1\0"
        return before != self._positions

    def _scan(self, now_ms: int, changes: Trace) -> None:
        box, port = self._box, self._port
        if box.running:
            self._place_gates()
        for _ in range(3):  # a gate that is sent off answers at once
            inputs = bytearray(self._wires[:-1])
            for gate, position in zip(self._gates, self._positions, strict=True):
                for wire in (gate.wire, gate.wire + 1):
                    if inputs[wire] >= FOLLOWS:
                        inputs[wire] = position[wire - gate.wire]
            port.inputs = bytes(inputs)
            if not self._wires[-1]:
                box.halt()
            elif box.running:
                box.scan()
            else:
                box.boot()
            if box.error is not None:
                raise BoxError(f"the firmware faulted: {describe(box.error)}.")
            if not self._place_gates():
                break
        shown = bytes(port.outputs) + b"".join(self._positions)
        if shown != self._shown:
            self._shown = shown
            changes.append((now_ms, shown))
