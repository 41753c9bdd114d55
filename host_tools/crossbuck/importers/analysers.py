"""Logic analysers' CSV: a column for each channel, as Saleae Logic, sigrok and DSView write it."""

import csv
import re
from array import array
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ..errors import quoted
from ..stamps import LONGEST_MS
from ..tables.headings import Headings, TimeColumn, folded
from ..tables.table import Layout, Progress, Table
from .log import Change, Log, Source
from .loggers import HIGH_OR_LOW, Reader

MOST_CHANNELS = 64  # a row's levels are kept as one word
_KIND = "a logic analyser's CSV"
_RATE = re.compile(
    r"(?im)^(?:META|[;,])?[;, \t]*sample ?rate:\s*([0-9]{1,12}(?:\.[0-9]{1,9})?) ?([kmg]?)(?:hz|$)"
)
_CHANNELS = re.compile(r"(?im)^[;, \t]*channels\s\([0-9/]+\):(.+)")
_ASIDE = re.compile(r'[ "]*(;|FRAME-|META |[^\s,]+: |$)')  # sigrok's lines that are not samples
_MOST_SPELLINGS = 10_000


def find(table: Table) -> Reader | None:
    head = "".join(table.head).replace('"', "")
    if (rate := _RATE.search(head)) and float(rate[1]):
        return _sigrok(table, head, rate)
    splits = list(table.splits())
    for number, separator, cells in splits:
        if not (time := Headings(cells).time()):
            continue
        layout = table.below_units(Layout(number + 1, separator, cells, time))
        below = (row for n, by, row in splits if n >= layout.skipped and by == separator)
        row = next((row for row in below if not table.is_filler(row)), [])
        # A title may have the word time in it too, but no levels stand below that.
        levels = [folded(cell) in HIGH_OR_LOW for at, cell in enumerate(row) if at != time.at]
        if any(levels) and re.search("[0-9]", "".join(row[time.at : time.at + 1 + len(levels)])):
            return partial(_read, table, layout, cells, 0)
    return None


