"""`crossbuck inspect`."""

import os
import shlex
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ..errors import Refusal, listed
from ..inspection import forms
from ..inspection.inspection import Inspection
from ..inspection.record import FAIL, Record
from ..inspection.trials import Period
from ..site.loader import load_site
from ..targets.connect import connect
from .choosing import BenchPortOption, ImageOption, TargetOption, check_choice
from .display import BoxOption, JsonOption, SiteArgument, meter


def inspect(
    site: SiteArgument,
    period: Annotated[
        Period, typer.Option(help="Which test. Each takes in the more frequent ones.")
    ] = Period.yearly,
    target: TargetOption = None,
    image: ImageOption = None,
    port: BenchPortOption = None,
    box: BoxOption = None,
    real_time: Annotated[
        bool, typer.Option("--real-time", help="Let the box keep its own clock, and time that.")
    ] = False,
    questions: Annotated[
        bool, typer.Option("--questions", help="Only print a blank file for --answers.")
    ] = False,
    answers: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The maintainer's answers, from a file.")
    ] = None,
    resume: Annotated[
        Path | None,
        typer.Option(
            metavar="RECORD.json", help="Keep the answers of a test begun in the last day."
        ),
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write the record.")] = Path(),
    as_json: JsonOption = False,
) -> None:
    """Make the monthly, quarterly or yearly test, and write its record."""
    check_choice(target, port, image)
    whole = load_site(site)
    loaded = whole.box(box) if box or port is not None or image else whole
    inspection = Inspection(loaded, period, port is not None, real_time)
    record, given = inspection.record, inspection.answers
    if questions:
        print("\n".join(given.blank_file()))
        return
    if resume:
        given.from_record(resume)
    if answers:
        given.from_file(answers)

    names = (whole.path.stem, loaded.box_name, record.date[:10], period)
    files = None
    try:
        with meter("Testing") as progress:
            for each in loaded.boxes:
                with connect(each, target or "sim", port, image) as connection:
                    if files is None:  # only now, so that a wrong port leaves no record
                        files = forms.RecordFiles(out, [n for n in names if n])
                        files.save(record)
                        if lasts := inspection.real_time():
                            print(f"The bench will take about {lasts}.", file=sys.stderr)
                    inspection.test(each, connection, progress.share)
        assert files
        files.save(record)
        if _at_a_terminal():
            print(f"So far: {forms.tally(record)}", file=sys.stderr)
            given.ask(partial(files.save, record))
        record.finished = True
    finally:
        if files:
            _keep(files, record)
    sys.stdout.write(forms.as_json(record) if as_json else forms.as_text(record))
    raise typer.Exit(1 if record.verdict == FAIL else 0)


def _at_a_terminal() -> bool:
    """Someone can see a question, and answer it. A job in the background would be stopped."""
    if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
        return False
    with suppress(OSError, AttributeError):
        return os.tcgetpgrp(sys.stdin.fileno()) == os.getpgrp()
    return True


def _keep(files: forms.RecordFiles, record: Record) -> None:
    try:
        files.save(record)
    except Refusal:  # a full disk must not lose what was typed
        sys.stdout.write(forms.as_text(record))
        raise
    print(f"Wrote {listed(map(str, files.paths), 'and')}.", file=sys.stderr)
    if not record.finished:
        print(
            f"To carry on with its answers, add --resume {shlex.quote(str(files.paths[0]))}",
            file=sys.stderr,
        )
