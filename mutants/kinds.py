"""Tells which contacts and timers are copies of one another, by watching a site being wired."""

import sys
from collections.abc import Callable, Hashable, Iterable
from types import FrameType
from typing import Any
from unittest.mock import patch

from crossbuck.site.loader import Installation
from crossbuck_circuits import network
from crossbuck_circuits.network import Expr, Network, Not, Relay
from crossbuck_circuits.site import wire_site

from .changes import is_contact, placed

_HELPERS = {"proved", "shared", "steady", "drive", "<lambda>"}  # of a case: any circuit calls them

Kinds = dict[int | None, Hashable]  # of each contact of a relay by its place, and of its timer


def kinds_in(box: Installation) -> dict[Relay, Kinds]:
    """Contacts are of a kind if the same code made both relays, and the same code joined them."""
    origins: dict[Expr, Hashable] = {}
    joins: dict[Expr, list[frozenset[Hashable]]] = {}  # all that joined each contact of a circuit
    wire: Callable[..., Relay] = Network.wire
    join = network._join

    def joined(expr: Expr) -> list[frozenset[Hashable]]:
        if is_contact(expr):
            return [frozenset()]
        return joined(expr.term) if isinstance(expr, Not) else joins.get(expr, [])

    def noting_wire(case: Network, relay: Relay, *coil: Any) -> Relay:
        origins[relay] = _caller()
        return wire(case, relay, *coil)

    def noting_join(kind: Any, terms: Iterable[Expr], empty: Expr, final: Expr) -> Expr:
        given, caller = list(terms), _caller()
        circuit = join(kind, given, empty, final)
        if not is_contact(circuit) and circuit not in (*given, empty, final):
            operator = caller[1][0] in ("__and__", "__or__")
            # The two sides of an operator were written apart. The terms of a list were not.
            joins[circuit] = [
                earlier | {(caller, side * operator)}
                for side, term in enumerate(given)
                for earlier in joined(term)
            ]
        return circuit

    with patch.object(Network, "wire", noting_wire), patch.object(network, "_join", noting_join):
        twin = wire_site(box.plan)
    for signal in twin.signals.values():
        if not signal.is_output:
            for place, meaning in enumerate(signal.kind.wires, signal.first_wire):
                origins[twin.inputs[place]] = signal.kind.title, meaning

    found: dict[Relay, Kinds] = {}
    for relay, copy in zip(box.network.relays, twin.relays, strict=True):
        found[relay] = {None: origins[copy]} if copy.delay_ms else {}
        contacts = zip(placed(copy.coil), joined(copy.coil), strict=True)
        for place, ((owner, back), where) in enumerate(contacts):
            found[relay][place] = origins[copy], origins[owner], back, where
    return found


def _caller() -> tuple[tuple[str, str, int, int], ...]:
    """The calls that led here, as far out as the typical circuit that made them."""
    calls = []
    frame: FrameType | None = sys._getframe(2)
    while frame:
        code = frame.f_code
        calls.append((code.co_name, code.co_filename, code.co_firstlineno, frame.f_lasti))
        if code.co_filename != network.__file__ and code.co_name not in _HELPERS:
            break
        frame = frame.f_back
    return tuple(calls)
