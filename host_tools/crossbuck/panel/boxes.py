"""Drives a site's boxes a little at a time, through the same code as a replay."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ..recording import Recording
from ..replay import Replay
from ..several_boxes import share_out
from ..signal_table import Row
from ..site.loader import Installation
from ..targets.connect import Connection
from ..targets.target import RealTime, Reports, Target
from .timers import Running, Shadow


class _Shadowed:
    """A box whose shadow is told all that it is."""

    def __init__(self, site: Installation, box: Target) -> None:
        self.box, self.shadow = box, Shadow(site)
        self.free = box.free

    def begin(self, ticks: int, inputs: bytes) -> Reports:
        self.shadow.bench.begin(ticks, inputs)
        return self.box.begin(ticks, inputs)

    def run(self, limit_ms: int) -> Reports:
        return self._kept_up(self.box.run(limit_ms))

    def set(self, powered: bool, inputs: bytes) -> Reports:
        reports = self._kept_up(self.box.set(powered, inputs))
        self.shadow.bench.set(powered, inputs)
        return reports

    def _kept_up(self, reports: Reports) -> Reports:
        self.shadow.wait(sum(elapsed_ms for elapsed_ms, _ in reports))
        return reports


class Boxes:
    """Booted afresh and settled, at time 0."""

    def __init__(
        self, site: Installation, connections: Sequence[Connection], real_time: bool
    ) -> None:
        self._site = site
        self._boxes = [_Shadowed(s, c.box) for s, c in zip(site.boxes, connections, strict=True)]
        self._replays = [Replay(s, box) for s, box in zip(site.boxes, self._boxes, strict=True)]
        self._seen: dict[str, dict[int, Row]] = defaultdict(dict)  # by signal, then by box
        for replay in self._replays:
            replay.settle()
        for box, connection in zip(self._boxes, connections, strict=True) if real_time else ():
            box.box = RealTime(connection.box, connection.emulated)

    @property
    def now_ms(self) -> int:
        return max(replay.now_ms for replay in self._replays)

    def follow(self, rows: Recording, until_ms: int) -> Iterator[tuple[int, dict[str, str]]]:
        """Gives each instant's changes. Every row must be later than the last `until_ms`."""
        site, instants = self._site, defaultdict(list)
        for number, share in enumerate(share_out(rows, site, site.boxes)):
            for time_ms, changed in self._replays[number].follow(share, until_ms, False):
                for row in changed:
                    instants[time_ms].append((number, site.signals.row(row.signal, row.value)))
        for time_ms, changes in sorted(instants.items()):
            for number, row in changes:
                self._seen[row.signal][number] = row
            # As in a trace, what boxes share is at rest for as long as any of them leaves it so.
            shown = {min(r.code for r in self._seen[row.signal].values()) for _, row in changes}
            in_order = map(site.signals.rows.__getitem__, sorted(shown))
            yield time_ms, {row.signal: row.value for row in in_order}

    def keep_awake(self) -> None:
        """A board goes back to its pins if its host falls silent. Its clock does not move."""
        for box in self._boxes:
            box.run(0)

    def timers(self) -> list[Running]:
        return list(dict(each for box in self._boxes for each in box.shadow.running()).items())
