"""`crossbuck faults`."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from ..errors import Refusal
from ..faults.campaign import Case, find_case, run_campaign
from ..files import writing
from ..site.loader import Installation, load_site
from ..trace import TraceWriter
from . import fault_results
from .display import BoxOption, JsonOption, SiteArgument, meter


def faults(
    site: SiteArgument,
    as_json: JsonOption = False,
    everything: Annotated[
        bool, typer.Option("--all", help="Give each input and each outcome a row of its own.")
    ] = False,
    box: BoxOption = None,
    case: Annotated[
        str | None, typer.Option(metavar="NUMBER", help="Run only this case of the table.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="With --case, save it as a recording.")
    ] = None,
) -> None:
    """Inject each single fault at each step of a set of train moves, and list what comes of it."""
    if out and case is None:
        raise Refusal("--out saves one case. Add --case, with a number from the table.")
    loaded = load_site(site)
    chosen = loaded.box(box) if box else None
    if case is not None:
        raise typer.Exit(0 if _one_case(loaded, case, out, as_json) else 1)

    with meter("Injecting faults") as progress:
        campaign = run_campaign(loaded, chosen, progress.share)
    if not campaign.moves:
        raise Refusal(
            f"{loaded.path}: no train could meet a fault here."
            " Add a crossing with a track, a lever, a junction or a line."
        )
    if as_json:
        _print_json(fault_results.as_json(chosen or loaded, campaign))
    else:
        print("\n".join(fault_results.as_text(chosen or loaded, campaign, everything)))
    raise typer.Exit(0 if campaign.passed else 1)


def _one_case(site: Installation, name: str, out: Path | None, as_json: bool) -> bool:
    trial, fault, step = find_case(site, name)
    verdict = trial.verdict(fault, step)
    case = Case(name, trial.move.title, trial.times_ms[step], verdict)
    exposure = trial.exposure(fault, step, verdict) if verdict.mask else None
    if out:
        with writing(out, keep=(site.path,)) as file:
            writer = TraceWriter(file, trial.subject.box.signals)
            for time_ms, row in trial.recording(fault, step):
                writer.add(time_ms, [row])
    if as_json:
        _print_json(fault_results.case_json(fault, case, exposure))
    else:
        print("\n".join(fault_results.case_text(fault, case, exposure)))
        if out:
            print(f"Wrote {out}. It holds what the box was told, and not where the trains were.")
    return not verdict.is_defect


def _print_json(result: object) -> None:
    json.dump(result, sys.stdout, indent=2)
    print()
