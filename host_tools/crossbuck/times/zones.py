"""Takes the clock changes out of local times, which count milliseconds by `date.toordinal`."""

from array import array
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import cache
from itertools import accumulate, pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from ..units import DAY_MS
from .order import HOUR_MS, SLIGHTLY_MS, BadRow, steps

_MS = timedelta(milliseconds=1)
_LAST_MS = (datetime.max - datetime.min) // _MS
_USUAL_ZONES = (
    *("America/New_York", "Europe/London", "Europe/Berlin", "Europe/Helsinki"),
    *("Australia/Sydney", "Pacific/Auckland"),
)
_CHANGING_HOURS = (23, 0, 1, 2, 3)
_RUN = 4  # this many rows on each side of a step back are more than strays
_FIX = "If the clocks changed, add --time-zone, as America/Denver. If not, add --time-zone UTC."


class ClockChange(NamedTuple):
    """The local times that are skipped, or that come twice."""

    from_ms: int
    to_ms: int
    shift_ms: int


def _moment(time_ms: int) -> datetime:
    return datetime.min + min(max(time_ms - DAY_MS, 0), _LAST_MS) * _MS


def shown(time_ms: int, down_to: str = "seconds") -> str:
    return _moment(time_ms).isoformat(" ", down_to)


def clock_changes(zone: ZoneInfo, first_ms: int, last_ms: int) -> tuple[ClockChange, ...]:
    def east_ms(utc_ms: int) -> int:
        offset = _moment(utc_ms).replace(tzinfo=UTC).astimezone(zone).utcoffset()
        return (offset or timedelta()) // _MS

    found = []
    with suppress(OverflowError):  # the years 1 and 9999, in which no clocks change
        for low, high in pairwise(range(first_ms - DAY_MS, last_ms + 8 * DAY_MS, 7 * DAY_MS)):
            old, new = east_ms(low), east_ms(high)
            if old != new:
                at = low + bisect_right(range(low, high), False, key=lambda t: east_ms(t) == new)
                found.append(ClockChange(at + min(old, new), at + max(old, new), new - old))
    return tuple(each for each in found if each.from_ms <= last_ms and each.to_ms > first_ms)


def in_zone(times_ms: "array[int]", zone: ZoneInfo) -> list[str]:
    """Rewrites local times, oldest first, as if the clocks had never changed. Returns notes."""
    changes = clock_changes(zone, min(times_ms), max(times_ms))
    if not changes:
        return []
    starts = [change.from_ms for change in changes]
    shifts_ms = [0, *accumulate(change.shift_ms for change in changes)]
    inside = defaultdict(list)
    for index, time_ms in enumerate(times_ms):
        if (count := bisect_right(starts, time_ms)) and time_ms < changes[count - 1].to_ms:
            inside[changes[count - 1]].append(index)
    notes: list[str] = []
    early = {}
    for change, rows in inside.items():
        if change.shift_ms > 0:
            message = f"the clocks skipped {shown(times_ms[rows[0]])} in {zone.key}."
            raise BadRow(rows[0], f"{message} If the logger's did not, add --time-zone UTC.")
        for index in rows[: _first_time_round(times_ms, rows, notes)]:
            early[index] = change.shift_ms
    for index, time_ms in enumerate(times_ms):
        times_ms[index] = time_ms - shifts_ms[bisect_right(starts, time_ms)] + early.get(index, 0)
    return notes[:1]


def _first_time_round(times_ms: Sequence[int], rows: list[int], notes: list[str]) -> int:
    """How many of the rows in a repeated hour came before the clocks went back."""
    own_ms = [times_ms[index] for index in rows]
    backs = [count for count, step_ms in enumerate(steps(own_ms), 1) if step_ms < -SLIGHTLY_MS]
    if len(backs) > 1:
        raise BadRow(
            rows[backs[1]],
            "the time goes back more than once in the hour when the clocks changed."
            " Give each row its offset from UTC, as -05:00, or if they did not, --time-zone UTC.",
        )
    if backs:
        return backs[0]
    notes.append(
        f"{shown(own_ms[0])} came twice, and the rows do not show which is meant."
        " The clock change was put in the longest quiet spell."
    )
    if rows[-1] + 1 == len(times_ms):
        return len(rows)
    if rows[0] == 0:
        return 0
    gaps_ms = list(steps([times_ms[rows[0] - 1], *own_ms, times_ms[rows[-1] + 1]]))
    return gaps_ms.index(max(gaps_ms))


