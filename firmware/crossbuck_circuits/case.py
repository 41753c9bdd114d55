"""The relay case: the network under construction, its terminals, and the shared repeaters."""

from collections.abc import Callable

from . import signals
from .network import ALWAYS, Expr, Input, Network, Relay, all_of, any_of
from .plan import Circuit, Timing
from .signals import Kind, Signal


class Case(Network):
    """A network that knows its signals by name. Crossings that share a circuit share its relays."""

    def __init__(self, timing: Timing) -> None:
        super().__init__()
        self.timing = timing
        self.signals: dict[str, Signal] = {}
        self.part: str | None = None  # the one that is being wired
        # Each stands for the signals of a switch's point and rod, and shares their wires.
        self.rod_switches: dict[str, Signal] = {}
        self._shared: dict[tuple[str, str], Relay] = {}

    def terminals(self, name: str, kind: Kind) -> list[Input]:
        """The contacts of an input signal."""
        if name not in self.signals:
            self.signals[name] = Signal(name, kind, False, len(self.inputs), self.part)
            for wire in kind.wires:
                self.input(f"{name}:{wire}")
        first = self.signals[name].first_wire
        return self.inputs[first : first + len(kind.wires)]

    def drive(self, name: str, kind: Kind, *energised: Expr, latched: bool = False) -> None:
        """Feed each wire of an output signal."""
        self.signals[name] = Signal(name, kind, True, len(self.outputs), self.part)
        for meaning, feed in zip(kind.wires, energised, strict=True):
            wire = f"{name}:{meaning}"
            self.output(wire, feed if isinstance(feed, Relay) else self.relay(wire, feed), latched)

    def shows(self, name: str, value: str) -> Expr:
        """A signal's wires stand as they do for this value, at this instant."""
        signal = self.rod_switches.get(name) or self.signals[name]
        values = signal.kind.values
        if value == "moving":  # as it is with its contacts closed both ways, or at odds
            return ~any_of(self.shows(name, other) for other in values if other != value)
        place = slice(signal.first_wire, signal.first_wire + len(signal.kind.wires))
        wires = (
            [out.relay for out in self.outputs[place]] if signal.is_output else self.inputs[place]
        )
        levels = list(zip(wires, values[value], strict=True))
        return all_of(
            [w for w, level in levels if level] + [~w for w, level in levels if not level]
        )

    def add_rod_switch(self, name: str) -> None:
        self.rod_switches[name] = Signal(name, signals.ROD_SWITCH, False, len(self.inputs))
        for controller in ("point", "rod"):
            self.terminals(f"{name}.{controller}", signals.SWITCH)

    def lies(self, switch: str, position: str) -> Expr:
        """All of a switch's contacts agree on this position, at this instant."""
        if switch not in self.rod_switches:
            self.terminals(switch, signals.SWITCH)
        return self.shows(switch, position)

    def lined(self, switch: str, position: str) -> Relay:
        """The switch is proved in this position."""
        return self.steady(switch, position, self.lies(switch, position))

    def contact(self, name: str) -> Input:
        return self.terminals(name, signals.CONTACT)[0]

    def shared(self, owner: str, role: str, make: Callable[[str], Relay]) -> Relay:
        """The one relay of this role that an input has, made when it is first asked for."""
        if (owner, role) not in self._shared:
            self._shared[owner, role] = make(f"{owner}.{role}")
        return self._shared[owner, role]

    def proved(self, owner: str, role: str, contact: Expr, delay_ms: int) -> Relay:
        """A shared repeater that drops with its contact, and picks up only after the delay."""
        return self.shared(owner, role, lambda name: self.timer(name, contact, delay_ms))

    def steady(self, owner: str, role: str, contact: Expr) -> Relay:
        """The contact has closed and stopped bouncing."""
        return self.proved(owner, role, contact, self.timing.bounce_ms)

    def shunted(self, circuit: Circuit) -> Expr:
        """The track relay is down at this instant."""
        return ~self.terminals(circuit.name, signals.TRACK_CIRCUIT)[0]

    def occupied(self, circuit: Circuit) -> Expr:
        """Shunted, or not yet clear for the loss-of-shunt time. So it is at boot."""
        clear = ~self.shunted(circuit)
        return ~self.proved(circuit.name, "vacant", clear, self.timing.loss_of_shunt_ms)

    def running_for(self, role: str, delay_ms: int) -> Relay:
        """Picks up this long after boot."""
        return self.proved("box", role, ALWAYS, delay_ms)

    def settled(self) -> Relay:
        """Every circuit reads occupied just after boot. That is over, and the readings are true."""
        return self.running_for("settled", self.timing.loss_of_shunt_ms)
