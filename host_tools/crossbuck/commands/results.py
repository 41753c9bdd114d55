"""The result of a replay, as text and as JSON."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..rules.findings import Fault, Move, Movement
from ..run import Outcome
from ..site.loader import Installation
from ..trace import Difference
from ..units import clock, seconds, setting, stamp
from . import uses
from .display import count, paragraph, section, table

MOST_MOVEMENTS = 500
MOST_LISTED = 20

HEADS = ("Arrives", "Crossing", "Track", "Movement", "Warning", "Gates down", "Closed", "Verdict")
NUMERIC = {"Arrives", "Warning", "Gates down", "Closed"}
_PYTHONS = {"micropython": "MicroPython", "cpython": "CPython"}


@dataclass(frozen=True)
class Result:
    site: Installation
    recording: Path
    identities: list[dict[str, str]]  # of each box
    device: str | None
    emulated: bool
    real_time: bool
    outcome: Outcome
    expected: Path | None
    difference: Difference | None

    @property
    def identity(self) -> dict[str, str]:
        return self.identities[0] | {"site": self.site.digest}

    @property
    def passed(self) -> bool:
        return not self.outcome.findings.faults and self.difference is None


def as_text(result: Result, everything: bool) -> Iterator[str]:
    findings = result.outcome.findings
    most = None if everything else MOST_LISTED
    yield f"Site       {result.site.plan.name}"
    yield f"Recording  {result.recording.name}, replayed to {clock(result.outcome.end_ms)}"
    yield f"Box        {box_text(result)}"
    yield ""
    tables = [list(_movements(result, everything))] if result.site.plan.crossings else []
    for lines in (*tables, *uses.as_text(findings)):
        yield from (*lines, "")
    faults = [_fault(fault) for fault in findings.faults[:most]]
    sections = [section("Broken rules", faults, len(findings.faults))]
    alarms = [
        f"{_when(alarm.time_ms)}, {alarm.crossing}: most likely {alarm.likely_cause}."
        for alarm in findings.alarms[:most]
    ]
    sections.append(section("Alarms that the box latched", alarms, len(findings.alarms)))
    sections.append(section("Notes", all_notes(result)))
    if result.difference:
        sections.append(["", *difference_lines(result.difference, result.expected)])
    for lines in filter(None, sections):
        yield from (*lines[1:], "")
    yield paragraph(verdict(result))


def box_text(result: Result) -> str:
    name, _, version = result.identity.get("python", "").partition("-")
    where = f"over serial port {result.device}" if result.device else "in this process"
    if len(result.identities) > 1:
        where = f"{len(result.identities)} boxes, " + (
            "a serial port each" if result.device else where
        )
    where = f"on an emulated Pico, {where}" if result.emulated else where
    python = f"{_PYTHONS.get(name, name)} {version}"
    pace = ", in real time" if result.real_time else ""
    return f"firmware {result.identity['firmware']} on {python}, {where}{pace}"


def _movements(result: Result, everything: bool) -> Iterator[str]:
    movements = shown = result.outcome.findings.movements
    if not movements:
        yield "No train reached the street."
        return
    if len(movements) > MOST_MOVEMENTS and not everything:
        failed = [movement for movement in movements[MOST_LISTED:] if not movement.ok]
        shown = movements[:MOST_LISTED] + failed[:MOST_MOVEMENTS]
    gated = {crossing.name for crossing in result.site.plan.crossings if crossing.gates}
    yield from table(HEADS, (movement_cells(m, m.crossing in gated) for m in shown), NUMERIC)
    if len(shown) < len(movements):
        yield f"... and {len(movements) - len(shown):,} more; --all or --json lists them."
    yield ""
    yield from (f"{term:12}{meaning}" for term, meaning in glossary(shown, bool(gated)).items())


def glossary(movements: Sequence[Movement], gated: bool) -> dict[str, str]:
    terms = {"Warning": "how long the street had been warned when the train reached it"}
    if gated:
        terms["Gates down"] = "how long the gates had been down by then"
    terms["Closed"] = "how long the warning lasted in all"
    if any(movement.required_ms is None for movement in movements):
        terms["not timed"] = (
            "a short warning by design: the crew stops at the street and waits for it"
        )
    return terms


def movement_cells(movement: Movement, gated: bool) -> tuple[str, ...]:
    words = [f"{movement.towards}bound"] if movement.towards else []
    if movement.move is not Move.THROUGH or not words:
        words.append(movement.move.value)
    down_ms, closed_ms = movement.gates_down_ms, movement.closed_ms
    return (
        clock(movement.time_ms),
        movement.crossing,
        movement.track,
        ", ".join(words),
        "none" if movement.warning_ms is None else seconds(movement.warning_ms),
        "" if not gated else "not down" if down_ms is None else seconds(down_ms),
        "-" if closed_ms is None else f"{closed_ms / 1000:.0f} s",
        "FAIL" if not movement.ok else "ok" if movement.required_ms else "not timed",
    )


def _when(time_ms: int) -> str:
    return f"{clock(time_ms)} ({stamp(time_ms)} s)"


def _fault(fault: Fault) -> str:
    where = f", {fault.crossing}" if fault.crossing else ""
    return f"{_when(fault.time_ms)}{where}: {fault.rule.fault}: {fault.text} ({fault.rule.source})."


def all_notes(result: Result) -> list[str]:
    notes = list(result.outcome.notes)
    if idle := result.outcome.findings.warnings_without_train:
        notes.append(
            f"{count(idle, 'warning')} ended with no train reaching the street, as when an engine"
            " stops or backs out, or a maintainer tests."
        )
    return notes


def difference_lines(difference: Difference, expected: Path | None) -> Iterator[str]:
    yield f"First difference from {expected}:"
    for side, change in (("expected", difference.expected), ("this run", difference.actual)):
        if change:
            yield f"  {side}  {stamp(change[0])},{difference.signal},{change[1]}"
        else:
            yield f"  {side}  no further row for {difference.signal}"


def verdict(result: Result) -> str:
    findings = result.outcome.findings
    broken = count(len(findings.faults), "broken rule") if findings.faults else "no rule broken"
    text = "PASS" if result.passed else "FAIL"
    done = [count(len(findings.movements), "movement")] if result.site.plan.crossings else []
    if findings.signals:
        done.append(
            f"{count(sum(use.cleared for use in findings.signals.values()), 'signal')} cleared"
        )
    text += f": {', '.join([*done, broken])}"
    text += f", {count(len(findings.alarms), 'alarm')}." if findings.alarms else "."
    timed = [(m.warning_ms or 0, m.required_ms) for m in findings.movements if m.required_ms]
    if timed:
        warning_ms, required_ms = min(timed)
        text += (
            f" The shortest timed warning was {seconds(warning_ms)} ({setting(required_ms)} owed)."
        )
    if result.expected:
        verb = "differs from" if result.difference else "matches"
        text += f" The trace {verb} {result.expected.name}."
    return text


def as_json(result: Result) -> dict[str, object]:
    findings, difference = result.outcome.findings, result.difference
    return {
        "format": 1,
        "site": result.site.plan.name,
        "recording": str(result.recording),
        "box": result.identity,
        "verdict": "pass" if result.passed else "fail",
        "end_s": _s(result.outcome.end_ms),
        "movements": [
            {
                "time_s": _s(movement.time_ms),
                "crossing": movement.crossing,
                "track": movement.track,
                "towards": movement.towards,
                "move": movement.move.name.lower(),
                "warning_s": _s(movement.warning_ms),
                "required_s": _s(movement.required_ms),
                "gates_down_s": _s(movement.gates_down_ms),
                "closed_s": _s(movement.closed_ms),
                "ok": movement.ok,
            }
            for movement in findings.movements
        ],
        "faults": [
            {
                "time_s": _s(fault.time_ms),
                "crossing": fault.crossing,
                "rule": fault.rule.name.lower(),
                "class": fault.rule.fault,
                "source": fault.rule.source,
                "text": fault.text,
            }
            for fault in findings.faults
        ],
        "alarms": [
            {"time_s": _s(a.time_ms), "crossing": a.crossing, "likely_cause": a.likely_cause}
            for a in findings.alarms
        ],
        **uses.as_json(findings),
        "boxes": {
            box.box_name: identity
            for box, identity in zip(result.site.named_boxes, result.identities, strict=False)
        },
        "notes": all_notes(result),
        "difference": difference
        and {
            "signal": difference.signal,
            "expected": _change(difference.expected),
            "actual": _change(difference.actual),
        },
    }


def _s(time_ms: int | None) -> float | None:
    return None if time_ms is None else time_ms / 1000


def _change(change: tuple[int, str] | None) -> dict[str, object] | None:
    return {"time_s": _s(change[0]), "value": change[1]} if change else None
