"""Gives each piece its row, and its place along a line that is then cut into strips."""

from collections import defaultdict
from graphlib import TopologicalSorter
from math import ceil

from ..units import show_length
from .joints import Joint, Panel
from .pieces import HIGH, LOW, Piece, ahead
from .shapes import text_width
from .streets import CROSS_LINE, Street

FORK = 44  # the least length of a turnout
_TAIL = 12  # the least of a piece that runs on into the next strip
_APART = 30  # kept clear past each end of a track
_STRETCHES = [400 * 0.88**n for n in range(30)]  # added to the longest piece


def signal_room(piece: Piece, end: int) -> float:
    return sum(signal_width(signal.name) for signal in piece.signals[end] + piece.leaving[end])


def signal_width(name: str) -> float:
    return max(26, text_width(name, bold=True)) + 5


def spur_width(name: str) -> float:
    return max(34, text_width(name)) + 8


def fork_room(piece: Piece, end: int) -> float:
    if len(piece.meets[end]) < 2:
        return 0
    return max(FORK, text_width(piece.switches[end] or piece.branch) + 12)


class Placing:
    """Lengths are not to scale: a piece has room for its labels, and a longer one has more."""

    def __init__(self, panel: Panel, metric: bool, width: float, fill: bool) -> None:
        self.panel, self.metric = panel, metric
        self.streets = {island: street for street in panel.streets for island in street.islands}
        self.pads = {piece: self._pads(piece) for piece in panel.pieces}
        for street in panel.streets:
            pads = [max(self.pads[p][end] for p in street.islands) for end in (LOW, HIGH)]
            self.pads |= dict.fromkeys(street.islands, pads)
        self._least = {p: self._body(p) + sum(self.pads[p]) for p in panel.pieces}
        tail = max(_TAIL, *(pads[HIGH] for pads in self.pads.values()))
        self.strip = ceil(max(width, max(self._least.values()) + tail + 2))
        joints = dict.fromkeys(joint for piece in panel.pieces for joint in panel.joints[piece])
        after = {j: [panel.joints[piece][LOW] for piece in j.ending] for j in joints}
        self._order = list(TopologicalSorter(after).static_order())

        self._x = self._along(0)
        most = self.strip * ceil(self.length / self.strip)
        for stretch in _STRETCHES if fill or most > self.strip else _STRETCHES[15:]:
            if max((tried := self._along(stretch)).values()) <= most:
                self._x = tried
                break
        self.rows = self._rows()

    @property
    def length(self) -> float:
        return max(self._x.values())

    def x(self, piece: Piece, end: int) -> float:
        return self._x[self.panel.joints[piece][end]]

    def body(self, piece: Piece) -> tuple[float, float]:
        """The stretch that holds its labels, which is all in one strip."""
        start, pads = self.x(piece, LOW), self.pads[piece]
        strip_end = (start // self.strip + 1) * self.strip
        return start + pads[LOW], min(self.x(piece, HIGH) - pads[HIGH], strip_end)

    def lines(self, piece: Piece) -> list[str]:
        """What is written under a piece."""
        length = [show_length(piece.length_m, self.metric)] if piece.length_m else []
        if 0 < piece.length_m < 0.3:
            inches, millimetres = piece.length_m / 0.0254, piece.length_m * 1000
            length = [f"{millimetres:.3g} mm" if self.metric else f"{inches:.3g} in"]
        return length + ["beam"] * piece.beam + piece.notes

    def road_width(self, street: Street) -> float:
        widest = max(self._labels(island) for island in street.islands)
        return max(46, widest + 6) + CROSS_LINE * bool(street.cross_line)

    def _labels(self, piece: Piece) -> float:
        lines = (text_width(line, 10) for line in self.lines(piece))
        return max(text_width(piece.name, bold=True), *lines, 0)

    def _pads(self, piece: Piece) -> list[float]:
        pads = [signal_room(piece, end) + fork_room(piece, end) for end in (LOW, HIGH)]
        for name, end in piece.spurs.items():
            pads[end] += spur_width(name)
        return pads

    def _body(self, piece: Piece) -> float:
        if street := self.streets.get(piece):
            return max(self.road_width(street) + 14, street.caption_width)
        return self._labels(piece) + 12

    def _along(self, stretch: float) -> dict[Joint, float]:
        longest = max(piece.length_m for piece in self.panel.pieces) or 1
        widths = {
            piece: least + stretch * (piece.length_m / longest) ** 0.7 * (piece not in self.streets)
            for piece, least in self._least.items()
        }
        widths = {p: ceil(max(self._least[p], min(w, self.strip / 2))) for p, w in widths.items()}
        at: dict[Joint, float] = {}
        for joint in self._order:
            ends = (at[self.panel.joints[piece][LOW]] + widths[piece] for piece in joint.ending)
            at[joint] = self._fitted(joint, max(ends, default=0), widths)
        # A branch that starts from nothing is drawn up to the track that it joins.
        for joint in reversed(self._order):
            ends_strip = joint.ending and at[joint] % self.strip == 0
            if len(joint.starting) >= max(len(joint.ending), 1) and not ends_strip:
                x = min(at[self.panel.joints[p][HIGH]] - widths[p] for p in joint.starting)
                if x > at[joint] and self._fitted(joint, x, widths) == x:
                    at[joint] = x
        return at

    def _fitted(self, joint: Joint, x: float, widths: dict[Piece, int]) -> float:
        """The first place from `x` at which the end of a strip cuts no label and no turnout."""
        behind = ceil(max((self.pads[piece][HIGH] for piece in joint.ending), default=0))
        forked = any(p.meets[HIGH] not in ([], [ahead(p, HIGH)]) for p in joint.ending)
        strip, offset = divmod(x, self.strip)
        if offset + max((widths[piece] for piece in joint.starting), default=0) > self.strip:
            strip, offset = strip + 1, 0
        return strip * self.strip + (max(offset, behind, _TAIL) if offset or forked else 0)

    def _rows(self) -> dict[Piece, int]:
        """Each straight track takes the free row nearest to one that it joins or lies beside."""
        tracks: dict[Piece, list[Piece]] = {}
        for first in (piece for piece in self.panel.pieces if not ahead(piece, LOW)):
            track = [first]
            while following := ahead(track[-1], HIGH):
                track.append(following)
            tracks |= dict.fromkeys(track, track)
        rows: dict[Piece, int] = {}
        taken: dict[int, list[tuple[float, float]]] = defaultdict(list)
        # Tracks over a street come first, so that no branch parts them.
        waiting = [*self.streets, *self.panel.pieces]
        while waiting := [piece for piece in waiting if piece not in rows]:
            track = tracks[waiting[0]]
            start, end = self.x(track[0], LOW) - _APART, self.x(track[-1], HIGH) + _APART
            if waiting[0] in self.streets and len(self.panel.streets) == 1:
                start, end = 0, self.length  # it is drawn on past its circuits
            joined = [rows[o] for p in track for side in p.meets for o in side if o in rows]
            near = joined[0] if joined else max(rows.values(), default=0)
            beside = self.streets[waiting[0]].islands if waiting[0] in self.streets else []
            if above := [rows[island] for island in beside if island in rows]:
                near, joined = max(above), []
            steps = range(1, len(taken) + 2)
            tries = [near + n * way for n in steps for way in (1, -1)] if joined else []
            tries = tries or [near + n for n in range(bool(above), len(taken) + 2)]
            row = next(r for r in tries if all(b <= start or end <= a for a, b in taken.get(r, ())))
            taken[row].append((start, end))
            rows |= dict.fromkeys(track, row)
            joining = [other for piece in track for side in piece.meets for other in side]
            waiting = [p for p in waiting if p in self.streets] + joining + self.panel.pieces
        return rows
