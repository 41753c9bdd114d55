"""`crossbuck build` and `crossbuck flash`."""

import os
import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from crossbox import VERSION

from ..deploy.build import HEADER, MAIN, board_files, circuit_plan
from ..deploy.install import check_board, check_pins, install
from ..deploy.repl import NoRepl, open_repl
from ..errors import BoxError, Refusal
from ..files import writing_folder
from ..site.loader import Installation
from ..targets import usb
from ..targets.line import open_line
from ..targets.serial_box import hello, set_clock
from ..wiring import sheet
from ..wiring.assign import plan_pins
from ..wiring.boards import PICO
from .check import load_sound_site
from .display import (
    BoxOption,
    ForceOption,
    PortOption,
    RewireOption,
    SiteArgument,
    meter,
    paragraph,
    pin_table,
    section,
)

RESTART_S = 120  # enough for an emulator


def build(
    site: SiteArgument,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write.")],
    force: ForceOption = False,
    box: BoxOption = None,
) -> None:
    """Make a Pico's files, with a pin table and a circuit plan. Several boxes get a folder each."""
    loaded = load_sound_site(site, force)
    boxes = [loaded.box(box)] if box else loaded.boxes
    builds = [(out / str(each.box_name) if len(boxes) > 1 else out, _files(each)) for each in boxes]
    for folder, files in builds:
        writing_folder(folder, files, ours=(MAIN, HEADER.encode()), keep=loaded.path)
        if len(boxes) == 1:
            print(files["pins.txt"].decode())
    if len(boxes) == 1:
        print(
            f"Wrote {out}. To keep these pins when the site changes, add {out / 'pins.toml'} to it."
        )
    else:
        names = ", ".join(folder.name for folder, _ in builds)
        text = (
            f"Wrote a folder in {out} for each of {len(boxes)} boxes: {names}. Wire each from its"
        )
        print(paragraph(f"{text} pins.txt. To keep those pins, add its pins.toml to the site."))


def _files(box: Installation) -> dict[str, bytes]:
    plan = plan_pins(box, PICO)
    papers = {
        "pins.txt": "\n".join([f"{box.plan.name}: the pins of its Pico", "", *pin_table(plan), ""]),
        "pins.toml": sheet.as_toml(plan),
        "circuit-plan.txt": circuit_plan(box),
    }
    return board_files(box, plan) | {name: text.encode() for name, text in papers.items()}


def flash(
    site: SiteArgument,
    port: PortOption = None,
    rewire: RewireOption = False,
    force: ForceOption = False,
    box: BoxOption = None,
) -> None:
    """Install a site's firmware on a Pico, and verify it."""
    loaded = load_sound_site(site, force).box(box)
    plan = plan_pins(loaded, PICO)
    files = board_files(loaded, plan)
    device = port or usb.the_pico()
    serial_number = usb.picos().get(os.path.realpath(device) if os.name == "posix" else device)
    try:
        with open_repl(device) as repl:
            try:
                board = check_board(repl, files)
                if not rewire:
                    check_pins(repl, plan)
            except Refusal:
                repl.restart()  # nothing has changed, so it goes back to what it was running
                raise
            print(f"Flashing {device}: {board}", flush=True)
            with meter("Writing") as progress:
                notes = install(repl, files, progress.share)
            repl.restart()
    except NoRepl:
        _refuse_if_in_service(device)
        raise

    identity = _await_box(device, serial_number)
    if (identity.get("firmware"), identity.get("site")) != (VERSION, loaded.digest):
        raise BoxError(f"{device}: the box came back running something else. Flash it again.")
    if identity.get("mode") == "bench":
        notes.append("The bench strap is in. Take it out before the box goes into service.")
    if " W " in board and plan.names()["box.status"] == "GP25":
        notes.append("A Pico W has no LED on GP25. Give box.status a pin, and an LED, of its own.")
    print("\n".join(["", *pin_table(plan), *section("Notes", notes), ""]))
    print(f"Verified {len(files)} files. The box is running {loaded.plan.name}.")


def _refuse_if_in_service(device: str) -> None:
    try:
        with open_line(device) as line:
            mode = hello(line).get("mode")
    except BoxError:
        return
    if mode == "service":
        raise BoxError(
            f"{device}: this box is in service, and was left running. Protect the crossing,"
            " fit the bench strap from box.strap (usually GP22) to ground, and flash again."
        )


def _await_box(device: str, serial_number: str | None) -> dict[str, str]:
    give_up = time.monotonic() + RESTART_S
    while time.monotonic() < give_up:
        time.sleep(0.5)
        with suppress(BoxError):
            if name := usb.now_at(device, serial_number):
                with open_line(name) as line:
                    identity = hello(line, RESTART_S / 2)
                    set_clock(line)
                    return identity
    raise BoxError(
        f"{device}: the files were verified, but the box has not answered since it restarted."
        " Unplug it, plug it in again, and watch its status LED."
    )
