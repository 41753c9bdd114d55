"""Traces a circuit back to the sticks, timers and inputs that keep it as it is."""

from crossbuck_circuits.network import Expr, Input, Not, Parallel, Relay, Series

from .relays import Contact, Pass, RelayRoom
from .roles import is_stick

Chain = tuple[Contact, ...]  # each is in the coil of the one before, and the last is the cause

_DEEPEST = 40  # relays; a site's own may be chained without limit


class Causes:
    """Only what is away from rest is a cause, and only if the circuit could not do without it.

    So a stick is not blamed for ignoring an approach that is clear anyway.
    """

    def __init__(self, room: RelayRoom, state: bytes) -> None:
        self._room, self._state = room, state
        self._known: dict[Relay, list[Chain]] = {}

    @classmethod
    def as_it_moved(cls, room: RelayRoom, relay: Relay, moved_in: Pass) -> "Causes":
        """As this relay saw things: those before it had had their turn, and the rest had not."""
        place = room.places[relay]
        return cls(room, moved_in.after[:place] + moved_in.before[place:])

    def closed(self, expr: Expr) -> bool:
        if isinstance(expr, Input | Relay):
            return bool(self._state[self._room.places[expr]])
        if isinstance(expr, Not):
            return not self.closed(expr.term)
        assert isinstance(expr, Series | Parallel)
        return (all if isinstance(expr, Series) else any)(map(self.closed, expr.terms))

    def is_timing(self, relay: Relay) -> bool:
        return bool(relay.delay_ms) and not self.closed(relay) and self.closed(relay.coil)

    def of(self, expr: Expr, depth: int = 0) -> list[Chain]:
        if isinstance(expr, Not):
            return self.of(expr.term, depth)
        if isinstance(expr, Input):
            return [] if self._at_rest(expr) else [(expr,)]
        if isinstance(expr, Relay):
            return self._of_relay(expr, depth)
        assert isinstance(expr, Series | Parallel)
        value = self.closed(expr)
        found = [self.of(term, depth) for term in expr.terms if self.closed(term) == value]
        if value != isinstance(expr, Series):  # any one of them is enough
            return min(found, key=len)
        causes: dict[Contact, Chain] = {}
        for chain in (chain for chains in found for chain in chains):
            causes.setdefault(chain[-1], chain)
        return list(causes.values())

    def _of_relay(self, relay: Relay, depth: int) -> list[Chain]:
        if relay not in self._known:
            self._known[relay] = []  # a loop back to it explains nothing
            remembers = is_stick(relay) or (relay.delay_ms and self.closed(relay))
            if self.is_timing(relay) or (remembers and not self._at_rest(relay)):
                self._known[relay] = [(relay,)]
            elif depth == _DEEPEST:
                self._known[relay] = [] if self._at_rest(relay) else [(relay,)]
            else:
                self._known[relay] = [(relay, *rest) for rest in self.of(relay.coil, depth + 1)]
        return self._known[relay]

    def _at_rest(self, contact: Contact) -> bool:
        place = self._room.places[contact]
        return self._state[place] == self._room.at_rest[place]
