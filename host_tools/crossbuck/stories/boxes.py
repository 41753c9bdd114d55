"""The boxes that stories are played into."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ..errors import BoxError
from ..site.loader import Installation
from ..targets.connect import Connection, connect, connect_all
from ..targets.line import open_line
from ..targets.serial_box import hello


class Boxes:
    """Starting MicroPython takes longer than a story, so the last site's boxes are kept running.
    Every story still boots them afresh."""

    def __init__(self, targets: Sequence[str]) -> None:
        self.targets = targets
        self._site: Installation | None = None
        self._running: dict[str, list[Connection]] = {}
        self._stack = ExitStack()

    def close(self) -> None:
        self._running.clear()
        self._stack.close()

    @contextmanager
    def connected(self, site: Installation, target: str) -> Iterator[list[Connection]]:
        kind, _, place = target.partition(":")
        if kind in ("sim", "port"):  # a port is let go, since another test may want it
            held = _box_on(place, site) if place else None
            with ExitStack() as stack:
                yield [
                    stack.enter_context(connect(box, "sim", place if box is held else None))
                    for box in site.boxes
                ]
            return
        if site is not self._site:
            self.close()
            self._site = site
        with self._stack as stack:  # a failure stops them, so that it spoils no later story
            running, self._running = self._running, {}
            if target not in running:
                opening = connect_all(site, kind, image=Path(place) if place else None)
                running[target] = stack.enter_context(opening)
            yield running[target]
            self._running, self._stack = running, stack.pop_all()


def _box_on(device: str, site: Installation) -> Installation:
    """Of several, the box on the port plays its own part, and the simulator plays the others."""
    if len(site.boxes) == 1:
        return site.boxes[0]
    with open_line(device) as line:
        digest = hello(line).get("site")
    for box in site.boxes:
        if box.digest == digest:
            return box
    raise BoxError(f"{device}: the box is none of those of {site.path.name}. Flash it.")
