"""Short replays that are made in memory, and whose whole trace is wanted."""

from collections.abc import Iterable, Sequence

from .recording import Recording
from .run import Outcome, run_replay
from .signal_table import Row
from .site.loader import Installation
from .targets.connect import Connection

Event = tuple[int, str, str]  # a time in ms, a signal and its value


def recording_of(site: Installation, events: Iterable[Event]) -> Recording:
    recording = Recording()
    for time_ms, signal, value in events:
        recording.times_ms.append(time_ms)
        recording.codes.append(site.signals.row(signal, value).code)
    return recording


def run_events(
    site: Installation,
    events: Iterable[Event],
    connections: Sequence[Connection],
    until_ms: int | None,
    real_time: bool = False,
) -> tuple[list[Event], Outcome]:
    trace: list[Event] = []

    def keep(time_ms: int, rows: Sequence[Row]) -> None:
        trace.extend((time_ms, row.signal, row.value) for row in rows)

    recording = recording_of(site, events)
    return trace, run_replay(site, recording, connections, until_ms, real_time, [keep])
