"""Starts the built firmware on an emulated Pico, with its USB serial behind a pseudo-terminal."""

import os
import select
import struct
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from ..deploy.build import board_files
from ..errors import BoxError, Refusal
from ..files import cause_of
from ..site.loader import Installation
from ..wiring import module
from ..wiring.assign import plan_pins
from ..wiring.boards import PICO

if TYPE_CHECKING:
    from ..emulator.pico import Pico

_UF2_HEAD = struct.Struct("<8I")
_UF2_MAGIC, _RP2040 = 0x0A324655, 0xE48BFF56
_LARGEST_IMAGE = 4_000_000
_SLICE_S = 0.0005
_MOST_UNSENT = 4096


@contextmanager
def emulated_box(site: Installation, image: Path) -> Iterator[str]:
    """The serial device of a board that holds the site's build, with its bench strap in."""
    check_image(image)
    try:
        from ..emulator.expanders import attach_expanders
        from ..emulator.pico import Pico, file_system
    except ImportError as error:
        raise Refusal(
            f"--target rp2040 needs {error.name}. Install it: pip install '.[emulator]'"
        ) from None
    plan = plan_pins(site, PICO)
    pico = Pico(image, file_system(board_files(site, plan)))
    wiring = module.load(site, plan)
    attach_expanders(pico, wiring)
    pico.mcu.gpio[wiring.STRAP].set_input_value(False)
    if not pico.run_until(lambda: pico.connected, 2):
        raise BoxError(f"{image}: it did not start. Use MicroPython for the plain Pico.")
    with bridged(pico) as device:
        yield device


def check_image(image: Path) -> None:
    try:
        with image.open("rb") as file:
            data = file.read(_LARGEST_IMAGE)
    except OSError as error:
        raise Refusal(
            f"{image}: cannot read the image: {cause_of(error)}. Check the path."
        ) from None
    heads = [_UF2_HEAD.unpack_from(data, at) for at in range(0, len(data) - 511, 512)]
    if not heads or any(head[0] != _UF2_MAGIC for head in heads):
        cause = "this is not a UF2 image"
    elif any(head[7] != _RP2040 for head in heads):
        cause = "this image is not for an RP2040"
    elif len(heads) != heads[0][6]:
        cause = "this image is cut short"
    elif b"Raspberry Pi Pico with RP2040" not in b"".join(
        data[at + 32 : at + 32 + head[4]]
        for at, head in zip(range(0, len(data), 512), heads)  # noqa: B905
    ):
        cause = "this is not MicroPython for the plain Pico"
    else:
        return
    raise Refusal(f"{image}: {cause}. Download the RPI_PICO .uf2 from micropython.org.")


@contextmanager
def bridged(pico: "Pico") -> Iterator[str]:
    """Keeps the board running in a thread, and gives the device that leads to it."""
    if os.name != "posix":
        raise BoxError("--target rp2040 needs a pseudo-terminal. Use WSL.")
    import tty

    board_end, host_end = os.openpty()
    tty.setraw(host_end)
    os.set_blocking(board_end, False)
    stopping, crashes = threading.Event(), list[Exception]()

    def pump() -> None:
        try:
            _pump(pico, board_end, stopping)
        except Exception as error:
            crashes.append(error)
        finally:
            os.close(board_end)  # so that the host learns of a crash at once

    thread = threading.Thread(target=pump, daemon=True)
    thread.start()
    try:
        yield os.ttyname(host_end)
    except BoxError:
        if crashes:
            raise BoxError(f"the emulator has stopped: {crashes[0]}") from None
        raise
    finally:
        stopping.set()
        thread.join()
        os.close(host_end)


def _pump(pico: "Pico", descriptor: int, stopping: threading.Event) -> None:
    while not stopping.is_set():
        started = time.monotonic()
        with suppress(BlockingIOError):
            if len(pico.unsent) < _MOST_UNSENT:
                pico.send(os.read(descriptor, _MOST_UNSENT))
        pico.run(_SLICE_S)
        with suppress(BlockingIOError):
            if pico.received:
                del pico.received[: os.write(descriptor, pico.received)]
        # It never runs ahead of real time, or a host would seem to it to have fallen silent.
        select.select([descriptor], [], [], max(0, started + _SLICE_S - time.monotonic()))