def _sigrok(table: Table, head: str, rate: re.Match[str]) -> Reader | None:
    """Its comments give the rate and the names. The time and the header are each optional."""
    rate_hz = float(rate[1]) * 1000 ** " kmg".index(rate[2].lower() or " ")
    names = _CHANNELS.search(head)
    top = head.count("\n", 0, max(found.end() for found in (rate, names) if found)) + 1
    lines = [(n, line) for n, line in enumerate(table.head) if n >= top and not _ASIDE.match(line)]
    separator = next((each for each in ";\t" if lines and each in lines[0][1]), ",")
    rows = [(n, [cell.strip(' "\n') for cell in line.split(separator)]) for n, line in lines]
    if not rows:
        return None
    number, cells = rows[0]
    while len(cells) > 1 and not cells[-1]:
        cells.pop()
    has_header = not all(re.fullmatch(r"[-+.e0-9]+", cell) for cell in cells)
    channels = re.split(r"\s*[,;\t]\s*", names[1].strip(" ,;\t")) if names else []
    time = Headings(cells).time()
    if not time and channels and len(cells) == len(channels) + 1:
        time = TimeColumn(0)
    if len(channels) + bool(time) == len(cells) and not (has_header and {*channels} <= {*cells}):
        labels = [""] * bool(time) + channels
    elif has_header and "logic" not in cells:
        labels = cells
    else:
        labels = [f"D{at - bool(time)}" for at in range(len(cells))]
    layout = Layout(number + has_header, separator, cells if has_header else labels, time)
    if time and time.unit != "s" and len(rows) > has_header:
        # It counts in the coarsest unit that a sample lasts, and may round a sample down to that.
        if len(rows) > 2 and all(row[time.at :][:1] == ["0"] for _, row in rows[has_header:]):
            message = "sigrok wrote 0 for every time. Export it again without the time, or as VCD."
            raise table.refuse(message, layout.skipped + 1)
        per_s = next((1000**power for power in range(4) if 1000**power >= rate_hz), 10**12)
        first = "".join(rows[has_header][1][time.at : time.at + 1])
        step = int(per_s // rate_hz)
        unit_ms = 1000 / rate_hz / step if first == str(step) else 1000 / per_s
        return partial(_read, table, replace(layout, time=TimeColumn(time.at)), labels, unit_ms)
    return partial(_read, table, layout, labels, 0 if time else 1000 / rate_hz)


class _Channels:
    """Packs a row's levels into a word. A column with anything else in it is set aside."""

    def __init__(self, table: Table, layout: Layout, labels: list[str]) -> None:
        time = (layout.time.at, layout.time.date_at) if layout.time else ()
        self._table = table
        self._columns = [at for at, name in enumerate(labels) if name.strip() and at not in time]
        self.sources = [Source("", labels[at].strip()) for at in self._columns]
        for number, source in enumerate(self.sources):
            if self.sources.count(source) > 1:
                self.sources[number] = Source("", f"{source.name} ({self._columns[number] + 1})")
        self.width = max([*self._columns, *filter(None, time), 0]) + 1
        self.unusable: dict[int, str] = {}
        self.bits: dict[int, int] = {}  # the source that each stands for
        self.usable = list(self._columns)
        self.known: dict[tuple[str, ...], int] = {}

    def word(self, cells: list[str]) -> int:
        levels = {}
        for number, at in enumerate(self._columns):
            if number in self.unusable:
                continue
            if (level := HIGH_OR_LOW.get(folded(cells[at]))) is not None:
                levels[number] = level
                continue
            message = f"{self.sources[number]} is {quoted(cells[at])}, which is not 0 or 1."
            fix = "Correct it, or export it as a digital channel."
            self.unusable[number] = str(self._table.refuse(f"{message} {fix}"))
            self.usable.remove(at)
            self.known.clear()
        self.bits = self.bits or dict(enumerate(levels))
        if len(self.bits) > MOST_CHANNELS:
            raise ValueError(f"a CSV file may have {MOST_CHANNELS} channels. Export fewer, or VCD.")
        word = sum(levels.get(number, 0) << bit for bit, number in self.bits.items())
        if len(self.known) < _MOST_SPELLINGS:
            self.known[tuple(cells[at] for at in self.usable)] = word
        return word


def _read(
    table: Table, layout: Layout, labels: list[str], unit_ms: float, progress: Progress
) -> Log:
    """`unit_ms` is that of a sample if no column has the time, and 0 if the heading gives it."""
    channels, stamps = _Channels(table, layout, labels), table.stamps(layout, any_start=True)
    stamps.unit_ms = unit_ms or stamps.unit_ms
    times, words, count = array("q"), array("Q"), 0
    try:
        for cells in table.rows(layout):
            whole = len(cells) == len(labels)
            levels = tuple(map(cells.__getitem__, channels.usable)) if whole else None
            if levels is None or (word := channels.known.get(levels)) is None:
                if table.is_filler(cells) or _ASIDE.match(f"{cells[0]}."):
                    continue
                table.require(cells, channels.width)
                table.refuse_surplus(cells)
                word = channels.word(cells)
            if layout.time:
                times.append(stamps.read(cells[layout.time.at]))
                words.append(word)
            elif not words or word != words[-1]:
                if count * unit_ms > LONGEST_MS:
                    raise ValueError("the samples span over 100 years. Check the sample rate.")
                times.append(round(count * unit_ms))
                words.append(word)
            count += 1
            if not count & 0xFFFF:
                progress(count)
    except (csv.Error, ValueError) as error:
        raise table.explain(error) from None
    if layout.time:
        stamps.settle(times, words)
    changes = partial(_changes, times, words, channels.bits)
    log = Log(_KIND, channels.sources, changes, True, unusable=channels.unusable)
    log.notes += table.notes
    return log.timed_by(stamps)


def _changes(times_ms: "array[int]", words: "array[int]", bits: dict[int, int]) -> Iterator[Change]:
    before = words[0] ^ ((1 << len(bits)) - 1) if words else 0
    for time_ms, word in zip(times_ms, words, strict=True):
        changed, before = word ^ before, word
        while changed:
            lowest = changed & -changed
            changed ^= lowest
            yield time_ms, bits[lowest.bit_length() - 1], word & lowest != 0
