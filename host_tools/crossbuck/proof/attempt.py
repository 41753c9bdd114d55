"""The work on one claim: search, and test each path that is found against the clock."""

from collections.abc import Sequence

from .clocks import Clocks
from .hunt import Hunt
from .machine import Machine, Move, Rest
from .model import Model
from .schedule import schedule
from .search import Search, Step
from .solver import Deadline
from .system import Clause, System


class Attempt:
    """If time runs out, `run` may be called again, and keeps what it had learnt."""

    def __init__(
        self,
        model: Model,
        bad: int,
        at_rest: Rest,
        known: Sequence[Clause],
        deadline: Deadline,
    ) -> None:
        cone = model.cone([bad])
        self._machine = Machine(model, cone, [bad])
        rest = self._machine.adopt(at_rest)
        self._latches = set(cone.latches)
        system = System.of(model, cone, rest)
        self._search = Search(system, bad, list(filter(self._within, known)), deadline)
        self._clocks = Clocks(model, cone, system, rest)
        self._hunt = Hunt(self._machine, rest, deadline)

    @property
    def on_the_bench(self) -> bool:
        """The claim has had to assume that scans are on time."""
        return self._clocks.on_the_bench

    @property
    def lemmas(self) -> list[Clause]:
        """What the proof has shown of every reachable state, that other claims can use."""
        return [] if self.on_the_bench else list(filter(self._within, self._search.invariant))

    def run(self, tidy: bool = True) -> list[Move] | None:
        """Moves that break the claim, or None once it is proved. `tidy` shortens them."""
        while (path := self._search.run()) is not None:
            if moves := self._test(path):
                return self._hunt.shorten(moves) if tidy else moves
        return None

    def _test(self, path: list[Step]) -> list[Move] | None:
        """Stage the path, or else rule it out."""
        clocks, hunt = self._clocks, self._hunt
        steps = clocks.run(path)
        for every in (False, True):
            bounds = clocks.bounds(path, steps, every)
            times = schedule(bounds)
            if isinstance(times, list):
                moves = self._wander(path)
                clocks.refute(bounds, times)
                return moves
            if moves := hunt.on_schedule(path, times):
                return moves
        if moves := hunt.follow(path, 0) or self._wander(path):
            return moves
        # It needs a late scan, or two things in one scan, and no recording can stage that.
        if clocks.on_the_bench:
            raise AssertionError("a path that suits the bench could not be staged")
        clocks.keep_to_the_bench()
        return None

    def _wander(self, path: list[Step]) -> list[Move] | None:
        """Try the path and ones like it, for about as long as the search has taken."""
        stray = 0.0
        while self._machine.scans < self._search.frames.questions:
            if moves := self._hunt.follow(path, stray):
                return moves
            stray = 0.4
        return None

    def _within(self, clause: Clause) -> bool:
        return self._latches.issuperset(map(abs, clause))
