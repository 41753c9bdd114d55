"""Ties the timers to a clock, only as far as a claim needs.

A path that no times suit has a ring of bounds that cannot all hold. Each stretch of that ring is a
*fact*, such as "this timer runs out at least 3 s before that". The facts become latches, with
rules that are true of every real run and that the path breaks.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby

from .graph import TRUE
from .machine import State, evaluate
from .model import Cone, Model, Timer
from .schedule import Bound, Instant, simplest_ring
from .search import Step
from .system import System


class Clocks:
    def __init__(self, model: Model, cone: Cone, system: System, rest: State) -> None:
        self._model, self._cone, self._system = model, cone, system
        self._at_rest_ms = dict(zip(cone.timers, rest.deadlines_ms, strict=True))
        self._up_at_rest = {literal for literal in system.start if literal > 0}
        self._facts: dict[tuple[Timer, Timer | None], dict[int, int]] = {}
        self._stated: set[frozenset[int]] = set()
        self._after_change: int | None = None

    @property
    def on_the_bench(self) -> bool:
        return self._after_change is not None

    def keep_to_the_bench(self) -> None:
        """From now on each timer has a scan to itself, on the millisecond."""
        self._after_change = self._system.keep_to_the_bench(self._model, self._cone)

    def run(self, path: Sequence[Step]) -> list[set[int]]:
        """The literals that are true in each step."""
        system, steps = self._system, []
        starts = [timer.starts for timer in self._cone.timers]
        nodes = system.graph.cone([*system.next, *system.free, *system.next.values(), *starts])
        up = system.start
        for step in path:
            steps.append(evaluate(self._model, nodes, up | step.free))
            up = {latch for latch, after in system.next.items() if after in steps[-1]}
        return steps

    def bounds(self, path: Sequence[Step], steps: Sequence[set[int]], every: bool) -> list[Bound]:
        """What the path says of its times: `every` thing, or only what it depends on."""
        bounds: list[Bound] = []
        started = dict.fromkeys(self._cone.timers, 0)

        def start(timer: Timer, number: int, left_ms: int, *because: int) -> None:
            now, end = Instant(number), Instant(number, timer)
            bounds.append(Bound(end, now, left_ms, number, because))
            bounds.append(Bound(now, end, -left_ms, number, because))
            started[timer] = number

        for timer, left_ms in self._at_rest_ms.items():
            if timer.counting in self._up_at_rest:
                start(timer, 0, left_ms)
        for number, (step, true) in enumerate(zip(path, steps, strict=True), 1):
            last, now = Instant(number - 1), Instant(number)
            bounds.append(Bound(last, now, 0, number))
            if every and self._after_change and self._after_change in true:
                # Rows with one time are one change.
                bounds.append(Bound(last, now, -1, number, (self._after_change,)))
            for timer in self._cone.timers:
                if timer.counting in true:
                    end, said = Instant(started[timer], timer), true if every else step.needed
                    if timer.due in said:
                        bounds.append(Bound(end, now, 0, number, (timer.due,)))
                    if -timer.due in said:
                        bounds.append(Bound(now, end, -1, number, (-timer.due,)))
                    elif self.on_the_bench and timer.due in said:
                        bounds.append(Bound(now, end, 0, number, (timer.counting,)))
                if timer.starts in true:
                    start(timer, number, timer.delay_ms, timer.starts)
        return bounds

    def refute(self, bounds: Sequence[Bound], ring: list[Bound]) -> None:
        """Add the rules that say why no times suit these bounds."""
        ring = simplest_ring(bounds, ring)
        last = max(ring, key=lambda bound: bound.step)
        ring = ring[ring.index(last) :] + ring[: ring.index(last)]
        for step in range(max(1, min(bound.step for bound in ring)), last.step):
            for stretch in _stretches(ring, step):
                ends = (stretch[0].this, stretch[-1].that)
                kept = [-end.timer.starts for end in ends if end.timer and end.step < step]
                self._implies([*self._premises(stretch, step), *kept], self._fact(stretch))
        self._rule([-premise for premise in self._premises(ring, last.step)])

    def _premises(self, stretch: list[Bound], step: int) -> list[int]:
        earlier = [self._fact(part) for part in _stretches(stretch, step - 1)]
        return earlier + [each for bound in stretch if bound.step == step for each in bound.because]

    def _fact(self, stretch: list[Bound]) -> int:
        """The latch for: one timer runs out at most so long after another does, or after now."""
        this, that = stretch[0].this.timer, stretch[-1].that.timer
        by_ms = sum(bound.by_ms for bound in stretch)
        assert this
        if that is None and by_ms >= this.delay_ms:
            return TRUE
        alike = self._facts.setdefault((this, that), {})
        if by_ms not in alike:
            gap_ms = self._at_rest_ms[this] - (self._at_rest_ms[that] if that else 0)
            fact = self._system.add_fact(gap_ms <= by_ms)
            self._implies([fact, -this.starts, -that.starts if that else TRUE], fact)
            if that and this.delay_ms - that.delay_ms <= by_ms:
                self._implies([that.starts], fact)
            for other_ms, other in alike.items():
                self._rule([-fact, other] if by_ms < other_ms else [-other, fact])
            alike[by_ms] = fact
        return alike[by_ms]

    def _implies(self, premises: list[int], fact: int) -> None:
        """A step in which the premises are true leaves the fact true."""
        if fact != TRUE:
            self._rule([*(-premise for premise in premises), self._system.after(fact)])

    def _rule(self, clause: list[int]) -> None:
        if frozenset(clause) not in self._stated:
            self._stated.add(frozenset(clause))
            self._system.rules.append(tuple(clause))


def _stretches(bounds: list[Bound], step: int) -> Iterator[list[Bound]]:
    """The unbroken runs of those that have been said by the end of the step."""
    for said, run in groupby(bounds, lambda bound: bound.step <= step):
        if said:
            yield list(run)
