"""What every importer makes of its file: named sources, each high or low as time goes on."""

from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ..errors import quoted
from ..stamps import Stamps
from ..tables.headings import folded

MOST_SOURCES = 100_000
Change = tuple[int, int, bool]  # a time in ms, a source's number, and whether it is high


class Source(NamedTuple):
    scope: str  # its controller, station or module, since names repeat between those
    name: str

    def __str__(self) -> str:
        return f"{self.scope}/{self.name}" if self.scope else self.name


@dataclass
class Log:
    kind: str
    sources: list[Source]
    changes: Callable[[], Iterator[Change]]  # in order of time; a level may be given again
    sampled: bool = False  # it gives each source's level at the start, and not only changes
    start: str | None = None  # what time 0 stands for
    notes: list[str] = field(default_factory=list)
    doubts: dict[int, str] = field(default_factory=dict)  # to be told if that source is used
    unusable: dict[int, str] = field(default_factory=dict)  # why that source cannot be

    def timed_by(self, stamps: Stamps) -> "Log":
        self.start = stamps.start
        self.notes += ["The log's rows were not in order of time, and were sorted."] * (
            stamps.were_sorted
        )
        self.notes += stamps.notes
        return self


class Events:
    """Changes, packed small. Source 0 takes the rows that count only for their time."""

    def __init__(self, typecode: str = "I", any_spelling: bool = True) -> None:
        self.times = array("q")
        self.codes = array(typecode)  # twice the source's number, plus 1 for high
        self._any_spelling = any_spelling
        self._sources: list[Source] = []
        self._numbers: dict[Source, int] = {}

    def code(self, source: Source, high: bool) -> int:
        if source not in self._numbers:
            # Two spellings of one name would each get half of its changes.
            key = Source(*(folded(p).rstrip(".") for p in source)) if self._any_spelling else source
            if key not in self._numbers:
                if len(self._sources) == MOST_SOURCES:
                    raise ValueError(f"a log may have {MOST_SOURCES:,} sources at most. Split it.")
                self._sources.append(source)
                self._numbers[key] = len(self._sources)
            self._numbers[source] = self._numbers[key]
        return 2 * self._numbers[source] + high

    def changes(self) -> Iterator[Change]:
        for time_ms, code in zip(self.times, self.codes, strict=True):
            if code:
                yield time_ms, (code >> 1) - 1, code & 1 == 1

    def log(self, kind: str) -> Log:
        log = Log(kind, self._sources, self.changes)
        bare = {source.name for source in self._sources if not source.scope}
        split = bare & {source.name for source in self._sources if source.scope}
        for number, source in enumerate(self._sources if self._any_spelling else ()):
            if source.name in split:
                log.doubts[number] = (
                    f"may lack changes: only some rows for {quoted(source.name)} name their"
                    " station or controller."
                )
        return log
