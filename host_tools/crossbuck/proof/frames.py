"""What is known of the states that a system can reach in so many steps.

A *cube* is a set of states: those in which all its literals are true. Frame k holds cubes that no
run of k steps or fewer reaches. Each frame also has those of the frames after it.
"""

from collections.abc import Sequence

from .solver import Deadline, Solver
from .system import Clause, System

Cube = frozenset[int]

_MOST_SPENT = 400  # one-question clauses, before the solver is made afresh without them


class Frames:
    def __init__(
        self, system: System, bad: int, known: Sequence[Clause], deadline: Deadline
    ) -> None:
        self._system, self._bad, self._known, self._deadline = system, bad, known, deadline
        self.cubes: list[set[Cube]] = [set(), set()]
        self._switches = [system.graph.variable(), system.graph.variable()]
        self.questions = 0
        self._start: set[int] = set()  # as much of the system as the solver has been told
        self._rules = 0
        self._renew()

    @property
    def last(self) -> int:
        return len(self.cubes) - 1

    def open(self) -> None:
        self.cubes.append(set())
        self._switches.append(self._system.graph.variable())
        self._solver.require([-self._switches[-2], self._switches[-1]])

    def catch_up(self) -> None:
        """Take in the latches and rules that the system has gained."""
        system, solver = self._system, self._solver
        self._variables = [*system.next, *system.free]
        solver.load([*self._variables, *system.next.values(), self._bad])
        solver.prefer([*system.start, *system.quiet])
        for literal in system.start - self._start:
            solver.require([-self._switches[0], literal])
        for rule in system.rules[self._rules :]:
            solver.require(rule)
        self._start, self._rules = set(system.start), len(system.rules)

    def exclude(self, cube: Cube, frame: int) -> None:
        for cubes in self.cubes[1 : frame + 1]:
            cubes -= {other for other in cubes if cube <= other}
        self.cubes[frame].add(cube)
        self._solver.require([-self._switches[frame], *(-literal for literal in cube)])

    def excludes(self, cube: Cube, frame: int) -> bool:
        return any(other <= cube for cubes in self.cubes[frame:] for other in cubes)

    def can_fail(self) -> bool:
        """Whether a step from the last frame can break the claim."""
        self.questions += 1
        return self._solver.possible([self._switches[-1], self._bad])

    def can_enter(self, cube: Sequence[int], frame: int) -> bool:
        """Whether a step can go into the cube from a state outside it, in the frame before."""
        if self._solver.spent > _MOST_SPENT:
            self._renew()
        self.questions += 1
        after = [self._switches[frame - 1], *map(self._system.after, cube)]
        return self._solver.possible(after, [-literal for literal in cube])

    def step(self) -> tuple[list[int], list[int]]:
        """After a yes: the state that the step is from, and its free variables."""
        literals, latches = self._solver.example(self._variables), len(self._system.next)
        return literals[:latches], literals[latches:]

    def essence(self, cube: Sequence[int]) -> list[int]:
        """After a no: a wider cube that cannot be entered either, and that the start is not in."""
        system, reasons = self._system, self._solver.reasons()
        kept = [literal for literal in cube if system.after(literal) in reasons]
        if system.start.issuperset(kept):
            kept.append(next(literal for literal in cube if literal not in system.start))
        return kept

    def _renew(self) -> None:
        self._solver = solver = Solver(self._system.graph, self._deadline)
        self._start, self._rules = set(), 0
        self.catch_up()
        for clause in self._known:
            solver.require(clause)
        for frame, cubes in enumerate(self.cubes):
            if frame:
                solver.require([-self._switches[frame - 1], self._switches[frame]])
            for cube in cubes:
                solver.require([-self._switches[frame], *(-literal for literal in cube)])
