"""`crossbuck simulate`."""

import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Any

import typer
from pydantic import ValidationError

from ..documents import BadKey, explain, read_document, refusal
from ..errors import Refusal
from ..files import writing
from ..simulation import traffic
from ..simulation.plan import PlanFile, TrainTable, run_plan, run_train
from ..simulation.train import Timeline
from ..site.loader import Installation, load_site
from ..trace import TraceWriter
from .display import SiteArgument, count, meter

_ONE, _MANY = "One train", "Random through trains"


def _option(panel: str, metavar: str, text: str, *names: str, **limits: Any) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel=panel, **limits)


def simulate(
    site: SiteArgument,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write here, not to standard output.")
    ] = None,
    plan: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A plan file of many trains and events.")
    ] = None,
    crossing: Annotated[str | None, _option(_ONE, "NAME", "Default: the first.")] = None,
    track: Annotated[
        str | None, _option(_ONE, "NAME", "Its name or number. Default: the first.")
    ] = None,
    side: Annotated[
        str | None, _option(_ONE, "SIDE", "west, east, south or north.", "--from")
    ] = None,
    branch: Annotated[
        str | None, _option(_ONE, "NAME", "A turnout or crossover with a pair of its own.")
    ] = None,
    route: Annotated[
        str | None,
        _option(_ONE, "NAME", "Instead of a track: a junction's route, a line or a lever."),
    ] = None,
    length: Annotated[
        str | None, _option(_ONE, "LENGTH", "Such as 600ft. Default: 6 vehicles.", "--length")
    ] = None,
    vehicle: Annotated[
        str | None, _option(_ONE, "LENGTH", "Of each vehicle. Default: 50ft.")
    ] = None,
    speed: Annotated[
        str | None, _option(_ONE, "SPEED", "Such as 10mph. Default: top speed.", "--speed")
    ] = None,
    at: Annotated[
        str | None, _option(_ONE, "TIME", "When it enters: 90s, or 06:10. Default: 10s.")
    ] = None,
    then: Annotated[
        list[str] | None,
        _option(
            _ONE,
            "STEP",
            'Repeat for each step: "stop 200ft before", "stop 200ft past", "run 300ft", "wait 30s",'
            ' "speed 5mph", reverse, "set 1KEY on", siding, main, "take B", "uncouple 3", couple.',
        ),
    ] = None,
    per_day: Annotated[
        int | None, _option(_MANY, "N", "Trains a day. Default: 40.", min=1, max=100_000)
    ] = None,
    days: Annotated[int | None, _option(_MANY, "N", "Default: 1.", min=1, max=36_000)] = None,
    seed: Annotated[int | None, _option(_MANY, "N", "The same seed gives the same trains.")] = None,
) -> None:
    """Make a recording from trains. By default, one at top speed each way on each track."""
    options = {"crossing": crossing, "track": track, "from": side, "length": length}
    options |= {"vehicle": vehicle, "speed": speed, "at": at, "branch": branch, "route": route}
    one = {name: value for name, value in {**options, "then": then}.items() if value is not None}
    many = any(option is not None for option in (per_day, days, seed))
    if sum((bool(one), many, plan is not None)) > 1:
        raise Refusal(
            "give options for one train, or for random trains, or --plan, but only one kind."
        )

    loaded = load_site(site)
    timeline = Timeline(loaded.signals)
    if plan:
        try:
            run_plan(read_document(plan, "plan", PlanFile), loaded, timeline)
        except BadKey as error:
            raise refusal(plan, error.key, str(error)) from None
    elif one:
        _one_train(loaded, one, timeline)
    else:
        try:
            with meter("Simulating") as progress:
                if many:
                    traffic.random_days(
                        loaded, timeline, per_day or 40, days or 1, seed or 0, progress.share
                    )
                else:
                    traffic.each_way(loaded, timeline)
        except ValueError as error:
            raise Refusal(f"{loaded.path}: {error}") from None

    rows = 0
    with writing(out, keep=(loaded.path, plan)) if out else nullcontext(sys.stdout) as file:
        writer = TraceWriter(file, loaded.signals)
        for time_ms, row in timeline.rows():
            writer.add(time_ms, [row])
            rows += 1
    if out:
        print(f"Wrote {count(rows, 'simulated row')} to {out}.", file=sys.stderr)


def _one_train(site: Installation, options: dict[str, Any], timeline: Timeline) -> None:
    try:
        run_train((), TrainTable.model_validate(options), site, timeline)
    except ValidationError as error:
        problem = error.errors()[0]
        raise Refusal(f"--{problem['loc'][0]}: {explain(problem, TrainTable)}") from None
    except BadKey as error:
        raise Refusal(f"--{error.key[0]}: {error}") from None
