"""`crossbuck check`."""

import json
import sys
from collections.abc import Iterator
from typing import Annotated

import typer

from ..compiler.equations import equations
from ..deploy.build import compile_logic
from ..errors import Refusal
from ..site.design import Design, Run, check_design
from ..site.loader import Installation, load_site
from ..units import seconds, setting, show_length, show_speed
from ..wiring import sheet
from ..wiring.assign import PinPlan, plan_pins
from ..wiring.boards import PI, PICO
from .display import BoxOption, JsonOption, SiteArgument, count, pin_table, section, table

_HEADS = (
    "Crossing",
    "Track",
    "From",
    "Distance",
    "Speed",
    "Warning",
    "Owed",
    "Gates down",
    "Verdict",
)


def check(
    site: SiteArgument,
    as_json: JsonOption = False,
    show_equations: Annotated[
        bool, typer.Option("--equations", help="Also print the site's relay network.")
    ] = False,
    show_pins: Annotated[bool, typer.Option("--pins", help="Also print its pin table.")] = False,
    box: BoxOption = None,
) -> None:
    """Check a site's design: warning time at top speed, gate timing, and pins."""
    loaded = load_site(site)
    loaded = loaded.box(box) if box else loaded
    design = check_design(loaded.plan, loaded.metric)
    boxes = [(each, _pin_plans(each, design.notes)) for each in loaded.boxes]
    if as_json:
        wiring = [_wiring_as_json(*each, show_equations) for each in boxes]
        named = {each.box_name: own for each, own in zip(loaded.named_boxes, wiring, strict=False)}
        result = _as_json(loaded, design) | ({"boxes": named} if named else wiring[0])
        print(json.dumps(result, indent=2))
    else:
        print(loaded.plan.name)
        for each, plans in boxes:
            lead = f"Box {each.box_name}: " if loaded.named_boxes else ""
            print(lead + "\n".join(_wiring_as_text(each, plans, show_equations, show_pins)))
        print("\n".join(_as_text(loaded, design)))
    raise typer.Exit(1 if design.faults else 0)


def load_sound_site(name: str, force: bool) -> Installation:
    """For the commands that put a site on real pins."""
    site = load_site(name)
    if not force and (faults := check_design(site.plan, site.metric).faults):
        lines = section(f"{site.path}: the design fails its check", faults)[1:]
        print("\n".join([*lines, "Mend it, or add --force."]), file=sys.stderr)
        raise typer.Exit(1)
    return site


def _pin_plans(site: Installation, notes: list[str]) -> list[PinPlan]:
    """A site that names no pins may be meant only for the bench, so it need not fit a board."""
    named = [board for board in (PICO, PI) if getattr(site.file, board.table) is not None]
    boards = named or [PICO]
    try:
        plans = [plan_pins(site, board) for board in boards]
        if PICO in boards:
            compile_logic(site)
        return plans
    except Refusal as error:
        if named:
            raise
        what = f"Box {site.box_name}" if site.box_name else "It"
        notes.append(
            f"{what} cannot be built for a Pico. {str(error).removeprefix(f'{site.path}: ')}"
        )
        return []


def _wiring_as_text(
    site: Installation, plans: list[PinPlan], show_equations: bool, show_pins: bool
) -> Iterator[str]:
    network = site.network
    wires = f"{len(network.inputs)} input contacts, {len(network.outputs)} outputs"
    yield f"{wires}, digest {site.digest}"
    for plan in plans:
        yield sheet.summary(plan)
        if show_pins:
            yield from ("", *pin_table(plan))
    if show_equations:
        yield from ("", *equations(network))
    if site.box_name and (show_pins or show_equations):
        yield ""


def _as_text(site: Installation, design: Design) -> Iterator[str]:
    if design.runs:
        yield ""
        numeric = {"Distance", "Speed", "Warning", "Owed", "Gates down"}
        yield from table(_HEADS, (_cells(run, site.metric) for run in design.runs), numeric)
    if any(run.gates_down_ms is not None for run in design.runs):
        yield "Warning and Gates down are the times before the train reaches the street."
    yield from section("Faults", design.faults)
    yield from section("Notes", design.notes)
    yield ""
    if design.faults:
        yield f"FAIL: the design has {count(len(design.faults), 'fault')}."
    else:
        times = "the warning times and the gate times" if site.plan.crossings else "its rules"
        yield f"PASS: the design meets {times}."


def _cells(run: Run, metric: bool) -> tuple[str, ...]:
    down_ms = run.gates_down_ms
    return (
        run.crossing,
        run.track,
        run.side + (f", {run.after_time_out} timed out" if run.after_time_out else ""),
        show_length(run.distance_m, metric),
        show_speed(run.speed_mps, metric),
        seconds(run.warning_ms),
        setting(run.required_ms),
        "" if down_ms is None else "not down" if down_ms < 0 else seconds(down_ms),
        "ok" if run.ok else "FAIL",
    )


def _as_json(site: Installation, design: Design) -> dict[str, object]:
    runs = [
        {
            "crossing": run.crossing,
            "track": run.track,
            "from": run.side,
            "after_time_out": run.after_time_out,
            "distance_m": round(run.distance_m, 4),
            "speed_mps": round(run.speed_mps, 4),
            "warning_s": run.warning_ms / 1000,
            "required_s": run.required_ms / 1000,
            "gates_down_s": None if run.gates_down_ms is None else run.gates_down_ms / 1000,
            "ok": run.ok,
        }
        for run in design.runs
    ]
    return {
        "format": 1,
        "site": site.plan.name,
        "digest": site.digest,
        "verdict": "fail" if design.faults else "pass",
        "approaches": runs,
        "faults": design.faults,
        "notes": design.notes,
        "signals": site.signals.values,
    }


def _wiring_as_json(
    site: Installation, plans: list[PinPlan], show_equations: bool
) -> dict[str, object]:
    return {
        "digest": site.digest,
        "inputs": [contact.name for contact in site.network.inputs],
        "outputs": [output.name for output in site.network.outputs],
        **{plan.board.table: plan.names() for plan in plans},
    } | ({"equations": list(equations(site.network))} if show_equations else {})
