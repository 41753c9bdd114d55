"""The mutants of a network: each contact opened, bridged or inverted, and each timer shortened."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count

from crossbuck.compiler.equations import equations
from crossbuck_circuits.network import (
    ALWAYS,
    NEVER,
    Expr,
    Input,
    Network,
    Not,
    Parallel,
    Relay,
    Series,
    contacts,
)

OF_A_CONTACT: dict[str, Callable[[Expr], Expr]] = {
    "opened": lambda contact: NEVER,
    "bridged": lambda contact: ALWAYS,
    "inverted": lambda contact: ~contact,
}
OF_A_TIMER: dict[str, Callable[[int], int]] = {
    "halved": lambda delay_ms: delay_ms // 2,
    "1 ms short": lambda delay_ms: delay_ms - 1,
}


@dataclass(frozen=True)
class Mutant:
    name: str
    equation: str  # unmutated, as `check --equations` prints it
    place: int | None  # of the contact in the equation; None for the timer
    change: str

    @contextmanager
    def wired_into(self, relay: Relay) -> Iterator[None]:
        """The relay itself is changed, so that every contact of it, and every claim, follows."""
        coil, delay_ms = relay.coil, relay.delay_ms
        if self.place is None:
            relay.delay_ms = OF_A_TIMER[self.change](delay_ms)
        else:
            relay.coil = _changed(coil, self.place, OF_A_CONTACT[self.change], count())
        try:
            yield
        finally:
            relay.coil, relay.delay_ms = coil, delay_ms


def by_equation(network: Network) -> dict[str, Relay]:
    return dict(zip(equations(network), network.relays, strict=False))


def is_contact(expr: Expr) -> bool:
    """A back contact is one contact, so opening it leaves it open."""
    return isinstance(expr.term if isinstance(expr, Not) else expr, Input | Relay)


def placed(expr: Expr) -> Iterator[tuple[Input | Relay, bool]]:
    """Each contact as it is written: whose it is, and whether it is a back contact."""
    if is_contact(expr):
        ((owner, front),) = contacts(expr)
        yield owner, not front
    else:
        assert isinstance(expr, Not | Series | Parallel)
        for term in [expr.term] if isinstance(expr, Not) else expr.terms:
            yield from placed(term)


def mutants_of(box: str, equation: str, relay: Relay) -> Iterator[Mutant]:
    seen: Counter[str] = Counter()
    for place, (owner, back) in enumerate(placed(relay.coil)):
        words = "not " * back + owner.name
        seen[words] += 1
        words += f" #{seen[words]}" if seen[words] > 1 else ""
        for change in OF_A_CONTACT:
            yield Mutant(f"{box}: {relay.name}: {words} {change}", equation, place, change)
    if relay.delay_ms:
        for change in {shorten(relay.delay_ms): c for c, shorten in OF_A_TIMER.items()}.values():
            yield Mutant(f"{box}: {relay.name}: {change}", equation, None, change)


def readers_of(network: Network, relay: Relay) -> set[Relay]:
    """The relay, and all that it can affect."""
    reads = {each: {owner for owner, _ in contacts(each.coil)} for each in network.relays}
    found = {relay}
    while more := {r for r in reads if r not in found and not found.isdisjoint(reads[r])}:
        found |= more
    return found


def read_by(relays: Iterable[Relay]) -> set[Relay]:
    """These, and all that can affect them."""
    found = set(relays)
    while more := {o for r in found for o, _ in contacts(r.coil) if isinstance(o, Relay)} - found:
        found |= more
    return found


def _changed(expr: Expr, place: int, change: Callable[[Expr], Expr], places: Iterator[int]) -> Expr:
    if is_contact(expr):
        return change(expr) if next(places) == place else expr
    if isinstance(expr, Not):
        return ~_changed(expr.term, place, change, places)
    assert isinstance(expr, Series | Parallel)
    return type(expr)(tuple(_changed(term, place, change, places) for term in expr.terms))
