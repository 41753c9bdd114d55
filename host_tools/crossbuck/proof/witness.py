"""Plays recordings through the real replay and firmware, and holds the model to what they do."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from crossbox.bench import Bench, BenchError

from ..compiler.scan import load_plain
from ..errors import BoxError
from ..recording import Recording
from ..replay import Replay
from ..several_boxes import merge, share_out
from ..signal_table import Change, Row
from ..site.loader import Installation
from ..targets.target import Reports
from .machine import Machine, Rest, State
from .model import Model, Timer

if TYPE_CHECKING:
    from crossbox.port import Logic

Chosen = Mapping[int, frozenset[int]]  # the wires of the choices that are true from a row's time on


@dataclass(frozen=True)
class _Call:
    time_ms: int  # from the first boot
    inputs: bytes | None  # None: time passed
    powered: bool
    outputs: bytes | None  # None: the firmware faulted


class _Tap:
    """A box on the bench that notes all that it is told and answers."""

    def __init__(self, logic: "Logic") -> None:
        self._logic = logic
        self.calls: list[_Call] = []
        self.now_ms = 0
        self._powered = True

    def begin(self, ticks: int, inputs: bytes) -> Reports:
        self.calls.append(_Call(0, inputs, True, None))
        self._bench = Bench(self._logic, lambda: 0)
        return self._answer(self._bench.begin(ticks, inputs))

    def run(self, limit_ms: int) -> Reports:
        self.calls.append(_Call(self.now_ms + limit_ms, None, self._powered, None))
        return self._answer(self._bench.run(limit_ms))

    def set(self, powered: bool, inputs: bytes) -> Reports:
        self._powered = powered
        self.calls.append(_Call(self.now_ms, inputs, powered, None))
        return self._answer(self._bench.set(powered, inputs))

    def free(self) -> None:
        self._bench.free()

    def _answer(self, reports: Reports) -> Reports:
        self.now_ms += sum(elapsed_ms for elapsed_ms, _ in reports)
        self.calls[-1] = _Call(self.now_ms, self.calls[-1].inputs, self._powered, reports[-1][1])
        return reports


@dataclass(frozen=True)
class Played:
    trace: list[Change]
    scans: list[State]  # of the model: those that a replay shows


class Witness:
    """`watched` has literals to note at each scan. They are noted only if the site is one box."""

    def __init__(self, site: Installation, model: Model, watched: Sequence[int]) -> None:
        self._site = site
        noted = watched if len(site.boxes) == 1 else []
        self._boxes = [_BoxWitness(box, model, noted) for box in site.boxes]

    def rest(self) -> Rest:
        closed = frozenset[int]()
        latches: dict[int, bool] = {}
        deadlines_ms: dict[Timer, int] = {}
        for box in self._boxes:
            state = box.play(Recording(), {}, 0).scans[-1]
            closed |= state.closed
            latches.update(zip(box.cone.latches, state.latches, strict=True))
            deadlines_ms.update(zip(box.cone.timers, state.deadlines_ms, strict=True))
        return Rest(closed, latches, deadlines_ms)

    def play(self, rows: Sequence[tuple[int, Row]], chosen: Chosen, until_ms: int) -> Played:
        site, recording = self._site, Recording()
        recording.times_ms.extend(time_ms for time_ms, _ in rows)
        recording.codes.extend(row.code for _, row in rows)
        shares = zip(self._boxes, share_out(recording, site, site.boxes), strict=True)
        played = [box.play(share, chosen, until_ms) for box, share in shares]
        if not site.named_boxes:
            return played[0]
        return Played(list(merge(site, [each.trace for each in played])), [])


class _BoxWitness:
    def __init__(self, box: Installation, model: Model, watched: Sequence[int]) -> None:
        self._box = box
        self._logic = load_plain(box.network, box.digest)
        self._wires = [model.literal(contact) for contact in box.network.inputs]
        outputs = [model.literal(output.relay) for output in box.network.outputs]
        self.cone = model.cone([*watched, *outputs])
        self._machine = Machine(model, self.cone, [*watched, *outputs])
        self._first_output = len(watched)

    def play(self, recording: Recording, chosen: Chosen, until_ms: int) -> Played:
        trace: list[Change] = []
        tap, start_ms = _Tap(self._logic), None
        with suppress(BenchError, BoxError):  # the box's faulting may be just what is to be shown
            replay = Replay(self._box, tap)
            replay.settle()
            start_ms = tap.now_ms
            trace.extend(each for each in replay.follow(recording, until_ms, False) if each[1])
        if start_ms is None:  # every replay ends in the boot before its time 0
            return Played([], list(self._follow(tap.calls, tap.calls[-1].time_ms, {})))
        scans = list(self._follow(tap.calls, start_ms, chosen))
        return Played(trace, scans[sum(scan.now_ms < 0 for scan in scans) - 1 :])

    def _follow(self, calls: Sequence[_Call], start_ms: int, chosen: Chosen) -> Iterator[State]:
        machine, state, running = self._machine, self._machine.blank(), False
        choices = frozenset[int]()
        for call in calls:
            now_ms = call.time_ms - start_ms
            if running:
                waited = list(machine.wait(state, now_ms))
                yield from waited
                state = waited[-1] if waited else state
            if call.inputs is not None and call.powered:
                choices = chosen.get(now_ms, choices)
                wires = zip(self._wires, call.inputs, strict=True)
                closed = choices | {wire for wire, level in wires if level}
                state = machine.scan(state, now_ms, closed, boots=not running)
                yield state
            running = call.powered
            modelled = bytes(state.watched[self._first_output :])
            if running and call.outputs not in (None, modelled):
                raise AssertionError(f"the model and the firmware differ at {now_ms} ms")
