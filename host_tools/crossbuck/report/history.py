"""A replay that has ended: the site, and a lane for each signal and each stick."""

from dataclasses import dataclass, field
from functools import cached_property

from crossbuck_circuits.plan import Crossing, Part, Track

from ..rules.findings import Movement
from ..site.loader import Installation
from .lanes import Lane


@dataclass
class History:
    site: Installation
    end_ms: int
    signals: dict[str, Lane]
    relays: dict[str, Lane] = field(default_factory=dict)

    @cached_property
    def crossings(self) -> dict[str, Crossing]:
        return {crossing.name: crossing for crossing in self.site.plan.crossings}

    @cached_property
    def _parts(self) -> dict[str, list[Part]]:
        parts: dict[str, list[Part]] = {}
        for part in self.site.plan.parts:
            parts.setdefault(part.name, []).append(part)
        return parts

    def parts(self, name: str | None) -> list[Part]:
        """Those of this name, or else the one that works the signal of this name."""
        signal = self.site.network.signals.get(name or "")
        return self._parts.get(name or "") or self._parts.get((signal and signal.part) or "", [])

    def track(self, movement: Movement) -> Track:
        return next(t for t in self.crossings[movement.crossing].tracks if t.name == movement.track)

    def warning(self, crossing: str) -> Lane:
        plan = self.crossings[crossing]
        return self.signals[plan.signal("lights" if plan.lights else "preempt")]
