"""Finds users' claims that no logic could break, whose proofs say nothing of the site."""

from collections.abc import Mapping
from functools import cache

from crossbuck_circuits.network import Expr, Input, all_of
from crossbuck_circuits.plan import Is, Joined
from crossbuck_circuits.special import circuit_of

from ..signal_table import POWER
from .graph import Graph
from .passes import encode
from .solver import Solver


def why_vacuous(forbidden: Is | Joined, values: Mapping[str, tuple[str, ...]]) -> str | None:
    """`values` gives each signal's values. Any signal may have any one of them."""
    choices = cache(lambda signal: _one_of(values[signal]))
    circuit = circuit_of(forbidden, lambda term: choices(term.signal)[term.value])

    graph = Graph()
    variable = cache(lambda _contact: graph.variable())
    broken, solver = encode(graph, circuit, variable), Solver(graph)
    if not solver.possible([broken]):
        return "it contradicts itself. Check its and, or and not"
    if not solver.possible([broken, encode(graph, choices(POWER)["on"], variable)]):
        return "it needs the box's power off, and a claim speaks only of a powered box"
    return None


def _one_of(values: tuple[str, ...]) -> dict[str, Expr]:
    """A circuit of free contacts for each value, of which exactly one is closed."""
    picks = [Input(value) for value in values[:-1]]
    return {
        value: all_of([*(~earlier for earlier in picks[:n]), *picks[n : n + 1]])
        for n, value in enumerate(values)
    }
