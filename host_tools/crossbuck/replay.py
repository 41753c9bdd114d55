"""Plays a recording into a box and yields the trace. It is the same for every target."""

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter, itemgetter

from crossbox.bench import LONGEST_RUN_MS
from crossbox.box import TICK_MASK
from crossbuck_circuits.plan import Site

from .errors import BoxError
from .gate_model import NEVER_MS, gate_models
from .recording import Recording
from .rod_switches import spell_out
from .signal_table import Change, Row
from .site.loader import Installation
from .targets.target import RealTime, Target

RUN_ON_MS = 120_000
WRAP_AT_MS = 20_000  # every replay takes the box's clock through its wrap, at this time
_LONGEST_SPECIAL_MS = 3_600_000


def settling_ms(plan: Site) -> int:
    """How long before time 0 the box boots: a few seconds more than all that a boot holds up."""
    timing, tracks = plan.timing, [track for each in plan.crossings for track in each.tracks]
    holds_ms = [
        timing.time_element_ms * any(track.pairs for track in tracks),
        timing.detector_memory_ms * any(track.spots for track in tracks),
        *(lever.release_ms for lever in plan.levers),
        *(max(each.time_lock_ms, each.loss_of_shunt_ms) for each in plan.junctions),
        *(lights.all_red_ms for lights in plan.traffic_lights),
    ]
    special_ms = min(sum(relay.after_ms for relay in plan.relays), _LONGEST_SPECIAL_MS)
    travel_ms = max((c.gates.up_ms for c in plan.crossings if c.gates), default=0)
    return timing.loss_of_shunt_ms + max(holds_ms) + special_ms + travel_ms + 5000


