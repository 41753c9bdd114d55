"""Boolean functions as a graph of and-gates and inverters.

A *literal* is a node's number, or its negative for the node's inverse.
"""

import random
from collections.abc import Container, Iterable

TRUE, FALSE = 1, -1

_SAMPLES = 2048
_ALL_SAMPLES = (1 << _SAMPLES) - 1


class Graph:
    """Equal gates are made once. A node stands after all that it reads."""

    def __init__(self) -> None:
        self.terms: list[tuple[int, ...]] = [(), ()]  # of each gate; a variable has none
        self._gates: dict[tuple[int, ...], int] = {}
        self._samples = [0, _ALL_SAMPLES]
        self._chance = random.Random(0)

    def variable(self) -> int:
        return self._add((), self._chance.getrandbits(_SAMPLES))

    def all_of(self, literals: Iterable[int]) -> int:
        distinct = set(literals) - {TRUE}
        if FALSE in distinct or any(-literal in distinct for literal in distinct):
            return FALSE
        if len(distinct) < 2:
            return distinct.pop() if distinct else TRUE
        terms = tuple(sorted(distinct))
        if terms not in self._gates:
            samples = _ALL_SAMPLES
            for term in terms:
                samples &= self.samples(term)
            self._gates[terms] = self._add(terms, samples)
        return self._gates[terms]

    def any_of(self, literals: Iterable[int]) -> int:
        return -self.all_of(-literal for literal in literals)

    def both(self, *literals: int) -> int:
        return self.all_of(literals)

    def either(self, *literals: int) -> int:
        return self.any_of(literals)

    def differ(self, one: int, other: int) -> int:
        return self.either(self.both(one, -other), self.both(-one, other))

    def samples(self, literal: int) -> int:
        """Its value, a bit each, for some random values of the variables."""
        return self._samples[literal] if literal > 0 else self._samples[-literal] ^ _ALL_SAMPLES

    def cone(self, literals: Iterable[int], known: Container[int] = ()) -> list[int]:
        """The nodes that these depend on, in order, short of those that are `known`."""
        found: set[int] = set()
        waiting = list(literals)
        while waiting:
            node = abs(waiting.pop())
            if node not in found and node not in known:
                found.add(node)
                waiting += self.terms[node]
        return sorted(found)

    def _add(self, terms: tuple[int, ...], samples: int) -> int:
        self.terms.append(terms)
        self._samples.append(samples)
        return len(self.terms) - 1
