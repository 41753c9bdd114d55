"""The names that a site has used so far. Each stands for one kind of thing."""

from collections.abc import Iterable, Mapping, Sequence

from crossbuck_circuits import plan

from ...documents import BadKey, Key
from ...errors import suggest
from ..schema import SiteFile
from ..schema.crossings import TurnoutTable

MOST_SECTIONS = 4000  # counting a shared circuit once for each place that names it
BUILT_IN = "built-in signal"
_DEVICES = ("lights", "bell", "gate", "gate_position", "preempt", "cut_out", "alarm")


class Register:
    def __init__(self, file: SiteFile) -> None:
        self.file = file
        self._sections = 0
        self._kinds = dict.fromkeys(("ac_power", "box.power", "lamp_feed"), BUILT_IN)
        for crossing in file.crossings:
            self._kinds |= {f"{crossing}.{device}": BUILT_IN for device in _DEVICES}
        self.circuits = {
            self.input(("circuits", name), name, "track circuit"): plan.Circuit(
                name, table.length, table.time_out, table.beam
            )
            for name, table in file.circuits.items()
        }

    def input(self, key: Key, name: str, kind: str) -> str:
        """Several parts may name one input, but only as one kind of thing."""
        if self._kinds.setdefault(name, kind) != kind:
            raise BadKey(key, f"{name} is already a {self._kinds[name]}. Rename this {kind}.")
        return name

    def own(self, key: Key, name: str, kind: str) -> str:
        """A signal that belongs to one part alone."""
        if name in self._kinds:
            raise BadKey(key, f"{name} is already a {self._kinds[name]}. Rename one of them.")
        return self.input(key, name, kind)

    def of_kind(self, kind: str) -> list[str]:
        return [name for name, known in self._kinds.items() if known == kind]

    def circuit(self, key: Key, name: str) -> plan.Circuit:
        if name not in self.circuits:
            raise BadKey(key, f"{name} is not in [circuits]. {suggest(name, self.circuits)}")
        self._sections += 1
        if self._sections > MOST_SECTIONS:
            raise BadKey(key, f"tracks may name {MOST_SECTIONS} circuits in all. Split the site.")
        return self.circuits[name]

    def row(self, key: Key, names: Sequence[str], named: list[str]) -> tuple[plan.Circuit, ...]:
        """More of a stretch of track, of which `named` is known so far."""
        for name in names:
            if name in named:
                raise BadKey(key, f"this track names {name} twice. A circuit lies in one place.")
            named.append(name)
        return tuple(self.circuit(key, name) for name in names)

    def rail_signal(
        self, key: Key, name: str, lit_by: Sequence[str], at: Key = ()
    ) -> plan.RailSignal:
        lighting = self.row((*key, "lit_by"), lit_by, [])
        return plan.RailSignal(self.own((*key, *at), name, "rail signal"), lighting)

    def turnouts(
        self, key: Key, tables: Mapping[str, TurnoutTable], approach: Sequence[str]
    ) -> tuple[plan.Turnout, ...]:
        """Those that lie in this approach."""
        return tuple(
            plan.Turnout(
                self.input((*key, switch), switch, "switch"), approach.index(t.circuit), t.lined
            )
            for switch, t in tables.items()
            if t.circuit in approach
        )


def known(key: Key, name: str, choices: Iterable[str], what: str) -> str:
    """`what` finishes the sentence "NAME is not ..."."""
    choices = list(choices)
    if name not in choices:
        raise BadKey(key, f"{name} is not {what}. {suggest(name, choices)}")
    return name
