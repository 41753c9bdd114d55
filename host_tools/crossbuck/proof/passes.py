"""One pass of a relay network, and the passes of one scan, as Boolean functions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from crossbox.box import MOST_PASSES
from crossbuck_circuits.network import Expr, Network, Not, Parallel, Relay, Series, contacts

from .graph import FALSE, Graph
from .solver import Solver

Literals = dict[Expr, int]  # of each input and relay


def encode(graph: Graph, expr: Expr, contact: Callable[[Expr], int]) -> int:
    if isinstance(expr, Not):
        return -encode(graph, expr.term, contact)
    if isinstance(expr, Series | Parallel):
        terms = [encode(graph, term, contact) for term in expr.terms]
        return graph.all_of(terms) if isinstance(expr, Series) else graph.any_of(terms)
    return contact(expr)


def one_pass(
    graph: Graph,
    network: Network,
    before: Literals,
    run_out: Mapping[Relay, int],
    simplest: Callable[[int, int], int] = lambda new, old: new,
) -> tuple[Literals, Literals]:
    """Each input and relay after the pass, and whether each timer's coil was fed in it."""
    now = dict(before)
    fed: Literals = {}
    for relay in network.relays:
        up = encode(graph, relay.coil, now.__getitem__)
        if relay.delay_ms:
            fed[relay] = up
            up = graph.both(up, graph.either(before[relay], run_out.get(relay, FALSE)))
        now[relay] = simplest(up, before[relay])
    return now, fed


@dataclass(frozen=True)
class Scan:
    after: Literals
    fed: list[Literals]  # in each pass
    changing: dict[Relay, int]  # in the last pass that the runtime allows
    fails: int  # that pass calls for another


def whole_scan(
    graph: Graph, solver: Solver, network: Network, before: Literals, run_out: Mapping[Relay, int]
) -> Scan:
    """A pass after the relays have settled changes nothing, so all may be taken to be made."""

    def simplest(new: int, old: int) -> int:
        """Most relays are final after a pass or two. Seeing that keeps the later passes small."""
        for known in (old, FALSE):
            if new == known or (
                graph.samples(new) == graph.samples(known)
                and not solver.possible([new, -known])
                and not solver.possible([-new, known])
            ):
                return known
        return new

    fed = []
    after = before
    for number in range(MOST_PASSES):
        before = after
        after, coils = one_pass(graph, network, before, {} if number else run_out, simplest)
        fed.append(coils)
        if number and after == before:
            break
    changing = {relay: graph.differ(before[relay], after[relay]) for relay in network.relays}
    return Scan(after, fed, changing, graph.any_of(changing[r] for r in _unsettling(network)))


def _unsettling(network: Network) -> list[Relay]:
    """Those read before their turn, other than by their own stick contact."""
    places: dict[Expr, int] = {relay: place for place, relay in enumerate(network.relays)}
    return [
        contact
        for relay in network.relays
        for contact, front in contacts(relay.coil)
        if isinstance(contact, Relay) and places[contact] >= places[relay]
        if contact is not relay or not front or relay.delay_ms
    ]
