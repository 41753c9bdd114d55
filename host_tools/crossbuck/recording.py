"""Reads recordings and traces: tables with the columns time, signal and value."""

import csv
import re
from array import array
from dataclasses import dataclass, field
from pathlib import Path

from .errors import Refusal, quoted
from .files import opened
from .reading_options import NO_OPTIONS, ReadingOptions
from .signal_table import Row, SignalTable
from .spellings import Spellings
from .tables.headings import SIGNAL_NAMES, VALUE_NAMES, Headings, TimeColumn
from .tables.opening import read_table
from .tables.table import MOST_BYTES, Layout, Progress, Table
from .units import stamp

COLUMNS = ("time", "signal", "value")
RECORDED = "recorded_utc"  # only a box's log has this column
_Columns = tuple[Layout, int, int]  # and where the signal and the value are


@dataclass
class Recording:
    """Rows in order of time. A trace's output rows are kept; a replay skips them."""

    times_ms: "array[int]" = field(default_factory=lambda: array("q"))
    codes: "array[int]" = field(default_factory=lambda: array("I"))
    notes: list[str] = field(default_factory=list)
    from_box: bool = False  # its outputs were timed by a real box, and it ends when the record does
    digest: str | None = None  # of the site that the box ran

    @property
    def end_ms(self) -> int:
        return self.times_ms[-1] if self.times_ms else 0


def read_recording(
    path: Path,
    signals: SignalTable,
    progress: Progress = lambda rows: None,
    options: ReadingOptions = NO_OPTIONS,
) -> Recording:
    spellings = Spellings(signals, options.one_means)
    with opened(path, "recording", MOST_BYTES) as raw:
        recording = read_table(
            raw,
            path,
            "recording",
            options,
            fits=lambda table: _columns(table, spellings),
            read=lambda table: _read(table, spellings, progress),
        )
    _note_contradictions(recording, signals)
    return recording


def _read(table: Table, spellings: Spellings, progress: Progress) -> Recording:
    if not (columns := _columns(table, spellings)):
        raise _no_header(table)
    layout, at_signal, at_value = columns
    above = "".join(table.head[: layout.skipped])
    recording = Recording(from_box=RECORDED in above.lower().replace(" ", "_"))
    if recording.from_box and (found := re.search(r"site digest (\w{16})", "".join(table.head))):
        recording.digest = found[1]
    layout = table.below_units(layout)
    assert layout.time
    times, codes, known = recording.times_ms, recording.codes, spellings.codes
    stamps, at_time = table.stamps(layout), layout.time.at
    try:
        for cells in table.rows(layout):
            try:
                code = known[cells[at_signal], cells[at_value]]
                times.append(stamps.read(cells[at_time]))
            except (KeyError, IndexError):
                if table.is_filler(cells) or _named(cells) == (at_time, at_signal, at_value):
                    continue
                table.require(cells, max(at_time, at_signal, at_value) + 1)
                code = spellings.code(cells[at_signal], cells[at_value])
                times.append(stamps.read(cells[at_time]))
            codes.append(code)
            if not len(codes) & 0xFFFF:
                progress(len(codes))
    except (csv.Error, ValueError) as error:
        raise table.explain(error) from None
    stamps.settle(times, codes)
    if stamps.were_sorted:
        recording.notes.append("The recording's rows were not in order of time, and were sorted.")
    recording.notes += table.notes + stamps.notes
    return recording


def _named(cells: list[str]) -> tuple[int | None, ...]:
    headings = Headings(cells)
    return tuple(headings.find([name]) for name in COLUMNS)


def _columns(table: Table, spellings: Spellings) -> _Columns | None:
    """The usual header comes before one that uses other words, and that before none at all."""
    other_words = None
    first = table.first_line()
    for number, separator, cells in table.splits():
        headings = Headings(cells)
        time, signal, value = headings.time(), *map(headings.find, (SIGNAL_NAMES, VALUE_NAMES))
        if time and signal is not None and value is not None:
            columns = Layout(number + 1, separator, cells, time), signal, value
            if separator != " " and None not in _named(cells):
                return columns
            other_words = other_words or columns
        elif bare := _without_header(number, separator, cells, spellings):
            if first and first[0] == number + 1:
                return bare
            break  # with no header yet, the lines above may be misspelt rows
    return other_words


def _without_header(
    number: int, separator: str, cells: list[str], spellings: Spellings
) -> _Columns | None:
    for at, time in ((1, TimeColumn(0)), (2, TimeColumn(1, date_at=0))):
        is_row = len(cells) > at + 1 and spellings.knows(cells[at], cells[at + 1])
        if is_row and (at == 1 or ":" in cells[1]):
            return Layout(number, separator, [""] * len(cells), time), at, at + 1
    return None


def _no_header(table: Table) -> Refusal:
    if not (first := table.first_line()):
        return table.refuse("the file is empty. Start it with the header time,signal,value.")
    return table.refuse(
        f"expected the header time,signal,value, not {quoted(first[1])}. Add it, or rename the"
        " columns. For a controller's or a logic analyser's log, use crossbuck import.",
        first[0],
    )


def _note_contradictions(recording: Recording, signals: SignalTable) -> None:
    rows = signals.rows
    instant_ms = -1
    seen: dict[str, Row] = {}
    for time_ms, code in zip(recording.times_ms, recording.codes, strict=True):
        if time_ms != instant_ms:
            instant_ms, seen = time_ms, {}
        row = rows[code]
        if seen.setdefault(row.signal, row) is not row:
            recording.notes.append(
                f"The recording gives {row.signal} two values at {stamp(time_ms)} s."
                " Rows with one time are one change, so wherever that happens the last counts."
            )
            return
