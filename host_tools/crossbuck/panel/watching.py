"""A box in service. It is asked for its state, and for nothing else."""

import time
from typing import NoReturn

from crossbox import frames
from crossbuck_circuits.signals import POSITIONS, TRAFFIC_LIGHT

from ..errors import BoxError, Refusal, quoted
from ..recording import Recording
from ..replay import settling_ms
from ..signal_table import POWER
from ..site.loader import Installation
from ..targets.line import Line
from ..targets.serial_box import ask
from .orders import Order
from .scene import Json, Scene
from .timers import Running, Shadow

UNKNOWN = "unknown"  # its wires stand as they do for none of its values
_OUT_OF_STEP_MS = 500  # the shadow sees each input up to a poll late


class Watching:
    def __init__(self, site: Installation, line: Line) -> None:
        self._signals, self._line = site.signals, line
        self._scene = Scene(site)
        self._values = {(row.signal, row.levels): row.value for row in site.signals.rows}
        self._inputs = bytearray(site.signals.input_wires)
        for row in site.signals.at_rest:
            if not row.is_output:
                self._inputs[row.wires] = row.levels
        self._shadow = Shadow(site)
        self._shadow.bench.begin(0, bytes(self._inputs[:-1]))
        self._shadow.wait(settling_ms(site.plan))
        # The shadow cannot know where a cycle had got to, or of an old alarm.
        self._cycles = tuple(f"{lights.name}." for lights in site.plan.traffic_lights)
        self._compared = [
            row.wires
            for row in site.signals.at_rest
            if row.is_output
            and site.signals.kinds[row.signal] is not TRAFFIC_LIGHT
            and row.signal not in site.signals.latched
        ]
        self._agreed_ms = 0
        self._started = time.monotonic()
        self.tick()

    def tick(self) -> None:
        scene, outputs = self._scene, self._poll()
        now_ms = round((time.monotonic() - self._started) * 1000) if scene.values else 0
        values = {}
        for row in self._signals.at_rest:
            levels = bytes((outputs if row.is_output else self._inputs)[row.wires])
            between = "moving" if "moving" in self._signals.values[row.signal] else UNKNOWN
            values[row.signal] = self._values.get((row.signal, levels), between)
        if not scene.full:
            scene.record(self._rows(now_ms, values))
        self._shadow.wait(now_ms - scene.now_ms)
        ((_, expected),) = self._shadow.bench.set(values[POWER] == "on", bytes(self._inputs[:-1]))
        if all(expected[wires] == outputs[wires] for wires in self._compared):
            self._agreed_ms = now_ms
        scene.see(now_ms, values)

    def obey(self, order: Order) -> None:
        self._refuse()

    def play(self, name: str, recording: Recording) -> None:
        self._refuse()

    def recording(self) -> Recording:
        return self._scene.recording()

    def state(self) -> Json:
        in_step = self._scene.now_ms - self._agreed_ms < _OUT_OF_STEP_MS
        timers: list[Running] = [
            running
            for running in self._shadow.running()
            if in_step and not running[0].relay.startswith(self._cycles)
        ]
        return self._scene.state(timers) | {"trains": [], "held": [], "out_of_step": not in_step}

    def _refuse(self) -> NoReturn:
        raise Refusal("the box is in service, so the panel only watches. Fit its bench strap.")

    def _poll(self) -> bytes:
        """Updates the inputs, and gives the outputs. A box that has halted feeds none."""
        reply = ask(self._line, "state")
        if reply == "halted":
            self._inputs[-1] = 0
            return bytes(self._signals.output_wires)
        inputs, _, outputs = reply.partition(" ")
        try:
            self._inputs[:] = frames.from_digits(inputs, len(self._inputs) - 1) + b"\1"
            return frames.from_digits(outputs, self._signals.output_wires)
        except ValueError:
            raise BoxError(
                f"{self._line.name}: the box gave its state as {quoted(reply)}, which makes no"
                " sense. Load its firmware again."
            ) from None

    def _rows(self, now_ms: int, values: dict[str, str]) -> Recording:
        """Each gate has a row from the start, so that a replay leaves it to the recording."""
        rows, signals = Recording(), self._signals
        for rest in (row for row in signals.at_rest if not row.is_output):
            unseen = None if signals.kinds[rest.signal] in POSITIONS else rest.value
            value = values[rest.signal]
            if value not in (UNKNOWN, self._scene.values.get(rest.signal, unseen)):
                rows.times_ms.append(now_ms)
                rows.codes.append(signals.row(rest.signal, value).code)
        return rows
