"""A relay network as text that a signal engineer can read aloud."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from crossbuck_circuits.network import Expr, Input, Network, Not, Parallel, Relay, Series

from ..units import setting


@dataclass(frozen=True)
class Notation:
    series: str
    parallel: str
    back: str  # a format with one field
    always: str
    never: str

    def render(
        self, expr: Expr, contact: Callable[[Input | Relay], str], inner: bool = False
    ) -> str:
        if isinstance(expr, Input | Relay):
            return contact(expr)
        if isinstance(expr, Not):
            return self.back.format(self.render(expr.term, contact, True))
        assert isinstance(expr, Series | Parallel)
        series = isinstance(expr, Series)
        if not expr.terms:
            return self.always if series else self.never
        terms = [self.render(term, contact, True) for term in expr.terms]
        text = (self.series if series else self.parallel).join(terms)
        return f"({text})" if inner else text


WORDS = Notation(" and ", " or ", "not {}", "always", "never")


def equations(network: Network) -> Iterator[str]:
    for relay in network.relays:
        coil = WORDS.render(relay.coil, lambda contact: contact.name)
        delay = f", for {setting(relay.delay_ms)}" if relay.delay_ms else ""
        yield f"{relay.name} = {coil}{delay}"
    for output in network.outputs:
        if output.name != output.relay.name:
            yield f"{output.name} = {output.relay.name}"
