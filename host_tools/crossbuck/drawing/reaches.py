"""Where crossings share track, a line under the strip shows how far each one's approaches reach."""

from dataclasses import dataclass
from itertools import pairwise

from . import symbols
from .pieces import HIGH, LOW
from .placing import Placing
from .shapes import BLUE, PAPER, Label, Mark, Patch, text_width

_LANE = 14


@dataclass(frozen=True)
class Reach:
    crossing: str
    left: float
    street: float
    right: float


def reaches_of(placing: Placing) -> list[Reach]:
    """On several tracks, a crossing reaches as far as the longest of its approaches."""
    named = {piece.name: piece for piece in placing.panel.pieces}
    reaches = []
    for street in placing.panel.streets if len(placing.panel.streets) > 1 else ():
        for crossing in street.crossings:
            pieces = []
            for track in crossing.tracks:
                for approach in track.approaches:
                    run = [named.get(c.name) for c in (track.island, *approach.warning_sections)]
                    for inner, outer in pairwise(run if run[0] in street.islands else ()):
                        if not (inner and outer and any(outer in side for side in inner.meets)):
                            break  # a ring is cut here
                        pieces += [inner, outer]
            if pieces:
                left = min(placing.x(piece, LOW) for piece in pieces)
                right = max(placing.x(piece, HIGH) for piece in pieces)
                middle = sum(placing.body(street.islands[0])) / 2
                reaches.append(Reach(crossing.name, left, middle, right))
    return sorted(reaches, key=lambda reach: reach.left)


def reach_marks(
    reaches: list[Reach], start: float, end: float, top: float
) -> tuple[list[Mark], float]:
    """The lines between `start` and `end`, and the height that they take."""
    marks = []
    lanes: list[float] = []  # how far each is filled
    for reach in (each for each in reaches if each.left < end and each.right > start):
        left, right = max(reach.left, start), min(reach.right, end)
        half = text_width(reach.crossing, 10) / 2 + 3
        x = reach.street if start < reach.street < end else (left + right) / 2
        x = max(min(x, end - half), start + half)
        free = (n for n, filled in enumerate(lanes) if filled + 6 < min(left, x - half))
        lane = next(free, len(lanes))
        lanes[lane : lane + 1] = [max(right, x + half)]
        y = top + 5 + _LANE * lane
        line = symbols.reach(left, right, y, (left == reach.left, right == reach.right))
        name = Label(x, y + 3.5, reach.crossing, 10, colour=BLUE)
        marks.append(Mark("reach", (*line, Patch(x - half, y - 3, 2 * half, 6, PAPER), name)))
    return marks, _LANE * len(lanes)
