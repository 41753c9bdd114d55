"""Gives times of day the dates that they lack."""

from array import array

from ..units import DAY_MS, clock
from .order import HOUR_MS, SLIGHTLY_MS, BadRow, steps

_NIGHT_HOURS = (1, 2, 3)  # those that repeat when the clocks go back
_FIX = "Add a date column, or count the hours on past 24."


def cross_midnights(times_ms: "array[int]") -> list[str]:
    """Rewrites times of day, oldest first, to run on past midnight. Returns notes."""
    notes: dict[str, str] = {}
    ahead_ms = 0  # of the clock, since it was put back
    before_ms = latest_ms = times_ms[0]
    for index, time_ms in enumerate(times_ms):
        step_ms = (time_ms + ahead_ms - latest_ms) % DAY_MS
        back_ms = DAY_MS - step_ms
        if back_ms <= SLIGHTLY_MS:
            times_ms[index] = latest_ms - back_ms
            continue
        if step_ms > DAY_MS // 2 or back_ms <= latest_ms - before_ms:
            was_ms = (latest_ms - ahead_ms) % DAY_MS
            jump = f"from {clock(was_ms)} to {clock(time_ms % DAY_MS)}"
            hour = was_ms // HOUR_MS
            if back_ms < HOUR_MS and hour == time_ms // HOUR_MS and hour in _NIGHT_HOURS:
                ahead_ms, step_ms = ahead_ms + HOUR_MS, HOUR_MS - back_ms
                notes.setdefault("clock", f"The step {jump} was read as the clocks going back.")
            elif back_ms <= max(HOUR_MS, latest_ms - before_ms):
                message = f"the time goes {jump}: the next day, or a row out of order? {_FIX}"
                raise BadRow(index, message)
            elif time_ms < was_ms:
                notes.setdefault("day", f"The step {jump} was read as going into the next day.")
        if step_ms:
            before_ms, latest_ms = latest_ms, latest_ms + step_ms
        times_ms[index] = latest_ms
    return list(notes.values())


def refuse_lost_hours(times_ms: "array[int]") -> None:
    for index, step_ms in enumerate(steps(times_ms), 1):
        if step_ms < -SLIGHTLY_MS:
            raise BadRow(
                index,
                "the minutes go back here, so the hours are missing. A spreadsheet drops them:"
                " format the column as yyyy-mm-dd hh:mm:ss.000, and save it again.",
            )
