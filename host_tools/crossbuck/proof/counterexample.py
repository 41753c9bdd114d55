"""A recording that breaks a claim, confirmed by a replay, and its story in words."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from crossbuck_circuits.signals import POSITIONS

from ..replay import RUN_ON_MS
from ..signal_table import POWER, Row, SignalTable
from ..site.claims import holds
from ..units import stamp
from .machine import OFF_MS, Move
from .terms import Choice, Claim
from .witness import Played, Witness

_LAST_TOLD = 3  # of the changes of an output between one move and the next


@dataclass(frozen=True)
class Counterexample:
    rows: list[tuple[int, Row]]  # with their times in ms
    story: list[tuple[int, str]]
    broken_ms: int

    def recording(self, claim: Claim) -> str:
        notes = [f"Breaks, at {stamp(self.broken_ms)} s: {claim.text}"]
        notes += [f"{stamp(time_ms)} s: {words}" for time_ms, words in self.story]
        rows = [f"{stamp(time_ms)},{_cell(row.signal)},{row.value}" for time_ms, row in self.rows]
        return "\n".join(["time,signal,value", *(f"# {note}" for note in notes), *rows]) + "\n"


def confirm(
    witness: Witness,
    signals: SignalTable,
    claim: Claim,
    place: int,
    moves: Sequence[Move],
    named: set[str],
    read: Mapping[str, str],
) -> Counterexample | None:
    """The claim is the witness's watched literal at that `place`.

    `named` has the signals that it speaks of, and `read` the value at rest of each input that it
    depends on.
    """
    rows, chosen, words, end_ms = _staged(signals, moves)
    gates = [name for name, kind in signals.kinds.items() if kind in POSITIONS and name in read]
    # The story is plainer if the gates may move as they are told. If not, the recording holds them.
    obeying = [(time_ms, row) for time_ms, row in rows if row.signal not in gates]
    held = [(0, signals.row(name, read[name])) for name in gates]
    first = {row.signal for time_ms, row in rows if not time_ms}
    exact = [each for each in held if each[1].signal not in first] + rows
    for tried, until_ms in [(obeying, end_ms + RUN_ON_MS)] * bool(gates) + [(exact, end_ms)]:
        played = witness.play(tried, chosen, until_ms)
        broken_ms = _broken_ms(played, claim, place)
        if broken_ms is not None:
            kept = [(time_ms, row) for time_ms, row in tried if time_ms <= broken_ms]
            if not kept or kept[-1][0] < broken_ms:
                kept.append((broken_ms, signals.row(POWER, "on")))  # a replay ends by its last row
            told = [(time_ms, text) for time_ms, text in words if time_ms <= broken_ms]
            story = sorted([*told, *_story(played, signals, kept, named)], key=lambda line: line[0])
            return Counterexample(kept, story, broken_ms)
    return None


def _staged(
    signals: SignalTable, moves: Sequence[Move]
) -> tuple[list[tuple[int, Row]], dict[int, frozenset[int]], list[tuple[int, str]], int]:
    """The rows; the choices, as wires and as words; and when the last move ends."""
    rows: list[tuple[int, Row]] = []
    chosen: dict[int, frozenset[int]] = {}
    words: list[tuple[int, str]] = []
    now_ms, choices = 0, frozenset[int]()
    for move in moves:
        now_ms += move.wait_ms
        if move.cut:
            rows.append((now_ms, signals.row(POWER, "off")))
            now_ms += OFF_MS
        # The row that says that the power is on makes a scan, where no other would.
        if move.cut or (move.changes and all(isinstance(c.name, Choice) for c in move.changes)):
            rows.append((now_ms, signals.row(POWER, "on")))
        for control, value in move.changes.items():
            if isinstance(control.name, Choice):
                choices = choices.difference(control.wires) | control.values[value]
                chosen[now_ms] = choices
                words.append((now_ms, value))
            else:
                rows.append((now_ms, signals.row(control.name, value)))
    return rows, chosen, words, now_ms


def _broken_ms(played: Played, claim: Claim, place: int) -> int | None:
    if claim.stated is None:
        return next((max(scan.now_ms, 0) for scan in played.scans if scan.watched[place]), None)
    state: dict[str, str] = {}
    for time_ms, rows in played.trace:
        state.update((row.signal, row.value) for row in rows)
        if state[POWER] == "on" and holds(claim.stated, state):
            return time_ms
    return None


def _story(
    played: Played, signals: SignalTable, rows: list[tuple[int, Row]], named: set[str]
) -> Iterator[tuple[int, str]]:
    """The inputs that change, and what the signals of the claim do. Long rounds are left out."""
    moved_ms, recorded = {time_ms for time_ms, _ in rows}, {row.signal for _, row in rows}
    rest = {row.signal: row for row in signals.at_rest}
    lines: list[tuple[int, Row]] = []
    later: Counter[str] = Counter()
    for time_ms, changes in reversed(played.trace):
        if time_ms > rows[-1][0]:
            continue
        if time_ms in moved_ms:
            later.clear()
        for row in reversed(changes):
            later[row.signal] += 1
            if (time_ms or row is not rest[row.signal]) and (
                row.signal in recorded or (row.signal in named and later[row.signal] <= _LAST_TOLD)
            ):
                lines.append((time_ms, row))
    for time_ms, row in reversed(lines):
        yield time_ms, f"{row.signal} {'goes' if row.is_output and time_ms else 'is'} {row.value}"


def _cell(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if set(text) & set(',"') else text
