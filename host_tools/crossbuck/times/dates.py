"""Dates as people write them, and which of day, month and year comes first in a file."""

import re
from dataclasses import dataclass, field
from datetime import date

from ..errors import listed, quoted
from ..reading_options import Times

ORDERS = (Times.month_first, Times.day_first, Times.year_first)
_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_BETWEEN = "[-/., \u5e74\u6708\u65e5]"  # the last three are the CJK year, month and day
_FIELD = r"([0-9]{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?"
_THREE_FIELDS = re.compile(rf"{_FIELD}{_BETWEEN}+{_FIELD}{_BETWEEN}+{_FIELD}{_BETWEEN}*(?:at)?")
_MOST_DATES = 100_000  # a century, in more than one spelling


def readings(text: str) -> dict[Times, int]:
    """The day's ordinal under each order that makes it a date. `text` is in lower case."""
    text = _WEEKDAY.sub("", text)
    found = _THREE_FIELDS.fullmatch(text) or re.fullmatch("([0-9]{4})([0-9]{2})([0-9]{2})", text)
    if not found:
        return {}
    a, b, c = found.groups()
    fields = dict(zip(ORDERS, ((c, a, b), (c, b, a), (a, b, c)), strict=True))
    days = {order: day for order in ORDERS if (day := _ordinal(*fields[order]))}
    if len(days) == 1 and (len(a) == 4 or not (a + b).isdigit()):
        return dict.fromkeys(ORDERS, *days.values())  # its form leaves no choice
    return days


def _ordinal(year: str, month: str, day: str) -> int | None:
    named = [number for number, name in enumerate(_MONTHS, 1) if name.startswith(month)]
    if len(year) not in (2, 4) or len(day) > 2 or (len(month) > 2 and not named):
        return None
    try:
        century = 0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000
        return date(century + int(year), named[0] if named else int(month), int(day)).toordinal()
    except ValueError:
        return None


@dataclass
class Settled:
    days: list[int]  # the ordinal of each date
    other_starts: list[int] = field(default_factory=list)  # what else the first date could be
    doubt: tuple[int, str] | None = None  # a line, and the question to ask if the order matters
    matters: bool = False
    note: str | None = None


class Calendar:
    """Numbers a file's dates as they come, and settles their order once all have been seen."""

    def __init__(self, times: Times | None) -> None:
        self._orders = [order for order in ORDERS if times is order or times not in ORDERS]
        self._because = f"--times is {times}"
        self._numbers: dict[str, int] = {}
        self._dates: list[tuple[int, str, dict[Times, int]]] = []

    def number(self, text: str, line: int) -> int | None:
        if text not in self._numbers:
            if not (days := readings(text)):
                return None
            left = [order for order in self._orders if order in days]
            if not left:
                raise ValueError(
                    f"{quoted(text)} is {next(iter(days))}, but {self._because}."
                    " Write every date one way."
                )
            if len(self._dates) == _MOST_DATES:
                raise ValueError("the dates span over 100 years. Split the file.")
            if left != self._orders:
                self._orders, self._because = left, f"{quoted(text)} on line {line} is {left[0]}"
            self._numbers[text] = len(self._dates)
            self._dates.append((line, text, days))
        return self._numbers[text]

    def settle(self, beside_iso_dates: bool) -> Settled:
        if not self._dates:
            return Settled([])
        days = {order: [each[order] for _, _, each in self._dates] for order in self._orders}
        spans = {order: max(each) - min(each) for order, each in days.items()}
        # 17/04/23 and 18/04/23 could be a year apart, but no one means that.
        if spans.get(Times.year_first, 0) > min(spans.values()):
            del days[Times.year_first]
        first, *others = days.values()
        unsure = [at for at, day in enumerate(first) if any(day != o[at] for o in others)]
        if not unsure:
            return Settled(first)
        line, text, _ = self._dates[unsure[0]]
        matters = beside_iso_dates or any(
            len({a - b for a, b in zip(first, other, strict=True)}) > 1 for other in others
        )
        if re.fullmatch(r"[0-9]+\. ?[0-9]+\. ?[0-9]{4}\.?,?", text):
            note = f"Dates such as {text} were read day first. If wrong, add --times month-first."
            return Settled(days[Times.day_first], note=note if matters else None)
        could_be = (date.fromordinal(each[unsure[0]]) for each in days.values())
        spelt = dict.fromkeys(f"{d.day} {_MONTHS[d.month - 1].title()} {d.year}" for d in could_be)
        question = (
            f"{quoted(text)} may be {listed(spelt)}, and no other date settles it."
            f" Add {listed(f'--times {order}' for order in days)}."
        )
        return Settled(first, [other[0] for other in others], (line, question), matters)
