"""What a story gives back. `Seen.spans` and `Seen.at` are public, and never change."""

from collections.abc import Iterable, Mapping, Sequence

from ..errors import listed, quoted, suggest
from ..events import Event
from ..rules.findings import Findings

Span = tuple[float, float | None]


def spans_in(trace: Iterable[Event], signal: str, value: str) -> list[Span]:
    changes = [(time_ms / 1000, shown) for time_ms, name, shown in trace if name == signal]
    ends = [*(time for time, _ in changes[1:]), None]
    return [(time, end) for (time, v), end in zip(changes, ends, strict=False) if v == value]


class Seen:
    """A misspelt name is an error here, or a test that something never happened could not fail."""

    def __init__(
        self,
        values: Mapping[str, Sequence[str]],
        trace: list[Event],
        end_ms: int,
        findings: Findings,
    ) -> None:
        self._values, self._trace, self._end_ms, self._findings = values, trace, end_ms, findings

    def __repr__(self) -> str:
        return f"<a story of {self._end_ms / 1000:g} s>"

    def spans(self, signal: str, value: str = "on") -> list[Span]:
        """Each (start, end), in seconds, for which it had this value. None: to the story's end."""
        __tracebackhide__ = True
        if value not in (values := self._values_of(signal)):
            raise ValueError(f"{signal} is never {quoted(value)}. Ask for {listed(values)}.")
        return spans_in(self._trace, signal, value)

    def at(self, signal: str, seconds: float) -> str:
        """Its value at this time, after any change at that instant."""
        __tracebackhide__ = True
        self._values_of(signal)
        if not 0 <= seconds <= self._end_ms / 1000:
            raise ValueError(
                f"the story runs from 0 to {self._end_ms / 1000:g} s, and not to {seconds:g} s."
                " Give it a later until."
            )
        time_ms = round(seconds * 1000)
        return [value for ms, name, value in self._trace if name == signal and ms <= time_ms][-1]

    def _values_of(self, signal: str) -> Sequence[str]:
        __tracebackhide__ = True
        if signal not in self._values:
            fix = suggest(str(signal), self._values)
            raise ValueError(f"this site has no signal {quoted(signal)}. {fix}")
        return self._values[signal]
