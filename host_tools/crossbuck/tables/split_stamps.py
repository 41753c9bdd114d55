"""Joins up a stamp whose date, milliseconds or AM and PM have columns of their own."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from ..errors import quoted
from ..reading_options import Times
from ..times.clocks import PACKED, unpacked
from ..times.dates import readings
from ..units import DAY_MS, clock
from .headings import TimeColumn, folded, unit_in

_TIME_OF_DAY = re.compile(r"\s*[0-9]{1,2}(:[0-9]|\.[0-9]{2}\.[0-9]{2})[^/]*")
_WHOLE_SECONDS = re.compile(r"(.*[0-9]:[0-9]{2}:[0-9]{2})(?![0-9.,:])(.*)")
_HALF = re.compile(r"[ap]\.? ?m\.?")
_ITS_TIME = re.compile(r"(?i)[ T][0-9]{1,2}:[0-9]{2}.*")
_FRACTION = re.compile(r"0?\.[0-9]+|0")


def with_whole_stamps(
    rows: Iterable[list[str]],
    time: TimeColumn,
    heads: Sequence[str],
    times: Times | None,
    notes: list[str],
) -> Iterable[list[str]]:
    """The first row shows what the other columns hold."""
    rows, at = iter(rows), time.at
    lead = []
    for first in rows:
        lead.append(first)
        if re.search(r"\w", "".join(first)):
            break
    rows = chain(lead, rows)
    if not lead or len(first) <= at:
        return rows if time.date_at is None else _with_dates(rows, at, time.date_at)
    others = {n: folded(cell) for n, cell in enumerate(first[: len(heads)]) if n != at}

    def taken(column: int, what: str) -> int:
        notes.append(f"The column {quoted(heads[column] or first[column])} was taken as {what}.")
        return column

    if _WHOLE_SECONDS.fullmatch(first[at]):
        for n in [n for n in others if unit_in(heads[n]) == "ms"][:1]:
            if re.fullmatch("[0-9]{0,3}", others[n]):
                rows = _with_milliseconds(rows, at, taken(n, "the time's milliseconds"))
    if ":" in first[at] and not _HALF.search(folded(first[at])):
        for n in [n for n, cell in others.items() if _HALF.fullmatch(cell)][:1]:
            rows = _with_half(rows, at, n)

    date_at, is_clock = time.date_at, _TIME_OF_DAY.fullmatch(first[at])
    is_packed = times in (None, Times.hhmmss) and PACKED.fullmatch(first[at].strip())
    if date_at is None and (is_clock or times is Times.hhmmss):
        dates = [n for n, cell in others.items() if readings(_ITS_TIME.sub("", cell))]
        dates = [n for n in dates if not others[n].isdigit() or "dat" in folded(heads[n])]
        if len(dates) > 1:
            raise ValueError("several columns hold a date. Head the right one: date.")
        date_at = taken(dates[0], "the date") if dates else None
    if date_at is None:
        return rows
    if times is Times.days and _FRACTION.fullmatch(first[at].strip()):
        return _with_dates(_as_clocks(rows, at), at, date_at)
    if is_packed or times is Times.hhmmss:
        return _with_dates(_unpacked(rows, at), at, date_at)
    if not re.search("[:/-]", first[at]) and re.search("[0-9]", others.get(date_at, "")):
        notes.append("The times are bare numbers, so the column of dates was not used.")
    return _with_dates(rows, at, date_at)


def _unpacked(rows: Iterable[list[str]], at: int) -> Iterator[list[str]]:
    for cells in rows:
        cells[at : at + 1] = map(unpacked, cells[at : at + 1])
        yield cells


def _as_clocks(rows: Iterable[list[str]], at: int) -> Iterator[list[str]]:
    for cells in rows:
        if len(cells) > at and _FRACTION.fullmatch(cells[at].strip()):
            time_ms = min(round(float(cells[at]) * DAY_MS), DAY_MS - 1)
            cells[at] = f"{clock(time_ms)}.{time_ms % 1000:03d}"
        yield cells


def _with_milliseconds(rows: Iterable[list[str]], at: int, ms_at: int) -> Iterator[list[str]]:
    for cells in rows:
        if len(cells) > max(at, ms_at) and (found := _WHOLE_SECONDS.fullmatch(cells[at])):
            if not re.fullmatch("[0-9]{0,3}", count := cells[ms_at].strip()):
                raise ValueError(
                    f"{quoted(count)} is not the milliseconds of a time."
                    " If that column is something else, give it another heading."
                )
            cells[at] = f"{found[1]}.{count.zfill(3)}{found[2]}"
        yield cells


def _with_half(rows: Iterable[list[str]], at: int, half_at: int) -> Iterator[list[str]]:
    for cells in rows:
        if len(cells) > max(at, half_at) and ":" in cells[at]:
            if not _HALF.fullmatch(folded(cells[half_at])):
                raise ValueError(f"{quoted(cells[half_at])} is neither AM nor PM. Give one.")
            cells[at] += f" {cells[half_at]}"
        yield cells


def _with_dates(rows: Iterable[list[str]], at: int, date_at: int) -> Iterator[list[str]]:
    """A blank date is the one above it. A bare number counts days, and a weekday is no help."""
    date, day = "", None
    for cells in rows:
        if len(cells) > max(at, date_at) and _TIME_OF_DAY.fullmatch(cells[at]):
            date = _ITS_TIME.sub("", cells[date_at].strip()) or date
            if re.fullmatch("[0-9]{1,5}", date):
                if day and {day, int(date)} in ({1, 28}, {1, 29}, {1, 30}, {1, 31}):
                    raise ValueError("the day of the month starts again here. Give whole dates.")
                day = int(date)
                cells[at] = f"{day} days {cells[at].strip()}"
            elif re.search("[0-9]", date):
                cells[at] = f"{date} {cells[at].strip()}"
        yield cells
