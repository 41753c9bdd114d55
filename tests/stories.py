"""Tells a train story to the firmware, and gives back what the street saw."""

from dataclasses import dataclass

from crossbuck.recording import Recording
from crossbuck.replay import RUN_ON_MS, WRAP_AT_MS, Replay
from crossbuck.rules.checker import Checker
from crossbuck.rules.findings import Findings
from crossbuck.several_boxes import merge, share_out
from crossbuck.targets.connect import connect_all

TAMPA, MACY = "tampa-22nd-street", "alameda-macy-street"


def rows_of(text):
    """`10 1WT occupied; 20 1WT clear`, or `10-20 1WT` for both, as (ms, signal, value)."""
    rows = []
    for item in filter(str.strip, text.replace("\n", ";").split(";")):
        times, signal, *value = item.split()
        times_ms = [round(float(time) * 1000) for time in times.split("-")]
        if value and len(times_ms) == 1:
            values = value
        else:
            values = {(): ["occupied", "clear"], ("on",): ["on", "off"], ("off",): ["off", "on"]}[
                tuple(value)
            ]
        rows += [(time_ms, signal, value) for time_ms, value in zip(times_ms, values, strict=True)]
    return sorted(rows, key=lambda row: row[0])


def recording_of(site, rows):
    recording = Recording()
    for time_ms, signal, value in rows:
        recording.times_ms.append(time_ms)
        recording.codes.append(site.signals.row(signal, value).code)
    return recording


def play(site, rows, target="sim", until_ms=None, wrap_at_ms=WRAP_AT_MS):
    """The trace, as (ms, signal, value)."""
    recording = recording_of(site, rows)
    until_ms = recording.end_ms + RUN_ON_MS if until_ms is None else until_ms
    with connect_all(site, target) as connections:
        shares = share_out(recording, site, site.boxes)
        traces = [
            Replay(box, connection.box).play(share, until_ms, wrap_at_ms=wrap_at_ms)
            for box, connection, share in zip(site.boxes, connections, shares, strict=True)
        ]
        changes = merge(site, traces) if site.named_boxes else traces[0]
        return [(time_ms, row.signal, row.value) for time_ms, rows in changes for row in rows]


def judge(site, trace, end_ms):
    checker = Checker(site.plan, {r.signal: r.value for r in site.signals.at_rest}, site.claims)
    instants = {}
    for time_ms, signal, value in trace:
        instants.setdefault(time_ms, []).append((signal, value))
    for time_ms, rows in instants.items():
        checker.add(time_ms, rows)
    return checker.finish(end_ms)


@dataclass
class Street:
    trace: list
    findings: Findings

    def spans(self, signal, value="on"):
        """Each (start, end) in seconds for which the signal had the value. None: to the end."""
        changes = [(ms / 1000, v) for ms, name, v in self.trace if name == signal]
        assert changes, f"{signal} is not in the trace"
        ends = [time for time, _ in changes[1:]] + [None]
        return [(time, end) for (time, v), end in zip(changes, ends, strict=True) if v == value]

    @property
    def broken(self):
        return {fault.rule.name for fault in self.findings.faults}
