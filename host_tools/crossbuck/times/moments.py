"""Dates and times, and times of day.

What one means can hang on later rows, so each is read as a stand-in, and `settle` turns those
into milliseconds. A stand-in counts microseconds; a negative one has its date still to be settled.
"""

import re
from array import array
from datetime import datetime, timedelta
from itertools import chain
from typing import Protocol

from ..errors import Refusal, quoted
from ..reading_options import ReadingOptions, Times
from ..units import DAY_MS, clock
from . import zones
from .clocks import DAY_US, SECOND_US, Stamp, split_stamp
from .dates import Calendar
from .midnights import cross_midnights, refuse_lost_hours
from .order import SLIGHTLY_MS, BadRow, newest_first, rewrite, steps

LONGEST_MS = 36_525 * DAY_MS  # 100 years
_SPREADSHEET_DAY_0 = datetime(1899, 12, 30).toordinal()
_DAYS = re.compile("([0-9]{1,5}) days?,?")  # as Python prints a duration
_US = timedelta(microseconds=1)
_ROOM_US = 4 * DAY_US  # for a time of day, less its offset from UTC
_DATES, _CLOCKS = "a date and time", "a time of day"
_SPREADSHEET_FIX = (
    "If a spreadsheet has dropped the {}, format the column as yyyy-mm-dd hh:mm:ss.000,"
    " and save it again."
)


class Place(Protocol):
    """Where a reader has got to in its file."""

    @property
    def line(self) -> int: ...

    def refuse(self, message: str, line: int | None = None) -> Refusal: ...


class OneKind:
    """Holds a file's times to the kind of its first."""

    def __init__(self, place: Place) -> None:
        self._place = place
        self.name: str | None = None
        self.has_offsets = False
        self.first_line = 0

    def expect(self, name: str, text: str, has_offset: bool = False) -> None:
        if self.name is None:
            self.name, self.has_offsets, self.first_line = name, has_offset, self._place.line
        elif self.name != name:
            first = f"line {self.first_line} has {self.name}"
            raise ValueError(f"{quoted(text)} is {name}, but {first}. Use one kind.")
        elif self.has_offsets != has_offset:
            raise ValueError(f"{quoted(text)}: give every row an offset from UTC, or none of them.")


