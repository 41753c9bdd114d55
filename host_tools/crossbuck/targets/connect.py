"""Opens the box that a command asked for."""

import platform
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from crossbox import VERSION
from crossbox.bench import Bench, BenchError

from ..compiler.scan import load_plain
from ..errors import BoxError
from ..site.loader import Installation
from .line import Line, open_line
from .micropython import unix_box
from .rp2040 import emulated_box
from .serial_box import SerialBox
from .target import Target

_EMULATED_PATIENCE_S = 180.0
_EMULATED_RESEND_S = 10.0


@dataclass(frozen=True)
class Connection:
    box: Target
    identity: dict[str, str]  # as the box announces it
    line: Line | None
    emulated: bool = False  # its own clock runs slower than ours


@contextmanager
def connect(
    site: Installation,
    target: str,
    device: str | None = None,
    image: Path | None = None,
    any_mode: bool = False,
) -> Iterator[Connection]:
    """`target` is sim or micropython. A `device` is a box that is already running, and an `image`
    is MicroPython for an emulated Pico. `any_mode` accepts a box in service, to be watched."""
    if image:
        with emulated_box(site, image) as device, open_line(device, _EMULATED_PATIENCE_S) as line:
            line.resend_s = _EMULATED_RESEND_S
            box = SerialBox(line, site)
            yield Connection(box, box.identity, line, emulated=True)
        return
    if target == "sim" and device is None:
        identity = {
            "firmware": VERSION,
            "site": site.digest,
            "python": f"{platform.python_implementation().lower()}-{platform.python_version()}",
            "scan": "plain",
        }
        try:
            yield Connection(
                Bench(load_plain(site.network, site.digest), _clock_ms), identity, None
            )
        except BenchError as error:
            raise BoxError(f"{error}.") from None
        return
    with ExitStack() as stack:
        boot_s = 0.0
        if device is None:
            device = stack.enter_context(unix_box(site)).device
            boot_s = 8 + len(site.network.relays) / 500  # it compiles the scan first
        line = stack.enter_context(open_line(device))
        box = SerialBox(line, site, boot_s, any_mode)
        yield Connection(box, box.identity, line)


@contextmanager
def connect_all(
    site: Installation,
    target: str,
    device: str | None = None,
    image: Path | None = None,
    any_mode: bool = False,
) -> Iterator[list[Connection]]:
    """One for each of the site's boxes."""
    with ExitStack() as stack:
        yield [
            stack.enter_context(connect(box, target, device, image, any_mode)) for box in site.boxes
        ]


def _clock_ms() -> int:
    return time.monotonic_ns() // 1_000_000
