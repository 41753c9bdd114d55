"""What the runtime needs from a board, and from a site's generated logic."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, MutableSequence
    from typing import Protocol

    Cells = MutableSequence[int]

    Watch = Callable[[int, bytearray, bytearray], None]  # a scan's time, inputs and outputs

    class Logic(Protocol):
        """A generated module."""

        DIGEST: str
        EMITTER: str
        INPUTS: int
        OUTPUTS: int
        LATCHED: tuple[tuple[int, int], ...]  # (output, relay)
        memory: Callable[[], tuple[Cells, Cells]]  # for the relays, and for the timers
        scan: Callable[[bytearray, Cells, Cells, bytearray, int], int]

    Line = tuple[int, int]  # a pin, and its level while it is energised
    # Each starts with the gate's output and its first contact. Times are in ms, pulses in us.
    MotorWiring = tuple[int, int, Line, Line, int, int]  # raise, lower, dead time, stall time
    ServoWiring = tuple[int, int, int, int, int, int, int]  # pin; pulse up, down; time up, down

    class Wiring(Protocol):
        """A generated module."""

        INPUTS: tuple[tuple[int, Line], ...]  # (wire, line)
        OUTPUTS: tuple[tuple[int, Line], ...]
        FLASHERS: tuple[tuple[int, Line, Line], ...]  # the lights' wire, then each lamp
        BLINKERS: tuple[tuple[int, int, Line], ...]  # a lamp's wire, and the wire that flashes it
        FLASH_MS: int
        MOTORS: tuple[MotorWiring, ...]
        SERVOS: tuple[ServoWiring, ...]
        CUT_OUTS: tuple[int, ...]
        MAINS: int | None  # its input, if that is wired
        STRAP: int
        HEARTBEAT: Line | None
        STATUS: Line | None
        BUS: tuple[int, int, int, int] | None  # the I2C unit, then SDA, SCL and reset

    class Stream(Protocol):
        """A serial line. Neither call may block: each does what it can now."""

        def read(self, limit: int) -> bytes | None: ...
        def write(self, data: bytes) -> int | None: ...

    class Port(Protocol):
        """A board. Buffers hold one byte a wire, 1 for energised, whatever the pin's polarity.

        `ticks_ms`, `read`, `write`, `drop` and `mute` run inside a hard interrupt, and `feed`
        under the heap lock, so none of them may allocate.
        """

        def ticks_ms(self) -> int:
            """A millisecond count that wraps at 2**30, or at a multiple of that."""

        def read(self, inputs: bytearray) -> None:
            """Fill in the level of every input on a pin. One that cannot be read is 0."""

        def write(self, outputs: bytearray) -> None:
            """Set every output."""

        def drop(self) -> None:
            """De-energise every output but the latched ones."""

        def recall(self, outputs: bytearray) -> None:
            """Fill in the latched outputs as they were last written, even before a power cut."""

        def attach(self, handler: Callable[[object], None]) -> None:
            """Call the handler, from an interrupt, on either edge of any input."""

        def mute(self, muted: bool) -> object:
            """Mask or unmask the edge interrupts."""

        def feed(self) -> None:
            """Feed the watchdog."""

        def restart(self, cause: str) -> None:
            """Reset the board after a fault. If this returns, the runtime boots again."""

    class Board(Port, Protocol):
        """A port with real pins."""

        latched: bytes  # what `recall` gives

        def strapped(self) -> bool:
            """Whether the bench strap is in."""

        def output(self, line: Line | None) -> Callable[[int], object]:
            """A function that energises a pin, or not. `drop` de-energises it too."""

        def servo(self, pin: int, down_us: int) -> Callable[[int], object]:
            """Send a servo down, and give a function that sets its pulses' width in us."""
