"""How far down each gate is. Its contacts tell only the ends, so its travel times give the rest."""

from dataclasses import dataclass
from typing import Literal

from crossbuck_circuits.plan import Site

from ..gate_model import gate_models
from ..signal_table import SignalTable

_ENDS = {"up": 0.0, "down": 1.0}


@dataclass
class Arm:
    command: str
    down_ms: int
    up_ms: int
    # What works its contacts. A replay's model never takes a gate back, so the panel moves one
    # that has been freed, and records each change.
    worked_by: Literal["model", "hand", "recording", "panel"] = "model"
    depth: float = 0
    _at_ms: int = 0

    def move(self, time_ms: int, contacts: str, command: str) -> None:
        """These have been its contacts and its command since the last call."""
        elapsed_ms, self._at_ms = max(0, time_ms - self._at_ms), time_ms
        if contacts in _ENDS:
            self.depth = _ENDS[contacts]
        elif self.worked_by == "hand":
            self.depth = self.depth if 0 < self.depth < 1 else 0.5
        else:
            travel_ms = self.down_ms if command == "down" else -self.up_ms
            self.depth = min(max(self.depth + elapsed_ms / travel_ms, 0), 1)

    def next_contacts(self, contacts: str, command: str) -> str:
        return command if contacts == command or self.depth == _ENDS[command] else "moving"

    def shown_depth(self, contacts: str) -> float:
        """A gate that is late must not look as though it had arrived."""
        return round(_ENDS.get(contacts, min(max(self.depth, 0.03), 0.97)), 3)


def arms_of(site: Site, signals: SignalTable) -> dict[str, Arm]:
    """By the signal of each one's contacts."""
    return {
        model.position: Arm(model.command, crossing.gates.down_ms, crossing.gates.up_ms)
        for crossing in site.crossings
        if crossing.gates
        for model in gate_models(crossing, signals)
    }
