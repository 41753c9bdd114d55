"""Which way each train in a junction is heading, as far as the order of its shunts shows that."""

from collections import defaultdict
from itertools import pairwise

from .case import Case
from .network import NEVER, Expr, Relay, any_of
from .plan import OPPOSITE, Circuit, Junction


class Headings:
    """A section knows its train's heading only if it could have come from one side and no other."""

    def __init__(self, case: Case, junction: Junction) -> None:
        self._case, self._junction = case, junction
        # For each heading, the sections from which a train may enter each section.
        self._behind: dict[tuple[Circuit, str], dict[Circuit, None]] = defaultdict(dict)
        for home in junction.signals:
            for route in home.routes:
                for first, second in pairwise([*reversed(home.approach), *route.sections]):
                    self._behind[second, home.towards][first] = None
                    self._behind[first, OPPOSITE[home.towards]][second] = None
        self._known = {
            (section, way): Relay(f"{junction.name}.{section.name}.{way}ward")
            for section, way in self._behind
        }
        sections = list(dict.fromkeys(section for section, _ in self._behind))
        self._before = {s: Relay(f"{junction.name}.{s.name}.was_occupied") for s in sections}
        for section in sections:
            self._wire(section)
        for section, before in self._before.items():
            case.wire(before, self.occupied(section))

    def occupied(self, section: Circuit) -> Expr:
        """Shunted, or not yet clear for the junction's own, longer, loss-of-shunt time."""
        clear_ms = self._junction.loss_of_shunt_ms
        clear = ~self._case.shunted(section)
        return ~self._case.proved(section.name, f"vacant_{clear_ms}_ms", clear, clear_ms)

    def coming(self, section: Circuit, towards: str) -> Expr:
        """The section holds a train that is heading this way, or may be."""
        return self.occupied(section) & ~self._known.get((section, OPPOSITE[towards]), NEVER)

    def _wire(self, section: Circuit) -> None:
        case = self._case
        known = {
            way: self._known[section, way] for way in OPPOSITE if (section, way) in self._known
        }
        # A train that has stood this long may set off either way, and a circuit may have failed.
        name = f"{self._junction.name}.{section.name}.stick_limit"
        expired = case.timer(name, any_of(known.values()), case.timing.stick_limit_ms)
        for way, stick in known.items():
            behind, ahead = (
                self._behind[section, way],
                self._behind.get((section, OPPOSITE[way]), ()),
            )
            # Where the circuits end, a second train may have come in from beyond them.
            leading = [
                self.coming(s, way) if ahead else self._known.get((s, way), NEVER) for s in behind
            ]
            came = any_of(self._before[s] & train for s, train in zip(behind, leading, strict=True))
            doubt = any_of(self.coming(s, OPPOSITE[way]) for s in ahead)
            pick = ~self._before[section] & came & ~doubt
            case.wire(stick, self.occupied(section) & ~expired & (pick | stick))
