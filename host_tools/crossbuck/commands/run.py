"""`crossbuck run`: a Linux Pi as the box."""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from crossbox.recorder.records import site_name

from ..compiler.scan import load_plain
from ..deploy.manifest import manifest, refuse_moved_pins
from ..errors import Refusal
from ..files import cause_of
from ..log.legend import legend_of
from ..wiring import module, sheet
from ..wiring.assign import plan_pins
from ..wiring.boards import PI
from .check import load_sound_site
from .display import BoxOption, ForceOption, RewireOption, SiteArgument, pin_table

_MANIFEST = "box.json"


def run(
    site: SiteArgument,
    port: Annotated[
        str | None, typer.Option(metavar="DEVICE", help="Answer a host on this serial device.")
    ] = None,
    recorder: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="The recorder's folder. Default: ~/.local/state/crossbuck/SITE."
        ),
    ] = None,
    pins: Annotated[
        bool, typer.Option("--pins", help="Print the Pi's pins, to wire and to keep, and stop.")
    ] = False,
    unit: Annotated[
        bool, typer.Option("--unit", help="Print a systemd unit that runs this, and stop.")
    ] = False,
    drop: Annotated[
        bool, typer.Option("--drop", help="Only set every output to warn, and stop.")
    ] = False,
    rewire: RewireOption = False,
    force: ForceOption = False,
    box: BoxOption = None,
) -> None:
    """Run a crossing on this Raspberry Pi's own pins."""
    if sys.platform != "linux":
        raise Refusal("run needs Linux on a Raspberry Pi. For a Pico, use crossbuck flash.")
    from crossbox.ports.linux.board import PiBoard
    from crossbox.ports.linux.disk import DiskStore
    from crossbox.ports.linux.main import main
    from crossbox.ports.linux.systemd import Notifier
    from crossbox.ports.linux.tty import Tty

    from ..deploy.pi import claim, pin_factory, systemd_unit

    loaded = load_sound_site(site, force or drop or pins).box(box)
    plan = plan_pins(loaded, PI)
    if pins:
        print("\n".join([*pin_table(plan), "", "To keep them, add this to the site:", ""]))
        print(sheet.as_toml(plan), end="")
        return
    if unit:
        print(systemd_unit(loaded.path, port, recorder, force, box), end="")
        return
    logic, wiring = load_plain(loaded.network, loaded.digest), module.load(loaded, plan)
    folder = recorder or _state_folder() / loaded.path.stem / (loaded.box_name or "")
    with claim(folder), pin_factory() as factory:
        line, store = Tty(port), DiskStore(folder)
        if not rewire:
            with suppress(FileNotFoundError):
                refuse_moved_pins(str(folder), store.read(_MANIFEST, 0, 100_000), plan)
        board = PiBoard(logic, wiring, factory, Notifier().scanned)
        if drop:
            board.let_go()
            return
        try:
            line.open()
        except OSError as error:
            _warn(f"{port}: {cause_of(error)}. The box runs without a link, and keeps trying.")
        try:
            store.put(site_name(loaded.digest), legend_of(loaded).to_json())
            store.put(_MANIFEST, manifest(loaded, plan))
        except OSError as error:
            _warn(f"{folder}: {cause_of(error)}. The box runs, but its recorder may not.")
        print("\n".join(pin_table(plan)))
        print(f"\nRunning {loaded.plan.name} on {type(factory).__name__}, recording in {folder}.")
        sys.stdout.flush()
        main(logic, wiring, board, line, store)


def _state_folder() -> Path:
    return Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state") / "crossbuck"


def _warn(message: str) -> None:
    print(f"crossbuck: {message}", file=sys.stderr, flush=True)
