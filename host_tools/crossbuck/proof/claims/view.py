"""A site as its claims see it."""

from collections.abc import Iterable, Iterator

from crossbuck_circuits.case import Case
from crossbuck_circuits.network import NEVER, Expr, all_of, any_of
from crossbuck_circuits.plan import Approach, Circuit, Crossing, Site, Track

from ..terms import held

Statements = Iterator[tuple[str, Expr]]  # what is claimed, and the state that would break it

_WARNINGS = ("lights", "stop_sign", "autoflag", "preempt")


class View:
    def __init__(self, site: Site, network: Case) -> None:
        self.site, self.timing = site, site.timing
        self.signals = network.signals
        self.shows = network.shows
        self._relays = {relay.name: relay for relay in network.relays}

    def relay(self, name: str) -> Expr:
        """One that the site does not have is never up, and so excuses nothing."""
        return self._relays.get(name, NEVER)

    def crossing(self, name: str) -> Crossing:
        return next(each for each in self.site.crossings if each.name == name)

    def on(self, signal: str) -> Expr:
        return self.shows(signal, "on")

    def shunted(self, circuit: Circuit) -> Expr:
        return self.shows(circuit.name, "occupied")

    def occupied(self, circuit: Circuit, clear_ms: int | None = None) -> Expr:
        """Shunted, or not yet clear for the loss-of-shunt time."""
        clear_ms = self.timing.loss_of_shunt_ms if clear_ms is None else clear_ms
        return ~held(~self.shunted(circuit), clear_ms)

    def any_occupied(self, circuits: Iterable[Circuit], clear_ms: int | None = None) -> Expr:
        return any_of(self.occupied(circuit, clear_ms) for circuit in circuits)

    def steady(self, signal: str, value: str) -> Expr:
        """Its contacts have stopped bouncing."""
        return held(self.shows(signal, value), self.timing.bounce_ms)

    def warns(self, crossing: Crossing) -> Expr:
        """Every device that it has is working."""
        devices = [crossing.signal(device) for device in _WARNINGS]
        return all_of(self.on(device) for device in devices if device in self.signals)

    def gates(self, crossing: Crossing, position: str) -> Expr:
        """All that face the traffic report this."""
        return all_of(self.shows(gate, position) for gate in crossing.gate_positions)

    def train_calls(self, crossing: Crossing, advance: bool = False) -> Expr:
        """For warning; or with `advance`, for preemption."""
        islands = self.any_occupied(track.island for track in crossing.tracks)
        sides = [Side(self, crossing, t, each) for t in crossing.tracks for each in t.approaches]
        return islands | any_of(
            side.calls(side.plan.sections if advance else side.plan.warning_sections)
            for side in sides
        )


class Side:
    """One approach, and the named things that may take its sections out of the controls."""

    def __init__(self, view: View, crossing: Crossing, track: Track, plan: Approach) -> None:
        self._view, self.plan = view, plan
        self.name = f"{crossing.name}.{track.name}.{plan.side}"
        self.title = f"the {plan.side} approach to {track.island.name}"
        self.far = next((other for other in track.approaches if other is not plan), None)
        self.stick = view.relay(f"{self.name}.receding")
        self.slow = view.relay(f"{self.name}.slow")

    def cut_out(self, section: Circuit) -> Expr:
        return self._view.relay(f"{self.name}.{section.name}.cut_out")

    def bypassed(self, section: Circuit) -> Expr:
        return self.cut_out(section) | self.ignored(section)

    def ignored(self, section: Circuit) -> Expr:
        """By a slow verdict, or by a switch that leads elsewhere."""
        place = self.plan.sections.index(section)
        away = [self._view.steady(t.switch, t.away) for t in self.plan.turnouts if t.place <= place]
        slow = self.slow if section is self.plan.sections[-1] else NEVER
        return slow | any_of(away)

    def calls(self, sections: Iterable[Circuit]) -> Expr:
        return ~self.stick & any_of(self._view.occupied(s) & ~self.bypassed(s) for s in sections)
