"""What a case can come to, and the reading of a trace."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum

from .moves import Span

SLACK_MS = 2  # for rounding
NUISANCE_MS = 5000  # a warning or a stop that is longer than usual by no more is not a false one
FOR_EVER = 1 << 60

Views = Sequence[tuple[int, dict[str, str]]]  # a time in ms, and every value from then on


class Outcome(IntEnum):
    """The worst is last."""

    SAFE = 0
    NEEDLESS_STOP = 1
    FALSE_ACTIVATION = 2
    PARTIAL_ACTIVATION = 3
    ACTIVATION_FAILURE = 4
    FALSE_PROCEED = 5

    @property
    def title(self) -> str:
        return self.name.lower().replace("_", " ")

    @property
    def is_dangerous(self) -> bool:
        return self >= Outcome.ACTIVATION_FAILURE


@dataclass(frozen=True)
class Harm:
    outcome: Outcome
    what: str
    span: Span = (0, 0)  # in which the box should have done otherwise
    maskable_on: str | None = None  # the track, if a mask there could account for it


Judge = Callable[[Views], list[Harm]]


def spans(views: Views, signal: str, *values: str) -> list[Span]:
    """When the signal has one of these values."""
    found: list[Span] = []
    since_ms = None
    for time_ms, view in views:
        if view[signal] in values:
            since_ms = time_ms if since_ms is None else since_ms
        elif since_ms is not None:
            found.append((since_ms, time_ms))
            since_ms = None
    return found if since_ms is None else [*found, (since_ms, FOR_EVER)]


def around(among: Sequence[Span], time_ms: int) -> Span | None:
    return next((span for span in among if span[0] <= time_ms < span[1]), None)


def covers(among: Sequence[Span], start_ms: int, end_ms: int) -> bool:
    return any(first <= start_ms + SLACK_MS and end_ms <= last + SLACK_MS for first, last in among)


def touches(among: Sequence[Span], span: Span) -> bool:
    return any(first <= span[1] and span[0] < last for first, last in among)


def total_ms(among: Sequence[Span], end_ms: int) -> int:
    return sum(min(last, end_ms) - first for first, last in among if first < end_ms)
