"""The options that settle what a file leaves in doubt. `replay` and `import` share them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Annotated, Any
from zoneinfo import ZoneInfo, available_timezones

import typer

from .errors import Refusal, quoted, suggest


class Times(StrEnum):
    day_first = "day-first"
    month_first = "month-first"
    year_first = "year-first"
    hours_minutes = "hh:mm"
    minutes_seconds = "mm:ss"
    hhmmss = "hhmmss"
    unix = "unix"
    s = "s"
    ms = "ms"
    us = "us"
    days = "days"


class Decimal(StrEnum):
    point = "point"
    comma = "comma"


@dataclass(frozen=True)
class ReadingOptions:
    times: Times | None = None
    zone: ZoneInfo | None = None
    decimal: Decimal | None = None
    sheet: str | None = None
    one_means: frozenset[str] = frozenset()

    def for_trace(self) -> "ReadingOptions":
        """A trace beside the recording is in seconds with a decimal point, whatever that is in."""
        is_unit = self.times in (Times.ms, Times.us, Times.days, Times.hhmmss, Times.unix)
        return replace(self, times=None if is_unit else self.times, decimal=None)


NO_OPTIONS = ReadingOptions()


def reading_options(
    times: Times | None,
    time_zone: str | None,
    decimal: Decimal | None,
    sheet: str | None,
    one_means: Sequence[str] | None = None,
) -> ReadingOptions:
    ones = frozenset(word.strip().lower() for text in one_means or () for word in text.split(","))
    zone = None if time_zone is None else _zone(time_zone)
    return ReadingOptions(times, zone, decimal, sheet, ones)


def _zone(typed: str) -> ZoneInfo:
    names = sorted(available_timezones())
    wanted = typed.strip().replace(" ", "_").casefold()
    for name in names:
        if wanted in (name.casefold(), name.casefold().rpartition("/")[2]):
            return ZoneInfo(name)
    fix = suggest(typed, names) if "/" in typed else "Name one as America/Denver, London or UTC."
    raise Refusal(f"--time-zone: there is no zone {quoted(typed)}. {fix}")


def _option(name: str, metavar: str, text: str) -> Any:
    panel = "Where the file leaves a doubt"
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel=panel)


TimesOption = Annotated[
    Times | None,
    _option(
        "--times",
        "FORM",
        "Dates: day-first, month-first or year-first. 10:30: hh:mm or mm:ss."
        " Bare numbers: s, ms, us, unix, hhmmss, or a spreadsheet's days.",
    ),
]
TimeZoneOption = Annotated[
    str | None, _option("--time-zone", "ZONE", "Where local times were taken, as Europe/London.")
]
DecimalOption = Annotated[
    Decimal | None, _option("--decimal", "MARK", "The decimal mark: point or comma.")
]
SheetOption = Annotated[str | None, _option("--sheet", "NAME", "The sheet of a workbook.")]
OneMeansOption = Annotated[
    list[str] | None,
    _option(
        "--one-means",
        "VALUE",
        "What a bare 1 stands for, as occupied or clear. Repeat it for other kinds of signal.",
    ),
]
