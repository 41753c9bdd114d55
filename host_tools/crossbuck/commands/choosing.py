"""The options that choose where the firmware runs."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ..errors import Refusal


class TargetName(StrEnum):
    sim = "sim"
    micropython = "micropython"
    rp2040 = "rp2040"


TargetOption = Annotated[
    TargetName | None,
    typer.Option(
        help="Where the firmware runs: in this process (the default), on MicroPython for Unix,"
        " or on an emulated Pico."
    ),
]
ImageOption = Annotated[
    Path | None,
    typer.Option(metavar="FILE.uf2", help="MicroPython for the Pico, for --target rp2040."),
]
BenchPortOption = Annotated[
    str | None, typer.Option(metavar="DEVICE", help="A box on a serial port, its bench strap in.")
]


def check_choice(target: TargetName | None, port: str | None, image: Path | None) -> None:
    if target and port is not None:
        raise Refusal("--target and --port each choose the box. Give one of them.")
    if (target is TargetName.rp2040) != (image is not None):
        raise Refusal(
            "--target rp2040 and --image go together."
            " The image is MicroPython's RPI_PICO .uf2, from micropython.org."
        )
