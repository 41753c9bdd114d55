"""Plays a story on each target, and says what is wrong with the result."""

from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from itertools import zip_longest
from pathlib import Path

from ..errors import Refusal, quoted, suggest
from ..events import Event, run_events
from ..rules.findings import Fault, Rule
from ..site.loader import Installation, load_site, site_path
from ..stamps import LONGEST_MS
from ..units import stamp
from .boxes import Boxes
from .seen import Seen
from .text import read_story

_MOST_FAULTS = 20
_MOST_ROWS = 100


def find_site(name: str, folder: Path) -> Installation:
    """A file in the test's own folder comes first."""
    beside = [path for path in (folder / name, folder / f"{name}.toml") if path.is_file()]
    path = beside[0] if beside else site_path(name)
    with suppress(OSError):  # the loader says why it cannot be read
        return _loaded(path.resolve(), path.read_bytes())
    return load_site(path)


@lru_cache(maxsize=32)
def _loaded(path: Path, _text: bytes) -> Installation:
    return load_site(path)


def tell(
    site: Installation,
    story: str,
    boxes: Boxes,
    until: float | None,
    breaks: str | Iterable[str],
) -> tuple[Seen, list[str]]:
    """What the street saw, and each reason for the test to fail."""
    if not isinstance(story, str):
        raise Refusal(f"a story is text, such as '10-40 1WT', and not {quoted(story)}.")
    events, expected = read_story(story, site.signals), _rules(breaks)
    if not (until is None or (isinstance(until, int | float) and 0 <= until * 1000 <= LONGEST_MS)):
        raise Refusal(f"until: {quoted(until)} is not a number of seconds from 0 to 100 years.")
    until_ms = None if until is None else round(until * 1000)
    runs, targets = [], boxes.targets
    for target in targets:
        with boxes.connected(site, target) as connections:
            runs.append(run_events(site, events, connections, until_ms))
    trace, outcome = runs[0]

    faults = outcome.findings.faults
    unwanted = [_fault(fault) for fault in faults if fault.rule not in expected]
    failures = unwanted[:_MOST_FAULTS]
    if len(unwanted) > _MOST_FAULTS:
        failures.append(f"... and {len(unwanted) - _MOST_FAULTS:,} more.")
    for rule in expected:
        if not any(fault.rule is rule for fault in faults):
            failures.append(f"the story was to break {rule.name.lower()}, and did not.")
    for target, (other, _) in zip(targets[1:], runs[1:], strict=True):
        if unlike := next((pair for pair in zip_longest(trace, other) if pair[0] != pair[1]), None):
            failures.append(
                f"the traces differ: {targets[0]} has {_row(unlike[0])},"
                f" where {target} has {_row(unlike[1])}."
            )
    return Seen(site.signals.values, trace, outcome.end_ms, outcome.findings), failures


def excerpt(seen: Seen) -> str:
    """The trace's changes, for the report of a test that fails."""
    changes = [event for event in seen._trace if event[0]]
    more = [f"... and {len(changes) - _MOST_ROWS:,} more"] if len(changes) > _MOST_ROWS else []
    return "\n".join([*map(_row, changes[:_MOST_ROWS]), *more, ""])


def _rules(breaks: str | Iterable[str]) -> list[Rule]:
    known = {rule.name.lower(): rule for rule in Rule}
    names = [str(name).lower() for name in ([breaks] if isinstance(breaks, str) else breaks)]
    for name in names:
        if name not in known:
            raise Refusal(f"breaks: there is no rule {quoted(name)}. {suggest(name, known)}")
    return [known[name] for name in names]


def _fault(fault: Fault) -> str:
    where, rule = f", {fault.crossing}" if fault.crossing else "", fault.rule
    return (
        f"{rule.name.lower()} at {stamp(fault.time_ms)} s{where}: {fault.text}"
        f" ({rule.fault}; {rule.source})."
    )


def _row(event: Event | None) -> str:
    return f"{stamp(event[0])},{event[1]},{event[2]}" if event else "no further row"