class Replay:
    def __init__(self, site: Installation, box: Target, emulated: bool = False) -> None:
        self._emulated = emulated
        self._site = site
        self._box = box
        self._signals = signals = site.signals
        by_levels: dict[str, dict[bytes, Row]] = {signal: {} for signal in signals.values}
        self._signal_on: dict[int, tuple[slice, dict[bytes, Row]]] = {}  # by output wire
        for row in signals.rows:
            by_levels[row.signal][row.levels] = row
            for wire in range(row.wires.start, row.wires.stop) if row.is_output else ():
                self._signal_on[wire] = row.wires, by_levels[row.signal]
        models = [model for each in site.plan.crossings for model in gate_models(each, signals)]
        self._gates = {model.position: model for model in models}
        self._commands = {model.command for model in models}
        self._gates_due_ms = NEVER_MS
        self._wires = bytearray(signals.input_wires)
        self._outputs = bytes([2] * signals.output_wires)  # no level, so that each is a change
        self._shown: dict[str, Row | None] = dict.fromkeys(signals.values)
        self._pending: dict[str, Row] = {}
        self.now_ms = 0
        self.latest_ms = 0  # how late a row was applied, at worst; 0 unless in real time

    def play(
        self,
        recording: Recording,
        until_ms: int,
        real_time: bool = False,
        wrap_at_ms: int = WRAP_AT_MS,
    ) -> Iterator[Change]:
        """Each instant's net changes. The first has every signal. An empty one marks progress."""
        self.settle(wrap_at_ms)
        yield from self.follow(recording, until_ms, real_time)

    def follow(self, recording: Recording, until_ms: int, real_time: bool) -> Iterator[Change]:
        """As `play`, for a box that has been settled."""
        if real_time:
            self._box = RealTime(self._box, self._emulated)
        instants = self._instants(recording)
        if self._signals.rod_switches:
            instants = spell_out(instants, self._signals)
        yield from self._run(instants, until_ms)
        yield self.now_ms, self._take_pending()

    def settle(self, wrap_at_ms: int = WRAP_AT_MS) -> None:
        """Boot the box before time 0, with every input at rest, and let its boot warning end."""
        self.now_ms = -settling_ms(self._site.plan)
        at_rest = [row for row in self._signals.at_rest if not row.is_output]
        for row in at_rest:
            self._wires[row.wires] = row.levels
            self._pending[row.signal] = row
        ticks = (self.now_ms - wrap_at_ms) & TICK_MASK
        self._see(self._box.begin(ticks, bytes(self._wires[:-1]))[-1][1])
        for _ in self._run(iter(()), 0):
            pass
        self._take_pending()
        self._pending = {signal: row for signal, row in self._shown.items() if row}
        self._shown = dict.fromkeys(self._shown)

    def _instants(self, recording: Recording) -> Iterator[Change]:
        rows = self._signals.rows
        pairs = zip(recording.times_ms, recording.codes, strict=True)
        for time_ms, group in groupby(pairs, itemgetter(0)):
            if inputs := [row for _, code in group if not (row := rows[code]).is_output]:
                yield time_ms, inputs

    def _run(self, instants: Iterator[Change], until_ms: int) -> Iterator[Change]:
        box, wires, pending = self._box, self._wires, self._pending
        finished: Change = (NEVER_MS, [])
        row_ms, recorded = next(instants, finished)
        row_due_ms = row_ms
        while True:
            now_ms = self.now_ms
            if row_due_ms <= now_ms and row_ms <= until_ms:
                inputs = recorded
                self._stop_modelling(inputs)
            elif self._gates_due_ms <= now_ms:
                inputs = [gate.take() for gate in self._gates.values() if gate.due_ms <= now_ms]
                self._schedule_gates()
            elif now_ms < until_ms or row_ms <= until_ms:
                inputs = []
            else:
                return

            if inputs:
                for row in inputs:
                    wires[row.wires] = row.levels
                reports = box.set(wires[-1] == 1, bytes(wires[:-1]))
            else:
                stop_ms = until_ms if until_ms > now_ms else now_ms + 1
                due_ms = min(row_due_ms, self._gates_due_ms, stop_ms, now_ms + LONGEST_RUN_MS)
                reports = box.run(due_ms - now_ms)

            for elapsed_ms, outputs in reports:
                if elapsed_ms:
                    yield self.now_ms, self._take_pending() if pending else []
                    self.now_ms += elapsed_ms
                if outputs != self._outputs:
                    self._see(outputs)
            for row in inputs:
                pending[row.signal] = row
            if inputs is recorded:
                self.latest_ms = max(self.latest_ms, self.now_ms - row_ms)
                row_ms, recorded = next(instants, finished)
                row_due_ms = max(row_ms, self.now_ms + 1)  # a late host must not merge two changes

    def _stop_modelling(self, recorded: list[Row]) -> None:
        """From its first gate_position row, the recording works that gate's contacts."""
        for row in recorded:
            if row.signal in self._gates:
                del self._gates[row.signal]
                self._schedule_gates()

    def _schedule_gates(self) -> None:
        self._gates_due_ms = min([gate.due_ms for gate in self._gates.values()], default=NEVER_MS)

    def _see(self, outputs: bytes) -> None:
        before, self._outputs = self._outputs, outputs
        for wire, level in enumerate(outputs):
            if level != before[wire]:
                wires, rows = self._signal_on[wire]
                if (row := rows.get(outputs[wires])) is None:
                    name = next(iter(rows.values())).signal
                    raise BoxError(f"the box lit lamps of {name} that make no aspect together.")
                self._pending[row.signal] = row
                if row.signal in self._commands:
                    self._send_gates(row)

    def _send_gates(self, command: Row) -> None:
        for gate in self._gates.values():
            if gate.command == command.signal:
                gate.send(self.now_ms, command.value == "down")
        self._schedule_gates()

    def _take_pending(self) -> list[Row]:
        rows = []
        for signal, row in self._pending.items():
            if self._shown[signal] is not row:
                self._shown[signal] = row
                rows.append(row)
        self._pending.clear()
        rows.sort(key=_CODE)
        return rows


_CODE = attrgetter("code")
