"""A box as a machine whose every step is one scan.

Its state is its *latches*. A step is free to choose the contacts, whether the box has just booted,
and which timers are due. So far nothing ties the timers to a clock: `clocks` does that.
"""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from itertools import compress

from crossbuck_circuits.case import Case
from crossbuck_circuits.network import Expr, Relay

from .graph import FALSE, Graph
from .passes import Literals, encode, whole_scan
from .solver import Deadline, Solver
from .terms import Before, Choice, Lasted, Since, Unsettled, Within


@dataclass(frozen=True, eq=False)
class Timer:
    delay_ms: int
    counting: int  # a latch
    due: int  # a free variable: the delay has passed since it last started
    starts: int  # it begins to count in this scan


@dataclass(frozen=True)
class Cell:
    """A relay in one step."""

    before: int
    after: int
    timer: Timer | None = None
    counts: int = FALSE  # its timer is counting after the step


@dataclass(frozen=True, eq=False)
class Control:
    """An input signal, or a `Choice`."""

    name: str | Choice
    wires: tuple[int, ...]
    values: Mapping[str, frozenset[int]]  # the closed wires of each, rest first

    def value(self, true: Set[int]) -> str:
        """Contacts that stand as no value has them are taken as all open."""
        by_wires = {closed: value for value, closed in self.values.items()}
        closed = frozenset(wire for wire in self.wires if wire in true)
        return by_wires.get(closed) or by_wires[min(by_wires, key=len)]


@dataclass(frozen=True)
class Cone:
    """All that some literals depend on, over any number of scans."""

    latches: list[int]
    free: list[int]
    timers: list[Timer]
    controls: list[Control]