def in_unknown_zone(times_ms: "array[int]", codes: "array[int]", wary: bool) -> list[str] | None:
    """As `in_zone`, if the rows themselves show the clocks going back. Otherwise None.

    Sorting a repeated hour would shuffle its trains together. If `wary`, it refuses one that no
    zone explains.
    """
    for index, step_ms in enumerate(steps(times_ms), 1):
        if not -HOUR_MS <= step_ms < -SLIGHTLY_MS or _repeats_rows(times_ms, codes, index):
            continue
        was_ms, now_ms = times_ms[index - 1], times_ms[index]
        jump = f"from {shown(was_ms)} to {shown(now_ms)[11:]}"
        refusal = BadRow(index, f"the time goes back {jump}. {_FIX}")
        hour = now_ms // HOUR_MS
        if hour == was_ms // HOUR_MS and (zones := _zones_that_repeat(hour)):
            span_ms = min(times_ms), max(times_ms)
            by_changes = {clock_changes(zone, *span_ms): zone for zone in zones}
            if len(by_changes) > 1:
                raise refusal
            try:
                notes = in_zone(times_ms, zones[0])
            except BadRow:
                raise refusal from None
            fix = "If they did not, add --time-zone UTC."
            return [f"The step {jump} was read as the clocks going back. {fix}", *notes]
        before, after = times_ms[max(index - _RUN, 0) : index], times_ms[index : index + _RUN]
        stays_back = len(before) == len(after) == _RUN and min(before) > max(after)
        at_night = hour == was_ms // HOUR_MS and hour % 24 in _CHANGING_HOURS
        if wary and (stays_back or (at_night and max(after[:2]) < was_ms)):
            raise refusal
    return None


def _repeats_rows(times_ms: "array[int]", codes: "array[int]", index: int) -> bool:
    """Two exports that overlap go back in time too."""
    start = index
    while start and times_ms[start - 1] >= times_ms[index] and index - start < 100_000:
        start -= 1
    size = min(index - start, len(codes) - index)
    again = set(zip(times_ms[index : index + size], codes[index : index + size], strict=True))
    seen = set(zip(times_ms[start:index], codes[start:index], strict=True))
    return all(row in seen for row in again if row[0] < times_ms[index - 1])


@cache
def _every_zone() -> list[ZoneInfo]:
    return [ZoneInfo(name) for name in sorted(available_timezones())]


@cache
def _zones_that_repeat(hour: int) -> list[ZoneInfo]:
    if hour % 24 not in _CHANGING_HOURS:
        return []
    first = _moment(hour * HOUR_MS + HOUR_MS // 2)
    second, nothing = first.replace(fold=1), timedelta()
    return [
        zone
        for zone in _every_zone()
        if (zone.utcoffset(first) or nothing) - (zone.utcoffset(second) or nothing) == HOUR_MS * _MS
    ]


def unseen_changes(times_ms: Sequence[int], later_ms: int = 0) -> Iterator[str]:
    """A note for each usual clock change that the rows, moved `later_ms` on, may hide."""
    first_ms, last_ms = min(times_ms) + later_ms, max(times_ms) + later_ms
    with suppress(ZoneInfoNotFoundError):
        for name in _USUAL_ZONES:
            for from_ms, to_ms, shift_ms in clock_changes(ZoneInfo(name), first_ms, last_ms):
                skipped = range(from_ms - later_ms, to_ms - later_ms)
                if shift_ms < 0 or not any(map(skipped.__contains__, times_ms)):
                    yield (
                        f"The times were read as if the clocks never changed, but on"
                        f" {shown(from_ms)[:10]} they did in places such as {name}."
                        " Add --time-zone with the logger's zone, or with UTC."
                    )
