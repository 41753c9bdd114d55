"""Finds each switch's place, where the plan gives it or the routes imply it."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise

from crossbuck_circuits.plan import Junction, Site

from .pieces import HIGH, LOW, Piece
from .track import Network

Fork = tuple[Piece, int]


def place_switches(site: Site, network: Network) -> list[str]:
    """Names the forks and adds the spurs. Gives the switches whose place cannot be told."""
    placed: set[str] = set()
    for switch, piece, towards in _turnouts(site, network):
        if switch not in placed:
            placed.add(switch)
            end = HIGH if towards in piece.meets[HIGH] else LOW
            if len(piece.meets[end]) > 1 and not piece.switches[end]:
                piece.switches[end] = switch
            else:
                piece.spurs[switch] = end
    for junction in site.junctions:
        _name_forks(junction, network, placed)
    for switch, piece in _hand_thrown(site, network):
        if switch not in placed:
            placed.add(switch)
            piece.spurs[switch] = HIGH
    listed = (switch for junction in site.junctions for switch in junction.switches)
    return [switch for switch in listed if switch not in placed]


def _turnouts(site: Site, network: Network) -> Iterator[tuple[str, Piece, Piece]]:
    """Each with its piece, and the next one inward."""
    for track in (track for crossing in site.crossings for track in crossing.tracks):
        for approach in track.approaches:
            run = network.of([track.island, *approach.sections])
            yield from ((t.switch, run[t.place + 1], run[t.place]) for t in approach.turnouts)
    for home in (home for junction in site.junctions for home in junction.signals):
        run = network.of(home.approach)
        yield from ((t.switch, run[t.place], run[t.place - 1]) for t in home.turnouts)


def _hand_thrown(site: Site, network: Network) -> Iterator[tuple[str, Piece]]:
    for track in (track for crossing in site.crossings for track in crossing.tracks):
        yield from ((switch, network.circuits[name]) for switch, name in track.switch_cut_outs)
    for block in (block for line in site.lines for block in line.blocks):
        longest = max(network.of(block.sections), key=lambda piece: piece.length_m)
        yield from ((switch, longest) for switch in block.switches)


def _name_forks(junction: Junction, network: Network, placed: set[str]) -> None:
    """A fork's switch is one that every route over it proves, and no two legs need the same way.

    Best is one that is normal for one leg and reverse for another, and then the one that the
    fewest other routes prove. A tie leaves the fork unnamed.
    """
    legs: dict[Fork, dict[Piece, list[dict[str, str]]]] = defaultdict(lambda: defaultdict(list))
    proved_by: dict[str, int] = defaultdict(int)
    for home in junction.signals:
        for route in home.routes:
            for switch, _ in route.switches:
                proved_by[switch] += 1
            for step in pairwise(network.of([home.approach[0], *route.sections])):
                for piece, other in (step, step[::-1]):
                    end = HIGH if other in piece.meets[HIGH] else LOW
                    legs[piece, end][other].append(dict(route.switches))

    scores: dict[tuple[Fork, str], tuple[bool, int]] = {}
    for fork, taken in legs.items():
        routes = [route for leg in taken.values() for route in leg]
        for switch in routes[0] if len(taken) > 1 and not fork[0].switches[fork[1]] else ():
            if all(switch in route for route in routes):
                ways = [{route[switch] for route in leg} - {"either"} for leg in taken.values()]
                if not any(one & other for one, other in combinations(ways, 2)):
                    opposed = sum(map(bool, ways)) > 1
                    scores[fork, switch] = not opposed, proved_by[switch] - len(routes)

    while scores := {key: score for key, score in scores.items() if key[1] not in placed}:
        best = min(scores.values())
        tied = [key for key, score in scores.items() if score == best]
        clear = [
            a for a in tied if not any(a != b and (a[0] == b[0] or a[1] == b[1]) for b in tied)
        ]
        for (piece, end), switch in clear:
            piece.switches[end] = switch
            placed.add(switch)
        settled = {fork for fork, _ in clear or tied}
        scores = {key: score for key, score in scores.items() if key[0] not in settled}
