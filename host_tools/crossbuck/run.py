"""One whole replay: the boxes, the trace, the rule checker and the comparison."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from crossbuck_circuits.plan import Site

from .errors import Refusal
from .log.cycles import cycling_lights
from .recording import Recording
from .replay import RUN_ON_MS, Replay
from .rules.checker import Checker
from .rules.findings import Findings
from .several_boxes import merge, share_out
from .signal_table import Change, Row
from .site.claims import Claim
from .site.loader import Installation
from .targets.connect import Connection
from .trace import LOG_TOLERANCE_MS
from .units import DAY_MS

Sink = Callable[[int, Sequence[Row]], None]

_LATE_MS = 100
_MOST_CYCLING_YEARS = 10  # a timed cycle leaves no idle time to skip


@dataclass(frozen=True)
class Outcome:
    findings: Findings
    end_ms: int
    notes: list[str]


def run_replay(
    site: Installation,
    recording: Recording,
    connections: Sequence[Connection],
    until_ms: int | None = None,
    real_time: bool = False,
    sinks: Sequence[Sink] = (),
    progress: Callable[[float], None] = lambda share: None,
) -> Outcome:
    """Each sink is given the trace, an instant at a time."""
    if until_ms is None:
        until_ms = recording.end_ms + (LOG_TOLERANCE_MS if recording.from_box else RUN_ON_MS)
    if cycling_lights(site.plan) and until_ms > _MOST_CYCLING_YEARS * 366 * DAY_MS:
        raise Refusal(
            f"{site.path}: a site with a timed cycle is replayed for {_MOST_CYCLING_YEARS} years at"
            " most. If the recording's times count from 1970, add --times unix."
        )
    replays = [
        Replay(box, c.box, c.emulated) for box, c in zip(site.boxes, connections, strict=True)
    ]
    for replay in replays:
        replay.settle()
    findings = Findings()
    # Each box is judged on its own trace, since boxes that keep their own clocks are not in step.
    shares = share_out(recording, site, site.boxes)
    traces = [
        _judged(replay.follow(share, until_ms, real_time), box, box.plan, box.claims, findings)
        for box, replay, share in zip(site.boxes, replays, shares, strict=True)
    ]
    trace = merge(site, traces) if site.named_boxes else traces[0]
    if spanning := [c for c in site.claims if not any(c in box.claims for box in site.boxes)]:
        trace = _judged(trace, site, Site("", site.plan.timing, (), ()), spanning, findings)
    for count, (time_ms, rows) in enumerate(trace):
        if rows:
            for sink in sinks:
                sink(time_ms, rows)
        if not count & 0x3F:
            progress(time_ms / (until_ms or 1))
    findings.put_in_order()

    notes = list(recording.notes)
    if recording.digest not in (None, site.digest, site.boxes[0].digest):
        notes.append(
            f"This log is from a box with another site or version: its digest is"
            f" {recording.digest}, and this site's is {site.digest}."
        )
    if until_ms < recording.end_ms:
        notes.append("The replay stopped before the end of the recording. The rest was not judged.")
    if resent := sum(connection.line.resent for connection in connections if connection.line):
        notes.append(f"Frames were lost, damaged or slow: {resent} were sent again.")
    if (latest_ms := max(replay.latest_ms for replay in replays)) > _LATE_MS:
        notes.append(f"This computer was busy, and applied a row {latest_ms} ms late.")
    return Outcome(findings, max(replay.now_ms for replay in replays), notes)


def _judged(
    trace: Iterator[Change],
    site: Installation,
    plan: Site,
    claims: Sequence[Claim],
    findings: Findings,
) -> Iterator[Change]:
    """Passes a trace on, and adds to the findings as it goes."""
    at_rest = {row.signal: row.value for row in site.signals.at_rest}
    checker, time_ms = Checker(plan, at_rest, claims, findings), 0
    for change in trace:
        time_ms, rows = change
        if rows:
            checker.add(time_ms, [(row.signal, row.value) for row in rows])
        yield change
    checker.conclude(time_ms)
