"""A box at the end of a serial line. It must prove who it is before it is driven."""

import time

from crossbox import PROTOCOL, VERSION, frames

from ..errors import BoxError, quoted
from ..site.loader import Installation
from .line import Line
from .target import Reports


def ask(line: Line, request: str, patience_s: float = 0) -> str:
    """What follows `ok` in the reply."""
    status, _, rest = line.ask(request, patience_s).partition(" ")
    if status != "ok":
        cause = frames.printable(rest.partition(" ")[2])
        raise BoxError(f"{line.name}: the box refused {request.split()[0]!r}: {cause}.")
    return rest


def hello(line: Line, boot_s: float = 0) -> dict[str, str]:
    fields = (field.partition("=") for field in ask(line, "hello", boot_s).split())
    return {name: value for name, _, value in fields}


def set_clock(line: Line) -> None:
    ask(line, f"clock {time.time_ns() // 1_000_000}")


class SerialBox:
    def __init__(
        self, line: Line, site: Installation, boot_s: float = 0, any_mode: bool = False
    ) -> None:
        self.line = line
        self._outputs = site.signals.output_wires
        self._stepped = True
        self.identity = hello(line, boot_s)
        line.resent = 0  # a box that is still starting has lost nothing
        self._require("protocol", str(PROTOCOL), "speaks protocol", "Load this version onto it.")
        self._require("firmware", VERSION, "runs firmware", "Load this version onto it.")
        self._require("site", site.digest, "holds site", f"It was not built from {site.path.name}.")
        if not any_mode:
            self._require("mode", "bench", "is in mode", "Fit its bench strap.")

    def begin(self, ticks: int, inputs: bytes) -> Reports:
        self._stepped = True
        return self._reports(f"begin {ticks} {frames.to_digits(inputs)}", 0)

    def run(self, limit_ms: int) -> Reports:
        return self._reports(f"run {limit_ms}", limit_ms)

    def set(self, powered: bool, inputs: bytes) -> Reports:
        return self._reports(f"set {int(powered)} {frames.to_digits(inputs)}", 0)

    def free(self) -> None:
        ask(self.line, "free")
        self._stepped = False

    def _require(self, field: str, wanted: str, verb: str, fix: str) -> None:
        found = self.identity.get(field, "")
        if found != wanted:
            raise BoxError(
                f"{self.line.name}: the box {verb} {quoted(found)}, not {wanted!r}. {fix}"
            )

    def _reports(self, request: str, limit_ms: int) -> Reports:
        reply = ask(self.line, request)
        try:
            pairs = (report.split(":") for report in reply.split(" "))
            reports = [(int(ms), frames.from_digits(wires, self._outputs)) for ms, wires in pairs]
        except ValueError:
            reports = []
        elapsed = [elapsed_ms for elapsed_ms, _ in reports]
        # A stepped clock moves when it is told to, and no further.
        stepped_well = not self._stepped or min(limit_ms, 1) <= sum(elapsed) <= limit_ms
        if not reports or min(elapsed) < 0 or not stepped_well:
            raise BoxError(
                f"{self.line.name}: the box answered {quoted(request)} with {quoted(reply)},"
                " which makes no sense. Load its firmware again."
            )
        return reports