class Moments:
    def __init__(self, place: Place, kind: OneKind, options: ReadingOptions, unit: str) -> None:
        self._place, self._kind, self._zone = place, kind, options.zone
        self._two_fields, self._in_utc = options.times or unit, unit == "utc"
        self._calendar = Calendar(options.times)
        self._seen_iso = False
        self._lines = array("I")
        self.notes: list[str] = []

    def _take(self, kind: str, text: str, has_offset: bool) -> None:
        self._kind.expect(kind, text, has_offset)
        self._lines.append(self._place.line)

    def iso(self, moment: datetime, text: str) -> int:
        offset = moment.utcoffset()
        self._take(_DATES, text, offset is not None)
        self._seen_iso = True
        if text[13:14] == "." and not self.notes:
            self.notes.append(f"{quoted(text)} was read as {moment}. Write its time with colons.")
        time_s = moment.toordinal() * 86_400 + moment.hour * 3600 + moment.minute * 60
        time_us = (time_s + moment.second) * SECOND_US + moment.microsecond
        return time_us - offset // _US if offset else time_us

    def day_number(self, days: float, text: str) -> int:
        if not 0 <= days < 200_000:
            raise ValueError(f"{quoted(text)} is not a spreadsheet's day number. Check --times.")
        self._take(_DATES, text, False)
        return _SPREADSHEET_DAY_0 * DAY_US + round(days * DAY_MS) * 1000

    def other(self, text: str) -> int | None:
        """`text` is in lower case, with single spaces. None if it is no stamp."""
        stamp = split_stamp(text) or Stamp(text, 0, None, False)
        if "day" in text and (days := _DAYS.fullmatch(stamp.date)):
            stamp = Stamp("", int(days[1]) * DAY_US + stamp.time_us, None, False)
        time_us, has_offset = stamp.time_us - (stamp.east_us or 0), stamp.east_us is not None
        if stamp.date or not text:
            if (date := self._calendar.number(stamp.date, self._place.line)) is None:
                return None
            self._take(_DATES, text, has_offset)
            return ~(date * _ROOM_US + DAY_US + time_us)
        self._take(_CLOCKS, text, has_offset)
        if not stamp.two_fields or self._two_fields == Times.hours_minutes:
            return time_us
        if self._two_fields == Times.minutes_seconds:
            return time_us // 60
        raise ValueError(
            f"{quoted(text)} may be hours and minutes, or minutes and seconds."
            f" Add --times hh:mm or --times mm:ss. {_SPREADSHEET_FIX.format('hours')}"
        )

    def settle(self, times: "array[int]", codes: "array[int]") -> str:
        """Returns the earliest, in words. The rows are left in the file's order."""
        dates = self._calendar.settle(self._seen_iso)
        is_dated = self._kind.name == _DATES
        is_local = is_dated and not (self._kind.has_offsets or self._in_utc)
        if dates.doubt and (dates.matters or (is_local and self._zone and self._zone.key != "UTC")):
            raise self._place.refuse(dates.doubt[1], dates.doubt[0])
        self.notes += filter(None, [dates.note])
        if days := dates.days:
            rewrite(
                times,
                lambda t: t if t >= 0 else (days[~t // _ROOM_US] - 1) * DAY_US + ~t % _ROOM_US,
            )
        first_us = times[0]
        rewrite(times, lambda time_us: first_us // 1000 + round((time_us - first_us) / 1000))
        for time_ms in (min(times), max(times)):
            if abs(time_ms - times[0]) > LONGEST_MS:
                message = "this is over 100 years from the first row. Check the year."
                raise self._place.refuse(message, self._lines[times.index(time_ms)])
        if not any(time_ms % 60_000 for time_ms in times) and 0 in steps(times):
            self.notes.append(f"Every time is a whole minute. {_SPREADSHEET_FIX.format('seconds')}")
        if self._zone and not is_dated:
            self.notes.append("--time-zone has no effect on times without their dates.")
        if is_local or not is_dated:
            self._follow_the_clock(
                times, codes, [(d - days[0]) * DAY_MS for d in dates.other_starts]
            )
        del self._lines[:]
        if not is_dated:
            return clock(min(times) % DAY_MS) + f".{min(times) % 1000:03d}"
        start = zones.shown(min(times), "milliseconds") + " UTC" * (not is_local)
        return start[len("2026-05-04 ") :] if dates.doubt else start

    def _follow_the_clock(
        self, times_ms: "array[int]", codes: "array[int]", later_ms: list[int]
    ) -> None:
        """`later_ms` has how much later the dates would be, in each other order they may have."""
        goes_far_back = min(steps(times_ms), default=0) < -SLIGHTLY_MS
        turned = (times_ms, codes, self._lines) if newest_first(times_ms) else ()
        for column in turned:
            column.reverse()
        try:
            if self._kind.name == _CLOCKS and self._two_fields == Times.minutes_seconds:
                refuse_lost_hours(times_ms)
            elif self._kind.name == _CLOCKS:
                if self._kind.has_offsets or max(times_ms) <= DAY_MS:
                    self.notes += cross_midnights(times_ms)
            elif self._zone:
                self.notes += zones.in_zone(times_ms, self._zone)
            elif notes := _in_unknown_zone(times_ms, codes, later_ms, goes_far_back):
                self.notes += notes
            else:
                unseen = chain(*(zones.unseen_changes(times_ms, ms) for ms in (0, *later_ms)))
                self.notes += filter(None, [next(unseen, None)])
        except BadRow as error:
            raise self._place.refuse(str(error), self._lines[error.index]) from None
        for column in turned:
            column.reverse()


def _in_unknown_zone(
    times_ms: "array[int]", codes: "array[int]", later_ms: list[int], wary: bool
) -> list[str] | None:
    """The night when the clocks went back may be this one only in another order of the date."""
    for shift_ms in later_ms:
        rewrite(times_ms, shift_ms.__add__)
        if notes := zones.in_unknown_zone(times_ms, codes, wary=False):
            return notes
        rewrite(times_ms, shift_ms.__rsub__)
    return zones.in_unknown_zone(times_ms, codes, wary)
