"""Property-directed reachability (IC3): an inductive invariant, or a path that breaks the claim."""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from .frames import Cube, Frames
from .solver import Deadline, Solver
from .system import Clause, System


@dataclass(frozen=True)
class Step:
    free: set[int]  # a literal of each free variable
    needed: set[int]  # those that the path depends on


@dataclass(frozen=True)
class _Threat:
    """From every state of the cube, these free variables lead to the next, or break the claim."""

    cube: Cube
    free: list[int]
    then: "_Threat | None"


class Search:
    def __init__(
        self, system: System, bad: int, known: Sequence[Clause], deadline: Deadline
    ) -> None:
        self._system, self._bad = system, bad
        self.frames = Frames(system, bad, known, deadline)
        self._lifter = Solver(system.graph, deadline)
        self._uses: Counter[int] = Counter()
        self.invariant: list[Clause] = []

    def run(self) -> list[Step] | None:
        """A path, or None once `invariant` proves the claim. Run it again after new rules."""
        system, frames = self._system, self.frames
        frames.catch_up()
        self._obeyed = system.graph.all_of(system.graph.any_of(rule) for rule in system.rules)
        while True:
            while frames.can_fail():
                if threat := self._block(self._threat(None)):
                    return list(self._path(threat))
            frames.open()
            if self._advance():
                return None

    def _block(self, first: _Threat) -> _Threat | None:
        """Exclude a threat and all that lead to it, or else find one that the start is in."""
        frames, start, order = self.frames, self._system.start, count()
        if first.cube <= start:
            return first
        queue = [(frames.last, 0, first)]
        while queue:
            frame, _, threat = heapq.heappop(queue)
            if not frames.excludes(threat.cube, frame):
                cube = self._ranked(threat.cube)
                if frames.can_enter(cube, frame):
                    earlier = self._threat(threat)
                    if earlier.cube <= start:
                        return earlier
                    heapq.heappush(queue, (frame, -next(order) - 1, threat))
                    heapq.heappush(queue, (frame - 1, -next(order) - 1, earlier))
                    continue
                frame = self._learn(frames.essence(cube), frame)
            if frame < frames.last:
                heapq.heappush(queue, (frame + 1, -next(order) - 1, threat))
        return None

    def _learn(self, cube: list[int], frame: int) -> int:
        """Widen a cube that cannot be entered, and exclude it from as late a frame as it can be."""
        frames = self.frames
        for literal in reversed(self._ranked(frozenset(cube))):
            wider = [other for other in cube if other != literal]
            if (
                len(wider) < len(cube)
                and not self._system.start.issuperset(wider)
                and not frames.can_enter(wider, frame)
            ):
                cube = frames.essence(wider)
        while frame < frames.last and not frames.can_enter(cube, frame + 1):
            cube = frames.essence(cube)
            frame += 1
        frames.exclude(frozenset(cube), frame)
        self._uses.update(cube)
        return frame

    def _advance(self) -> bool:
        """Move each cube on a frame where it can be. Two equal frames are an invariant."""
        frames = self.frames
        for frame in range(1, frames.last):
            for cube in list(frames.cubes[frame]):
                if cube in frames.cubes[frame] and not frames.can_enter(list(cube), frame + 1):
                    frames.exclude(cube, frame + 1)
            if not frames.cubes[frame]:
                self.invariant = [
                    tuple(-literal for literal in cube)
                    for cubes in frames.cubes[frame:]
                    for cube in cubes
                ]
                return True
        return False

    def _ranked(self, cube: Cube) -> list[int]:
        """Those that have served most often come first."""
        return sorted(cube, key=lambda literal: (-self._uses[literal], literal))

    def _threat(self, then: _Threat | None) -> _Threat:
        """The step that was just found, from all the states that it serves for."""
        state, free = self.frames.step()
        for fact, after in self._system.hints.items():
            free.append(-after if then and -fact in then.cube else after)
        reasons = self._forces([*free, *self._ranked(frozenset(state))], then)
        assert reasons is not None
        return _Threat(frozenset(reasons.intersection(state)), free, then)

    def _forces(self, literals: list[int], then: _Threat | None) -> set[int] | None:
        """Those of the literals that make the step lawful and lead where it should, if they do."""
        goal = map(self._system.after, then.cube) if then else [self._bad]
        if self._lifter.possible(literals, [-self._obeyed, *(-literal for literal in goal)]):
            return None
        return self._lifter.reasons()

    def _path(self, first: _Threat) -> Iterator[Step]:
        """The steps, with nothing changing that need not."""
        quiet = set(self._system.quiet)
        threat: _Threat | None = first
        while threat:
            cube, free = list(threat.cube), set(threat.free)
            for literal in threat.free:
                calmer = free ^ {literal, -literal}
                if -literal in quiet and self._forces([*cube, *calmer], threat.then) is not None:
                    free = calmer
            needed = (self._forces([*cube, *free], threat.then) or set()) & free
            for literal in sorted(needed):
                if abs(literal) not in self._system.wires:
                    fewer = needed - {literal}
                    if self._forces([*cube, *fewer], threat.then) is not None:
                        needed = fewer
            yield Step(free, needed)
            quiet = {n if abs(n) not in self._system.wires or n in free else -n for n in quiet}
            threat = threat.then
