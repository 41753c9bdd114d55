"""Joins what hands, trains and a recording do to the inputs into one recording for the boxes."""

from collections import defaultdict
from collections.abc import Mapping

from crossbuck_circuits.signals import POSITIONS, TRACK_CIRCUIT

from ..recording import Recording
from ..rod_switches import spell_out
from ..signal_table import Row, SignalTable

_MOST_ROWS_A_STEP = 200


class Inputs:
    def __init__(self, signals: SignalTable) -> None:
        self._signals = signals
        self.values = {row.signal: row.value for row in signals.at_rest if not row.is_output}
        self.held: set[str] = set()  # circuits that a hand or a recording shunts
        self.changed_ms = 0
        self._under_trains: set[str] = set()
        self._due: dict[int, dict[str, str]] = defaultdict(dict)

    def work(self, time_ms: int, signal: str, value: str) -> None:
        self._due[time_ms][signal] = value

    def cancel(self, signal: str) -> None:
        """Forget what was still to be done to it."""
        for values in self._due.values():
            values.pop(signal, None)

    def take(self, start_ms: int, end_ms: int, shunts: Mapping[int, dict[str, bool]]) -> Recording:
        """The rows before `end_ms`. `shunts` are the trains', timed from `start_ms`."""
        rows = Recording()
        times_ms = {start_ms + ms for ms in shunts} | {ms for ms in self._due if ms < end_ms}
        for time_ms in sorted(times_ms):
            for row in self._rows(self._due.pop(time_ms, {}), shunts.get(time_ms - start_ms, {})):
                self.values[row.signal], self.changed_ms = row.value, time_ms
                rows.times_ms.append(time_ms)
                rows.codes.append(row.code)
        return rows

    def _rows(self, worked: dict[str, str], shunts: dict[str, bool]) -> list[Row]:
        signals = self._signals
        held = {n: v == "occupied" for n, v in worked.items() if signals.kinds[n] is TRACK_CIRCUIT}
        for circuits, news in (self.held, held), (self._under_trains, shunts):
            circuits.difference_update(news)
            circuits.update(name for name, shunted in news.items() if shunted)
        for name in sorted(held | shunts):
            worked[name] = "occupied" if name in self.held | self._under_trains else "clear"
        rows = [signals.row(name, value) for name, value in worked.items()]
        if not any(map(self._is_news, rows)):
            return []
        if signals.rod_switches:
            parts = [f"{name}.{part}" for name in signals.rod_switches for part in ("point", "rod")]
            before = [signals.row(part, self.values[part]) for part in parts]
            *_, (_, spelt) = spell_out([(0, before), (1, rows)], signals)
            whole = {*parts, *signals.rod_switches}  # the boxes keep no memory of the other part
            return [row for row in spelt if row.signal in whole or self._is_news(row)]
        return list(filter(self._is_news, rows))

    def _is_news(self, row: Row) -> bool:
        """A row for a gate takes it from the model, even if its contacts stay as they are."""
        return self.values[row.signal] != row.value or self._signals.kinds[row.signal] in POSITIONS


class Playback:
    """A recording that is being played, from time 0."""

    def __init__(self, name: str, recording: Recording, signals: SignalTable) -> None:
        self.name, self.end_ms = name, recording.end_ms
        self._recording, self._rows = recording, signals.rows
        self._place = 0

    @property
    def next_ms(self) -> int | None:
        times_ms = self._recording.times_ms
        return times_ms[self._place] if self._place < len(times_ms) else None

    @property
    def horizon_ms(self) -> int:
        """A step that ends here is short enough to leave the panel responsive."""
        times_ms = self._recording.times_ms
        ahead = self._place + _MOST_ROWS_A_STEP
        return 1 + (times_ms[ahead] if ahead < len(times_ms) else self.end_ms)

    def take(self, end_ms: int) -> list[tuple[int, Row]]:
        taken = []
        while (time_ms := self.next_ms) is not None and time_ms < end_ms:
            if not (row := self._rows[self._recording.codes[self._place]]).is_output:
                taken.append((time_ms, row))
            self._place += 1
        return taken
