"""Runs a cone of the model with real times, as the bench would."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..gate_model import NEVER_MS
from .model import Cone, Control, Model, Timer

OFF_MS = 1000  # how long a power cut lasts


class State(NamedTuple):
    now_ms: int
    closed: frozenset[int]  # the free variables that are true, other than the timers'
    latches: tuple[bool, ...]
    deadlines_ms: tuple[int, ...]  # of each timer, from when it last started
    due_ms: int  # when the next that is counting runs out
    watched: tuple[bool, ...]


@dataclass(frozen=True)
class Rest:
    """The state at time 0 of any recording, from which a machine takes its own cone's part."""

    closed: frozenset[int]
    latches: dict[int, bool]
    deadlines_ms: dict[Timer, int]


@dataclass(frozen=True)
class Move:
    """Wait, then make one change. With a `cut`, it is made while the power is off."""

    wait_ms: int
    changes: Mapping[Control, str]
    cut: bool = False


class Machine:
    def __init__(self, model: Model, cone: Cone, watched: Sequence[int]) -> None:
        self.model, self.cone = model, cone
        self.scans = 0
        self._scan = _compile(model, cone, watched)

    def blank(self) -> State:
        """Before the first boot."""
        latches, timers = len(self.cone.latches), len(self.cone.timers)
        return State(0, frozenset(), (False,) * latches, (-NEVER_MS,) * timers, NEVER_MS, ())

    def adopt(self, rest: Rest) -> State:
        latches = tuple(rest.latches[latch] for latch in self.cone.latches)
        deadlines_ms = tuple(rest.deadlines_ms[timer] for timer in self.cone.timers)
        return self.scan(State(0, rest.closed, latches, deadlines_ms, 0, ()), 0, rest.closed)

    def scan(self, state: State, now_ms: int, closed: frozenset[int], boots: bool = False) -> State:
        self.scans += 1
        true = closed | {self.model.boots} if boots else closed
        return State(now_ms, closed, *self._scan(now_ms, true, state.latches, state.deadlines_ms))

    def wait(self, state: State, until_ms: int) -> Iterator[State]:
        """Each scan in which a timer runs out, up to and at that time."""
        while state.due_ms <= until_ms:
            state = self.scan(state, state.due_ms, state.closed)
            yield state

    def change(self, state: State, now_ms: int, move: Move) -> State:
        closed = state.closed
        for control, value in move.changes.items():
            closed = closed.difference(control.wires) | control.values[value]
        return self.scan(state, now_ms + OFF_MS * move.cut, closed, move.cut)


def evaluate(model: Model, nodes: Sequence[int], true: set[int]) -> set[int]:
    """The literals that are true of these nodes, in order, given the variables that are."""
    holding = {1}
    for node in nodes:
        if node > 1:
            terms = model.graph.terms[node]
            holding.add(node if (holding.issuperset(terms) if terms else node in true) else -node)
    return holding


def _compile(model: Model, cone: Cone, watched: Sequence[int]) -> Callable[..., Any]:
    def value(literal: int) -> str:
        return f"v{literal}" if literal > 0 else f"not v{-literal}"

    def row(items: Iterator[str]) -> str:
        return "(" + "".join(f"{item}, " for item in items) + ")"

    after = [model.next[latch] for latch in cone.latches]
    timers = {timer.due: timer for timer in cone.timers}
    lines = [
        "v1 = True",
        f"{row(f'v{latch}' for latch in cone.latches)} = latches",
        f"{row(f'd{due}' for due in timers)} = deadlines",
        *(f"v{n} = d{n} <= now" if n in timers else f"v{n} = {n} in true" for n in cone.free),
    ]
    for node in model.graph.cone([*after, *watched, *(timer.starts for timer in cone.timers)]):
        if terms := model.graph.terms[node]:
            lines.append(f"v{node} = {' and '.join(map(value, terms))}")
    lines.append(f"soonest = {NEVER_MS}")
    for due, timer in timers.items():
        lines.append(f"if {value(timer.starts)}: d{due} = now + {timer.delay_ms}")
        lines.append(
            f"if {value(model.next[timer.counting])} and d{due} < soonest: soonest = d{due}"
        )
    deadlines = row(f"d{due}" for due in timers)
    lines.append(
        f"return {row(map(value, after))}, {deadlines}, soonest, {row(map(value, watched))}"
    )
    space: dict[str, Callable[..., Any]] = {}
    exec("def scan(now, true, latches, deadlines):\n    " + "\n    ".join(lines), space)
    return space["scan"]
