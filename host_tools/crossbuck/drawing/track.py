"""Joins all that a plan says of its track into pieces, and which piece meets which."""

from collections.abc import Sequence
from itertools import pairwise

from crossbuck_circuits.plan import OPPOSITE, Circuit, Gap, Junction, Lever, Line, Site, Track

from ..units import setting
from .pieces import HIGH, LOW, Piece


class Network:
    """Where a piece meets several, the first of them is straight ahead."""

    def __init__(self, site: Site) -> None:
        self.circuits = {
            c.name: Piece("circuit", c.name, c.length_m, c.beam) for c in site.circuits
        }
        self.pieces: dict[Piece, None] = {}  # in the order that the plan names them
        self.edges: list[tuple[Piece, Piece]] = []  # (low, high)
        self.lever_islands: dict[str, Piece] = {}
        self._gaps: dict[frozenset[Piece], Piece] = {}
        for line in site.lines:
            self._line(line)
        tracks = [track for crossing in site.crossings for track in crossing.tracks]
        for track in sorted(tracks, key=_is_diverging):
            self._track(track)
        for junction in site.junctions:
            self._junction(junction)
        for lever in site.levers:
            self._lever(lever)
        for gap in site.gaps:
            self._gap(gap)
        for circuit in site.circuits:
            if circuit.time_out_ms:
                self.circuits[circuit.name].note(f"time-out {setting(circuit.time_out_ms)}", True)

    def of(self, circuits: Sequence[Circuit]) -> list[Piece]:
        return [self.circuits[circuit.name] for circuit in circuits]

    def _run(self, run: list[Piece], towards: str, track: str = "") -> int:
        """Lay pieces as a train meets them. Gives the end by which it enters each."""
        entry = LOW if towards in ("east", "north") else HIGH
        # Where the line curves from west-east to south-north, either end may come first.
        if turned := next((p.ends for p in run if p.ends and towards in p.ends), None):
            entry = 1 - turned.index(towards)
        elif _forks(run, 1 - entry) < _forks(run, entry):
            entry = 1 - entry
        ends = (OPPOSITE[towards], towards) if entry == LOW else (towards, OPPOSITE[towards])
        run = run if entry == LOW else run[::-1]
        for piece in run:
            self.pieces[piece] = None
            piece.ends = piece.ends or (ends if len(run) > 1 else None)
            piece.track = piece.track or track
        for low, high in pairwise(run):
            if high not in low.meets[HIGH]:
                low.meets[HIGH].append(high)
                high.meets[LOW].append(low)
                self.edges.append((low, high))
        return entry

    def _gap(self, gap: Gap) -> None:
        first, second = self.of([gap.first, gap.second])
        plain = Piece("plain", length_m=gap.length_m, notes=["no circuit"])
        plain = self._gaps.setdefault(frozenset((first, second)), plain)
        towards = "north" if "north" in (first.ends or second.ends or ()) else "east"
        self._run([first, plain, second], towards)

    def _line(self, line: Line) -> None:
        blocks = [section for block in line.blocks for section in block.sections]
        entry = self._run(self.of([*line.before, *blocks, *line.beyond]), line.towards, line.name)
        for block in line.blocks:
            self.of(block.sections)[0].signals[entry].append(block.signal)

    def _junction(self, junction: Junction) -> None:
        routes = [(home, route) for home in junction.signals for route in home.routes]
        routes.sort(key=lambda each: ("reverse" in dict(each[1].switches).values(), each[1].rank))
        signalled = set()
        for home, route in routes:
            entry = self._run(self.of([*home.approach[::-1], *route.sections]), home.towards)
            if home.signal.name not in signalled:
                signalled.add(home.signal.name)
                near, first = self.of([home.approach[0], route.sections[0]])
                if first.meets[entry][:1] in ([], [near]):
                    first.signals[entry].append(home.signal)
                else:
                    near.leaving[first in near.meets[HIGH]].append(home.signal)
            if home.spotting:
                self.of(home.approach)[0].note("spotting", True)
            for piece in self.of(home.approach[1:]) if home.time_out_ms else ():
                piece.note("time-out")
                piece.note(setting(home.time_out_ms or 0))

    def _lever(self, lever: Lever) -> None:
        island = self.circuits[lever.island.name] if lever.island else Piece("plain")
        if lever.island:
            island.kind = "island"
        run = [*self.of(lever.approach[::-1]), island]
        island.signals[self._run(run, OPPOSITE[lever.side])].append(lever.signal)
        self.lever_islands[lever.name] = island

    def _track(self, track: Track) -> None:
        island = self.circuits[track.island.name]
        island.kind = "island"
        outward: dict[str, list[Piece]] = {side: [] for side in track.ends}
        for approach in track.approaches:
            sections = outward[approach.side] = self.of(approach.sections)
            for piece in sections[len(approach.warning_sections) :]:
                piece.note("advance", True)
            if timer := approach.pre_timer:
                sections += self.of([timer.circuit])
                sections[-1].note(f"pre-timer {setting(timer.slow_ms)}", True)
        for spot in track.spots:
            detector = self.circuits[spot.detector.name]
            detector.kind = "island" if detector.kind == "island" else "detector"
            outward[spot.side] = self._spaced(island, [(spot.distance_m, [detector])])
        branches = self._pairs(track, island, outward)
        low, high = track.ends
        self._run([*outward[low][::-1], island, *outward[high]], high, f"track {track.name}")
        for side, run in branches:
            self._run(run, side)
        for control, circuit in (*track.switch_cut_outs, *track.button_cut_outs):
            self.circuits[circuit].note(f"cut out by {control}")

    def _pairs(
        self, track: Track, island: Piece, outward: dict[str, list[Piece]]
    ) -> list[tuple[str, list[Piece]]]:
        """Adds the track's own pairs to `outward`, and gives each branch, with its side."""
        branches = []
        for side in track.ends:
            groups: dict[str | None, list[tuple[float, list[Piece]]]] = {}
            for pair in sorted(track.pairs, key=lambda pair: pair.distance_m):
                if pair.side == side:
                    b, a = self.of([pair.b, pair.a])
                    a.note("pair, A")
                    b.note("pair, B")
                    groups.setdefault(pair.branch, []).append((pair.distance_m, [b, a]))
            own = self._spaced(island, groups.pop(None, []))
            for name, pairs in groups.items():
                fork = Piece("plain", branch=str(name))
                outward[side].append(fork)
                branches.append((side, [fork, *self._spaced(island, pairs)]))
            outward[side] += own or ([Piece("plain")] if groups else [])
        return branches

    def _spaced(self, island: Piece, groups: list[tuple[float, list[Piece]]]) -> list[Piece]:
        """From the island outward: each group, which ends at its distance, after its dead space."""
        run, reached_m = [island], 0.0
        for distance_m, pieces in groups:
            gap_m = distance_m - sum(piece.length_m for piece in pieces) - reached_m
            if gap_m > 1e-6:
                gap = Piece("plain", length_m=gap_m, notes=["dead space"])
                run.append(self._gaps.setdefault(frozenset((run[-1], pieces[0])), gap))
            run += pieces
            reached_m = distance_m
        return run[1:]


def _is_diverging(track: Track) -> bool:
    return any(t.lined == "reverse" for approach in track.approaches for t in approach.turnouts)


def _forks(run: list[Piece], entry: int) -> int:
    """How many forks it would take to lay the run this way round."""
    return sum(
        bool(piece.meets[end]) and other not in piece.meets[end]
        for behind, ahead in pairwise(run)
        for piece, end, other in ((behind, 1 - entry, ahead), (ahead, entry, behind))
    )
