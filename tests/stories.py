"""The steps of the `story` fixture, for tests that make or spoil their own rows and traces."""

from dataclasses import dataclass

from crossbuck.events import recording_of
from crossbuck.replay import RUN_ON_MS, WRAP_AT_MS, Replay
from crossbuck.rules.checker import Checker
from crossbuck.rules.findings import Findings
from crossbuck.several_boxes import merge, share_out
from crossbuck.stories.seen import spans_in
from crossbuck.stories.text import steps_of
from crossbuck.targets.connect import connect_all

TAMPA, MACY = "tampa-22nd-street", "alameda-macy-street"
_AFTER = {"occupied": "clear", "on": "off", "off": "on"}


def rows_of(text):
    """`10 1WT occupied; 20 1WT clear`, or `10-20 1WT` for both, as (ms, signal, value)."""
    rows = []
    for step in steps_of(text):
        signal, _, value = step.words.partition(" ")
        value = value.strip() or "occupied"
        values = [value, _AFTER[value]] if len(step.times_ms) == 2 else [value]
        rows += [(ms, signal, each) for ms, each in zip(step.times_ms, values, strict=True)]
    return sorted(rows, key=lambda row: row[0])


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
        assert any(name == signal for _, name, _ in self.trace), f"{signal} is not in the trace"
        return spans_in(self.trace, signal, value)

    @property
    def broken(self):
        return {fault.rule.name for fault in self.findings.faults}
