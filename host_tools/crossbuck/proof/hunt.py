"""Turns a path of the search into moves with real times that break the claim, and as few as can be.

A path leaves out what does not matter to it, such as fifty turns of a traffic light while an alarm
counts its hour. So it is only a guide: the machine follows it, and waits as long as it really must.
"""

import random
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..gate_model import NEVER_MS
from .machine import Machine, Move, State
from .model import Control
from .schedule import Instant, Times
from .search import Step
from .solver import Deadline

_GAP_MS = 1000  # between the moves of a story, where the time does not matter
_SCANS_AFTER = 60  # to wait through when the moves are over
_SCANS_TO_SHORTEN = 60_000


class _Walk:
    """Moves from rest. It stops short at the first scan that breaks the claim."""

    def __init__(self, machine: Machine, rest: State, deadline: Deadline) -> None:
        self._machine, self._deadline = machine, deadline
        self.state = rest
        self.moves: list[Move] = []
        self._moved_ms = 0

    @property
    def broken(self) -> bool:
        return self.state.watched[0]

    def wait(self, until_ms: int) -> None:
        if self.broken or until_ms <= self.state.now_ms:
            return
        for state in self._machine.wait(self.state, until_ms):
            self.state = state
            self._deadline.check()
            if self.broken:
                return
        self.state = self.state._replace(now_ms=until_ms)

    def idle(self, scans: int) -> None:
        for _ in range(scans):
            if self.state.due_ms < NEVER_MS:
                self.wait(self.state.due_ms)

    def make(self, changes: dict[Control, str], cut: bool) -> None:
        closed = self.state.closed
        changes = {c: v for c, v in changes.items() if closed.intersection(c.wires) != c.values[v]}
        if changes or cut:
            self.wait(self._moved_ms + bool(self.moves))  # rows with one time are one change
            if not self.broken:
                self.moves.append(Move(self.state.now_ms - self._moved_ms, changes, cut))
                self.state = self._machine.change(self.state, self.state.now_ms, self.moves[-1])
                self._moved_ms = self.state.now_ms

    def result(self) -> list[Move] | None:
        """The last move only waits."""
        self.idle(_SCANS_AFTER)
        return [*self.moves, Move(self.state.now_ms - self._moved_ms, {})] if self.broken else None


class Hunt:
    def __init__(self, machine: Machine, rest: State, deadline: Deadline) -> None:
        self._machine, self._rest, self._deadline = machine, rest, deadline
        self._chance = random.Random(0)

    def on_schedule(self, path: Sequence[Step], times: Times) -> list[Move] | None:
        walk, off_ms = self._walk(), 0
        for number, step in enumerate(path, 1):
            walk.wait(times[Instant(number)] + off_ms)
            before_ms, cut = walk.state.now_ms, self._machine.model.boots in step.free
            walk.make(self._values(step), cut)
            off_ms += walk.state.now_ms - before_ms if cut else 0
        return walk.result()

    def follow(self, path: Sequence[Step], stray: float) -> list[Move] | None:
        """`stray` is the chance, at each step, of doing something else as well."""
        walk, cone, chance = self._walk(), self._machine.cone, self._chance
        for step in path:
            while chance.random() < stray:
                self._stray(walk)
            for place, timer in enumerate(cone.timers):
                if timer.due in step.needed:
                    walk.wait(walk.state.deadlines_ms[place])
            walk.make(self._values(step), self._machine.model.boots in step.free)
        while chance.random() < stray:
            self._stray(walk)
        return walk.result()

    def shorten(self, moves: list[Move]) -> list[Move]:
        """Leave out what is not needed, and then make the times round ones."""
        last_scan = self._machine.scans + _SCANS_TO_SHORTEN
        for simpler in (_fewer, _rounder, _fewer, _rounder):
            found: list[Move] | None = moves
            while found:
                moves, cost = found, _cost(found)
                tries = (m for m in simpler(moves) if self._machine.scans < last_scan)
                found = next((m for m in map(self._play, tries) if m and _cost(m) < cost), None)
        return moves

    def _play(self, moves: Sequence[Move]) -> list[Move] | None:
        walk = _Walk(self._machine, self._rest, Deadline())
        for move in moves:
            walk.wait(walk.state.now_ms + move.wait_ms)
            walk.make(dict(move.changes), move.cut)
        return walk.result()

    def _walk(self) -> _Walk:
        return _Walk(self._machine, self._rest, self._deadline)

    def _stray(self, walk: _Walk) -> None:
        chance, controls = self._chance, self._machine.cone.controls
        pick = chance.random()
        if pick < 0.5 or not controls:
            walk.idle(chance.choice([1, 1, 2, 3, 5, 8]))
        elif pick < 0.7:
            soon_ms = min(walk.state.due_ms - walk.state.now_ms, 60_000)
            walk.wait(walk.state.now_ms + chance.choice([soon_ms - 1, chance.randrange(soon_ms)]))
        else:
            control = chance.choice(controls)
            walk.make({control: chance.choice(list(control.values))}, False)

    def _values(self, step: Step) -> dict[Control, str]:
        return {control: control.value(step.free) for control in self._machine.cone.controls}


def _cost(moves: Sequence[Move]) -> tuple[int, ...]:
    return (
        sum(len(move.changes) + 2 * move.cut for move in moves),
        sum(move.wait_ms % _GAP_MS > 0 or not move.wait_ms for move in moves[:-1]),
        sum(move.wait_ms for move in moves),
    )


def _fewer(moves: list[Move]) -> Iterator[list[Move]]:
    def without(control: Control, move: Move) -> Move:
        return replace(move, changes={c: v for c, v in move.changes.items() if c is not control})

    for control in dict.fromkeys(control for move in moves for control in move.changes):
        yield [without(control, move) for move in moves]
    for place, move in enumerate(moves[:-1]):
        before, after = moves[:place], moves[place + 1 :]
        yield [*before, *after]
        yield [*before, replace(move, changes={}, cut=False), *after]
        if move.cut:
            yield [*before, replace(move, cut=False), *after]
        for control in move.changes:
            yield [*before, without(control, move), *after]
            # It may be needed only later.
            later = replace(after[0], changes={control: move.changes[control], **after[0].changes})
            yield [*before, without(control, move), later, *after[1:]]


def _rounder(moves: list[Move]) -> Iterator[list[Move]]:
    for place, move in enumerate(moves[:-1]):
        whole_ms = move.wait_ms - move.wait_ms % _GAP_MS
        for wait_ms in sorted({_GAP_MS, whole_ms, whole_ms + _GAP_MS} - {0, move.wait_ms}):
            yield [*moves[:place], replace(move, wait_ms=wait_ms), *moves[place + 1 :]]
