"""Finds users' claims that no logic could break, whose proofs say nothing of the site."""

from collections.abc import Mapping

from crossbuck_circuits.plan import Is, Joined

from ..signal_table import POWER
from .graph import Graph
from .solver import Solver


def why_vacuous(forbidden: Is | Joined, values: Mapping[str, tuple[str, ...]]) -> str | None:
    """`values` gives each signal's values. Any signal may have any one of them."""
    graph = Graph()
    choices: dict[str, dict[str, int]] = {}

    def literal(term: Is | Joined) -> int:
        if isinstance(term, Is):
            if term.signal not in choices:
                choices[term.signal] = _one_of(graph, values[term.signal])
            return choices[term.signal][term.value]
        inner = [literal(each) for each in term.terms]
        if term.word == "not":
            return -inner[0]
        return graph.all_of(inner) if term.word == "and" else graph.any_of(inner)

    broken, solver = literal(forbidden), Solver(graph)
    if not solver.possible([broken]):
        return "it contradicts itself. Check its and, or and not"
    if not solver.possible([broken, literal(Is(POWER, "on"))]):
        return "it needs the box's power off, and a claim speaks only of a powered box"
    return None


def _one_of(graph: Graph, values: tuple[str, ...]) -> dict[str, int]:
    """A literal for each value, of which exactly one is true."""
    picks = [graph.variable() for _ in values[:-1]]
    return {
        value: graph.both(*(-earlier for earlier in picks[:n]), *picks[n : n + 1])
        for n, value in enumerate(values)
    }
