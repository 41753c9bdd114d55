"""`--map SOURCE=SIGNAL`: which of a log's sources work which signals, and the rows that result."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from ..decoding import misreadings
from ..documents import read_name
from ..errors import Refusal, listed, quoted, suggest
from ..tables.headings import folded
from ..units import stamp
from .log import Log, Source

_CIRCUIT = ("occupied", "clear")


@dataclass(frozen=True)
class Map:
    source: str
    inverted: bool
    signal: str
    values: tuple[str, str]  # for high, and for low


def parse_maps(texts: Sequence[str]) -> list[Map]:
    maps = [_parse(text) for text in texts]
    values: dict[str, tuple[str, str]] = {}
    for each in maps:
        if values.setdefault(each.signal, each.values) != each.values:
            raise Refusal(f"--map: {each.signal} is given two pairs of values. Give it one.")
    return maps


def _parse(text: str) -> Map:
    source, _, signal = (part.strip() for part in text.rpartition("="))
    values = _CIRCUIT
    if found := re.fullmatch(r"(.*?) *: *(\w+) */ *(\w+)", signal):
        signal, values = found[1], (found[2].lower(), found[3].lower())
    # Inside double quotes a shell leaves the backslash that kept the ! from it.
    name = re.sub(r"^\\?! *", "", source)
    if not name or not signal or values[0] == values[1]:
        raise Refusal(
            f"--map: {quoted(text)} is not SOURCE=SIGNAL."
            " Write it as preempt1=1XT, '!D0=1WT' or D1=1KEY:on/off."
        )
    try:
        return Map(name, name != source, read_name(unicodedata.normalize("NFC", signal)), values)
    except ValueError as error:
        raise Refusal(f"--map: {error}") from None


def short_names(sources: Sequence[Source]) -> list[str]:
    """Each source's own name, with its scope if another has that name too."""
    uses = Counter(source.name for source in sources)
    return [source.name if uses[source.name] == 1 else str(source) for source in sources]


def _loose(name: str) -> str:
    return re.sub(r"[\s_]|(?<![0-9])0+(?=[0-9]+/)", "", folded(name)).replace(".", "/")


def find_source(log: Log, wanted: str, path: object) -> int:
    names = [str(source) for source in log.sources]
    for matches in (
        lambda name: name == wanted,
        lambda name: name.endswith(f"/{wanted}"),
        lambda name: f"/{_loose(name)}".endswith(f"/{_loose(wanted)}"),
        lambda name: any(f"/{name}".endswith(f"/{each}") for each in misreadings(wanted)),
    ):
        found = [number for number, name in enumerate(names) if matches(name)]
        if len(found) > 1:
            which = listed(quoted(names[number]) for number in found)
            raise Refusal(f"--map: {path} has more than one {quoted(wanted)}. Name it as {which}.")
        if found and found[0] in log.unusable:
            raise Refusal(log.unusable[found[0]])
        if found:
            return found[0]
    known = [name for name in short_names(log.sources) if name.isprintable()]
    raise Refusal(
        f"--map: {path} has no source {quoted(wanted)}. {suggest(wanted, known)}"
        " Without --map, this lists what the log holds."
    )


class Mapping:
    """A signal that several sources work is high while any of them is."""

    def __init__(self, log: Log, maps: Sequence[Map], path: object) -> None:
        self._log = log
        self._works: dict[int, list[Map]] = defaultdict(list)
        for each in maps:
            self._works[find_source(log, each.source, path)].append(each)
        self._doubts = {n: log.doubts[n] for n in self._works if n in log.doubts}
        self._lost: dict[str, int] = {}

    def rows(self) -> Iterator[tuple[int, str, str]]:
        """A time in ms, a signal and its value, for each change."""
        shown: dict[str, tuple[int, str]] = {}
        for time_ms, signal, value in self._values():
            since_ms, was = shown.get(signal, (-1, ""))
            if value != was:
                if since_ms == time_ms:
                    self._lost.setdefault(signal, time_ms)
                shown[signal] = time_ms, value
                yield time_ms, signal, value

    def _values(self) -> Iterator[tuple[int, str, str]]:
        uses = Counter(each.signal for maps in self._works.values() for each in maps)
        high: dict[str, set[Map]] = defaultdict(set)
        # One source may hand over to another, so their signal waits for the end of the instant.
        held: dict[str, tuple[int, str, str]] = {}
        instant_ms = 0
        for time_ms, source, level in chain(self._before_the_log(), self._log.changes()):
            if held and time_ms != instant_ms:
                yield from held.values()
                held.clear()
            for each in self._works.get(source, ()):
                if uses[each.signal] == 1:
                    yield time_ms, each.signal, each.values[level == each.inverted]
                    continue
                working, instant_ms = high[each.signal], time_ms
                (working.discard if level == each.inverted else working.add)(each)
                held[each.signal] = time_ms, each.signal, each.values[not working]
        yield from held.values()

    def _before_the_log(self) -> Iterator[tuple[int, int, bool]]:
        """A source is off until the log turns it on, which an inverted one must show at once."""
        waiting = set() if self._log.sampled else set(self._works)
        for time_ms, source, level in self._log.changes() if waiting else ():
            if source not in waiting:
                continue
            if not level:
                self._doubts[source] = (
                    f"first goes off, at {stamp(time_ms)} s. The log does not say when it came on,"
                    " so that is left out."
                )
            elif time_ms and any(each.inverted for each in self._works[source]):
                yield 0, source, False
            waiting.remove(source)
            if not waiting:
                return

    def notes(self) -> list[str]:
        """Call this after `rows`."""
        notes = [f"{self._works[n][0].source} {doubt}" for n, doubt in self._doubts.items()]
        if self._lost:
            notes.append(
                f"{listed(self._lost, 'and')} changed more than once within a millisecond, first at"
                f" {stamp(min(self._lost.values()))} s. A replay takes the last value of each."
            )
        return notes
