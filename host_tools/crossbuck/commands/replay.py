"""`crossbuck replay` and `crossbuck demo`."""

import json
import os
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from .. import reading_options as reading
from ..errors import Refusal, listed
from ..files import writing
from ..log.cycles import paced_by_cycles
from ..recording import Recording, read_recording
from ..run import Sink, run_replay
from ..several_boxes import share_out
from ..site.loader import SHIPPED, Installation, load_site, shipped_sites
from ..stamps import LONGEST_MS
from ..targets.connect import connect_all
from ..trace import REAL_TIME_TOLERANCE_MS, Comparison, TraceWriter
from . import results
from .choosing import BenchPortOption, ImageOption, TargetName, TargetOption, check_choice
from .display import BoxOption, JsonOption, SiteArgument, meter
from .exports import Exports, ReportOption, VcdOption

DEMO_SITE, DEMO_RECORDING = "tampa-22nd-street", "simulated-day"


def replay(
    site: SiteArgument,
    recording: Annotated[
        str,
        typer.Argument(
            metavar="RECORDING", help="A CSV or .xlsx file. Each shipped site has simulated-day."
        ),
    ],
    target: TargetOption = None,
    port: BenchPortOption = None,
    real_time: Annotated[
        bool, typer.Option("--real-time", help="Let the box keep its own clock.")
    ] = False,
    trace: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the trace, whatever the verdict.")
    ] = None,
    until: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="When to stop. Default: 120 s after the last row."),
    ] = None,
    expect: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Compare with this earlier trace.")
    ] = None,
    as_json: JsonOption = False,
    everything: Annotated[
        bool, typer.Option("--all", help="List every movement and fault of a long replay.")
    ] = False,
    image: ImageOption = None,
    box: BoxOption = None,
    report: ReportOption = None,
    vcd: VcdOption = None,
    times: reading.TimesOption = None,
    time_zone: reading.TimeZoneOption = None,
    decimal: reading.DecimalOption = None,
    sheet: reading.SheetOption = None,
    one_means: reading.OneMeansOption = None,
) -> None:
    """Run a recording through the firmware, and judge each movement."""
    check_choice(target, port, image)
    if until is not None and not 0 <= until * 1000 <= LONGEST_MS:
        raise Refusal(f"--until: {until:g} is out of range. Give seconds from 0 to 100 years.")
    whole = load_site(site)
    path = _recording_path(whole, recording)
    options = reading.reading_options(times, time_zone, decimal, sheet, one_means)
    rows = _read(path, whole, options)
    # A box's own log says which box it is from.
    box = box or next((b.box_name for b in whole.named_boxes if b.digest == rows.digest), None)
    loaded = whole.box(box) if box or port is not None or image else whole
    (rows,) = share_out(rows, whole, [loaded])

    exports = Exports(report, vcd, trace, reads=(loaded.path, path, expect, image))
    sinks: list[Sink] = [exports.add] if report or vcd else []
    comparison, paced = None, []
    if expect:
        tolerance_ms = REAL_TIME_TOLERANCE_MS if real_time else 0
        earlier = _read(expect, whole, options if expect == path else options.for_trace())
        (expected,) = share_out(earlier, whole, [loaded])
        comparison = Comparison(expected, loaded.signals, tolerance_ms)
        paced = paced_by_cycles(loaded.plan) if expected.from_box else []
        comparison.leave_out(paced)
        sinks.append(comparison.add)
    with ExitStack() as stack:
        if trace:
            file = stack.enter_context(writing(trace, keep=(loaded.path, path, expect)))
            sinks.append(TraceWriter(file, loaded.signals).add)
        connections = stack.enter_context(connect_all(loaded, target or "sim", port, image))
        progress = stack.enter_context(meter("Replaying"))
        until_ms = None if until is None else round(until * 1000)
        outcome = run_replay(loaded, rows, connections, until_ms, real_time, sinks, progress.share)
    if comparison and comparison.unknown:
        names = listed(comparison.unknown, "and")
        outcome.notes.append(
            f"The earlier trace has no row for {names}, so those are not compared."
        )
    if paced:
        outcome.notes.append(
            f"A replay starts each timed cycle afresh, so {listed(paced, 'and')} are not compared."
            " The log has what they really showed."
        )

    result = results.Result(
        site=loaded,
        recording=path,
        identities=[connection.identity for connection in connections],
        device=connections[0].line.name if connections[0].line else None,
        emulated=connections[0].emulated,
        real_time=real_time,
        outcome=outcome,
        expected=expect,
        difference=comparison.first_difference() if comparison else None,
    )
    exports.write(result)
    if as_json:
        json.dump(results.as_json(result), sys.stdout, indent=2)
        print()
    else:
        print("\n".join(results.as_text(result, everything)))
    raise typer.Exit(0 if result.passed else 1)


def demo() -> None:
    """Replay a simulated day of trains into the firmware on MicroPython, over a serial port."""
    print(f"$ crossbuck replay {DEMO_SITE} {DEMO_RECORDING} --target micropython\n", flush=True)
    recording = SHIPPED / DEMO_SITE / f"{DEMO_RECORDING}.csv"
    replay(str(shipped_sites()[DEMO_SITE]), str(recording), TargetName.micropython)


def _recording_path(site: Installation, name: str) -> Path:
    """A file of that name comes before one of a shipped site's own recordings."""
    shipped = {path.stem: path for path in (SHIPPED / site.path.stem).glob("*.csv")}
    return Path(name) if os.path.exists(name) else shipped.get(name, Path(name))


def _read(path: Path, site: Installation, options: reading.ReadingOptions) -> Recording:
    with meter("Reading") as progress:
        return read_recording(path, site.signals, progress.rows, options)
