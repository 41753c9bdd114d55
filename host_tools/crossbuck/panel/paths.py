"""Where on the track plan a train is drawn, for each place along its route."""

from collections import defaultdict, deque
from collections.abc import Iterable
from itertools import pairwise
from math import dist

from crossbuck_circuits.plan import Site

from ..drawing.pieces import HIGH, LOW, Piece
from ..drawing.shapes import Drawing, Label, Mark, Point, Stroke
from ..drawing.track import Network
from ..simulation.route import Route

Stretch = tuple[Point, Point]
Leg = tuple[float, float, Point, Point]  # a straight stretch: its ends in metres, and on the plan

_RAILS = ("circuit", "island", "special", "detector", "cross-line")


class _Rails:
    """The drawn rails of some marks, joined wherever they meet."""

    def __init__(self, marks: list[Mark], in_order: bool) -> None:
        """Marks that are `in_order` are one piece of track, which runs from strip to strip."""
        lines = [[_stretches(s) for s in mark.shapes if isinstance(s, Stroke)] for mark in marks]
        self.straight = [line[0][0] for line in lines]
        stretches = {each: None for line in lines for stroke in line for each in stroke}
        at_level = defaultdict(set)
        for x, y in (point for stretch in stretches for point in stretch):
            at_level[y].add(x)
        self.next: dict[Point, dict[Point, bool]] = defaultdict(dict)  # and whether it is drawn
        for a, b in stretches:
            level = sorted(x for x in at_level[a[1]] if a[0] < x < b[0]) if a[1] == b[1] else []
            for one, other in pairwise([a, *((x, a[1]) for x in level), b]):
                self.next[one][other] = self.next[other][one] = True
        for (_, one), (other, _) in pairwise(self.straight if in_order else ()):
            self.next[one][other] = self.next[other][one] = False

    def between(self, start: Point, end: Point) -> list[Stretch]:
        paths: dict[Point, list[Stretch]] = {start: []}
        waiting = deque([start])
        while waiting and end not in paths:
            here = waiting.popleft()
            for there, drawn in self.next.get(here, {}).items():
                if there not in paths:
                    paths[there] = paths[here] + [(here, there)] * drawn
                    waiting.append(there)
        return paths.get(end, [])


class Paths:
    def __init__(self, site: Site, drawing: Drawing) -> None:
        self._pieces = Network(site).circuits
        marks, feet = defaultdict(list), {}
        for mark in drawing.marks:
            is_caption = mark.kind == "cross-line" and isinstance(mark.shapes[-1], Label)
            if mark.kind in _RAILS and mark.signal and not is_caption:
                marks[mark.signal].append(mark)
            elif mark.kind in ("rail-signal", "approach-lit") and isinstance(
                foot := mark.shapes[0], Stroke
            ):
                feet[mark.signal] = foot.points[0]
        self._rails = {name: _Rails(each, in_order=True) for name, each in marks.items()}
        self._plain = _Rails([m for m in drawing.marks if m.kind == "plain"], in_order=False)
        self._feet = {lever.name: feet.get(lever.signal.name) for lever in site.levers}

    def legs(self, route: Route, side: str) -> list[Leg]:
        """For a train that comes from `side`."""
        spans = sorted(route.spans, key=lambda span: span.start_m)
        if not spans:
            return self._over_street(route, side)
        pieces = [self._pieces[span.circuit] for span in spans]
        rails = [self._rails[span.circuit] for span in spans]
        legs: list[Leg] = []
        for n, (span, own) in enumerate(zip(spans, rails, strict=True)):
            ends = own.straight[0][0], own.straight[-1][1]
            start, end = ends if _runs_right(pieces, n, side) else ends[::-1]
            # Through a turnout it meets its neighbour at the end of a leg.
            start, end = _meeting(own, rails[:n][-1:], start), _meeting(own, rails[n + 1 :], end)
            legs += _along(own.between(start, end), span.start_m, span.end_m)
        gaps = [leg for before, after in pairwise(legs) for leg in self._gap(before, after)]
        return self._run_on(sorted(legs + gaps))

    def _run_on(self, legs: list[Leg]) -> list[Leg]:
        """Past its last circuit, a train is drawn on whatever plain track is there."""
        if not legs:
            return []
        end_m, end = legs[-1][1], legs[-1][3]
        metres_a_pixel = (end_m - legs[0][0]) / sum(dist(a, b) for *_, a, b in legs)
        beyond = list(self._plain.next.get(end, ()))[:1]
        onward = [
            p for p in beyond if dist(p, legs[-1][2]) > max(dist(p, end), dist(*legs[-1][2:]))
        ]
        return legs + [(end_m, end_m + dist(end, p) * metres_a_pixel, end, p) for p in onward]

    def _over_street(self, route: Route, side: str) -> list[Leg]:
        """A lever's track that has no circuit is the one on which its signal stands."""
        if not (foot := self._feet.get(route.thrown[0][0])):
            return []
        under = [(a, b) for a, b in self._plain.straight if a[0] <= foot[0] <= b[0]]
        a, b = min(under, key=lambda rail: abs(rail[0][1] - foot[1]))
        return _along([(a, b) if side in ("west", "south") else (b, a)], 0, route.island_m)

    def _gap(self, before: Leg, after: Leg) -> list[Leg]:
        """Dead space, which may run on from one strip to the next."""
        start, end = before[3], after[2]
        if after[0] - before[1] < 1e-6:
            return []
        if not (path := self._plain.between(start, end)):
            path = [(start, there) for there in self._plain.next.get(start, ())][:1]
            path += [(there, end) for there in self._plain.next.get(end, ())][:1]
        return _along(path, before[1], after[0])


def _stretches(stroke: Stroke) -> list[Stretch]:
    return list(pairwise((round(x, 2), round(y, 2)) for x, y in stroke.points))


def _meeting(own: _Rails, neighbours: list[_Rails], otherwise: Point) -> Point:
    shared = [point for other in neighbours[:1] for point in own.next if point in other.next]
    return min(shared, key=lambda point: dist(point, otherwise), default=otherwise)


def _runs_right(pieces: list[Piece], number: int, side: str) -> bool:
    """A line that curves may be drawn either way round, so its neighbours are asked first."""
    piece = pieces[number]
    for others, end in (pieces[number + 1 : number + 2], HIGH), (pieces[:number][-1:], LOW):
        for other in others:
            if (other in piece.meets[end]) != (other in piece.meets[1 - end]):
                return other in piece.meets[end]
    if piece.ends and side in piece.ends:
        return piece.ends[LOW] == side
    return side in ("west", "south") if piece.ends else side in ("west", "north")


def _along(path: Iterable[Stretch], start_m: float, end_m: float) -> list[Leg]:
    lengths = {stretch: dist(*stretch) for stretch in path}
    legs, at_m, metres_a_pixel = [], start_m, (end_m - start_m) / (sum(lengths.values()) or 1)
    for (first, last), length in lengths.items():
        legs.append((at_m, at_m + length * metres_a_pixel, first, last))
        at_m = legs[-1][1]
    return legs
