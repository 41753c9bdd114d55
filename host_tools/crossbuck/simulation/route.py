"""Lays a site's circuits along the line that a train runs on."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from crossbuck_circuits.plan import Circuit, Gap, Site, Track

_TOLERANCE_M = 1e-6


@dataclass(frozen=True)
class Span:
    circuit: str
    start_m: float
    end_m: float
    beam: bool = False

    def moved(self, by_m: float) -> "Span":
        return replace(self, start_m=self.start_m + by_m, end_m=self.end_m + by_m)


@dataclass(frozen=True)
class Route:
    """Positions grow in the direction of travel, from 0 at the near end of the track's island."""

    spans: tuple[Span, ...]
    island_m: float
    thrown: tuple[tuple[str, str], ...] = ()  # switches and levers that must be off their rest

    @property
    def start_m(self) -> float:
        return min((span.start_m for span in self.spans), default=0)

    @property
    def end_m(self) -> float:
        return max((span.end_m for span in self.spans), default=self.island_m)

    def turned(self) -> "Route":
        """As a train from the other end meets it."""
        spans = (s.moved(self.island_m - s.start_m - s.end_m) for s in self.spans)
        return replace(self, spans=tuple(spans))

    def joined_to(self, other: "Route") -> "Route | None":
        """This route in the other's positions, if they have a circuit in common."""
        starts = {span.circuit: span.start_m for span in other.spans}
        for span in self.spans:
            if span.circuit in starts:
                by_m = starts[span.circuit] - span.start_m
                return replace(self, spans=tuple(each.moved(by_m) for each in self.spans))
        return None


def route(site: Site, track: Track, side: str, branch: str | None = None) -> Route:
    """The track as a train from `side` meets it, with every track that continues it.

    A track that shares a circuit with this line continues it, unless it would overlap the line:
    then it is a branch, and the train does not take it. A train from a `branch` meets its pair.
    """
    spans = continued(site, _spans(track, side == track.ends[1], branch), side, track)
    turnouts = (turnout for approach in track.approaches for turnout in approach.turnouts)
    thrown = tuple((each.switch, each.lined) for each in turnouts if each.lined == "reverse")
    return Route(spans, track.island.length_m, thrown)


def continued(
    site: Site, spans: Iterable[Span], side: str, track: Track | None = None
) -> tuple[Span, ...]:
    """A line that is entered from `side`, with the gaps and the other tracks that continue it."""
    backward = side == track.ends[1] if track else side in ("east", "north")
    line = {span.circuit: span for span in spans}
    others = [
        other for crossing in site.crossings for other in crossing.tracks if other is not track
    ]
    gaps = list(site.gaps)
    while True:
        for gap in [each for each in gaps if line.keys() & {each.first.name, each.second.name}]:
            gaps.remove(gap)
            line.update(
                {span.circuit: span for span in _continuation(line, _across(gap, backward))}
            )
        touching = [
            other for other in others if any(s.circuit in line for s in _spans(other, False))
        ]
        if not touching:
            return tuple(line.values())
        for other in touching:
            others.remove(other)
            # Where the line curves from west-east to south-north, either end may come first.
            ways = [backward] if side in other.ends else [backward, not backward]
            for way in ways:
                if added := _continuation(line, _spans(other, way)):
                    line.update({span.circuit: span for span in added})
                    break


def _across(gap: Gap, backward: bool) -> list[Span]:
    near, far = (gap.second, gap.first) if backward else (gap.first, gap.second)
    return [
        Span(near.name, -near.length_m, 0, near.beam),
        Span(far.name, gap.length_m, gap.length_m + far.length_m, far.beam),
    ]


def _spans(track: Track, backward: bool, branch: str | None = None) -> list[Span]:
    island_m = track.island.length_m
    first_side = track.ends[backward]
    spans = [Span(track.island.name, 0, island_m, track.island.beam)]

    def place(circuit: Circuit, side: str, near_m: float) -> None:
        start_m = -near_m - circuit.length_m if side == first_side else island_m + near_m
        spans.append(Span(circuit.name, start_m, start_m + circuit.length_m, circuit.beam))

    for approach in track.approaches:
        near_m = 0.0
        timing = (approach.pre_timer.circuit,) if approach.pre_timer else ()
        for section in (*approach.sections, *timing):
            place(section, approach.side, near_m)
            near_m += section.length_m
    for pair in track.pairs:
        near_m = pair.distance_m
        for section in (pair.a, pair.b) if pair.branch == branch else ():
            near_m -= section.length_m
            place(section, pair.side, near_m)
    for spot in track.spots:
        place(spot.detector, spot.side, spot.distance_m - spot.detector.length_m)
    return spans


def _continuation(line: dict[str, Span], spans: list[Span]) -> list[Span]:
    """The spans that are new to the line, in its positions; none if they do not fit it."""
    shifts = [line[span.circuit].start_m - span.start_m for span in spans if span.circuit in line]
    if max(shifts) - min(shifts) > _TOLERANCE_M:
        return []
    added = [span.moved(shifts[0]) for span in spans if span.circuit not in line]
    overlaps = (
        min(new.end_m, old.end_m) - max(new.start_m, old.start_m) > _TOLERANCE_M
        for new in added
        for old in line.values()
    )
    return [] if any(overlaps) else added
