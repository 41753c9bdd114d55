"""The steps that a search may take: a cone of the model, and the rules that narrow it."""

from dataclasses import dataclass, field

from .graph import Graph
from .machine import State
from .model import Cone, Model

Clause = tuple[int, ...]  # one of these literals at least is true


@dataclass
class System:
    """It only ever gains latches and rules, so what has been proved of it stays true."""

    graph: Graph
    next: dict[int, int]
    free: list[int]
    wires: set[int]  # the free variables that tend to stay as they are
    start: set[int]  # the literal of each latch that is true at rest
    quiet: set[int]  # the literal of each free variable that is true while nothing happens
    rules: list[Clause] = field(default_factory=list)  # every step obeys them
    hints: dict[int, int] = field(default_factory=dict)  # see `add_fact`

    @classmethod
    def of(cls, model: Model, cone: Cone, rest: State) -> "System":
        return cls(
            model.graph,
            {latch: model.next[latch] for latch in cone.latches},
            list(cone.free),
            {wire for control in cone.controls for wire in control.wires},
            {n if up else -n for n, up in zip(cone.latches, rest.latches, strict=True)},
            {node if node in rest.closed else -node for node in cone.free},
        )

    def add_latch(self, after: int, at_rest: bool) -> int:
        latch = self.graph.variable()
        self.next[latch] = after
        self.start.add(latch if at_rest else -latch)
        return latch

    def add_fact(self, at_rest: bool) -> int:
        """A latch that a step may set as it likes, unless a rule makes it true."""
        after = self.graph.variable()
        latch = self.add_latch(after, at_rest)
        self.hints[latch] = after
        return latch

    def after(self, literal: int) -> int:
        return self.next[literal] if literal > 0 else -self.next[-literal]

    def keep_to_the_bench(self, model: Model, cone: Cone) -> int:
        """Allow only what a recording can stage. Gives a latch: the last step changed an input."""
        graph = self.graph
        changed = model.boots
        for control in cone.controls:
            for wire in control.wires:
                was = self.add_latch(wire, wire in self.quiet)
                changed = graph.either(changed, graph.differ(wire, was))
            self.rules.append(
                tuple(
                    graph.all_of(wire if wire in closed else -wire for wire in control.wires)
                    for closed in control.values.values()
                )
            )
        self.rules += [(-changed, -timer.counting, -timer.due) for timer in cone.timers]
        self.rules += [(-mishap,) for mishap in model.mishaps if mishap in self.free]
        return self.add_latch(changed, False)
