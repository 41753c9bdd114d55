"""What a Linux Pi needs around the runtime: its pins, one process at a time, and a systemd unit."""

import fcntl
import os
import pwd
import struct
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from ..errors import BoxError, Refusal

_GET_CHIP_INFO, _CHIP_INFO = 0x8044B401, struct.Struct("32s32sI")  # linux/gpio.h
_HEADER_CHIPS = ("pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835")
_UNIT = Path(__file__).with_name("crossbuck.service")


def chip_labels() -> dict[int, str]:
    labels = {}
    for path in Path("/dev").glob("gpiochip[0-9]*"):
        with suppress(OSError, ValueError), path.open("rb", buffering=0) as chip:
            info = fcntl.ioctl(chip, _GET_CHIP_INFO, bytes(_CHIP_INFO.size))
            label = _CHIP_INFO.unpack(info)[1].rstrip(b"\0").decode()
            labels[int(path.name.removeprefix("gpiochip"))] = label
    return labels


def header_chip(labels: dict[int, str]) -> int:
    """A Pi 5's header has been gpiochip4 and gpiochip0, and another chip has had each number."""
    for number, label in sorted(labels.items()):
        if label in _HEADER_CHIPS:
            return number
    raise BoxError(
        "no Raspberry Pi header was found. Run this on a Pi, as a user in its gpio group."
        " To try it without one, set GPIOZERO_PIN_FACTORY=mock."
    )


@contextmanager
def pin_factory() -> Iterator[Any]:
    """The one that is set or named by GPIOZERO_PIN_FACTORY, and otherwise lgpio."""
    try:
        from gpiozero import Device, GPIOZeroError

        if (
            Device.pin_factory is None
            and os.environ.get("GPIOZERO_PIN_FACTORY", "lgpio") == "lgpio"
        ):
            chip = header_chip(chip_labels())
            from gpiozero.pins.lgpio import LGPIOFactory

            factory = LGPIOFactory(chip)
            if factory.chip != chip:
                raise BoxError("this gpiozero ignores the chip's number. Upgrade it.")
        else:
            factory = None
    except ImportError as error:
        raise Refusal(f"run needs {error.name}. Install it: pip install '.[pi]'") from None
    try:
        if factory is None:
            os.environ.setdefault("GPIOZERO_MOCK_PIN_CLASS", "mockpwmpin")  # for a servo
            Device.ensure_pin_factory()
        yield factory or Device.pin_factory
    except Exception as error:
        if isinstance(error, GPIOZeroError) or type(error).__module__ == "lgpio":
            raise BoxError(
                f"the pins cannot be used: {error}. Check GPIOZERO_PIN_FACTORY, if it is set,"
                " and stop whatever else is using them."
            ) from None
        raise


@contextmanager
def claim(folder: Path) -> Iterator[None]:
    """Two boxes must not share a recorder. But one that cannot be made stops no crossing."""
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            fcntl.flock(
                stack.enter_context((folder / "lock").open("a")), fcntl.LOCK_EX | fcntl.LOCK_NB
            )
        except BlockingIOError:
            raise BoxError(f"{folder}: a box is already recording here. Stop it first.") from None
        except OSError:
            pass
        yield


def systemd_unit(
    site: Path, port: str | None, recorder: Path | None, force: bool, box: str | None = None
) -> str:
    words = [sys.executable, "-m", "crossbuck", "run", str(site.absolute())]
    words += ["--recorder", str(recorder.absolute()) if recorder else "/var/lib/crossbuck"]
    words += (["--port", os.path.abspath(port)] if port else []) + ["--force"] * force
    words += ["--box", box] if box else []
    user = pwd.getpwuid(os.getuid()).pw_name
    return _UNIT.read_text().format(command=" ".join(map(_word, words)), user=user)


def _word(text: str) -> str:
    """systemd has quoting of its own, and expands % and $."""
    if not text.isprintable():
        raise Refusal(f"{text!r} cannot go in a systemd unit. Rename it.")
    for special, plain in (("\\", "\\\\"), ('"', '\\"'), ("%", "%%"), ("$", "$$")):
        text = text.replace(special, plain)
    return f'"{text}"'
