"""Reads other tools' logs: traffic controllers, logic analysers and Digitraffic."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ..decoding import first_text, is_zip
from ..errors import quoted
from ..files import as_text, opened
from ..reading_options import NO_OPTIONS, ReadingOptions
from ..tables.opening import read_table
from ..tables.table import MOST_BYTES, Lines, Progress, Table
from . import analysers, controllers, loggers
from .digitraffic import read_messages
from .log import Log
from .vcd import read_vcd

_FENCE = r"\s*(?:(?:```|//).*\n\s*)*+"
_JSON = re.compile(_FENCE + r'(\[\s*[\]{]|\{\s*["}])')
_VCD = re.compile(r"(?m)^\s*\$(date|version|comment|timescale|scope|var)\b")


def read_log(
    path: Path, options: ReadingOptions = NO_OPTIONS, progress: Progress = lambda rows: None
) -> Log:
    """The kind of log is told from what is in it, and not from its name."""
    with opened(path, "log", MOST_BYTES) as raw:
        start = "" if is_zip(raw) else first_text(raw, path, "log")
        if _JSON.match(start):
            with as_text(raw, path, "log") as file:
                return read_messages(file, Lines(str(path), "log"), options, progress)
        if _VCD.search(start):
            with as_text(raw, path, "log") as file:
                return read_vcd(file, Lines(str(path), "log"), progress)
        return read_table(raw, path, "log", options, _reader, partial(_read, progress=progress))


def _reader(table: Table) -> Callable[[Progress], Log] | None:
    for find in (controllers.with_header, loggers.find, analysers.find, controllers.without_header):
        if reader := find(table):
            return reader
    return None


def _read(table: Table, progress: Progress) -> Log:
    if reader := _reader(table):
        return reader(progress)
    if not (first := table.first_line()):
        raise table.refuse("the file is empty. Export the log again.")
    raise table.refuse(
        f"{quoted(first[1])} starts no log that is known here. A controller's log has the columns"
        " timestamp, event code and parameter. A logic analyser's has a header, with time and then"
        " each channel, over rows of 0 and 1. VCD and Digitraffic's JSON are read too.",
        first[0],
    )
