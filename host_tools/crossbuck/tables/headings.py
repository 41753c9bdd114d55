"""Finds columns by their headings, however those are spelt."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

TIME_NAMES = (
    *("time", "timestamp", "datetime", "dateandtime", "eventtime", "localtime", "timeofday"),
    *("elapsed", "elapsedtime", "t", "ts", "utc"),
    *("seconds", "milliseconds", "millis", "microseconds", "micros", "nanoseconds"),
)
SIGNAL_NAMES = ("signal", "signalname", "channel", "circuit", "trackcircuit", "input", "name")
VALUE_NAMES = ("value", "state", "status", "level")
_UNITS = {
    spelling: spellings.split()[0]
    for spellings in (
        *("s sec secs second seconds", "ms msec millis milliseconds", "ns nanoseconds"),
        *("us \u03bcs usec micros microseconds", "min mins minutes", "h hr hours"),
        *("days day d", "utc gmt z", "hh:mm h:mm", "mm:ss m:ss"),
    )
    for spelling in spellings.split()
}


def folded(cell: str) -> str:
    """Less its letter case, its padding, and what cannot be seen."""
    text = unicodedata.normalize("NFKC", cell).casefold()
    return re.sub("[\0\x1a\u200b\u200e\u200f\ufeff]", "", text).strip()


def unit_in(cell: str) -> str | None:
    return _UNITS.get(folded(cell).strip("()[]"))


def _name_and_unit(cell: str) -> tuple[str, str]:
    text, unit = folded(cell)[:100], ""
    if found := re.fullmatch(r"(.+?)\s*[(\[](.*)[)\]]", text):
        text, unit = found[1], _UNITS.get(found[2].strip(), found[2])
    elif (found := re.fullmatch(r"(.+?)[ _/](\w+)", text)) and found[2] in _UNITS:
        text, unit = (text, "") if found[2] == "day" else (found[1], _UNITS[found[2]])
    name = re.sub(r"[\W_]", "", text)
    return name, unit or _UNITS.get(name, "")


@dataclass(frozen=True)
class TimeColumn:
    at: int
    unit: str = ""
    date_at: int | None = None  # of a column that has the date alone


class Headings:
    def __init__(self, cells: Sequence[str]) -> None:
        self._cells = cells
        self._columns = [_name_and_unit(cell) for cell in cells]

    def find(self, names: Sequence[str]) -> int | None:
        """The column with the earliest of these names. Two of one name are no answer."""
        for name in names:
            named = [at for at, column in enumerate(self._columns) if column[0] == name]
            if len(named) > 1:
                exact = [at for at in named if folded(self._cells[at]) == name]
                named = exact or [at for at in named if self._columns[at][1] == "s"]
                return named[0] if len(named) == 1 else None
            if named:
                return named[0]
        return None

    def time(self) -> TimeColumn | None:
        at, date_at = self.find(TIME_NAMES), self.find(("date", "day"))
        if at is None:
            at, date_at = self.find(("date",)), None
        return None if at is None else TimeColumn(at, self._columns[at][1], date_at)