class Model:
    """Of one box, or of several that share some inputs."""

    def __init__(self, networks: Sequence[Case], deadline: Deadline | None = None) -> None:
        self.graph = graph = Graph()
        self.next: dict[int, int] = {}  # each latch, and its value after the step
        self.timers: list[Timer] = []
        self.controls: list[Control] = []
        self.cells: dict[Relay, Cell] = {}
        self.boots = graph.variable()
        self.mishaps: list[int] = []  # free variables for what can happen, but not on the bench
        self._literals: Literals = {}
        self._fails = FALSE
        self._before: dict[int, int] = {}
        self._lasted: dict[tuple[int, int], int] = {}
        for network in networks:
            self._connect(network)
            alone = self._mishap() if len(networks) > 1 else FALSE  # only this box restarts
            boots = graph.either(self.boots, alone)
            cells, fails = self.add_scan(network, boots, Solver(graph, deadline), {})
            self.cells.update(cells)
            self._literals.update({relay: cell.after for relay, cell in cells.items()})
            self._fails = graph.either(self._fails, fails)

    def literal(self, expr: Expr) -> int:
        """Its value once the step's scan has settled."""
        return encode(self.graph, expr, self._contact)

    def cone(self, literals: Iterable[int]) -> Cone:
        by_latch = {timer.counting: timer for timer in self.timers}
        by_wire = {wire: control for control in self.controls for wire in control.wires}
        found: set[int] = set()
        waiting = [*literals, self.boots]
        while nodes := self.graph.cone(waiting, found):
            found.update(nodes)
            waiting = [self.next[node] for node in nodes if node in self.next]
            for node in nodes:
                if node in by_latch:
                    waiting += [by_latch[node].starts, by_latch[node].due]
                if node in by_wire:
                    waiting += by_wire[node].wires
        variables = [node for node in sorted(found) if node > 1 and not self.graph.terms[node]]
        return Cone(
            [node for node in variables if node in self.next],
            [node for node in variables if node not in self.next],
            [timer for timer in self.timers if timer.counting in found],
            [control for control in self.controls if control.wires[0] in found],
        )

    def _connect(self, network: Case) -> None:
        shared = {control.name: control.wires for control in self.controls}
        for signal in network.signals.values():
            if signal.is_output:
                continue
            wires = shared.get(signal.name) or [self.graph.variable() for _ in signal.kind.wires]
            self._literals.update(zip(network.inputs[signal.first_wire :], wires, strict=False))
            if signal.name not in shared:
                values = {
                    value: frozenset(compress(wires, levels))
                    for value, levels in signal.kind.values.items()
                }
                self.controls.append(Control(signal.name, tuple(wires), values))

    def add_scan(
        self, network: Case, boots: int, solver: Solver, shared: Mapping[Relay, Cell]
    ) -> tuple[dict[Relay, Cell], int]:
        """Each relay's cell, and whether the scan fails to settle.

        A `shared` relay starts each scan as that cell does, and has no latches of its own.
        """
        graph = self.graph
        own = [relay for relay in network.relays if relay not in shared]
        latches = {relay: graph.variable() for relay in own}
        before: Literals = {contact: self._literals[contact] for contact in network.inputs}
        before.update({relay: graph.both(latch, -boots) for relay, latch in latches.items()})
        for relay in (o.relay for o in network.outputs if o.latched and o.relay in latches):
            # The power may fail before it is stored, so it may come back either way.
            before[relay] = graph.differ(latches[relay], graph.both(boots, self._mishap()))
        clocks = {r: (graph.variable(), graph.variable()) for r in own if r.delay_ms}
        before.update({relay: cell.before for relay, cell in shared.items()})
        clocks.update({r: (c.timer.counting, c.timer.due) for r, c in shared.items() if c.timer})
        run_out = {r: graph.both(graph.both(c, -boots), due) for r, (c, due) in clocks.items()}

        scan = whole_scan(graph, solver, network, before, run_out)
        self.next.update({latch: scan.after[relay] for relay, latch in latches.items()})
        cells = {relay: Cell(before[relay], scan.after[relay]) for relay in network.relays}
        for relay, (counting, due) in clocks.items():
            coils = [fed[relay] for fed in scan.fed]
            counts = graph.both(coils[-1], -scan.after[relay])
            # A coil that is broken for one pass starts the timer afresh.
            starts = graph.both(counts, -graph.both(counting, -boots, *coils))
            timer = Timer(relay.delay_ms, counting, due, starts)
            cells[relay] = Cell(before[relay], scan.after[relay], timer, counts)
            if relay in shared:
                continue
            self.next[counting] = counts
            self.timers.append(timer)
            if len(set(coils)) == 1 and before[relay] == self._kept(latches[relay]):
                # A claim that times the same thing for as long needs no timer of its own.
                self._lasted[coils[0], relay.delay_ms] = graph.either(before[relay], run_out[relay])
        return cells, scan.fails

    def _mishap(self) -> int:
        self.mishaps.append(self.graph.variable())
        return self.mishaps[-1]

    def _kept(self, latch: int) -> int:
        return self.graph.both(latch, -self.boots)

    def _contact(self, expr: Expr) -> int:
        if expr not in self._literals:
            self._literals[expr] = self._observe(expr)
        return self._literals[expr]

    def _observe(self, expr: Expr) -> int:
        graph = self.graph
        if isinstance(expr, Before) or (isinstance(expr, Lasted) and not expr.time_ms):
            term = self.literal(expr.term)
            if term not in self._before:
                self._before[term] = graph.variable()
                self.next[self._before[term]] = term
            return self._kept(self._before[term])
        if isinstance(expr, Since):
            latch = graph.variable()
            picked = graph.either(self.literal(expr.pick), self._kept(latch))
            self.next[latch] = graph.both(self.literal(expr.hold), picked)
            return self.next[latch]
        if isinstance(expr, Lasted):
            key = self.literal(expr.term), expr.time_ms
            if key not in self._lasted:
                self._lasted[key] = self._stopwatch(*key)
            return self._lasted[key]
        if isinstance(expr, Within):
            if not expr.time_ms:
                return FALSE
            term, counting, due = self.literal(expr.term), graph.variable(), graph.variable()
            self.next[counting] = graph.either(term, graph.both(self._kept(counting), -due))
            self.timers.append(Timer(expr.time_ms, counting, due, term))
            return self.next[counting]
        if isinstance(expr, Choice):
            wire = graph.variable()
            values = {expr.ends: frozenset[int](), expr.begins: frozenset([wire])}
            self.controls.append(Control(expr, (wire,), values))
            return wire
        if isinstance(expr, Unsettled):
            return self._fails
        name = expr.name if isinstance(expr, Relay) else expr
        raise ValueError(f"a claim reads {name}, which is not in the network")

    def _stopwatch(self, term: int, time_ms: int) -> int:
        graph = self.graph
        done, counting, due = graph.variable(), graph.variable(), graph.variable()
        lasted = graph.either(self._kept(done), graph.both(self._kept(counting), due))
        self.next[done] = graph.both(term, lasted)
        self.next[counting] = graph.both(term, -lasted)
        starts = graph.both(self.next[counting], -self._kept(counting))
        self.timers.append(Timer(time_ms, counting, due, starts))
        return lasted
