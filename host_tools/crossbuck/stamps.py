"""The time column of a file: numbers, dates and times, or times of day."""

import re
import unicodedata
from array import array
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime

from .errors import quoted
from .reading_options import NO_OPTIONS, Decimal, ReadingOptions, Times
from .times.clocks import PACKED, split_stamp, unpacked
from .times.dates import readings
from .times.moments import LONGEST_MS as LONGEST_MS
from .times.moments import Moments, OneKind, Place
from .times.numbers import PLAIN, Numbers
from .times.order import put_in_order, rewrite, steps
from .units import DAY_MS, TIME

_UNITS_MS = {"s": 1000, "ms": 1, "us": 1e-3, "ns": 1e-6, "min": 6e4, "h": 3.6e6, "days": DAY_MS}
_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_SINCE_1970_MS = 10**12  # a count this big is a computer's clock, and not a time since the start
_PACKED_DATE = re.compile(rf"(20[0-9]{{6}})({PACKED.pattern})")
_NUMBERS = "a number"


class Stamps:
    """Reads one file's times, which must all be of one kind. A ValueError gives the fix.

    What `read` returns is not a time until it has been through `settle`.
    """

    def __init__(
        self,
        place: Place,
        options: ReadingOptions = NO_OPTIONS,
        unit: str = "",
        decimal_comma: bool = False,
        any_start: bool = False,
    ) -> None:
        """`unit` is the column heading's. With `any_start`, numbers may be negative."""
        self._place, self._options, self._decimal_comma = place, options, decimal_comma
        self._unit = str(options.times) if options.times in _UNITS_MS else unit or "s"
        self.unit_ms = _UNITS_MS.get(self._unit, 1000)
        self._least_ms = -LONGEST_MS if any_start else 0
        self._kind, self._numbers = OneKind(place), Numbers(options.decimal)
        self._moments = Moments(place, self._kind, options, unit)
        self._plain = self._finer_than_ms = False
        self._first = self._three_places = ""  # numbers, as they were written
        self.notes = self._moments.notes
        self.start: str | None = None  # what time 0 stands for, once settled
        self.were_sorted = False

    def read(self, text: str) -> int:
        if self._plain and PLAIN.fullmatch(text):
            if text[-4:-3] == ".":
                self._three_places = text
            return self._whole_ms(float(text) * self.unit_ms, text)
        if _ISO_DATE.match(text):
            try:
                moment = datetime.fromisoformat(text)
            except ValueError:
                return self._unusual(text)
            return self._moments.iso(moment, text)
        return self._unusual(text)

    def _whole_ms(self, time_ms: float, text: str) -> int:
        if not self._least_ms <= time_ms <= LONGEST_MS:
            fix = " If they are not seconds, add --times ms or --times us." * (time_ms > 0)
            raise ValueError(f"{quoted(text)} is out of range. Give 0 to 100 years.{fix}")
        whole_ms = round(time_ms)
        if abs(time_ms - whole_ms) > 0.001:
            self._finer_than_ms = True
        return whole_ms

    def _unusual(self, typed: str) -> int:
        text = " ".join(unicodedata.normalize("NFKC", typed).lower().split())
        text = text.replace("\u2212", "-").lstrip("'\ufeff")  # a spreadsheet's ' marks text
        if self._options.times is Times.hhmmss:
            text = unpacked(text)
        if self.unit_ms == 1000 and (found := _PACKED_DATE.fullmatch(text)):
            text = f"{found[1]} {found[2]}"
        if _ISO_DATE.match(text):
            moment = None
            with suppress(ValueError):
                moment = datetime.fromisoformat(re.sub(" ?utc$|z$", "Z", text))
            if moment:
                return self._moments.iso(moment, text)
        if ":" not in text and (number := self._numbers.read(text, self._place.line)) is not None:
            return self._number(number, text)
        if (stand_in := self._moments.other(text)) is not None:
            return stand_in
        try:
            time_ms = TIME.read(text)
        except ValueError:
            what = "a date and time" if re.search("[0-9][-/.][0-9]+[-/.]", text) else "a time"
            if (stamp := split_stamp(text)) and readings(f"{stamp.date} 2000"):
                raise ValueError(
                    f"{quoted(typed.strip())} has no year. Give whole dates, as 2026-05-04."
                ) from None
            raise ValueError(
                f"{quoted(typed.strip())} is not {what}. Give seconds, as 37.27,"
                " or a date and time, as 2026-05-04 06:10:37.27."
            ) from None
        self._kind.expect(_NUMBERS, text)
        return self._whole_ms(time_ms, text)

    def _number(self, number: float, text: str) -> int:
        if self._unit == "days":
            return self._moments.day_number(number, text)
        self._kind.expect(_NUMBERS, text)
        if self._unit not in (*_UNITS_MS, "utc"):
            raise ValueError(
                f"the times are headed {quoted(self._unit)}, but {quoted(text)} is a bare number."
                " Add --times s, --times ms, --times us or --times days."
            )
        self._plain = self._options.decimal is not Decimal.comma
        self._plain &= self._options.times is not Times.hhmmss
        self._first = self._first or text
        if text[-4:-3] == ".":
            self._three_places = text
        return self._whole_ms(number * self.unit_ms, text)

    def settle(self, times: "array[int]", codes: "array[int]") -> None:
        """Turns all that `read` gave into milliseconds from time 0, and sorts `codes` with them."""
        if not times:
            return
        if self._kind.name != _NUMBERS:
            self.start = self._moments.settle(times, codes)
        self._check_the_comma()
        self.were_sorted = put_in_order(times, codes)
        if self._kind.name == _NUMBERS:
            self._refuse_day_numbers(times)
            self._note_packed_clocks(times)
            # A recording's seconds are taken as they stand, so that its stored traces still match.
            may_move = self._least_ms or self.unit_ms != 1000
            is_far = not 0 <= times[0] < _SINCE_1970_MS
            if (may_move and is_far) or self._options.times is Times.unix:
                self.start = f"{times[0] / 1000:.3f} s"
            elif is_far and not self._options.times:
                self.notes.append("To count Unix times from the first row, add --times unix.")
        if self.start:
            rewrite(times, times[0].__rsub__)

    def _note_packed_clocks(self, times_ms: Sequence[int]) -> None:
        if self._options.times or self.unit_ms != 1000 or not PACKED.fullmatch(self._first):
            return
        if all(PACKED.fullmatch(f"{time_ms // 1000:06d}") for time_ms in times_ms):
            self.notes.append(
                f"{quoted(self._first)} was read as seconds."
                f" If it is {unpacked(self._first)}, add --times hhmmss."
            )

    def _check_the_comma(self) -> None:
        if self._three_places and self._numbers.seen_decimal_comma and not self._options.decimal:
            self.notes.append(
                f"The point in {quoted(self._three_places)} was read as decimals, though other rows"
                " have a decimal comma. If it marks thousands, add --decimal comma."
            )
        if doubt := self._numbers.doubt:
            line, cause = doubt
            if not self._decimal_comma:
                raise self._place.refuse(f"{cause} Add --decimal comma or --decimal point.", line)
            self.notes.append(
                f"On line {line}, {cause} It was read as decimals. If wrong, add --decimal point."
            )

    def _refuse_day_numbers(self, times_ms: Sequence[int]) -> None:
        """Days since 1900, taken for seconds, put every change a few milliseconds from the next."""
        if self._options.times is Times.s or self.unit_ms != 1000:
            return
        if not self._finer_than_ms or len(times_ms) < 2:
            return
        if times_ms[-1] <= 1000 and not self._least_ms:
            self.notes.append("It all takes under 1 s. If the times are days, add --times days.")
        mean_gap_ms = (times_ms[-1] - times_ms[0]) / (len(times_ms) - 1)
        if not 30_000_000 < times_ms[0] < 75_000_000:
            return
        # Trains may be days apart, and then only the changes of each one are close.
        if mean_gap_ms < 250 or sum(step < 5 for step in steps(times_ms)) > len(times_ms) / 2:
            raise self._place.refuse(
                "these times look like a spreadsheet's day numbers, not seconds."
                " Add --times days or --times s.",
                self._kind.first_line,
            )
