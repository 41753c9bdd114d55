"""Traffic lights' yellow lamps, each of which burns steadily or flashes as the logic asks."""

from .expanders import FIRST_PIN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .port import Board, Wiring

CYCLE_MS = 1080  # 55 flashes a minute, lit for half of each (MUTCD part 4)


class Blinkers:
    def __init__(self, board: "Board", wiring: "Wiring") -> None:
        self._lamps = [
            (wire, flashing, board.output(line))
            for wire, flashing, line in wiring.BLINKERS
            if line[0] < FIRST_PIN
        ]
        self._phase_ms = 0

    def step(self, elapsed_ms: int, outputs: bytearray) -> bool:
        """Set those on the board's own pins, and say whether a flashing lamp is lit now."""
        self._phase_ms = (self._phase_ms + elapsed_ms) % CYCLE_MS
        lit = self._phase_ms < CYCLE_MS // 2
        for wire, flashing, feed in self._lamps:
            feed(outputs[wire] and (lit or not outputs[flashing]))
        return lit
