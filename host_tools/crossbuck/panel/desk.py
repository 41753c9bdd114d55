"""A site on the bench: its boxes, and all that the user can do to them."""

from collections.abc import Sequence

from crossbuck_circuits.signals import TRACK_CIRCUIT

from ..errors import Refusal, listed, quoted, suggest
from ..recording import Recording
from ..site.loader import Installation
from ..stamps import LONGEST_MS
from ..targets.connect import Connection
from .boxes import Boxes
from .inputs import Inputs, Playback
from .scene import Json, Scene
from .trains import LINING_MS, Driven, Trains

PRESS_MS = 500
_AFTERMATH_MS = 6000  # shown after each change in a recording, before time is skipped
_PRELUDE_MS = 2000  # and before the next


class Desk:
    """Whatever is done takes effect at the next millisecond, just as its row will in a replay."""

    def __init__(
        self, site: Installation, connections: Sequence[Connection], real_time: bool = False
    ) -> None:
        self._site, self._connections, self.real_time = site, connections, real_time
        self.trains = Trains(site)
        self.restart()

    def restart(self, playback: Playback | None = None) -> None:
        self.boxes = Boxes(self._site, self._connections, self.real_time)
        self.scene = Scene(self._site)
        self._inputs = Inputs(self._site.signals)
        self._next_ms = 0
        self.playback, self.unsaved = playback, False
        self.trains.clear()
        if playback:
            self.scene.note(f"Playing {playback.name}")
        self.step(1)

    def play(self, name: str, recording: Recording) -> None:
        self.restart(Playback(name, recording, self._site.signals))
        for note in recording.notes:
            self.scene.note(note)

    def stop_playing(self, why: str) -> None:
        if self.playback:
            self.scene.note(f"{self.playback.name} {why}")
        self.playback = None

    def work(self, signal: str, value: str) -> None:
        if signal not in self._inputs.values:
            known = self._inputs.values
            raise Refusal(f"this site has no input {quoted(signal)}. {suggest(signal, known)}")
        if value not in (values := self._site.signals.values[signal]):
            raise Refusal(f"{signal} cannot be {quoted(value)}. Use {listed(values)}.")
        if signal in self.scene.arms:
            self.scene.arms[signal].worked_by = "hand"
        self._inputs.cancel(signal)
        self._inputs.work(self._next_ms, signal, value)

    def press(self, signal: str) -> None:
        self.work(signal, "on")
        self._inputs.work(
            self._next_ms + PRESS_MS + self._site.plan.timing.bounce_ms, signal, "off"
        )

    def free(self, signal: str) -> None:
        if signal not in self.scene.arms:
            raise Refusal(f"{quoted(signal)} is not the position of a gate.")
        if self.scene.arms[signal].worked_by != "model":
            self.scene.arms[signal].worked_by = "panel"

    def send(self, way: int, side: str, length_m: float, speed_mps: float) -> None:
        driven = self.trains.send(way, side, length_m, speed_mps)
        self.tell(driven, f"from the {side}, {self.trains.ways[way].name}")
        for signal, value in driven.thrown:
            self.work(signal, value)

    def remove(self, driven: Driven, why: str) -> None:
        del self.trains.running[driven.number]
        self.tell(driven, why)
        needed = {name for other in self.trains.running.values() for name, _ in other.thrown}
        for signal, value in driven.thrown:
            if signal not in needed and self._inputs.values[signal] == value:
                rest = self._site.signals.values[signal][0]
                self._inputs.work(self._next_ms + LINING_MS, signal, rest)

    def tell(self, driven: Driven, what: str) -> None:
        self.scene.note(f"Train {driven.number} {what}")

    def step(self, most_ms: int) -> int:
        """Lets up to this long pass, and says how long that was."""
        if self.scene.full:
            return 0
        start_ms = self._next_ms
        end_ms = min(start_ms + self._move_freed_gates(most_ms), LONGEST_MS + 1)
        if self.playback:
            end_ms = min(end_ms, self.playback.horizon_ms)
            for time_ms, row in self.playback.take(end_ms):
                self._inputs.work(time_ms, row.signal, row.value)
                if row.signal in self.scene.arms:
                    self.scene.arms[row.signal].worked_by = "recording"
        rows = self._inputs.take(start_ms, end_ms, self.trains.move(end_ms - start_ms))
        self.scene.record(rows)
        for time_ms, values in self.boxes.follow(rows, end_ms - 1):
            self.scene.see(time_ms, values)
        self.scene.see(self.boxes.now_ms, {})
        self._next_ms = end_ms
        for driven in [each for each in self.trains.running.values() if each.gone]:
            self.remove(driven, "has left")
        if self.playback and self.playback.next_ms is None:
            self.stop_playing("has ended")
        return end_ms - start_ms

    @property
    def behind_ms(self) -> int:
        """How far boxes that keep their own clocks have run on."""
        return self.boxes.now_ms + 1 - self._next_ms

    def quiet_ms(self) -> int:
        """How much of the recording can be skipped with nothing to see."""
        next_ms = self.playback.next_ms if self.playback else None
        values, signals = self._inputs.values, self._site.signals
        if (
            next_ms is None
            or self.trains.running
            or self.scene.warning
            or self._next_ms
            < self._inputs.changed_ms + _AFTERMATH_MS * bool(self._inputs.changed_ms)
            or any(signals.kinds[n] is TRACK_CIRCUIT and v == "occupied" for n, v in values.items())
            or any(values[lever.name] == "rr" for lever in self._site.plan.levers)
        ):
            return 0
        return max(0, next_ms - _PRELUDE_MS - self._next_ms)

    def state(self) -> Json:
        stuck = [name for name, arm in self.scene.arms.items() if arm.worked_by in _NOT_FREE]
        playing = self.playback and {"name": self.playback.name, "end_ms": self.playback.end_ms}
        return self.scene.state(self.boxes.timers()) | {
            "trains": self.trains.state(),
            "held": [*self._inputs.held, *stuck],
            "playing": playing,
            "unsaved": self.unsaved,
        }

    def _move_freed_gates(self, most_ms: int) -> int:
        """Gives the longest step that will not make one of them late."""
        values = self.scene.values
        for name, arm in self.scene.arms.items():
            if arm.worked_by == "panel":
                contacts = arm.next_contacts(values[name], values[arm.command])
                if contacts != values[name]:
                    self._inputs.work(self._next_ms, name, contacts)
                most_ms = min(most_ms, 500, max(1, self._site.plan.timing.gate_late_ms // 4))
        return most_ms


_NOT_FREE = ("hand", "recording")
