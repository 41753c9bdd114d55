"""Which ends of pieces lie one above another, and so which pieces belong on one panel."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import product

from .pieces import HIGH, LOW, Piece, ahead
from .streets import Street
from .track import Network


@dataclass(eq=False)
class Joint:
    """A place along the line, across all of its tracks."""

    ending: list[Piece] = field(default_factory=list)
    starting: list[Piece] = field(default_factory=list)


@dataclass
class Panel:
    """Track that is tied together by rails or by streets."""

    pieces: list[Piece]
    streets: list[Street]
    joints: dict[Piece, list[Joint]]  # at the low end and the high end


class _Joints:
    def __init__(self, pieces: list[Piece]) -> None:
        self.at = {piece: [Joint(starting=[piece]), Joint(ending=[piece])] for piece in pieces}

    def tie(self, one: Joint, other: Joint) -> bool:
        """Make them one place, unless one must lie beyond the other."""
        if one is other:
            return True
        if self._leads(one, other) or self._leads(other, one):
            return False
        for piece in other.ending:
            self.at[piece][HIGH] = one
        for piece in other.starting:
            self.at[piece][LOW] = one
        one.ending += other.ending
        one.starting += other.starting
        return True

    def align(self, one: Piece, other: Piece) -> bool:
        a, b = self.at[one], self.at[other]
        if any(
            x is not y and (self._leads(x, y) or self._leads(y, x))
            for x, y in zip(a, b, strict=True)
        ):
            return False
        return self.tie(a[LOW], b[LOW]) and self.tie(a[HIGH], b[HIGH])

    def _leads(self, start: Joint, goal: Joint) -> bool:
        seen, waiting = {start}, [start] if goal.ending else []
        while waiting:
            for piece in waiting.pop().starting:
                if (joint := self.at[piece][HIGH]) not in seen:
                    seen.add(joint)
                    waiting.append(joint)
        return goal in seen


def panels_of(network: Network, streets: list[Street]) -> list[Panel]:
    joints = _Joints(list(network.pieces))
    for low, high in network.edges:
        if not joints.tie(joints.at[low][HIGH], joints.at[high][LOW]):
            _part(low, high)
    streets = _aligned(joints, streets)
    _abreast(joints, streets)

    numbers: dict[Piece, int] = {}
    for number, first in enumerate(network.pieces):
        waiting = [first]
        while waiting:
            if (piece := waiting.pop()) not in numbers:
                numbers[piece] = number
                waiting += [p for joint in joints.at[piece] for p in joint.ending + joint.starting]
    panels: dict[int, Panel] = defaultdict(lambda: Panel([], [], joints.at))
    for piece in network.pieces:
        panels[numbers[piece]].pieces.append(piece)
    for street in streets:
        panels[numbers[street.islands[0]]].streets.append(street)
    return list(panels.values())


def _part(low: Piece, high: Piece) -> None:
    """A ring cannot be drawn straight. Cut it here, and say on each side what it joins."""
    for piece, end, other in (low, HIGH, high), (high, LOW, low):
        piece.meets[end].remove(other)
        piece.note(f"{('left', 'right')[end]} end joins {other.name or 'dead space'}")
        if piece.switches[end] and len(piece.meets[end]) < 2:
            piece.spurs[piece.switches[end]] = end
            piece.switches[end] = ""


def _aligned(joints: _Joints, streets: list[Street]) -> list[Street]:
    """A street whose islands cannot be lined up is drawn once for each place."""
    owners: dict[Piece, Street] = {}
    for street in streets:
        places = list(dict.fromkeys(owners[p] for p in street.islands if p in owners))
        for place in places:
            place.absorb(street)
        for island in (island for island in street.islands if island not in owners):
            found = next((p for p in places if joints.align(p.islands[0], island)), None)
            if found is None:
                found = replace(street, islands=[], crossings=list(street.crossings))
                places.append(found)
            found.islands.append(island)
            owners[island] = found
    return list(dict.fromkeys(owners.values()))


def _abreast(joints: _Joints, streets: list[Street]) -> None:
    """Lines up the joints of parallel tracks that are equally far from a street."""
    islands = {island for street in streets for island in street.islands}
    for street, end in product(streets, (LOW, HIGH)):
        found: dict[int, Piece] = {}
        for island in street.islands:
            piece, distance_m = island, 0.0
            while (following := ahead(piece, end)) and following not in islands:
                piece, distance_m = following, distance_m + following.length_m
                other = found.setdefault(round(distance_m * 1000), piece)
                joints.tie(joints.at[other][end], joints.at[piece][end])
