"""Draws the pieces of one strip, with their joints, turnouts and signals."""

from collections.abc import Iterator
from dataclasses import dataclass

from crossbuck_circuits.plan import RailSignal

from . import symbols
from .pieces import HIGH, LOW, Piece, ahead, is_leg
from .placing import Placing, fork_room, signal_room, signal_width, spur_width
from .shapes import BLUE, FAINT, Label, Mark, Shape
from .streets import CROSS_LINE

STUB = 20  # of plain track, past the last circuit
_INWARD = (1, -1)  # from each end of a piece


@dataclass
class Rails:
    placing: Placing
    start: float
    end: float
    rows: dict[int, list[Piece]]  # each from left to right
    y: dict[int, float]  # of each row

    def marks(self) -> list[Mark]:
        pieces = [piece for row in self.rows.values() for piece in row]
        ends = [(piece, end) for piece in pieces for end in (LOW, HIGH) if self.holds(piece, end)]
        marks = [*map(self._piece, pieces), *(mark for end in ends for mark in self._end(*end))]
        return sorted(dict.fromkeys(marks), key=lambda mark: mark.kind in ("joint", "switch"))

    def holds(self, piece: Piece, end: int) -> bool:
        x = self.placing.x(piece, end)
        return self.start <= x < self.end if end == LOW else self.start < x <= self.end

    def _level(self, piece: Piece) -> float:
        return self.y[self.placing.rows[piece]]

    def _piece(self, piece: Piece) -> Mark:
        placing, y = self.placing, self._level(piece)
        left, right = max(self._toe(piece, LOW), self.start), min(self._toe(piece, HIGH), self.end)
        kind = "plain" if piece.kind == "detector" else piece.kind
        shapes = list(symbols.rails(kind, (left, y), (right, y)))
        if self.holds(piece, LOW):
            street = placing.streets.get(piece)
            x = (sum(placing.body(piece)) - CROSS_LINE * bool(street and street.cross_line)) / 2
            shapes += symbols.detector(x, y) if piece.kind == "detector" else ()
            shapes += [Label(x, y - 11, piece.name, bold=True)] if piece.name else []
            for n, line in enumerate(placing.lines(piece)):
                colour = BLUE if n and piece.name else FAINT
                shapes.append(Label(x, y + 19 + 12 * n, line, 10, colour=colour))
        for end in (LOW, HIGH):
            shapes += self._legs(piece, end) if self.holds(piece, end) else ()
        return Mark(piece.kind, tuple(shapes), piece.name or None)

    def _toe(self, piece: Piece, end: int) -> float:
        """Where the straight part of a piece ends."""
        bends = piece.meets[end] and not ahead(piece, end) and not is_leg(piece, end)
        return self._points(piece, end) if bends else self.placing.x(piece, end)

    def _points(self, piece: Piece, end: int) -> float:
        room = signal_room(piece, end) + fork_room(piece, end) - 4
        return self.placing.x(piece, end) + _INWARD[end] * room

    def _meeting(self, piece: Piece, end: int, other: Piece) -> float:
        """The level of the joint between a piece and one on another row."""
        if is_leg(other, 1 - end):
            return self._level(other)
        if is_leg(piece, end):
            return self._level(piece)
        return (self._level(piece) + self._level(other)) / 2

    def _branches(self, piece: Piece, end: int) -> list[Piece]:
        return [other for other in piece.meets[end] if other is not ahead(piece, end)]

    def _legs(self, piece: Piece, end: int) -> Iterator[Shape]:
        """A turnout is part of the circuit that holds its points."""
        x, kind = self.placing.x(piece, end), "plain" if piece.kind == "plain" else "circuit"
        for other in () if is_leg(piece, end) else self._branches(piece, end):
            y = self._meeting(piece, end, other)
            bend = [(x + 8 * _INWARD[end], y)] if y == self._level(other) else []
            yield from symbols.rails(
                kind, (self._points(piece, end), self._level(piece)), *bend, (x, y)
            )

    def _end(self, piece: Piece, end: int) -> Iterator[Mark]:
        x, y, way = self.placing.x(piece, end), self._level(piece), _INWARD[end]
        if not piece.meets[end]:
            # A track that has only its island on this side runs on beside the others.
            outermost = self.rows[self.placing.rows[piece]][-end] is piece
            alone = (
                outermost and piece in self.placing.streets and len(self.placing.panel.streets) == 1
            )
            far = ((self.start, self.end)[end] if alone else x) - STUB * way
            yield Mark("plain", symbols.rails("plain", (x, y), (far, y)))
        if piece.kind not in ("plain", "detector") and not piece.beam:
            levels = [self._meeting(piece, end, other) for other in self._branches(piece, end)]
            for level in levels + [y] * bool(ahead(piece, end) or not levels):
                yield Mark("joint", symbols.joint(x, level, upright=level in self.y.values()))
        for signal in piece.signals[end]:
            yield _signal(signal, x, y, way)
            x += signal_width(signal.name) * way
        for signal in piece.leaving[end]:
            x += signal_width(signal.name) * way
            yield _signal(signal, x, y, -way)
        yield from self._switches(piece, end)

    def _switches(self, piece: Piece, end: int) -> Iterator[Mark]:
        y, way = self._level(piece), _INWARD[end]
        if len(piece.meets[end]) > 1:
            shapes = symbols.points(self._points(piece, end), y)
            if name := piece.switches[end] or piece.branch:
                below = self._level(self._branches(piece, end)[0]) > y
                at = self._points(piece, end) + 2 * way, y + (-10 if below else 19)
                shapes += (Label(*at, name, 11, ("end", "start")[end]),)
            yield Mark("switch", shapes, piece.switches[end] or None)
        x = self.placing.x(piece, end) + (signal_room(piece, end) + fork_room(piece, end)) * way
        for name in (name for name, towards in piece.spurs.items() if towards == end):
            x += spur_width(name) * way
            label = Label(x - 2 * way, y - 10, name, 11, ("end", "start")[end])
            yield Mark("switch", (*symbols.spur(x - 4 * way, y, -way), label), name)


def _signal(signal: RailSignal, x: float, y: float, way: int) -> Mark:
    """On the right of the trains that it governs, which run in this way."""
    name, kind = signal.name, "approach-lit" if signal.lit_by else "rail-signal"
    mast = symbols.rail_signal(x + 2 * way, y + 16 * way, way, not signal.lit_by)
    label = Label(x + 2 * way, y + 4 + 30 * way, name, 11, "start" if way > 0 else "end", bold=True)
    return Mark(kind, (*mast, label), name)
