"""Gives the steps of a path times that suit its timers, or finds why there are none."""

from collections.abc import Sequence
from dataclasses import dataclass

from .model import Timer


@dataclass(frozen=True)
class Instant:
    """The time of a step; or, with a timer, when that runs out if it starts in the step."""

    step: int  # 0 is rest
    timer: Timer | None = None


@dataclass(frozen=True)
class Bound:
    """`this` is at most `by_ms` later than `that`."""

    this: Instant
    that: Instant
    by_ms: int
    step: int  # the one that says so
    because: tuple[int, ...] = ()  # literals of that step

    @property
    def timer(self) -> Timer | None:
        return self.this.timer or self.that.timer


Times = dict[Instant, int]


def schedule(bounds: Sequence[Bound]) -> Times | list[Bound]:
    """The earliest times; or a ring of bounds, each `that` the next's `this`, that cannot hold."""
    numbers: dict[Instant, int] = {Instant(0): 0}
    edges = [
        (numbers.setdefault(b.this, len(numbers)), numbers.setdefault(b.that, len(numbers)), b)
        for b in bounds
    ]
    times = [0] * len(numbers)
    causes: dict[int, tuple[int, Bound]] = {}
    while True:
        moved = None
        for this, that, bound in edges:
            if times[this] - bound.by_ms > times[that]:
                times[that] = times[this] - bound.by_ms
                causes[that] = this, bound
                moved = that
        if moved is None:
            return {instant: times[number] - times[0] for instant, number in numbers.items()}
        trail: list[int] = []
        while moved in causes and moved not in trail:
            trail.append(moved)
            moved = causes[moved][0]
        if moved in trail:
            return [causes[number][1] for number in reversed(trail[trail.index(moved) :])]


def simplest_ring(bounds: Sequence[Bound], ring: list[Bound]) -> list[Bound]:
    """One with as few timers as can be, since what it teaches applies most widely."""
    tried: set[Timer | None] = {None}
    while timer := next((b.timer for b in ring if b.timer not in tried), None):
        tried.add(timer)
        fewer = [bound for bound in bounds if bound.timer is not timer]
        if isinstance(found := schedule(fewer), list):
            bounds, ring = fewer, found
    return ring
