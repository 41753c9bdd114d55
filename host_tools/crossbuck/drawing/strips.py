"""Draws a panel, one strip at a time."""

from collections.abc import Iterator
from math import ceil

from .joints import Panel
from .pieces import HIGH, LOW, Piece
from .placing import Placing
from .rails import STUB, Rails
from .reaches import Reach, reach_marks, reaches_of
from .shapes import FAINT, Drawing, Label, Mark, text_width
from .streets import LINE, Street


def strips_of(panel: Panel, metric: bool, width: float, fill: bool) -> Iterator[Drawing]:
    """`fill` spreads a short panel over the whole width."""
    names = {piece.track for piece in panel.pieces} - {""}
    margin = ceil(max(text_width(name, 10) for name in names)) + 6 if len(names) > 1 else 0
    placing = Placing(panel, metric, width - margin - 2 * STUB, fill)
    reaches = reaches_of(placing)
    for number in range(ceil(placing.length / placing.strip)):
        yield _Strip(placing, number, margin).drawing(reaches)


class _Strip:
    def __init__(self, placing: Placing, number: int, margin: float) -> None:
        self.placing, self.number, self.margin = placing, number, margin
        self.start = number * placing.strip
        self.end = min(self.start + placing.strip, placing.length)
        self.pieces = [
            piece
            for piece in placing.panel.pieces
            if placing.x(piece, LOW) < self.end and placing.x(piece, HIGH) > self.start
        ]
        self.rows: dict[int, list[Piece]] = {}
        for piece in sorted(self.pieces, key=lambda p: (placing.rows[p], placing.x(p, LOW))):
            self.rows.setdefault(placing.rows[piece], []).append(piece)
        self.y: dict[int, float] = {}
        self.rails = Rails(placing, self.start, self.end, self.rows, self.y)
        self.spans: dict[Street, tuple[int, int]] = {}
        for street in placing.panel.streets:
            if self.rails.holds(street.islands[0], LOW):
                self.spans[street] = self._span(street)
        self.height = 18.0 if placing.panel.streets or any(p.ends for p in self.pieces) else 0.0
        for row in self.rows:
            above = [s.overhang + LINE * len(s.heads) + 4 for s in self._ending(row, 0)]
            below = [s.overhang + LINE * len(s.entries) + 6 for s in self._ending(row, 1)]
            self.y[row] = self.height + max(above, default=2) + self._above(row)
            self.height = self.y[row] + self._below(row) + max(below, default=8)

    def _ending(self, row: int, side: int) -> list[Street]:
        return [street for street, span in self.spans.items() if span[side] == row]

    def _above(self, row: int) -> float:
        return 38 if any(p.signals[HIGH] or p.leaving[LOW] for p in self.rows[row]) else 24

    def _below(self, row: int) -> float:
        pieces = self.rows[row]
        lines = max(len(self.placing.lines(piece)) for piece in pieces)
        return max(12 + 12 * lines, 38 * any(p.signals[LOW] or p.leaving[HIGH] for p in pieces))

    def _span(self, street: Street) -> tuple[int, int]:
        """Its top and bottom rows. It runs on over rows that are empty here."""
        placing, rows = self.placing, list(self.rows)
        left, right = placing.body(street.islands[0])

        def is_free(row: int) -> bool:
            others = [s.islands[0] for s, span in self.spans.items() if span[0] <= row <= span[1]]
            return all(
                placing.x(piece, HIGH) <= left or right <= placing.x(piece, LOW)
                for piece in self.rows[row] + others
            )

        own = [rows.index(placing.rows[island]) for island in street.islands]
        top, bottom = min(own), max(own)
        while top > 0 and is_free(rows[top - 1]):
            top -= 1
        while bottom < len(rows) - 1 and is_free(rows[bottom + 1]):
            bottom += 1
        return rows[top], rows[bottom]

    def drawing(self, reaches: list[Reach]) -> Drawing:
        marks = []
        for street, (top, bottom) in self.spans.items():
            middle = sum(self.placing.body(street.islands[0])) / 2
            half = self.placing.road_width(street) / 2
            edges = self.y[top] - self._above(top), self.y[bottom] + self._below(bottom)
            marks += street.marks(middle - half, middle + half, *edges)
        lines, depth = reach_marks(reaches, self.start, self.end, self.height)
        marks += [*self.rails.marks(), *lines, *self._margins()]
        shift = self.margin + STUB - self.start
        moved = tuple(mark.moved(shift, 0) for mark in marks)
        return Drawing(self.end + shift + STUB, self.height + depth, moved)

    def _margins(self) -> Iterator[Mark]:
        """The tracks' names, the compass, and where the line goes on."""
        left, right = self.start - STUB, self.end + STUB
        for row, pieces in self.rows.items() if self.margin else ():
            if name := next((piece.track for piece in pieces if piece.track), None):
                label = Label(left - 5, self.y[row] + 3.5, name, 10, "end", colour=FAINT)
                yield Mark("note", (label,))
        along = sorted(self.pieces, key=lambda piece: self.placing.x(piece, LOW))
        if ends := [piece.ends for piece in along if piece.ends]:
            room = right - left > 220
            low = f"← {ends[0][LOW]}" + ", continued from above" * (self.number > 0 and room)
            high = "continues below, " * (self.end < self.placing.length) + f"{ends[-1][HIGH]} →"
            yield Mark("note", (Label(left, 11, low, 11, "start", colour=FAINT),))
            yield Mark("note", (Label(right, 11, high, 11, "end", colour=FAINT),))
