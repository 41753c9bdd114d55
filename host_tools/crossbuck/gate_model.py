"""The bench's stand-in for a gate mechanism: it travels when told, and works its contacts."""

from crossbuck_circuits.plan import Crossing, Gates

from .signal_table import Row, SignalTable

NEVER_MS = 1 << 60


class GateModel:
    """Moves at a steady rate, so a gate that is turned round part way gets back sooner."""

    def __init__(self, command: str, position: str, gates: Gates, signals: SignalTable) -> None:
        self.command, self.position = command, position
        self._up, self._moving, self._down = (
            signals.row(self.position, value) for value in ("up", "moving", "down")
        )
        self._gates = gates
        self._full_depth = gates.down_ms * gates.up_ms  # so that both rates are whole numbers
        self._depth = 0
        self._lowering = False
        self._since_ms = 0
        self._shown = self._next = self._up
        self.due_ms = NEVER_MS  # when the contacts next change

    def send(self, now_ms: int, lowering: bool) -> None:
        rate = self._gates.up_ms if self._lowering else -self._gates.down_ms
        self._depth = min(max(self._depth + rate * (now_ms - self._since_ms), 0), self._full_depth)
        self._since_ms, self._lowering = now_ms, lowering
        self._plan()

    def take(self) -> Row:
        """The change of contacts that has fallen due."""
        self._shown = self._next
        self._plan()
        return self._shown

    def _plan(self) -> None:
        if self._lowering:
            goal, left_ms = self._down, -((self._depth - self._full_depth) // self._gates.up_ms)
        else:
            goal, left_ms = self._up, -(-self._depth // self._gates.down_ms)
        if self._shown is goal:
            self.due_ms = NEVER_MS
        elif self._shown is self._moving:
            self._next, self.due_ms = goal, self._since_ms + left_ms
        else:
            self._next, self.due_ms = self._moving, self._since_ms


def gate_models(crossing: Crossing, signals: SignalTable) -> list[GateModel]:
    if not (gates := crossing.gates):
        return []
    worked = [(crossing.signal("gate"), position) for position in crossing.gate_positions]
    if gates.exit:
        worked.append((crossing.signal("exit_gate"), crossing.signal("exit_gate_position")))
    return [GateModel(command, position, gates, signals) for command, position in worked]
