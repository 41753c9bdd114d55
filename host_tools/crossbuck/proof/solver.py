"""Asks a SAT solver about a graph. Only the gates that a question needs become clauses."""

import math
import time
from collections.abc import Iterable, Sequence

from .graph import FALSE, TRUE, Graph

_CONFLICTS_A_TRY = 5000  # between looks at the clock


class OutOfTime(Exception):
    """The time limit has passed."""


class Deadline:
    def __init__(self, seconds: float = math.inf) -> None:
        self.move(seconds)

    def move(self, seconds: float) -> None:
        self._at = time.monotonic() + seconds

    @property
    def left_s(self) -> float:
        return self._at - time.monotonic()

    def check(self) -> None:
        if time.monotonic() >= self._at:
            raise OutOfTime


class Solver:
    def __init__(self, graph: Graph, deadline: Deadline | None = None) -> None:
        from pysat.solvers import Minisat22  # here, so that other commands do not wait for it

        self._graph = graph
        self._deadline = deadline or Deadline()
        self._sat = Minisat22()
        self._sat.add_clause([1])
        # The solver gives every number a value, so its own are kept dense.
        self._numbers = {TRUE: 1, FALSE: -1}
        self._nodes = [0, TRUE]
        self._switch = 0  # turns on the clause of the last question
        self.spent = 0  # how many of those there have been

    def load(self, literals: Iterable[int]) -> None:
        numbers, add = self._numbers, self._sat.add_clause
        for node in self._graph.cone(literals, numbers):
            gate = len(self._nodes)
            numbers[node], numbers[-node] = gate, -gate
            self._nodes.append(node)
            terms = [numbers[term] for term in self._graph.terms[node]]
            for term in terms:
                add([-gate, term])
            # The second says nothing, but makes the variable known.
            add([gate, *(-term for term in terms)] if terms else [gate, 1])

    def require(self, clause: Sequence[int]) -> None:
        """From now on, one of these at least is true."""
        self._sat.add_clause(self._numbered(clause))

    def prefer(self, literals: Sequence[int]) -> None:
        """Try these first, so that examples are plain ones."""
        self._sat.set_phases(self._numbered(literals))

    def possible(self, literals: Sequence[int], clause: Sequence[int] | None = None) -> bool:
        """Whether these can all be true at once, with one at least of the clause."""
        assumed = self._numbered(literals)
        if self._switch:
            self._sat.add_clause([-self._switch])
            self._switch = 0
        if clause is not None:
            numbered = self._numbered(clause)
            self._switch = len(self._nodes)
            self._nodes.append(TRUE)
            self._sat.add_clause([-self._switch, *numbered])
            assumed.insert(0, self._switch)
            self.spent += 1
        while True:
            self._deadline.check()
            self._sat.conf_budget(_CONFLICTS_A_TRY)
            answer = self._sat.solve_limited(assumed, expect_interrupt=True)
            if answer is not None:
                return bool(answer)

    def example(self, nodes: Iterable[int]) -> list[int]:
        """After a yes: each of these loaded nodes, or its inverse, whichever was true."""
        values, numbers = self._sat.get_model(), self._numbers
        return [node if values[numbers[node] - 1] > 0 else -node for node in nodes]

    def reasons(self) -> set[int]:
        """After a no: those of the literals that were enough for it."""
        nodes = self._nodes
        return {nodes[n] if n > 0 else -nodes[-n] for n in self._sat.get_core() or ()}

    def _numbered(self, literals: Sequence[int]) -> list[int]:
        numbers = self._numbers
        try:
            return [numbers[literal] for literal in literals]
        except KeyError:
            self.load(literals)
            return [numbers[literal] for literal in literals]
