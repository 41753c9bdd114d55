"""Asks the prover whether any inputs tell a mutant from its network, with the two side by side.

At first they are taken to keep every relay alike, which makes most proofs one question. A relay
that turns out to differ is given latches of its own, and the question is asked again.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from crossbuck.proof.attempt import Attempt
from crossbuck.proof.machine import OFF_MS, Machine, Move, Rest, State
from crossbuck.proof.model import Cell, Model
from crossbuck.proof.solver import Deadline, OutOfTime, Solver
from crossbuck.proof.system import Clause
from crossbuck.replay import settling_ms
from crossbuck.signal_table import POWER, Row
from crossbuck.site.loader import Installation
from crossbuck_circuits.network import Expr, Relay, contacts

from .changes import Mutant, by_equation, read_by
from .effects import warning_wires
from .ledger import Rows


@dataclass(frozen=True)
class Comparison:
    """If it is neither proved nor has rows, the effort allowed was not enough."""

    proved: bool = False
    on_time: bool = False  # it is proved only of a box whose scans are on time
    rows: Rows | None = None


class _Effort(Deadline):
    """Counts the solver's questions and the scans, so that every machine gives the same answers."""

    def __init__(self, steps: int) -> None:
        super().__init__()
        self._steps = steps

    def check(self) -> None:
        self._steps -= 1
        if self._steps < 0:
            raise OutOfTime


class Twins:
    def __init__(self, box: Installation) -> None:
        self._box, network = box, box.network
        self._relays = by_equation(network)
        self._model = Model([network])
        self._lemmas: list[Clause] = []
        self._latches = set(self._model.next)
        self._closed = frozenset[int]().union(
            *(next(iter(control.values.values())) for control in self._model.controls)
        )
        self._remembered: set[Relay] = set()  # from one scan to the next
        read: set[Expr] = set()
        for relay in network.relays:
            read.update(owner for owner, _ in contacts(relay.coil))
            if relay.delay_ms or relay in read:
                self._remembered.add(relay)

    def differ(self, mutant: Mutant, effort: int) -> Comparison:
        """Proved: its outputs are always the network's, and it always settles."""
        wires = range(len(self._box.network.outputs))
        return self._compare(mutant, [(n, level) for n in wires for level in (0, 1)], True, effort)

    def shorten(self, mutant: Mutant, effort: int) -> Comparison:
        """Proved: it gives each warning whenever the network does."""
        return self._compare(mutant, list(warning_wires(self._box).items()), False, effort)

    def _compare(
        self, mutant: Mutant, kept: Sequence[tuple[int, int]], settles: bool, effort: int
    ) -> Comparison:
        """`kept` has the outputs, each with a level, that the mutant must match."""
        model, graph, network = self._model, self._model.graph, self._box.network
        changed, deadline = self._relays[mutant.equation], _Effort(effort)
        outputs = [(network.outputs[wire].relay, 1 if level else -1) for wire, level in kept]
        bearing = set(network.relays) if settles else read_by([relay for relay, _ in outputs])
        if changed not in bearing:
            return Comparison(proved=True)
        own = {changed} if mutant.place is None else set()
        try:
            while True:
                shared = {relay: cell for relay, cell in model.cells.items() if relay not in own}
                with mutant.wired_into(changed):
                    cells, fails = model.add_scan(network, model.boots, Solver(graph), shared)
                lost = [
                    graph.both(s * model.cells[r].after, -s * cells[r].after) for r, s in outputs
                ]
                alike = [r for r in shared if r in self._remembered and r in bearing]
                watched = [graph.any_of(lost + [fails] * settles)]
                watched += [self._apart(shared[relay], cells[relay]) for relay in alike]
                found = self._hunt(watched, deadline)
                if isinstance(found, Comparison):
                    return found
                moves, seen = found
                if seen[0]:
                    return Comparison(rows=list(self._rows(moves)))
                own.update(relay for relay, apart in zip(alike, seen[1:], strict=True) if apart)
        except OutOfTime:
            return Comparison()

    def _hunt(
        self, watched: list[int], deadline: Deadline
    ) -> Comparison | tuple[list[Move], tuple[bool, ...]]:
        """A proof that none of these is ever true; or moves, and those that they make true."""
        model, bad = self._model, self._model.graph.any_of(watched)
        known = Solver(model.graph, deadline)
        for lemma in self._lemmas:
            known.require(lemma)
        if not known.possible([bad]):
            return Comparison(proved=True)
        cone = model.cone([bad, *watched])
        machine = Machine(model, cone, watched)
        state = machine.scan(machine.blank(), -settling_ms(self._box.plan), self._closed, True)
        state = [state, *machine.wait(state, 0)][-1]
        latches = dict(zip(cone.latches, state.latches, strict=True))
        rest = Rest(self._closed, latches, dict(zip(cone.timers, state.deadlines_ms, strict=True)))
        attempt = Attempt(model, bad, rest, self._lemmas, deadline)
        if (moves := attempt.run(tidy=False)) is None:
            new = (lemma for lemma in attempt.lemmas if self._latches.issuperset(map(abs, lemma)))
            self._lemmas = list(dict.fromkeys([*self._lemmas, *new]))
            return Comparison(proved=True, on_time=attempt.on_the_bench)
        scans = _scans(machine, machine.adopt(rest), moves)
        return moves, next(scan.watched for scan in scans if any(scan.watched))

    def _apart(self, one: Cell, other: Cell) -> int:
        graph = self._model.graph
        pairs = [(one.after, other.after), (one.counts, other.counts)]
        if one.timer and other.timer:
            pairs.append((one.timer.starts, other.timer.starts))
        return graph.any_of(graph.differ(*pair) for pair in pairs)

    def _rows(self, moves: Sequence[Move]) -> Iterator[tuple[int, Row]]:
        row, now_ms = self._box.signals.row, 0
        for move in moves:
            now_ms += move.wait_ms
            if move.cut:
                yield now_ms, row(POWER, "off")
                now_ms += OFF_MS
            if move.cut or not move.changes:
                yield now_ms, row(POWER, "on")
            yield from ((now_ms, row(str(c.name), value)) for c, value in move.changes.items())


def _scans(machine: Machine, state: State, moves: Sequence[Move]) -> Iterator[State]:
    yield state
    for move in moves:
        until_ms = state.now_ms + move.wait_ms
        waited = [state, *machine.wait(state, until_ms)]
        yield from waited[1:]
        state = machine.change(waited[-1], until_ms, move)
        yield state
