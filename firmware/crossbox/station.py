"""A box on real pins: the scan, and around it the drives, the recorder, the LED and the link."""

from . import status
from .bench import Bench
from .blinkers import Blinkers
from .box import TICK_MASK, Box, describe
from .drives import Motor, Servo
from .link import Link
from .recorder.recorder import Recorder
from .recorder.records import HALT
from .recorder.requests import requests

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .expanders import Expanders
    from .port import Board, Logic, Stream, Wiring
    from .recorder.store import Store

HOST_SILENCE_MS = 10_000
PROBATION_MS = 1000  # so that a box that keeps restarting cannot hold the heartbeat relay up
_FAULT = "fault: "


class Station:
    """The main loop calls `tick` each period, and then `recorder.save`."""

    def __init__(
        self,
        logic: "Logic",
        wiring: "Wiring",
        board: "Board",
        stream: "Stream",
        store: "Store",
        expanders: "Expanders | None" = None,
        make_box: "Callable[..., Box]" = Box,
    ) -> None:
        self._board = board
        self._expanders = expanders
        self._wiring = wiring
        self.recorder = Recorder(logic, store, board.ticks_ms)
        self.box = make_box(logic, board, self.recorder.journal.watch)
        self.link = Link(self.box, stream, None, requests(self.recorder))
        self._bench = Bench(logic, board.ticks_ms)
        self._drives: list[Motor | Servo] = [Motor(board, motor) for motor in wiring.MOTORS]
        self._drives += [Servo(board, servo) for servo in wiring.SERVOS]
        self._blinkers = Blinkers(board, wiring)
        self._led = status.StatusLed(board.output(wiring.STATUS), self._codes)
        self._heartbeat = board.output(wiring.HEARTBEAT)
        self._beating = self._running_ms = 0
        self._dropped = bytearray(logic.OUTPUTS)
        self.started = self._strapped = self._lent = False
        self._bus_was_working = True
        self._silent_ms = 0
        self.ticked_at = 0

        _, code, text = self.recorder.ring.last
        if code == HALT and text.startswith(_FAULT):
            self.box.faults, self.box.last_fault = 1, text[len(_FAULT) :]

    def start(self, cause: str) -> None:
        self._boot(cause, self.recorder.last_outputs)
        self.ticked_at = self._board.ticks_ms()
        self.started = True
        self._watch_strap(0)

    def stop(self, cause: str) -> None:
        """Warn, and then say why in the recorder."""
        self.started = False
        self.box.halt()
        self.recorder.halt(cause)
        self.recorder.save(everything=True)

    def tick(self) -> None:
        self.step()
        if self.box.error is not None:
            self.stop(_FAULT + describe(self.box.error))
            self.box.tick()  # restarts the board

    def step(self) -> None:
        """A period's work. It never touches the store, so it may run in the middle of a save."""
        if not self.started or self.box.error is not None:
            return
        try:
            now = self._board.ticks_ms()
            elapsed_ms = (now - self.ticked_at) & TICK_MASK
            self.ticked_at = now
            self._watch_strap(elapsed_ms)
            outputs = self._follow_bench() if self._lent else self._scan()
            if self.box.error is None:
                if outputs is not self._dropped:
                    self._beat(elapsed_ms)
                self._drive(elapsed_ms, outputs)
            self.recorder.collect()
        except Exception as error:
            self.box.fail(error)

    def _boot(self, cause: str, latched: "bytes | bytearray") -> None:
        self._board.latched = bytes(latched)
        self.recorder.boot(cause)
        if self._expanders:  # the first scan must see them, or it takes them for trains
            self._expanders.stop(self.box.inputs, 0)
            self._expanders.read(self.box.inputs, self.box.scan)
        self.box.boot()

    def _scan(self) -> bytearray:
        box, expanders = self.box, self._expanders
        if expanders:
            expanders.read(box.inputs, box.scan)
            if expanders.working != self._bus_was_working:
                self._bus_was_working = expanders.working
                self.recorder.note("the expanders " + ("answer" if expanders.working else "failed"))
        if box.running:
            box.tick()
        return box.outputs

    def _beat(self, elapsed_ms: int) -> None:
        if self._running_ms < PROBATION_MS:
            self._running_ms += elapsed_ms
        else:
            self._beating ^= 1
            self._heartbeat(self._beating)

    def _drive(self, elapsed_ms: int, outputs: bytearray) -> None:
        lit = self._blinkers.step(elapsed_ms, outputs)
        if self._expanders:
            self._expanders.write(outputs, self.box.inputs, lit)
        for drive in self._drives:
            drive.step(elapsed_ms, self.box.inputs, outputs)
        self._led.step(elapsed_ms, self._strapped)

    def _watch_strap(self, elapsed_ms: int) -> None:
        """A host has the outputs only while the strap is in and it keeps talking."""
        link, bench = self.link, self._bench
        strapped = self._board.strapped()
        if strapped != self._strapped:
            self._strapped = strapped
            link.bench = bench if strapped else None
            self.recorder.note("the bench strap is " + ("in" if strapped else "out"))
        if not bench.begun:
            return
        self._silent_ms = 0 if link.driven else self._silent_ms + elapsed_ms
        link.driven = False
        if not self._lent:
            self._lent, link.box = True, bench.box
            self.box.halt()
            self.recorder.halt("a host took over the inputs")
        if not strapped or self._silent_ms >= HOST_SILENCE_MS:
            self._lent, link.box = False, self.box
            bench.end()
            self._boot("the end of a bench run", self.box.outputs)

    def _follow_bench(self) -> bytearray:
        """On a stepped clock a day passes in seconds, so then the pins only warn."""
        board, bench = self._board, self._bench
        bench.tick()
        live = not bench.stepped and bench.box.running
        outputs = bench.port.outputs if live else self._dropped
        board.read(self.box.inputs)  # a motor still stops at its real limits
        if self._expanders:
            self._expanders.read(self.box.inputs, self.box.scan)
        board.write(outputs)
        board.feed()
        return outputs

    def _codes(self) -> int:
        outputs, codes = self.link.box.outputs, 0
        for wire in self._wiring.CUT_OUTS:
            codes |= outputs[wire] << status.CUT_OUT
        for wire, _ in self.box.logic.LATCHED:
            codes |= outputs[wire] << status.ALARM
        if self.recorder.failure:
            codes |= 1 << status.RECORDER
        if self._expanders and not self._expanders.working:
            codes |= 1 << status.EXPANDERS
        if self._wiring.MAINS is not None and not self.box.inputs[self._wiring.MAINS]:
            codes |= 1 << status.NO_MAINS
        return codes
