"""What a check on the bench is made of: moves, what each must show, and what it times."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Self

from crossbuck_circuits.plan import Timing

from ..events import Event

BRACKET = (0.95, 1.05)  # a time that only decides something is tried at these shares of its setting


class Period(StrEnum):
    """Each takes in those before it."""

    monthly = "monthly"
    quarterly = "quarterly"
    yearly = "yearly"

    def covers(self, other: "Period") -> bool:
        return list(Period).index(other) <= list(Period).index(self)


@dataclass(frozen=True)
class Kind:
    period: Period
    source: str


STANDBY = Kind(Period.monthly, "49 CFR 234.251")
GATES = Kind(Period.monthly, "49 CFR 234.255")
OPERATION = Kind(Period.monthly, "49 CFR 234.257")
PREEMPTION = Kind(Period.monthly, "49 CFR 234.261")
SIGNALLING = Kind(Period.monthly, "the site")
CUT_OUTS = Kind(Period.quarterly, "49 CFR 234.269")
WARNING_TIME = Kind(Period.yearly, "49 CFR 234.259")
TIMERS = Kind(Period.yearly, "49 CFR 234.265")


@dataclass(frozen=True)
class Mark:
    """One of these signals has one of these values."""

    signals: tuple[str, ...]
    values: tuple[str, ...]

    def __str__(self) -> str:
        return f"{' or '.join(self.signals)} {' or '.join(self.values)}"


def mark(signal: str, *values: str) -> Mark:
    return Mark((signal,), values)


@dataclass(frozen=True)
class Lap:
    """Marks that come in this order. The time is from the one at `start` to the last."""

    from_ms: int
    marks: tuple[Mark, ...]
    start: int


class Move:
    """Inputs to work, on a box that has been booted and left to settle."""

    def __init__(self, timing: Timing) -> None:
        self._beat_ms = 300 + 2 * timing.bounce_ms
        self.now_ms = 100
        self.events: list[Event] = []
        self.expected: list[tuple[int, Mark]] = []  # just before that time
        self.lap: Lap | None = None

    def set(self, signal: str, value: str) -> Self:
        self.events.append((self.now_ms, signal, value))
        return self

    def set_all(self, settings: Iterable[tuple[str, str]]) -> Self:
        for signal, value in settings:
            self.set(signal, value)
        return self

    def wait(self, time_ms: float) -> Self:
        self.now_ms += round(time_ms)
        return self

    def allow(self, time_ms: int = 0) -> Self:
        """Wait for the box to answer, and for a timer of this setting, even one that is slow."""
        return self.wait(1.2 * time_ms + self._beat_ms)

    def expect(self, *marks: Mark) -> Self:
        self.expected += [(self.now_ms, each) for each in marks]
        return self

    def time(self, *marks: Mark, start: int = 0) -> Self:
        self.lap = Lap(self.now_ms, marks, start)
        return self


@dataclass(frozen=True)
class Trial:
    """A timer has `set_ms`, and one move that times it, or two that bracket it. With no moves it is
    one that the bench cannot single out."""

    name: str
    kind: Kind
    title: str
    moves: tuple[Move, ...]
    set_ms: int | None = None
    masks: tuple[Mark, ...] = ()  # these work the street too, and could hide what is looked for
    arrival: tuple[str, str] | None = None  # the crossing and track whose warning time is taken


def timer(name: str, title: str, set_ms: int, *moves: Move, masks: tuple[Mark, ...] = ()) -> Trial:
    return Trial(name, TIMERS, title, moves, set_ms, masks)
