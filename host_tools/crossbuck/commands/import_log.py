"""`crossbuck import`."""

import csv
import re
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from ..errors import Refusal
from ..files import writing
from ..importers import read_log
from ..importers.log import Log
from ..importers.maps import Mapping, parse_maps, short_names
from ..reading_options import (
    DecimalOption,
    SheetOption,
    TimesOption,
    TimeZoneOption,
    reading_options,
)
from ..recording import COLUMNS
from ..units import stamp
from .display import count, meter, paragraph, table


def import_log(
    path: Annotated[
        Path,
        typer.Argument(
            metavar="LOG",
            help="A traffic controller's event log, a logic analyser's CSV or VCD,"
            " or Digitraffic's JSON.",
        ),
    ],
    maps: Annotated[
        list[str] | None,
        typer.Option(
            "--map",
            metavar="SOURCE=SIGNAL",
            help="As preempt1=1XT; repeat it for each signal. High or on is occupied, and"
            " '!SOURCE' inverts. For other values, add them high first: D1=1KEY:on/off.",
        ),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write here, not to standard output.")
    ] = None,
    times: TimesOption = None,
    time_zone: TimeZoneOption = None,
    decimal: DecimalOption = None,
    sheet: SheetOption = None,
) -> None:
    """Print another tool's log as a recording. Without --map, list what it holds."""
    wanted = parse_maps(maps or [])
    if out and not wanted:
        raise Refusal("--out needs a --map. Leave both out to list what the log holds.")
    with meter("Reading") as progress:
        log = read_log(path, reading_options(times, time_zone, decimal, sheet), progress.rows)
    if not log.sources:
        raise Refusal(
            f"{path}: this is {log.kind}, but nothing in it goes on or off."
            " Export it with its channels, or with its detector and preempt events."
        )
    start = [f"Time 0 is {log.start}."] if log.start else []
    if not wanted:
        print(f"{path} is {log.kind}.", *start, end="\n\n")
        print("\n".join([*_contents(log), "", *map(paragraph, log.notes)]))
        print("Choose with --map SOURCE=SIGNAL.")
        return

    mapping, written = Mapping(log, wanted, path), 0
    with (
        writing(out, keep=(path,)) if out else nullcontext(sys.stdout) as file,
        meter("Writing") if out or not sys.stdout.isatty() else nullcontext() as shown,
    ):
        rows = csv.writer(file, lineterminator="\n")
        rows.writerow(COLUMNS)
        for written, (time_ms, signal, value) in enumerate(mapping.rows(), 1):
            rows.writerow((stamp(time_ms), signal, value))
            if shown and not written & 0xFFFF:
                shown.rows(written)
    wrote = [f"Wrote {count(written, 'row')} to {out}."] if out else []
    for note in (*start, *log.notes, *mapping.notes(), *wrote):
        print(paragraph(note), file=sys.stderr)


@dataclass
class _Spells:
    """The times that a source was high."""

    count: int = 0
    first_ms: int | None = None
    since_ms: int | None = None
    shortest_ms: int | None = None
    longest_ms: int | None = None


def _contents(log: Log) -> Iterator[str]:
    spells = [_Spells() for _ in log.sources]
    for time_ms, source, high in log.changes():
        own = spells[source]
        if high and own.since_ms is None:
            own.count, own.since_ms = own.count + 1, time_ms
            own.first_ms = time_ms if own.first_ms is None else own.first_ms
        elif not high and own.since_ms is not None:
            lasted_ms, own.since_ms = time_ms - own.since_ms, None
            own.longest_ms = max(own.longest_ms or 0, lasted_ms)
            if own.shortest_ms is None or lasted_ms < own.shortest_ms:
                own.shortest_ms = lasted_ms
    rows = []
    for number, (name, own) in enumerate(zip(short_names(log.sources), spells, strict=True)):
        times_ms = (own.first_ms, own.shortest_ms, own.longest_ms)
        cells = [f"{own.count:,}", *("" if ms is None else f"{stamp(ms)} s" for ms in times_ms)]
        remark = "still on at the end" * (own.since_ms is not None)
        if number in log.unusable:
            cells, remark = [""] * 4, "not a digital channel"
        rows.append((name if name.isprintable() else ascii(name), *cells, remark))
    rows.sort(key=lambda row: re.sub("[0-9]+", lambda digits: digits[0].zfill(9), row[0]))
    heads = ("Source", "Times on", "First at", "Shortest", "Longest", "")
    return table(heads, rows, set(heads[1:5]))
