"""`replay --report` and `replay --vcd`."""

import os
from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations
from pathlib import Path
from typing import Annotated

import typer

from ..errors import Refusal
from ..files import writing
from ..recording import Recording
from ..signal_table import Row
from .display import meter
from .results import Result

ReportOption = Annotated[
    Path | None,
    typer.Option(metavar="FILE.html", help="Write a page to read and print, whatever the verdict."),
]
VcdOption = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Write the trace and the sticks for GTKWave or PulseView."),
]


class _OnlyTrying(Exception):
    pass


class Exports:
    """Refuses a bad name before the replay, keeps the trace, and writes the files afterwards."""

    def __init__(
        self,
        report: Path | None,
        vcd: Path | None,
        trace: Path | None,
        reads: tuple[Path | None, ...],
    ) -> None:
        self._report, self._vcd, self._reads = report, vcd, reads
        self._trace = Recording()
        for path in filter(None, (report, vcd)):
            if os.path.isfile(path) or os.path.isdir(path) or not os.path.exists(path):  # no pipe
                with suppress(_OnlyTrying), writing(path, reads):
                    raise _OnlyTrying
        named = {"--report": report, "--vcd": vcd, "--trace": trace}
        given = [(option, os.path.realpath(path)) for option, path in named.items() if path]
        for (one, place), (other, other_place) in combinations(given, 2):
            if place == other_place:
                raise Refusal(f"{named[one]}: {one} and {other} both name it. Give each its own.")
        if report and report.suffix.lower() not in ("", ".html", ".htm"):
            raise Refusal(f"{report}: a report is written as HTML. End the name with .html.")

    def add(self, time_ms: int, rows: Sequence[Row]) -> None:
        for row in rows:
            self._trace.times_ms.append(time_ms)
            self._trace.codes.append(row.code)

    def write(self, result: Result) -> None:
        if not self._report and not self._vcd:
            return
        # Imported here, so that a plain replay does not wait for them.
        from ..report.page import page
        from ..report.study import study
        from ..report.vcd import write_vcd

        with meter("Following the relays") as progress:
            studied = study(result, self._trace, progress.share)
        if self._vcd:
            with writing(self._vcd, self._reads) as file:
                write_vcd(file, studied.history)
        if self._report:
            with meter("Drawing") as progress, writing(self._report, self._reads) as file:
                file.write(page(studied, progress.share))
